"""A saved model's answer for every labelled second, as a study of daily life would score it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints, Strings
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.run import Run
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema
from moa_ossl.io.units import RATE
from moa_ossl.methods.prequential import Trace
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.stream import Prediction
from moa_ossl.recognition.timeline import Spans

SOURCES = ("frozen", "adapted", "timeline")
"""The online rows without and with self-training, and the timeline."""

_BETWEEN_RECORDINGS = 3600
"""In seconds, where a data set does not say how long a break was."""


@dataclass(frozen=True, eq=False)
class Seconds:
    """A row per labelled second. Each is judged at its middle."""

    user: Strings
    worn: Floats
    """How many seconds of this sensor's signal came before it."""
    label: Ints
    """An activity of the data set."""
    answers: Ints
    """A column for each of SOURCES: an activity of the model, or NO_ANSWER."""
    confidences: Floats

    def __getitem__(self, rows: Bools) -> "Seconds":
        return Seconds(*(column[rows] for column in vars(self).values()))

    @classmethod
    def joined(cls, parts: Sequence["Seconds"]) -> "Seconds":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    def as_run(self, activities: tuple[str, ...]) -> Run:
        """Each second as a window of its own, and each source as a learner that does not adapt."""
        zeros = np.zeros(len(self.label), dtype=int)
        counts = np.eye(len(activities), dtype=np.int32)[self.label]
        schema, features = Schema.numeric((), activities), np.empty((len(zeros), 0))
        windows = Windows(schema, features, counts, self.user, zeros, zeros, zeros + 1)
        traces = (Trace(column, column, zeros + NO_ANSWER) for column in self.answers.T)
        return Run(windows, dict(zip(SOURCES, traces, strict=True)), "strict")


def by_second(model: Model, data: Dataset, execution: Execution | None = None) -> Seconds:
    """Stream each sensor of each user, whole and in its real order, past a fresh copy of a model.

    An online row counts for the time about its window's middle.
    """
    sensors = by_sensor(data)
    numbers = range(len(sensors))
    run = (execution or Execution()).map(lambda n: _follow(model, sensors[n]), numbers, "Seconds")
    return Seconds.joined([part for _, part in sorted(run, key=lambda pair: pair[0])])


def by_sensor(data: Dataset) -> list[list[Recording]]:
    groups = defaultdict(list)
    for recording in data.recordings:
        groups[recording.user, recording.sensor].append(recording)
    return list(groups.values())


def labelled_seconds(recording: Recording) -> tuple[Ints, Ints]:
    """The sample in the middle of each labelled second, and its activity."""
    samples = np.arange((RATE // 2 - recording.start) % RATE, len(recording.samples), RATE)
    span = np.searchsorted(recording.spans[:, 1], samples, side="right") - 1
    inside = (span >= 0) & (samples < np.append(recording.spans[:, 2], 0)[span])
    return samples[inside], recording.spans[span[inside], 0]


def _follow(model: Model, recordings: Sequence[Recording]) -> Seconds:
    streams, spans = (model.stream(), model.stream(adapt=True)), list[Spans]()
    timeline = streams[model.method.gains_by_adapting].follow(spans.append)
    index = {name: number for number, name in enumerate(model.activities)}
    parts, clock, worn = [], 0, 0
    for gap, recording in zip(gaps_before(recordings), recordings, strict=True):
        samples, labels = labelled_seconds(recording)
        clock += gap
        times, online = (clock + samples + 0.5) / RATE, []
        for stream in streams:
            stream.pause(gap / RATE)
            online += _nearest(stream.push(recording.samples), times, index)
        parts.append((times, (worn + samples) / RATE, labels, *online))
        clock, worn = clock + len(recording.samples), worn + len(recording.samples)
    timeline.finish()
    times, elapsed, labels, *online = map(np.concatenate, zip(*parts, strict=True))
    whole = Spans.joined(spans)
    at = np.searchsorted(whole.start, times, side="right") - 1
    final = np.append(np.arange(len(index)), NO_ANSWER)[whole.activity[at]]
    answers = np.column_stack([*online[::2], final])
    confidences = np.column_stack([*online[1::2], whole.confidence[at]])
    return Seconds(np.full(len(times), recordings[0].user), elapsed, labels, answers, confidences)


def gaps_before(recordings: Sequence[Recording]) -> Iterator[int]:
    """The samples that are missing before each."""
    yield 0
    for before, after in pairwise(recordings):
        missing = after.start - before.start - len(before.samples)
        yield missing if after.name == before.name and missing >= 0 else _BETWEEN_RECORDINGS * RATE


def _nearest(rows: list[Prediction], times: Floats, index: dict[str, int]) -> list[Any]:
    """The answer and the confidence of the window whose middle is nearest to each time."""
    if not rows:
        return [np.full(len(times), NO_ANSWER), np.zeros(len(times))]
    middles = np.array([(row.start + row.end) / 2 for row in rows])
    at = np.searchsorted((middles[1:] + middles[:-1]) / 2, times)
    answers = np.array([index.get(row.activity or "", NO_ANSWER) for row in rows])
    return [answers[at], np.array([row.confidence for row in rows])[at]]
