"""Streams of people whom a model has never seen, and its answers to them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from moa_ossl.arrays import Bools, Floats, Strings
from moa_ossl.bridge.names import meaning
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.features.orientation import user_rng
from moa_ossl.features.windows import Sliding
from moa_ossl.io.units import RATE
from moa_ossl.recognition.activities import DOWNSTAIRS, UPSTAIRS
from moa_ossl.recognition.model import Model

STAIRS = "STAIRS"
_MINUTE = 60 * RATE


@dataclass(frozen=True)
class Answers:
    """A value for each window that lies inside one labelled stretch."""

    truth: Strings
    answer: Strings
    confidence: Floats
    source: Strings

    def __getitem__(self, rows: Bools) -> "Answers":
        return Answers(*(column[rows] for column in vars(self).values()))

    def share(self, truths: Iterable[str], answers: Iterable[str]) -> float:
        """Of the windows of these activities, the percentage that got one of these answers."""
        given = self.answer[np.isin(self.truth, list(truths))]
        return 100 * float(np.isin(given, list(answers)).mean())

    def recalls(self) -> dict[str, float]:
        return {name: self.share([name], [name]) for name in np.unique(self.truth).tolist()}

    def score(self) -> float:
        return float(np.mean(list(self.recalls().values())))

    def right_when_sure(self) -> float:
        return 100 * float((self.truth == self.answer)[self.confidence >= 0.9].mean())


def scored_as(name: str) -> str:
    """One of the six classes, or else the name itself."""
    meant = meaning(name) or (name,)
    return STAIRS if meant[0] in (UPSTAIRS, DOWNSTAIRS) else meant[0]


def shuffled_minutes(data: Dataset, seed: int) -> Dataset:
    """The middle minute of each stretch of the six classes, joined in a random order.

    A person who wore several sensors gives a stream for each.
    """

    def sensor(recording: Recording) -> str:
        return recording.user + recording.sensor

    def streams() -> Iterator[Recording]:
        for name, group in groupby(sorted(data.recordings, key=sensor), sensor):
            whole = data.with_recordings(replace(r, user=name) for r in group).joined(name)
            spans = whole.spans[[bool(meaning(data.activities[a])) for a in whole.spans[:, 0]]]
            spare = np.maximum(spans[:, 2] - spans[:, 1] - _MINUTE, 0)
            spans = spans + np.column_stack([0 * spare, spare // 2, spare // 2 - spare])
            yield replace(whole, spans=user_rng(seed, name).permutation(spans)).splice()

    return data.with_recordings(streams())


def table_signal(seconds: int, seed: int, noise: float = 0.003) -> Floats:
    """A simulated phone that lies still, face up and a degree or two off level."""
    rng = np.random.default_rng(seed)
    resting = [*rng.normal(0, 0.02, 2), 1, 0, 0, 0]
    samples: Floats = resting + rng.normal(0, noise, (seconds * RATE, 6))
    return samples


def answers(model: Model, data: Dataset, adapt: bool, lead: Floats | None = None) -> Answers:
    """Each recording goes to a fresh stream, with no break and no label, after any `lead`."""
    parts = []
    for recording in data.recordings:
        stream = model.stream(adapt)
        stream.push([] if lead is None else lead)
        predictions = stream.push(recording.samples)
        starts, stops = Sliding()(recording)
        predictions = predictions[-len(starts) :]
        for activity, first, last in recording.spans:
            parts += [
                (data.activities[activity], window.activity, window.confidence, recording.name)
                for window, inside in zip(
                    predictions, (starts >= first) & (stops <= last), strict=True
                )
                if inside
            ]
    truth, answer, confidence, source = zip(*parts, strict=True)
    classes = (np.array([scored_as(str(name)) for name in names]) for names in (truth, answer))
    return Answers(next(classes), next(classes), np.array(confidence), np.array(source))
