"""Writing the folder of `--record`, which `recordings.record` reads."""

from collections.abc import Callable, Sequence
from datetime import datetime, tzinfo
from functools import partial
from itertools import count, groupby
from pathlib import Path
from typing import Any

from moa_ossl.files import name_for_replaced, to_json, write_text
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import list_files
from moa_ossl.io.units import RATE, SIGNAL_HEADER
from moa_ossl.live.corrections import (
    BoutCorrection,
    LabelRow,
    clipped,
    next_number,
    with_edits,
)
from moa_ossl.live.ordering import Progress
from moa_ossl.live.outputs import Attempts, Log
from moa_ossl.live.part_files import PartFiles
from moa_ossl.live.today import Today
from moa_ossl.recordings.record import FORMAT, STEM, Part, Record, parts_of
from moa_ossl.recordings.signal import Chunk, signal_rows

_ORDER_STEP = 0.001
_WORKBOOKS = (".labels.xlsx", ".labels.xls", ".labels.ods")


class Recorder:
    """It keeps the files of one day in hand, since their labels may still change."""

    def __init__(self, folder: Path, attempts: Attempts) -> None:
        self.files: list[PartFiles] = []
        self.notices: dict[str, str] = {}
        """By file and line, what of the owner's edits could not be used or kept in place."""
        self._folder, self._attempts = folder, attempts
        self._logs: list[Log] = []
        self._texts: dict[Path, str] = {}
        """What each part's notes were when they were last read or written."""
        self._unwritten: dict[Path, Callable[[], None]] = {}
        self._order = 0.0

    def days(self, zone: tzinfo | None) -> list[list[Part]]:
        """The record's parts, by day. A `zone` of None is this computer's."""
        entries = [entry for entry in list_files(self._folder) if len(entry.path.parts) == 1]
        for entry in entries:
            if entry.name.endswith(_WORKBOOKS):
                self.notices[entry.where] = (
                    f"{entry.where}: is not read. For its labels to count, save it as CSV, in "
                    f"place of {entry.path.stem}.csv."
                )
        parts = parts_of(entries, zone, local=True)
        self._order = max((part.order for part in parts), default=0)
        parts = [part for part in parts if part.signal.size > len(SIGNAL_HEADER)]
        return [list(day) for _, day in groupby(parts, lambda p: p.start.astimezone(zone).date())]

    def last_day(self, zone: tzinfo | None) -> list[Part]:
        return next(reversed(self.days(zone)), [])

    def restore(self, parts: Sequence[Part], take: Callable[[Chunk], None]) -> list[Progress]:
        """Take a day's files in hand, and pass on their samples. Return how far each file came."""
        self.files, self._texts, progress = [], {}, dict[str, Progress]()
        for part, first, chunk in Record(parts, str(self._folder), Hints()).placed():
            if part.signal.where not in progress:
                self._add(file := files_of(part, first), chunk.start)
                self._texts[file.notes_path] = to_json(file.notes)
            # A name drops the fraction of its second.
            length = (chunk.start + len(chunk.samples) - 1 - first) / RATE + (not part.timed)
            skew = part.notes.get("clock_skew")
            reached = part.epoch + length - (skew if isinstance(skew, float) else 0)
            progress[part.signal.where] = Progress.read(part.notes)._replace(reached=reached)
            take(chunk)
        return list(progress.values())

    def noted(self, today: Today) -> list[BoutCorrection]:
        """The restored day's list, as the last run left it."""
        pieces: list[BoutCorrection] = []
        for file in sorted(self.files, key=lambda file: not file.notes):
            pieces += file.noted(pieces)
        whole: dict[str, BoutCorrection] = {}
        for piece in sorted(pieces, key=lambda piece: piece.number):
            if not (spans := today.recorded(piece.spans)):
                continue
            if one := whole.get(piece.id):
                whole[one.id] = one.over([*one.spans, *spans])
            else:
                # Two days' numbers meet where another time zone has made one day of them.
                number = max(piece.number, next_number(whole.values()))
                whole[piece.id] = piece._replace(number=number).over(spans)
        return list(whole.values())

    def corrections(self, parts: Sequence[Part], today: Today) -> list[BoutCorrection]:
        """The restored day's list, with the edits to its label files."""
        return self.edited(self.noted(today), today)

    def edited(self, corrections: Sequence[BoutCorrection], today: Today) -> list[BoutCorrection]:
        """The list, with whatever the owner has changed in the label files since they were made."""
        rows = []
        for file in self.files:
            if file.labels_path in self._unwritten or file.is_untouched(corrections):
                rows += [LabelRow([span], label) for span, label in file.derived_rows(corrections)]
            else:
                rows += self._rows_in(file, today)
        return with_edits(corrections, rows)

    def begin(self, first: int, moment: datetime, new_day: bool, notes: dict[str, Any]) -> None:
        taken = {file.path for file in self.files}
        for number in count(1):
            suffix = f"_{number}" if number > 1 else ""
            file = PartFiles(self._folder / f"{moment:{STEM}}{suffix}.csv", first, {})
            if not (file.path in taken or file.path.exists() or file.labels_path.exists()):
                break
        if new_day:
            self.files, self._texts = [], {}
        self._order = max(moment.timestamp(), self._order + _ORDER_STEP)
        file.notes = {"format": FORMAT, "start": moment.isoformat(), "order": self._order} | notes
        self._add(file, first)
        self._write_notes(file)
        self._logs.append(Log(file.path, SIGNAL_HEADER))

    def add(self, chunk: Chunk) -> None:
        self._logs[-1].add(signal_rows(Chunk(chunk.start - self.files[-1].first, chunk.samples)))

    def note(self, notes: dict[str, Any]) -> None:
        """Update what the notes of this run's latest file say of the phone."""
        for file in self.files[-1:] if self._logs else ():
            file.notes |= notes
            self._write_notes(file)

    def note_owner(self, owner: str) -> None:
        """It goes in the latest file, even where an earlier run wrote that."""
        for file in self.files[-1:]:
            if "start" in file.notes:
                file.notes["owner"] = owner
                self._write_notes(file)

    def label(self, today: Today) -> None:
        """Write the day's list, and each label file that no longer says what the list does.

        The label files go first. After a kill between the two, they then count as edited.
        """
        for file in self.files:
            waiting = file.labels_path in self._unwritten
            if waiting or not file.agrees_with(today.corrections):
                if not waiting:
                    self._keep_remarks(file)
                self._write(file.labels_path, file.label_text(today.corrections))
        for file in self.files:
            file.note(today.corrections)
            self._write_notes(file)

    def flush(self) -> None:
        """The notes go first, so that no kill leaves samples without their clock."""
        for path, write in list(self._unwritten.items()):
            if self._attempts.run(path, write):
                del self._unwritten[path]
        done = [log.flush(self._attempts) for log in self._logs]
        self._logs[:-1] = [log for log, ok in zip(self._logs[:-1], done, strict=False) if not ok]

    def _rows_in(self, file: PartFiles, today: Today) -> list[LabelRow]:
        rows, file.unused = [], []
        for span, label, place in list(file.rows()):
            if spans := today.recorded(file.own([span])):
                rows.append(LabelRow(spans, label))
                file.unused += [(part, label) for part in clipped([span], file.first, file.begin)]
                if span[1] > spans[-1][1] + RATE:
                    self.notices[place] = (
                        f"{place}: {label!r} goes past the end of {file.path.name}, and is cut at "
                        f"{(spans[-1][1] - file.first) / RATE:g} s."
                    )
            else:
                file.unused.append((span, label))
                self.notices[place] = (
                    f"{place}: {label!r} is not used, since the day has no readings of "
                    f"{file.path.name} at that time. Give seconds from the start of that file."
                )
        return rows

    def _keep_remarks(self, file: PartFiles) -> None:
        if text := file.text_with_remarks():
            self._write(copy := name_for_replaced(file.labels_path.with_suffix(".bak")), text)
            self.notices[str(file.labels_path)] = (
                f"{file.labels_path}: is written again without the columns that you added. Your "
                f"version is kept as {copy.name}."
            )

    def _add(self, file: PartFiles, begin: int) -> None:
        file.begin = begin
        for before in self.files[-1:]:
            before.stop = begin
        self.files.append(file)

    def _write_notes(self, file: PartFiles) -> None:
        if (text := to_json(file.notes)) != self._texts.get(file.notes_path):
            self._texts[file.notes_path] = text
            self._write(file.notes_path, text)

    def _write(self, path: Path, text: str) -> None:
        remove = partial(path.unlink, missing_ok=True)
        self._unwritten[path] = partial(write_text, path, text) if text else remove


def files_of(part: Part, first: int = 0) -> PartFiles:
    start = {"start": part.start.isoformat()} if part.timed else {}
    return PartFiles(Path(part.signal.where), first, part.notes | start)
