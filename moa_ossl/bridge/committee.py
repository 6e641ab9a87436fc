"""Members that vote together. The voting rules and the gate themselves are in Java."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.bridge.calls import over_rows, to_java, translate_java_errors, unlabelled
from moa_ossl.bridge.classifier import Classifier
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.errors import OsslError, require_choice

RULES = ("confidence", "democratic")
AGREEMENTS = ("unanimous", "majority")


@dataclass(frozen=True)
class Gate:
    """Which unlabelled windows are learned.

    Args:
        threshold: The share of its vote, from 0 to 1, that makes a member sure.
        agreement: Whether every member (`unanimous`) or a `majority` must be sure of one class.
    """

    threshold: float = 0.999
    agreement: str = "unanimous"

    def __post_init__(self) -> None:
        require_choice("agreement", self.agreement, AGREEMENTS)
        if not 0 <= self.threshold <= 1:
            raise OsslError(
                f"A gate of {self.threshold:g} cannot be used. Give 0 to 1, such as 0.999."
            )

    def admit(self, votes: Floats) -> Ints:
        """From votes by (window, member, class): the class to learn, or NO_ANSWER."""
        gate = ossl_class("Gate").valueOf(self.agreement.upper())
        labels = ossl_class("Batch").admit(gate, self.threshold, to_java(votes), *votes.shape[1:])
        return np.array(labels, dtype=np.int64)


def decide(rule: str, votes: Floats) -> tuple[Ints, Floats]:
    """From votes by (window, member, class): the prediction and its confidence."""
    java_rule = ossl_class("VotingRule").valueOf(rule.upper())
    with translate_java_errors("Voting failed", "Pass fewer rows at a time."):
        flat = np.array(ossl_class("Batch").decide(java_rule, to_java(votes), *votes.shape[1:]))
    return flat[0::2].astype(np.int64), flat[1::2]


def self_training(learner: Any, gate: Gate) -> Any:
    """Wrap a trained Java classifier, which self-training then changes in place."""
    java = ossl_class("SelfTraining")(learner)
    java.gateOption.setChosenLabel(gate.agreement.capitalize())
    java.thresholdOption.setValue(gate.threshold)
    return java


class Committee:
    """Trained members, which self-training changes in place."""

    def __init__(self, members: Sequence[Classifier], gate: Gate, rule: str = "confidence") -> None:
        self.members = tuple(members)
        ensemble = ossl_class(f"{rule.capitalize()}Ensemble")([member.java for member in members])
        self._java = self_training(ensemble, gate)

    def learn(self, rows: Floats) -> None:
        for member in self.members:
            member.learn(rows)

    def votes(self, features: Floats) -> Floats:
        """Votes by (window, member, class)."""
        return np.stack([member.votes(features) for member in self.members], axis=1)

    def online(self) -> Any:
        """The committee as the Java pipeline's `OnlineLearner`."""
        return self.members[0].batch.online(self._java)

    def self_train(self, features: Floats) -> Floats:
        """Vote on each window, then learn it if the gate admits it. Return the votes."""
        schema, count = self.members[0].schema, len(self.members)
        with translate_java_errors("Self-training failed", "Check the members' options."):
            call = partial(self.members[0].batch.selfTrain, self._java, count)
            flat = over_rows(call, unlabelled(features), schema)
        return flat.reshape(len(features), count, len(schema.classes))
