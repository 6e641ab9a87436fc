"""A recording's timeline: each window's evidence, smoothed over what came before and after."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME, Floats, Ints
from moa_ossl.bridge.calls import from_java_map, to_java, to_java_map, translate_java_errors
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.bridge.motion import in_slices
from moa_ossl.bridge.pipeline import reading_arrays
from moa_ossl.recognition.contents import SMOOTHING, Contents


class Spans(NamedTuple):
    """Stretches that do not overlap, in time order. An activity is an index into some names."""

    start: Floats
    end: Floats
    activity: Ints
    confidence: Floats

    @classmethod
    def joined(cls, parts: "list[Spans]") -> "Spans":
        none = cls(np.empty(0), np.empty(0), np.empty(0, dtype=int), np.empty(0))
        return cls(*map(np.concatenate, zip(none, *parts, strict=True)))

    def bouts(self) -> "Spans":
        """Join neighbours of one activity. A bout's confidence is the mean over its time."""
        apart = (np.diff(self.activity) != 0) | (self.start[1:] != self.end[:-1])
        first = np.flatnonzero(np.append(True, apart))[: len(self.start)]
        last = np.append(first[1:], len(self.start))[: len(first)] - 1
        start, end = self.start[first], self.end[last]
        total = np.add.reduceat(self.confidence * (self.end - self.start), first)
        return Spans(start, end, self.activity[first], np.minimum(total / (end - start), 1))

    def totals(self, edges: Floats, values: Floats) -> Floats:
        """The integral over time of a value per span, between each edge and the next."""
        amounts = (self.end - self.start) * values
        running = np.column_stack([np.cumsum(amounts) - amounts, np.cumsum(amounts)]).ravel()
        return np.diff(np.interp(edges, np.column_stack([self.start, self.end]).ravel(), running))


class Timeline:
    """Follows a stream, and hands `receive` a span for each window once it has seen enough.

    The spans cover every sample. Their times are seconds from where it began to follow. The Java
    class `Timeline` makes them.
    """

    def __init__(
        self,
        contents: Contents,
        evidence: Any | None,
        lessons: Any | None,
        origin: int,
        receive: Callable[[Spans], None],
    ) -> None:
        self.names, self._receive = (*contents.activities, NO_ANSWER_NAME), receive
        self.smooths_online_answers = evidence is None
        sliding, constants = contents.method.sliding, smoothing(contents.learner)
        sizes = len(contents.activities), sliding.size, sliding.step, origin
        with reading_arrays():
            self._java = ossl_class("online.Timeline")(constants, evidence, lessons, *sizes)
        self._scans = bool(self._java.needsSamples())
        reviews = isinstance(evidence, ossl_class("everyday.Review"))
        self._review: Any = evidence if reviews and lessons is None else None
        self._window, self._reviewed = sliding.size, -1

    @property
    def takes_samples(self) -> bool:
        """Whether `review` may stand in for running the model on the windows."""
        return self._review is not None and bool(self._review.takesSamples())

    def review(self, recording: int, samples: Floats, starts: Ints) -> None:
        """Gather the evidence of the windows that start at these rows, before `add` notes them."""
        for part, stops in in_slices(samples, starts + self._window):
            after_break, self._reviewed = recording != self._reviewed, recording
            with translate_java_errors("The learner failed", "Check its model file."):
                self._review.addSamples(to_java(part), part.shape[1], stops, after_break)

    def add(
        self, recording: int, first: int, samples: Floats, starts: Ints, online: Floats
    ) -> None:
        """Note the samples from the number `first` on, and the windows that they completed."""
        if self._scans:
            self._java.scan(first, to_java(samples), samples.shape[1])
        stop = first + len(samples)
        self._hand_over(self._java.add, recording, first, stop, starts, to_java(online))

    def finish(self) -> None:
        """Hand over the rest. Call it when the recording ends."""
        self._hand_over(self._java.finish)

    def _hand_over(self, call: Any, *arguments: object) -> None:
        with translate_java_errors("Smoothing failed", "Check the model."):
            start, end, activity, confidence = np.array(call(*arguments)).reshape(-1, 4).T
        if len(start):
            self._receive(Spans(start, end, activity.astype(int), confidence))


def smoothing(base: Mapping[str, Floats]) -> Any:
    """A base's Java `Smoothing`."""
    own = {name: values for name, values in base.items() if name.startswith(SMOOTHING)}
    with reading_arrays():
        return ossl_class("online.Smoothing")(to_java_map(own))


def with_smoothing(base: Mapping[str, Floats]) -> dict[str, Floats]:
    """A newly fitted base, with all of its smoothing constants, so that no release changes them."""
    return {**base, **from_java_map(smoothing(base).arrays())}
