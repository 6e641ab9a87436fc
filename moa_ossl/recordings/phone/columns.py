"""Which columns of a table hold which sensor, in which unit."""

import re
from contextlib import suppress
from dataclasses import dataclass
from math import dist, hypot

from moa_ossl.errors import OsslError
from moa_ossl.io.csvtable import parse_decimal
from moa_ossl.io.hints import ACC_UNITS, GYRO_UNITS, TIME_UNITS, Hints
from moa_ossl.io.table import SourceTable
from moa_ossl.recordings.phone.names import ACC as ACC
from moa_ossl.recordings.phone.names import (
    APPLE_STEMS,
    STEMS,
    kind_by_words,
    known_unit,
    plain,
    split_name,
)
from moa_ossl.recordings.phone.names import GRAVITY as GRAVITY
from moa_ossl.recordings.phone.names import GYRO as GYRO
from moa_ossl.recordings.phone.names import LINEAR as LINEAR

_TIMES = (
    "secondselapsed epoch epoc time timestamp t seconds elapsed elapsedtime loggingtime datetime"
)
_OWN_CLOCKS = ("accelerometer", "gyro", "motion")  # SensorLog stamps each sensor apart
OTHER_CLOCKS = re.compile("^loc(?!al)|gps|gnss|fix|heading|received|pedometer|activity|altimeter")
"""Columns of times that lag behind the motion sensors, as a position's last fix does."""
_MAGNETIC = re.compile("magn|compass|mag$")
_LABELS = ("label", "activitylabel", "activity", "class", "annotation")
_RATE_IN_TITLE = re.compile(
    r"(?i)(?:\bat|(?:sampl\w+|update|output|data|measurement) ?(?:rate|time|frequency)\W*)"
    r" ?([1-9][\d.]*) ?(hz|ms)\b"
)
# phyphox heads these files' columns as it does the accelerometer's.
_BY_FILE = {"gravity": GRAVITY, "linearacceleration": LINEAR, "linearaccelerometer": LINEAR}


@dataclass(frozen=True)
class Sensor:
    """One sensor's place in a table."""

    kind: str
    columns: tuple[int, ...]
    unit: str | None
    """None if the file does not say."""
    apple: bool
    stem: str
    spare: bool = False
    """Whether it serves only where there is no better, as uncalibrated readings do."""
    device: str = ""
    """A watch or headphones; empty for the phone."""


class Header:
    def __init__(self, table: SourceTable, file_name: str, hints: Hints) -> None:
        self._table, self._hints, self.file = table, hints, plain(file_name)
        self._place = f"{table.where}, line {max(1, table.first_line - 1)}"
        self.title, self.where = table.title, table.where
        split = list(map(split_name, table.names))
        self.names, self.units = [name for name, _ in split], [unit for _, unit in split]
        self.written = {*self.names, *map(plain, table.names)}

    def sensors(self, alone: bool) -> list[Sensor]:
        """The best columns for each kind of sensor. `alone`: no other file could hold them."""
        found: dict[str, tuple[tuple[int, ...], str]] = {}
        for kind, named in ((ACC, self._hints.acc_columns), (GYRO, self._hints.gyro_columns)):
            if named and (alone or all(map(self._has_name, named))):
                found[kind] = (tuple(map(self.find, named)), "")
        for kind, stems in STEMS.items():
            for stem in stems.split():
                columns = self._axes(stem)
                # Other things are called g, w and rotation too, so a stated unit must fit.
                misfit = columns and kind == GYRO and self._stated(columns[0]) in ACC_UNITS
                if columns and not misfit:
                    other = stem == "acceleration" and len(self.names) < 6
                    found.setdefault(
                        _BY_FILE.get(self.file, kind) if other else kind, (columns, stem)
                    )
        if (columns := self._axes("")) and (bare := self._kind_of_bare_axes(columns[0], alone)):
            found.setdefault(bare, (columns, self.file))
        found = self._by_words(found) | found
        return [
            Sensor(
                kind,
                columns,
                self._unit(kind, columns, stem),
                stem in APPLE_STEMS,
                stem,
                spare="uncal" in self.file,
            )
            for kind, (columns, stem) in found.items()
        ]

    def like_a_gyroscope(self) -> list[str]:
        """The columns whose name or unit suggests one."""
        return [
            self._table.names[column]
            for column, name in enumerate(self.names)
            if re.search(r"gyr|giro|angular|omega|^rot(?!.*vec)|(roll|pitch|yaw)rate", name)
            or self._stated(column) in GYRO_UNITS
            or (re.fullmatch("[gw][xyz]", name) and self.example(column))
        ]

    def clock(self, sensor: Sensor) -> tuple[int, str | None]:
        """The sensor's column of times, and its unit if stated."""
        column = (
            self.find(self._hints.time_column)
            if self._hints.time_column
            else self._time(sensor.stem)
        )
        if column is None:
            raise OsslError(
                f"{self._place}: found no column of times. Name it with --time-column, or "
                "give the rows per second with --rate."
            )
        written = self._table.names[column].lower() if self.names else ""
        suffix = re.search(r"(?:^|[\s_])(ms|us|ns|(?:milli|nano)?seconds)(?:$|_)", written)
        stated = self._stated(column) or (suffix and known_unit(suffix[1]))
        return column, self._hints.time_unit or (stated if stated in TIME_UNITS else None)

    def rate_in_title(self) -> float | None:
        """For a table with no times."""
        match = _RATE_IN_TITLE.search(self.title)
        if match and not self._hints.time_column and self._time("") is None:
            with suppress(ValueError):
                return float(match[1]) if match[2].lower() == "hz" else 1000 / float(match[1])
        return None

    def date_column(self) -> int | None:
        """One that holds dates alone, beside a column of times of day."""
        column = self.names.index("date") if "date" in self.names else None
        return None if column is None or ":" in self.example(column) else column

    def label_column(self) -> int | None:
        return next((self.names.index(name) for name in _LABELS if name in self.names), None)

    def example(self, column: int) -> str:
        """The column's first value."""
        return next(
            (row[column] for row in self._table.first_rows if any(row[column : column + 1])), ""
        )

    def number(self, column: int) -> float:
        try:
            return parse_decimal(self.example(column), self._place)
        except OsslError:
            return float("nan")

    def numbers(self, columns: tuple[int, ...]) -> list[list[float]]:
        """These columns' values, in those of the first few rows that have them all."""
        found = []
        for row in self._table.first_rows:
            with suppress(OsslError, IndexError):
                found.append([parse_decimal(row[column], self._place) for column in columns])
        return found

    def _time(self, stem: str) -> int | None:
        own = [f"{clock}timestampsincereboot" for clock in _OWN_CLOCKS if stem.startswith(clock)]
        similar = [n for n in self.names if re.match(r"time(?!zone)|.*time(stamp)?$", n)]
        similar = [name for name in similar if not OTHER_CLOCKS.search(name)]
        in_seconds = [n for c, n in enumerate(self.names) if self._stated(c) in TIME_UNITS]
        names = [*own, *_TIMES.split(), *similar, "milliseconds", *in_seconds]
        columns = [self.names.index(name) for name in names if name in self.names]
        # A time of day in whole seconds cannot time a sensor, if anything else can.
        fine = [c for c in columns if not re.search(r"(?<![:\d])\d+:\d\d:\d\d$", self.example(c))]
        counts = [c for c in fine if self.names[c] == "milliseconds"]
        return next(iter(columns if columns[:1] == fine[:1] else counts or columns), None)

    def _by_words(
        self, found: dict[str, tuple[tuple[int, ...], str]]
    ) -> dict[str, tuple[tuple[int, ...], str]]:
        """Sensors that the short names missed, by the words in their names or by their unit."""
        taken = {column for columns, _ in found.values() for column in columns}
        stems = [n[:-1] for n in self.names if n.endswith("x")]
        stems += [n[1:] for n in self.names if n.startswith("x")]
        more: dict[str, tuple[tuple[int, ...], str]] = {}
        for stem in sorted(filter(None, dict.fromkeys(stems)), key=lambda stem: "uncal" in stem):
            kind = kind_by_words(stem)
            columns = self._axes(stem) if self.names.count(f"{stem}x") < 2 else ()
            if columns and not kind and self._stated(columns[0]) in GYRO_UNITS:
                kind = GYRO
            if not kind or not columns or kind in found or taken & set(columns):
                continue
            other = kind in more and "uncal" not in stem and kind in (ACC, GYRO)
            if other and not self._read_alike(columns, more[kind][0]):
                raise OsslError(
                    f"{self._place}: both {more[kind][1]!r} and {stem!r} seem to be the {kind}. "
                    "Choose with --acc-columns and --gyro-columns."
                )
            more.setdefault(kind, (columns, stem))
        return more

    def _read_alike(self, first: tuple[int, ...], second: tuple[int, ...]) -> bool:
        """As a device's fine sensor and its wide-range one do."""
        rows = self.numbers((*first, *second))
        return bool(rows) and all(dist(row[:3], row[3:]) < hypot(*row[:3]) / 10 for row in rows)

    def find(self, name: str) -> int:
        """The column that the user means by a name or a number."""
        written = [column.casefold() for column in self._table.names]
        if name.casefold() in written:
            return written.index(name.casefold())
        if self._has_name(name):
            return self.names.index(plain(name))
        if name.isdecimal() and 1 <= int(name) <= self._table.width:
            return int(name) - 1
        raise OsslError(
            f"{self._place}: has no column {name!r}. Give a number from 1 to {self._table.width}"
            + (f", or one of: {', '.join(self._table.names)}." if written else ".")
        )

    def _has_name(self, name: str) -> bool:
        exact = name.casefold() in map(str.casefold, self._table.names)
        return exact or (bool(plain(name)) and plain(name) in self.names)

    def _axes(self, stem: str) -> tuple[int, ...]:
        for pattern in ("{stem}{axis}", "{axis}{stem}"):
            names = [pattern.format(stem=stem, axis=axis) for axis in "xyz"]
            if all(name in self.names for name in names):
                if self.names.count(names[0]) > 1 and not self._hints.acc_columns:
                    raise OsslError(
                        f"{self._place}: two columns are named {names[0]!r}. Give their numbers "
                        "with --acc-columns and --gyro-columns."
                    )
                return tuple(map(self.names.index, names))
        return ()

    def _kind_of_bare_axes(self, column: int, alone: bool) -> str | None:
        """Columns named only x, y and z: go by their unit, then by the file's name."""
        unit, name, named = self._stated(column), self.file, kind_by_words(self.file)
        if unit in GYRO_UNITS or (
            not unit and (name.startswith("gyr") or (named == GYRO and not alone))
        ):
            return GYRO
        # A magnetometer's G is the gauss.
        if (self.units[column] and unit not in ACC_UNITS) or (not named and _MAGNETIC.search(name)):
            return None
        if name.startswith("linear") or (named == LINEAR and "linear" in name):
            return LINEAR
        if name.startswith("gravity") or (named == GRAVITY and not alone):
            return GRAVITY
        return ACC if unit or alone or named == ACC else None

    def _stated(self, column: int) -> str | None:
        return known_unit(self.units[column]) if self.units else None

    def _unit(self, kind: str, columns: tuple[int, ...], stem: str) -> str | None:
        hint, known, option = (
            (self._hints.gyro_unit, GYRO_UNITS, "--gyro-unit")
            if kind == GYRO
            else (self._hints.acc_unit, ACC_UNITS, "--acc-unit")
        )
        if hint:
            return hint
        if not self.units or not any(self.units[column] for column in columns):
            return "g" if stem in ("gf", "gforce") else None
        units = {self._stated(column) for column in columns}
        if len(units) > 1 or not units <= set(known):
            names = ", ".join(self._table.names[column] for column in columns)
            raise OsslError(
                f"{self._place}: {names} are not in one known unit. Give it with {option}."
            )
        return units.pop()
