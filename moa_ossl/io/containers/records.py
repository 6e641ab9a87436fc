"""A JSON list of records, as Sensor Logger exports: a table for each `sensor`. It is streamed."""

import codecs
import csv
import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain, pairwise
from typing import Any

import numpy as np

from moa_ossl.errors import OsslError
from moa_ossl.files import blaming_the_temporary_folder
from moa_ossl.io.source import BLOCK, Entry, generated
from moa_ossl.io.table import NotATableError
from moa_ossl.io.text import DEEPEST, Nesting, encoding_of

SUFFIXES = (".json",)
_NESTED = ("data", "values")
"""The fields in which some records hold their axes."""
_MOST_SENSORS, _MOST_FIELDS = 200, 500
_LARGEST_RECORD = 1 << 20
_REMEDY = "Export the recording again, as JSON or CSV."


def recognises(entry: Entry, start: bytes) -> bool:
    return entry.name.endswith(SUFFIXES) or bool(re.match(rb'(\xef\xbb\xbf)?\s*\[\s*\{\s*"', start))


def unpack(entry: Entry) -> list[Entry]:
    with blaming_the_temporary_folder(f"an unpacked copy of {entry.where}"):
        tables = _tables(entry)
        for table in tables.values():
            table.flush()
    if not tables:
        raise NotATableError(f"{entry.where}: this JSON is not a list of readings. {_REMEDY}")
    return [
        generated(f"{name.replace('/', ' ')}.csv", f"{entry.where}/{name}", entry, table.blocks)
        for name, table in tables.items()
    ]


def _tables(entry: Entry) -> dict[str, "_SensorRecords"]:
    tables: dict[str, _SensorRecords] = {}
    for number, record in enumerate(_records(entry), 1):
        if not isinstance(record, dict):
            raise NotATableError(f"{entry.where}, record {number}: is no reading. {_REMEDY}")
        name = str(record.pop("sensor", entry.path.stem))
        # Sensor Logger makes a sensor of each Bluetooth device that it hears.
        if name not in tables and not name.lower().startswith("bluetooth"):
            tables[name] = _SensorRecords()
        if name in tables:
            nested = [record.pop(key) for key in _NESTED if isinstance(record.get(key), dict)]
            tables[name].add(record | nested[0] if nested else record)
            if len(tables) > _MOST_SENSORS or len(tables[name].names) > _MOST_FIELDS:
                raise OsslError(
                    f"{entry.where}, record {number}: makes over {_MOST_SENSORS} sensors, or over "
                    f"{_MOST_FIELDS} fields in one. Export only the motion sensors."
                )
    return tables


def _records(entry: Entry) -> Iterator[Any]:
    import ijson

    with entry.open() as file:
        start, found = file.read(4), ijson.sendable_list()
        blocks = chain([start], iter(lambda: file.read(BLOCK), b""))
        parser, limits = ijson.items_coro(found, "item"), _Limits(entry.where)
        try:
            for text in codecs.iterdecode(blocks, encoding_of(start)):
                parser.send(limits.checked(text.encode()))
                yield from found
                found.clear()
            parser.close()
            yield from found
        except (ijson.JSONError, ValueError, ArithmeticError) as error:
            reason = str(error).splitlines()[0][:60]
            raise OsslError(f"{entry.where}: this JSON is damaged ({reason}). {_REMEDY}") from None


class _Limits:
    """Checks nesting and size before the parser sees a block, since it would build all of it."""

    def __init__(self, where: str) -> None:
        self._where, self._nesting = where, Nesting()
        self._record, self._begun = 0, False

    def checked(self, block: bytes) -> bytes:
        if not self._begun and (start := block.lstrip()):
            self._begun = True
            if not start.startswith(b"["):
                raise NotATableError(
                    f"{self._where}: this JSON is not a list of readings. {_REMEDY}"
                )
        places, depths = self._nesting.follow(block)
        ends = [-self._record, *places[depths <= 1].tolist(), len(block)]
        if depths.max(initial=0) > DEEPEST or np.diff(ends).max() > _LARGEST_RECORD:
            raise OsslError(
                f"{self._where}: has a record that is nested over {DEEPEST} deep, or is over a "
                f"megabyte, which no reading is. {_REMEDY}"
            )
        self._record = ends[-1] - ends[-2]
        return block


class _SensorRecords:
    """Rows in a nameless temporary file, since the sensors are read side by side."""

    def __init__(self) -> None:
        self.names: dict[str, None] = {}
        self._file = tempfile.TemporaryFile(  # noqa: SIM115
            "w+", encoding="utf-8", errors="replace", newline=""
        )
        self._write = csv.writer(self._file, lineterminator="\n").writerow
        self._widths: list[tuple[int, int]] = []
        """Where in the file the rows grew, and to how many fields."""
        self._time: int | Decimal | None = None
        self._falls = 0
        """How many more times its time has fallen than risen."""

    def __del__(self) -> None:
        # The file may never have opened, and on a full disk its last rows cannot be written.
        with suppress(AttributeError, OSError):
            self._file.close()

    def flush(self) -> None:
        self._file.flush()

    def add(self, record: dict[str, Any]) -> None:
        if not record.keys() <= self.names.keys():  # A sensor's fields may start late.
            self.names |= dict.fromkeys(record)
            self._widths.append((self._file.tell(), len(self.names)))
        self._write(map(record.get, self.names))
        if isinstance(time := record.get("timestamp", record.get("time")), int | Decimal):
            self._falls += 0 if self._time is None else (time < self._time) - (time > self._time)
            self._time = time

    def blocks(self) -> Iterator[bytes]:
        header = io.StringIO()
        csv.writer(header, lineterminator="\n").writerow(self.names)
        yield header.getvalue().encode(errors="replace")
        if self._falls > 0:  # Web services list the newest first, a page at a time.
            yield b"\n".join(b"".join(self._rows()).splitlines()[::-1]) + b"\n"
        else:
            yield from self._rows()

    def _rows(self) -> Iterator[bytes]:
        file: Any = self._file.buffer
        for (place, width), (end, _) in pairwise([*self._widths, (file.seek(0, 2), 0)]):
            while file.seek(place) < end:
                block = file.read(min(BLOCK, end - place))
                place += len(block)
                yield block.replace(b"\n", b"," * (len(self.names) - width) + b"\n")
