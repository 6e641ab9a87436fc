"""A phone's clocks: one that is set back, and a gyroscope that has its own."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from moa_ossl.errors import warn
from moa_ossl.io.resampling import LONGEST_HOLE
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
        while (
            message.sensors
            and self._recent
            and self._recent[0].seconds[-1] < message.start - _REMEMBERED
        ):
            self._recent.popleft()
        return message

    def _tell(self, topic: str, notice: str) -> None:
        if self.notices.get(topic) != notice:
            self.notices[topic] = notice
            warn(notice)
