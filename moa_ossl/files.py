"""Writing files so that none is ever half-written and no input is overwritten."""

import errno
import json
import os
import re
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO, Any, BinaryIO

from moa_ossl.errors import OsslError, SetupError, warn

PathLike = str | os.PathLike[str]
STANDARD_STREAM = Path("-")
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d{1,6})|/dev/std(out|err)")
_PAUSES_BETWEEN_TRIES = (0.05, 0.15, 0.3, 0.5)  # seconds
_partial_files: set[Path] = set()


@contextmanager
def atomic(path: PathLike) -> Iterator[BinaryIO]:
    """Open a file that appears whole when the block ends, or not at all. `-` is standard output."""
    path = Path(path)
    if path == STANDARD_STREAM:
        yield sys.stdout.buffer
        sys.stdout.flush()
        return
    if not names_a_file(path):
        # Opening a descriptor's path again would empty a file that the shell appends to.
        number = _descriptor(path)
        with path.open("wb") if number is None else os.fdopen(os.dup(number), "wb") as stream:
            yield stream
        return
    target = path.resolve()
    partial = target.with_name(f".{secrets.token_hex(6)}.part")
    _partial_files.add(partial)
    try:
        try:
            file = partial.open("xb")
        except OSError as error:
            raise OsslError(
                f"{path}: cannot write here ({error.strerror}). Choose another."
            ) from None
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        _replace(partial, target)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG) and not error.filename:
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):  # it is gone, or was never made
            partial.unlink()
        _partial_files.discard(partial)


def _replace(partial: Path, target: Path) -> None:
    """Windows refuses while another program reads the file, as a virus scanner does."""
    for pause in _PAUSES_BETWEEN_TRIES:
        with suppress(PermissionError):
            partial.replace(target)
            return
        time.sleep(pause)
    partial.replace(target)


def make_folder(folder: Path) -> None:
    """Make it if need be, and find out now whether files can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _try_writing_in(folder)
    except OSError:
        raise OsslError(
            f"{folder}: is not a folder that can be written to. Choose another."
        ) from None


def _try_writing_in(folder: Path) -> None:
    """Only trying tells. os.access knows neither Windows' rights nor a disk that is full."""
    probe = folder / f".{secrets.token_hex(6)}.part"
    try:
        probe.write_bytes(b"\n")
    finally:
        with suppress(OSError):
            probe.unlink()


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Refuse to go on if another run is writing to this folder.

    The system releases the lock when a process ends, so a run that was killed blocks no other.
    The file `.lock` stays, since deleting it would let two runs each lock a file of that name.
    """
    with (folder / ".lock").open("ab") as file:
        try:
            _lock(file.fileno())
        except (BlockingIOError, PermissionError):
            raise OsslError(
                f"{folder}: another run is writing to this folder. Wait until it has ended, or "
                "choose another folder."
            ) from None
        except OSError as error:  # Some network disks have no locks.
            warn(f"{folder}: cannot be locked ({error.strerror}). Start no other run in it.")
        yield


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def name_for_replaced(path: Path) -> Path:
    """An unused name beside a file, under which to keep it when it is replaced."""
    names = (path.with_name(f"{path.stem}.replaced-{n}{path.suffix}") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def names_a_file(path: Path) -> bool:
    """Whether it can be replaced, as a pipe, a device or an open descriptor cannot."""
    special = path == STANDARD_STREAM or _descriptor(path) is not None
    return not special and (path.is_file() or not path.exists())


def is_standard_output(path: Path | None) -> bool:
    return path is not None and (path == STANDARD_STREAM or _descriptor(path) == 1)


def _descriptor(path: Path) -> int | None:
    """The number of the open file that a path such as /dev/stdout stands for, through any links."""
    for _ in range(8):
        if match := _DESCRIPTOR.fullmatch(path.absolute().as_posix()):
            return int(match[1]) if match[1] else 1 + (match[2] == "err")
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def discard_partial_files() -> None:
    """For a process about to exit without unwinding."""
    for partial in list(_partial_files):
        with suppress(OSError):
            partial.unlink()


def write_text(path: PathLike, text: str) -> None:
    with atomic(path) as file:
        file.write(text.encode(errors="backslashreplace"))


def to_json(content: Mapping[str, Any], indent: int | None = 2) -> str:
    return json.dumps(content, indent=indent, allow_nan=False) + "\n"


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would do harm."""
    sources = [path for path in inputs if path and path != STANDARD_STREAM and path.exists()]
    taken: set[Path] = set()
    for path in filter(None, outputs):
        target = STANDARD_STREAM if is_standard_output(path) else path.resolve()
        if target in taken:
            raise OsslError(f"{path}: named for two outputs. Give each its own file.")
        taken.add(target)
        if path == STANDARD_STREAM:
            continue
        if path.is_dir():
            raise OsslError(f"{path}: is a folder. Name a file to write.")
        if not target.parent.is_dir():
            raise OsslError(f"{path}: the folder {path.parent} does not exist. Create it first.")
        try:
            _try_writing_in(target.parent) if names_a_file(path) else None
        except OSError as error:
            raise OsslError(
                f"{path}: its folder is read-only or full ({error.strerror}). Choose another."
            ) from None
        _require_unlocked(path)
        for source in sources:
            if path.exists() and (path.samefile(source) or source.resolve() in target.parents):
                raise OsslError(
                    f"{path}: would overwrite the input {source}, or a file in it. "
                    "Choose another name."
                )


def _require_unlocked(path: Path) -> None:
    """Windows cannot replace a file that Excel has open, though its rights allow writing."""
    if path.is_file() and os.access(path, os.W_OK):
        try:
            path.open("r+b").close()
        except PermissionError:
            raise OsslError(
                f"{path}: is open in another program, such as Excel. Close it, or choose another."
            ) from None


@contextmanager
def blaming_the_temporary_folder(what: str) -> Iterator[None]:
    """Use this around writes to a temporary file, whose failure is no fault of the user's file."""
    try:
        yield
    except OSError as error:
        folder = f" {tempfile.tempdir}" if tempfile.tempdir else ""
        raise SetupError(
            f"The temporary folder{folder} cannot take {what} ({error.strerror}). Free some space "
            "there, or name another folder in the environment variable TMPDIR."
        ) from None


def write_temporary(file: IO[bytes], data: bytes, what: str) -> None:
    """Write all of the data to a temporary file that has no buffer, and so may take only a part."""
    with blaming_the_temporary_folder(what):
        while data:
            data = data[file.write(data) :]
