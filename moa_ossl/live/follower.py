"""A live run without its network: messages and corrections in, rows and a saved model out."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any, Protocol

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.moments import WallClock
from moa_ossl.io.units import RATE
from moa_ossl.live.cleaning import PHONE, Cleaner, Piece
from moa_ossl.live.clocks import DayClock, period
from moa_ossl.live.lessons import Teacher
from moa_ossl.live.messages import Message
from moa_ossl.live.ordering import Progress, Repeats
from moa_ossl.live.outputs import Attempts, WriteRows
from moa_ossl.live.recorder import Recorder
from moa_ossl.live.today import Today, day_report
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.report.colours import colours, spoken
from moa_ossl.recognition.saving import save_model
from moa_ossl.recognition.stream import Prediction, Stream
from moa_ossl.recordings.signal import Chunk, Signal

_LONGEST_DAY = 48 * 3600 * RATE
"""Even with a clock that keeps being set back."""
_BETWEEN_NOTES = 2  # seconds
_UNANSWERED = 15
"""After so many seconds of readings with no answer, the owner is told."""
_STALLED = "Readings arrive, but too slowly or with too many holes. Set the app to 50 Hz."


class ModelSaver(Protocol):
    def save(self, write: Callable[[Path], None]) -> None: ...
    def save_now_and_then(self, write: Callable[[Path], None], seconds: float) -> None: ...


@dataclass(frozen=True)
class LiveSettings:
    apple: bool | None = None
    """Whether the acceleration has Apple's sign. None works it out."""
    zone: tzinfo | None = None
    """Where midnight falls. None is this computer's zone."""
    record: Path | None = None
    save: Path | None = None


class Follower:
    """It must be used from one thread. Times are seconds from the first sample, gaps included.

    With a record, it begins with the day that the record ends with.
    """

    def __init__(
        self,
        contents: Contents,
        stream: Stream,
        settings: LiveSettings,
        saver: ModelSaver,
        write_rows: WriteRows,
        attempts: Attempts | None = None,
    ) -> None:
        self.windows = 0
        self._settings, self._saver, self._write_rows = settings, saver, write_rows
        self._stream, self._cleaner = stream, Cleaner(settings.apple)
        self._attempts = attempts or Attempts()
        self._today = Today(0, contents.method.sliding)
        self._teacher = Teacher(contents, self._today, "")
        self._moment: datetime | None = None
        """When the latest signal, day or offset from UTC began."""
        self._signal: Signal | None = None
        self._latest: Prediction | None = None
        self._clock, self._unanswered = DayClock(settings.zone), 0.0
        self._offset = self._end = self._pushed = self._samples = 0
        self._began, self._problem = time.monotonic(), ""
        self._unsaved, self._saved_windows = False, 0
        self._progress, self._noted_at = Progress(), 0.0
        self._recorder = Recorder(settings.record, self._attempts) if settings.record else None
        saved = [Progress.read(contents.provenance.get("live"))] if settings.save else []
        earlier = self._restore(self._recorder) if self._recorder else []
        self.restored = bool(earlier)
        self.repeats = Repeats(earlier if self._recorder else saved)
        self.phones = list(dict.fromkeys(one.phone for one in [*earlier, *saved] if one.phone))
        """Those that the record or the model has had, the owner's first."""

    def take(self, messages: Iterable[Message]) -> None:
        for message in map(self.repeats.fresh, messages):
            if message.sensors:
                self._unanswered += message.seconds
                self._classify(self._cleaner.push(message))
        self._flush()

    def answer_sign(self, apple: bool) -> None:
        self._classify(self._cleaner.answer_sign(apple))
        self._note_progress()

    def correct(self, start: float, end: float, label: str) -> None:
        if not self._today.answered:
            raise OsslError("There is nothing to correct yet. Wait for the first answer.")
        start, end = (min(max(at, 0), self._end / RATE) for at in (start, end))
        self._teacher.correct(start, end, label)
        self._use_lessons()

    def undo(self, number: int) -> None:
        """The answers that gave the undone name are worked out again."""
        name = self._teacher.undo(number)
        self._use_lessons()
        self._today.answer_again(self._spare_stream(), name)
        if self._latest and self._latest.activity == name:
            activity, confidence = self._today.last_answer()
            self._latest = self._latest._replace(activity=activity, confidence=confidence)

    def save_if_due(self) -> None:
        """Lessons are saved at once.

        Otherwise the signal's time and the clock's both count. So a phone's stream is saved twice
        a minute, and neither a backlog nor a pause leaves more than a minute unsaved.
        """
        self._write_all()
        self._attempts.check()

    def finish(self, messages: Iterable[Message]) -> None:
        """A run that has learned nothing leaves the model's file alone."""
        try:
            self.take(messages)
            self._classify(self._cleaner.finish())
            self._stream.warn_if_unusual(PHONE, ended=True)
        finally:
            self._note_progress()
            self._unsaved |= self.windows > 0 or not (self._settings.save or Path()).is_file()
            self._attempts.insist(self._write_all)
            self._today.close()

    def report(self) -> str:
        """The page of `classify --report`, for the day so far."""
        wall = WallClock(self._clock.zero, self._moment.tzinfo if self._moment else None)
        return day_report(self._today, self._teacher.contents, wall)

    def state(self) -> dict[str, Any]:
        """What the page shows. `zero` is when time 0 was, in seconds since 1970."""
        today, known = self._today, self._teacher.contents
        bouts, names = today.bouts(), tuple(dict.fromkeys([*known.activities, *today.names]))
        problem = self._problem or self._cleaner.problem
        if not problem and self._unanswered > _UNANSWERED:
            problem = _STALLED
        notices = [*self._cleaner.clocks.notices.values(), *self._attempts.notices()]
        if (repeated := self.repeats.seconds) > 2:
            notices.append(f"{repeated:.0f} s that an earlier run has had are left out.")
        now = self._latest and {
            "activity": self._latest.activity or NO_ANSWER_NAME,
            "confidence": self._latest.confidence,
            "end": self._latest.end,
        }
        return {
            "now": now,
            "zero": self._clock.zero,
            "date": self._moment and self._moment.date().isoformat(),
            "bouts": bouts,
            "doubts": [[one.start, one.end, one.guess] for one in today.doubts(bouts)],
            "corrections": [one._asdict() for one in today.corrections],
            "activities": known.activities,
            "base_activities": known.base_activities,
            "colours": list(colours(names).items()),
            "spoken": [(name, spoken(name, known.base_activities)) for name in names],
            "unproven_apple": self._cleaner.unproven_apple,
            "sign_answered": self._cleaner.answered is not None,
            "problem": problem,
            "notices": notices,
        }

    def _restore(self, recorder: Recorder) -> list[Progress]:
        """Nothing is learned from the samples again, and no row is written."""
        if not (parts := recorder.last_day(self._settings.zone)):
            return []

        def take(chunk: Chunk) -> None:
            self._today.add(chunk, ())
            self._end = chunk.start + len(chunk.samples)

        earlier, contents = recorder.restore(parts, take), self._teacher.contents
        if not earlier:
            return []
        self._clock.zero = earlier[-1].reached - (self._end - 1) / RATE - (not parts[-1].notes)
        self._moment = parts[-1].start.astimezone(self._settings.zone)
        source = parts[0].notes.get("lessons", f"live on {self._moment.date()}")
        self._teacher = Teacher(contents, self._today, str(source))
        if self._teacher.restore(recorder.corrections(parts, self._today)):
            self._stream = self._stream.with_lessons(self._teacher.contents)
        self._today.answer_again(self._spare_stream())
        for notes in (part.notes for part in parts if isinstance(part.notes.get("apple"), bool)):
            self._cleaner.answers[Progress.read(notes).phone] = notes["apple"]
        return earlier

    def _spare_stream(self) -> Stream:
        return Stream(self._teacher.contents, self._stream.adapts, resume=False)

    def _classify(self, pieces: Iterable[Piece]) -> None:
        for signal, chunk in pieces:
            message, new_signal = signal.latest, signal is not self._signal
            if new_signal:
                self._note_progress()
                self._signal = signal
                self._offset = self._clock.place(signal.timing.file_start, self._end)
            first, samples = self._offset + chunk.start, chunk.samples
            # No file of the record crosses midnight or a change of the clocks.
            while len(samples):
                moment = self._clock.time_of(first)
                count = self._clock.in_one_period(first, len(samples))
                reached = signal.timing.file_start + (first + count - 1 - self._offset) / RATE
                self._progress = Progress(
                    message.phone, message.recording, message.number, message.end, reached
                )
                self._begin_at(first, moment, new_signal)
                self._push(Chunk(first, samples[:count]))
                first, samples, new_signal = first + count, samples[count:], False

    def _push(self, chunk: Chunk) -> None:
        if self._recorder:
            self._recorder.add(chunk)
        self._end = chunk.start + len(chunk.samples)
        try:
            self._teacher.contents.require_channels(chunk.samples.shape[1], PHONE)
        except OsslError as error:
            self._problem = str(error)
            warn(self._problem)
            return
        if chunk.start > self._pushed:
            self._stream.pause((chunk.start - self._pushed) / RATE)
            self._latest = None
        predictions = self._stream.push(chunk.samples)
        self._pushed, self._problem = self._end, ""
        self._samples += len(chunk.samples)
        self._today.add(chunk, predictions)
        if predictions:
            self._latest, self._unanswered = predictions[-1], 0
            self.windows += len(predictions)
            self._write_rows(predictions)
            self._stream.warn_if_unusual(PHONE, ended=False)

    def _begin_at(self, first: int, moment: datetime, new_signal: bool) -> None:
        """Begin a new day, or a new file of the record, if either is due."""
        before = self._moment
        new_day = not before or moment.date() != before.date()
        if new_day := new_day or first - self._today.first > _LONGEST_DAY:
            self._today.close()
            contents = self._teacher.contents
            self._today = Today(first, contents.method.sliding)
            self._teacher = Teacher(
                contents, self._today, f"live on {moment:%Y-%m-%d from %H:%M:%S}"
            )
        if new_signal or new_day or (before and period(moment) != period(before)):
            self._moment = moment
            if self._recorder:
                self._recorder.begin(first, moment, new_day, self._notes())

    def _notes(self) -> dict[str, Any]:
        progress = self._progress._asdict()
        del progress["reached"]  # The length of the file tells that.
        sign = self._cleaner.answers.get(self._progress.phone)
        return progress | {"apple": sign, "lessons": self._teacher.source}

    def _note_progress(self) -> None:
        if self._recorder:
            self._recorder.note(self._notes())

    def _use_lessons(self) -> None:
        self._stream = self._stream.with_lessons(self._teacher.contents)
        self._unsaved = True
        if self._recorder:
            self._recorder.label(self._today)

    def _flush(self) -> None:
        self._write_rows(())
        if self._recorder:
            self._recorder.flush()

    def _write_all(self) -> None:
        # After a kill, these notes are what tells a repeated message from a clock that went back.
        if time.monotonic() > self._noted_at + _BETWEEN_NOTES:
            self._noted_at = time.monotonic()
            self._note_progress()
        self._flush()
        self._attempts.run(self._settings.save, self._save_model)

    def _save_model(self) -> None:
        if self._unsaved:
            self._saver.save(self._write_model)
            self._unsaved = False
        elif self.windows > self._saved_windows:
            seconds = self._samples / RATE + time.monotonic() - self._began
            self._saver.save_now_and_then(self._write_model, seconds)

    def _write_model(self, path: Path) -> None:
        contents = self._stream.contents()
        progress = {"live": self._progress._asdict()} if self._progress.recording else {}
        save_model(path, replace(contents, provenance={**contents.provenance, **progress}))
        self._saved_windows = self.windows
