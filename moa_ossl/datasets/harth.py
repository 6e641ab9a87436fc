"""HARTH and HAR70+ (Logacjov, Ustad and others): free living, on a thigh and the lower back."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError
from moa_ossl.io.csvtable import CsvTable
from moa_ossl.io.resampling import resample
from moa_ossl.io.source import MAX_WHOLE_BYTES, Entry
from moa_ossl.io.stamps import Stamps
from moa_ossl.io.units import MOST_G, RATE

_ACTIVITIES = {
    "WALKING": (1,),
    "RUNNING": (2,),
    "WALKING_UPSTAIRS": (4,),
    "WALKING_DOWNSTAIRS": (5,),
    "STANDING": (3, 6),  # Shuffling counts as standing.
    "SITTING": (7,),
    "LYING": (8,),
    "CYCLING": (13, 14, 130, 140),  # Seated or standing, with or without pedalling.
}
_INDEX = {code: index for index, codes in enumerate(_ACTIVITIES.values()) for code in codes}
_PLACEMENTS = ("thigh", "back")
_COLUMNS = ("timestamp", *(f"{p}_{axis}" for p in _PLACEMENTS for axis in "xyz"), "label")
_FILE = re.compile(r"(?:s\d{3}|5\d\d)\.csv")


def select(entries: Sequence[Entry]) -> list[Entry]:
    """Pick the files of either set. Their names are too plain to go by, so the header decides."""
    named = [entry for entry in entries if _FILE.fullmatch(entry.name)]
    for entry in named[:1]:
        with entry.open() as file:
            start = file.read(1024).replace(b"\0", b"").lower()
        if b"thigh_x" in start and b"back_x" in start:
            return named
    return []


def read(entries: Sequence[Entry]) -> Dataset:
    people: dict[str, Entry] = {}
    for entry in entries:
        if (twin := people.setdefault(entry.path.stem.upper(), entry)) is not entry:
            raise OsslError(f"{entry.where}: is also at {twin.where}. Keep one copy.")
    recordings = tuple(r for user in sorted(people) for r in _recordings(user, people[user]))
    name = "harth" if any(user.startswith("S") for user in people) else "har70plus"
    return Dataset(name, tuple(_ACTIVITIES), recordings, for_other_people=True)


def _recordings(user: str, entry: Entry) -> Iterator[Recording]:
    """Each sensor's labelled stretches between gaps. One file is at 100 Hz, so times decide."""
    rows = _read_rows(entry)
    seconds, labels = rows[:, 0] - rows[0, 0], rows[:, -1].astype(int)
    for column, placement in enumerate(_PLACEMENTS):
        numbers, samples = resample(seconds, rows[:, 1 + 3 * column : 4 + 3 * column])
        for part in np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(numbers) > 1) + 1):
            if len(part):
                at = np.searchsorted(seconds, (numbers[part] + 0.01) / RATE, side="right") - 1
                name, start = f"{user}, {placement}", int(numbers[part[0]])
                yield Recording(name, user, samples[part], _spans(labels[at]), placement, start)


def _spans(labels: Ints) -> Ints:
    starts = np.flatnonzero(np.diff(labels, prepend=-1))
    return np.column_stack([labels[starts], starts, np.append(starts[1:], len(labels))])


def _read_rows(entry: Entry) -> Floats:
    """Rows of seconds, both sensors' axes, and the activity's index."""
    with entry.open(MAX_WHOLE_BYTES) as file:
        table = CsvTable(file, entry.where)
        names = [name.lower() for name in table.names]
        if missing := [name for name in _COLUMNS if name not in names]:
            raise OsslError(
                f"{entry.where}, line {max(1, table.first_line - 1)}: has no column {missing[0]}. "
                "Restore it from the original data."
            )
        columns = [names.index(name) for name in _COLUMNS]
        blocks = list(table.rows(columns, {columns[0]: Stamps()}))
    if not blocks:
        raise OsslError(f"{entry.where}: has no whole row. Restore it from the original data.")
    lines, rows = map(np.concatenate, zip(*blocks, strict=True))
    for bad, fault in (
        (~np.isfinite(rows).all(axis=1), "a value is missing"),
        (~np.isin(rows[:, -1], list(_INDEX)), "its label is none of the data set's"),
        (np.diff(rows[:, 0], prepend=rows[0, 0]) < 0, "its time goes back"),
        (np.abs(rows[:, 1:-1]).max(axis=1) > MOST_G, f"a reading is over {MOST_G} g"),
    ):
        if bad.any():
            raise OsslError(f"{entry.where}, line {lines[bad][0]}: {fault}. Mend the line.")
    if len(rows) > 1 and np.median(np.diff(rows[:, 0])) == 0:
        raise OsslError(
            f"{entry.where}: its times have lost their fractions of a second, as happens in a "
            "spreadsheet. Restore it from the original data."
        )
    rows[:, -1] = np.vectorize(_INDEX.get)(rows[:, -1])
    return rows
