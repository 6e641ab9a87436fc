"""The baseline that any use of labels must beat."""

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats
from moa_ossl.features.windows import Windows
from moa_ossl.methods.engine import LABELS_ONLY, Engine, Steps

LAST_LABEL = "last-label"


class LastLabel(Engine):
    """Repeats the last label that it was given, which is at first the last one in training.

    It is the no-change classifier of Zliobaite and others (2015), and MOA's `functions.NoChange`.
    """

    adapts = LABELS_ONLY

    def __init__(self, train: Windows) -> None:
        self._classes, self._last = len(train.schema.classes), int(train[-1:].label[0])

    def predict(self, features: Floats, recording: int) -> Floats:
        return np.where(np.arange(self._classes) == self._last, 1.0, 0.0)

    def step(self, features: Floats, recording: int, adapt: bool) -> Steps:
        count = len(features)
        return Steps(np.full(count, self._last), np.ones(count), np.full(count, NO_ANSWER))

    def learn_label(self, features: Floats, label: int) -> None:
        self._last = label
