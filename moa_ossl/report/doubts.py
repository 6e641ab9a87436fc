"""The stretches most worth labelling: uncertainty sampling, in constant memory."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from moa_ossl.methods.everyday.activities import UNKNOWN

_SURE, _SURE_BOUT = 0.75, 0.9
_LONGEST_LULL = 6  # seconds of sure windows inside one doubtful stretch
_SHORTEST = 12
"""A change of activity makes a few windows doubtful, and is not worth a label."""
_LONGEST = 120
_LISTED, _OF_ONE_GUESS = 5, 2


@dataclass
class Doubt:
    start: float
    end: float
    windows: int = 0
    total: float = 0
    """Of one less the confidence."""
    guesses: Counter[str] = field(default_factory=Counter)

    @property
    def guess(self) -> str:
        return self.guesses.most_common(1)[0][0]


class Doubts:
    def __init__(self) -> None:
        self._closed: list[Doubt] = []
        self._open: Doubt | None = None

    def add(self, start: float, end: float, activity: str, confidence: float) -> None:
        doubt = _doubt(activity, confidence)
        if doubt <= 1 - _SURE:
            return
        now = self._open
        if not now or end - now.end > _LONGEST_LULL or end - now.start > _LONGEST:
            self._closed = self.best()
            now = self._open = Doubt(max(start, now.end if now else 0), end)
        now.end, now.windows, now.total = end, now.windows + 1, now.total + doubt
        now.guesses[activity] += 1

    def best(self) -> list[Doubt]:
        """The most doubtful few, in time order, and not all of one kind."""
        if not self._open or self._open.end - self._open.start < _SHORTEST:
            return self._closed
        return _most_doubtful([*self._closed, self._open])


def doubtful_bouts(bouts: Iterable[tuple[float, float, str, float]]) -> list[Doubt]:
    """As `Doubts.best`, of whole bouts: each a start, an end, an activity and a confidence."""
    found = []
    for start, end, activity, confidence in bouts:
        doubt = _doubt(activity, confidence)
        if doubt > 1 - _SURE_BOUT and end - start >= _SHORTEST:
            total = doubt * min(end - start, _LONGEST)
            found.append(Doubt(start, end, total=total, guesses=Counter([activity])))
    return _most_doubtful(found)


def _doubt(activity: str, confidence: float) -> float:
    return 1 if activity == UNKNOWN else 1 - confidence


def _most_doubtful(doubts: Iterable[Doubt]) -> list[Doubt]:
    chosen: list[Doubt] = []
    for doubt in sorted(doubts, key=lambda doubt: -doubt.total):
        if sum(other.guess == doubt.guess for other in chosen) < _OF_ONE_GUESS:
            chosen.append(doubt)
    return sorted(chosen[:_LISTED], key=lambda doubt: doubt.start)
