"""Daily and Sports Activities (Barshan and Altun; UCI data set 256): five sensors on the body."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError
from moa_ossl.io.numbers import read_numbers
from moa_ossl.io.resampling import resample
from moa_ossl.io.source import Entry
from moa_ossl.io.units import GRAVITY

_ACTIVITIES = (
    "SITTING",
    "STANDING",
    "LYING_ON_BACK",
    "LYING_ON_RIGHT_SIDE",
    "WALKING_UPSTAIRS",
    "WALKING_DOWNSTAIRS",
    "STANDING_IN_LIFT",
    "MOVING_IN_LIFT",
    "WALKING",
    "WALKING_ON_TREADMILL",
    "WALKING_ON_INCLINED_TREADMILL",
    "RUNNING",
    "STEPPER",
    "CROSS_TRAINER",
    "CYCLING_RECUMBENT",
    "CYCLING_UPRIGHT",
    "ROWING",
    "JUMPING",
    "BASKETBALL",
)
_UNITS = {
    "torso": "torso",
    "right arm": "arm",
    "left arm": "arm",
    "right leg": "thigh",
    "left leg": "thigh",
}
"""The sensors in the order of their columns, and each one's placement."""
_COLUMNS_PER_UNIT = 9
_RATE, _SEGMENT = 25, 125
_FILE = re.compile(r"(?:^|/)a(0[1-9]|1\d)/p(\d+)/s(\d\d)\.txt$")


def select(entries: Sequence[Entry]) -> list[Entry]:
    """Pick DSADS's files, or none if this is not DSADS."""
    return [entry for entry in entries if _FILE.search(str(entry.path))]


def read(entries: Sequence[Entry]) -> Dataset:
    trials: dict[tuple[int, int], dict[int, Entry]] = defaultdict(dict)
    for entry in entries:
        activity, user, segment = map(int, _FILE.findall(str(entry.path))[0])
        if (twin := trials[user, activity - 1].setdefault(segment, entry)) is not entry:
            raise OsslError(f"{entry.where}: is also at {twin.where}. Keep one copy.")
    runs = [(*key, rows) for key, segments in sorted(trials.items()) for rows in _runs(segments)]
    recordings = []
    for index, (unit, placement) in enumerate(_UNITS.items()):
        for user, activity, rows in runs:
            times, first = np.arange(len(rows)) / _RATE, index * _COLUMNS_PER_UNIT
            acc, gyro = (resample(times, rows[:, at : at + 3])[1] for at in (first, first + 3))
            samples, spans = np.hstack([acc / GRAVITY, gyro]), np.array([[activity, 0, len(acc)]])
            name = f"a{activity + 1:02}/p{user}, {unit}"
            recordings.append(Recording(name, str(user), samples, spans, placement))
    return Dataset(
        "dsads",
        _ACTIVITIES,
        tuple(sorted(recordings, key=lambda recording: int(recording.user))),
        for_other_people=True,
        one_activity_per_recording=True,
    )


def _runs(segments: dict[int, Entry]) -> Iterator[Floats]:
    """Join the segments whose numbers follow each other."""
    for _, run in groupby(enumerate(sorted(segments)), lambda pair: pair[1] - pair[0]):
        yield np.concatenate([_read_segment(segments[number]) for _, number in run])


def _read_segment(entry: Entry) -> Floats:
    rows = read_numbers(entry, _COLUMNS_PER_UNIT * len(_UNITS), ",")
    if len(rows) != _SEGMENT:
        raise OsslError(
            f"{entry.where}: has {len(rows)} lines, where a segment of 5 s has {_SEGMENT}. "
            "Restore it from the original data."
        )
    return rows
