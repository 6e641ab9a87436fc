"""Lines of numbers, parsed quickly, with the line named when one is wrong."""

import math
from collections.abc import Sequence

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError

LARGEST = 1e20
"""Above any time in nanoseconds, and small enough for sums of squares not to overflow."""


def parse_numbers(lines: Sequence[str], width: int, where: str) -> Floats:
    """Parse lines of `width` finite numbers, separated by spaces or tabs. Skip blank lines."""
    if not any(line.strip() for line in lines):
        raise OsslError(f"{where}: is empty. Restore the file from the original data.")
    try:
        values = np.loadtxt(lines, comments=None, ndmin=2)
        if values.shape[1] == width and (np.abs(values) < LARGEST).all():
            return values
    except ValueError:
        pass
    rows = []
    for number, line in enumerate(lines, 1):
        if fields := line.split():
            place = f"{where}, line {number}"
            if len(fields) != width:
                raise OsslError(
                    f"{place}: expected {width} numbers separated by spaces, found "
                    f"{line.strip()[:60]!r}. Mend the line or restore the file."
                )
            rows.append([parse_number(field, place) for field in fields])
    return np.array(rows)


def parse_number(text: str, place: str) -> float:
    try:
        # Python alone would read 1_0 as ten.
        value = float(text.replace("\N{MINUS SIGN}", "-").replace("_", "?"))
    except ValueError:
        value = math.nan
    if not abs(value) < LARGEST:
        raise OsslError(f"{place}: {text[:40]!r} is not a usable number. Mend the line.")
    return value
