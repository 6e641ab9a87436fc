import io
import re
import warnings
import zipfile

import numpy as np
import pytest
from helpers import APPS, G, read_signal, write_app, write_plain, write_table
from hypothesis import given
from hypothesis import strategies as st

from moa_ossl import OsslError, OsslWarning, read_recording
from moa_ossl.io.text import stream_lines


@pytest.fixture
def samples(small):
    return small.recordings[0].samples[-400:].round(5)


@pytest.fixture
def plain(samples, tmp_path):
    return write_plain(tmp_path / "walk.csv", samples)


def edit_line(path, number, change):
    lines = path.read_text().split("\n")
    lines[number - 1] = change(lines[number - 1])
    path.write_text("\n".join(lines))


@pytest.mark.parametrize("app", APPS)
def test_every_app_gives_the_same_signal(app, samples, tmp_path):
    path = write_app(app, tmp_path, samples)
    np.testing.assert_allclose(read_signal(path)[0], samples, atol=1e-9)
    signal = read_recording(path)
    list(signal)
    assert app.startswith(signal.recognised[0].removeprefix("Recognised ").rstrip("."))


SAVED = {
    "utf-16": lambda text: text.encode("utf-16"),
    "bom and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "quoted commas": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text).replace(".", ",").encode(),
    "spaces": lambda text: text.replace(",", "  ").encode(),
    "capitals": lambda text: text.upper().encode(),
    "title": lambda text: f"Café walk, 21 12 2024\nby me,,,\n\n{text}".encode("cp1252"),
    "units row": lambda text: text.replace("\n", "\ns,g,g,g,rad/s,rad/s,rad/s\n", 1).encode(),
    "unnamed last column": lambda text: text.replace("\n", ",1\n").replace("gz,1", "gz,").encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n,,,,,,\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("saved", SAVED)
def test_how_a_file_was_saved_changes_nothing(saved, plain, samples):
    plain.write_bytes(SAVED[saved](plain.read_text()))
    with warnings.catch_warnings(action="error"):
        assert np.array_equal(read_signal(plain)[0], samples)


@given(st.lists(st.integers(1, 9), min_size=1), st.sampled_from(["utf-8-sig", "utf-16"]))
def test_lines_do_not_depend_on_how_bytes_arrive(sizes, encoding):
    class Trickle(io.BytesIO):
        def read1(self, _):
            sizes.append(sizes.pop(0))
            return self.read(sizes[0])

    file = Trickle("m/s²\r\n\r\nb\rc\nd".encode(encoding))
    assert [line for lines, _ in stream_lines(file, "") for line in lines] == [
        "m/s²",
        "",
        "b",
        "c",
        "d",
    ]


def test_a_cut_off_last_line_is_dropped_with_a_warning(plain, samples):
    plain.write_text(plain.read_text()[:-20])
    with pytest.warns(OsslWarning, match="line 401: the last line is cut off"):
        assert np.array_equal(read_signal(plain)[0], samples[:-1])


@pytest.mark.parametrize("line", [2, 90])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda row: row.rsplit(",", 1)[0] + ",n/a", "'n/a'"),
        (lambda row: row.rsplit(",", 1)[0] + ",NaN", "'NaN'"),
        (lambda row: row.rsplit(",", 1)[0] + ",", "a value is missing"),
        (lambda row: row.replace(".", ",", 1), "has 8 fields"),
        (lambda row: "oops", "has 1 fields"),
    ],
)
def test_a_bad_row_is_named(plain, line, change, message):
    edit_line(plain, line, change)
    with pytest.raises(OsslError, match=rf"walk\.csv, line {line}: {message}"):
        read_signal(plain)


@pytest.mark.parametrize(("time", "message"), [("0", "time goes back"), ("3e6", "is over 31 days")])
def test_an_impossible_time_is_named(plain, time, message):
    edit_line(plain, 300, lambda row: time + row[row.index(",") :])
    with pytest.raises(OsslError, match=f"line 300: {message}"):
        read_signal(plain)


@pytest.mark.parametrize(
    ("scale", "rate", "message"),
    [
        ([0.01] * 3 + [1] * 3, 50, "no gravity"),
        ([96] * 3 + [1] * 3, 50, "units cannot be right"),
        (1, 5, "5 Hz, too low"),
        (1, 1, "may be seconds, milliseconds or row numbers"),
    ],
)
def test_unusable_signals_are_refused_with_the_reason(samples, tmp_path, scale, rate, message):
    path = write_plain(tmp_path / "a.csv", samples * scale, np.arange(400) / rate)
    with pytest.raises(OsslError, match=message):
        read_signal(path)


def test_a_slow_sensor_cannot_hide_behind_repeated_rows(samples, tmp_path):
    path = write_plain(tmp_path / "a.csv", np.repeat(samples[::20], 20, axis=0))
    with pytest.raises(OsslError, match=r"2\.5 Hz, too low"):
        read_signal(path)


def test_hints_describe_a_file_with_no_header(samples, tmp_path):
    path = write_table(tmp_path / "a.csv", "", np.degrees(samples[:, 3:]), samples[:, :3] * -1000)
    with pytest.warns(OsslWarning, match="--acc-columns"), pytest.raises(OsslError, match="--rate"):
        read_signal(path)
    columns = {"acc_columns": ("4", "5", "6"), "gyro_columns": ("1", "2", "3")}
    read, _ = read_signal(path, **columns, rate=50, acc_unit="mg", gyro_unit="deg/s", sign="apple")
    np.testing.assert_allclose(read, samples, atol=1e-9)


def test_leading_zeros_and_repeated_times_are_dropped(samples, tmp_path):
    rows = np.vstack([np.zeros((3, 6)), np.repeat(samples, 2, axis=0)])
    times = np.append([0, 0.01, 0.02], 1 + np.repeat(np.arange(400), 2) / 50)
    assert np.array_equal(read_signal(write_plain(tmp_path / "a.csv", rows, times))[0], samples)


def test_sensors_on_their_own_clocks_are_aligned(tmp_path):
    def wave(t):
        return np.outer(np.sin(2 * np.pi * 2 * t), [0.2, 0.1, 0])

    fast, slow = np.arange(4000) / 403, 0.31 + np.arange(900) / 97
    acc = (wave(fast) + np.array([0, 0, 1])) * G
    write_table(tmp_path / "Accelerometer.csv", "Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", fast, acc)
    write_table(
        tmp_path / "Gyroscope.csv", "Time (s),X (rad/s),Y (rad/s),Z (rad/s)", slow, wave(slow)
    )
    read, numbers = read_signal(tmp_path)
    expected = wave(0.31 + numbers / 50)[10:-10, :2]
    np.testing.assert_allclose(read[10:-10, :2], expected, atol=2e-3)
    np.testing.assert_allclose(read[10:-10, 3:5], expected, atol=2e-3)


def test_a_phyphox_pause_becomes_a_gap(samples, tmp_path):
    folder = write_app("phyphox on iOS", tmp_path, samples)
    events = (["START", "PAUSE", "START"], [0, 4.99, 4.99], [100, 104.99, 134.99])
    write_table(folder / "meta" / "time.csv", "event,experiment time,system time", *events)
    _, numbers = read_signal(folder)
    assert numbers[248:252].tolist() == [248, 249, 1750, 1751]


def test_an_ambiguous_export_says_why(samples, tmp_path):
    folder = write_app("Sensor Logger on iOS", tmp_path, samples)
    (folder / "Metadata.csv").unlink()
    with pytest.raises(OsslError, match="--sign"):
        read_signal(folder)
    with pytest.raises(OsslError, match="no gravity"):
        read_signal(folder / "Accelerometer.csv")
    for name in ("monday", "tuesday"):
        write_plain(tmp_path / "week" / f"{name}.csv", samples)
    with pytest.raises(OsslError, match="Name one recording"):
        read_signal(tmp_path / "week")


def test_a_zip_bomb_and_an_endless_line_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Accelerometer.csv", b"\n" * (1 << 28))
    with pytest.raises(OsslError, match="unpacks to over"):
        read_signal(tmp_path / "bomb.zip")
    (tmp_path / "line.csv").write_bytes(b"1," * (1 << 21))
    with pytest.raises(OsslError, match="over a megabyte"):
        read_signal(tmp_path / "line.csv")


@pytest.mark.filterwarnings("ignore:.*loses detail")
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("phyphox/android-semicolon", 29.7),
        ("phyphox/ios-pauses-mit", 125.4),
        ("physics-toolbox/multi-trailing-comma", 44.1),
        ("sensor-logger/android-2026", 57.0),
        ("sensor-logger/ios-2022", 20.5),
        ("sensorlog-ios/hand-walk", 91.5),
        ("phyphox/tab-linear-only", "no gravity"),
        ("physics-toolbox/linear-only-units", "no gravity"),
        ("androsensor/semicolon-upstairs", "2 Hz, too low"),
    ],
)
def test_real_exports(real_data, name, expected):
    if isinstance(expected, str):
        with pytest.raises(OsslError, match=expected):
            read_signal(real_data / "apps" / name)
        return
    read, _ = read_signal(real_data / "apps" / name)
    assert len(read) / 50 == pytest.approx(expected, abs=0.2)
    assert np.median(np.linalg.norm(read[:, :3], axis=1)) == pytest.approx(1, abs=0.03)
