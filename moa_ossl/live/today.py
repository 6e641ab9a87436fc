"""One day of a live stream: its answers, its report, and its samples for the owner's lessons."""

import tempfile
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME, Floats
from moa_ossl.errors import OsslError
from moa_ossl.features.windows import Sliding
from moa_ossl.files import blaming_the_temporary_folder
from moa_ossl.io.moments import WallClock
from moa_ossl.io.units import CHANNELS, RATE, with_idle_gyroscope
from moa_ossl.live.corrections import (
    SHORTEST_LESSON,
    BoutCorrection,
    Span,
    clipped,
    length,
    standing,
)
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_page import to_html
from moa_ossl.recognition.report.day_summary import ReportClock, summarise_day
from moa_ossl.recognition.report.doubts import Doubt, Doubts
from moa_ossl.recognition.stream import Prediction, Stream
from moa_ossl.recognition.timeline import Spans
from moa_ossl.recordings.signal import Chunk
from moa_ossl.version import __version__

_BORDER = 10
"""In seconds. The online answers change up to this long after the activity did."""
_REPLAYED_AT_ONCE = 600 * RATE
_SAMPLE_BYTES = 4 * len(CHANNELS)


class Bout(NamedTuple):
    start: float
    end: float
    activity: str
    confidence: float


class Today:
    """Times are the stream's. Samples lie in a nameless temporary file, so memory stays flat."""

    def __init__(self, first: int, sliding: Sliding) -> None:
        self.first = first
        """The number of its first sample."""
        self.names: list[str] = []
        self.corrections: Sequence[BoutCorrection] = ()
        """The day's one list. Those that stand are shown in place of the model's answers."""
        self._step, self._spans = sliding.step / RATE, array("d")
        self._stretches: list[list[int]] = []
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def close(self) -> None:
        self._file.close()

    def add(self, chunk: Chunk, predictions: Sequence[Prediction]) -> None:
        """A window counts for the time about its middle, and reaches to the ends of a stretch."""
        if not self._stretches or self._stretches[-1][1] != chunk.start:
            self._stretches.append([chunk.start, chunk.start])
        self._stretches[-1][1] += len(chunk.samples)
        # They are rounded as in the record, so that a restored day has the same lessons.
        samples = with_idle_gyroscope(chunk.samples).round(6) + 0
        with blaming_the_temporary_folder("the day's readings"):
            self._file.seek((chunk.start - self.first) * _SAMPLE_BYTES)
            self._file.write(samples.astype(np.float32).tobytes())
        self._answer(predictions, 0)

    @property
    def answered(self) -> bool:
        return bool(self._spans)

    def last_answer(self) -> tuple[str, float]:
        return self.names[int(self._spans[-2])], self._spans[-1]

    @property
    def end(self) -> int:
        """One past the number of its last sample."""
        return self._stretches[-1][1] if self._stretches else self.first

    def replay(self, stream: Stream, part: Span | None = None) -> Iterator[list[Prediction]]:
        """Push the day, or a part of it, into a new stream. Rows count from the day's start."""
        end = self.first
        for first, stop in self.recorded([part or (self.first, self.end)]):
            stream.pause((first - end) / RATE)
            for at in range(first, end := stop, _REPLAYED_AT_ONCE):
                samples = self.samples(at, min(at + _REPLAYED_AT_ONCE, stop))
                yield stream.push(samples)

    def answer_again(self, stream: Stream, only: str | None = None) -> None:
        """Take a new stream's answers for the day, or just in place of those of one activity."""
        kept = np.array(self._spans).reshape(-1, 4)
        stale = kept[:, 2] == (self.names.index(only) if only in self.names else -1)
        if only is not None and not stale.any():
            return
        self._spans = array("d")
        for predictions in self.replay(stream):
            self._answer(predictions, self.first / RATE)
        if only is not None:
            fresh = np.array(self._spans or [0, 0, self._index(NO_ANSWER_NAME), 0]).reshape(-1, 4)
            places = np.searchsorted(fresh[1:, 0], kept[stale, :2].mean(axis=1))
            kept[stale, 2:] = fresh[places, 2:]
            self._spans = array("d", kept.ravel())

    def _answer(self, predictions: Sequence[Prediction], shift: float) -> None:
        for start, end, activity, confidence, _ in predictions:
            start, end = round(start + shift, 2), round(end + shift, 2)
            name, cut = activity or NO_ANSWER_NAME, round((start + end - self._step) / 2, 2)
            if self._spans and self._spans[-3] >= start:
                start = self._spans[-3] = max(cut, self._spans[-4])
            self._spans.extend([max(start, self.first / RATE), end, self._index(name), confidence])

    def bouts(self) -> list[Bout]:
        """A bout that is too short to be a lesson is joined to the one before, once it is over."""
        return self._bouts(self._shown())

    def was_answered_as(self, activity: str, spans: Sequence[Span]) -> bool:
        """Whether the model's own bouts give these samples that name.

        The samples may reach a little into a neighbouring bout, but may not take in all of it.
        """
        wrong = 0
        for start, end, name, _ in self._bouts(self._answers()):
            first, stop = round(start * RATE), round(end * RATE)
            if name != activity and (shared := length(clipped(spans, first, stop))):
                if shared >= min(stop - first, _BORDER * RATE):
                    return False
                wrong += shared
        return 2 * wrong <= length(spans)

    def _bouts(self, spans: Spans) -> list[Bout]:
        bouts = spans.bouts()
        kept = (bouts.end - bouts.start >= SHORTEST_LESSON) | (bouts.start != np.roll(bouts.end, 1))
        kept[-1:] = True
        owners = np.maximum.accumulate(np.where(kept, np.arange(len(kept)), 0))
        columns = (c.tolist() for c in bouts._replace(activity=bouts.activity[owners]).bouts())
        return [
            Bout(start, end, self.names[index], round(confidence, 3))
            for start, end, index, confidence in zip(*columns, strict=True)
        ]

    def doubts(self, bouts: Sequence[Bout]) -> list[Doubt]:
        """The parts of those bouts most worth labelling. A corrected one is no longer in doubt."""
        spans, doubts = self._shown(), Doubts()
        own = np.searchsorted([bout.start for bout in bouts], spans.start, side="right") - 1
        shown = np.array([self.names.index(bout.activity) for bout in bouts], dtype=int)
        doubts.add(spans._replace(activity=shown[own]), self.names)
        return doubts.best()

    def stretches(self, start: float, end: float) -> list[tuple[int, int]]:
        """The first sample and the stop of each unbroken stretch between two times."""
        return self.recorded([(round(start * RATE), round(end * RATE))])

    def recorded(self, spans: Iterable[Span]) -> list[Span]:
        """The parts of these spans that have samples."""
        stretches = [(first, stop) for first, stop in self._stretches]
        return [part for span in spans for part in clipped(stretches, *span)]

    def samples(self, first: int, stop: int) -> Floats:
        self._file.seek((first - self.first) * _SAMPLE_BYTES)
        values = np.frombuffer(self._file.read((stop - first) * _SAMPLE_BYTES), np.float32)
        return values.astype(float).reshape(-1, len(CHANNELS))

    def corrected(self, spans: Spans, names: list[str], shift: float = 0) -> Spans:
        """Give the corrections' names to spans whose times are `shift` less than the stream's."""
        middles = (spans.start + spans.end) / 2 + shift
        for one in standing(self.corrections):
            if one.activity not in names:
                names.append(one.activity)
            for times in np.divide(one.spans, RATE) if one.spans else [(one.start, one.end)]:
                inside = slice(*np.searchsorted(middles, times))
                spans.activity[inside], spans.confidence[inside] = names.index(one.activity), 1
        return spans

    def _shown(self) -> Spans:
        return self.corrected(self._answers(), self.names)

    def _answers(self) -> Spans:
        """They cover every sample. A stretch that is too short for a window has no answer."""
        rows, unanswered = np.array(self._spans).reshape(-1, 4), []
        for first, stop in np.divide(self._stretches, RATE).reshape(-1, 2).tolist():
            last = int(np.searchsorted(rows[:, 0], stop - 1e-6)) - 1
            if last >= 0 and rows[last, 1] > first + 1e-6:
                rows[last, 1] = stop
            else:
                unanswered.append([first, stop, self._index(NO_ANSWER_NAME), 0])
        if unanswered:
            rows = np.vstack([rows, unanswered])
            rows = rows[np.argsort(rows[:, 0], kind="stable")]
        start, end, index, confidence = rows.T
        return Spans(start, end, index.astype(int), confidence)

    def _index(self, name: str) -> int:
        if name not in self.names:
            self.names.append(name)
        return self.names.index(name)


def day_report(today: Today, contents: Contents, wall: WallClock) -> str:
    """The page of the day so far, from its smoothed timeline. `wall` is the stream's clock."""
    if not today.answered:
        raise OsslError("There is nothing to report yet. Wait for the first answer.")
    model, day, parts = Model(contents), Day(keep_runs=True), list[Spans]()
    stream, start = model.stream(), today.first / RATE
    timeline = stream.follow(parts.append)
    for predictions in today.replay(stream):
        day.count(predictions)
    timeline.finish()
    names = list(timeline.names)
    day.extend(today.corrected(Spans.joined(parts), names, start), names)
    clock = ReportClock(wall.shifted(start))
    about = {
        "recording": f"the live day of {clock.day(0)}",
        "model": "that of this run",
        "adapting": False,
        "recognised": "",
        "base": model.base,
        "moa_ossl": __version__,
    }
    return to_html(day, clock, model, about | summarise_day(day, clock))
