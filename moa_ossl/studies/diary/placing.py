"""A person's diary on the clock of their recording, and what is implausible or missing in it."""

import math
from collections.abc import Collection, Sequence
from datetime import timedelta
from typing import NamedTuple

from moa_ossl.errors import warn
from moa_ossl.io.moments import DAY, EPOCH
from moa_ossl.studies.diary.intervals import HOUR, IN_BED, NOT_WORN, DiaryInterval

SHORTEST_NIGHT, LONGEST_NIGHT = 2 * HOUR, 14 * HOUR
_LONGEST_NAP = 5 * HOUR
_LONGEST_REMOVAL, _LONGEST_DATED_REMOVAL = 12 * HOUR, DAY
"""An end with no date that is over 12 hours later has probably lost its pm."""
_SHORTEST_SLEEP, _LONGEST_AWAKE = 3 * HOUR, DAY
NIGHT_HOURS = (22 * HOUR, DAY + 7 * HOUR)
"""From 22:00 to 07:00, a recording needs the diary to say whether the person was in bed."""


class Placed(NamedTuple):
    """An interval as it was understood, in local seconds since 1970."""

    entry: DiaryInterval
    start: float
    end: float
    used: bool
    dated: bool = True
    """False if the recording has only times of day, so that its days have no dates."""


class Span(NamedTuple):
    """What the diary needs to know of a recording."""

    first: float
    last: float
    dated: bool
    timed: bool
    offsets: Collection[float] = ()
    """The seconds by which its clock is ahead of UTC, if that is known."""


def place(entries: Sequence[DiaryInterval], span: Span) -> list[Placed]:
    """Every interval in time order. Whatever is doubtful or cannot be used gets a warning."""
    placed = []
    for entry in _in_one_order(entries, span):
        found = entry.intervals(span.first, span.last, span.dated) if span.timed else []
        if not span.timed:
            warn(f"{entry.place}: is left out, since the recording has no clock.")
        for start, end in found:
            # An interval with an open end reaches as far as the recording does.
            start = span.first if math.isinf(start) else start
            end = span.last if math.isinf(end) else end
            placed.append(Placed(entry, start, end, True, span.dated))
        if found:
            _check(placed[-1], span)
        else:
            placed += unused([entry])
    placed.sort(key=lambda one: (one.start, one.end))
    _check_overlaps([one for one in placed if one.used and not one.entry.is_open])
    return placed


def unused(entries: Sequence[DiaryInterval]) -> list[Placed]:
    """Those whose times are certain without a recording."""
    certain = [e for e in entries if len(e.start.days) == 1 and not e.is_open]
    return [Placed(entry, *times, False) for entry in certain for times in entry.readings(0, 0)]


def has_night(placed: Sequence[Placed], evening: int) -> bool:
    """Whether the diary accounts for the night after this day, which is counted from 1970.

    It does if it has time in bed in the night. It also does for someone who sleeps by day, if
    their sleeps before and after the night are at most 24 hours apart.
    """
    if seconds_in_bed(placed, evening):
        return True
    first, last = (evening * DAY + seconds for seconds in NIGHT_HOURS)
    sleeps = [one for one in _in_bed(placed) if one.end - one.start >= _SHORTEST_SLEEP]
    before = max((one.end for one in sleeps if one.end <= first), default=-math.inf)
    after = min((one.start for one in sleeps if one.start >= last), default=math.inf)
    return after - before <= _LONGEST_AWAKE


def seconds_in_bed(placed: Sequence[Placed], evening: int) -> float:
    """The whole length of the times in bed that reach into the night after this day."""
    first, last = (evening * DAY + seconds for seconds in NIGHT_HOURS)
    return sum(p.end - p.start for p in _in_bed(placed) if p.start < last and p.end > first)


def _in_bed(placed: Sequence[Placed]) -> list[Placed]:
    return [p for p in placed if p.entry.kind == IN_BED and not (p.entry.is_nap or p.entry.lacks)]


def clock_text(seconds: float, dated: bool, first: float = 0) -> str:
    """A local time as `diary.csv` has it. With no dates, the day of `first` is day 1."""
    moment = EPOCH + timedelta(seconds=round(seconds))
    if dated:
        return moment.isoformat(" ")
    return f"day {int(seconds // DAY - first // DAY) + 1} {moment:%H:%M:%S}"


def _in_one_order(entries: Sequence[DiaryInterval], span: Span) -> list[DiaryInterval]:
    """Dates such as 4/3/2026 are all read in the order that puts more of them in the recording."""

    def fitting(entries: Sequence[DiaryInterval]) -> int:
        times = [time for e in entries for one in e.readings(span.first, span.last) for time in one]
        return sum(span.first - DAY <= time <= span.last + DAY for time in times)

    month_first, day_first = ([entry.in_order(n) for entry in entries] for n in (0, -1))
    if fitting(month_first) == fitting(day_first):
        return list(entries)
    return max(month_first, day_first, key=fitting)


def _check(one: Placed, span: Span) -> None:
    entry, longest = one.entry, _LONGEST_NAP if one.entry.is_nap else LONGEST_NIGHT
    if entry.kind == NOT_WORN:
        longest = _LONGEST_DATED_REMOVAL if entry.end.days else _LONGEST_REMOVAL
    if one.end - one.start > longest and not (entry.kind == NOT_WORN and entry.is_open):
        warn(
            f"{entry.place}: is {(one.end - one.start) / HOUR:.1f} hours {entry.kind}, which is "
            "implausibly long. It is used as written, so check its dates and its am and pm."
        )
    if entry.is_open and one.start <= span.first and one.end >= span.last:
        warn(f"{entry.place}: makes the whole recording time {entry.kind}. Check its date.")
    if {entry.start.offset, entry.end.offset} - {None, *span.offsets}:
        warn(
            f"{entry.place}: names a time zone that the recording's clock is not known to have. "
            "The zone is ignored, so write the times as that clock showed them."
        )


def _check_overlaps(placed: Sequence[Placed]) -> None:
    latest: dict[str, Placed] = {}
    pairs: dict[tuple[str, str, str], None] = {}
    for one in placed:
        earlier = latest.get(one.entry.kind)
        if earlier and one.start < earlier.end:
            pairs[one.entry.place, earlier.entry.place, one.entry.kind] = None
        if not earlier or one.end > earlier.end:
            latest[one.entry.kind] = one
    for place, other, kind in pairs:
        warn(f"{place}: its time {kind} overlaps that of {other}. Check the dates of both.")
