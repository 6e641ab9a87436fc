"""One file, packed by gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterator
from typing import Any

from moa_ossl.io.source import BLOCK, Entry, generated

SUFFIXES = (".gz", ".bz2", ".xz")
_OPENERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7z": lzma.open,
}


def recognises(entry: Entry, start: bytes) -> bool:
    return start[:3] in _OPENERS


def unpack(entry: Entry) -> list[Entry]:
    def blocks() -> Iterator[bytes]:
        with entry.open() as file:
            opener = _OPENERS[file.read(3)]
        with entry.open() as file, opener(file) as inner:
            yield from iter(lambda: inner.read(BLOCK), b"")

    name = entry.path.stem if entry.name.endswith(SUFFIXES) else entry.path.name
    return [generated(name, entry.where, entry, blocks)]
