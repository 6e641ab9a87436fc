"""Lines of numbers, parsed quickly, with the line named when one is wrong."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError
from moa_ossl.io.source import Entry
from moa_ossl.io.table import Cells, ColumnConverter, Converter
from moa_ossl.io.text import KEEP_BYTES, read_lines

LARGEST = 1e20
"""Above any time in nanoseconds, and small enough for sums of squares not to overflow."""
_LONGEST_CELL = 100  # bytes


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
    converters: Mapping[int, Converter] | None = None,
    decimal_mark: str = ".",
) -> Floats | None:
    """The wanted columns. None unless every row has numbers there, and nothing in `empty`.

    With `some_blank`, a column may instead be empty throughout, and is then NaN. A column that has
    a converter holds text, which the converter turns into numbers.
    """
    import pyarrow
    from pyarrow import csv

    converters = converters or {}
    types = {str(c): "binary" if c in converters else "float64" for c in wanted}
    types |= {str(c): "null" for c in empty}
    with suppress(ValueError, OverflowError):  # Arrow's own error is a ValueError too.
        table = csv.read_csv(
            pyarrow.BufferReader(data),
            csv.ReadOptions(
                column_names=list(map(str, range(width))), use_threads=False, block_size=1 << 22
            ),
            csv.ParseOptions(delimiter=separator),
            csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=[""],
                decimal_point=decimal_mark,
            ),
            pyarrow.system_memory_pool(),  # the default one holds on to tens of megabytes
        )
        columns = table.columns[: len(wanted)]
        filled = [at for at, column in enumerate(columns) if not column.null_count]
        blank = sum(column.null_count == table.num_rows for column in columns) * some_blank
        if table.num_rows and filled and len(filled) + blank == len(columns):
            values = np.empty((len(columns), table.num_rows))
            values[[at for at in range(len(columns)) if at not in filled]] = np.nan
            for at in filled:
                converter, chunks = converters.get(wanted[at]), columns[at].chunks
                if isinstance(converter, ColumnConverter):
                    parts = [converter.column(_cells(chunk)) for chunk in chunks]
                elif converter:
                    parts = [convert_runs(_cells(chunk), converter) for chunk in chunks]
                else:  # By way of DLPack, since to_numpy would import pandas.
                    parts = [np.asarray(np.from_dlpack(chunk), float) for chunk in chunks]
                np.concatenate(parts, out=values[at])
                if not -LARGEST < values[at].min() <= values[at].max() < LARGEST:
                    return None
            return values.T
    return None


def _cells(chunk: Any) -> Cells:
    """Arrow stores cells end to end, and NumPy pads each with zeros to the longest's length."""
    _, offsets, data = chunk.buffers()
    bounds = np.frombuffer(offsets, np.int32)[chunk.offset :][: len(chunk) + 1]
    lengths = np.diff(bounds)
    if (width := int(lengths.max(initial=1))) > _LONGEST_CELL:
        raise ValueError("Padding every cell to this width would take too much memory.")
    text = np.append(np.frombuffer(data, np.uint8), np.zeros(width, np.uint8))
    padded = sliding_window_view(text, width)[bounds[:-1]]
    if lengths.min(initial=width) < width:
        padded *= np.arange(width) < lengths[:, None]
    return padded.view(f"S{width}").ravel()


def convert_runs(cells: Cells, converter: Converter) -> Floats:
    """Call the converter once for each run of equal cells, such as a date or a label."""
    firsts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    values = [converter(cell.decode(errors=KEEP_BYTES)) for cell in cells[firsts].tolist()]
    return np.repeat(np.array(values, dtype=float), np.diff(firsts, append=len(cells)))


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
