"""Files that hold other files or tables, seen as one flat list of entries."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from moa_ossl.errors import OsslError, SetupError, warn
from moa_ossl.io.containers import compressed, excel, parquet, records, unread
from moa_ossl.io.containers import zip as zip_archive
from moa_ossl.io.source import Entry, check_count, list_files
from moa_ossl.io.table import NotATableError, SourceTable

CONTAINERS = (excel, zip_archive, compressed, parquet, unread, records)
"""Modules with `SUFFIXES`, `recognises(entry, first_bytes)` and `unpack(entry)`. The first wins."""

AXIVITY, GENEACTIV, ACTIGRAPH = "Axivity", "GENEActiv", "ActiGraph"
"""The makers of body-worn loggers. Their files are read whole, though ActiGraph's is a zip."""

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SUFFIXES: tuple[str, ...] = tuple(suffix for kind in CONTAINERS for suffix in kind.SUFFIXES)


def list_entries(path: Path) -> list[Entry]:
    """List what is at a path: a folder's files, a container's content, or the file itself."""
    files = list_files(path)
    return unpack(files[0]) if path.is_file() else files


def unpack(entry: Entry) -> list[Entry]:
    """List a container's content. Any other file stands for itself."""
    with entry.open() as file:
        start = file.read(512)
    for container in () if maker_of(entry, start) else CONTAINERS:
        if container.recognises(entry, start):
            content: list[Entry] = container.unpack(entry)
            return content
    return [entry]


def maker_of(entry: Entry, start: bytes) -> str | None:
    """Tell a logger's file by its first bytes, or else by its name, in case those are damaged."""
    binary = bool(re.search(rb"[\0-\x08]|\xff{4}", start))
    if start.startswith(b"MD\xfc\x03") or (binary and entry.name.endswith(".cwa")):
        return AXIVITY
    if re.match(rb"Device Identity\s+Device Unique", start) or _has_geneactiv_lines(entry):
        return GENEACTIV
    inside = start.startswith(b"PK") and start[30:].startswith((b"log.bin", b"activity.bin"))
    return ACTIGRAPH if inside or (binary and entry.name.endswith(".gt3x")) else None


def _has_geneactiv_lines(entry: Entry) -> bool:
    if not entry.name.endswith(".bin"):
        return False
    with entry.open() as file:
        lines = rb"Device Type:GENEActiv|Meter Range:|Recorded Data\s+Device Unique"
        return bool(re.search(lines, file.read(1 << 14)))


def tables_in(
    entries: Sequence[Entry], is_wanted: Callable[[Entry], bool] = lambda entry: True
) -> list[Entry]:
    """Open the containers among a recording's files, unless a wanted text file is there to be read.

    A container that cannot be read is passed over, if another is there and can.
    """
    faults: list[OsslError] = []
    for _ in range(3):  # such as a packed workbook in a zip in a folder, and never without end
        suffixes: tuple[str, ...] = compressed.SUFFIXES
        if not any(entry.name.endswith(suffixes) for entry in entries):
            suffixes = SUFFIXES
        packed = [entry for entry in entries if entry.name.endswith(suffixes)]
        rest = [entry for entry in entries if not entry.name.endswith(suffixes)]
        if not packed or (suffixes is SUFFIXES and _any_wanted(rest, is_wanted)):
            break
        for outer in packed:
            try:
                rest += [replace(e, path=outer.path.parent / e.path) for e in unpack(outer)]
            except SetupError:
                raise
            except OsslError as error:
                faults.append(error)
        check_count(len(entries := rest), packed[0].where)
    if faults and not _any_wanted(entries, is_wanted):
        raise min(faults, key=lambda fault: isinstance(fault, NotATableError))
    for fault in faults:
        if not isinstance(fault, NotATableError):
            warn(f"{str(fault).split('. ')[0]}. It is left out.")
    return list(entries)


def _any_wanted(entries: Sequence[Entry], is_wanted: Callable[[Entry], bool]) -> bool:
    return any(entry.name.endswith(TEXT_SUFFIXES) and is_wanted(entry) for entry in entries)


@contextmanager
def open_table(entry: Entry) -> Iterator[SourceTable]:
    from moa_ossl.io.csvtable import CsvTable  # Table 5 reads no table, and starts sooner.

    with entry.open() as file:
        yield CsvTable(file, entry.where, entry.live)
