"""What a phone sends, in a form that is the same for both apps."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError
from moa_ossl.io.hints import ACC_UNITS
from moa_ossl.io.text import DEEPEST, Nesting
from moa_ossl.io.units import MOST_G
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, GYRO, LINEAR
from moa_ossl.recordings.phone.readings import Readings
from moa_ossl.recordings.signal import YEAR_2100

UNCALIBRATED_ACC, UNCALIBRATED_GYRO = "uncalibrated accelerometer", "uncalibrated gyroscope"
KINDS = {UNCALIBRATED_ACC: ACC, UNCALIBRATED_GYRO: GYRO}
"""Every other sensor is named for its kind."""

_WITH_GRAVITY = ((ACC,), (LINEAR, GRAVITY), (UNCALIBRATED_ACC,))


@dataclass(frozen=True, eq=False)
class Message:
    """Readings in m/s2 and rad/s, timed in seconds since 1970. An uncalibrated one may be in g."""

    recording: str
    sensors: Mapping[str, Readings]
    """None of them is empty."""
    apple: bool | None = None
    """Whether the acceleration has Apple's sign, if the message shows that."""
    number: int = 0
    """Counts the recording's messages from 0, where they may come out of order."""
    phone: str = ""
    """Its device's id, if the app gives one."""

    @property
    def start(self) -> float:
        return min((float(r.seconds[0]) for r in self.sensors.values()), default=math.inf)

    @property
    def end(self) -> float:
        return max((float(r.seconds[-1]) for r in self.sensors.values()), default=-math.inf)

    @property
    def seconds(self) -> float:
        """The longest of its sensors' spans, since they may be on different clocks."""
        return max((float(np.ptp(r.seconds)) for r in self.sensors.values()), default=0)

    @property
    def size(self) -> int:
        return sum(len(readings.seconds) for readings in self.sensors.values())

    def after(self, time: float) -> "Message":
        return self._between(time, math.inf)

    def until(self, time: float) -> "Message":
        return self._between(-math.inf, time)

    def _between(self, start: float, end: float) -> "Message":
        sensors = {
            name: Readings(readings.kind, readings.seconds[inside], readings.values[inside])
            for name, readings in self.sensors.items()
            if (inside := (readings.seconds > start) & (readings.seconds <= end)).any()
        }
        return replace(self, sensors=sensors)


def choose_sensors(names: Collection[str]) -> tuple[str, ...]:
    """The best that give acceleration with gravity, then any gyroscope. Empty if none do."""
    rotation = [name for name in (GYRO, UNCALIBRATED_GYRO) if name in names][:1]
    return next(((*some, *rotation) for some in _WITH_GRAVITY if set(some) <= set(names)), ())


def to_readings(tables: Mapping[str, Floats]) -> dict[str, Readings]:
    """From each sensor's rows of time, x, y and z, in any order.

    A row with a missing value is no reading. Nor are the zeros that apps send until an
    accelerometer first reports.
    """
    sensors = {}
    for name, table in tables.items():
        kind, rows = KINDS.get(name, name), table[np.isfinite(table).all(axis=1)]
        if kind in (ACC, GRAVITY):
            rows = rows[rows[:, 1:].any(axis=1)]
        seconds, firsts = np.unique(rows[:, 0], return_index=True)
        if not len(seconds):
            continue
        if seconds[0] < 0 or seconds[-1] >= YEAR_2100:
            raise OsslError(f"The {name}'s times are not between 1970 and 2100. Set the clock.")
        if np.abs(rows[:, 1:]).max() * ACC_UNITS["m/s2"] > MOST_G:
            raise OsslError(f"The {name} reads more than any phone can. Send m/s2 and rad/s.")
        sensors[name] = Readings(kind, seconds, rows[firsts, 1:])
    return sensors


def parse_json(body: bytes) -> Any:
    if Nesting().follow(body)[1].max(initial=0) > DEEPEST:
        raise OsslError(f"The message is nested over {DEEPEST} deep, which no app's is.")
    try:
        return json.loads(body.decode("utf-8-sig"))
    except ValueError as error:
        raise OsslError(f"The message is not JSON in UTF-8 ({str(error)[:80]}).") from None
