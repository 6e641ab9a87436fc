"""The folder that `live --record` writes, read as one recording on the wall clock.

Each part is NAME.csv, as `convert` writes it, where NAME is the local time at which it began.
NAME.json has that time in full, and the corrections from which NAME.labels.csv is derived. Release
0.2.0 wrote no such notes, so the notes that its parts get later have no time.
"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers import list_entries, open_table
from moa_ossl.io.hints import Hints
from moa_ossl.io.moments import WallClock
from moa_ossl.io.source import Entry, list_files
from moa_ossl.io.table import NotATableError
from moa_ossl.io.text import read_lines
from moa_ossl.io.units import RATE, SIGNAL_HEADER
from moa_ossl.recordings.labels import Label, read_labels
from moa_ossl.recordings.phone.alignment import NO_READINGS
from moa_ossl.recordings.phone.readings import Mark
from moa_ossl.recordings.signal import Chunk, Signal, Timing, beyond_any_phone

FORMAT = 3
STEM = "%Y-%m-%d_%H-%M-%S"
_NAME = re.compile(r"(\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d)(?:_\d+)?\.(csv|json|labels\.csv)")


@dataclass(frozen=True)
class Part:
    signal: Entry
    labels: Entry | None
    start: datetime
    """It has no zone where only the file's name tells the time."""
    notes: dict[str, Any]

    @property
    def timed(self) -> bool:
        """Whether the notes give its start. If not, the name gives it to the second."""
        return "start" in self.notes

    @property
    def epoch(self) -> float:
        return self.start.replace(tzinfo=self.start.tzinfo or UTC).timestamp()

    @property
    def order(self) -> float:
        """It rises from part to part, even where the phone's clock was set back."""
        return float(self.notes.get("order", self.epoch))

    def read_labels(self) -> list[Label]:
        return labels_in(self.labels) if self.labels else []


def labels_in(entry: Entry) -> list[Label]:
    """The owner may have deleted every row of a label file, and left only its header."""
    lines = [line for line in read_lines(entry) if line.strip(',;\t" \r\n')]
    emptied = not any(character.isdigit() for line in lines for character in line)
    return [] if emptied and len(lines) < 2 else read_labels(entry)


def belongs_to_a_record(entry: Entry) -> bool:
    return bool(_NAME.fullmatch(entry.name))


def with_notes(path: Path) -> list[Entry]:
    """What is at a path. One part of a record comes with its notes."""
    entries, notes = list_entries(path), path.parent / f"{path.stem}.json"
    is_a_part = path.suffix == ".csv" and _NAME.fullmatch(path.name) and notes.is_file()
    return entries + list_files(notes) if is_a_part else entries


def parts_of(
    entries: Sequence[Entry], zone: tzinfo | None = None, local: bool = False
) -> list[Part]:
    """In the order of recording, or none if this is not one person's record.

    A part that is not `timed` is taken to be in `zone`. With none, that is this computer's if
    `local`, or else that of the first part that is timed.
    """
    beside, parts = {(entry.path.parent, entry.name): entry for entry in entries}, []
    unread = []
    for entry in entries:
        match = _NAME.fullmatch(entry.name)
        if not match or match[2] != "csv" or not entry.size:
            continue
        if not _has_the_header(entry):
            unread.append(entry)
            continue
        stem, folder = entry.path.stem, entry.path.parent
        notes = _notes(found) if (found := beside.get((folder, f"{stem}.json"))) else {}
        with suppress(ValueError):
            start = notes.get("start") or datetime.strptime(match[1], STEM)
            parts.append(Part(entry, beside.get((folder, f"{stem}.labels.csv")), start, notes))
    if len({part.signal.path.parent for part in parts}) > 1:
        return []
    for entry in unread if parts or local else ():
        warn(
            f"{entry.where}, line 1: is not the header of a record, so the file is left out. If "
            f"it is part of the record, give it these columns: {SIGNAL_HEADER.strip()}."
        )
    if local and not zone:
        parts = [p if p.timed else replace(p, start=p.start.astimezone()) for p in parts]
    else:
        zone = zone or next((part.start.tzinfo for part in parts if part.timed), None)
        parts = [p if p.timed else replace(p, start=p.start.replace(tzinfo=zone)) for p in parts]
    return sorted(parts, key=lambda part: part.order)


def _has_the_header(entry: Entry) -> bool:
    """A spreadsheet may have saved the file again, with another separator or more columns."""
    with entry.open() as file:
        if file.readline(99).strip() == SIGNAL_HEADER.strip().encode():
            return True
    with suppress(OsslError), open_table(entry) as table:
        return bool(_columns(table.names))
    return False


def _columns(header: Sequence[str]) -> list[int]:
    """Where the time and the channels are, or nothing unless each is there once."""
    names, wanted = [name.strip().lower() for name in header], SIGNAL_HEADER.strip().split(",")
    return list(map(names.index, wanted)) if all(names.count(n) == 1 for n in wanted) else []


def _notes(entry: Entry) -> dict[str, Any]:
    try:
        notes = json.loads(entry.read())
        if notes["format"] > FORMAT:
            raise OsslError(f"{entry.where}: is from a newer release. Upgrade moa-ossl.")
        if notes.keys() == {"format", "corrections"}:
            return dict(notes)
        start, order = datetime.fromisoformat(notes["start"]), float(notes["order"])
        if start.tzinfo and np.isfinite(order):
            return {**notes, "start": start}
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise OsslError(
        f"{entry.where}: is not as `live --record` writes it. Remove it, and the time is taken "
        "from the name of the CSV file beside it."
    )


class Record(Signal):
    """The parts follow each other by the clock. Where that was set back, they follow at once."""

    def __init__(self, parts: Sequence[Part], where: str, hints: Hints) -> None:
        super().__init__((), where, hints)
        self._parts, self.device, self.rate = parts, "the record of live", RATE

    def __iter__(self) -> Iterator[Chunk]:
        end = run = total = 0
        current, wall = None, None
        extents: list[tuple[Part, int, int]] = []
        stops: dict[str, int] = {}
        for part, first, chunk in self.placed():
            if part is not current:
                current, clock = part, WallClock(part.epoch - first / RATE, part.start.tzinfo)
                clock = self._hints.in_zone(clock)
                if wall is None:
                    self.timing = Timing(wall=(wall := clock))
                else:
                    wall.later.append(((end + chunk.start) / 2 / RATE, clock))
                extents.append((part, first, chunk.start))
            run = len(chunk.samples) + (run if chunk.start == end else 0)
            end, total = chunk.start + len(chunk.samples), total + len(chunk.samples)
            self.longest = max(self.longest, run)
            stops[part.signal.where] = end
            yield chunk
        if self.marks is not None:
            for part, first, begin in extents:
                self.marks += _marks(
                    part, *np.divide([first, begin, stops[part.signal.where]], RATE)
                )
        self.timing = replace(self.timing, length=end / RATE)
        self.missing = {NO_READINGS: (end - total) / RATE} if end > total else {}
        self.recognised = [
            f"Recognised the record of live. Files: {len(self._parts)}.",
            f"{total / RATE:.1f} s at {RATE} Hz, over {end / RATE:.1f} s.",
        ]

    def placed(self) -> Iterator[tuple[Part, int, Chunk]]:
        """Each chunk, with its part and the number of that part's first sample."""
        zero, end = None, 0
        for part in self._parts:
            first, repeated = None, 0
            for chunk in _chunks(part.signal):
                if first is None:
                    zero = part.epoch if zero is None else zero
                    first = round((part.epoch - zero) * RATE)
                    # A name drops the fraction of its second.
                    if first < end and (part.timed or end - first <= RATE):
                        first = end + 1
                        zero = part.epoch - first / RATE if part.timed else zero
                cut = int(np.clip(end - first - chunk.start, 0, len(chunk.samples)))
                repeated += cut
                if cut < len(chunk.samples):
                    end = first + chunk.start + len(chunk.samples)
                    yield part, first, Chunk(first + chunk.start + cut, chunk.samples[cut:])
            if repeated:
                warn(
                    f"{part.signal.where}: {repeated / RATE:.0f} s are left out, since an earlier "
                    "file has that time too. If they are another recording, name this file alone."
                )


def _marks(part: Part, first: float, earliest: float, latest: float) -> Iterator[Mark]:
    """A label file labels only its own part."""
    for label in part.read_labels():
        if first + label.end > latest + 1:
            warn(
                f"{label.place}: goes past the end of {part.signal.name} at {latest - first:g} s, "
                "and is cut there. Give seconds from the start of that file."
            )
        for at, activity in ((label.start, label.activity), (label.end, "")):
            yield Mark(min(max(first + at, earliest), latest), activity, label.place)


def _chunks(entry: Entry) -> Iterator[Chunk]:
    """The samples were cleaned before they were recorded, so they are taken as they are."""
    latest = -1
    with suppress(NotATableError), open_table(entry) as table:
        for lines, rows in table.rows(_columns(table.names)):
            samples = rows[:, 1:4] if np.isnan(rows[:, 4:]).all() else rows[:, 1:]
            steps = np.diff(numbers := np.rint(rows[:, 0] * RATE), prepend=latest)
            wrong = [*np.flatnonzero(~(steps >= 1) | (steps > 2**31)), *beyond_any_phone(samples)]
            if wrong:
                raise OsslError(
                    f"{entry.where}, line {lines[min(wrong)]}: is not a later sample of a phone, "
                    "as `live --record` writes one. Mend or remove the line."
                )
            latest = numbers[-1]
            for first, stop in pairwise([0, *(np.flatnonzero(steps[1:] > 1) + 1), len(rows)]):
                yield Chunk(int(numbers[first]), samples[first:stop])
