"""WISDM 2019 (Weiss; UCI data set 507): the phone in a trouser pocket, and not the watch."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers import unpack
from moa_ossl.io.numbers import parse_numbers
from moa_ossl.io.resampling import resample
from moa_ossl.io.source import Entry
from moa_ossl.io.text import read_lines
from moa_ossl.io.units import GRAVITY

_ACTIVITIES = {
    "A": "WALKING",
    "B": "JOGGING",
    "C": "STAIRS",
    "D": "SITTING",
    "E": "STANDING",
    "F": "TYPING",
    "G": "BRUSHING_TEETH",
    "H": "EATING_SOUP",
    "I": "EATING_CHIPS",
    "J": "EATING_PASTA",
    "K": "DRINKING",
    "L": "EATING_SANDWICH",
    "M": "KICKING",
    "O": "PLAYING_CATCH",
    "P": "DRIBBLING",
    "Q": "WRITING",
    "R": "CLAPPING",
    "S": "FOLDING_CLOTHES",
}
_FILE = re.compile(r"data_(\d+)_(accel|gyro)_phone\.txt")
_ROW = re.compile(rf"\s*\d+\s*,\s*([{''.join(_ACTIVITIES)}])\s*,((?:[^,\s]+,){{3}}[^,;\s]+);?\s*")


def select(entries: Sequence[Entry]) -> list[Entry]:
    """Pick WISDM's files, or none if this is not WISDM. UCI packs its zip inside another."""
    found = [entry for entry in entries if _FILE.fullmatch(entry.name)]
    inner = [entry for entry in entries if entry.name == "wisdm-dataset.zip"]
    return found if found or not inner else select(unpack(inner[0]))


def read(entries: Sequence[Entry]) -> Dataset:
    files: dict[int, dict[str, Entry]] = defaultdict(dict)
    for entry in entries:
        user, sensor = _FILE.findall(entry.name)[0]
        if (twin := files[int(user)].setdefault(sensor, entry)) is not entry:
            raise OsslError(f"{entry.where}: is also at {twin.where}. Keep one copy.")
    recordings = [r for user, pair in sorted(files.items()) for r in _recordings(str(user), pair)]
    return Dataset(
        "wisdm",
        tuple(_ACTIVITIES.values()),
        tuple(recordings),
        for_other_people=True,
        one_activity_per_recording=True,
    )


def _recordings(user: str, pair: dict[str, Entry]) -> Iterator[Recording]:
    if len(pair) == 1:
        ((sensor, entry),) = pair.items()
        missing = entry.name.replace(sensor, "gyro" if sensor == "accel" else "accel")
        raise OsslError(f"{entry.where}: has no {missing}. Restore it from the original data.")
    acc, gyro = _read_sensor(pair["accel"]), _read_sensor(pair["gyro"])
    for index, (letter, activity) in enumerate(_ACTIVITIES.items()):
        if letter not in acc and letter not in gyro:
            continue
        parts = list(_align(acc[letter], gyro[letter])) if letter in acc and letter in gyro else []
        if not parts:
            warn(
                f"{pair['accel'].where}: {activity} was not recorded by both sensors, so it is "
                "left out."
            )
        for samples in parts:
            spans = np.array([[index, 0, len(samples)]])
            yield Recording(f"{user}/{activity}", user, samples, spans, "thigh")


def _align(acc: Floats, gyro: Floats) -> Iterator[Floats]:
    """Each stretch in which both sensors ran. The rate varies, so only the times are trusted."""
    origin = max(acc[0, 0], gyro[0, 0])
    both = [resample((rows[:, 0] - origin) / 1e9, rows[:, 1:]) for rows in (acc, gyro)]
    common: Ints = np.intersect1d(both[0][0], both[1][0])
    samples = np.hstack([values[np.searchsorted(numbers, common)] for numbers, values in both])
    samples[:, :3] /= GRAVITY
    yield from filter(len, np.split(samples, np.flatnonzero(np.diff(common) > 1) + 1))


def _read_sensor(entry: Entry) -> dict[str, Floats]:
    """Rows of nanoseconds, x, y and z in time order, by activity letter."""
    letters, numbers = [], []
    for number, line in enumerate(read_lines(entry), 1):
        match = _ROW.fullmatch(line)
        if not match and line.strip():
            raise OsslError(
                f"{entry.where}, line {number}: expected 'user,activity letter,time,x,y,z;', found "
                f"{line[:60]!r}. Mend the line or restore the file."
            )
        letters += [match[1]] if match else []
        numbers.append(match[2].replace(",", " ") if match else "")
    rows, by_row = parse_numbers(numbers, 4, entry.where), np.array(letters)
    groups = {letter: rows[by_row == letter] for letter in set(letters)}
    return {k: rows[np.unique(rows[:, 0], return_index=True)[1]] for k, rows in groups.items()}
