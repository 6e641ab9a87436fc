"""The two small files beside each part of a record: its notes and its label file.

The notes hold the part's share of the day's list of corrections. The label file is derived from
that list, and is read only to find what the owner has edited.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from moa_ossl.errors import OsslError
from moa_ossl.io.cells import split_fields
from moa_ossl.io.formats import csv_lines
from moa_ossl.io.source import list_files
from moa_ossl.io.text import read_lines
from moa_ossl.io.units import RATE
from moa_ossl.live.corrections import (
    BoutCorrection,
    Kind,
    Span,
    by_label,
    clipped,
    label_rows,
    next_number,
    shifted,
)
from moa_ossl.recordings.record import FORMAT, labels_in

ENDLESS = 2**53
"""A sample's number that no day reaches."""


@dataclass
class PartFiles:
    path: Path
    """That of the signal."""
    first: int
    """The number of its first sample in the day."""
    notes: dict[str, Any]
    begin: int = 0
    stop: int = ENDLESS
    """The day has its samples between these two. Those before `begin` repeat an earlier part's."""
    unused: list[tuple[Span, str]] = field(default_factory=list)
    """The owner's rows that label none of the day's samples. They stay in the label file."""

    @property
    def labels_path(self) -> Path:
        return self.path.with_suffix(".labels.csv")

    @property
    def notes_path(self) -> Path:
        return self.path.with_suffix(".json")

    def own(self, spans: Iterable[Span]) -> list[Span]:
        return clipped(spans, self.begin, self.stop)

    def noted(self, earlier: Sequence[BoutCorrection] = ()) -> list[BoutCorrection]:
        """Its share of the list. Those of an older format take in gaps, and may run past its end.

        Release 0.2.0 kept only the label file, whose rows are numbered on from the `earlier` ones.
        """
        entries = self.notes.get("corrections", ())
        if not self.notes:
            rows = enumerate(self.rows(), next_number(earlier))
            return [
                self._named(number, label, spans)
                for number, (span, label, _) in rows
                if (spans := self.own([span]))
            ]
        try:
            if self.notes["format"] == 2:
                return [
                    self._named(int(number), str(label), [self._span(start, end)])
                    for number, start, end, label in entries
                ]
            return [
                BoutCorrection(
                    int(e["number"]), 0, 0, str(e["label"]), "", str(e["id"]), Kind(e["kind"])
                ).over(self._span(start, end) for start, end in e["seconds"])
                for e in entries
            ]
        except (LookupError, TypeError, ValueError, OverflowError):
            raise OsslError(
                f"{self.notes_path}: its corrections are not as `live --record` writes them. "
                'Remove the key "corrections", and they are taken from the label file.'
            ) from None

    def note(self, corrections: Sequence[BoutCorrection]) -> None:
        """Put its share of the list in the notes."""
        entries = [
            {
                "id": one.id,
                "number": one.number,
                "label": one.label,
                "kind": one.kind.value,
                "seconds": [[a / RATE, b / RATE] for a, b in shifted(spans, -self.first)],
            }
            for one in corrections
            if (spans := self.own(one.spans))
        ]
        if entries or self.notes.get("corrections"):
            self.notes |= {"format": FORMAT, "corrections": entries}

    def derived_rows(self, corrections: Sequence[BoutCorrection]) -> list[tuple[Span, str]]:
        return [(own, label) for span, label in label_rows(corrections) for own in self.own([span])]

    def label_text(self, corrections: Sequence[BoutCorrection]) -> str:
        """It is empty where there should be no file."""
        rows = [
            (*(f"{(sample - self.first) / RATE:.2f}" for sample in span), label)
            for span, label in sorted([*self.derived_rows(corrections), *self.unused])
        ]
        return csv_lines([("start", "end", "activity"), *rows]) if rows else ""

    def rows(self) -> Iterator[tuple[Span, str, str]]:
        """What the label file says now. Each row comes with its file and line."""
        for entry in list_files(self.labels_path) if self.labels_path.is_file() else ():
            for label in labels_in(entry):
                yield self._span(label.start, label.end), label.activity, label.place

    def text_with_remarks(self) -> str:
        """The label file as it is, if the owner has added columns to it, and otherwise nothing."""
        for entry in list_files(self.labels_path) if self.labels_path.is_file() else ():
            lines = read_lines(entry)
            _, table = split_fields(lines, lambda row: len(row) > 2)
            if any(len(list(filter(None, row))) > 3 for row in table):
                return "\n".join(lines)
        return ""

    def is_untouched(self, corrections: Sequence[BoutCorrection]) -> bool:
        """Whether the label file is just as it would be written from this list."""
        found = self.labels_path.read_bytes() if self.labels_path.is_file() else None
        return found == (self.label_text(corrections).encode(errors="backslashreplace") or None)

    def agrees_with(self, corrections: Sequence[BoutCorrection]) -> bool:
        """Whether the label file says what this list does, though it may have been saved again."""
        if self.is_untouched(corrections):
            return True
        try:
            found = by_label(row[:2] for row in self.rows())
        except OsslError:
            return False
        return bool(found) and found == by_label([*self.derived_rows(corrections), *self.unused])

    def _span(self, start: float, end: float) -> Span:
        first, stop = (self.first + round(min(at * RATE, ENDLESS)) for at in (start, end))
        return first, stop

    def _named(self, number: int, label: str, spans: Sequence[Span]) -> BoutCorrection:
        """An older format has no ids, so each gets one that is the same in every run."""
        place = number if self.notes else f"{(spans[0][0] - self.first) / RATE:.2f}"
        return BoutCorrection(number, 0, 0, label, "", f"{self.path.stem}/{place}").over(spans)
