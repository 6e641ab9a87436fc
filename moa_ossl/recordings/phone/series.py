"""Files that are the hours or the days of one table, as studies store a recording."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError
from moa_ossl.io.containers import open_table
from moa_ossl.io.moments import epoch_seconds, parse_moment
from moa_ossl.io.source import Entry
from moa_ossl.io.table import Converter, SourceTable
from moa_ossl.recordings.phone.columns import Header

_DATED_FOLDER = re.compile(r"\d{4}([-_]?\d\d){2,3}")


def series_key(entry: Entry, table: SourceTable) -> tuple[str, ...]:
    """Equal for files that differ only in the numbers of their names, or in a folder's date."""
    folders = [part for part in entry.path.parent.parts if not _DATED_FOLDER.fullmatch(part)]
    return ("/".join(folders), re.sub(r"[\d\W_]+", "", entry.path.stem.lower()), *table.names)


def first_moment(header: Header, alone: bool) -> float | None:
    """When a file begins, if its sensors' times are dates. Only such files can be put in order."""
    with suppress(OsslError, ValueError):
        for sensor in header.sensors(alone)[:1]:
            column, _ = header.clock(sensor)
            if ":" not in (text := header.example(column)):
                return epoch_seconds(header.number(column))
            if len((moment := parse_moment(text)).days) == 1:
                return moment.since_epoch()
    return None


class Series:
    """A `Table` of several files, which are opened one at a time. `where` follows the rows."""

    def __init__(self, first: SourceTable, entries: Sequence[Entry]) -> None:
        self.where, self.names, self.width = first.where, first.names, first.width
        self.first_line, self.title = first.first_line, first.title
        self.first_row, self.first_rows = first.first_row, first.first_rows
        self._entries, self._table, self.live = entries, first, False

    def rows(
        self, columns: Sequence[int], converters: Mapping[int, Converter] | None = None
    ) -> Iterator[tuple[Ints, Floats]]:
        for entry in self._entries:
            with open_table(entry) as self._table:
                self.where = entry.where
                yield from self._table.rows(columns, converters)

    def fields(self, line: int) -> list[str]:
        return self._table.fields(line)
