"""Leaving out the readings that an earlier run has had."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from moa_ossl.live.messages import Message

_JITTER = 1.0  # seconds


class Progress(NamedTuple):
    """How far a run came in one of a phone's recordings. Times are on the phone's clock."""

    phone: str = ""
    recording: str = ""
    """Empty for a record of release 0.2.0, which does not say."""
    message: int = 0
    message_end: float = 0
    """The number and the end of its latest message, as last written down."""
    reached: float = 0
    """The time of its last sample."""

    @classmethod
    def read(cls, stored: Any) -> "Progress":
        """What is missing or damaged is taken to be unknown."""
        stored = stored if isinstance(stored, dict) else {}
        kinds = {"phone": str, "recording": str, "message": int}
        fitting = [n for n in cls._fields if isinstance(stored.get(n), kinds.get(n, int | float))]
        return cls(**{name: stored[name] for name in fitting})


class Repeats:
    """phyphox sends its whole buffers to a new client, and Sensor Logger may repeat a message."""

    def __init__(self, earlier: Iterable[Progress]) -> None:
        self.seconds = 0.0
        """How much was left out."""
        self._latest: dict[str, Progress] = {}
        self._furthest: dict[str, float] = {}
        self._gone_on: set[str] = set()
        for one in earlier:
            self._latest[one.recording] = one
            self._furthest[one.recording] = max(one.reached, self.reached(one.recording))

    def reached(self, recording: str) -> float:
        return self._furthest.get(recording, 0)

    def fresh(self, message: Message) -> Message:
        key = message.recording if message.phone or message.recording in self._latest else ""
        if key not in self._latest or not message.sensors:
            return message
        known = self._latest[key]
        later = message.number > known.message
        # A later message with earlier times shows a clock that was set back, and is no repeat.
        if later and (key in self._gone_on or message.start < known.message_end - _JITTER):
            self._gone_on.add(key)
            return message
        rest = message.after(known.reached if later else self._furthest[key])
        self.seconds += message.seconds - rest.seconds
        if rest.sensors:
            self._gone_on.add(key)
        return rest
