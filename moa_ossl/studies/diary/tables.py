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
from moa_ossl.studies.diary.spelling import Spelling, as_date, as_time, is_blank, mentions_a_date
from moa_ossl.studies.people import is_left_by_a_program

HOW = "Write rows such as p01,2026-03-04 22:30,07:00,in bed under the header person,start,end,what."
_DIARY_WORDS = re.compile(r"[-_ .]*(sleep[-_ ]?)?(diary|log)[-_ .]*", re.IGNORECASE)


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
    person_column: int | None = None
    titles: Sequence[str] = ()
    """The name of its sheet, if it has one, and then that of its file."""
    has_dates: bool = False
    """Whether its sheet has a date anywhere, even in its name or above the header."""

    @property
    def place(self) -> str:
        return f"{self.where}, line {self.line}"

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


def read_tables(path: Path, names: Names) -> tuple[list[Table], list[OsslError]]:
    """Return the tables, and the fault of each sheet or file that has none."""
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
                found = _tables_in(sheet, file)
            except OsslError as error:
                found, faults = [], [*faults, error]
            for table in found:
                # The name of a lone file may have the date on which it was saved.
                is_a_part = path.is_dir() or sheet is not file
                table.has_dates |= is_a_part and mentions_a_date(sheet.path.stem)
                if _find_people(table, names):
                    tables.append(table)
                else:
                    faults.append(OsslError(f"{table.place}: has no column of people. {HOW}"))
    return tables, faults


def _tables_in(sheet: Entry, file: Entry) -> list[Table]:
    lines = read_lines(sheet)
    if not any(line.strip(" \t,;") for line in lines):
        return []
    for is_header in (_is_header, _names_people, _may_be_header):
        top, rows = split_fields(lines, is_header)
        if top >= 0:
            break
    else:
        raise OsslError(f"{sheet.where}, line 1: has no header that names a diary's columns. {HOW}")
    tables = list(_split(rows, top, sheet.where, file.name.endswith(excel.SUFFIXES)))
    has_dates = any(mentions_a_date(cell) for cells in rows for cell in cells)
    for table in tables:
        table.titles, table.has_dates = (sheet.path.stem, file.path.stem), has_dates
        _join_am_and_pm(table)
        if not table.rows:
            warn(f"{table.place}: has no rows under this header.")
    return tables


def _find_people(table: Table, names: Names) -> bool:
    """Give each row its person, and return whether the table says who that is."""

    def fitting(column: int) -> int:
        matches = names.match_all(set(table.columns[column]))
        return sum(cell in matches for cell in table.columns[column])

    headings = list(map(read_heading, table.header))
    # Beside `participant`, a column `ID` may only number the rows.
    found = [(-fitting(n), h.rank, n) for n, h in enumerate(headings) if h.role == PERSON]
    if found:
        table.person_column = min(found)[2]
        _refuse_tables_side_by_side(table, table.person_column)
    elif not table.owner:
        titles = [*table.titles, *(_DIARY_WORDS.sub("", title) for title in table.titles)]
        table.owner = next((title for title in titles if names.match_all({title})), "")
        if not table.owner:
            if headings[0].role or 2 * fitting(0) <= len(table.rows):
                return False
            table.person_column = 0
            warn(
                f"{table.place}: the people are taken from {table.name(0)}. If that is right, "
                "name it `person`."
            )
    above, column = table.owner, table.person_column
    for row in table.rows:
        # A person may be called NA, so only a cell with nothing in it is empty here.
        own = "" if column is None else "".join(row.cells[column : column + 1])
        row.person, row.person_from_above = own or above, not (own or table.owner)
        above = table.owner or row.person
    return True


def _refuse_tables_side_by_side(table: Table, column: int) -> None:
    twins = [
        n for n, name in enumerate(table.header) if name.lower() == table.header[column].lower()
    ]
    for row in table.rows:
        if len({row[n] for n in twins} - {""}) > 1:
            raise OsslError(
                f"{row.place}: names two people. Put tables under each other, and not side by side."
            )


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


def _names_people(cells: Sequence[str]) -> bool:
    return _may_be_header(cells) and any(read_heading(cell).role == PERSON for cell in cells)


def _may_be_header(cells: Sequence[str]) -> bool:
    """In GGIR's basic layout, the columns may have any names."""
    return len(list(filter(None, cells))) > 2 and not _has_times(cells)


def _has_times(cells: Sequence[str]) -> bool:
    return any(as_date(cell) or as_time(cell) for cell in cells)
