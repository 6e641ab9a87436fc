"""A live run without its network: messages and corrections in, rows and a saved model out."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.units import RATE
from moa_ossl.live.cleaning import PHONE, Cleaner, Piece, PushedSignal
from moa_ossl.live.clocks import period
from moa_ossl.live.corrections import standing, to_teach
from moa_ossl.live.keeping import ModelKeeper, ModelSaver
from moa_ossl.live.lessons import Teacher
from moa_ossl.live.messages import Message
from moa_ossl.live.ordering import Progress, Repeats, beyond
from moa_ossl.live.outputs import Attempts, WriteRows
from moa_ossl.live.ownership import PHYPHOX
from moa_ossl.live.recorder import Recorder
from moa_ossl.live.restoring import Beginning, restore
from moa_ossl.live.shown import describe_day
from moa_ossl.live.today import Today, day_report
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.stream import Prediction, Stream
from moa_ossl.recordings.signal import Chunk

_LONGEST_DAY = 48 * 3600 * RATE
"""Even with a clock that keeps being set back."""
_BETWEEN_NOTES = 2  # seconds
_UNANSWERED = 15
"""After so many seconds of readings with no answer, the owner is told."""
_STALLED = "Readings arrive, but too slowly or with too many holes. Set the app to 50 Hz."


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
        self._settings, self._write_rows = settings, write_rows
        self._attempts = attempts or Attempts()
        self._recorder = Recorder(settings.record, self._attempts) if settings.record else None
        beginning = (
            restore(self._recorder, contents, settings.zone)
            if self._recorder
            else Beginning.empty(contents, settings.zone)
        )
        self._today, self._teacher = beginning.today, beginning.teacher
        self._clock, self._notices = beginning.clock, beginning.notices
        self._moment = beginning.moment
        """When the latest signal, day or offset from UTC began."""
        self._stream, self._cleaner = stream, Cleaner(settings.apple)
        self._cleaner.answers |= beginning.signs
        self._signal: PushedSignal | None = None
        self._latest: Prediction | None = None
        self._end = self._restored_end = self._today.end
        self._offset = self._pushed = self._samples = 0
        self._problem, self._unanswered = "", 0.0
        self._progress, self._noted_at = Progress(), 0.0
        self.restored = self._end > 0
        if self._teacher.contents is not contents:
            self._stream = stream.with_lessons(self._teacher.contents)
        if self.restored:
            self._today.answer_again(self._spare_stream())
        self._keeper = keeper = ModelKeeper(lambda: self._stream.contents(), saver, settings.save)
        if beginning.lessons_changed:
            keeper.save_soon_if_loaded()
        had = [*beginning.progress, *beyond(keeper.progress, beginning.progress)]
        self.repeats = Repeats(had)
        # Earlier releases named no owner, who is then taken to have been there first.
        first = next((one.phone or PHYPHOX for one in had if one.recording), None)
        kept = settings.record or settings.save
        keeper.owner = (beginning.owner or keeper.owner or first) if kept else None

    @property
    def phones(self) -> list[str]:
        """The owner's phone, once it is known. No guest's is remembered."""
        return [self._keeper.owner] if self._keeper.owner else []

    def take(self, messages: Iterable[Message]) -> None:
        for message in map(self.repeats.fresh, messages):
            self._keeper.owner = self._keeper.owner or message.phone or PHYPHOX
            if message.sensors:
                self._unanswered += message.seconds
                self._classify(self._cleaner.push(message))
        self._flush()

    def change_owner(self, phone: str) -> None:
        self._keeper.owner = phone
        self._keeper.save_soon_if_loaded()
        if self._recorder:
            self._recorder.note_owner(phone)

    def answer_sign(self, apple: bool) -> None:
        self._classify(self._cleaner.answer_sign(apple))
        self._note_progress()

    def correct(self, start: float, end: float, label: str) -> str:
        """Return whether it became a "lesson" or a "confirmation"."""
        if not self._today.answered:
            raise OsslError("There is nothing to correct yet. Wait for the first answer.")
        start, end = (min(max(at, 0), self._end / RATE) for at in (start, end))
        self._take_edits()
        self._revise(lambda: self._teacher.correct(start, end, label))
        return self._today.corrections[-1].kind.value

    def undo(self, number: int) -> None:
        self._take_edits()
        self._revise(lambda: self._teacher.undo(number))

    def save_if_due(self) -> None:
        """Corrections are saved at once, and what adapting has learned twice a minute."""
        self._write_all()
        self._attempts.check()

    def finish(self, messages: Iterable[Message]) -> None:
        try:
            self.take(messages)
            self._classify(self._cleaner.finish())
            self._stream.warn_if_unusual(PHONE, ended=True)
        finally:
            self._note_progress()
            self._keeper.save_at_the_end(self.windows)
            self._attempts.insist(self._write_all)
            self._today.close()

    def report(self) -> str:
        """The page of `classify --report`, for the day so far."""
        wall = self._clock.wall(self._moment.tzinfo if self._moment else None)
        return day_report(self._today, self._teacher.contents, wall)

    def state(self) -> dict[str, Any]:
        """What the page shows."""
        problem = self._problem or self._cleaner.problem
        if not problem and self._unanswered > _UNANSWERED:
            problem = _STALLED
        now = self._latest and {
            "activity": self._latest.activity or NO_ANSWER_NAME,
            "confidence": self._latest.confidence,
            "end": self._latest.end,
            "phone_time": self._progress.reached - (self._end / RATE - self._latest.end),
        }
        return describe_day(self._today, self._teacher, self._clock) | {
            "now": now,
            "date": self._moment and self._moment.date().isoformat(),
            "restored_until": self._restored_end / RATE or None,
            "unproven_apple": self._cleaner.unproven_apple,
            "sign_answered": self._cleaner.answered is not None,
            "problem": problem,
            "notices": self._all_notices(),
        }

    def _all_notices(self) -> list[str]:
        notices = [*self._cleaner.clocks.notices.values(), *self._attempts.notices()]
        if "back" not in self._cleaner.clocks.notices:
            notices += self._clock.notices(self._progress.phone or PHYPHOX)
        notices += [*self._notices, *(self._recorder.notices.values() if self._recorder else ())]
        if (repeated := self.repeats.seconds) > 2:
            notices.append(f"{repeated:.0f} s that an earlier run has had are left out.")
        return notices

    def _take_edits(self) -> None:
        """The label files are about to be written, and the owner may have edited them meanwhile."""
        listed = list(self._today.corrections)
        if self._recorder and (edited := self._recorder.edited(listed, self._today)) != listed:
            self._revise(lambda: self._teacher.revise(edited))

    def _revise(self, change: Callable[[], object]) -> None:
        """Change the list of corrections, and pass that on to the stream, the model and the record.

        Answers are worked out again if they gave an undone lesson's name, or one that is gone.
        """
        listed, model = self._today.corrections, self._teacher.contents
        change()
        if self._recorder:
            self._recorder.label(self._today)
        self._keeper.save_soon()
        if self._teacher.contents is not model:
            self._stream = self._stream.with_lessons(self._teacher.contents)
            undone = to_teach(listed).keys() - {c.id for c in standing(self._today.corrections)}
            lost = [a for a in model.activities if a not in self._teacher.contents.activities]
            self._answer_again([*(one.activity for one in listed if one.id in undone), *lost])

    def _answer_again(self, names: Sequence[str]) -> None:
        for name in dict.fromkeys(names):
            self._today.answer_again(self._spare_stream(), name)
        if self._latest and self._latest.activity in names:
            activity, confidence = self._today.last_answer()
            self._latest = self._latest._replace(activity=activity, confidence=confidence)

    def _spare_stream(self) -> Stream:
        return Stream(self._teacher.contents, self._stream.adapts, resume=False)

    def _classify(self, pieces: Iterable[Piece]) -> None:
        for signal, chunk in pieces:
            message, new_signal = signal.latest, signal is not self._signal
            if new_signal:
                self._note_progress()
                self._signal, self._offset = signal, self._place(signal)
            first, samples = self._offset + chunk.start, chunk.samples
            # No file of the record crosses midnight or a change of the clocks.
            while len(samples):
                moment = self._clock.time_of(first)
                count = self._clock.in_one_period(first, len(samples))
                reached = signal.timing.file_start + (first + count - 1 - self._offset) / RATE
                self._progress = Progress(
                    message.phone, message.recording, message.number, message.end, reached
                )
                self._keeper.note(self._progress)
                self._begin_at(first, moment, new_signal)
                self._push(Chunk(first, samples[:count]))
                first, samples, new_signal = first + count, samples[count:], False

    def _place(self, signal: PushedSignal) -> int:
        """The number of a new signal's first sample."""
        began, phone = signal.timing.file_start, signal.latest.phone or PHYPHOX
        if phone == self._keeper.owner:
            return self._clock.place(began, self._end, phone)
        return self._clock.place_guest(began, signal.latest.end, self._end, phone)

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
            self._clock.begin_day(self._progress.phone or PHYPHOX)
            contents, self._restored_end = self._teacher.contents, 0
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
        return progress | {
            "owner": self._keeper.owner,
            "clock_skew": self._clock.skews.get(self._progress.phone or PHYPHOX, 0.0),
            "apple": sign,
            "lessons": self._teacher.source,
        }

    def _note_progress(self) -> None:
        if self._recorder:
            self._recorder.note(self._notes())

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
        self._attempts.run(
            self._settings.save,
            lambda: self._keeper.save_if_due(self.windows, self._samples / RATE),
        )
