"""Where a live run's samples lie on the wall clock."""

from bisect import bisect_left
from datetime import date, datetime, tzinfo

from moa_ossl.io.units import RATE

_JITTER = 1.0  # seconds


class DayClock:
    """Samples are numbered from the run's first, or from the restored day's, gaps included.

    A `zone` of None is this computer's.
    """

    def __init__(self, zone: tzinfo | None) -> None:
        self.zero = 0.0
        """When sample 0 was, in seconds since 1970. It moves when the phone's clock is set back."""
        self._zone = zone

    def place(self, began: float, end: int) -> int:
        """Number a signal's first sample by the phone's clock, but after the `end` of the last."""
        earliest = end + 1 if end else 0
        if not end or began < self.zero + earliest / RATE - _JITTER:
            self.zero = began - earliest / RATE
        return max(round((began - self.zero) * RATE), earliest)

    def time_of(self, sample: int) -> datetime:
        moment = datetime.fromtimestamp(round(self.zero + sample / RATE, 4), self._zone)
        return moment.astimezone(self._zone)

    def in_one_period(self, first: int, count: int) -> int:
        """How many of these samples come before midnight, and before any change of the clocks."""

        def has_ended(sample: int) -> bool:
            return period(self.time_of(sample)) != present

        present, samples = period(self.time_of(first)), range(first, first + count)
        return bisect_left(samples, True, key=has_ended) if has_ended(samples[-1]) else count


def period(moment: datetime) -> tuple[date, object]:
    return moment.date(), moment.utcoffset()
