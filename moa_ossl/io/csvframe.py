"""A CSV file of instances: numeric and nominal attributes, missing values, and the class last."""

import csv
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.source import Entry
from moa_ossl.io.text import read_lines

if TYPE_CHECKING:
    import pandas as pd

_MISSING = ("", "?")
_MISSING_NUMBER = (*_MISSING, "na", "n/a", "nan", "null")
_MOSTLY = 0.9
"""If this share of a column's cells are numbers, any other is a fault and not a nominal value."""


def read_csv_frame(entry: Entry, where: str, group: str | None = None) -> "pd.DataFrame":
    """The class and the group stay text, so that 01 and 1 are two values."""
    import pandas as pd

    lines = read_lines(entry)
    separator = max(",;\t", key=next((line for line in lines if line.strip()), "").count)
    numbers, rows = _rows(lines, separator, where)
    names = rows[0]
    if any(row[-1] == names[-1] for row in rows[1:]):
        names = [str(column) for column in range(1, len(names) + 1)]
        warn(
            f"{where}: has no header, since its first line ends with a class. Columns go by number."
        )
    else:
        numbers, rows = numbers[1:], rows[1:]
    if len(set(names)) < len(names):
        raise OsslError(
            f"{where}, line 1: two columns share a name. Rename one, or remove any title."
        )
    columns = dict(zip(names, zip(*rows, strict=True), strict=True))
    if not names[0]:
        warn(f"{where}: its first column has no name. It is taken for row numbers, and left out.")
        del columns[""]
    last = names[-2] if names[-1] == group else names[-1]

    def values(name: str, cells: Sequence[str]) -> Any:
        if name not in (last, group) and (
            found := _as_numbers(cells, separator != ",", numbers, where, name)
        ):
            return found
        return pd.Series([None if cell in _MISSING else cell for cell in cells], dtype=object)

    return pd.DataFrame({name: values(name, cells) for name, cells in columns.items()})


def _rows(lines: list[str], separator: str, where: str) -> tuple[list[int], list[list[str]]]:
    """The rows that hold anything, and their lines' numbers."""
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True)
    numbers, rows = list[int](), list[list[str]]()
    try:
        for row in reader:
            if any(row := [cell.strip() for cell in row]):
                numbers.append(reader.line_num)
                rows.append(row)
    except csv.Error as error:
        line = numbers[-1] + 1 if numbers else 1
        raise OsslError(f"{where}, line {line}: is not CSV ({error}). Mend its quotes.") from None
    if len(rows) < 2 or len(rows[0]) < 2:
        raise OsslError(
            f"{where}: needs a header, with no title above it, and then rows of attributes and "
            "the class, parted by commas."
        )
    if not any(row[-1] for row in rows):  # MOA ends each row with a comma.
        rows = [row[:-1] for row in rows]
    for number, row in zip(numbers, rows, strict=True):
        if len(row) == len(rows[0]) + 1 and not row[-1]:
            row.pop()
        if len(row) != len(rows[0]):
            raise OsslError(
                f"{where}, line {number}: has {len(row)} cells, but the first line has "
                f"{len(rows[0])}. Mend the line."
            )
    return numbers, rows


def _as_numbers(
    cells: Sequence[str], decimal_comma: bool, lines: list[int], where: str, name: str
) -> list[float] | None:
    """None if the column is nominal."""
    found, faults, missing = [], [], 0
    for row, cell in enumerate(cells):
        if cell.lower() in _MISSING_NUMBER:
            found.append(math.nan)
            missing += 1
            continue
        try:
            # Python alone would read 1_0 as ten.
            found.append(
                float((cell.replace(",", ".") if decimal_comma else cell).replace("_", "?"))
            )
        except ValueError:
            found.append(math.inf)
        if not math.isfinite(found[-1]):
            faults.append(row)
    if len(faults) > (1 - _MOSTLY) * (len(cells) - missing):
        return None
    if faults:
        raise OsslError(
            f"{where}, line {lines[faults[0]]}: {cells[faults[0]][:40]!r} is not a number, as the "
            f"rest of {name!r} is. Mend it, or write ? for a missing value."
        )
    return found
