"""What the readers need of a table, whatever format holds it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError

Converter = Callable[[str], float]
Cells = NDArray[np.bytes_]
"""The text of a column, in UTF-8."""
WRITTEN_NAN = float("inf")
"""Stands for a cell that says NaN, since NaN itself stands for an empty one."""


class NotATableError(OsslError):
    """The file holds no rows of numbers."""


class ColumnConverter(ABC):
    """A `Converter` that also has a faster way to convert many cells at once."""

    @abstractmethod
    def __call__(self, text: str) -> float: ...

    @abstractmethod
    def column(self, cells: Cells) -> Floats: ...


class SourceTable(Protocol):
    where: str
    """What messages call it."""
    names: list[str]
    """The header's fields, or none if there is no header."""
    width: int
    first_line: int
    """The number of the line after the header."""
    first_row: list[str]
    first_rows: list[list[str]]
    """That one, and a few after it."""
    title: str
    """The lines above the rows."""
    live: bool
    """If so, a bad row is left out with a warning, since nobody can mend it."""

    def rows(
        self, columns: Sequence[int], converters: Mapping[int, Converter] | None = None
    ) -> Iterator[tuple[Ints, Floats]]:
        """Yield line numbers and the chosen columns' values, once. Empty cells are NaN."""

    def fields(self, line: int) -> list[str]:
        """The text of a line that was yielded last. There is none for an earlier one."""
