"""A live run without its network: messages and corrections in, rows and a saved model out."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from pathlib import Path
from typing import Any, Protocol

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.signal import Chunk, Signal
from moa_ossl.io.units import RATE
from moa_ossl.live.cleaning import PHONE, Cleaner, Piece
from moa_ossl.live.lessons import Teacher
from moa_ossl.live.logs import Recorder, WriteRows
from moa_ossl.live.messages import Message
from moa_ossl.live.today import Today
from moa_ossl.models.contents import Contents
from moa_ossl.models.stream import Prediction, Stream
from moa_ossl.report.colours import colours

_LONGEST_DAY = 26 * 3600 * RATE
_CLOCK_SLACK = 3600
"""A signal that begins more seconds than this before the last one ended begins a new day."""
_UNANSWERED = 15
"""After so many seconds of readings with no answer, the owner is told."""


class ModelSaver(Protocol):
    def save(self, write: Callable[[Path], None]) -> None: ...
    def save_now_and_then(self, write: Callable[[Path], None], seconds: float) -> None: ...


@dataclass(frozen=True)
class Settings:
    apple: bool | None = None
    """Whether the acceleration has Apple's sign. None works it out."""
    zone: tzinfo | None = None
    """Where midnight falls. None is this computer's zone."""
    record: Path | None = None


class Follower:
    """It must be used from one thread. Times are seconds from the first sample, gaps included."""

    def __init__(
        self,
        contents: Contents,
        stream: Stream,
        settings: Settings,
        saver: ModelSaver,
        write_rows: WriteRows,
    ) -> None:
        self.windows = 0
        self._settings, self._saver, self._write_rows = settings, saver, write_rows
        self._stream, self._cleaner = stream, Cleaner(settings.apple)
        self._recorder = Recorder(settings.record) if settings.record else None
        self._today = Today(0, contents.method.sliding)
        self._teacher = Teacher(contents, self._today, "")
        self._date: date | None = None
        self._signal: Signal | None = None
        self._latest: Prediction | None = None
        self._zero = self._unanswered = 0.0
        self._offset = self._end = self._samples = 0
        self._began, self._problem = time.monotonic(), ""
        self._unsaved_lessons, self._saved_windows = False, 0

    def take(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self._unanswered += message.seconds
            self._classify(self._cleaner.push(message))

    def answer_sign(self, apple: bool) -> None:
        self._classify(self._cleaner.answer_sign(apple))

    def correct(self, start: float, end: float, label: str) -> None:
        if not self.windows:
            raise OsslError("There is nothing to correct yet. Wait for the first answer.")
        start, end = (min(max(at, 0), self._end / RATE) for at in (start, end))
        self._teacher.correct(start, end, label)
        self._use_lessons()

    def undo(self, number: int) -> None:
        self._teacher.undo(number)
        self._use_lessons()

    def save_if_due(self) -> None:
        """Lessons are saved at once.

        Otherwise the signal's time and the clock's both count. So a phone's stream is saved twice
        a minute, and neither a backlog nor a pause leaves more than a minute unsaved.
        """
        if self._unsaved_lessons:
            self._save()
        elif self.windows > self._saved_windows:
            seconds = self._samples / RATE + time.monotonic() - self._began
            self._saver.save_now_and_then(self._write_model, seconds)

    def finish(self, messages: Iterable[Message]) -> None:
        """The model is saved even if the last rows cannot be written."""
        try:
            self.take(messages)
            self._classify(self._cleaner.finish())
            self._stream.warn_if_unusual(PHONE, ended=True)
        finally:
            self._save()
            self._today.close()

    def state(self) -> dict[str, Any]:
        """What the page shows. `zero` is when time 0 was, in seconds since 1970."""
        bouts, names, known = self._today.bouts(), self._today.names, self._teacher.contents
        stalled = "Readings arrive, but too slowly or with too many holes. Set the app to 50 Hz."
        now = self._latest and {
            "activity": self._latest.activity or NO_ANSWER_NAME,
            "confidence": self._latest.confidence,
            "end": self._latest.end,
        }
        return {
            "now": now,
            "zero": self._zero,
            "bouts": bouts,
            "doubts": [[one.start, one.end, one.guess] for one in self._today.doubts(bouts)],
            "corrections": [one._asdict() for one in self._today.corrections],
            "activities": known.activities,
            "base_activities": known.base_activities,
            "colours": list(colours(tuple(dict.fromkeys([*known.activities, *names]))).items()),
            "unproven_apple": self._cleaner.unproven_apple,
            "sign_answered": self._cleaner.answered is not None,
            "problem": self._problem
            or self._cleaner.problem
            or stalled * (self._unanswered > _UNANSWERED),
        }

    def _classify(self, pieces: Iterable[Piece]) -> None:
        for signal, chunk in pieces:
            chunk = self._placed(signal, chunk)
            if self._recorder:
                self._recorder.add(chunk)
            try:
                self._teacher.contents.require_channels(chunk.samples.shape[1], PHONE)
            except OsslError as error:
                self._problem = str(error)
                warn(self._problem)
                continue
            if chunk.start > self._end:
                self._stream.pause((chunk.start - self._end) / RATE)
            predictions = self._stream.push(chunk.samples)
            self._end, self._problem = chunk.start + len(chunk.samples), ""
            self._samples += len(chunk.samples)
            self._today.add(chunk, predictions)
            if predictions:
                self._latest, self._unanswered = predictions[-1], 0
                self.windows += len(predictions)
                self._write_rows(predictions)
                self._stream.warn_if_unusual(PHONE, ended=False)

    def _placed(self, signal: Signal, chunk: Chunk) -> Chunk:
        """Number a chunk on from the earlier signals, by the phone's clock, and note a new day."""
        new_signal, new_day = signal is not self._signal, False
        if new_signal:
            began, earliest = signal.timing.file_start, self._end + bool(self._signal)
            if new_day := not self._signal or began < self._zero + earliest / RATE - _CLOCK_SLACK:
                self._zero = began - earliest / RATE
            self._signal, self._offset = signal, max(round((began - self._zero) * RATE), earliest)
        first = self._offset + chunk.start
        moment = datetime.fromtimestamp(self._zero + first / RATE, self._settings.zone)
        new_day |= moment.date() != self._date or first - self._today.first > _LONGEST_DAY
        if new_day:
            self._record_labels()
            self._today.close()
            contents, self._date = self._teacher.contents, moment.date()
            self._today = Today(first, contents.method.sliding)
            self._teacher = Teacher(contents, self._today, self._date.isoformat())
        if self._recorder and (new_signal or new_day):
            self._recorder.begin(first, moment, new_day)
        return Chunk(first, chunk.samples)

    def _use_lessons(self) -> None:
        self._stream = self._stream.with_lessons(self._teacher.contents)
        self._unsaved_lessons = True

    def _save(self) -> None:
        self._unsaved_lessons = False
        self._saver.save(self._write_model)
        self._record_labels()

    def _write_model(self, path: Path) -> None:
        self._stream.save(path)
        self._saved_windows = self.windows

    def _record_labels(self) -> None:
        if self._recorder:
            self._recorder.label(
                [
                    one._replace(start=first / RATE, end=stop / RATE)
                    for one in self._today.corrections
                    for first, stop in self._today.stretches(one.start, one.end)
                ]
            )
