"""One interval of a diary, before it is known which recording it belongs to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from moa_ossl.errors import warn
from moa_ossl.io.moments import DAY, Moment

IN_BED, NOT_WORN = "in bed", "not worn"
HOUR = 3600
SMALL_HOURS = 6 * HOUR
"""A time before 06:00 may belong to the evening of the day before."""
_FIRST_NIGHT_ENDS = 4 * HOUR
"""GGIR counts the night that is under way as night 1, if the recording starts before 04:00."""

Interval = tuple[float, float]
"""In local seconds since 1970."""


def since_1970(moments: Sequence[Moment]) -> list[float]:
    """The local seconds of one person's dated moments, by which they can be put in order."""
    readings = [[moment.days[n] * DAY + moment.seconds for moment in moments] for n in (0, -1)]
    # With the day and the month the wrong way round, the dates of one week lie months apart.
    return min(readings, key=lambda times: max(times) - min(times))


@dataclass(frozen=True)
class DiaryInterval:
    place: str
    person: str
    kind: str
    start: Moment
    """With neither a date nor a `night`, it stands for every day."""
    end: Moment
    """With no date, it is the first such time after the start."""
    is_nap: bool = False
    night: int | None = None
    """Which night of the recording it is, from 1, in a diary that numbers its nights."""
    lacks: str = ""
    """`start` or `end`, if the diary gives only the other. Both fields then hold that time."""
    was_named: bool = False
    """Whether a warning has already said what it lacks."""

    @property
    def every_day(self) -> bool:
        return not self.start.days and self.night is None

    @property
    def is_open(self) -> bool:
        """Whether it reaches back to the recording's start, or on to its end."""
        return math.isinf(self.start.seconds) or math.isinf(self.end.seconds)

    def in_order(self, order: int) -> "DiaryInterval":
        """Read a date such as 4/3/2026 with the month first (0) or with the day first (-1)."""
        start, end = (
            replace(moment, days=(moment.days[order],)) if moment.days else moment
            for moment in (self.start, self.end)
        )
        return replace(self, start=start, end=end)

    def readings(self, first: float, last: float) -> list[Interval]:
        """Every interval that it could stand for, around a recording with this span."""
        if self.night is not None:
            days = [int((first - _FIRST_NIGHT_ENDS) // DAY) + self.night - 1]
        else:
            days = list(self.start.days or range(int(first // DAY) - 1, int(last // DAY) + 1))
        found = []
        for day in days:
            start = day * DAY + self.start.seconds
            if self.lacks:
                found.append((start, start))
            elif not self.end.days:
                found.append((start, start + ((self.end.seconds - start) % DAY or DAY)))
            elif ends := [e for d in self.end.days if (e := d * DAY + self.end.seconds) > start]:
                found.append((start, min(ends)))
        return found

    def meeting(self, first: float, last: float) -> list[Interval]:
        return [(a, b) for a, b in self.readings(first, last) if a < last and b > first]

    def intervals(self, first: float, last: float, dated: bool) -> list[Interval]:
        """Those that meet a recording with this span. If there is none, a warning says why."""
        if self.start.days and not dated:
            warn(f"{self.place}: has a date, and the recording has none. It is left out.")
            return []
        found = self.meeting(first, last)
        if self.lacks:
            if found and not self.was_named:
                warn(f"{self.place}: this time {self.kind} has no {self.lacks}, and is left out.")
            elif self.kind == IN_BED and not self.meeting(first - DAY, last + DAY):
                # A diary begins and ends with half of a night, so those nearby are expected.
                warn(f"{self.place}: lies outside the recording, and is left out.")
            return []
        if self.night == 1 and first % DAY < _FIRST_NIGHT_ENDS:
            warn(
                f"{self.place}: the recording starts before 04:00, so night 1 is taken to be the "
                "night that was then under way, as GGIR takes it. If the diary begins with the "
                "next night, add two empty columns before its first."
            )
        if self.every_day or len(found) == 1:
            return found
        if not found:
            if not (self.kind == NOT_WORN and self.is_open):
                warn(f"{self.place}: lies outside the recording, and is left out.")
            return []
        # Read the wrong way round, the dates of one night lie a month apart.
        found.sort(key=lambda one: one[1] - one[0])
        if found[0][1] - found[0][0] + DAY < found[1][1] - found[1][0]:
            return found[:1]
        warn(f"{self.place}: may have the day or month first, and is left out. Write 2026-03-04.")
        return []
