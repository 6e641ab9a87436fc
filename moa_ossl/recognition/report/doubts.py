"""The stretches most worth labelling: uncertainty sampling, in constant memory."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moa_ossl.recognition.activities import UNKNOWN
from moa_ossl.recognition.timeline import Spans

_SHORTEST, _LONGEST = 12, 60
"""In seconds. A change of activity makes a few windows doubtful, and is not worth a label."""
_LEAST_DOUBT = 0.07
_LISTED, _OF_ONE_GUESS = 5, 2


class Doubt(NamedTuple):
    start: float
    end: float
    guess: str
    worth: float


class Doubts:
    """Cuts each bout into minutes, and keeps the few of most worth, not all of one activity.

    A stretch's worth is one less its confidence, times the root of its length: its windows repeat
    each other, so a longer one teaches more, but not in proportion.
    """

    def __init__(self) -> None:
        self._closed: list[Doubt] = []
        self._open = Spans.joined([])
        self._names: Sequence[str] = ()

    def add(self, spans: Spans, names: Sequence[str]) -> None:
        """Take later spans. Their activities are indices into `names`, which may only grow."""
        spans, self._names = Spans.joined([self._open, spans]), names
        if len(spans.start):
            *closed, last = self._stretches(spans)
            self._closed = _of_most_worth([*self._closed, *closed])
            self._open = Spans._make(column[spans.start >= last.start] for column in spans)

    def best(self) -> list[Doubt]:
        """In time order."""
        return _of_most_worth([*self._closed, *self._stretches(self._open)])

    def _stretches(self, spans: Spans) -> list[Doubt]:
        found = []
        for start, end, index, _ in zip(*(c.tolist() for c in spans.bouts()), strict=True):
            first = int(np.searchsorted(spans.start, start))
            while start < end:
                latest = min(start + _LONGEST + 1e-6, end)
                stop = max(int(np.searchsorted(spans.end, latest, side="right")), first + 1)
                lengths = spans.end[first:stop] - spans.start[first:stop]
                reached = spans.end[stop - 1]
                doubt = 1 - float(lengths @ spans.confidence[first:stop] / lengths.sum())
                doubt = 1 if self._names[index] == UNKNOWN and doubt > 0 else doubt
                listed = doubt > _LEAST_DOUBT and reached - start >= _SHORTEST
                worth = doubt * lengths.sum() ** 0.5 if listed else 0
                found.append(Doubt(start, float(reached), self._names[index], float(worth)))
                start, first = float(reached), stop
        return found


def _of_most_worth(doubts: list[Doubt]) -> list[Doubt]:
    chosen: list[Doubt] = []
    for doubt in sorted(doubts, key=lambda doubt: -doubt.worth):
        if doubt.worth and sum(other.guess == doubt.guess for other in chosen) < _OF_ONE_GUESS:
            chosen.append(doubt)
    return sorted(chosen[:_LISTED])
