"""Writing simulated recordings in each shape that the product reads, and running its command."""

import os
import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from typer.testing import CliRunner

import moa_ossl
from moa_ossl.datasets.recording import Dataset, Recording

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "moa_ossl"]
G = 9.80665


def run(*arguments, env=None, command=COMMAND, **options):
    return subprocess.run(
        [*command, *map(str, arguments)],
        capture_output=True,
        text=True,
        env={**os.environ, **(env or {})},
        timeout=400,
        check=False,
        **options,
    )


def succeed(*arguments, **options):
    result = run(*arguments, **options)
    assert result.returncode == 0, result.stderr
    return result


def fail(*arguments, **options):
    result = run(*arguments, **options)
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    return result.stderr


def here(*arguments):
    """Run a command in this process, whose JVM is warm. Errors are raised, not printed."""
    from moa_ossl.cli import app

    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def zipped(folder):
    return Path(shutil.make_archive(str(folder), "zip", folder.parent, folder.name))


def write_hapt(dataset, folder):
    raw = folder / "RawData"
    raw.mkdir(parents=True)
    labels = []
    for experiment, recording in enumerate(dataset.recordings, 1):
        name = f"exp{experiment:02}_user{int(recording.user):02}.txt"
        np.savetxt(raw / f"acc_{name}", recording.samples[:, :3], "%.17g")
        np.savetxt(raw / f"gyro_{name}", recording.samples[:, 3:], "%.17g")
        labels += [
            f"{experiment} {recording.user} {a + 1} {s + 1} {e}\n" for a, s, e in recording.spans
        ]
    (raw / "labels.txt").write_text("".join(labels))
    return folder


def write_table(path, header, *columns, separator=","):
    path.parent.mkdir(parents=True, exist_ok=True)
    parts = [np.asarray(column).reshape(len(column), -1).tolist() for column in columns]
    rows = (
        separator.join(str(cell) for part in row for cell in part)
        for row in zip(*parts, strict=True)
    )
    path.write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")
    return path


def write_plain(path, samples, times=None):
    header = ",".join(["time", "ax", "ay", "az", "gx", "gy", "gz"][: 1 + samples.shape[1]])
    return write_table(
        path, header, np.arange(len(samples)) / 50 if times is None else times, samples
    )


def write_own(folder, dataset, names=None):
    for recording in dataset.recordings:
        path = write_plain(folder / f"person {recording.user}" / "day.csv", recording.samples)
        activities = [f'"{(names or dataset.activities)[a]}"' for a in recording.spans[:, 0]]
        labels = path.with_name("day.labels.csv")
        write_table(labels, "start,end,activity", recording.spans[:, 1:] / 50, activities)
    return folder


def _axes(pattern, axes="xyz", separator=","):
    return separator.join(pattern.format(axis) for axis in axes)


def _phyphox(folder, t, acc, gyro):
    for file, name, values in (
        ("Accelerometer", '"Acceleration {} (m/s^2)"', acc * G),
        ("Gyroscope", '"Gyroscope {} (rad/s)"', gyro),
    ):
        header = '"Time (s)"\t' + _axes(name, separator="\t")
        write_table(folder / f"{file}.csv", header, t, values, separator="\t")
    return zipped(folder)


def _phyphox_ios(folder, t, acc, gyro):
    write_table(folder / "Accelerometer.csv", "Time (s)," + _axes("{} (m/s^2)", "XYZ"), t, acc * G)
    write_table(
        folder / "Linear Accelerometer.csv", "Time (s)," + _axes("{} (m/s^2)", "XYZ"), t, gyro
    )
    write_table(folder / "Gyroscope.csv", "Time (s)," + _axes("{} (rad/s)", "XYZ"), t, gyro)
    write_table(folder / "Magnetometer.csv", "Time (s)," + _axes("{} (µT)", "XYZ"), t, acc * 40)
    return folder


def _sensor_logger(platform, standardised):
    def write(folder, t, acc, gyro):
        total = acc * G * (-1 if platform == "ios" and not standardised else 1)
        gravity = np.broadcast_to(total.mean(axis=0), total.shape)
        files = {"Accelerometer": total - gravity, "Gyroscope": gyro, "Magnetometer": acc * 40}
        files |= {"Gravity": gravity} if platform == "ios" else {"TotalAcceleration": total}
        nanoseconds = 1_700_000_000 * 10**9 + np.rint(t * 1e9).astype(np.int64)
        for name, values in files.items():
            header = "time,seconds_elapsed,z,y,x"
            write_table(folder / f"{name}.csv", header, nanoseconds, t, values[:, ::-1])
        (folder / "Annotation.csv").touch()
        (folder / "Metadata.csv").write_text(
            f"version,platform,standardisation\n3,{platform},{str(standardised).lower()}"
        )
        return folder

    return write


def _moments(t):
    return [datetime(2024, 5, 1, 23, 59, 58) + timedelta(seconds=s) for s in t.tolist()]


def _physics_toolbox(folder, t, acc, gyro):
    clock = [f"{m:%H:%M:%S}:{m.microsecond // 1000}" for m in _moments(t)]
    header = "\ntime,gFx,gFy,gFz,ax,ay,az,wx,wy,wz,"
    return write_table(folder / "multi.csv", header, clock, acc, gyro * 0, gyro, [""] * len(t))


def _sensorlog(folder, t, acc, gyro):
    header = (
        "loggingTime(txt),accelerometerTimestamp_sinceReboot(s),"
        + _axes("accelerometerAcceleration{}(G)", "XYZ")
        + ",gyroTimestamp_sinceReboot(s),"
        + _axes("gyroRotation{}(rad/s)", "XYZ")
    )
    logged = [m.isoformat() + "+02:00" for m in _moments(t)]
    return write_table(folder / "log.csv", header, logged, t + 5e5, -acc, t + 5e5, gyro)


def _androsensor(folder, t, acc, gyro):
    names = (_axes(n, "XYZ", ";") for n in ("ACCELEROMETER {} (m/s²)", "GYROSCOPE {} (°/s)"))
    header = ";".join([*names, "Time since start in ms ", "YYYY-MO-DD HH-MI-SS_SSS"])
    dates = [f"{m:%Y-%m-%d %H:%M:%S}:000" for m in _moments(t)]
    columns = (acc * G, np.degrees(gyro), t * 1000, dates)
    return write_table(folder / "Sensor_record.csv", header, *columns, separator=";")


def _epoch_milliseconds(folder, t, acc, gyro):
    header = "timestamp," + _axes("acc_{}") + "," + _axes("gyro_{}")
    return write_table(folder / "log.txt", header, 1.7e12 + t * 1000, acc * G, gyro)


APPS = {
    "phyphox": _phyphox,
    "phyphox on iOS": _phyphox_ios,
    "Sensor Logger on Android": _sensor_logger("android", False),
    "Sensor Logger on iOS": _sensor_logger("ios", False),
    "Sensor Logger standardised": _sensor_logger("ios", True),
    "Physics Toolbox": _physics_toolbox,
    "SensorLog": _sensorlog,
    "AndroSensor": _androsensor,
    "plain CSV": _epoch_milliseconds,
}


def write_app(app, folder, samples, times=None):
    times = np.arange(len(samples)) / 50 if times is None else times
    return APPS[app](folder / "export", times, samples[:, :3], samples[:, 3:])


def read_signal(path, **hints):
    """The cleaned samples, and their numbers."""
    chunks = list(moa_ossl.read_recording(path, moa_ossl.Hints(**hints)))
    numbers = [np.arange(c.start, c.start + len(c.samples)) for c in chunks]
    return np.concatenate([c.samples for c in chunks]), np.concatenate(numbers)


def on_a_table(seconds, noise=0.003, up=(0.02, -0.01, 1)):
    """A simulated phone that was put down."""
    return np.random.default_rng(0).normal([*up, 0, 0, 0], noise, (seconds * 50, 6))


def stretch(recording, activity):
    """The samples of an activity's first label."""
    return next(recording.samples[a:b] for kind, a, b in recording.spans if kind == activity)


def share(predictions, *activities):
    return np.mean([window.activity in activities for window in predictions])


def lesson(samples, name):
    return Dataset(
        "own", (name,), (Recording("a", "me", samples, np.array([[0, 0, len(samples)]])),)
    )
