"""One person's bouts and diary, as figures for each day."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moa_ossl.arrays import Bools, Floats
from moa_ossl.bridge.names import meaning
from moa_ossl.errors import warn
from moa_ossl.io.moments import DAY, EPOCH
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.timeline import Spans
from moa_ossl.studies.diary import IN_BED, NOT_WORN, DiaryInterval
from moa_ossl.studies.diary.placing import (
    NIGHT_HOURS,
    SHORTEST_NIGHT,
    Placed,
    Span,
    has_night,
    place,
    seconds_in_bed,
)
from moa_ossl.studies.outcome import PersonResult

LONG_BOUT = 30 * 60
FIGURES = (
    *("recorded_minutes", "worn_minutes", "valid", "in_bed_minutes", "diary_not_worn_minutes"),
    *("waking_sitting_minutes", "rises", "long_sitting_minutes"),
)
WORN, OFF, IN_BED_STATE = "worn", "off", "bed"
_UPRIGHT = {a.STANDING, *a.GAITS}
_SLOTS = 288
_MOST_MINUTES_MOVING = 30
_SHORT_NIGHT = 4 * 3600


class Days:
    """The bouts are cut at each midnight and at each of the diary's times, into segments.

    `nights_expected` says that the study's diary has nights, so that a person who has none in it
    gets no figure that would count their nights as waking time. Warnings call them `person`.
    """

    def __init__(
        self,
        outcome: PersonResult,
        diary: Sequence[DiaryInterval],
        nights_expected: bool = False,
        person: str = "This person",
    ) -> None:
        self._outcome = outcome
        start, end, activity, _ = map(np.array, outcome.bouts)
        pieces = np.array(outcome.pieces)
        local = (pieces[:, :2].clip(0, end[-1]) + pieces[:, 2:]).ravel()
        self.span = Span(local.min(), local.max(), outcome.dated, outcome.timed, _offsets(outcome))
        self.diary = place(diary, self.span)
        """The diary's intervals as they were understood."""
        used = [one for one in self.diary if one.used]
        typed = {
            kind: np.array([(p.start, p.end) for p in used if p.entry.kind == kind]).reshape(-1, 2)
            for kind in (IN_BED, NOT_WORN)
        }
        nightfall = np.unique(local // DAY)[:, None] * DAY + np.remainder(NIGHT_HOURS, DAY)
        times = np.concatenate([*typed.values(), nightfall]).reshape(-1, 1) - pieces[:, 2]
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
        self.has_nights = any(p.entry.kind == IN_BED and not p.entry.is_nap for p in used)
        self._lacks_a_night = np.zeros(self._day.max() + 1, dtype=bool)
        if self.has_nights or nights_expected:
            self._lacks_a_night = self._days_that_lack_a_night(person)
        self._check_that_they_rested(used, named)

    def rows(self, valid_minutes: float) -> list[tuple[dict[str, Any], dict[str, float]]]:
        """Each day's figures, and its minutes by activity. No day between the ends is skipped.

        A figure that is unknown is None.
        """
        names = list(dict.fromkeys([*self._outcome.activities, *self._names.tolist()]))
        sitting = self._means(names, {a.SITTING}) & ~self._in_bed
        # A bout of sitting is one though it passes midnight, or goes from sitting to lying.
        touches = np.append(False, self._start[1:] == self._end[:-1])
        bout = np.cumsum(~(sitting & np.roll(sitting, 1) & touches))
        long = sitting & (np.bincount(bout, self._end - self._start)[bout] > LONG_BOUT)
        rises = touches & np.roll(self._means(names, {a.SITTING}), 1) & ~self._in_bed
        rises &= self._means(names, _UPRIGHT)
        worn = self._minutes(self._names != a.NOT_CARRIED)
        recorded = np.bincount(self._day) > 0
        awake = recorded & ~self._lacks_a_night
        # A day has the end of one night and the start of the next. Either gives it a figure.
        nights = [has_night(self.diary, self._first + n) for n in range(-1, len(recorded))]
        has_bedtime = (np.bincount(self._day, self._in_bed) > 0) | (
            recorded & self.has_nights & (awake | nights[:-1] | nights[1:])
        )
        # A day's time not worn is unknown if the sensor was taken off, and the diary has no end.
        halves = [
            one.start // DAY
            for one in self.diary
            if one.entry.kind == NOT_WORN and one.entry.lacks
            if self.span.first < one.start < self.span.last
        ]
        has_removals = recorded & ~np.isin(self._first + np.arange(len(recorded)), halves)
        figures = (
            *(self._minutes(True), worn, [minutes >= valid_minutes for minutes in worn]),
            _where(has_bedtime, self._minutes(self._in_bed)),
            _where(has_removals & any(one.used for one in self.diary), self._minutes(self._off)),
            _where(awake & self.has_nights, self._minutes(sitting)),
            _where(awake, np.bincount(self._day, rises).astype(int).tolist()),
            _where(awake, self._minutes(long)),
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
        # A still sleeper can pass for a sensor that is not worn, so the diary's word is drawn.
        state = np.where(self._in_bed & ~self._off, 2, self._names == a.NOT_CARRIED)[order]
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

    def in_bed(self) -> Spans:
        """In seconds from the recording's start, less any time that the diary says is not worn."""
        return self._joined(self._in_bed & ~self._off)

    def not_worn(self) -> Spans:
        """The diary's times not worn, in seconds from the recording's start."""
        return self._joined(self._off)

    def still_in_bed_minutes(self) -> float:
        """The time in bed for which the model, and not the diary, says that nothing was worn."""
        still = self._in_bed & ~self._off & (self._names == a.NOT_CARRIED)
        return round(sum(self._minutes(still)), 3)

    def _joined(self, chosen: Bools) -> Spans:
        start, end = self._start[chosen], self._end[chosen]
        spans = Spans(start, end, np.zeros(len(start), dtype=int), np.ones(len(start)))
        return spans.bouts() if len(start) else spans

    def _days_that_lack_a_night(self, person: str) -> Bools:
        """A day lacks a night if it was recorded in hours for which the diary has no night."""
        evening = ((self._local - NIGHT_HOURS[0]) // DAY).astype(int)
        at_night = (self._local - evening * DAY < NIGHT_HOURS[1]) & ~self._off
        missing, seconds = [], self._end - self._start
        for night in np.unique(evening[at_night]).tolist():
            up = seconds[at_night & (evening == night) & ~self._in_bed].sum()
            if not has_night(self.diary, night):
                missing.append(night)
            elif up > SHORTEST_NIGHT and 0 < seconds_in_bed(self.diary, night) < _SHORT_NIGHT:
                warn(
                    f"{person}: the diary has under four hours in bed in the night after "
                    f"{self._name(night)}. The rest of that night counts as waking time."
                )
        if missing and self.diary:
            nights = ("nights" if missing[1:] else "night") + " after "
            nights += ", ".join(map(self._name, missing))
            # A diary that dates its nights by the morning seems to begin and end a day late.
            last = self.diary[-1]
            late = missing[0] == evening[at_night].min() and not (last.used or last.entry.lacks)
            hint = " If its nights have the morning's date, give --nights-dated morning."
            warn(
                f"{person}: the diary lacks the {nights}. On the days that such a night touches, "
                "the figures of waking time are empty, and in_bed_minutes leaves that night out."
                + (hint if late else "")
            )
        return np.bincount(self._day, at_night & np.isin(evening, missing)) > 0

    def _check_that_they_rested(self, used: Sequence[Placed], answers: NDArray[np.str_]) -> None:
        """A wrong date, half of the day or time zone often puts an active hour in an interval."""
        moving = np.isin(answers, _meaning(self._outcome.activities, {*a.GAITS, a.CYCLING}))
        for one in used:
            inside = moving & (self._local > one.start) & (self._local < one.end)
            if (minutes := sum(self._minutes(inside))) > _MOST_MINUTES_MOVING:
                warn(
                    f"{one.entry.place}: the recording shows {minutes:.0f} minutes of walking, "
                    f"running or cycling in this time {one.entry.kind}. The diary is used as "
                    "written, so check its date, its times and the recording's time zone."
                )

    def _means(self, names: Sequence[str], activities: set[str]) -> Bools:
        return np.isin(self._names, _meaning(names, activities))

    def _minutes(self, chosen: Bools | bool) -> list[float]:
        seconds = np.bincount(self._day, np.where(chosen, self._end - self._start, 0))
        return [round(float(one) / 60, 3) for one in seconds]

    def _name(self, day: int) -> str:
        """What a message calls a day that is counted from 1970."""
        return self._date(day - self._first) or f"day {day - self._first + 1}"

    def _date(self, day: int) -> str | None:
        date = (EPOCH + timedelta(days=self._first + day)).date()
        return date.isoformat() if self._outcome.dated else None


def _meaning(names: Sequence[str], activities: set[str]) -> list[str]:
    return [name for name in names if (meant := meaning(name)) and set(meant) <= activities]


def _where(known: Bools, values: Sequence[float]) -> list[float | None]:
    return [value if is_known else None for is_known, value in zip(known, values, strict=True)]


def _offsets(outcome: PersonResult) -> list[float]:
    """The seconds by which the recording's clock is ahead of UTC, at its start and at its end."""
    texts = [outcome.facts.get(name) for name in ("start", "end") if outcome.dated]
    offsets = (datetime.fromisoformat(text).utcoffset() for text in texts if text)
    return [offset.total_seconds() for offset in offsets if offset is not None]


def _inside(times: Floats, intervals: Floats) -> Bools:
    inside = np.zeros(len(times), dtype=bool)
    for start, end in intervals:
        inside |= (times > start) & (times < end)
    return inside
