"""Whether a column of text holds numbers or nominal values, and what each cell means."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, warn

Place = Callable[[int], str]
"""From a row's index to the file and line that a message names."""

MISSING = frozenset(
    {"", "?", "NA", "N/A", "n/a", "<NA>", "#N/A", "#NV", "NaN", "nan", "NULL", "null", "\\N"}
)
"""What Weka, R, pandas, spreadsheets and databases write for a missing value of any type."""
FEW_VALUES = 10
"""A column with more different numbers than this is taken to be a measurement."""

_MISSING_NUMBER = re.compile(
    r"(?i)|\?|[-\u2013\u2014\u2212.]+|n[./]?a\.?|nan|null|none|missing|#[A-Z/0]+[!?]|#+"
)
_MOSTLY = 0.9
"""If this share of a column's cells are numbers, any other cell is a fault."""
_SPACES = " '\u2019\xa0\u2009\u202f"
_NUMBER_LIKE = re.compile(
    rf"[-+\u2212(<>~$\u20ac\xa3]{{0,2}} ?[.,]?\d[\d.,{_SPACES}]*([eE][-+]?\d+)?\D{{0,4}}"
)
"""A number, perhaps with a currency, a unit or a per cent sign."""
_POINT, _COMMA = ".", ","
_USUAL_MARK = {",": _POINT, ";": _COMMA}


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands}{_SPACES}]\d{{2,3}})*[{thousands}{_SPACES}]\d{{3}}"
    return re.compile(rf"[-+]?(({grouped}|\d+)([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?")


_SPELLINGS = {_POINT: _spelling(_POINT, _COMMA), _COMMA: _spelling(_COMMA, _POINT)}
_TO_PLAIN = {
    _POINT: str.maketrans("", "", _COMMA + _SPACES),
    _COMMA: str.maketrans(_COMMA, _POINT, _POINT + _SPACES),
}


def is_missing_number(cell: str) -> bool:
    return cell in MISSING or bool(_MISSING_NUMBER.fullmatch(cell))


def is_number(cell: str) -> bool:
    """With either decimal mark, and with or without thousands separators."""
    return any(_value(cell, mark) is not None for mark in _SPELLINGS)


def is_measurement(cells: Iterable[str]) -> bool:
    """Whether the cells are many different numbers, perhaps with one unit or a few slips."""
    different = [cell for cell in set(cells) if not is_missing_number(cell)]
    numbers = sum(map(is_number, different))
    with_unit = (c for c in different if _NUMBER_LIKE.fullmatch(c) and not is_number(c))
    units = Counter(re.sub(rf"[-+\d.,{_SPACES}]", "", cell) for cell in with_unit)
    alike = numbers + max(units.values(), default=0)
    return alike > FEW_VALUES and (
        2 * numbers > len(different) or alike >= _MOSTLY * len(different)
    )


def numeric_columns(
    columns: Mapping[str, Sequence[str]], place: Place, separator: str = ""
) -> dict[str, Floats]:
    """The values of those columns that hold numbers. NaN is a missing value.

    A column such as 1,234 does not show its decimal mark, so the other columns have to show it.
    They are believed unless the file's `separator` is one that usually goes with the other mark.

    >>> numeric_columns({"a": ["1,234", "-"], "b": ["0,5", "2"], "c": ["x", "y"]}, str)
    {'a': array([1.234,   nan]), 'b': array([0.5, 2. ])}
    """
    readings = {name: _readings(name, cells, place) for name, cells in columns.items()}
    shown = {mark for each in readings.values() if len(each) == 1 for mark in each}
    values = {}
    for name, each in readings.items():
        if len(each) == 2 and not np.array_equal(each[_POINT], each[_COMMA], equal_nan=True):
            row = int(np.nanargmax(np.abs(each[_POINT] - each[_COMMA]) > 0))
            cell = columns[name][row]
            usual = _USUAL_MARK.get(separator)
            if _COMMA not in cell and (shown == {_POINT} or not (shown or usual == _COMMA)):
                values[name] = each[_POINT]
            elif len(shown) == 1 and usual in (None, *shown):
                values[name] = each[min(shown)]
            else:
                raise OsslError(
                    f"{place(row)}: {cell!r} in the column {name!r} may mean "
                    f"{each[_POINT][row]:g} or {each[_COMMA][row]:g}. Save the file with decimal "
                    "points, with commas between its cells, and without thousands separators."
                )
        elif each:
            values[name] = next(iter(each.values()))
    return values


def nominal_values(cells: Sequence[str]) -> list[str | None]:
    """None is a missing value. Each number gets one spelling, but a code such as 01 is kept.

    >>> nominal_values(["1", "1.0", "01", "NA"])
    ['1', '1', '01', None]
    """
    different = set(cells)
    # Among numbers a dash is a missing value, but beside + it is a class. So is "none".
    numbers = any(map(is_number, different)) and all(
        is_number(cell) or (is_missing_number(cell) and cell.lower() != "none")
        for cell in different
    )
    missing = is_missing_number if numbers else MISSING.__contains__
    names = {cell: None if missing(cell) else _one_spelling(cell) for cell in different}
    return [names[cell] for cell in cells]


def _one_spelling(cell: str) -> str:
    plain = re.sub(r"^([-+]?\d+),(0{1,2}|0{4,})$", r"\1", cell.replace("\N{MINUS SIGN}", "-"))
    if re.fullmatch(r"[-+]?(0|[1-9]\d*)(\.\d*([eE][-+]\d\d)?)?", plain):
        number = Decimal(plain)
        if number == int(number):
            return str(int(number))
    return unicodedata.normalize("NFC", cell)


def _readings(name: str, cells: Sequence[str], place: Place) -> dict[str, Floats]:
    """The column's values by each decimal mark that fits all its cells. None fits a nominal one."""
    if (plain := _plain_numbers(cells)) is not None:
        return {_POINT: plain}
    counts = Counter(cell for cell in cells if not is_missing_number(cell))
    values = {mark: {cell: _value(cell, mark) for cell in counts} for mark in _SPELLINGS}
    faults = {mark: [c for c, v in each.items() if v is None] for mark, each in values.items()}
    if fitting := [mark for mark in _SPELLINGS if not faults[mark]]:
        return {m: np.array([values[m].get(cell, math.nan) for cell in cells]) for m in fitting}
    fewest = min(faults.values(), key=lambda some: sum(map(counts.__getitem__, some)))
    numbers = sum(count for cell, count in counts.items() if is_number(cell)) / counts.total()
    fault = f"{place(cells.index(fewest[0]))}: {fewest[0][:40]!r} is not a number"
    if numbers >= _MOSTLY or is_measurement(cells):
        raise OsslError(
            f"{fault} that can be read with the rest of the column {name!r}. Write a plain number, "
            "or ? for a missing value, or leave the column out with --ignore-columns."
        )
    if numbers >= 0.5:
        warn(f"{fault}, so the column {name!r} is read as nominal, though most of it is numbers.")
    return {}


def _plain_numbers(cells: Sequence[str]) -> Floats | None:
    """The quick way, for the usual column: all numbers, one of which shows a decimal point."""
    with suppress(ValueError):
        values = np.array(cells, dtype=float)
        shows_point = any(_value(cell, _COMMA) is None for cell in cells[:100])
        # Python alone would read 1_0 as ten.
        if shows_point and np.isfinite(values).all() and "_" not in "".join(cells):
            return values
    return None


def _value(cell: str, decimal: str) -> float | None:
    cell = cell.replace("\N{MINUS SIGN}", "-")
    if not _SPELLINGS[decimal].fullmatch(cell):
        return None
    return value if math.isfinite(value := float(cell.translate(_TO_PLAIN[decimal]))) else None
