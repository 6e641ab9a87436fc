"""Putting messages that come late, twice or never back in order."""

import math
from collections import deque

from moa_ossl.live.messages import Message

LEAST_WAIT, LONGEST_WAIT = 5.0, 30.0
"""Seconds for which a missing message holds up those after it."""
_MOST_READINGS, _MOST_MESSAGES = 1 << 21, 5000
_REMEMBERED = 100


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
