"""A recording's timeline: each window's evidence, smoothed over what came before and after."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME, Floats, Ints
from moa_ossl.bridge.pipeline import smooth
from moa_ossl.features.windows import Sliding
from moa_ossl.io.units import RATE
from moa_ossl.methods.engine import Review

_MOST_WINDOWS, _MOST_VALUES = 1 << 16, 1 << 21
"""A longer recording is smoothed in parts, of about a day each, so that memory stays flat."""
_MARGIN = 100
"""The windows on either side of a cut that both parts see."""
_RARE_CHANGE = 0.0015
"""For each window, the probability of a change to or from an activity that no chain knows."""
_EVIDENCE_PER_STEP = 1.5
"""The likelihoods' power is this many times the share of a window that is new, and at most 1."""
_CONTINUITY_SECONDS = 30
"""An activity goes on across a gap with a probability that falls by 1/e in this time."""
_EVIDENCE_SHARE = 0.55
"""Smoothing grows sure of any error that lasts, so the windows keep this share of a confidence."""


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

    The spans cover every sample. Their times are seconds from where it began to follow.
    """

    def __init__(
        self,
        activities: tuple[str, ...],
        sliding: Sliding,
        review: Review,
        origin: int,
        receive: Callable[[Spans], None],
    ) -> None:
        self.names = (*activities, NO_ANSWER_NAME)
        self._sliding, self._review, self._origin, self._receive = sliding, review, origin, receive
        self._transitions, self._priors = _widened(review, len(self.names))
        self._stretches: list[list[int]] = []
        self._recording, self._reached, self._waiting = -1, origin, 0
        self._middles = [np.empty(0)]
        self._evidence = np.empty((0, len(self.names)))

    def add(self, recording: int, first: int, stop: int, starts: Ints) -> None:
        """Note the samples from `first` to `stop`, and the windows that they completed."""
        if stop > first:
            if recording != self._recording:
                self._stretches.append([first, stop])
            self._stretches[-1][1], self._recording = stop, recording
        if len(starts):
            self._middles.append(starts + self._sliding.size / 2 + self._review.delay)
            self._waiting += len(starts)
        if self._waiting >= max(min(_MOST_WINDOWS, _MOST_VALUES // len(self.names)), 4 * _MARGIN):
            self._resolve(final=False)

    def finish(self) -> None:
        """Hand over the rest. Call it when the recording ends."""
        if self._stretches:
            self._resolve(final=True)

    def _resolve(self, final: bool) -> None:
        fresh = self._review.take().reshape(self._waiting, len(self.names) - 1)
        evidence = np.vstack([self._evidence, np.column_stack([fresh, ~fresh.any(axis=1)])])
        middles, stretches = np.concatenate(self._middles), np.array(self._stretches)
        start, end, activity, confidence = self._smoothed(middles, evidence, stretches)
        until = stretches[-1, 1] if final else round(middles[-_MARGIN])
        start, end = (np.clip(at, self._reached, until) - self._origin for at in (start, end))
        kept = end > start
        self._receive(Spans(start[kept] / RATE, end[kept] / RATE, activity[kept], confidence[kept]))
        self._reached, self._waiting = until, 0
        self._middles, self._evidence = [middles[-2 * _MARGIN :]], evidence[-2 * _MARGIN :].copy()
        if not final:
            self._stretches = stretches[stretches[:, 1] > middles[-2 * _MARGIN]].tolist()

    def _smoothed(self, middles: Floats, evidence: Floats, stretches: Ints) -> Spans:
        """In samples. A stretch too short for a window has only its neighbours to go by."""
        own = np.maximum(np.searchsorted(stretches[:, 0], middles, side="right") - 1, 0)
        short = np.setdiff1d(np.arange(len(stretches)), own)
        at = np.searchsorted(own, short)
        blind = np.insert(np.zeros(len(own), dtype=bool), at, True)
        middles = np.insert(middles, at, stretches[short].mean(axis=1))
        evidence = np.insert(evidence, at, self._priors, axis=0)
        first, stop = stretches[np.insert(own, at, short)].T

        broken = first[1:] != first[:-1]
        lost = np.where(broken, np.diff(middles) / RATE, 0)
        continuities = np.append(0, np.exp(-lost / _CONTINUITY_SECONDS))
        power = min(1, _EVIDENCE_PER_STEP * self._sliding.step / self._sliding.size)
        posteriors = smooth(self._transitions, self._priors, power, evidence, continuities)
        rows, best = np.arange(len(middles)), posteriors.argmax(axis=1)
        shares = _EVIDENCE_SHARE * evidence[rows, best] * ~blind
        confidence = (1 - _EVIDENCE_SHARE) * posteriors[rows, best] + shares
        unsure = blind & (posteriors[rows, best] < 0.5)

        # A change lies where the two activities' probabilities cross between the windows' middles.
        before = posteriors[rows[:-1], best[:-1]] - posteriors[rows[:-1], best[1:]] + 1e-12
        after = posteriors[rows[1:], best[1:]] - posteriors[rows[1:], best[:-1]] + 1e-12
        cuts = np.rint(middles[:-1] + np.diff(middles) * before / (before + after))
        start = np.append(first[0], np.where(broken, first[1:], cuts))
        end = np.append(np.where(broken, stop[:-1], cuts), stop[-1])
        best[unsure] = len(self.names) - 1
        return Spans(start, end, best, confidence * (best < len(self.names) - 1))


def _widened(review: Review, states: int) -> tuple[Floats, Floats]:
    """The engine's transitions and priors, with states for taught activities and for no answer."""
    known = len(review.priors)
    transitions = np.eye(states) + _RARE_CHANGE
    transitions[:known, :known] = review.transitions.reshape(known, known)
    priors = np.append(review.priors, np.full(states - known, review.priors.mean()))
    return transitions / transitions.sum(axis=1, keepdims=True), priors
