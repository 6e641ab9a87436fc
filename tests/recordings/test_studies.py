"""A day as studies store it: many files, other apps' layouts, and clocks that change."""

import gzip
import json
import warnings
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from helpers import G, here, read_signal, write_plain, write_table, zipped

from moa_ossl import Hints, OsslError, OsslWarning, load, read_recording

T = np.arange(500) / 50
NINE = 1_710_406_800  # 09:00 UTC on 14 March 2024
LINEAR = np.column_stack([0.1 * np.cos(11 * T), 0.3 * np.sin(11 * T), 0 * T])
GRAVITY = np.column_stack([0 * T, np.cos(0.3 * np.sin(5.5 * T)), np.sin(0.3 * np.sin(5.5 * T))])
ACC, GYRO = LINEAR + GRAVITY, np.column_stack([-1.6 * np.cos(5.5 * T), 0 * T, 0.1 + 0 * T])
BERLIN = ZoneInfo("Europe/Berlin")


def beiwe(folder, scale=G, hours=(1, 0, 2)):
    for sensor, values in (("accelerometer", ACC * scale), ("gyro", GYRO), ("magnetometer", ACC)):
        for hour in hours:
            seconds = NINE + 3600 * hour + T
            texts = [f"{datetime.fromtimestamp(s, UTC):%Y-%m-%dT%H:%M:%S.%f}" for s in seconds]
            path = folder / sensor / f"2024-03-14 {9 + hour:02}_00_00+00_00.csv"
            columns = (np.rint(1000 * seconds).astype(int), texts, ["unknown"] * len(T), values)
            write_table(path, "timestamp,UTC time,accuracy,x,y,z", *columns)
    return folder


def radar(folder):
    for sensor, values in (("acceleration", ACC), ("gyroscope", GYRO)):
        for hour in range(3):
            path = folder / f"android_phone_{sensor}" / f"20240314_{9 + hour:02}00.csv"
            header = "key.projectId,value.time,value.timeReceived,value.x,value.y,value.z"
            write_table(path, header, ["p"] * len(T), NINE + 3600 * hour + T, NINE + 0 * T, values)
            path.with_suffix(".csv.gz").write_bytes(gzip.compress(path.read_bytes()))
            path.unlink()
        (path.parent / "schema.json").write_text('{"type": "record"}')
    (folder / "notes.txt").write_text("Walked to work.\n1 2 3\n")
    return folder


@pytest.mark.parametrize("write", [beiwe, radar])
@pytest.mark.parametrize("packed", [False, True])
def test_a_folder_of_hourly_files_is_one_recording(tmp_path, write, packed):
    folder = write(tmp_path / "person")
    with warnings.catch_warnings(action="error"):
        samples, numbers = read_signal(zipped(folder) if packed else folder)
    assert samples == pytest.approx(np.tile(np.hstack([ACC, GYRO]), (3, 1)), abs=1e-3)
    assert numbers[::500].tolist() == [0, 180_000, 360_000]


def test_a_fault_in_a_later_hour_names_that_file(tmp_path):
    path = max((beiwe(tmp_path) / "gyro").iterdir())
    path.write_text(path.read_text().replace("unknown,", "unknown,oops", 1))
    with pytest.raises(OsslError, match=r"11_00_00\+00_00.csv, line 2"):
        read_signal(tmp_path)


def test_files_that_are_timed_from_their_own_starts_are_not_joined(tmp_path):
    for name in ("walk1.csv", "walk2.csv"):
        write_plain(tmp_path / name, ACC)
    with pytest.raises(OsslError, match="Name one recording"):
        read_signal(tmp_path)


def test_notes_and_other_files_do_not_hide_a_packed_export(tmp_path):
    records = [dict(zip("txyz", row, strict=True)) for row in np.column_stack([T, ACC]).tolist()]
    (tmp_path / "walk.json").write_text(json.dumps(records))
    (tmp_path / "schema.json").write_text("{}")
    (tmp_path / "notes.txt").write_text("2026 12 21\n")
    assert read_signal(tmp_path)[0] == pytest.approx(ACC)


def logger(path, names, *columns, old=False):
    times = [NINE * 10**9 + np.rint(T * 1e9).astype(np.int64), *([] if old else [T])]
    return write_table(path, f"time,{'' if old else 'seconds_elapsed,'}{names}", *times, *columns)


def older_sensor_logger(folder):
    for name, values in (("Accelerometer", LINEAR), ("Gravity", GRAVITY)):
        logger(folder / f"{name}.csv", "z,y,x", -G * values[:, ::-1], old=True)
    (folder / "Metadata.csv").write_text("version,device name,platform\n2,Phone,ios\n")


def combined(folder):
    names = ",".join(f"{name}_{axis}" for name in ("accelerometer", "gravity") for axis in "xyz")
    logger(folder / "all.csv", names, G * LINEAR, G * GRAVITY)
    (folder / "Metadata.csv").write_text("platform\nandroid\n")


def device_motion(name, gravity_unit, standardised):
    def write(folder):
        names = ",".join(f"{n}{axis}" for n in ("gravity", "acceleration") for axis in "XYZ")
        logger(folder / name, names, -gravity_unit * GRAVITY, -LINEAR)
        (folder / "Metadata.csv").write_text(f"platform,standardisation\nios,{standardised}\n")

    return write


def with_bluetooth(folder):
    rows = np.column_stack([T, G * ACC]).tolist()
    records = [
        {"sensor": "TotalAcceleration", **dict(zip(["seconds_elapsed", *"xyz"], row, strict=True))}
        for row in rows
    ]
    heard = [{"sensor": f"bluetooth-{number:X}", "rssi": -70} for number in range(250)]
    (folder / "a.json").write_text(json.dumps(heard + records))


def aware(folder):
    header = "timestamp,device_id,double_values_0,double_values_1,double_values_2,label"
    write_table(folder / "a.csv", header, 1000 * (NINE + T), ["d"] * 500, G * ACC, [""] * 500)


def geneactiv(folder):
    title = "Device Type,GENEActiv\nTime Zone,GMT +01\n" + "\n" * 97
    times = [f"2024-03-14 10:00:{int(t):02}:{round(t % 1 * 1000):03}" for t in T]
    write_table(folder / "a.csv", title, times, ACC, 0 * ACC)


def science_journal(folder):
    lines = ["relative_time,AccX,AccY,AccZ"]
    for number, (x, y, z) in enumerate((G * ACC).tolist()):
        split = [f"{20 * number - 1},,,{z}", f"{20 * number},{x},{y},"]
        lines += split if number % 7 == 3 else [f"{20 * number},{x},{y},{z}"]
    (folder / "a.csv").write_text("\n".join(lines) + "\n")


def swedish_phyphox(folder):
    numbers = [
        [f"{v:.9E}".replace("E", "\u00d710^").replace("-", "\u2212") for v in row]
        for row in np.column_stack([T, G * ACC])
    ]
    write_table(folder / "a.csv", "Time (s),X (m/s^2),Y (m/s^2),Z (m/s^2)", numbers)


def older_sensorlog(folder):
    header = "time,recordtime,accelerationX,accelerationY,accelerationZ"
    write_table(folder / "a.csv", header, T, T, -ACC)


@pytest.mark.filterwarnings("ignore:.*sign")
@pytest.mark.parametrize(
    "write",
    [
        *(older_sensor_logger, combined, with_bluetooth, aware, geneactiv, science_journal),
        *(swedish_phyphox, older_sensorlog, lambda folder: beiwe(folder, -1, [0])),
        *(device_motion("Headphone.csv", G, "false"), device_motion("WristMotion.csv", 1, "true")),
    ],
)
def test_each_layout_gives_the_same_signal(tmp_path, write):
    write(tmp_path)
    assert read_signal(tmp_path)[0][:, :3] == pytest.approx(ACC, abs=1e-3)


@pytest.mark.parametrize("row", ["3,iPho", "3,iPhone,ios,tr", "3,iPhone,ios", ""])
def test_damaged_metadata_tells_no_sign(tmp_path, row):
    older_sensor_logger(tmp_path)
    (tmp_path / "Metadata.csv").write_text(f"version,device name,platform,standardisation\n{row}")
    with pytest.raises(OsslError, match="--sign"):
        read_signal(tmp_path)


def test_the_sign_of_an_app_that_runs_on_iphones_is_not_assumed_in_silence(tmp_path):
    with pytest.warns(OsslWarning, match="also runs on iPhones"):
        read_signal(write_table(tmp_path / "a.csv", "time,gFx,gFy,gFz", T, ACC))


def over_a_change(month, day, pause=0):
    """The ten seconds about 01:00 UTC, when Berlin's clocks change."""
    start = datetime(2025, month, day, 0, 59, 55, tzinfo=UTC) - timedelta(seconds=pause)
    return [(start + timedelta(seconds=t + 2 * pause * (t >= 5))).astimezone(BERLIN) for t in T]


@pytest.mark.parametrize("pause", [0, 7200])
@pytest.mark.parametrize("date", [(3, 30), (10, 26)])
@pytest.mark.parametrize("shape", ["offsets", "local", "beside a count"])
def test_the_clock_is_right_over_both_changes(tmp_path, shape, date, pause):
    moments = over_a_change(*date, pause)
    texts = [(m if shape == "offsets" else m.replace(tzinfo=None)).isoformat() for m in moments]
    counts = [[m.timestamp() for m in moments]] * (shape == "beside a count")
    header = "epoch," * len(counts) + "time,ax,ay,az"
    path = write_table(tmp_path / "a.csv", header, *counts, texts, ACC)
    options = ["--timezone", "Europe/Berlin"] * (shape == "local")
    summary = json.loads(here("classify", path, *options, "--json", "-", "-o", tmp_path / "r"))
    assert summary["not_recorded_minutes"] == pytest.approx(2 * pause / 60, abs=0.01)
    assert [hour["hour"] for hour in summary["hours"]] == [moments[0].hour, moments[-1].hour]
    (tmp_path / "notes.csv").write_text(f"start,end,activity\n{texts[300]},{texts[450]},walk\n")
    if shape == "offsets" or pause:
        hints = Hints(timezone=options[1] if options else None)
        last = load(path, labels=tmp_path / "notes.csv", hints=hints).recordings[-1]
        assert last.start + last.spans[0, 1] == 300 + 100 * pause


def test_without_a_zone_a_change_of_the_clocks_is_named(tmp_path):
    def read(date):
        texts = [f"{moment:%F %T.%f}" for moment in over_a_change(*date)]
        read_signal(write_table(tmp_path / "a.csv", "time,ax,ay,az", texts, ACC))

    with pytest.warns(OsslWarning, match="summer time begins"):
        read((3, 30))
    with pytest.raises(OsslError, match=r"do not sort the rows.*--timezone"):
        read((10, 26))


@pytest.mark.parametrize(
    ("header", "cell", "start"),
    [
        ("time,locTimeStamp", f"2024-03-14 09:00:{{:06.3f}},{NINE - 300}", "09:00:00"),
        ("time", "2024-03-14 09:00:{:06.3f}+0000 [Europe/London]", "09:00:00+00:00"),
        ("epoc (ms),timestamp (-0500)", "{1},2024-03-14T04.00.{0:06.3f}", "04:00:00-05:00"),
    ],
)
def test_the_clock_is_the_sensors_in_the_offset_that_the_file_gives(tmp_path, header, cell, start):
    cells = [cell.format(t, round(1000 * (NINE + t))) for t in T]
    signal = read_recording(write_table(tmp_path / "a.csv", f"{header},ax,ay,az", cells, ACC))
    list(signal)
    assert signal.timing.wall.text(0) == f"2024-03-14T{start}"


def test_clock_times_follow_the_time_of_day_when_the_sensors_clock_stood_still(tmp_path):
    logged = [f"2025-04-07T{9 + 2 * (t >= 5):02}:00:{t:06.3f}-07:00" for t in T]
    header = "loggingTime(txt),accelerometerTimestamp_sinceReboot(s),"
    header += ",".join(f"accelerometerAcceleration{axis}(G)" for axis in "XYZ")
    path = write_table(tmp_path / "a.csv", header, logged, 5000 + T + 2 * (T >= 5), -ACC)
    with pytest.warns(OsslWarning, match=r"line 252: its time of day moves \+7198 s"):
        here("classify", path, "--clock-times", "-o", tmp_path / "rows.csv")
    times = pd.read_csv(tmp_path / "rows.csv").start_time
    assert [time[11:19] for time in times] == ["09:00:00", "11:00:05"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "t,x,y,z\n" + "".join(f"{t},0,1,0\n" for t in T[::-1]), "run backwards"),
        ("a.csv", "t,x,y,z\n" + "09:00:00.1,(0.1),(1.0),0.3\n" * 30, r"line 2: '\(0.1\)'"),
        ("a.json", '{"Meas":{"IMU6":[]}}', "is a Movesense log"),
        ("a.json", '[{"t":' + "[" * 40 + "]" * 40 + "}]", "nested over 32 deep"),
        ("a.json", '[{"t":[' + "1," * 600_000 + "1]}]", "over a megabyte"),
    ],
    ids=range(5),
)
def test_a_refusal_names_the_true_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(OsslError, match=cause):
        read_signal(tmp_path / name)


def test_brackets_inside_json_text_are_not_nesting(tmp_path):
    rows = np.column_stack([T, ACC]).tolist()
    records = [{"note": '\\"[' * 40, **dict(zip("txyz", row, strict=True))} for row in rows]
    (tmp_path / "a.json").write_text(json.dumps(records))
    assert read_signal(tmp_path / "a.json")[0] == pytest.approx(ACC)


@pytest.mark.parametrize("header", ["time,ax,ay,az", ""])
def test_a_recording_given_as_labels_is_refused_from_its_first_lines(tmp_path, header):
    wrong = write_table(tmp_path / "other.csv", header, T, ACC)
    with pytest.raises(OsslError, match=r"other\.csv, line 2: is a recording"):
        load(write_plain(tmp_path / "a.csv", ACC), labels=wrong)


def test_a_typographic_minus_does_not_change_the_sign_that_is_found(tmp_path):
    path = next((beiwe(tmp_path, -1, [0]) / "accelerometer").iterdir())
    path.write_text(path.read_text().replace(",-", ",\u2212"), encoding="utf-8")
    with pytest.warns(OsslWarning, match="Apple's sign is a guess"):
        assert read_signal(path)[0] == pytest.approx(ACC)


def test_a_split_reading_that_lacks_an_axis_is_left_out_with_a_warning(tmp_path):
    science_journal(tmp_path)
    lines = (tmp_path / "a.csv").read_text().splitlines()
    (tmp_path / "a.csv").write_text("\n".join(lines[:4] + lines[5:]))
    with pytest.warns(OsslWarning, match=r"line 5: a value is missing.*1 such"):
        read_signal(tmp_path, sign="android")
