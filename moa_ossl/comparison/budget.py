"""A budget of the tested user's labels, and the runs that show what it buys."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints
from moa_ossl.errors import OsslError, require_choice
from moa_ossl.features.orientation import user_rng
from moa_ossl.features.windows import Windows
from moa_ossl.methods.engine import FROZEN, Engine
from moa_ossl.methods.prequential import Oracle, Trace, prequential
from moa_ossl.stopwatch import Stopwatch

_RECENT = 200
"""A window's confidence is ranked among this many before it."""


@dataclass(frozen=True)
class Budget:
    """See `compare`."""

    share: float = 0
    ask: str = "random"
    delay: int = 0
    seed: int = 0
    """Draws the windows that are asked for at random."""

    def __post_init__(self) -> None:
        require_choice("way to ask", self.ask, ("random", "uncertain"))
        if not 0 <= self.share <= 1:
            raise OsslError(
                f"A label share of {self.share:g} cannot be used. Give 0 to 1, such as 0.05."
            )
        if not isinstance(self.delay, Integral) or self.delay < 0:
            raise OsslError(f"A delay of {self.delay} cannot be used. Give 0 or more windows.")

    def oracle(self, labels: Ints, user: str) -> Oracle:
        """At random, every learner is given the same windows."""
        asked = np.zeros(len(labels), dtype=bool)
        if self.ask == "uncertain" and self.share:
            return Oracle(labels, asked, _WhenUncertain(self.share), self.delay)
        order = user_rng(self.seed, f"labels of {user}").permutation(len(labels))
        asked[order[: int(self.share * len(labels) + 1e-9)]] = True
        return Oracle(labels, asked, None, self.delay)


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


class BudgetRun(NamedTuple):
    """One learner's run on one user."""

    trace: Trace
    control: Ints
    """Predicted with the same labels, and no self-training."""
    asked: Bools
    adapts: str
    seconds: float
    """Of the processor, for training, the frozen run and the adapting run."""

    def to_plain(self) -> list[Any]:
        columns = (*vars(self.trace).values(), self.control, self.asked)
        return [self.adapts, self.seconds, *(column.astype(int).tolist() for column in columns)]

    @classmethod
    def from_plain(cls, plain: list[Any]) -> "BudgetRun":
        *trace, control, asked = np.array(plain[2:], dtype=int)
        return cls(Trace(*trace), control, asked.astype(bool), *plain[:2])


def under_budgets(
    start: Callable[[], Engine],
    stream: Windows,
    labels: Ints,
    budgets: Sequence[Budget],
    training_seconds: float,
) -> list[BudgetRun]:
    """Run copies of a trained learner over one user's windows. `labels` are in its own classes."""
    count, windows, watch = len(stream), (stream.features, stream.recording), Stopwatch()
    with watch.timing(FROZEN):
        frozen = prequential(first := start(), *windows, False)[0]

    @cache
    def under(budget: Budget) -> BudgetRun:
        trace, control = Trace(frozen, frozen, np.full(count, NO_ANSWER)), frozen
        asked = np.zeros(count, dtype=bool)
        if first.adapts != FROZEN:
            oracle = budget.oracle(labels, str(stream.user[0]))
            with watch.timing(budget):
                trace = Trace(frozen, *prequential(start(), *windows, True, oracle))
            if (asked := oracle.asked).any():
                control = prequential(start(), *windows, False, replace(oracle, ask=None))[0]
        seconds = training_seconds + watch.total(FROZEN, budget)
        return BudgetRun(trace, control, asked, first.adapts, seconds)

    # Budgets that draw nothing differ only in their seeds, and run once.
    return [
        under(b if b.ask == "random" and 0 < b.share < 1 else replace(b, seed=0)) for b in budgets
    ]


def apart_from(windows: Windows, asked: Bools) -> Bools:
    """Which windows share no sample with one that was asked for."""
    apart = np.ones(len(windows), dtype=bool)
    for recording in np.unique(windows.recording[asked]):
        own = windows.recording == recording
        starts, labelled = windows.start[own], np.sort(windows.start[own & asked])
        after = np.searchsorted(labelled, starts + windows.length[own])
        apart[own] = after == np.searchsorted(labelled, starts - windows.length[own], side="right")
    return apart
