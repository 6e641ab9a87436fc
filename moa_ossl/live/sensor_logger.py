"""Sensor Logger's HTTP push, in which the phone calls us."""

import math
import time
from collections import defaultdict
from typing import Any

import numpy as np

from moa_ossl.errors import OsslError
from moa_ossl.live.hub import SOURCE, Hub
from moa_ossl.live.messages import (
    UNCALIBRATED_ACC,
    UNCALIBRATED_GYRO,
    Message,
    choose_sensors,
    to_readings,
)
from moa_ossl.live.ordering import ReorderBuffer
from moa_ossl.live.ownership import Phones
from moa_ossl.recordings.phone.apps.sensor_logger import KINDS_BY_NAME
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, LINEAR

_NAMES = {
    **KINDS_BY_NAME,
    "accelerometeruncalibrated": UNCALIBRATED_ACC,
    "gyroscopeuncalibrated": UNCALIBRATED_GYRO,
}
_LONGEST_ID = 200
_UNNAMED = "unnamed"
_MOST_G = 4
"""An accelerometer whose median is below this reads in g, which it does only with Apple's sign."""
_PATIENCE, _PATIENCE_FOR_OTHER_HALF = 3, 0.5
"""Seconds that the acceleration may take to start. Its two halves start together."""
_REMEDY = "Send what Sensor Logger's HTTP Push does."


class TellTheAppError(OsslError):
    """Sensor Logger shows its text to the phone's owner."""


class ShownAlreadyError(TellTheAppError):
    """The page has its own notice of it."""


class Receiver:
    """Takes one phone's pushes at a time."""

    def __init__(self, hub: Hub, guarded: bool) -> None:
        self._hub, self.phones = hub, Phones(hub.follower.phones, guarded)
        self._buffer, self._phone = ReorderBuffer(), ""
        self._buffers: dict[str, ReorderBuffer] = {}
        self._recording, self._began_at, self._seconds = "", 0.0, 0.0
        self._sensors: set[str] = set()

    async def push(self, body: Any) -> float:
        """Take a message, and return how many seconds of new readings it has."""
        payload = body.get("payload") if isinstance(body, dict) else None
        if not isinstance(payload, list) or not all(isinstance(one, dict) for one in payload):
            raise OsslError(f"The message has no list of readings as its payload. {_REMEDY}")
        if payload and payload[0].get("name") == "test":
            self._hub.tell(SOURCE, "The app's test arrived. Now start a recording.", False)
            return 0
        message, now = parse(body), time.monotonic()
        refusal = self.phones.refusal(message.phone, now)
        self._tell_of_phones(now)
        if refusal:
            raise ShownAlreadyError(refusal)
        earlier = []
        if message.phone != self._phone or not self._buffers:
            earlier, self._phone = self._buffer.release(math.inf), message.phone
            self._buffer = self._buffers.setdefault(message.phone, ReorderBuffer())
        if new := self._buffer.add(message, now):
            self._hub.hear(message)
        lack = self._lack(message, now)
        self._hub.tell(SOURCE, lack)
        await self._hub.take(earlier + self._buffer.release(now))
        if lack:
            raise ShownAlreadyError(lack)
        return message.seconds if new else 0

    def release(self, everything: bool = False) -> list[Message]:
        """Call it often, for the messages that have waited long enough."""
        now, late = time.monotonic(), self.too_late
        self._tell_of_phones(now)
        if late:
            self._hub.tell("late", f"Messages that came too late to be used: {late}.", False)
        return self._buffer.release(math.inf if everything else now)

    @property
    def too_late(self) -> int:
        return sum(buffer.too_late for buffer in self._buffers.values())

    def _tell_of_phones(self, now: float) -> None:
        second = "A second phone is sending, and is turned away."
        self._hub.tell("second phone", "" if self.phones.turned_away(now) is None else second)

    def _lack(self, message: Message, now: float) -> str:
        """Which switch to turn on, if this recording has no acceleration with gravity."""
        if message.recording != self._recording:
            self._recording, self._began_at, self._seconds = message.recording, now, 0
            self._sensors = set()
        self._sensors.update(message.sensors)
        self._seconds += message.seconds
        patience = _PATIENCE_FOR_OTHER_HALF if {LINEAR, GRAVITY} & self._sensors else _PATIENCE
        too_soon = self._seconds < patience and now < self._began_at + _PATIENCE
        if too_soon or choose_sensors(self._sensors):
            return ""
        switches = {LINEAR: "Accelerometer", GRAVITY: "Gravity"}
        off = " and ".join(name for kind, name in switches.items() if kind not in self._sensors)
        return (
            "The phone is not sending acceleration with gravity. In Sensor Logger, stop the "
            f"recording, turn on {off}, and start again."
        )


def parse(body: dict[str, Any]) -> Message:
    number, ids = body.get("messageId"), [body.get("deviceId"), body.get("sessionId")]
    if type(number) is not int or not 0 <= number < 2**53:
        raise OsslError(f"The message has no whole number as its messageId. {_REMEDY}")
    if not all(isinstance(one, str) and len(one) <= _LONGEST_ID for one in ids):
        raise OsslError(f"The message has no short text as its deviceId or sessionId. {_REMEDY}")
    rows, android = defaultdict(list), False
    for place, reading in enumerate(body["payload"], 1):
        try:
            if name := _NAMES.get(reading["name"].lower()):
                values = reading["values"]
                cells = (reading["time"], values["x"], values["y"], values["z"])
                rows[name].append([math.nan if cell is None else float(cell) for cell in cells])
            android |= "accuracy" in reading
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
            raise OsslError(
                f"Reading {place} lacks a name, or a number as its time, x, y or z. {_REMEDY}"
            ) from None
    sensors = to_readings({name: np.divide(own, [1e9, 1, 1, 1]) for name, own in rows.items()})
    apple = False if android or ACC in sensors else None
    if ACC not in sensors and (raw := sensors.get(UNCALIBRATED_ACC)):
        apple = bool(np.median(np.linalg.norm(raw.values, axis=1)) < _MOST_G)
    return Message(repr(ids), sensors, apple, number, body["deviceId"] or _UNNAMED)
