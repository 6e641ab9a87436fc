"""One person's bouts and diary, as figures for each day."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from moa_ossl.arrays import Bools, Floats
from moa_ossl.bridge.names import meaning
from moa_ossl.errors import warn
from moa_ossl.io.moments import DAY, EPOCH
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.timeline import Spans
from moa_ossl.studies.diary import IN_BED, NOT_WORN, DiaryInterval
from moa_ossl.studies.outcome import PersonResult

LONG_BOUT = 30 * 60
FIGURES = (
    *("recorded_minutes", "worn_minutes", "valid", "in_bed_minutes", "diary_not_worn_minutes"),
    *("waking_sitting_minutes", "rises", "long_sitting_minutes"),
)
WORN, OFF, IN_BED_STATE = "worn", "off", "bed"
_UPRIGHT = {a.STANDING, *a.GAITS}
_SLOTS = 288
_LONGEST_NIGHT = 18 * 3600


class Days:
    """The bouts are cut at each midnight and at each of the diary's times, into segments."""

    def __init__(self, outcome: PersonResult, diary: Sequence[DiaryInterval]) -> None:
        self._outcome, self._diary = outcome, diary
        start, end, activity, _ = map(np.array, outcome.bouts)
        pieces = np.array(outcome.pieces)
        local = (pieces[:, :2].clip(0, end[-1]) + pieces[:, 2:]).ravel()
        typed = {kind: self._typed(kind, local.min(), local.max()) for kind in (IN_BED, NOT_WORN)}
        times = np.concatenate(list(typed.values())).reshape(-1, 1) - pieces[:, 2]
        times = times[(times > pieces[:, 0]) & (times < pieces[:, 1])]
        edges = np.unique(np.concatenate([start, end, pieces[:, :2].ravel(), times]).round(3))
        middles = (edges[:-1] + edges[1:]) / 2
        bout = np.searchsorted(start, middles, side="right") - 1
        recorded = (bout >= 0) & (middles < end[bout])
        self._start = edges[:-1][recorded]
        self._end = edges[1:][recorded]
        middles = middles[recorded]
        self._local = middles + pieces[np.searchsorted(pieces[1:, 0], middles), 2]
        self._in_bed, self._off = (_inside(self._local, typed[k]) for k in (IN_BED, NOT_WORN))
        named = np.array(outcome.activities)[activity[bout[recorded]].astype(int)]
        self._names = np.where(self._off, a.NOT_CARRIED, named)
        day = (self._local // DAY).astype(int)
        self._first, self._day = int(day.min()), day - day.min()

    def rows(self, valid_minutes: float) -> list[tuple[dict[str, Any], dict[str, float]]]:
        """Each day's figures, and its minutes by activity. No day between the ends is skipped."""
        names = list(dict.fromkeys([*self._outcome.activities, *self._names.tolist()]))
        sitting = self._means(names, {a.SITTING}) & ~self._in_bed
        # A bout of sitting is one though it passes midnight, or goes from sitting to lying.
        touches = np.append(False, self._start[1:] == self._end[:-1])
        bout = np.cumsum(~(sitting & np.roll(sitting, 1) & touches))
        long = sitting & (np.bincount(bout, self._end - self._start)[bout] > LONG_BOUT)
        rises = touches & np.roll(self._means(names, {a.SITTING}), 1) & ~self._in_bed
        rises &= self._means(names, _UPRIGHT)
        worn = self._minutes(self._names != a.NOT_CARRIED)
        kinds, unknown = {entry.kind for entry in self._diary}, [None] * len(worn)
        figures = (
            *(self._minutes(True), worn, [minutes >= valid_minutes for minutes in worn]),
            self._minutes(self._in_bed) if IN_BED in kinds else unknown,
            self._minutes(self._off) if kinds else unknown,
            self._minutes(sitting) if IN_BED in kinds else unknown,
            np.bincount(self._day, rises).astype(int).tolist(),
            self._minutes(long),
        )
        by_activity = {name: self._minutes(self._names == name) for name in names}
        return [
            (
                {"date": self._date(day), "day": day + 1} | dict(zip(FIGURES, own, strict=True)),
                {name: minutes[day] for name, minutes in by_activity.items()},
            )
            for day, own in enumerate(zip(*figures, strict=True))
        ]

    def strips(self) -> list[list[tuple[int, int, str]]]:
        """For each day, the runs of five minutes that are mostly worn, off or in bed."""
        half, order = (self._end - self._start) / 2, np.argsort(self._local, kind="stable")
        state = np.where(self._names == a.NOT_CARRIED, 1, np.where(self._in_bed, 2, 0))[order]
        spans = Spans((self._local - half)[order], (self._local + half)[order], state, half)
        strips = []
        for day in range(self._day.max() + 1):
            edges = (self._first + day + np.arange(_SLOTS + 1) / _SLOTS) * DAY
            seconds = np.array([spans.totals(edges, state == n) for n in range(3)])
            main = np.where(seconds.sum(axis=0) > 0.5, seconds.argmax(axis=0), -1)
            firsts = np.flatnonzero(np.diff(main, prepend=-2))
            runs = zip(firsts.tolist(), np.diff(firsts, append=_SLOTS).tolist(), strict=True)
            strips.append(
                [(at, n, (WORN, OFF, IN_BED_STATE)[main[at]]) for at, n in runs if main[at] >= 0]
            )
        return strips

    def _typed(self, kind: str, first: float, last: float) -> Floats:
        found = []
        for entry in (entry for entry in self._diary if entry.kind == kind):
            if not self._outcome.timed:
                warn(f"{entry.place}: is left out, since the recording has no clock.")
                continue
            own = entry.intervals(first, last, self._outcome.dated)
            if kind == IN_BED and any(end - start > _LONGEST_NIGHT for start, end in own):
                warn(f"{entry.place}: is over 18 hours in bed. Check its am and pm, and its dates.")
            found += own
        return np.array(found, dtype=float).reshape(-1, 2)

    def _means(self, names: Sequence[str], activities: set[str]) -> Bools:
        fitting = [name for name in names if (meant := meaning(name)) and set(meant) <= activities]
        return np.isin(self._names, fitting)

    def _minutes(self, chosen: Bools | bool) -> list[float]:
        seconds = np.bincount(self._day, np.where(chosen, self._end - self._start, 0))
        return [round(float(one) / 60, 3) for one in seconds]

    def _date(self, day: int) -> str | None:
        date = (EPOCH + timedelta(days=self._first + day)).date()
        return date.isoformat() if self._outcome.dated else None


def _inside(times: Floats, intervals: Floats) -> Bools:
    inside = np.zeros(len(times), dtype=bool)
    for start, end in intervals:
        inside |= (times > start) & (times < end)
    return inside
