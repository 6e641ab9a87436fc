"""The files that a live run writes as it goes: its rows, and its signal with the corrections.

A live stream cannot be replayed. So these files grow in place, by whole lines, and a kill keeps
what they hold.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from itertools import count, pairwise
from pathlib import Path

from moa_ossl.errors import OsslError, warn
from moa_ossl.files import atomic, name_for_replaced, names_a_file, write_text
from moa_ossl.io.signal import Chunk
from moa_ossl.io.units import RATE
from moa_ossl.live.today import Correction
from moa_ossl.models.stream import Prediction
from moa_ossl.report.formats import SIGNAL_HEADER, PredictionRows, csv_lines, signal_rows

WriteRows = Callable[[Sequence[Prediction]], None]


@contextmanager
def open_rows(path: Path | None) -> Iterator[WriteRows]:
    """An earlier run's rows are kept under another name."""
    if not path:
        yield lambda _: None
        return
    rows = PredictionRows()
    header = rows.text([]).encode()
    if not names_a_file(path):
        with atomic(path) as stream:

            def write(batch: Sequence[Prediction]) -> None:
                stream.write(rows.text(batch).encode())
                stream.flush()

            stream.write(header)
            yield write
        return
    target = path.resolve()
    if target.exists() and target.stat().st_size > len(header):
        kept = target.rename(name_for_replaced(target))
        warn(f"{path}: was not empty, and is kept as {kept}.")
    target.write_bytes(header)
    yield lambda batch: _append(target, rows.text(batch)) if batch else None


def make_folder(folder: Path) -> None:
    if folder.exists() and not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise OsslError(f"{folder}: is not a folder that can be written to. Choose another.")
    folder.mkdir(parents=True, exist_ok=True)


class Recorder:
    """Writes NAME.csv as `convert` would, and NAME.labels.csv, for each of a day's signals."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: list[tuple[Path, int]] = []
        """Each with the number of its first sample."""
        self._end = 0

    def begin(self, first: int, moment: datetime, new_day: bool) -> None:
        stem = f"{moment:%Y-%m-%d_%H-%M-%S}"
        for number in count(1):
            path = self._folder / f"{stem}{f'_{number}' * (number > 1)}.csv"
            if not path.exists() and not _labels_of(path).exists():
                break
        write_text(path, SIGNAL_HEADER)
        self._files = [*(() if new_day else self._files), (path, first)]

    def add(self, chunk: Chunk) -> None:
        path, first = self._files[-1]
        _append(path, signal_rows(Chunk(chunk.start - first, chunk.samples)))
        self._end = chunk.start + len(chunk.samples)

    def label(self, stretches: Sequence[Correction]) -> None:
        """Replace the day's labels. Each stretch lies in one file."""
        edges = pairwise([*(first / RATE for _, first in self._files), self._end / RATE])
        for (path, _), (first, stop) in zip(self._files, edges, strict=True):
            rows = [
                (f"{one.start - first:.2f}", f"{one.end - first:.2f}", one.label)
                for one in _without_overlaps(stretches)
                if first <= one.start < stop
            ]
            if rows:
                write_text(_labels_of(path), csv_lines([("start", "end", "activity"), *rows]))
            else:
                _labels_of(path).unlink(missing_ok=True)


def _labels_of(path: Path) -> Path:
    return path.with_suffix(".labels.csv")


def _without_overlaps(corrections: Sequence[Correction]) -> list[Correction]:
    """What is left of each once the later ones have covered it, in time order."""
    kept: list[Correction] = []
    for later in corrections:
        before = [one._replace(end=min(one.end, later.start)) for one in kept]
        after = [one._replace(start=max(one.start, later.end)) for one in kept]
        kept = [one for one in (*before, later, *after) if one.start < one.end]
    return kept


def _append(path: Path, text: str) -> None:
    """A full disk must not leave half a line."""
    with path.open("ab", buffering=0) as file:
        size, data = file.tell(), text.encode()
        try:
            while data:
                data = data[file.write(data) :]
        except OSError as error:
            os.truncate(path, size)
            error.filename = str(path)
            raise
