"""Saving a model as a run goes on."""

import time
from collections.abc import Callable
from pathlib import Path

from moa_ossl.errors import warn
from moa_ossl.files import names_a_file

_SECONDS_BETWEEN_SAVES = 60
_MOST_TIME_SAVING = 0.2


class Saver:
    """With no `path`, it saves nothing."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._saved_at, self._rest_until, self._saved = 0.0, 0.0, False

    def __enter__(self) -> "Saver":
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if failure and self._saved:
            warn(f"{self._path}: was saved, with what the run had learned before it failed.")

    def save(self, write: Callable[[Path], None]) -> None:
        if self._path:
            write(self._path)
            self._saved = names_a_file(self._path)

    def save_now_and_then(self, write: Callable[[Path], None], seconds: float) -> None:
        """For a live stream at this second. One that outruns real time is saved less often."""
        due = seconds >= self._saved_at + _SECONDS_BETWEEN_SAVES
        if due and self._path and names_a_file(self._path) and time.monotonic() >= self._rest_until:
            began = time.monotonic()
            self.save(write)
            self._saved_at = seconds
            self._rest_until = began + (time.monotonic() - began) / _MOST_TIME_SAVING
