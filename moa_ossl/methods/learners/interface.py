"""What a prequential run needs of a trained learner."""

from abc import ABC, abstractmethod

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats, Ints

OWN_STEP, GATE = "its own step", "the paper's gate"
LABELS_ONLY, FROZEN = "labels only", "frozen"
"""How a learner adapts. The third has no probabilities to gate; the last cannot learn online."""


class Online(ABC):
    """A copy of a trained learner, which one run uses up. Classes are indices."""

    adapts = GATE
    lag = 0
    """Self-training learns the window this many before the latest."""

    @abstractmethod
    def predict(self, features: Floats, recording: int) -> Floats:
        """Move on to a window, and return each class's probability: all zeros for no answer."""

    @abstractmethod
    def self_train(self) -> int:
        """Offer it that window with no label. Return any pseudo-label, or NO_ANSWER."""

    @abstractmethod
    def learn(self, features: Floats, label: int) -> None:
        """Give it the true label of that window, or of an earlier one."""

    def frozen(self, features: Floats, recordings: Ints) -> Floats:
        """The probabilities for a whole stream, with no learning."""
        return np.array(list(map(self.predict, features, recordings.tolist())))


def picks(probabilities: Floats) -> Ints:
    """The likeliest class of each row, or NO_ANSWER. Ties go to the first."""
    return np.where(probabilities.max(axis=-1) > 0, probabilities.argmax(axis=-1), NO_ANSWER)
