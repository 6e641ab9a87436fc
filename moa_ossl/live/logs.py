"""The files that grow as a live run goes.

A live stream cannot be replayed. So these files grow in place, by whole lines, and a kill keeps
what they hold.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from moa_ossl.errors import warn
from moa_ossl.files import atomic, name_for_replaced, names_a_file
from moa_ossl.live.attempts import Attempts
from moa_ossl.recognition.report.rows import PredictionRows
from moa_ossl.recognition.stream import Prediction

WriteRows = Callable[[Sequence[Prediction]], None]
"""It may be called with no rows, to write those that had to wait."""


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
