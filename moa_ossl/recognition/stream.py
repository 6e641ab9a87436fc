"""Classifying samples as they come."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from moa_ossl.arrays import NO_ANSWER, Floats, Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.features.windows import summarise
from moa_ossl.files import PathLike
from moa_ossl.io.units import RATE, with_idle_gyroscope
from moa_ossl.methods.engine import Answers
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.novelty import PLACEMENT, UNUSUAL_SHARE, Novelty
from moa_ossl.recognition.running import RunningModel
from moa_ossl.recognition.saving import save_model
from moa_ossl.recognition.timeline import Spans, Timeline
from moa_ossl.recognition.windowing import Place, ahead
from moa_ossl.recordings.signal import Chunk, Signal, beyond_any_phone

_WINDOWS_TO_WARN_EARLY = 500


class Prediction(NamedTuple):
    """One window's result. Times are in seconds."""

    start: float
    end: float
    activity: str | None
    """None when the ensemble has no answer."""
    confidence: float
    learned: bool


class _ReadyWindows(NamedTuple):
    """Windows that are ready for the learner, and the stream's place after them."""

    place: Place
    samples: Floats
    starts: Ints
    features: Floats
    unusual: int


class Stream:
    """Push samples in chunks of any size, and get the same predictions. Made by `Model.stream`.

    >>> from moa_ossl import Model
    >>> stream = Model.everyday().stream(adapt=True)
    >>> stream.push([[0, 0, 1]] * 199)
    []
    >>> last = stream.push([[0, 0, 1]] * 3001)[-1]
    >>> last.start, last.end, last.activity
    (60.0, 64.0, 'NOT_CARRIED')
    """

    def __init__(self, contents: Contents, adapt: bool, resume: bool) -> None:
        self._contents, self._adapt = contents, adapt
        self._engine = RunningModel(contents)
        self._adapts_for_timeline = contents.method.gains_by_adapting
        self._novelty = None
        if contents.method.other_placement_warning():
            self._novelty = Novelty(contents.novelty, len(PLACEMENT.names(contents.channels)))
        place = Place(
            contents.recording, contents.position, contents.pending.reshape(-1, contents.channels)
        )
        self._place = place if resume else place.after_break(0)
        self._windows = self._unusual = self._learned = 0
        self._warned = False
        self._timeline: Timeline | None = None
        self._timeline_engine: RunningModel | None = None

    def push(self, samples: ArrayLike) -> list[Prediction]:
        """Take rows of ax, ay, az, gx, gy, gz, and return the windows that they complete.

        Samples are at 50 Hz, in g with gravity and Android's sign, and in rad/s.
        """
        return self._classify(self._summarise(self._place, samples))

    def pause(self, seconds: float = 0) -> None:
        """Mark a gap of this length. No window spans it."""
        if not 0 <= seconds < 2**40:
            raise OsslError(f"A pause of {seconds} s cannot be used. Give 0 or more.")
        self._place = self._place.after_gap(round(seconds * RATE))

    def read(self, signal: Signal) -> Iterator[list[Prediction]]:
        """Push a whole recording from `read_recording`, yielding predictions as they are made."""
        resumed = len(self._place.pending)
        # Reading, features and the learner run side by side, unless samples are waited for.
        stage = iter if signal.live else ahead
        for batch in stage(self._batches(stage(iter(signal)), signal.where)):
            yield self._classify(batch)
            if signal.live:
                self.warn_if_unusual(signal.where, ended=False)
        signal.require_window(1 if resumed else self._contents.method.window)
        self.warn_if_unusual(signal.where, ended=True)

    def follow(self, receive: Callable[[Spans], None]) -> Timeline:
        """Make a timeline of all that comes from now on. It changes nothing in the stream.

        Args:
            receive: Is given its spans, as they are settled, and the last at `Timeline.finish`.
        """
        self._timeline, self._timeline_engine = self._engine.follow(self._place.end, receive), None
        if self._timeline.smooths_online_answers and self._adapt != self._adapts_for_timeline:
            self._timeline_engine = RunningModel(self._now())
        return self._timeline

    @property
    def unusual(self) -> float:
        """The share of the windows so far that are unlike the training data."""
        return self._unusual / max(1, self._windows)

    def save(self, path: PathLike) -> None:
        """Write the model as it now is, and the stream's place in its recording.

        It replaces a file as `Model.save` does.
        """
        save_model(path, self.contents())

    @property
    def adapts(self) -> bool:
        return self._adapt

    def contents(self) -> Contents:
        """What `save` writes."""
        provenance = dict(self._contents.provenance)
        earlier = provenance.get("adapted_windows")
        provenance["adapted_windows"] = self._learned + (earlier if isinstance(earlier, int) else 0)
        return replace(self._now(), provenance=provenance)

    def with_lessons(self, taught: Contents) -> "Stream":
        """A stream that goes on from here, with the lessons of another copy of its model."""
        contents = replace(
            self._now(),
            activities=taught.activities,
            provenance=taught.provenance,
            lessons=taught.lessons,
            teaching=taught.teaching,
        )
        stream = Stream(contents, self._adapt, resume=True)
        vars(stream).update(self._counts())
        return stream

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle holds what a model file would, and so no Java object."""
        return Stream, (self._now(), self._adapt, True), self._counts()

    def _counts(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in ("_windows", "_unusual", "_learned", "_warned")}

    def _now(self) -> Contents:
        return replace(
            self._engine.contents(),
            recording=self._place.recording,
            position=self._place.position,
            pending=self._place.pending,
        )

    def _read_for_timeline(self, signal: Signal, timeline: Timeline) -> int:
        """Like `read`, but the learner may be passed by. It returns the number of windows."""
        if not timeline.takes_samples:
            return sum(map(len, self.read(signal)))
        place, end, windows = self._place, 0, 0
        for chunk in ahead(iter(signal)):
            if chunk.start > end:
                place = place.after_gap(chunk.start - end)
            if not len(place.pending):  # An absent gyroscope need not be filled in with zeros.
                place = replace(place, pending=chunk.samples[:0])
            end, before = chunk.start + len(chunk.samples), place
            joined, starts, place = place.cut(chunk.samples, self._contents.method.sliding)
            timeline.review(place.recording, joined, starts)
            starts = before.position + starts
            timeline.add(place.recording, before.end, chunk.samples, starts, np.empty(0))
            windows += len(starts)
        signal.require_window(self._contents.method.window)
        return windows

    def _batches(self, chunks: Iterator[Chunk], where: str) -> Iterator[_ReadyWindows]:
        """It changes nothing in the stream, and so may run ahead of it."""
        place, end = self._place, 0
        for chunk in chunks:
            self._contents.require_channels(chunk.samples.shape[1], where)
            if chunk.start > end:
                place = place.after_gap(chunk.start - end)
            end = chunk.start + len(chunk.samples)
            batch = self._summarise(place, chunk.samples)
            place = batch.place
            yield batch

    def _summarise(self, place: Place, samples: ArrayLike) -> _ReadyWindows:
        method, unusual = self._contents.method, 0
        joined, starts, after = place.cut(self._checked(samples), method.sliding)
        fresh = joined[len(place.pending) :]
        if not len(starts):
            return _ReadyWindows(after, fresh, starts, np.empty(0), unusual)
        stops = starts + method.window
        if self._novelty:
            unusual = int(self._novelty.unusual(summarise(joined, starts, stops, PLACEMENT)).sum())
        features = summarise(joined, starts, stops, self._contents.features)
        return _ReadyWindows(after, fresh, place.position + starts, features, unusual)

    def _checked(self, samples: ArrayLike) -> Floats:
        channels = self._contents.channels
        try:
            rows = np.atleast_2d(np.asarray(samples, dtype=float))
        except (TypeError, ValueError):
            raise OsslError("The samples are not rows of numbers. Push a 2-D array.") from None
        if not rows.size:
            return np.empty((0, channels))
        if rows.shape[1:] == (3,) and not self._contents.method.needs_gyroscope:
            rows = with_idle_gyroscope(rows)
        if rows.ndim != 2 or rows.shape[1] not in (channels, 6):
            raise OsslError(
                f"The samples have shape {rows.shape}. Push rows of {channels} numbers."
            )
        if len(wild := beyond_any_phone(rows[:, :channels])):
            raise OsslError(
                f"Row {wild[0]} of the samples is {rows[wild[0]].tolist()}. Push finite values in "
                "g and rad/s, and mark a gap with pause()."
            )
        return rows[:, :channels]

    def _classify(self, batch: _ReadyWindows) -> list[Prediction]:
        place = self._place = batch.place
        predictions, online = [], np.empty(0)
        if len(batch.starts):
            answers = self._engine.run(batch.features, place.recording, self._adapt)
            predictions = self._predictions(batch, answers)
            if copy := self._timeline_engine:
                answers = copy.run(batch.features, place.recording, self._adapts_for_timeline)
            if self._timeline and self._timeline.smooths_online_answers:
                online = answers.probabilities
        if self._timeline:
            first = place.end - len(batch.samples)
            self._timeline.add(place.recording, first, batch.samples, batch.starts, online)
        return predictions

    def _predictions(self, batch: _ReadyWindows, answers: Answers) -> list[Prediction]:
        names, stops = self._contents.activities, batch.starts + self._contents.method.window
        steps = answers.steps()
        activities, learned = steps.prediction.tolist(), steps.learned != NO_ANSWER
        self._windows += len(stops)
        self._unusual += batch.unusual
        self._learned += int(learned.sum())
        columns = (
            (batch.starts / RATE).tolist(),
            (stops / RATE).tolist(),
            [None if activity == NO_ANSWER else names[activity] for activity in activities],
            steps.confidence.tolist(),
            learned.tolist(),
        )
        return list(map(Prediction, *columns))

    def warn_if_unusual(self, where: str, ended: bool) -> None:
        """Warn once of many unusual windows. Until a recording has ended, it takes ten minutes."""
        too_early = not ended and self._windows < _WINDOWS_TO_WARN_EARLY
        if self._warned or too_early or self.unusual <= UNUSUAL_SHARE:
            return
        self._warned = True
        effect = self._contents.method.other_placement_warning()
        warn(
            f"{where}: {self.unusual:.0%} of the windows are unlike the training data. The phone "
            f"may be carried another way. {effect} Wear it as in training, or train on recordings "
            "made this way."
        )


def read_timeline(
    stream: Stream, signal: Signal, receive: Callable[[Spans, Sequence[str]], None]
) -> int:
    """Make a recording's timeline and no rows, which is faster. Return the number of windows.

    The timeline is the one that `Stream.follow` gives. This uses up the stream, which must be new.
    `receive` is given the spans as they are settled, and the names of their activities.
    """
    timeline = stream.follow(lambda spans: receive(spans, timeline.names))
    windows = stream._read_for_timeline(signal, timeline)
    timeline.finish()
    return windows
