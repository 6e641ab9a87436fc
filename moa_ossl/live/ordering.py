"""Putting messages in order, and leaving out those that this run or an earlier one has had."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from moa_ossl.live.messages import Message

LEAST_WAIT, LONGEST_WAIT = 5.0, 30.0
"""Seconds for which a missing message holds up those after it."""
_MOST_READINGS, _MOST_MESSAGES = 1 << 21, 5000
_REMEMBERED = 100
_JITTER, _SAME_READING = 1.0, 0.1  # seconds


class ReorderBuffer:
    """A message that is next in its recording passes at once.

    The wait for a missing one follows how late others have been, as TCP's reordering window does.
    Times are the caller's, in seconds.
    """

    def __init__(self) -> None:
        self.too_late = 0
        """How many messages came after their place had been given up."""
        self._held: dict[tuple[str, int], tuple[Message, float]] = {}
        self._readings, self._wait = 0, LEAST_WAIT
        self._recording, self._number = "", 0
        """What is expected next."""
        self._reached = self._released_at = -math.inf
        self._ended = deque[tuple[str, int]](maxlen=_REMEMBERED)
        self._skipped = deque[tuple[str, range]](maxlen=_REMEMBERED)

    def add(self, message: Message, now: float) -> bool:
        """Return whether it is kept, as neither a repeat nor too late."""
        recording, number = key = message.recording, message.number
        if key in self._held:
            return False
        current = recording == self._recording
        expected = self._number if current else dict(self._ended).get(recording)
        passed = expected is not None and (number < expected or not current)
        # A recording whose time goes on has been resumed, whatever its numbers say.
        if passed and message.end <= self._reached:
            skipped = any(r == recording and number in numbers for r, numbers in self._skipped)
            if skipped or number >= (expected or 0):
                self.too_late += 1
                self._wait = min(2 * self._wait, LONGEST_WAIT)
            return False
        overtaken = (at for (r, n), (_, at) in self._held.items() if r == recording and n > number)
        self._wait = min(max(self._wait, 2 * (now - next(overtaken, now))), LONGEST_WAIT)
        self._held[key] = message, now
        self._readings += message.size
        return True

    def release(self, now: float) -> list[Message]:
        """The messages that need wait no longer, in order. At infinity, that is all of them."""
        released = []
        while self._held and (key := self._due(now)):
            message, _ = self._held.pop(key)
            if message.recording != self._recording:
                self._ended.append((self._recording, self._number))
                self._recording, self._number, self._reached = message.recording, 0, -math.inf
            if message.number > self._number:
                self._skipped.append((message.recording, range(self._number, message.number)))
                self._wait = max(self._wait / 2, LEAST_WAIT)
            self._number, self._reached = message.number + 1, max(self._reached, message.end)
            self._readings -= message.size
            self._released_at = now
            released.append(message)
        return released

    def _due(self, now: float) -> tuple[str, int] | None:
        if (self._recording, self._number) in self._held:
            return self._recording, self._number
        (recording, _), (_, since) = next(iter(self._held.items()))
        # A new recording waits only for the last messages of the one before.
        if recording != self._recording and (recording, 0) in self._held:
            since = min(since, self._released_at)
        full = self._readings > _MOST_READINGS or len(self._held) > _MOST_MESSAGES
        if now < since + self._wait and not full:
            return None
        earliest = min((message for message, _ in self._held.values()), key=lambda m: m.start)
        recordings = {recording for recording, _ in self._held}
        recording = self._recording if self._recording in recordings else earliest.recording
        return min(key for key in self._held if key[0] == recording)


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


def beyond(others: Iterable[Progress], known: Sequence[Progress]) -> list[Progress]:
    """Those of the `others` that came further in their recording than any of the `known` ones."""
    had = Repeats(known)
    return [one for one in others if one.reached > had.reached(one.recording) + _SAME_READING]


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
