"""The small files that apps write beside their sensors' files."""

from collections.abc import Sequence

from moa_ossl.errors import OsslError
from moa_ossl.io.csvtable import split_fields
from moa_ossl.io.source import Entry
from moa_ossl.io.text import read_lines


def read_sidecar(
    entries: Sequence[Entry], name: str, columns: Sequence[str]
) -> list[tuple[str, dict[str, str]]]:
    """Each row's place, and its fields by lower-case name. None if the export has no such file."""
    entry = next((entry for entry in entries if entry.name == name and entry.size), None)
    if entry is None:
        return []
    top, rows = split_fields(read_lines(entry), lambda row: set(columns) <= set(row))
    if top < 0:
        raise OsslError(f"{entry.where}, line 1: has no column {columns[0]!r}. Export it again.")
    names = [field.lower() for field in rows[top]]
    return [
        (
            f"{entry.where}, line {number}",
            dict.fromkeys(names, "") | dict(zip(names, row, strict=False)),
        )
        for number, row in enumerate(rows[top + 1 :], top + 2)
        if row
    ]
