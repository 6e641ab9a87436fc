"""A day's one list of corrections.

The page's list, the record's label files and the model's lessons are all derived from it. An
undone correction stays in the list, so that its lesson can be taken out of any model
that still has it.
"""

from collections.abc import Collection, Iterable, Sequence
from enum import StrEnum
from secrets import token_hex
from typing import NamedTuple

from moa_ossl.io.units import RATE

SHORTEST_LESSON = 4
"""In seconds."""

Span = tuple[int, int]
"""The number of a first sample, and one past that of the last."""


class Kind(StrEnum):
    LESSON = "lesson"
    CONFIRMATION = "confirmation"
    """The model had that stretch right already, so it is labelled but not taught."""
    UNDONE = "undone"


class BoutCorrection(NamedTuple):
    number: int
    start: float
    end: float
    label: str
    """What the owner called it."""
    activity: str
    """The model's name for that."""
    id: str = ""
    """A model names the correction that a lesson came from by this."""
    kind: Kind = Kind.LESSON
    spans: tuple[Span, ...] = ()
    """The samples that it labels, in order. They leave out any gaps."""

    def over(self, spans: Iterable[Span]) -> "BoutCorrection":
        """The same correction, of these samples. There must be some."""
        own = tuple(joined(spans))
        return self._replace(start=own[0][0] / RATE, end=own[-1][1] / RATE, spans=own)


class LabelRow(NamedTuple):
    """A row of a label file, as the samples that it covers."""

    spans: Sequence[Span]
    label: str


def appended(
    corrections: Sequence[BoutCorrection], row: LabelRow, activity: str = ""
) -> list[BoutCorrection]:
    """The list with one more lesson, which has a new number and a new id."""
    one = BoutCorrection(next_number(corrections), 0, 0, row.label, activity, token_hex(8))
    return [*corrections, one.over(row.spans)]


def with_kind(
    corrections: Iterable[BoutCorrection], ids: Collection[str], kind: Kind
) -> list[BoutCorrection]:
    return [one._replace(kind=kind) if one.id in ids else one for one in corrections]


def standing(corrections: Iterable[BoutCorrection]) -> list[BoutCorrection]:
    return [one for one in corrections if one.kind != Kind.UNDONE]


def next_number(corrections: Iterable[BoutCorrection]) -> int:
    return 1 + max((one.number for one in corrections), default=0)


def label_rows(corrections: Iterable[BoutCorrection]) -> list[tuple[Span, str]]:
    """What the label files say, in time order. A later correction covers an earlier one."""
    rows, covered = [], list[Span]()
    for one in reversed(standing(corrections)):
        rows += [(span, one.label) for span in minus(one.spans, covered)]
        covered = joined([*covered, *one.spans])
    return sorted(rows)


def to_teach(corrections: Iterable[BoutCorrection]) -> dict[str, list[Span]]:
    """By id and in order, the samples of each lesson that no later correction has taken over.

    Confirming a lesson under its own name takes nothing from that lesson.
    """
    lessons, all_standing = {}, standing(corrections)
    for index, one in enumerate(all_standing):
        covered = (
            span
            for later in all_standing[index + 1 :]
            if later.kind == Kind.LESSON or later.activity.casefold() != one.activity.casefold()
            for span in later.spans
        )
        if one.kind == Kind.LESSON and (spans := long_enough(minus(one.spans, covered))):
            lessons[one.id] = spans
    return lessons


def with_edits(
    corrections: Sequence[BoutCorrection], rows: Sequence[LabelRow]
) -> list[BoutCorrection]:
    """Change the list as little as is needed for its label files to have these rows.

    A row that labels anything new becomes a new correction. A correction loses the samples that no
    other row gives its label, and is undone if nothing of it is left to see.
    """
    before = by_label(label_rows(corrections))
    new = [row for row in rows if minus(row.spans, before.get(row.label, ()))]
    wanted = by_label((span, row.label) for row in rows if row not in new for span in row.spans)
    edited, covered = list[BoutCorrection](), list[Span]()
    for one in reversed(corrections):
        seen = minus(one.spans, covered) if one.kind != Kind.UNDONE else []
        unwanted = minus(seen, wanted.get(one.label, ()))
        if unwanted and unwanted == seen:
            one = one._replace(kind=Kind.UNDONE)
        elif seen:
            one = one.over(minus(one.spans, unwanted))
            covered = joined([*covered, *one.spans])
        edited.insert(0, one)
    for row in new:
        edited = appended(edited, row)
    return edited


def by_label(rows: Iterable[tuple[Span, str]]) -> dict[str, list[Span]]:
    """It is the same however the rows are ordered, split or joined."""
    spans: dict[str, list[Span]] = {}
    for span, label in rows:
        spans.setdefault(label, []).append(span)
    return {label: joined(own) for label, own in spans.items()}


def joined(spans: Iterable[Span]) -> list[Span]:
    """Sort them, and join those that touch or overlap.

    >>> joined([(5, 9), (0, 2), (2, 3)])
    [(0, 3), (5, 9)]
    """
    result: list[Span] = []
    for first, stop in sorted(spans):
        if result and first <= result[-1][1]:
            first, earlier_stop = result.pop()
            stop = max(stop, earlier_stop)
        result.append((first, stop))
    return result


def minus(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    """The samples of the spans that are in none of the holes.

    >>> minus([(0, 9)], [(2, 4), (8, 12)])
    [(0, 2), (4, 8)]
    """
    left = list(spans)
    for start, end in holes:
        pieces = (p for a, b in left for p in ((a, min(b, start)), (max(a, end), b)))
        left = [(first, stop) for first, stop in pieces if first < stop]
    return left


def clipped(spans: Iterable[Span], first: int, stop: int) -> list[Span]:
    return [(max(a, first), min(b, stop)) for a, b in spans if max(a, first) < min(b, stop)]


def long_enough(spans: Iterable[Span]) -> list[Span]:
    """Those that a model can learn from."""
    return [(first, stop) for first, stop in spans if stop - first >= SHORTEST_LESSON * RATE]


def shifted(spans: Iterable[Span], samples: int) -> list[Span]:
    return [(first + samples, stop + samples) for first, stop in spans]


def length(spans: Iterable[Span]) -> int:
    return sum(stop - first for first, stop in spans)
