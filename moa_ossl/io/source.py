"""A file, wherever it lies, and the limits on reading one."""

import hashlib
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import IO, Any

from moa_ossl.errors import OsslError

GIB = 2**30
MAX_FILES = 100_000
MAX_BYTES = 32 * GIB
"""For a file that is streamed. A day of every SensorLog column at 100 Hz is 8 GiB."""
MAX_WHOLE_BYTES = GIB
"""For a file that is read into memory."""
MAX_PACKING = 200
"""Sensor text packs about 3 to 20 times."""

ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,
    OSError,
    UnicodeError,
)


@dataclass(frozen=True)
class Entry:
    """One file."""

    path: PurePosixPath
    """From the top of the folder or zip."""
    where: str
    """What messages call it."""
    size: int
    opener: Callable[[], IO[bytes]]
    packed_size: int | None = None
    live: bool = False
    """Whether it arrives as it is recorded, and so cannot be mended and read again."""

    @property
    def name(self) -> str:
        return self.path.name.lower()

    @contextmanager
    def open(self, limit: int = MAX_BYTES) -> Iterator[IO[bytes]]:
        check_size(self.size, self.packed_size, limit, self.where)
        try:
            with self.opener() as file:
                yield file
        except ZIP_ERRORS as error:
            raise OsslError(
                f"{self.where}: cannot be read ({error}). Copy or download it again."
            ) from None

    def read(self) -> bytes:
        with self.open(MAX_WHOLE_BYTES) as file:
            data = b"".join(islice(iter(lambda: file.read(GIB // 64), b""), 65))
        check_size(len(data), None, MAX_WHOLE_BYTES, self.where)  # its size may have been unknown
        return data


def list_files(path: Path) -> list[Entry]:
    """List the files at a path, leaving out hidden ones and macOS's extras. None is unpacked."""
    if not path.exists():
        raise OsslError(f"{path}: no such file or folder. Check the path.")
    return _list_folder(path) if path.is_dir() else [_on_disk(path, path.parent)]


def fingerprint(path: Path, entries: Sequence[Entry]) -> str:
    """SHA-256 of a file's bytes; for a folder, of the given entries' names and bytes."""
    digest = hashlib.sha256()
    for entry in entries if path.is_dir() else [_on_disk(path, path.parent)]:
        if path.is_dir():
            digest.update(os.fsencode(f"{entry.path}\0{entry.size}\0"))
        with entry.open() as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()


def _list_folder(root: Path) -> list[Entry]:
    entries: list[Entry] = []
    visited = {root.resolve()}
    for top, folders, names in os.walk(root, followlinks=True):
        places = {Path(top, name).resolve(): name for name in folders if not is_clutter(name)}
        folders[:] = sorted(name for place, name in places.items() if place not in visited)
        visited.update(places)
        paths = (Path(top, name) for name in sorted(names) if not is_clutter(name))
        entries += [_on_disk(path, root) for path in paths if path.is_file()]
        check_count(len(entries), str(root))
    return entries


def _on_disk(path: Path, root: Path) -> Entry:
    inside = PurePosixPath(path.relative_to(root).as_posix())
    return Entry(inside, str(path), path.stat().st_size, lambda: path.open("rb"))


def is_clutter(name: str) -> bool:
    """Whether it is a hidden file, Office's lock on an open file, or what macOS adds to a zip."""
    return name.startswith((".", "~$")) or name == "__MACOSX"


def check_size(size: int, packed_size: int | None, limit: int, where: str) -> None:
    if size > limit:
        raise OsslError(
            f"{where}: is {size / GIB:.1f} GiB, over the limit of {limit / GIB:g} GiB. Split it "
            "into shorter files."
        )
    if packed_size and size > max(GIB // 8, MAX_PACKING * packed_size):
        raise OsslError(
            f"{where}: unpacks to over {MAX_PACKING} times its size, which no recording does. If "
            "you trust it, unpack it and pass the result."
        )


def check_count(count: int, where: str) -> None:
    if count > MAX_FILES:
        raise OsslError(f"{where}: holds over {MAX_FILES:,} files. Name the data's own folder.")


BLOCK = 1 << 20


def generated(name: str, where: str, source: Entry, blocks: Callable[[], Iterator[bytes]]) -> Entry:
    """Its size is not known beforehand, so the source's stands for it."""
    packed = source.packed_size or source.size
    return Entry(
        PurePosixPath(name),
        where,
        source.size,
        lambda: io.BufferedReader(_Reader(blocks(), where, packed), BLOCK),
    )


class _Reader(io.RawIOBase):
    def __init__(self, blocks: Iterator[bytes], where: str, packed: int) -> None:
        self._blocks, self._where, self._packed = filter(None, blocks), where, packed
        self._rest, self._size = memoryview(b""), 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._rest:
            self._rest = memoryview(next(self._blocks, b""))
            self._size += len(self._rest)
            check_size(self._size, self._packed, MAX_BYTES, self._where)
        count = min(len(buffer), len(self._rest))
        buffer[:count], self._rest = self._rest[:count], self._rest[count:]
        return count
