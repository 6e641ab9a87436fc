"""Writing the folder of `--record`, which `recordings.record` reads."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import partial
from itertools import count, groupby, pairwise
from pathlib import Path
from typing import Any

from moa_ossl.files import to_json, write_text
from moa_ossl.io.formats import csv_lines
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import list_files
from moa_ossl.io.units import RATE, SIGNAL_HEADER
from moa_ossl.live.ordering import Progress
from moa_ossl.live.outputs import Attempts, Log
from moa_ossl.live.today import BoutCorrection, Today
from moa_ossl.recordings.record import FORMAT, STEM, Part, Record, parts_of
from moa_ossl.recordings.signal import Chunk, signal_rows

_ORDER_STEP = 0.001


@dataclass
class _File:
    path: Path
    first: int
    """The number of its first sample."""
    notes: dict[str, Any]
    written: tuple[str, str] = ("", "")
    """Its labels and its notes, as they are on the disk."""


class Recorder:
    """It keeps the files of the present day in hand, since their labels may still change."""

    def __init__(self, folder: Path, attempts: Attempts) -> None:
        self._folder, self._attempts = folder, attempts
        self._files: list[_File] = []
        self._logs: list[Log] = []
        self._unwritten: dict[Path, Callable[[], None]] = {}
        self._order = 0.0

    def last_day(self, zone: tzinfo | None) -> list[Part]:
        """The parts that the record ends with. A `zone` of None is this computer's."""
        entries = [entry for entry in list_files(self._folder) if len(entry.path.parts) == 1]
        parts = parts_of(entries, zone, local=True)
        self._order = max((part.order for part in parts), default=0)
        parts = [part for part in parts if part.signal.size > len(SIGNAL_HEADER)]
        days = groupby(parts, lambda part: part.start.astimezone(zone).date())
        return [list(day) for _, day in days][-1] if parts else []

    def restore(self, parts: Sequence[Part], take: Callable[[Chunk], None]) -> list[Progress]:
        """Hand over the parts' samples, and return how far each part came."""
        progress: dict[str, Progress] = {}
        for part, first, chunk in Record(parts, str(self._folder), Hints()).placed():
            if part.signal.where not in progress:
                notes = part.notes and {**part.notes, "start": part.start.isoformat()}
                labels = part.labels.read().decode(errors="replace") if part.labels else ""
                written = (labels, to_json(notes) if notes else "")
                self._files.append(_File(Path(part.signal.where), first, notes, written))
            # A name drops the fraction of its second.
            length = (chunk.start + len(chunk.samples) - 1 - first) / RATE + (not part.notes)
            progress[part.signal.where] = Progress.read(part.notes)._replace(
                reached=part.epoch + length
            )
            take(chunk)
        return list(progress.values())

    def corrections(self, parts: Sequence[Part], today: Today) -> list[BoutCorrection]:
        """Those that were restored. Label files that were edited since have the last word."""
        try:
            noted = sorted(
                BoutCorrection(int(n), _at(file, start), _at(file, end), str(label), "")
                for file in self._files
                for n, start, end, label in file.notes.get("corrections", ())
            )
        except (TypeError, ValueError, OverflowError):
            noted = []
        if self._label_texts(noted, today) == [file.written[0] for file in self._files]:
            return noted
        by_path = {Path(part.signal.where): part for part in parts}
        labels = [(f, label) for f in self._files for label in by_path[f.path].read_labels()]
        return [
            BoutCorrection(number, _at(file, label.start), _at(file, label.end), label.activity, "")
            for number, (file, label) in enumerate(labels, 1)
        ]

    def begin(self, first: int, moment: datetime, new_day: bool, notes: dict[str, Any]) -> None:
        taken = {file.path for file in self._files}
        for number in count(1):
            suffix = f"_{number}" if number > 1 else ""
            path = self._folder / f"{moment:{STEM}}{suffix}.csv"
            if path not in taken and not path.exists() and not _labels_of(path).exists():
                break
        self._order = max(moment.timestamp(), self._order + _ORDER_STEP)
        head = {"format": FORMAT, "start": moment.isoformat(), "order": self._order}
        self._files = [*(() if new_day else self._files), _File(path, first, head | notes)]
        self._note(self._files[-1], "")
        self._logs.append(Log(path, SIGNAL_HEADER))

    def add(self, chunk: Chunk) -> None:
        self._logs[-1].add(signal_rows(Chunk(chunk.start - self._files[-1].first, chunk.samples)))

    def note(self, notes: dict[str, Any]) -> None:
        """Update what the latest file's notes say of the phone."""
        for file in self._files[-1:] if self._logs else ():
            file.notes |= notes
            self._note(file, file.written[0])

    def label(self, today: Today) -> None:
        """Replace the day's labels. A correction is noted beside the file in which it begins."""
        texts = self._label_texts(today.corrections, today)
        for file, (first, stop), text in zip(self._files, self._edges(), texts, strict=True):
            if file.notes:
                file.notes["corrections"] = [
                    [one.number, round(one.start - first, 2), round(one.end - first, 2), one.label]
                    for one in today.corrections
                    if first <= one.start < stop
                ]
            self._note(file, text)

    def flush(self) -> None:
        """The notes go first, so that no kill leaves samples without their clock."""
        for path, write in list(self._unwritten.items()):
            if self._attempts.run(path, write):
                del self._unwritten[path]
        done = [log.flush(self._attempts) for log in self._logs]
        self._logs[:-1] = [log for log, ok in zip(self._logs[:-1], done, strict=False) if not ok]

    def _note(self, file: _File, labels: str) -> None:
        paths = _labels_of(file.path), file.path.with_suffix(".json")
        texts = labels, to_json(file.notes) if file.notes else ""
        for path, text, before in zip(paths, texts, file.written, strict=True):
            if text != before:
                remove = partial(path.unlink, missing_ok=True)
                self._unwritten[path] = partial(write_text, path, text) if text else remove
        file.written = texts

    def _edges(self) -> list[tuple[float, float]]:
        return list(pairwise([*(file.first / RATE for file in self._files), float("inf")]))

    def _label_texts(self, corrections: Sequence[BoutCorrection], today: Today) -> list[str]:
        stretches = _without_overlaps(
            [
                one._replace(start=first / RATE, end=stop / RATE)
                for one in corrections
                for first, stop in today.stretches(one.start, one.end)
            ]
        )
        texts = []
        for first, stop in self._edges():
            rows = [
                (f"{start - first:.2f}", f"{end - first:.2f}", one.label)
                for one in stretches
                if (start := max(one.start, first)) < (end := min(one.end, stop))
            ]
            texts.append(csv_lines([("start", "end", "activity"), *rows]) if rows else "")
        return texts


def _at(file: _File, seconds: float) -> float:
    return (file.first + round(seconds * RATE)) / RATE


def _labels_of(path: Path) -> Path:
    return path.with_suffix(".labels.csv")


def _without_overlaps(corrections: Sequence[BoutCorrection]) -> list[BoutCorrection]:
    """What is left of each once the later ones have covered it, in time order."""
    kept: list[BoutCorrection] = []
    for later in corrections:
        before = [one._replace(end=min(one.end, later.start)) for one in kept]
        after = [one._replace(start=max(one.start, later.end)) for one in kept]
        kept = [one for one in (*before, later, *after) if one.start < one.end]
    return kept
