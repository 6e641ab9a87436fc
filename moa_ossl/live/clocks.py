"""Placing a phone's readings on the wall clock.

The phone's clock may be set back, and its gyroscope may have a clock of its own.
"""

import math
import time
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, tzinfo

import numpy as np

from moa_ossl.errors import warn
from moa_ossl.io.moments import WallClock
from moa_ossl.io.resampling import LONGEST_HOLE
from moa_ossl.io.units import RATE
from moa_ossl.live.messages import Message
from moa_ossl.recordings.phone.columns import GYRO
from moa_ossl.recordings.phone.readings import Readings

_JITTER, _ANOTHER_CLOCK, _REMEMBERED = 1.0, 10, 60  # seconds


class Clocks:
    """It follows the messages of one recording, in their order."""

    def __init__(self) -> None:
        self.notices: dict[str, str] = {}
        self._recent: deque[Readings] = deque(maxlen=4096)
        self._reached: dict[str, float] = {}

    def follow(self, message: Message) -> Iterator[tuple[Message, bool]]:
        """Yield it, in parts if need be, each with whether the clock went back before it."""
        message = self._on_one_clock(message)
        name = next((n for n, r in message.sensors.items() if r.kind != GYRO), "")
        readings, reached = message.sensors.get(name), self._reached.get(name, -math.inf)
        if not readings or readings.seconds[0] > reached - _JITTER or self._repeats(readings):
            yield self._noted(message), False
            return
        # Readings are sorted, so those from before a change within the message come last.
        place = int(np.searchsorted(readings.seconds, reached, side="right"))
        if place < len(readings.seconds) and reached - readings.seconds[place - 1] > LONGEST_HOLE:
            cut = (reached + float(readings.seconds[place - 1])) / 2
            yield message.after(cut), False
            message, reached = message.until(cut), float(readings.seconds[-1])
        self._tell(
            "back",
            f"The phone's clock went back by {reached - readings.seconds[0]:.0f} s. Its readings "
            "are kept, and follow on from the earlier ones.",
        )
        self._reached.clear()
        yield self._noted(message), True

    def _on_one_clock(self, message: Message) -> Message:
        others = {name: r for name, r in message.sensors.items() if r.kind != GYRO}
        motion = replace(message, sensors=others)
        turning = replace(
            message, sensors={n: r for n, r in message.sensors.items() if r.kind == GYRO}
        )
        if others and turning.sensors:
            if max(turning.start - motion.end, motion.start - turning.end) < _ANOTHER_CLOCK:
                self.notices.pop("gyroscope", None)
            else:
                self._tell(
                    "gyroscope",
                    "The phone's gyroscope is on another clock than its accelerometer, and is left "
                    "out. The answers come from the accelerometer alone.",
                )
        return motion if "gyroscope" in self.notices else message

    def _repeats(self, readings: Readings) -> bool:
        """Whether its first reading has come before, at the same time and with the same values."""
        first = readings.seconds[0]
        return any(
            (earlier.values[earlier.seconds == first] == readings.values[0]).all(axis=1).any()
            for earlier in self._recent
            if earlier.seconds[0] <= first <= earlier.seconds[-1]
        )

    def _noted(self, message: Message) -> Message:
        for name, readings in message.sensors.items():
            self._reached[name] = max(self._reached.get(name, 0), float(readings.seconds[-1]))
            if readings.kind != GYRO:
                self._recent.append(readings)
        oldest = message.start - _REMEMBERED
        while message.sensors and self._recent and self._recent[0].seconds[-1] < oldest:
            self._recent.popleft()
        return message

    def _tell(self, topic: str, notice: str) -> None:
        if self.notices.get(topic) != notice:
            self.notices[topic] = notice
            warn(notice)


class DayClock:
    """Samples are numbered from the run's first, or from the restored day's, gaps included.

    The day is on the owner's clock. No phone's clock moves the readings of another phone.
    A `zone` of None is this computer's.
    """

    def __init__(self, zone: tzinfo | None) -> None:
        self.zero = 0.0
        """When sample 0 was, in seconds since 1970. It moves when the owner's clock is set back."""
        self.skews: dict[str, float] = {}
        """For each guest's phone, the seconds that are added to its clock."""
        self._set_back = 0.0
        """By how many seconds the owner's clock last went back."""
        self._zone = zone
        self._former: list[tuple[int, float]] = []
        """Each earlier value of `zero` that still holds, after the sample at which it ends."""
        self._phones: set[str] = set()
        """Those whose readings the present `zero` holds for."""

    def place(self, began: float, end: int, phone: str = "") -> int:
        """Number a signal's first sample by the owner's clock, but after the `end` of the last."""
        self.skews.pop(phone, None)  # A guest's phone may have become the owner's.
        return self._place(began, end, phone)

    def _place(self, began: float, end: int, phone: str) -> int:
        earliest = end + 1 if end else 0
        if not end or began < self.zero + earliest / RATE - _JITTER:
            self._set_back = self.zero + earliest / RATE - began if end else 0
            self.resume(earliest, began, phone)
        self._phones.add(phone)
        return max(round((began - self.zero) * RATE), earliest)

    def place_guest(self, began: float, reached: float, end: int, phone: str) -> int:
        """As `place`, but the guest's clock gives way. Its readings so far end at `reached`.

        They cannot be later than this computer's clock says, or earlier than the day's last.
        """
        skew = self.skews.get(phone, 0.0)
        if (ahead := reached + skew - time.time()) > _ANOTHER_CLOCK:
            skew -= ahead
        if end and (behind := self.zero + (end + 1) / RATE - began - skew) > _JITTER:
            skew += behind
        self.skews[phone] = skew
        return self._place(began + skew, end, phone)

    def resume(self, sample: int, moment: float, phone: str) -> None:
        """Take it that a phone made this sample at that moment, in seconds since 1970."""
        zero = moment - sample / RATE
        if self._phones - {phone} and abs(zero - self.zero) > _JITTER:
            self._former.append((sample, self.zero))
            self._phones = set()
        self.zero = zero
        self._phones.add(phone)

    def begin_day(self, phone: str) -> None:
        self._former, self._phones, self._set_back = [], {phone}, 0

    def zeros(self) -> list[tuple[float, float]]:
        """Each `zero` of the day, after the second from which it holds. The first holds from 0."""
        starts = [0, *(stop / RATE for stop, _ in self._former)]
        return list(zip(starts, [*(zero for _, zero in self._former), self.zero], strict=True))

    def wall(self, zone: tzinfo | None) -> WallClock:
        (_, first), *later = self.zeros()
        return WallClock(first, zone, later=[(at, WallClock(zero, zone)) for at, zero in later])

    def notices(self, phone: str) -> list[str]:
        """What to say of the clock of the phone that is being followed."""
        if abs(skew := self.skews.get(phone, 0)) > _ANOTHER_CLOCK:
            return [
                f"The clock of the phone {phone} is {abs(skew):.0f} s "
                f"{'behind' if skew > 0 else 'ahead'}. Its readings are moved to the day's clock."
            ]
        if phone not in self.skews and self._set_back > _ANOTHER_CLOCK:
            return [
                f"Your phone's clock is {self._set_back:.0f} s behind the earlier readings. The "
                "new ones follow on at once, and are shown on that clock."
            ]
        return []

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
