"""The prequential loop: predict each window, and only then perhaps learn it."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints, Strings, picks
from moa_ossl.features.windows import Windows
from moa_ossl.methods.engine import Engine

Ask = Callable[[int, Floats], bool]
"""Whether to ask for a window's label, given its number and the prediction that was made."""


@dataclass(frozen=True, eq=False)
class Oracle:
    """Holds the tested user's labels, and gives up only those that are asked for."""

    labels: Ints
    """In the learner's classes. NO_ANSWER teaches nothing."""
    asked: Bools
    """The windows that are asked for."""
    ask: Ask | None = None
    """If given, it fills `asked` as the stream goes."""
    delay: int = 0
    """A label arrives after the window this many later than its own has been predicted."""


def prequential(
    engine: Engine,
    features: Floats,
    recordings: Ints,
    self_train: bool,
    oracle: Oracle | None = None,
) -> tuple[Ints, Ints]:
    """Use an engine up on one user's stream. Return each window's prediction and pseudo-label.

    A window whose label was asked for is never self-trained.
    """
    count, lag = len(features), engine.lag
    oracle = oracle or Oracle(np.full(count, NO_ANSWER), np.zeros(count, dtype=bool))
    predictions, learned = np.full(count, NO_ANSWER), np.full(count + lag, NO_ANSWER)

    def was_asked(number: int) -> bool:
        return number >= 0 and bool(oracle.asked[number])

    alone = _taken_alone(engine, self_train, oracle)
    firsts = np.append(True, alone[1:] | alone[:-1] | (np.diff(recordings) != 0))[:count]
    edges = [*np.flatnonzero(firsts).tolist(), count]
    for at, stop in pairwise(edges):
        recording = int(recordings[at])
        if not alone[at]:
            steps = engine.step(features[at:stop], recording, self_train)
            predictions[at:stop], learned[at:stop] = steps.prediction, steps.learned
        else:
            probabilities = engine.predict(features[at], recording)
            predictions[at] = picks(probabilities)
            if oracle.ask:
                oracle.asked[at] = oracle.ask(at, probabilities)
            if self_train and not was_asked(at - lag):
                learned[at] = engine.learn(int(predictions[at]))
            if was_asked(due := at - oracle.delay) and oracle.labels[due] != NO_ANSWER:
                engine.learn_label(features[due], int(oracle.labels[due]))
    return predictions, learned[lag:]


def _taken_alone(engine: Engine, self_train: bool, oracle: Oracle) -> Bools:
    """The steps at which a label matters. The windows between them go to the engine at once."""
    alone = np.full(len(oracle.asked), bool(oracle.ask) or not engine.prefers_batches(self_train))
    for later in (engine.lag, oracle.delay):
        alone[later:] |= oracle.asked[: max(len(alone) - later, 0)]
    return alone


@dataclass(frozen=True, eq=False)
class Trace:
    """One learner's activity index for each window, or NO_ANSWER."""

    frozen: Ints
    """Predicted by the model as trained: the paper's OSL."""
    adapted: Ints
    """Predicted while self-training: the paper's OSSL."""
    learned: Ints
    """The pseudo-label that the window was learned with."""

    def __getitem__(self, rows: Bools | Ints) -> "Trace":
        return Trace(self.frozen[rows], self.adapted[rows], self.learned[rows])

    def stage(self, name: str) -> Ints:
        return self.frozen if name == "frozen" else self.adapted


@dataclass(frozen=True, eq=False)
class Unlabelled:
    """All that a fold is given of the windows under test."""

    features: Floats
    user: Strings
    recording: Ints

    @classmethod
    def of(cls, windows: Windows, first_recording: int = 0) -> "Unlabelled":
        return cls(windows.features, windows.user, windows.recording + first_recording)

    def trace(self, user: str, start: Callable[[], Engine]) -> Trace:
        """Stream one user's windows past a frozen engine, and past an adapting one."""
        features, recording = self.features[self.user == user], self.recording[self.user == user]
        frozen = prequential(start(), features, recording, False)[0]
        return Trace(frozen, *prequential(start(), features, recording, True))
