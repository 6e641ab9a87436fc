"""acti-motus, a set of thresholds for a sensor on the thigh, run as its own docs describe."""

import argparse
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moa_ossl.arrays import Floats, Strings
from moa_ossl.datasets.recording import Recording
from moa_ossl.io.units import RATE

_START = pd.Timestamp("2026-01-05", tz="UTC")
_NAMES = {
    "WALKING": "slow-walk walk fast-walk",
    "STAIRS": "stairs",
    "RUNNING": "run",
    "CYCLING": "bicycle",
    "STANDING": "stand shuffle",
    "SITTING_OR_LYING": "sit lie kneel squat",
    "NOT_CARRIED": "non-wear",
}
_OURS = {theirs: ours for ours, names in _NAMES.items() for theirs in names.split()}


class Sensor(NamedTuple):
    axes: Floats
    """Turns its axes into those of a sensor on the front of the thigh."""
    vendor: Any = "Other"
    rate: float = RATE
    """The rate at which it recorded, in Hz. acti-motus corrects for a slow one."""


FRONT_OF_THIGH = Sensor(np.eye(3))
LENDT = Sensor(np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]]), "Sens", 12.5)


def classify(acceleration: Floats, sensor: Sensor = FRONT_OF_THIGH) -> Any:
    """Its activity for each second of an unbroken signal at 50 Hz."""
    from actimotus import Activities, Features

    acceleration = acceleration[:: round(RATE / sensor.rate)]
    step = pd.Timedelta(seconds=1 / sensor.rate)
    times = pd.date_range(_START, periods=len(acceleration), freq=step)
    columns = ["acc_x", "acc_y", "acc_z"]
    frame = pd.DataFrame(acceleration, index=times.rename("datetime"), columns=columns)
    features = Features(calibrate=False).compute(frame.astype("float32"))
    return Activities(vendor=sensor.vendor, orientation=True).compute(features)[0]["activity"]


def answers(recordings: Sequence[Recording], sensor: Sensor) -> Strings:
    """For one sensor's labelled seconds, in the order of `by_second`. Gaps are closed up."""
    # This is imported here, so that the timed runs of acti-motus do not pay for our modules.
    from moa_ossl.recognition.seconds import labelled_seconds

    offsets = np.cumsum([0, *(len(recording.samples) for recording in recordings)])
    samples = [labelled_seconds(r)[0] + at for r, at in zip(recordings, offsets, strict=False)]
    said = classify(np.vstack([r.samples[:, :3] for r in recordings]) @ sensor.axes.T, sensor)
    seconds = np.minimum(np.concatenate(samples) // RATE, len(said) - 1)
    names: Strings = np.array([_OURS.get(name, "UNKNOWN") for name in said])[seconds]
    return names


def classify_file(recording: Path, output: Path) -> None:
    table = pd.read_csv(recording, usecols=["ax", "ay", "az"], engine="pyarrow")
    classify(table.to_numpy()).to_csv(output)


def main() -> None:
    parser = argparse.ArgumentParser(description="Classify files from `moa-ossl convert`.")
    parser.add_argument("recording", type=Path, help="a file, or a folder of them")
    parser.add_argument("output", type=Path)
    parser.add_argument("--jobs", type=int, default=1, help="processes for a folder")
    arguments = parser.parse_args()
    if arguments.recording.is_file():
        classify_file(arguments.recording, arguments.output)
        return
    arguments.output.mkdir(exist_ok=True)
    files = sorted(arguments.recording.iterdir())
    with ProcessPoolExecutor(arguments.jobs) as pool:
        list(pool.map(classify_file, files, [arguments.output / file.name for file in files]))


if __name__ == "__main__":
    main()
