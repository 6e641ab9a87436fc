"""The engine that runs any MOA classifier, or an ensemble of them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import to_java
from moa_ossl.bridge.classifier import Classifier
from moa_ossl.bridge.committee import Committee, Gate, self_training
from moa_ossl.methods.engine import GATE, OWN_STEP, JavaEngine


class MoaEngine(JavaEngine):
    """One MOA classifier, or several that vote by a rule. It changes them in place."""

    def __init__(self, members: Sequence[Classifier], gate: Gate, rule: str | None) -> None:
        self._members, first = members, members[0]
        for member in members:
            member.batch.beginUser(member.java)
        self.adapts = OWN_STEP if first.adapts and not rule else GATE
        if rule:
            self._learner = Committee(members, gate, rule).online()
        else:
            self._learner = first.batch.online(
                first.java if first.adapts else self_training(first.java, gate)
            )

    def learn_label(self, features: Floats, label: int) -> None:
        row = to_java(np.append(features, label))
        for member in self._members:
            member.batch.learn(member.java, row)

    def _java(self) -> Any:
        return self._learner
