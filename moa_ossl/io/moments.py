"""Dates and times of day, as apps and people write them."""

import math
import re
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

DAY = 86_400
EPOCH = datetime(1970, 1, 1)
SPREADSHEET_ZERO = -25_569 * DAY
"""The local time from which spreadsheets count days, in seconds since 1970."""
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MOMENT = re.compile(
    r"(?:(?P<date>\d{1,4}[-/. ]+\w{1,9}[-/. ]+\d{1,4}\.?|\d{8})(?:,? +|T|_))?"
    r"(?P<h>\d{1,2}):(?P<m>[0-5]\d)(?::(?P<s>[0-6]\d)(?:(?P<mark>[.,:])(?P<part>\d+))?)?"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<zone>Z|(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?|UTC|GMT)?"
    r"(?(zone)(?: ?\[[-+\w/]+\])?)",
    re.IGNORECASE | re.ASCII,
)


@dataclass(frozen=True)
class Moment:
    seconds: float
    """Into the day, on the clock that it was read from."""
    days: tuple[int, ...] = ()
    """Since 1970. Empty with no date; two if the day and the month could be either way round."""
    offset: int | None = None
    """The clock's seconds ahead of UTC, if stated."""

    def since_epoch(self) -> float:
        """Taking a clock of no stated zone for UTC, and no date for the first of 1970."""
        return DAY * (self.days[0] if self.days else 0) + self.seconds - (self.offset or 0)

    @property
    def zone(self) -> tzinfo | None:
        return None if self.offset is None else timezone(timedelta(seconds=self.offset))


def parse_moment(text: str) -> Moment:
    """Read a time of day, with any date and zone. Milliseconds may follow a third colon.

    >>> parse_moment("1/2/1970 1:00:05:250 pm +01:00")
    Moment(seconds=46805.25, days=(1, 31), offset=3600)
    """
    match = _MOMENT.fullmatch(" ".join(text.split()))
    # MetaWear writes points for colons.
    match = match or _MOMENT.fullmatch(re.sub(r"(?<=\dT\d\d)\.(\d\d)\.", r":\1:", text))
    if not match:
        raise ValueError(text)
    hours = int(match["h"])
    if match["half"]:
        hours = hours % 12 + (12 if match["half"][0] in "pP" else 0)
    part = match["part"] or "0"
    fraction = int(part) / 1000 if match["mark"] == ":" else float(f"0.{part}")
    seconds = 3600 * hours + 60 * int(match["m"]) + int(match["s"] or 0) + fraction
    days = parse_date(match["date"]) if match["date"] else ()
    return Moment(seconds, days, _offset(match["zone"]) if match["zone"] else None)


@lru_cache(maxsize=64)
def parse_date(text: str) -> tuple[int, ...]:
    """Each day since 1970 that the text could mean."""
    fields = re.findall(r"[^\W_]+", text)
    first, second, third = fields if len(fields) > 1 else (text[:4], text[4:6], text[6:])
    named = second[:3].lower() in _MONTHS
    a, b, c = (
        int(first),
        _MONTHS.index(second[:3].lower()) + 1 if named else int(second),
        int(third),
    )
    year = c + 2000 if c < 100 else c
    orders = [(a, b, c)] if a > 31 else [(year, b, a)]
    if a <= 31 and not named and "." not in text:
        orders.insert(0, (year, a, b))
    days = []
    for order in orders:
        with suppress(ValueError):
            days.append((date(*order) - EPOCH.date()).days)
    if not days:
        raise ValueError(text)
    return tuple(dict.fromkeys(days))


def _offset(zone: str) -> int:
    match = re.search(r"([-+])(\d\d?):?(\d\d)?$", zone)
    if match and int(match[2]) > 18:
        raise ValueError(zone)
    return int(f"{match[1]}1") * (3600 * int(match[2]) + 60 * int(match[3] or 0)) if match else 0


class Calendar:
    """Follows a column's dates. From 1/5 to 1/6, it takes the reading with the shorter step."""

    def __init__(self) -> None:
        self._days: tuple[int, ...] = ()
        self._day = 0

    def day(self, days: tuple[int, ...]) -> int:
        if not self._days:
            self._day = days[0]
        elif days != self._days:
            steps = (days[0] - self._days[0], days[-1] - self._days[-1])
            self._day += min(steps, key=abs)
        self._days = days
        return self._day

    def seconds(self, text: str) -> float:
        moment = parse_moment(text)
        if not moment.days:
            return moment.seconds
        return DAY * self.day(moment.days) + moment.seconds - (moment.offset or 0)

    def midnight(self, text: str) -> float:
        return DAY * self.day(parse_date(text.strip()))


def epoch_seconds(number: float) -> float | None:
    """A count since 1970 in s, ms, us or ns, if it falls between 2008 and 2046."""
    return next((number / u for u in (1, 1e3, 1e6, 1e9) if 1.2e9 < number / u < 2.4e9), None)


def is_a_spreadsheet_date(days: float) -> bool:
    return bool(1.2e9 < days * DAY + SPREADSHEET_ZERO < 2.4e9)


@dataclass(frozen=True)
class WallClock:
    """Turns a count of seconds into the time that a clock on the wall showed."""

    zero: float
    """When the count was 0, in seconds since 1970."""
    zone: tzinfo | None = None
    """None if the file gives local times and no zone. They are then counted as if in UTC."""
    dated: bool = True
    """False if only the time of day is known."""
    later: list[tuple[float, "WallClock"]] = field(default_factory=list, compare=False)
    """From each count on, another clock holds. The list grows while a recording is read."""
    lead: float = 0
    """How much earlier than this clock's count those counts start."""

    def piece(self, seconds: float) -> "WallClock":
        """The clock that holds at a count, and never changes. A named zone holds throughout."""
        at = bisect_right(self.later, seconds + self.lead, key=lambda change: change[0])
        clock = self.later[at - 1][1].shifted(self.lead) if at else self
        named = isinstance(self.zone, ZoneInfo)
        return WallClock(clock.zero, self.zone if named else clock.zone, self.dated)

    def changes(self) -> list[float]:
        return [count - self.lead for count, _ in self.later]

    def at(self, seconds: float) -> datetime:
        clock = self.piece(seconds) if self.later else self
        moment = EPOCH + timedelta(seconds=round(clock.zero + seconds, 3))
        return moment.replace(tzinfo=UTC).astimezone(clock.zone) if clock.zone else moment

    def shifted(self, seconds: float) -> "WallClock":
        """For a count that starts this much later."""
        return replace(self, zero=self.zero + seconds, lead=self.lead + seconds)

    def text(self, seconds: float, precision: str = "seconds") -> str:
        """ISO 8601."""
        moment = self.at(seconds)
        return (moment if self.dated else moment.timetz()).isoformat(timespec=precision)

    def count(self, moment: Moment, after: float) -> float:
        """The count at a moment. Where it has no certain date, the first from `after` on."""
        today = (self.at(after).date() - EPOCH.date()).days
        counts = []
        for day in moment.days if moment.days and self.dated else (today, today + 1):
            local = EPOCH + timedelta(days=day, seconds=moment.seconds)
            for clock in {self.piece(count) for count in (-math.inf, *self.changes())}:
                zone = (clock.zone and moment.zone) or clock.zone or UTC
                count = local.replace(tzinfo=zone).timestamp() - clock.zero
                counts.append((self.piece(count) != clock, count))
        return min(counts, key=lambda c: (c[0], c[1] < after, abs(c[1] - after)))[1]
