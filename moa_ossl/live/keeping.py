"""Saving a live run's model, with whose it is and which readings it has had."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from moa_ossl.live.ordering import Progress
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.saving import holds_what_was_not_loaded, save_model

_REMEMBERED = 200
"""How many recordings a model knows again."""


class ModelSaver(Protocol):
    def save(self, write: Callable[[Path], None]) -> None: ...
    def save_now_and_then(self, write: Callable[[Path], None], seconds: float) -> None: ...


class ModelKeeper:
    """`model` gives the model as it now is. One that is not kept leaves no readings out."""

    def __init__(self, model: Callable[[], Contents], saver: ModelSaver, path: Path | None) -> None:
        stored = model().provenance.get("live")
        stored = stored if isinstance(stored, dict) else {}
        earlier = stored["earlier"] if isinstance(stored.get("earlier"), list) else []
        had = [*earlier, stored] if path else []
        self.progress = [one for one in map(Progress.read, had) if one.recording]
        """How far the model came in each recording, the latest last."""
        self.owner: str | None = stored["owner"] if isinstance(stored.get("owner"), str) else None
        self._model, self._saver, self._path = model, saver, path
        self._began, self._urgent, self._saved_windows = time.monotonic(), False, 0

    def note(self, progress: Progress) -> None:
        """Where the clock went back, the model also remembers how far it had come before."""
        last = self.progress[-1] if self.progress else Progress()
        goes_on = last.recording == progress.recording and last.reached <= progress.reached
        earlier = self.progress[:-1] if goes_on else self.progress
        self.progress = [*earlier, progress][-_REMEMBERED:]

    def save_soon(self) -> None:
        self._urgent = True

    def save_soon_if_loaded(self) -> None:
        """For a change that the owner did not ask for in this run. It may set no file aside."""
        if self._path and not holds_what_was_not_loaded(self._path, self._model()):
            self.save_soon()

    def save_at_the_end(self, windows: int) -> None:
        """A run that has learned nothing leaves the model's file alone."""
        self._urgent |= windows > 0 or not (self._path or Path()).is_file()

    def save_if_due(self, windows: int, seconds: float) -> None:
        """For a run that has had so many windows, and so many seconds of signal.

        The signal's time and the clock's both count. So a phone's stream is saved twice a minute,
        and neither a backlog nor a pause leaves more than a minute unsaved.
        """

        def write(path: Path) -> None:
            save_model(path, _with_past(self._model(), self.owner, self.progress))
            self._saved_windows = windows

        if self._urgent:
            self._saver.save(write)
            self._urgent = False
        elif windows > self._saved_windows:
            self._saver.save_now_and_then(write, seconds + time.monotonic() - self._began)


def _with_past(contents: Contents, owner: str | None, progress: Sequence[Progress]) -> Contents:
    if owner is None and not progress:
        return contents
    *earlier, latest = [one._asdict() for one in progress] or [{}]
    live = latest | {"owner": owner, "earlier": earlier}
    return replace(contents, provenance={**contents.provenance, "live": live})
