"""Parquet, a batch of rows at a time. Line 2 of a message is its first row."""

import io
from collections.abc import Iterator

from moa_ossl.errors import OsslError
from moa_ossl.io.source import MAX_BYTES, Entry, check_size, generated

SUFFIXES = (".parquet",)


def recognises(entry: Entry, start: bytes) -> bool:
    return start.startswith(b"PAR1") or entry.name.endswith(SUFFIXES)


def unpack(entry: Entry) -> list[Entry]:
    return [generated(f"{entry.path.stem}.csv", entry.where, entry, lambda: _lines(entry))]


def _lines(entry: Entry) -> Iterator[bytes]:
    import pyarrow
    from pyarrow import csv, parquet

    with entry.open() as file:
        try:
            table = parquet.ParquetFile(file)
            groups = map(table.metadata.row_group, range(table.num_row_groups))
            check_size(sum(g.total_byte_size for g in groups), entry.size, MAX_BYTES, entry.where)
            flat = [f.name for f in table.schema_arrow if not pyarrow.types.is_nested(f.type)]
            for number, batch in enumerate(table.iter_batches(16_384, None, flat, False)):
                text = io.BytesIO()
                csv.write_csv(batch, text, csv.WriteOptions(include_header=not number))
                yield text.getvalue()
        except (pyarrow.ArrowException, ValueError, OSError) as error:
            raise OsslError(
                f"{entry.where}: this Parquet file cannot be read ({str(error)[:80].strip()}). "
                "Copy it again, or export it as CSV."
            ) from None
