"""Opening the recording or the model that a command line names.

A recording may arrive on standard input, where Ctrl-C ends it as the end of a file would.
"""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from select import select
from typing import Any, Generic, TypeVar

from moa_ossl.cli.interrupts import on_first_signal
from moa_ossl.errors import OsslError, warn
from moa_ossl.files import STANDARD_STREAM, names_a_file
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import Entry
from moa_ossl.recognition.model import Model
from moa_ossl.recordings.opening import read_recording
from moa_ossl.recordings.signal import Signal

T = TypeVar("T")
_NAME = "standard input"


def open_recording(path: Path, hints: Hints) -> Signal:
    return read_standard_input(hints) if path == STANDARD_STREAM else read_recording(path, hints)


def load_model(path: Path) -> Model:
    """A model file, or the built-in model by its name."""
    return Model.everyday() if path == Path("everyday") and not path.is_file() else Model.load(path)


def read_standard_input(hints: Hints) -> Signal:
    entry = Entry(PurePosixPath("-"), _NAME, 0, lambda: io.BufferedReader(_UntilInterrupted()))
    return Signal([replace(entry, live=True)], _NAME, hints, live=True)


class UntilFault(Generic[T]):
    """A live stream cannot be run again, so a fault ends it as the end of a file would.

    Call `report` once the results so far are written.
    """

    def __init__(self, items: Iterable[T], live: bool) -> None:
        self._items, self._live = items, live
        self.fault: OsslError | None = None

    def __iter__(self) -> Iterator[T]:
        begun = False
        try:
            for item in self._items:
                begun = begun or bool(item)
                yield item
        except OsslError as error:
            if not (self._live and begun):
                raise
            self.fault = error

    def report(self, *outputs: Path | None) -> None:
        if self.fault:
            kept = ", ".join(str(path) for path in outputs if path and names_a_file(path))
            saved = f" What came before is saved in {kept}." if kept else ""
            raise OsslError(f"{self.fault}{saved}")


class _UntilInterrupted(io.RawIOBase):
    """The first signal, such as Ctrl-C, lets the work in hand finish, so that outputs are whole."""

    def __init__(self) -> None:
        self._stopped = False
        on_first_signal(self._stop)

    def _stop(self) -> None:
        self._stopped = True

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        # Polling, because a signal that reaches one of Java's threads does not wake a read.
        while os.name == "posix" and not self._stopped and not select([0], [], [], 0.1)[0]:
            pass
        if self._stopped:
            warn(f"{_NAME}: stopped by Ctrl-C or a signal. The results cover what had arrived.")
            return 0
        try:
            data = os.read(0, len(buffer))
        except OSError as error:  # as when a terminal or a serial port has gone
            warn(f"{_NAME}: ended ({error.strerror}). The results cover what had arrived.")
            return 0
        buffer[: len(data)] = data
        return len(data)
