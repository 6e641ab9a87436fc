"""Saving a model over a file that may hold what this model never loaded."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import file_digest
from pathlib import Path

from moa_ossl.errors import OsslError, warn
from moa_ossl.files import PathLike, atomic, name_for_replaced, names_a_file
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.modelfile import read_model, write_model


def save_model(path: PathLike, contents: Contents) -> None:
    """Write it, after setting aside any lessons or adaptation that this would destroy."""
    if not names_a_file(Path(path)):
        write_model(path, contents)
        return
    target, lineage = Path(path).resolve(), contents.lineage
    with _alone_in(target.parent):
        if holds_what_was_not_loaded(target, contents):
            _set_aside(path, target, target == lineage.source)
        write_model(path, contents)
        lineage.written[target] = _digest(target) or b""


def holds_what_was_not_loaded(path: Path, contents: Contents) -> bool:
    """Whether a file has lessons or adaptation that saving this model over it would set aside."""
    known = (None, contents.lineage.loaded, contents.lineage.written.get(path.resolve()))
    return _digest(path) not in known and _holds_a_person(path)


def _set_aside(path: PathLike, target: Path, was_loaded: bool) -> None:
    kept = name_for_replaced(target)
    with target.open("rb") as old, atomic(kept) as copy:
        shutil.copyfileobj(old, copy)
    shutil.copymode(target, kept)
    cause, remedy = (
        ("was saved by another run while this one ran", "Run one at a time.")
        if was_loaded
        else (
            "held lessons or adaptation that this run did not load",
            "To go on from a model, name it first: classify MODEL RECORDING, or live MODEL.",
        )
    )
    warn(f"{path}: {cause}. It is replaced, and the old file is kept as {kept}. {remedy}")


def _digest(path: Path) -> bytes | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return file_digest(file, "sha256").digest()


def _holds_a_person(path: Path) -> bool:
    """A zip that this release cannot read may be a damaged or a newer model, so it counts."""
    try:
        contents = read_model(path)
    except OsslError:
        with path.open("rb") as file:
            return file.read(2) == b"PK"
    return bool(contents.lessons or contents.provenance.get("adapted_windows"))


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Make other runs wait to save here. Windows and some network disks have no such lock."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = None
    try:
        with suppress(OSError):
            handle = os.open(folder, os.O_RDONLY)
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        if handle is not None:
            os.close(handle)
