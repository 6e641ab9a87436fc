"""Refusing or doubting a stream whose columns cannot be what they were taken for."""

import unicodedata
from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.column_types import is_measurement, nominal_values
from moa_ossl.io.csvframe import CLASS_NAMES
from moa_ossl.io.instances import Schema, nominal_text

if TYPE_CHECKING:
    import pandas as pd

_MOST_VALUES = 1000
_MOST_CODES = 20
"""More whole numbers than this are classes only if they count up from 0 or 1."""
_ENOUGH_ROWS = 50
"""In fewer rows, a column can match the class or count the rows by chance."""
_NAME_THE_CLASS = "Put a nominal class last, or name its column with --class-column."


def check_class(frame: "pd.DataFrame", was_named: bool, where: str) -> None:
    """The class is the frame's last column. `was_named` says whether the user chose it."""
    import pandas as pd

    name, column = frame.columns[-1], frame.iloc[:, -1]
    others = [other for other in frame.columns[:-1] if other.lower() in CLASS_NAMES]
    remedy = _NAME_THE_CLASS
    if others and not was_named and name.lower() not in CLASS_NAMES:
        remedy = f"If the class is {others[0]!r}, pass --class-column {others[0]}."
    if isinstance(column.dtype, pd.CategoricalDtype):  # Its classes were declared.
        counts = Counter[str]()
    else:
        counts = Counter(map(nominal_text, column.dropna().tolist()))
    if _is_measurement(counts, was_named):
        some = ", ".join(list(counts)[:3])
        raise OsslError(
            f"{where}: the class {name!r} is numeric. It has {len(counts):,} different values, "
            f"such as {some}, so it looks like a measurement. {remedy}"
        )
    if remedy != _NAME_THE_CLASS:
        warn(f"{where}: the last column, {name!r}, is taken for the class. {remedy}")
    if len(counts) == 1:
        warn(f"{where}: every row has the same {name!r}, so any learner is always right. {remedy}")


def _is_measurement(counts: Counter[str], was_named: bool) -> bool:
    if not is_measurement(counts):
        return False
    numbers = sorted(int(value) for value in counts if value.removeprefix("-").isdecimal())
    if len(numbers) < sum(any(map(str.isdigit, value)) for value in counts):
        return True  # Some have a fraction or a unit.
    counts_up = numbers[0] in (0, 1) and numbers[-1] - numbers[0] == len(numbers) - 1
    mostly_repeated = 10 * list(counts.values()).count(1) < len(counts)
    return len(counts) > _MOST_CODES and not was_named and not (counts_up and mostly_repeated)


def require_few_values(schema: Schema, rows: int, where: str) -> None:
    """Text that hardly repeats is a name, a date or a measurement, and nothing can be learned."""
    for name, values in zip(schema.names, schema.values, strict=True):
        if len(values) > _MOST_VALUES or len(values) > max(rows / 2, 50):
            remedy = f"Drop it with --ignore-columns {name!r}, or make it a number."
            raise OsslError(
                f"{where}: the column {name!r} has {len(values):,} different values, such as "
                f"{values[0][:40]!r}. {_NAME_THE_CLASS if name == schema.names[-1] else remedy}"
            )


def warn_of_two_spellings(frame: "pd.DataFrame", schema: Schema, where: str) -> None:
    """A value that was typed in two ways, such as Rain and rain, counts as two values."""
    for name, values in zip(schema.names, schema.values, strict=True):
        first: dict[str, str] = {}
        # An ARFF file means the capitals that it declares, as in the vowels hid and hId.
        declared = frame[name].dtype == "category"
        for value, plain in zip(values, nominal_values(values), strict=True):
            if plain is None:
                warn(f"{where}: declares {value!r} as a value of {name!r}, so it is not missing.")
                continue
            if not declared:
                plain = " ".join(unicodedata.normalize("NFKC", plain).casefold().split()).rstrip(
                    "."
                )
            if (other := first.setdefault(plain, value)) != value:
                warn(
                    f"{where}: {other!r} and {value!r} count as two values of {name!r}. If they "
                    "are one value, spell them alike."
                )
                break


def warn_of_giveaways(schema: Schema, rows: Floats, where: str) -> None:
    """An attribute that repeats the class, or numbers the rows, makes any learner look good."""
    rows = rows[~np.isnan(rows[:, -1])]
    _, first, classes = np.unique(rows[:, -1], return_index=True, return_inverse=True)
    if len(rows) < max(_ENOUGH_ROWS, 5 * len(first)) or len(first) < 2:
        return
    for name, column in zip(schema.names[:-1], rows.T, strict=False):
        remedy = f"If it is no input, pass --ignore-columns {name!r}."
        if len(set(column[first])) == len(first) and (column == column[first][classes]).all():
            warn(f"{where}: the column {name!r} gives the class away in every row. {remedy}")
        elif (np.diff(column) == 1).all():
            warn(f"{where}: the column {name!r} only numbers the rows. {remedy}")
