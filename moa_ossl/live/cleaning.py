"""From messages in order to a clean signal, by the code that reads the apps' exports."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from greenlet import getcurrent, greenlet

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.hints import Hints
from moa_ossl.live.clocks import Clocks
from moa_ossl.live.messages import KINDS, UNCALIBRATED_ACC, Message, choose_sensors
from moa_ossl.recordings.phone.columns import GYRO, LINEAR, Sensor
from moa_ossl.recordings.phone.export import Export
from moa_ossl.recordings.phone.readings import Readings
from moa_ossl.recordings.signal import Chunk, Signal

PHONE = "The phone"
_SECONDS_TO_CHOOSE = 2.5
_MOST_READINGS_TO_CHOOSE = 1 << 17
_SENSOR_SILENCE = 10
"""A sensor has stopped when the others have sent this many seconds without it."""
_FACING_UP = 6
"""In m/s2: gravity's y and z add up to more than this while someone looks down at the screen."""


class Piece(NamedTuple):
    """Samples of a signal. A recording is one signal, unless its sensors change or fail."""

    signal: "PushedSignal"
    chunk: Chunk


class Cleaner:
    """It must be used from one thread. `apple` overrules whatever the messages say of the sign."""

    def __init__(self, apple: bool | None = None) -> None:
        self.problem = ""
        """Why the latest readings gave no signal."""
        self.unproven_apple: bool | None = None
        """The sign in use, where only a guess or the owner's answer speaks for it."""
        self._stated = apple
        self._guess: bool | None = None
        self.answers: dict[str, bool] = {}
        """What the owner has said of each phone's sign."""
        self.clocks, self._latest = Clocks(), Message("", {})
        self._begin()
        self._signal: PushedSignal | None = None

    @property
    def answered(self) -> bool | None:
        return self.answers.get(self._latest.phone)

    def _begin(self) -> None:
        self._reached = -math.inf
        self._silences: dict[str, float] = {}
        self._waiting: list[Message] = []

    def push(self, message: Message) -> list[Piece]:
        pieces = []
        if message.recording != self._latest.recording:
            pieces, self.clocks, self._guess = self.finish(), Clocks(), None
            self._begin()
        for part, set_back in self.clocks.follow(message):
            if set_back:
                pieces += self.finish()
                self._begin()
            self._latest = part if part.sensors else replace(self._latest, recording=part.recording)
            pieces += self._push(part)
        return pieces

    def _push(self, message: Message) -> list[Piece]:
        pieces = []
        self._reached = max(self._reached, message.end)
        self._silences = {
            name: silence + message.seconds
            for name, silence in self._silences.items()
            if silence < _SENSOR_SILENCE
        } | dict.fromkeys(message.sensors, 0.0)
        chosen = choose_sensors(self._silences)
        if self._signal and self._signal.names != chosen:
            pieces += self.finish()
        if message.sensors:
            self._waiting.append(message)
        if not self._signal and not self._open(chosen):
            return pieces
        waiting, self._waiting = self._waiting, []
        return pieces + self._run(waiting)

    def answer_sign(self, apple: bool) -> list[Piece]:
        """Take the owner's word from now on."""
        changed = self.unproven_apple not in (None, apple)
        self.answers[self._latest.phone] = apple
        self.unproven_apple = apple if changed else self.unproven_apple
        return self.finish() if changed else []

    def finish(self) -> list[Piece]:
        """End the signal, and return its last samples."""
        return self._run(None)

    def _open(self, chosen: tuple[str, ...]) -> bool:
        """Begin a signal, once every sensor has had the time to report."""
        seconds = self._reached - self._waiting[0].start if self._waiting else 0
        crowded = sum(message.size for message in self._waiting) > _MOST_READINGS_TO_CHOOSE
        if seconds < _SECONDS_TO_CHOOSE and not crowded:
            return False
        heard = {name for message in self._waiting for name in message.sensors}
        if seconds < _SECONDS_TO_CHOOSE:
            self._fail(f"{PHONE}: its times hardly move on. Start a new recording.")
        elif not chosen:
            self._fail(f"{PHONE}: sends no acceleration with gravity. Turn both on in the app.")
        elif heard.issuperset(chosen):
            self._signal = PushedSignal(chosen, self._is_apple(chosen))
            return True
        self._waiting = []
        return False

    def _is_apple(self, chosen: Sequence[str]) -> bool:
        """No motion can tell, since negating the acceleration only mirrors the world.

        But a phone that shows nothing of Android is most likely an iPhone as it comes, and whoever
        starts a recording is looking down at the screen.
        """
        known = [self._stated, *(message.apple for message in self._waiting)]
        if (apple := next((one for one in known if one is not None), None)) is not None:
            self.unproven_apple = None
            return apple
        if self._guess is None:
            name = next(name for name in chosen if name != LINEAR)
            first = next(message for message in self._waiting if name in message.sensors)
            facing_up = first.sensors[name].values[:10, 1:].sum(axis=1).mean() > _FACING_UP
            self._guess = not (first.number <= 1 and facing_up)
        if self.answered is None:
            whose = "Apple's" if self._guess else "Android's"
            warn(f"{PHONE}: {whose} sign is a guess. Check it on the page, or pass --sign.")
        self.unproven_apple = self._guess if self.answered is None else self.answered
        return self.unproven_apple

    def _run(self, messages: Sequence[Message] | None) -> list[Piece]:
        if not (signal := self._signal):
            return []
        try:
            signal.push(messages)
            self.problem = "" if signal.chunks else self.problem
        except OsslError as error:
            # The readers' advice on options is for files.
            self._fail(re.sub(r" [A-Z][^.]* --[^.]*\.", "", str(error)))
        self._signal = None if signal.ended else signal
        chunks, signal.chunks = signal.chunks, []
        signal.latest = self._latest
        return [Piece(signal, chunk) for chunk in chunks]

    def _fail(self, problem: str) -> None:
        self.problem = problem
        warn(problem)


class PushedSignal(Signal):
    """The readers pull their input. So they run in a coroutine, which rests between messages."""

    def __init__(self, names: tuple[str, ...], apple: bool) -> None:
        super().__init__((), PHONE, Hints(), live=True)
        self.names, self._apple = names, apple
        self.chunks: list[Chunk] = []
        self.latest = Message("", {})
        self._reached = dict.fromkeys(names, -math.inf)
        self._caller, self._reader = getcurrent(), greenlet(self._read)
        self._reader.switch()

    @property
    def ended(self) -> bool:
        return self._reader.dead

    def push(self, messages: Sequence[Message] | None) -> None:
        """None ends the signal."""
        self._reader.switch(messages)

    def _read(self) -> None:
        for chunk in self:
            self.chunks.append(chunk)

    def _open(self) -> AbstractContextManager[Export]:
        sensors = {}
        for name in self.names:
            kind = KINDS.get(name, name)
            unit = "rad/s" if kind == GYRO else None if name == UNCALIBRATED_ACC else "m/s2"
            sensors[kind] = Sensor(kind, (), unit, self._apple and kind != GYRO, name)
        return nullcontext(Export(self.where, "a live stream", sensors, self._arrivals(), []))

    def _arrivals(self) -> Iterator[Readings]:
        while (messages := self._caller.switch()) is not None:
            for message in messages:
                yield from self._fresh(message.sensors)

    def _fresh(self, sensors: Mapping[str, Readings]) -> Iterator[Readings]:
        for name in self.names:
            if (readings := sensors.get(name)) and readings.seconds[-1] > self._reached[name]:
                first = np.searchsorted(readings.seconds, self._reached[name], side="right")
                self._reached[name] = readings.seconds[-1]
                yield Readings(readings.kind, readings.seconds[first:], readings.values[first:])
