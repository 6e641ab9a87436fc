"""A prequential run in which a share of the tested user's labels arrive."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints
from moa_ossl.errors import OsslError, require_choice
from moa_ossl.features.orientation import user_rng
from moa_ossl.features.windows import Windows
from moa_ossl.methods.engine import Trace
from moa_ossl.methods.learners.interface import FROZEN, Online, picks

_RECENT = 200
"""A window's confidence is ranked among this many before it."""

Ask = Callable[[int, Floats], bool]
"""Whether to ask for a window's label, given its number and the prediction that was made."""


@dataclass(frozen=True)
class Budget:
    """See `compare`."""

    share: float = 0
    ask: str = "random"
    delay: int = 0

    def __post_init__(self) -> None:
        require_choice("way to ask", self.ask, ("random", "uncertain"))
        if not 0 <= self.share <= 1:
            raise OsslError(
                f"A label share of {self.share:g} cannot be used. Give 0 to 1, as 0.05."
            )
        if not isinstance(self.delay, Integral) or self.delay < 0:
            raise OsslError(f"A delay of {self.delay} cannot be used. Give 0 or more windows.")

    def asker(self, windows: int, user: str, seed: int) -> Ask:
        """At random, every learner is given the same windows."""
        if self.ask == "uncertain":
            return _WhenUncertain(self.share)
        rng = user_rng(seed, f"labels of {user}")
        chosen = set(rng.permutation(windows)[: int(self.share * windows + 1e-9)].tolist())
        return lambda number, _: number in chosen


class _WhenUncertain:
    """Asks for the least confident share of recent windows, and never overspends on the way.

    It is the incremental quantile filter of Kottke, Krempl and Spiliopoulou (2015), with a hard
    limit in place of their balancing.
    """

    def __init__(self, share: float) -> None:
        self._share, self._spent, self._recent = share, 0, deque[float](maxlen=_RECENT)

    def __call__(self, number: int, probabilities: Floats) -> bool:
        self._recent.append(confidence := float(probabilities.max()))
        saved = self._share * (number + 1) + 1e-9 - self._spent
        # Labels that were saved up make it less choosy, so that the budget is used.
        rank = sum(other < confidence for other in self._recent) / len(self._recent)
        asks = saved >= 1 and rank <= self._share * saved
        self._spent += asks
        return asks


class Outcome(NamedTuple):
    """One learner's run on one user."""

    trace: Trace
    control: Ints
    """Predicted with the same labels, and no self-training."""
    asked: Bools
    adapts: str


def prequential(
    start: Callable[[], Online], stream: Windows, labels: Ints, budgets: Sequence[Budget], seed: int
) -> list[Outcome]:
    """Run copies of a trained learner over one user's windows. `labels` are in its own classes."""
    first, count = start(), len(stream)
    frozen = picks(first.frozen(stream.features, stream.recording))

    def under(budget: Budget) -> Outcome:
        if first.adapts == FROZEN:
            trace = Trace(frozen, frozen, np.full(count, NO_ANSWER))
            return Outcome(trace, frozen, np.zeros(count, dtype=bool), FROZEN)
        ask, control = budget.asker(count, str(stream.user[0]), seed), frozen
        adapted, learned, asked = _run(start(), stream, labels, ask, budget.delay, True)
        if asked.any():
            control = _run(start(), stream, labels, lambda n, _: asked[n], budget.delay, False)[0]
        return Outcome(Trace(frozen, adapted, learned), control, asked, first.adapts)

    return list(map(under, budgets))


def _run(
    learner: Online, stream: Windows, labels: Ints, ask: Ask, delay: int, self_train: bool
) -> tuple[Ints, Ints, Bools]:
    """A label arrives only after the window `delay` later than its own has been predicted."""
    count, probabilities = len(stream), []
    learned, asked = np.full(count + learner.lag, NO_ANSWER), np.zeros(count, dtype=bool)
    for number, recording in enumerate(stream.recording.tolist()):
        probabilities.append(learner.predict(stream.features[number], recording))
        asked[number] = ask(number, probabilities[-1])
        if self_train and not asked[number]:
            learned[number] = learner.self_train()
        if (due := number - delay) >= 0 and asked[due] and labels[due] != NO_ANSWER:
            learner.learn(stream.features[due], int(labels[due]))
    return picks(np.array(probabilities)), learned[learner.lag :], asked


def apart_from(windows: Windows, asked: Bools) -> Bools:
    """Which windows share no sample with one that was asked for."""
    apart = np.ones(len(windows), dtype=bool)
    for recording in np.unique(windows.recording[asked]):
        own = windows.recording == recording
        starts, labelled = windows.start[own], np.sort(windows.start[own & asked])
        after = np.searchsorted(labelled, starts + windows.length[own])
        apart[own] = after == np.searchsorted(labelled, starts - windows.length[own], side="right")
    return apart
