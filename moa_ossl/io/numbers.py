"""Lines of numbers, parsed quickly, with the line named when one is wrong."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError
from moa_ossl.io.source import Entry
from moa_ossl.io.text import read_lines

LARGEST = 1e20
"""Above any time in nanoseconds, and small enough for sums of squares not to overflow."""


def read_numbers(entry: Entry, width: int, separator: str = " ") -> Floats:
    """Read a file as `parse_numbers` does. Arrow takes a regular one several times faster."""
    if (values := parse_regular(entry.read(), width, separator, range(width))) is not None:
        return values
    lines = [line.replace(separator, " ") for line in read_lines(entry)]
    return parse_numbers(lines, width, entry.where)


def parse_regular(
    data: bytes,
    width: int,
    separator: str,
    wanted: Sequence[int],
    empty: Sequence[int] = (),
    some_blank: bool = False,
) -> Floats | None:
    """The wanted columns. None unless every row has numbers there, and nothing in `empty`.

    With `some_blank`, a column may instead be empty throughout, and is then NaN.
    """
    import pyarrow
    from pyarrow import csv

    types = {str(c): "float64" for c in wanted} | {str(c): "null" for c in empty}
    with suppress(pyarrow.ArrowInvalid):
        table = csv.read_csv(
            pyarrow.BufferReader(data),
            csv.ReadOptions(
                column_names=list(map(str, range(width))), use_threads=False, block_size=1 << 22
            ),
            csv.ParseOptions(delimiter=separator),
            csv.ConvertOptions(column_types=types, include_columns=list(types), null_values=[""]),
            pyarrow.system_memory_pool(),  # the default one holds on to tens of megabytes
        )
        columns = table.columns[: len(wanted)]
        filled = [at for at, column in enumerate(columns) if not column.null_count]
        blank = sum(column.null_count == table.num_rows for column in columns) * some_blank
        if table.num_rows and filled and len(filled) + blank == len(columns):
            values = np.empty((len(columns), table.num_rows))
            values[[at for at in range(len(columns)) if at not in filled]] = np.nan
            for at in filled:  # By way of DLPack, since to_numpy would import pandas.
                np.concatenate(
                    [np.from_dlpack(part) for part in columns[at].chunks], out=values[at]
                )
                if not -LARGEST < values[at].min() <= values[at].max() < LARGEST:
                    return None
            return values.T
    return None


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
                    f"{place}: expected {width} numbers, found "
                    f"{line.strip()[:60]!r}. Mend the line or restore the file."
                )
            rows.append([parse_number(field, place) for field in fields])
    return np.array(rows)


def parse_number(text: str, place: str) -> float:
    try:
        # Python alone would read 1_0 as ten.
        plain = text.replace("\N{MINUS SIGN}", "-").replace("\N{MULTIPLICATION SIGN}10^", "e")
        value = float(plain.replace("_", "?"))
    except ValueError:
        value = math.nan
    if not abs(value) < LARGEST:
        raise OsslError(f"{place}: {text[:40]!r} is not a usable number. Mend the line.")
    return value
