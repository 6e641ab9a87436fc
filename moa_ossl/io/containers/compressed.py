"""One file, packed by gzip, bzip2 or xz."""

import bz2
import gzip
import lzma
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from moa_ossl.errors import SetupError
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
    with ExitStack() as stack:
        with blaming_the_temporary_folder(where):
            # With no buffer, a full disk shows at once, and not when the copy is read or closed.
            copy = stack.enter_context(tempfile.TemporaryFile(buffering=0))
        while data := file.read(BLOCK):
            with blaming_the_temporary_folder(where):
                while data:
                    data = data[copy.write(data) :]
        yield copy


@contextmanager
def blaming_the_temporary_folder(where: str) -> Iterator[None]:
    """Use this around writes to a temporary file, whose failure is no fault of the user's file."""
    try:
        yield
    except OSError as error:
        folder = f" {tempfile.tempdir}" if tempfile.tempdir else ""
        raise SetupError(
            f"The temporary folder{folder} cannot take an unpacked copy of {where} "
            f"({error.strerror}). Free some space there, or name another folder in the "
            "environment variable TMPDIR."
        ) from None
