"""Tables of attributes as MOA sees them: every value a number, the class last."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError

if TYPE_CHECKING:
    import pandas as pd

_NOT_NUMBERS = {"M": "a date", "m": "a length of time", "c": "complex"}


@dataclass(frozen=True)
class Schema:
    """The attributes' names and nominal values. A numeric attribute has no values."""

    names: tuple[str, ...]
    values: tuple[tuple[str, ...], ...]

    @classmethod
    def numeric(cls, features: tuple[str, ...], classes: tuple[str, ...]) -> "Schema":
        return cls((*features, "activity"), ((),) * len(features) + (classes,))

    @classmethod
    def of(cls, frame: "pd.DataFrame", where: str) -> "Schema":
        """Read the schema off a frame whose last column is the class."""
        import pandas as pd

        if frame.shape[1] < 2 or not frame.columns.is_unique:
            raise OsslError(f"{where}: needs attributes, then the class, each with its own name.")
        values = []
        for name, column in frame.items():
            is_class = name == frame.columns[-1]
            if kind := _NOT_NUMBERS.get(getattr(column.dtype, "kind", "")):
                raise OsslError(f"{where}: {name!r} is {kind}. Drop it or make it a number.")
            if is_class and pd.api.types.is_float_dtype(column) and (column.dropna() % 1).any():
                raise OsslError(f"{where}: the class {name!r} is numeric. Put a nominal one last.")
            numeric = pd.api.types.is_numeric_dtype(column) and not is_class
            values.append(
                () if numeric else tuple(map(nominal_text, pd.Categorical(column).categories))
            )
        if not values[-1]:
            raise OsslError(f"{where}: the class {frame.columns[-1]!r} has no values. Add labels.")
        return cls(tuple(map(str, frame.columns)), tuple(values))

    @property
    def classes(self) -> tuple[str, ...]:
        return self.values[-1]

    def encode(self, frame: "pd.DataFrame", where: str) -> Floats:
        """Turn a frame into rows. The class column may be absent. Missing values become NaN."""
        import pandas as pd

        frame = frame.rename(columns=str)
        if sorted(frame.columns) not in (sorted(self.names), sorted(self.names[:-1])):
            odd = sorted(set(frame.columns) ^ set(self.names[:-1]) - {self.names[-1]})
            raise OsslError(
                f"{where}: has the columns {_some(frame.columns)}, but the learner was trained on "
                f"{_some(self.names)}. Pass the same columns; {_some(odd)} differ."
            )
        rows = np.full((len(frame), len(self.names)), np.nan)
        for index, name in enumerate(self.names[: frame.shape[1]]):
            column = frame[name]
            if self.values[index] or column.dtype != np.float64:
                column = column.astype(object)
            if self.values[index]:
                codes = {value: code for code, value in enumerate(self.values[index])}
                numbers = column.map(nominal_text, na_action="ignore").map(codes)
                remedy = (
                    f"Use one of {_some(codes)}, or declare every value in the first batch with a "
                    "pandas.Categorical."
                )
            else:
                numbers, remedy = pd.to_numeric(column, errors="coerce"), "Use a number."
            rows[:, index] = numbers.to_numpy(dtype=float, na_value=np.nan)
            if (bad := ~np.isfinite(rows[:, index]) & column.notna().to_numpy()).any():
                row = int(bad.argmax())
                raise OsslError(
                    f"{where}, row {row + 1}: {name!r} cannot be {column.tolist()[row]!r}. {remedy}"
                )
        return rows


def native(frame: "pd.DataFrame") -> "pd.DataFrame":
    """With numbers in this machine's byte order, as pandas needs for most of what it does."""
    foreign = {
        name: kind.newbyteorder("=")
        for name, kind in frame.dtypes.items()
        if isinstance(kind, np.dtype) and not kind.isnative
    }
    return frame.astype(foreign) if foreign else frame


def _some(names: Collection[str]) -> str:
    shown = [name[:40] for name in islice(names, 8)]
    return f"{shown}" + (f" and {len(names) - 8} more" if len(names) > 8 else "")


def nominal_text(value: object) -> str:
    """Name a nominal value. 1 and 1.0 are one value, since pandas turns either into the other."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
