"""One file's sensor readings, a block at a time."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain
from zoneinfo import ZoneInfo

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.io.hints import TIME_UNITS, Hints
from moa_ossl.io.moments import DAY, Calendar, WallClock, parse_moment
from moa_ossl.io.resampling import GAP
from moa_ossl.io.stamps import Stamps
from moa_ossl.io.table import Converter, SourceTable
from moa_ossl.recordings.phone.batches import ROWS_TO_JUDGE, Rows, spread
from moa_ossl.recordings.phone.clock import Clock, infer_unit
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, Header, Sensor
from moa_ossl.recordings.phone.completeness import Completeness
from moa_ossl.recordings.phone.wall import WallWatcher

_ROWS_TO_INFER_UNIT = 20


@dataclass(frozen=True, eq=False)
class Readings:
    kind: str
    seconds: Floats
    values: Floats
    """x, y and z, as the file has them."""


@dataclass(frozen=True)
class Mark:
    """Where a column of labels takes a new value. An empty one is no label."""

    seconds: float
    activity: str
    place: str


@dataclass
class Findings:
    """What reading the files shows besides the readings."""

    walls: dict[str, WallClock] = field(default_factory=dict)
    """By file."""
    time_unit: float = 1
    """Of the accelerometer's times, in seconds."""
    rate: float = 0
    """Of the accelerometer at the start, in Hz."""
    origin: float = 0
    """The readings' second at which sample 0 lies."""
    marks: list[Mark] | None = None
    """Filled if it is a list."""
    first: float = math.inf
    last: float = -math.inf
    """The times of the accelerometer's first and last rows."""
    zeros: float = 0
    """The seconds of its rows that are all zeros, which are no readings."""
    leading_zeros: float = 0
    """The seconds of those that come before the first reading, and so before `first`."""
    missing: dict[str, float] = field(default_factory=dict)
    """Seconds that were recorded but give no samples, by the reason."""


def read_sensors(
    table: SourceTable,
    header: Header,
    sensors: Sequence[Sensor],
    hints: Hints,
    pauses: Sequence[tuple[float, float]],
    notes: list[str],
    findings: Findings | None = None,
) -> Iterator[Readings]:
    findings = findings or Findings()
    times = _Times(table, header, sensors, hints, notes)
    wanted = findings.marks is not None
    marker = _Marker(header.label_column() if wanted else None, table.where)
    converters = times.converters | marker.converters
    columns = sorted({*(c for s in sensors for c in s.columns), *times.columns, *converters})
    followers: dict[str, Clock] = {}
    checks, watcher = {sensor.kind: Completeness(table) for sensor in sensors}, None
    zone = ZoneInfo(hints.timezone) if hints.timezone else None
    least = _ROWS_TO_INFER_UNIT if table.live else ROWS_TO_JUDGE
    blocks = _with_enough_rows_first(table.rows(columns, converters), least)
    if len(set(times.columns)) == 1 and not table.live:
        axes = [columns.index(column) for column in sensors[0].columns]
        time = columns.index(times.columns[0])
        blocks = spread(blocks, time, axes, notes, times.stated_unit, table.where)
    for lines, block in blocks:
        cells = dict(zip(columns, block.T, strict=True))
        for sensor, (seconds, time_of_day) in zip(sensors, times.read(cells), strict=True):
            values = block.T[[columns.index(column) for column in sensor.columns]].T
            if not watcher:
                watcher, findings.time_unit = WallWatcher(table, header, seconds), times.unit
                findings.walls.update({header.where: watcher.first} if watcher.first else {})
            rows = checks[sensor.kind].rows_with_a_reading(seconds, values, lines)
            # Apps write zeros until the sensor first reports, and loggers while it is off.
            with_gravity = sensor.kind in (ACC, GRAVITY)
            if with_gravity and sensor.kind not in followers:
                begun = np.maximum.accumulate(values[rows].any(axis=1))
                steps = np.diff(seconds[rows])[~begun[:-1]]
                findings.leading_zeros += steps.clip(0, GAP).sum()
                rows = rows[begun]
            if not len(rows):
                continue
            if sensor.kind not in followers:
                local = times.are_local and not time_of_day
                followers[sensor.kind] = Clock(table.where, time_of_day, pauses, local, zone)
            followers[sensor.kind].where = table.where
            # Nearly every block keeps all its rows, and is then not copied.
            own = slice(None) if len(rows) == len(values) else rows
            rising, keep = followers[sensor.kind].advance(seconds[own], lines[own])
            if not keep.all():
                own = rows = rows[keep]
                rising = rising[keep]
            values = values[own]
            if len(rows) and sensor is sensors[0]:
                watcher.watch(rising, lines[own])
                if findings.marks is not None:
                    findings.marks += marker.read(cells, rows, rising, lines)
            if len(rows) and with_gravity:
                rising, values = _without_zeros(rising, values, findings)
            if len(values):
                yield Readings(sensor.kind, rising, values)
    for kind, clock in followers.items():
        checks[kind].finish()
        clock.finish()


def _without_zeros(seconds: Floats, values: Floats, findings: Findings) -> tuple[Floats, Floats]:
    before = findings.last
    findings.first = min(findings.first, seconds[0])
    findings.last = seconds[-1]
    real = (values[:, 0] != 0) | (values[:, 1] != 0) | (values[:, 2] != 0)
    if real.all():
        return seconds, values
    findings.zeros += np.diff(seconds, prepend=before)[~real].clip(0, GAP).sum()
    return seconds[real], values[real]


class _Times:
    """Each sensor's times in seconds, from its column, or from a rate."""

    def __init__(
        self,
        table: SourceTable,
        header: Header,
        sensors: Sequence[Sensor],
        hints: Hints,
        notes: list[str],
    ) -> None:
        self._where, self._notes, self._sensors, self._row = table.where, notes, len(sensors), 0
        self._rate = hints.rate or header.rate_in_title()
        if self._rate and not hints.rate:
            notes.append(f"Timed by the rate in its title, {self._rate:g} Hz.")
        self._clocks = [] if self._rate else [header.clock(sensor) for sensor in sensors]
        self.columns = [column for column, _ in self._clocks]
        self.converters: dict[int, Converter] = {
            column: Stamps() for column in self.columns if ":" in header.example(column)
        }
        self._scales = dict.fromkeys(self.converters, 1.0)
        self._date = header.date_column() if self.converters else None
        if self._date is not None:
            self.converters[self._date] = Calendar().midnight
        self.are_local = False
        with suppress(ValueError):
            for column in self.columns[:1]:
                stated = parse_moment(header.example(column)).offset is not None
                self.are_local = not stated and "utc" not in "".join(header.names[column:][:1])

    @property
    def unit(self) -> float:
        return self._scales[self.columns[0]] if self.columns else 1

    @property
    def stated_unit(self) -> str | None:
        """The unit of the first column of times, if the file or the user gives it."""
        return "s" if self.columns[0] in self.converters else self._clocks[0][1]

    def read(self, cells: dict[int, Floats]) -> list[tuple[Floats, bool]]:
        """With whether they are only times of day."""
        if self._rate:
            first, self._row = self._row, self._row + len(next(iter(cells.values())))
            return [(np.arange(first, self._row) / self._rate, False)] * self._sensors
        return [self._seconds(cells, column, unit) for column, unit in self._clocks]

    def _seconds(
        self, cells: dict[int, Floats], column: int, unit: str | None
    ) -> tuple[Floats, bool]:
        if column not in self._scales:
            known = cells[column][np.isfinite(cells[column])][:_ROWS_TO_INFER_UNIT]
            found = unit or (infer_unit(known, self._where) if len(known) > 1 else "s")
            if found not in (unit, "s"):
                self._notes.append(f"Times are taken to be in {found}.")
            self._scales[column] = TIME_UNITS[found]
        seconds = cells[column] * self._scales[column]
        time_of_day = column in self.converters and not (seconds >= 2 * DAY).any()
        if time_of_day and self._date is not None:
            return seconds + cells[self._date], False
        return seconds, time_of_day


class _Marker:
    """Reads a column of labels."""

    def __init__(self, column: int | None, where: str) -> None:
        self._where, self._latest = where, -1.0
        self._codes: dict[str, int] = {}
        self.converters: dict[int, Converter] = {} if column is None else {column: self._code}

    def _code(self, text: str) -> float:
        return self._codes.setdefault(text.strip(), len(self._codes))

    def read(
        self, cells: dict[int, Floats], rows: Ints, seconds: Floats, lines: Ints
    ) -> list[Mark]:
        marks = []
        for column in self.converters:
            codes = np.where(np.isfinite(cells[column]), cells[column], self._code(""))[rows]
            names = list(self._codes)
            for at in np.flatnonzero(np.diff(codes, prepend=self._latest)):
                place = f"{self._where}, line {lines[rows[at]]}"
                marks.append(Mark(float(seconds[at]), names[int(codes[at])], place))
            self._latest = codes[-1]
        return marks


def _with_enough_rows_first(blocks: Iterator[Rows], least: int) -> Iterator[Rows]:
    head = []
    for block in blocks:
        head.append(block)
        if sum(len(lines) for lines, _ in head) >= least:
            break
    if head:
        lines, values = (np.concatenate(parts) for parts in zip(*head, strict=True))
        yield from chain([(lines, values)], blocks)
