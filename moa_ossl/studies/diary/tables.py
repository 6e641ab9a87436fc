"""Finding the tables in a diary's files and sheets, and whose each row is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.cells import split_fields
from moa_ossl.io.containers import excel, unpack
from moa_ossl.io.source import Entry, list_files
from moa_ossl.io.text import read_lines
from moa_ossl.studies.diary.headers import END, KIND, PERSON, START, TIME, read_heading
from moa_ossl.studies.diary.names import Names
from moa_ossl.studies.diary.spelling import Spelling, as_date, as_time, is_blank
from moa_ossl.studies.people import is_left_by_a_program

HOW = "Write rows such as p01,2026-03-04 22:30,07:00,in bed under the header person,start,end,what."


@dataclass
class Row:
    place: str
    line: int
    cells: list[str]
    person: str = ""
    """As the diary spells it."""
    person_from_above: bool = False

    def __getitem__(self, column: int | None) -> str:
        """The cell's text, which is empty for a cell such as NA, and for no column."""
        text = self.cells[column] if column is not None and column < len(self.cells) else ""
        return "" if is_blank(text) else text


@dataclass
class Table:
    where: str
    line: int
    header: list[str]
    in_workbook: bool
    owner: str = ""
    """The person whom a line above the header names, as in pyActigraphy's diaries."""
    rows: list[Row] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"{self.where}, line {self.line}"

    @cached_property
    def person_column(self) -> int | None:
        headings = enumerate(map(read_heading, self.header))
        found = [(heading.rank, n) for n, heading in headings if heading.role == PERSON]
        return min(found)[1] if found else None

    @cached_property
    def columns(self) -> list[list[str]]:
        """The cells of each column that are not empty. A row may be longer than the header."""
        width = max([len(self.header), *(len(row.cells) for row in self.rows)])
        return [[text for row in self.rows if (text := row[n])] for n in range(width)]

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling((text for column in self.columns for text in column), self.in_workbook)

    def name(self, column: int) -> str:
        """What a message calls a column."""
        name = "".join(self.header[column : column + 1])
        return f"column {column + 1} ({name[:40]!r})" if name else f"column {column + 1}"


def read_tables(path: Path, names: Names) -> list[Table]:
    """A sheet or a file with no table is named in a warning, unless there is no table at all."""
    tables, faults = list[Table](), list[OsslError]()
    for file in list_files(path):
        if path.is_dir() and is_left_by_a_program(file.path.name):
            continue
        try:
            sheets = unpack(file)
        except OsslError as error:
            sheets, faults = [], [*faults, error]
        for sheet in sheets:
            try:
                tables += _tables_in(sheet, file.name.endswith(excel.SUFFIXES), names)
            except OsslError as error:
                faults.append(error)
    if not tables:
        raise faults[0] if faults else OsslError(f"{path}: is empty. {HOW}")
    for fault in faults:
        warn(f"{str(fault).removesuffix(HOW).strip()} It is left out of the diary.")
    return tables


def _tables_in(sheet: Entry, in_workbook: bool, names: Names) -> list[Table]:
    lines = read_lines(sheet)
    if not any(line.strip(" \t,;") for line in lines):
        return []
    top, rows = split_fields(lines, _is_header)
    if top < 0:
        top, rows = split_fields(lines, _may_be_header)
    if top < 0:
        raise OsslError(f"{sheet.where}, line 1: has no header that names a diary's columns. {HOW}")
    tables = list(_split(rows, top, sheet.where, in_workbook))
    for table in tables:
        _join_am_and_pm(table)
        if table.person_column is None and not table.owner:
            if not names.match_all({sheet.path.stem}):
                raise OsslError(f"{table.place}: has no column of people. {HOW}")
            table.owner = sheet.path.stem
        if not table.rows:
            warn(f"{table.place}: has no rows under this header.")
        above = table.owner
        for row in table.rows:
            # A person may be called NA, so only a cell with nothing in it is empty here.
            column = table.person_column
            own = "" if column is None else "".join(row.cells[column : column + 1])
            row.person, row.person_from_above = own or above, not (own or table.owner)
            above = table.owner or row.person
    return tables


def _join_am_and_pm(table: Table) -> None:
    """A form may have a column of am or pm after each column of times."""
    for column in range(1, len(table.header)):
        rows = [row for row in table.rows if row[column]]
        if all(re.fullmatch(r"[ap]\.?m\.?", row[column], re.IGNORECASE) for row in rows):
            for row in rows:
                if as_time(joined := f"{row[column - 1]} {row[column]}"):
                    row.cells[column - 1 : column + 1] = joined, ""


def _split(rows: Sequence[list[str]], top: int, where: str, in_workbook: bool) -> Iterator[Table]:
    """Each header starts a new table, since people paste one table under another."""
    table, owner, stray = None, "", []
    filled = [(line, cells) for line, cells in enumerate(rows, 1) if any(cells)]
    for index, (line, cells) in enumerate(filled):
        if line == top + 1 or (line > top + 1 and _is_header(cells)):
            if table:
                yield table
            table, owner = Table(where, line, cells, in_workbook, owner), ""
        elif (named := _owner_in(cells)) and (
            not table or any(_is_header(below) for _, below in filled[index + 1 : index + 2])
        ):
            owner = named
        elif table:
            table.rows.append(Row(f"{where}, line {line}", line, cells))
        else:
            stray.append(str(line))
    if stray:
        warn(f"{where}, line {', '.join(stray)}: stands above the header, and is left out.")
    if table:
        yield table


def _owner_in(cells: Sequence[str]) -> str:
    filled = list(filter(None, cells))
    return filled[1] if len(filled) == 2 and read_heading(filled[0]).role == PERSON else ""


def _is_header(cells: Sequence[str]) -> bool:
    """Whether it names a start and an end, or the time and the kind of an event."""
    if _has_times(cells):
        return False
    headings = list(map(read_heading, cells))
    sides, roles = {heading.side for heading in headings}, {heading.role for heading in headings}
    return {START, END} <= sides or {TIME, KIND} <= roles


def _may_be_header(cells: Sequence[str]) -> bool:
    """In GGIR's basic layout, the columns of times may have any names."""
    names_people = any(read_heading(cell).role == PERSON for cell in cells)
    return names_people and len(list(filter(None, cells))) > 2 and not _has_times(cells)


def _has_times(cells: Sequence[str]) -> bool:
    return any(as_date(cell) or as_time(cell) for cell in cells)
