"""Finding the sensors' tables among an export's files.

Studies store one table as a series of files, each an hour or a day long. Those files are joined.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers import TEXT_SUFFIXES, open_table, tables_in
from moa_ossl.io.hints import Hints
from moa_ossl.io.moments import epoch_seconds, parse_moment
from moa_ossl.io.source import Entry
from moa_ossl.io.table import Converter, NotATableError, SourceTable
from moa_ossl.io.units import CHANNELS
from moa_ossl.recordings.phone.apps import name_columns, recognise
from moa_ossl.recordings.phone.apps.app import App
from moa_ossl.recordings.phone.clock import parse_time_text
from moa_ossl.recordings.phone.columns import Header, Sensor
from moa_ossl.recordings.phone.names import kind_by_words

_NOT_SENSORS = re.compile(r"(.*[._ -])?labels|metadata.*|annotation|device|time")
_SIDECARS = ("metadata.csv", "time.csv", "metadata time.csv")
_DATED_FOLDER = re.compile(r"\d{4}([-_]?\d\d){2,3}")


@dataclass(frozen=True, eq=False)
class SensorFile:
    app: App
    table: SourceTable
    header: Header
    sensors: list[Sensor]
    parts: int = 1
    """How many files the table is made of."""


def sensor_files(
    entries: Sequence[Entry], hints: Hints, stack: ExitStack
) -> tuple[list[SensorFile], list[Entry]]:
    """Return the tables, which `stack` closes, and the small files that apps write beside them."""
    entries = tables_in(entries, lambda entry: holds_a_sensor(entry, hints))
    if len(entries) == 1:
        return [_open(entries, [], hints, True, stack)], []
    sidecars = [entry for entry in entries if entry.name in _SIDECARS]
    candidates = list(filter(_may_be_a_sensor, entries))
    groups = _groups(candidates, hints) if len(candidates) != 1 else [candidates]
    files = []
    for group in groups:
        with ExitStack() as own:
            files.append(_open(group, sidecars, hints, len(groups) == 1, own))
            if files[-1].sensors:
                stack.push(own.pop_all())
    return files, sidecars


def header_of(entry: Entry, table: SourceTable, hints: Hints, alone: bool = False) -> Header:
    """A file that is named only for its hour goes by its folder's name."""
    table.names, name = table.names or name_columns(table), entry.path.stem.lower()
    if re.fullmatch(r"\d\d[\d\W_tz]*", name):
        folders = reversed(Path(entry.where).absolute().parent.parts)
        name = next((part for part in folders if re.search(r"[^\W\d_]", part)), name)
    if not table.names and (alone or kind_by_words(name)):
        table.names = _guess_columns(table, hints, alone)
    return Header(table, name, hints)


def _guess_columns(table: SourceTable, hints: Hints, alone: bool) -> list[str]:
    """A table with no header mostly has a time, the accelerometer, and perhaps the gyroscope."""
    times = []
    for row in table.first_rows:
        # A time that is missing or misspelt is reported with its line when the rows are read.
        with suppress(ValueError):
            cell = row[0].replace(",", ".")
            times.append(parse_time_text(cell) if ":" in cell else float(cell))
    times = [time for time in times if math.isfinite(time)]
    enough = len(times) > max(1, len(table.first_rows) / 2)
    timed = table.width % 3 == 1 and enough and times == sorted(times)
    if hints.acc_columns:
        unused = timed and "1" not in (*hints.acc_columns, *hints.gyro_columns)
        return ["time", *(f"column {n + 1}" for n in range(1, table.width))] if unused else []
    axes = {3: ["x", "y", "z"], 6: list(CHANNELS)}.get(table.width - timed)
    if not axes:
        return []
    names = ["time", *axes] if timed else axes
    if alone:
        warn(
            f"{table.where}: has no header, and is taken to hold {','.join(names)}. To say so, or "
            "otherwise, give --acc-columns."
        )
    return names


def _may_be_a_sensor(entry: Entry) -> bool:
    stem = entry.path.stem.lower()
    return entry.name.endswith(TEXT_SUFFIXES) and not _NOT_SENSORS.fullmatch(stem)


def holds_a_sensor(entry: Entry, hints: Hints) -> bool:
    if _may_be_a_sensor(entry):
        with suppress(NotATableError), open_table(entry) as table:
            return _has_axes(header_of(entry, table, hints))
    return False


def _has_axes(header: Header) -> bool:
    try:
        return bool(header.sensors(True) or header.like_a_gyroscope())
    except OsslError:  # which is said if the file is chosen
        return bool(header.names)


def _groups(entries: Sequence[Entry], hints: Hints) -> list[list[Entry]]:
    """Each table that has axes, as one file or as its parts in time order. Notes are left out."""
    found: dict[object, list[tuple[float, Entry]]] = {}
    for number, entry in enumerate(entries):
        try:
            with open_table(entry) as table:
                header = header_of(entry, table, hints)
        except NotATableError:
            stem = entry.path.stem.lower()
            if stem.startswith(("acc", "gyr", "totalacc", "gravity")) and "uncal" not in stem:
                warn(f"{entry.where}: has no readings, and is left out.")
            continue
        if _has_axes(header):
            start = first_moment(header, True)
            key = number if start is None else series_key(entry, table)
            found.setdefault(key, []).append((start or 0, entry))
    groups = []
    for parts in found.values():
        ordered = [entry for _, entry in sorted(parts, key=lambda part: part[0])]
        copies = len({start for start, _ in parts}) == 1
        groups += [[entry] for entry in ordered] if copies else [ordered]
    return groups


def _open(
    parts: Sequence[Entry], sidecars: Sequence[Entry], hints: Hints, alone: bool, stack: ExitStack
) -> SensorFile:
    table = stack.enter_context(open_table(parts[0]))
    header = header_of(parts[0], table, hints, alone)
    app = recognise(header, sidecars)
    whole = Series(table, parts) if len(parts) > 1 else table
    return SensorFile(app, whole, header, app.sensors(header, alone), len(parts))


def series_key(entry: Entry, table: SourceTable) -> tuple[str, ...]:
    """Equal for files that differ only in the numbers of their names, or in a folder's date."""
    folders = [part for part in entry.path.parent.parts if not _DATED_FOLDER.fullmatch(part)]
    return ("/".join(folders), re.sub(r"[\d\W_]+", "", entry.path.stem.lower()), *table.names)


def first_moment(header: Header, alone: bool) -> float | None:
    """When a file begins, if its sensors' times are dates. Only such files can be put in order."""
    with suppress(OsslError, ValueError):
        for sensor in header.sensors(alone)[:1]:
            column, _ = header.clock(sensor)
            if ":" not in (text := header.example(column)):
                return epoch_seconds(header.number(column))
            if len((moment := parse_moment(text)).days) == 1:
                return moment.since_epoch()
    return None


class Series:
    """A `Table` of several files, which are opened one at a time. `where` follows the rows."""

    def __init__(self, first: SourceTable, entries: Sequence[Entry]) -> None:
        self.where, self.names, self.width = first.where, first.names, first.width
        self.first_line, self.title = first.first_line, first.title
        self.first_row, self.first_rows = first.first_row, first.first_rows
        self._entries, self._table, self.live = entries, first, False

    def rows(
        self, columns: Sequence[int], converters: Mapping[int, Converter] | None = None
    ) -> Iterator[tuple[Ints, Floats]]:
        for entry in self._entries:
            with open_table(entry) as self._table:
                self.where = entry.where
                yield from self._table.rows(columns, converters)

    def fields(self, line: int) -> list[str]:
        return self._table.fields(line)
