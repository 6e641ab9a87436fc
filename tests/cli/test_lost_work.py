"""No run destroys lessons, adaptation or a live stream's results."""

import os
import signal
import subprocess
import time
from xml.dom import minidom

import pytest
from helpers import COMMAND, here, write_plain

from moa_ossl import Model, OsslError, OsslWarning, simulate

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_plain(tmp_path / "a.csv", simulate(users=1, seconds=20).recordings[0].samples[:4000])
    (tmp_path / "notes.csv").write_text("0,20,rowing\n")
    return tmp_path


def teach(*model):
    here("classify", *model, "a.csv", "--labels", "notes.csv", "--save", "m.model")


def live(folder):
    """A run that has classified over a minute, and waits for more."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    loaded = ["m.model"] * (folder / "m.model").exists()
    options = ("-", "--adapt", "-o", "rows.csv", "--save", "m.model")
    child = subprocess.Popen([*COMMAND, "classify", *loaded, *options], text=True, **pipes)
    child.stdin.write((folder / "a.csv").read_text())
    child.stdin.flush()
    for _ in range(64):
        child.stdout.readline()
    return child


def test_lessons_that_a_run_did_not_load_are_kept_under_a_new_name_each_time(folder):
    for number in (1, 2):
        teach()
        with pytest.warns(OsslWarning, match=rf"kept as .*m\.replaced-{number}\.model"):
            here("classify", "a.csv", "--save", "m.model")
        assert not Model.load("m.model").lessons
    assert [len(Model.load(path).lessons) for path in folder.glob("*.replaced-*")] == [1, 1]


def test_going_on_from_a_model_keeps_no_copy(folder):
    teach()
    teach("m.model")
    here("model", "m.model", "--forget", "rowing", "--save", "m.model")
    assert [path.name for path in folder.glob("*.model")] == ["m.model"]


def test_a_run_that_fails_leaves_the_model_as_it_was(folder):
    teach()
    before = (folder / "m.model").read_bytes()
    write_plain(folder / "short.csv", simulate(users=1).recordings[0].samples[:5])
    with pytest.raises(OsslError, match="completes no window"):
        here("classify", "m.model", "short.csv", "--resume", "--save", "m.model", "--json", "j")
    assert (folder / "m.model").read_bytes() == before


def test_a_lesson_saved_during_another_run_is_kept_and_a_torn_line_is_passed_over(folder):
    here("model", "--save", "m.model")
    child, deadline = live(folder), time.monotonic() + 30
    while not Model.load("m.model").contents.position:
        assert time.monotonic() < deadline, "It should save as it goes."
        time.sleep(0.05)
    teach("m.model")
    more = "".join(f"{80.02 + n / 50:.2f},0,1,0,0,0,0\n" for n in range(300))
    said = child.communicate(f"80.00,0.1\n{more}")[1]
    assert child.returncode == 0
    assert "line 4002: has 2 fields" in said
    assert "saved by another run" in said
    assert "rowing" in Model.load("m.replaced-1.model").activities
    assert float((folder / "rows.csv").read_text().splitlines()[-1].split(",")[1]) > 84


@posix
@pytest.mark.parametrize("ending", ["fault", "closed pipe", "closed terminal"])
def test_a_live_run_that_is_cut_short_keeps_its_rows_and_its_model(folder, ending):
    child = live(folder)
    if ending == "fault":
        child.stdin.write("3.00,0,1,0,0,0,0\n")
    else:
        child.stdout.close()
    if ending == "closed terminal":
        child.stderr.close()
        child.send_signal(signal.SIGHUP)
    if ending == "closed pipe":
        child.stdin.write("".join(f"{80 + n / 50:.2f},0,1,0,0,0,0\n" for n in range(300)))
    child.stdin.flush()
    assert child.wait(60) == 1
    assert len((folder / "rows.csv").read_text().splitlines()) >= 64
    assert Model.load("m.model").contents.next_sample_seconds >= 79.9
    assert child.stderr.closed or "is saved in rows.csv" in child.stderr.read()


@posix
def test_rows_sent_to_the_device_of_standard_output_are_appended(folder):
    (folder / "all.csv").write_text("earlier\n")
    with (folder / "all.csv").open("a") as log:
        subprocess.run([*COMMAND, "convert", "a.csv", "-o", "/dev/stdout"], stdout=log, check=True)
    lines = (folder / "all.csv").read_text().splitlines()
    assert (lines[0], len(lines)) == ("earlier", 4002)


@posix
def test_odd_names_stay_text_in_rows_plots_and_pages(folder):
    name = os.fsdecode(b"caf\xe9\x1b.csv")
    (folder / "a.csv").rename(name)
    (folder / "notes.csv").write_text("0,20,\x9b31mred\x90\n", encoding="utf-8")
    rows = here("classify", name, "--labels", "notes.csv", "--plot", "a.svg", "--report", "a.html")
    assert ",red," in rows
    assert "caf??.csv" in minidom.parse("a.svg").toxml()
    assert "caf??.csv" in (folder / "a.html").read_text(encoding="utf-8")
