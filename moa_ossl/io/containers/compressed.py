"""One file, packed by gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from moa_ossl.files import blaming_the_temporary_folder, write_temporary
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


@contextmanager
def seekable(file: IO[bytes], where: str) -> Iterator[IO[bytes]]:
    """The file itself, or a temporary copy if it is a stream that can only be read forwards."""
    if file.seekable():
        yield file
        return
    what = f"an unpacked copy of {where}"
    with ExitStack() as stack:
        with blaming_the_temporary_folder(what):
            # With no buffer, a full disk shows at once, and not when the copy is read or closed.
            copy = stack.enter_context(tempfile.TemporaryFile(buffering=0))
        while data := file.read(BLOCK):
            write_temporary(copy, data, what)
        yield copy
