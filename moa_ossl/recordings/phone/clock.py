"""A sensor's times, turned into seconds that only rise."""

from collections.abc import Sequence
from datetime import timedelta, tzinfo

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.hints import TIME_UNITS
from moa_ossl.io.moments import DAY, EPOCH, is_a_spreadsheet_date, parse_moment

MAX_DAYS = 31
_BACKWARD_JITTER, _HOUR = 1.0, 3600  # seconds
_NAME_THE_ZONE = "If the clocks changed, give --timezone, such as Europe/Berlin."


def parse_time_text(text: str) -> float:
    """Read a date and time, or a time of day, as seconds."""
    return parse_moment(text).since_epoch()


def infer_unit(times: Floats, where: str) -> str:
    """The unit that makes these times a date in our century, or their rate 1 to 1,000 Hz."""
    if is_a_spreadsheet_date(times[0]) and 0 < np.median(np.diff(times)) * DAY < 1:
        return "days"
    units = {unit: seconds for unit, seconds in TIME_UNITS.items() if seconds <= 1}
    for unit, seconds in units.items():
        if 1.2e9 < times[0] * seconds < 2.4e9 and np.ptp(times) * seconds < DAY:
            steps = np.diff(times) * seconds
            if np.median(steps) == 0 or 2e-4 < np.median(steps) <= 60:
                return unit
    steps = np.diff(times)
    if (steps < 0).any() and not (steps > 0).any():
        raise OsslError(
            f"{where}: its rows run backwards in time. Sort them with the oldest first."
        )
    step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 1.0
    fitting = [unit for unit, seconds in units.items() if 1e-3 <= step * seconds < 1]
    if step == 1:
        raise OsslError(
            f"{where}: the times rise by 1 or not at all, so they may be seconds, milliseconds or "
            "row numbers. Give --time-unit, or the rows per second with --rate."
        )
    if step < 1.1:  # A reading each second is far likelier than one each millisecond.
        return "s"
    return fitting[0] if fitting else "ns"


class Clock:
    """Follows one sensor's times from block to block.

    `local` says that they are dates with no offset from UTC, which jump when the clocks change.
    """

    def __init__(
        self,
        where: str,
        time_of_day: bool,
        pauses: Sequence[tuple[float, float]],
        local: bool = False,
        zone: tzinfo | None = None,
    ):
        self.where, self._time_of_day = where, time_of_day
        self._local, self._zone, self._shift = local, zone, 0.0
        self._pause_times = [time for time, _ in pauses]
        self._paused = np.cumsum([0, *(length for _, length in pauses)])
        self._first: float | None = None
        self._latest = -np.inf
        self._rows = self._earlier = 0

    def advance(self, seconds: Floats, lines: Ints) -> tuple[Floats, Bools]:
        """Return the times, and which to keep: a repeated or slightly earlier time is dropped."""
        if self._pause_times:
            seconds = seconds + self._paused[np.searchsorted(self._pause_times, seconds)]
        if self._first is None:
            self._first = float(seconds[0])
        if self._time_of_day:  # carry on past midnight
            before = max(self._latest, self._first)
            today = before - before % DAY
            midnights = np.diff(seconds, prepend=before - today) < -DAY / 2
            seconds = seconds + today + DAY * np.cumsum(midnights)
        if self._local:
            seconds = self._through_clock_changes(seconds + self._shift, lines)
        if (late := seconds - self._first > MAX_DAYS * DAY).any():
            raise OsslError(
                f"{self.where}, line {lines[late.argmax()]}: is over {MAX_DAYS} days after the "
                "start, the limit for one recording. Mend the time, check --time-unit, or split it."
            )
        latest = np.append(self._latest, seconds)
        if (rising := seconds > latest[:-1]).all():
            self._latest, self._rows = float(seconds[-1]), self._rows + len(seconds)
            return seconds, rising
        latest = np.maximum.accumulate(latest)
        if (back := seconds < latest[:-1] - _BACKWARD_JITTER).any():
            row = back.argmax()
            lost, remedy = latest[row] - seconds[row], "Sort the rows, or split the file there."
            if (self._local or self._time_of_day) and _HOUR - 600 < lost < _HOUR + 1:
                remedy = "That is as when summer time ends, so do not sort the rows. " + (
                    _NAME_THE_ZONE if self._local else "Split the file there."
                )
            raise OsslError(
                f"{self.where}, line {lines[row]}: time goes back by {lost:.1f} s. {remedy}"
            )
        self._latest = float(latest[-1])
        self._rows += len(seconds)
        self._earlier += int((seconds < latest[:-1]).sum())
        return seconds, seconds > latest[:-1]

    def _through_clock_changes(self, seconds: Floats, lines: Ints) -> Floats:
        """Take out each jump that the zone explains. A logger that ignores summer time has none."""
        steps = np.diff(seconds, prepend=self._latest if self._rows else seconds[0])
        for row in np.flatnonzero((steps > _HOUR / 2) | (steps < -_BACKWARD_JITTER)).tolist():
            after = float(seconds[row]) - self._shift
            before = after - steps[row]
            if self._zone:
                change = _offset(after, self._zone, steps[row] < 0) - _offset(before, self._zone)
                if steps[row] - change > -_BACKWARD_JITTER:
                    seconds[row:] -= change
                    self._shift -= change
            elif _HOUR < steps[row] < _HOUR + 1 and after % _HOUR < 1 and after % DAY < 5 * _HOUR:
                warn(
                    f"{self.where}, line {lines[row]}: time jumps by an hour, as when summer time "
                    f"begins. It is read as a gap. {_NAME_THE_ZONE}"
                )
        return seconds

    def finish(self) -> None:
        if self._earlier > self._rows / 10:
            warn(
                f"{self.where}: {self._earlier} of {self._rows} rows are earlier than one before "
                "them, and are left out. Sort the rows, or give --time-column or --rate."
            )


def _offset(local: float, zone: tzinfo, second_time: bool = False) -> float:
    moment = (EPOCH + timedelta(seconds=local)).replace(tzinfo=zone, fold=int(second_time))
    return (moment.utcoffset() or timedelta()).total_seconds()
