import signal
import subprocess
import threading

import numpy as np
import pandas as pd
import pytest
from helpers import COMMAND, fail, read_signal, succeed, write_app, write_own, write_plain


@pytest.fixture
def saved(model, tmp_path):
    model.save(tmp_path / "generic.model")
    return tmp_path / "generic.model"


@pytest.mark.parametrize("channels", [3, 6])
def test_convert_writes_what_it_reads_back_unchanged(small, tmp_path, channels):
    samples = small.recordings[0].samples[:600, :channels]
    times = 7 + np.append(np.arange(300), np.arange(400, 700)) / 50
    source, clean = write_plain(tmp_path / "a.csv", samples, times), tmp_path / "clean.csv"
    assert "in 2 parts" in succeed("convert", source, "-o", clean).stdout
    assert clean.read_text().startswith("time,ax,ay,az,gx,gy,gz\n0.00,")
    np.testing.assert_allclose(read_signal(clean)[0], samples, atol=1e-6)
    again = succeed("convert", "-", input=clean.read_text())
    assert again.stdout == clean.read_text()
    assert "warning" not in again.stderr


def test_a_refused_recording_leaves_no_output_and_an_input_is_safe(small, tmp_path):
    source = write_plain(tmp_path / "a.csv", small.recordings[0].samples[:150])
    assert "shorter than one window" in fail("convert", source, "-o", tmp_path / "b.csv")
    assert "would overwrite the input" in fail("convert", source, "-o", source)
    assert list(tmp_path.iterdir()) == [source]


def test_from_own_labels_to_a_timeline_with_names_kept_as_text(small, tmp_path):
    names = [f"=<{name}> & 5% $x$, é" for name in small.activities]
    folder = write_own(tmp_path / "mine", small.only("1-3"), names)
    export = write_app("phyphox", tmp_path, small.recordings[3].samples)
    succeed("train", "--data", folder, "-o", "m", cwd=tmp_path)
    options = ["--adapt", "--save", "mine.model", "--plot", "day.png", "-o", "day.csv"]
    summary = succeed("classify", "m", export, *options, cwd=tmp_path).stdout
    rows = pd.read_csv(tmp_path / "day.csv")
    assert list(rows) == ["start", "end", "activity", "confidence", "learned"]
    assert f"'{names[0]}" in set(rows["activity"])
    assert f"Windows: {len(rows)}. Learned: {rows['learned'].sum()}." in summary
    assert names[0] in summary
    assert (tmp_path / "day.png").read_bytes().startswith(b"\x89PNG")


def test_saving_between_recordings_equals_never_stopping(small, saved, tmp_path):
    samples = small.recordings[3].samples
    times = np.arange(len(samples)) / 50 + 60 * (np.arange(len(samples)) >= 3000)
    write_plain(tmp_path / "both.csv", samples, times)
    write_plain(tmp_path / "first.csv", samples[:3000])
    write_plain(tmp_path / "second.csv", samples[3000:])

    def classify(*arguments):
        rows = succeed("classify", *arguments, "--adapt", cwd=tmp_path).stdout.splitlines()[1:]
        return [row.split(",")[2:] for row in rows]

    apart = classify(saved, "first.csv", "--save", "next") + classify("next", "second.csv")
    assert apart == classify(saved, "both.csv")


def test_standard_input_is_answered_window_by_window_and_ctrl_c_keeps_the_model(
    small, saved, tmp_path
):
    lines = (
        write_plain(tmp_path / "a.csv", small.recordings[3].samples).read_text().splitlines(True)
    )
    command = [*COMMAND, "classify", saved, "-", "--adapt", "--save", tmp_path / "mine"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        for first, stop, answers in ((0, 201, ["start", "0.00,4.00"]), (201, 261, ["1.20,5.20"])):
            process.stdin.writelines(lines[first:stop])
            process.stdin.flush()
            assert all(process.stdout.readline().startswith(answer) for answer in answers)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
        watchdog.cancel()
    assert (tmp_path / "mine").exists()
