"""A column of times that are written as text, such as 2026-03-04T10:00:00.020."""

import re

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.io.moments import Calendar
from moa_ossl.io.numbers import convert_runs
from moa_ossl.io.table import Cells, ColumnConverter

_WHOLE_SECONDS = re.compile(rb"\d:\d\d:\d\d(?=[.,:]\d)")


class Stamps(ColumnConverter):
    """Turns each time into seconds since 1970, or since midnight if it has no date.

    Parsing a time takes far longer than anything else in its row. So in a whole column the
    fractions are read with NumPy, and the rest of the text is parsed once for each second.

    >>> Stamps().column(np.array([b"10:00:00.5", b"10:00:00.75", b"10:00:01"])).tolist()
    [36000.5, 36000.75, 36001.0]
    """

    def __init__(self) -> None:
        self._calendar = Calendar()

    def __call__(self, text: str) -> float:
        return self._calendar.seconds(text)

    def column(self, cells: Cells) -> Floats:
        example = next(filter(None, map(_WHOLE_SECONDS.search, cells[:2].tolist())), None)
        if example is None:
            return convert_runs(cells, self)
        cells, mark = cells.copy(), example.end()
        characters = cells.view(np.uint8).reshape(len(cells), -1).T
        # A row whose fraction is not where the example has it stays as it is, and is parsed whole.
        in_fraction = np.ones(len(cells), dtype=bool)
        for at in (mark - 6, mark - 3, mark):
            in_fraction &= characters[at] == example.string[at]
        numerators, denominators = np.zeros(len(cells)), np.ones(len(cells))
        for place in characters[mark + 1 :]:
            digits = place - np.uint8(ord("0"))  # Other characters wrap round to over 9.
            if not (in_fraction := in_fraction & (digits <= 9)).any():
                break
            factors = np.where(in_fraction, 10, 1)
            digits *= in_fraction
            numerators, denominators = numerators * factors + digits, denominators * factors
            place -= digits
        # A third colon is followed by a count of milliseconds, however many digits that has.
        fractions = numerators / (1000 if example.string[mark] == ord(":") else denominators)
        return convert_runs(cells, self) + fractions
