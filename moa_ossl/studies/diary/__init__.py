"""A diary of the times in bed and not worn, as people type it or as other tools lay it out.

`tables` finds the tables in the diary's files, and `columns` says what each column holds. `rows`,
`events` and `wear_log` turn the rows into intervals, `names` gives the intervals to the study's
people, and `placing` puts them on a recording's clock. Whatever is not used is named in a warning.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from moa_ossl.errors import OsslError, collecting_warnings, require_choice, warn
from moa_ossl.studies.diary.columns import Layout, find_layout
from moa_ossl.studies.diary.events import read_events
from moa_ossl.studies.diary.intervals import IN_BED, NOT_WORN, DiaryInterval, Interval
from moa_ossl.studies.diary.names import Names
from moa_ossl.studies.diary.reading import EVENING, MORNING, Reading
from moa_ossl.studies.diary.rows import read_rows
from moa_ossl.studies.diary.tables import HOW, Table, read_tables

__all__ = ["IN_BED", "NOT_WORN", "Diary", "DiaryInterval", "Interval", "load_diary", "read_diary"]


@dataclass
class Diary:
    """What a diary says. Both dictionaries go by the people's names in the study."""

    intervals: dict[str, list[DiaryInterval]] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    general_warnings: list[str] = field(default_factory=list)
    """These name parts of the diary that were left out, and that could be anybody's."""
    has_nights: bool = False
    """Whether it has anybody's time in bed at night."""


def read_diary(
    path: Path, people: Sequence[str], nights_dated: str | None = None
) -> list[DiaryInterval]:
    """Return everybody's intervals, and warn of whatever was left out."""
    diary = load_diary(path, people, nights_dated)
    own = [message for messages in diary.warnings.values() for message in messages]
    for message in dict.fromkeys([*diary.general_warnings, *own]):
        warn(message)
    return [interval for intervals in diary.intervals.values() for interval in intervals]


def load_diary(path: Path, people: Sequence[str], nights_dated: str | None = None) -> Diary:
    """Read a file, a workbook or a folder of them. The warnings are kept, and not shown."""
    if nights_dated is not None:
        require_choice("date of a night", nights_dated, (EVENING, MORNING))
    names, reading = Names(people), Reading(nights_dated)
    with collecting_warnings() as general:
        tables = _laid_out(path, names)
        for table, layout in tables:
            reading.has_dates |= table.has_dates or layout.has_dates
            (read_events if layout.events else read_rows)(table, layout, reading)
            reading.name_unused_columns(table, layout)
            reading.check_decimal_hours(table, layout)
        reading.finish()
        matches = _match_people([table for table, _ in tables], names)
    has_nights = any(one.kind == IN_BED and not one.is_nap for one in reading.intervals)
    diary = Diary(general_warnings=general, has_nights=has_nights)
    for interval in reading.intervals:
        if person := matches.get(interval.person):
            diary.intervals.setdefault(person, []).append(replace(interval, person=person))
    for typed, person in matches.items():
        if doubt := names.doubt(typed, person):
            diary.warnings.setdefault(person, []).append(f"{path}: {doubt}")
    for typed, message in reading.warnings:
        if person := matches.get(typed):
            diary.warnings.setdefault(person, []).append(message)
    return diary


def _laid_out(path: Path, names: Names) -> list[tuple[Table, Layout]]:
    """A part that is no diary, such as a sheet of ages, is named in a warning, unless all are."""
    (tables, faults), found = read_tables(path, names), []
    for table in tables:
        try:
            found.append((table, find_layout(table)))
        except OsslError as error:
            faults.append(error)
    if not found:
        raise faults[0] if faults else OsslError(f"{path}: is empty. {HOW}")
    for fault in faults:
        warn(f"{str(fault).removesuffix(HOW).strip()} It is left out of the diary.")
    return found


def _match_people(tables: Sequence[Table], names: Names) -> dict[str, str]:
    """Map each ID in the diary to a person, and warn of the rows that are nobody's."""
    lines = defaultdict[tuple[str, str], list[int]](list)
    for table in tables:
        for row in table.rows:
            lines[table.where, row.person].append(row.line)
    matches = names.match_all({typed for _, typed in lines})
    for (where, typed), numbers in lines.items():
        if typed not in matches:
            more = ", ".join(map(str, numbers[1:]))
            others = f", as are the other lines with that ID ({more})" if more else ""
            warn(f"{where}, line {numbers[0]}: {names.why_not(typed)}. It is left out{others}.")
    return matches
