"""A text table of instances: where its rows begin, and whether it has a header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.cells import (
    MAX_PREAMBLE,
    UnclosedQuoteError,
    filled,
    likeliest_separator,
    split_lines,
)
from moa_ossl.io.column_types import is_missing_number, is_number, nominal_values, numeric_columns
from moa_ossl.io.source import Entry
from moa_ossl.io.text import read_lines

if TYPE_CHECKING:
    import pandas as pd

_Row = tuple[int, list[str]]
"""A line's number and its cells."""
CLASS_NAMES = ("class", "classes", "label", "labels", "target", "activity")
"""What people call the column of classes."""
ROW_NAMES = ("", "Unnamed: 0")
"""What R and pandas call the column of row names."""
_SAMPLE = 1000
"""So many rows tell which columns hold numbers."""


@dataclass(frozen=True)
class TextTable:
    where: str
    columns: dict[str, Sequence[str]]
    """By name. Without a header, the names are the columns' numbers, from 1."""
    lines: Sequence[int]
    separator: str = ""

    def place(self, row: int) -> str:
        return f"{self.where}, line {self.lines[row]}"

    def to_frame(self, nominal: Sequence[str | None]) -> "pd.DataFrame":
        """The columns in `nominal`, such as the class, are never read as numbers."""
        import pandas as pd

        others = {name: cells for name, cells in self.columns.items() if name not in nominal}
        numbers = numeric_columns(others, self.place, self.separator)
        return pd.DataFrame(
            {
                name: numbers[name]
                if name in numbers
                else pd.Series(nominal_values(cells), dtype=object)
                for name, cells in self.columns.items()
            }
        )


def read_csv_frame(entry: Entry, where: str, group: str | None = None) -> "pd.DataFrame":
    """Read a table whose last column, apart from `group`, is the class."""
    table = read_text_table(read_lines(entry), where)
    return table.to_frame([group, [name for name in table.columns if name != group][-1]])


def read_text_table(lines: list[str], where: str) -> TextTable:
    rows, separator = _rows(lines, where)
    return replace(_named(rows, where), separator=separator)


def _named(rows: list[_Row], where: str) -> TextTable:
    width = Counter(len(cells) for _, cells in reversed(rows)).most_common(1)[0][0]
    numeric = _numeric_places([cells for _, cells in rows[:_SAMPLE] if len(cells) == width])
    if top := _first_row(rows, width, numeric):
        warn(f"{where}: what stands above line {rows[top][0]} is taken for a title, and left out.")
    (line, first), *body = rows[top:]
    if _lacks_a_cell_for_row_names(first, body, width):
        first = ["", *first]
    (_, first), *body = _of_one_width([(line, first), *body], where)
    if not _is_header(first, [cells for _, cells in body[:_SAMPLE]], numeric):
        warn(f"{where}: has no header, so its columns are named by their numbers, from 1.")
        return _table(where, [""] * len(first), [(line, first), *body])
    if any(map(is_number, first)) and not _counts_columns(first):
        warn(f"{where}, line {line}: is taken for the header, although it holds numbers.")
    if twice := [name for name, count in Counter(filter(None, first)).items() if count > 1]:
        raise OsslError(
            f"{where}, line {line}: two columns share a name, {twice[0]!r}. Rename one."
        )
    if not all(map(is_number, first)) and any(cells == first for _, cells in body):
        warn(f"{where}: repeats its header further down. Those lines are left out.")
        body = [row for row in body if row[1] != first]
    if body and numeric and all(is_missing_number(cell) for cell in body[0][1]):
        warn(f"{where}, line {body[0][0]}: holds no value, as a line of units may. It is left out.")
        body = body[1:]
    if first[0] in ROW_NAMES and any(cells[0] for _, cells in body):
        warn(f"{where}: its first column has no name. It is taken for row numbers, and left out.")
        first, body = first[1:], [(number, cells[1:]) for number, cells in body]
    return _table(where, first, body)


def _rows(lines: list[str], where: str) -> tuple[list[_Row], str]:
    """The rows that hold anything, and their separator."""
    # NumPy writes a header as a comment, and Excel may write the separator in a line of its own.
    top = next((n for n, line in enumerate(lines) if line.strip()[:1] not in ("", "#", "%")), 0)
    lines = [line.strip().lstrip("#% ") for line in lines[:top]] + lines[top:]
    stated = re.fullmatch(r'"?sep=(.)"?', lines[0])
    lines = ["", *lines[1:]] if stated else lines
    separator = stated[1] if stated else likeliest_separator(lines)
    try:
        split = split_lines(lines, separator)
    except UnclosedQuoteError as error:
        raise OsslError(
            f"{where}, line {error.line}: is not CSV, since a quote is not closed. Mend its quotes."
        ) from None
    rows = [(number, cells) for number, cells in enumerate(split, 1) if any(cells)]
    if len(rows) < 2:
        raise OsslError(f"{where}: has too few rows for a stream. Give a row for each instance.")
    if all(re.fullmatch(r"\d+:[-+.\deE]+", cell) for cell in rows[-1][1][1:] or [""]):
        raise OsslError(
            f"{where}, line {rows[-1][0]}: is in LIBSVM's format of index:value pairs, which "
            "cannot be read. Convert the file to CSV or ARFF."
        )
    return rows, separator


def _numeric_places(rows: Sequence[list[str]]) -> list[int]:
    """The indices of the columns that mostly hold numbers, whatever the first row holds."""
    columns = zip(*(rows[1:] or rows), strict=True)
    known = ([cell for cell in cells if not is_missing_number(cell)] for cells in columns)
    return [n for n, cells in enumerate(known) if 2 * sum(map(is_number, cells)) > len(cells)]


def _first_row(rows: Sequence[_Row], width: int, numeric: Sequence[int]) -> int:
    """The index of the header, or else of the first instance. Anything above it is a title."""

    def is_wide(cells: list[str]) -> bool:
        return abs(len(cells) - width) <= 1 and 2 * sum(map(bool, cells)) > width - 1

    def is_instance(cells: list[str]) -> bool:
        known = [cells[n] for n in numeric if len(cells) == width and cells[n]]
        return bool(known) and all(is_number(c) or is_missing_number(c) for c in known)

    def is_words(cells: list[str]) -> bool:
        return not any(is_number(c) or is_missing_number(c) for c in filter(None, cells))

    start = [cells for _, cells in rows[:MAX_PREAMBLE]]
    top = next((n for n, cells in enumerate(start) if is_wide(cells) or is_instance(cells)), 0)
    # A title can be as wide as the table. The header is then the last line of words.
    for later in range(top + 1, len(start)) if numeric and not is_instance(start[top]) else ():
        cells = start[later]
        if is_instance(cells) or (len(cells) == width and all(not cells[n] for n in numeric)):
            break
        if is_wide(cells) and (is_words(cells) or _counts_columns(cells)):
            top = later
        elif sum(map(is_number, cells)) > 1:
            break
    return top


def _lacks_a_cell_for_row_names(first: list[str], body: Sequence[_Row], width: int) -> bool:
    """R's `write.table` gives every row a name, and the header no cell above the names."""
    if len(first) != width - 1 or any(map(is_number, first)):
        return False
    return any(cells[-1] for _, cells in body) and len({cells[0] for _, cells in body}) == len(body)


def _of_one_width(rows: list[_Row], where: str) -> list[_Row]:
    """A separator at the end of a line, which MOA writes, adds no cell."""
    width = filled(rows[0][1])
    if all(len(cells) >= len(rows[0][1]) for _, cells in rows):  # Its last cells may be empty.
        width = max(width, min(len(rows[0][1]), max(filled(cells) for _, cells in rows[:_SAMPLE])))
    for number, cells in rows:
        if len(cells) < width or any(cells[width:]):
            raise OsslError(
                f"{where}, line {number}: has {len(cells)} cells, but line {rows[0][0]} has "
                f"{width}. Mend or remove the line. If commas both separate cells and mark "
                "decimals, save the file with semicolons."
            )
        del cells[width:]
    return rows


def _is_header(first: list[str], below: Sequence[list[str]], numeric: Sequence[int]) -> bool:
    if _counts_columns(first):
        return True
    # A value comes again further down its column, and a column's name does not.
    columns = list(zip(first, *(row for row in below if row != first), strict=True))
    if all(cell in cells for cell, *cells in columns):
        return False
    above_numbers = [first[n] for n in numeric if n < len(first)]
    if not all(is_number(cell) or is_missing_number(cell) for cell in above_numbers):
        return True
    recurs = [
        cell in cells
        for n, (cell, *cells) in enumerate(columns)
        if n not in numeric and 2 * len(set(cells)) <= len(cells)
    ]
    if any(is_number(cell) and not cell.isdigit() for cell in above_numbers):
        return any(cell.lower() in CLASS_NAMES for cell in first)
    return 2 * sum(recurs) < len(recurs) if recurs else not numeric


def _counts_columns(cells: Sequence[str]) -> bool:
    """Whether it is a header such as 0,1,2,target, which pandas gives an array."""
    names = list(filter(None, cells))
    counted = names if is_number(names[-1]) else names[:-1]
    counts = ([str(n) for n in range(start, start + len(counted))] for start in (0, 1))
    return len(counted) >= 3 and counted in counts


def _table(where: str, names: Sequence[str], rows: Sequence[_Row]) -> TextTable:
    """A column with no name goes by its number, and is dropped if it is empty too."""
    cells = list(zip(*(cells for _, cells in rows), strict=True)) or [()] * len(names)
    columns: dict[str, Sequence[str]] = {}
    for number, (name, column) in enumerate(zip(names, cells, strict=True), 1):
        if name or any(column):
            columns[name or (f"column {number}" if str(number) in names else str(number))] = column
    return TextTable(where, columns, [number for number, _ in rows])
