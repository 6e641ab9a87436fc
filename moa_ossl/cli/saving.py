"""Saving a model over a file that may hold what this run never loaded."""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import file_digest
from pathlib import Path

from moa_ossl.errors import OsslError, warn
from moa_ossl.files import atomic, name_for_replaced, names_a_file
from moa_ossl.models.modelfile import read_model

_SECONDS_BETWEEN_SAVES = 60
_MOST_TIME_SAVING = 0.2


class Saver:
    """Make it before the model is loaded from `source`. With no `path`, it saves nothing."""

    def __init__(self, path: Path | None, source: Path | None = None) -> None:
        self._path, self._known = path, {_digest(source)} if path and source else set()
        self._same_file = bool(path and source and path.resolve() == source.resolve())
        self._saved_at, self._rest_until, self._saved = 0.0, 0.0, False

    def __enter__(self) -> "Saver":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure and self._saved:
            warn(f"{self._path}: was saved, with what the run had learned before it failed.")

    def save(self, write: Callable[[Path], None]) -> None:
        """Call `write`, after setting aside any lessons or adaptation that it would destroy."""
        if not self._path:
            return
        if not names_a_file(self._path):
            write(self._path)
            return
        target = self._path.resolve()
        with _alone_in(target.parent):
            if target.is_file() and _digest(target) not in self._known and _holds_a_person(target):
                self._set_aside(target)
            write(self._path)
            self._known, self._saved = {_digest(target)}, True

    def save_now_and_then(self, write: Callable[[Path], None], seconds: float) -> None:
        """For a live stream at this second. One that outruns real time is saved less often."""
        due = seconds >= self._saved_at + _SECONDS_BETWEEN_SAVES
        if due and self._path and names_a_file(self._path) and time.monotonic() >= self._rest_until:
            began = time.monotonic()
            self.save(write)
            self._saved_at = seconds
            self._rest_until = began + (time.monotonic() - began) / _MOST_TIME_SAVING

    def _set_aside(self, target: Path) -> None:
        kept = name_for_replaced(target)
        with target.open("rb") as old, atomic(kept) as copy:
            shutil.copyfileobj(old, copy)
        shutil.copymode(target, kept)
        cause, remedy = (
            ("was saved by another run while this one ran", "Run one at a time.")
            if self._same_file
            else (
                "held lessons or adaptation that this run did not load",
                "To go on from a model, name it first: classify MODEL RECORDING, or live MODEL.",
            )
        )
        warn(f"{self._path}: {cause}. It is replaced, and the old file is kept as {kept}. {remedy}")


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
