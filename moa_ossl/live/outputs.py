"""Writing a live run's outputs so that one which fails costs the others nothing.

A live stream cannot be replayed. So its files grow in place, by whole lines, and a kill keeps
what they hold.
"""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from moa_ossl.errors import OsslError, warn
from moa_ossl.files import atomic, name_for_replaced, names_a_file
from moa_ossl.recognition.report.rows import PredictionRows
from moa_ossl.recognition.stream import Prediction

_BETWEEN_TRIES, _LONGEST_HELD, _LONGEST_HELD_AT_THE_END = 1.0, 600, 15  # seconds

WriteRows = Callable[[Sequence[Prediction]], None]
"""It may be called with no rows, to write those that had to wait."""


class Attempts:
    """Windows refuses a file that another program has open, so that is tried again.

    Any other failure is kept, and raised once every output has had its turn.
    """

    def __init__(self) -> None:
        self._held: dict[str, tuple[float, float]] = {}
        """When each output was first and last refused."""
        self._failure: Exception | None = None
        self._patience: float = _LONGEST_HELD

    def run(self, name: object, write: Callable[[], None]) -> bool:
        """Return whether it was written. If not, the caller must come again."""
        name, now = str(name), time.monotonic()
        since, last = self._held.get(name, (now, -math.inf))
        if now < last + _BETWEEN_TRIES:
            return False
        self._held.pop(name, None)
        try:
            write()
        except PermissionError:
            if now < since + self._patience:
                self._held[name] = since, time.monotonic()
            else:
                self._failure = self._failure or OsslError(
                    f"{name}: cannot be written. Close the program that has it open, or check its "
                    "permissions."
                )
            return False
        except (OSError, OsslError) as error:
            self._failure = self._failure or error
            return False
        return True

    def notices(self) -> list[str]:
        return [
            f"{name}: cannot be written just now. If another program has it open, close that."
            for name in self._held
        ]

    def check(self) -> None:
        if self._failure:
            raise self._failure

    def insist(self, write_all: Callable[[], None]) -> None:
        """At the end of a run, wait a little for whatever is still held."""
        self._held, self._patience = {}, _LONGEST_HELD_AT_THE_END
        write_all()
        while self._held:
            time.sleep(_BETWEEN_TRIES)
            held = dict(self._held)
            write_all()
            if held == self._held:
                break
        self.check()


class Log:
    """Its lines wait in memory until they could be written."""

    def __init__(self, path: Path, text: str = "") -> None:
        self._path, self._waiting = path, [text] if text else []

    def add(self, text: str) -> None:
        if text:
            self._waiting.append(text)

    def flush(self, attempts: Attempts) -> bool:
        return not self._waiting or attempts.run(self._path, self._append)

    def _append(self) -> None:
        """A full disk must not leave half a line."""
        with self._path.open("ab", buffering=0) as file:
            size, data = file.tell(), "".join(self._waiting).encode()
            try:
                while data:
                    data = data[file.write(data) :]
            except OSError as error:
                os.truncate(self._path, size)
                error.filename = str(self._path)
                raise
        self._waiting = []


@contextmanager
def open_rows(path: Path | None, attempts: Attempts) -> Iterator[WriteRows]:
    """An earlier run's rows are kept under another name."""
    if not path:
        yield lambda _: None
        return
    rows = PredictionRows()
    header = rows.text([]).encode()
    if not names_a_file(path):
        with atomic(path) as stream:

            def send(batch: Sequence[Prediction]) -> None:
                stream.write(rows.text(batch).encode())
                stream.flush()

            def try_to_send(batch: Sequence[Prediction]) -> None:
                attempts.run(path, lambda: send(batch))

            stream.write(header)
            yield try_to_send
        return
    target = path.resolve()
    if target.exists() and target.stat().st_size > len(header):
        kept = target.rename(name_for_replaced(target))
        warn(f"{path}: was not empty, and is kept as {kept}.")
    target.write_bytes(header)
    log = Log(target)

    def write(batch: Sequence[Prediction]) -> None:
        log.add(rows.text(batch))
        log.flush(attempts)

    yield write
