"""One day of a live stream: its answers, and its samples for the lessons that the owner may add."""

import tempfile
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME, Floats
from moa_ossl.features.windows import Sliding
from moa_ossl.io.signal import Chunk
from moa_ossl.io.units import CHANNELS, RATE, with_idle_gyroscope
from moa_ossl.models.stream import Prediction
from moa_ossl.models.timeline import Spans
from moa_ossl.report.doubts import Doubt, Doubts

SHORTEST_LESSON = 4
"""In seconds."""
_SAMPLE_BYTES = 4 * len(CHANNELS)


class Bout(NamedTuple):
    start: float
    end: float
    activity: str
    confidence: float


class Correction(NamedTuple):
    number: int
    start: float
    end: float
    label: str
    """What the owner called it."""
    activity: str
    """The model's name for that."""


class Today:
    """Times are the stream's. Samples lie in a nameless temporary file, so memory stays flat."""

    def __init__(self, first: int, sliding: Sliding) -> None:
        self.first = first
        """The number of its first sample."""
        self.names: list[str] = []
        self.corrections: Sequence[Correction] = ()
        """They are shown in place of the model's answers. A later one covers an earlier one."""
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
        self._file.seek((chunk.start - self.first) * _SAMPLE_BYTES)
        self._file.write(with_idle_gyroscope(chunk.samples).astype(np.float32).tobytes())
        for start, end, activity, confidence, _ in predictions:
            name, cut = activity or NO_ANSWER_NAME, round((start + end - self._step) / 2, 2)
            if self._spans and self._spans[-3] >= start:
                start = self._spans[-3] = max(cut, self._spans[-4])
            self._spans.extend([max(start, self.first / RATE), end, self._index(name), confidence])

    def bouts(self) -> list[Bout]:
        """A bout that is too short to be a lesson is joined to the one before, once it is over."""
        bouts = self._shown().bouts()
        kept = (bouts.end - bouts.start >= SHORTEST_LESSON) | (bouts.start != np.roll(bouts.end, 1))
        kept[-1:] = True
        owners = np.maximum.accumulate(np.arange(len(kept)) * kept)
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
        clipped = np.clip(self._stretches, round(start * RATE), round(end * RATE)).tolist()
        return [(first, stop) for first, stop in clipped if stop > first]

    def samples(self, first: int, stop: int) -> Floats:
        self._file.seek((first - self.first) * _SAMPLE_BYTES)
        values = np.frombuffer(self._file.read((stop - first) * _SAMPLE_BYTES), np.float32)
        return values.astype(float).reshape(-1, len(CHANNELS))

    def _shown(self) -> Spans:
        start, end, index, confidence = np.array(self._spans).reshape(-1, 4).T
        middles = (start + end) / 2
        for one in self.corrections:
            inside = slice(*np.searchsorted(middles, [one.start, one.end]))
            index[inside], confidence[inside] = self._index(one.activity), 1
        return Spans(start, end, index.astype(int), confidence)

    def _index(self, name: str) -> int:
        self.names += [name] * (name not in self.names)
        return self.names.index(name)
