"""What time it was when a table's clock read zero, and where that changes."""

import re
from bisect import bisect_left
from contextlib import suppress
from datetime import UTC, timedelta, timezone
from math import isclose, isfinite

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import warn
from moa_ossl.io.hints import TIME_UNITS
from moa_ossl.io.moments import (
    DAY,
    SPREADSHEET_ZERO,
    Moment,
    WallClock,
    epoch_seconds,
    is_a_spreadsheet_date,
    parse_date,
    parse_moment,
)
from moa_ossl.io.resampling import GAP
from moa_ossl.io.table import SourceTable
from moa_ossl.recordings.phone.columns import OTHER_CLOCKS, Header

_QUARTER_HOUR = 900
_SAME_CLOCK = 30  # seconds by which an app may write a row later than its reading
_MOST_CHANGES = 1000


def wall_clock(header: Header, row: list[str], seconds: float) -> WallClock | None:
    """From any date, time of day or count since 1970 in a row, whose own time is `seconds`."""
    moments: list[Moment] = []
    counts = [seconds] if epoch_seconds(seconds) == seconds and ":" not in "".join(row) else []
    days: tuple[int, ...] = ()
    for name, cell in zip(header.names or ["time"] * len(row), row, strict=False):
        with suppress(ValueError):
            if OTHER_CLOCKS.search(name):
                continue
            if ":" in cell or "T" in cell:
                moments.append(parse_moment(cell))
            elif name == "date":
                days = parse_date(cell)
            elif re.search("time|epoc", name) and "reboot" not in name:
                number = float(cell.replace(",", "."))
                if is_a_spreadsheet_date(number) and isclose(number * DAY, seconds):
                    return WallClock(SPREADSHEET_ZERO)
                # The sensor's own time may only look like a date, in a unit that it is not in.
                own = any(
                    isclose(number * size, seconds, rel_tol=1e-6) for size in TIME_UNITS.values()
                )
                if not own or epoch_seconds(seconds) == seconds:
                    counts += filter(None, [epoch_seconds(number)])
    if not moments:
        return WallClock(counts[0] - seconds, UTC) if counts else None
    moment = Moment(moments[0].seconds, moments[0].days or days, moments[0].offset)
    if counts and moment.offset is None:  # both, so their difference is the zone
        lag = (moment.since_epoch() - counts[0] + _SAME_CLOCK) % _QUARTER_HOUR
        ahead = round((moment.since_epoch() - counts[0]) / _QUARTER_HOUR) * _QUARTER_HOUR
        ahead = ahead if abs(ahead) <= 56 * _QUARTER_HOUR else (ahead + 43_200) % 86_400 - 43_200
        if lag <= 2 * _SAME_CLOCK or counts[0] == seconds:  # or else the count is of something else
            return WallClock(counts[0] - seconds, timezone(timedelta(seconds=ahead)))
    return WallClock(moment.since_epoch() - seconds, moment.zone, len(moment.days) == 1)


class WallWatcher:
    """Reads a table's first wall clock, and notes where later rows tell of another.

    That happens when the offset from UTC changes, or when the sensor's own clock stands still.
    """

    def __init__(self, table: SourceTable, header: Header, seconds: Floats) -> None:
        self._table, self._header, self._last = table, header, 0.0
        timed = (pair for pair in zip(table.first_rows, seconds, strict=False) if isfinite(pair[1]))
        row, time = next(timed, ([], 0))
        self.first = self._now = wall_clock(header, row, float(time))
        if (
            self.first
            and not self.first.dated
            and re.search(r"\d+/\d+/\d|\d-\d+-\d", " ".join(row))
        ):
            warn(
                f"{header.where}: its date could have the day or the month first, so only its "
                "times of day are kept. For dates, write them as 2026-01-31."
            )

    def watch(self, seconds: Floats, lines: Ints) -> None:
        """Look at a block's last row, and search back only if that has changed."""

        def changed(row: int) -> WallClock | None:
            fields = self._table.fields(int(lines[row]))
            wall = wall_clock(self._header, fields, float(seconds[row])) if fields else None
            return wall if wall and self._now and _differ(wall, self._now) else None

        row = 0
        while self.first and len(self.first.later) < _MOST_CHANGES and changed(len(lines) - 1):
            row = bisect_left(range(len(lines)), True, row, key=lambda row: bool(changed(row)))
            if not (self._now and (wall := changed(row))):
                return
            if wall.zone == self._now.zone and abs(lost := wall.zero - self._now.zero) % 1800 > 2:
                warn(
                    f"{self._table.where}, line {lines[row]}: its time of day moves "
                    f"{lost:+.0f} s against the sensor's clock. Clock times follow the time of "
                    "day, and seconds from the start follow the sensor."
                )
            # It holds from just after the row before, and so throughout any gap.
            before = float(seconds[row - 1] if row else self._last)
            self.first.later.append((min(before + GAP, float(seconds[row]) - 1e-3), wall))
            self._now = wall
        self._last = float(seconds[-1])


def _differ(first: WallClock, second: WallClock) -> bool:
    apart = first.zero - second.zero
    if not (first.dated and second.dated):
        apart = (apart + DAY / 2) % DAY - DAY / 2
    return abs(apart) > _SAME_CLOCK or first.zone != second.zone
