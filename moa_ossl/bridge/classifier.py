"""One MOA classifier, driven over arrays."""

import re
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from numbers import Integral
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.bridge.calls import (
    batch,
    from_java_map,
    over_rows,
    to_java_map,
    translate_java_errors,
    unlabelled,
)
from moa_ossl.bridge.jvm import java_class, ossl_class
from moa_ossl.errors import OsslError
from moa_ossl.io.instances import Schema

_HOW_TO_NAME = (
    "Name a classifier as MOA's command line does, such as 'bayes.NaiveBayes' or 'lazy.kNN -k 5'."
)
_FASTER = {
    r"lazy\.kNN((?:\s+-[kw]\s+\d+)*)": "ossl.FastKNN",
    r"trees\.HoeffdingTree((?:\s.*)?)": "ossl.fast.FastHoeffdingTree",
    r"bayes\.NaiveBayes()": "ossl.fast.FastNaiveBayes",
}


def faster(spec: str) -> str:
    """Name our exact, faster learner in place of MOA's, where it has the same options.

    >>> faster("lazy.kNN -w 500"), faster("lazy.kNN -n KDTree")
    ('ossl.FastKNN -w 500', 'lazy.kNN -n KDTree')
    """
    for stock, ours in _FASTER.items():
        if match := re.fullmatch(rf"(?:moa\.classifiers\.)?{stock}", spec.strip()):
            return ours + match[1]
    return spec


def parse(spec: str) -> Any:
    """Make the Java object that a MOA command-line string names."""
    kind = java_class("moa.classifiers.Classifier")
    if not isinstance(spec, str):
        raise OsslError(f"{spec!r} is not text. {_HOW_TO_NAME}")
    with translate_java_errors(f"Cannot make the learner {spec!r}", _HOW_TO_NAME):
        java = java_class("moa.options.ClassOption").cliStringToObject(spec, kind.class_, None)
    only_regresses = isinstance(java, java_class("moa.classifiers.Regressor")) and not isinstance(
        java, java_class("moa.classifiers.MultiClassClassifier")
    )
    if only_regresses or not isinstance(java, kind):
        raise OsslError(f"{spec!r} is not a classifier. {_HOW_TO_NAME}")
    return java


def is_semi_supervised(java: Any) -> bool:
    """Whether a classifier has its own step for unlabelled instances."""
    return bool(ossl_class("Batch").isSemiSupervised(java))


@dataclass(frozen=True, eq=False)
class Classifier:
    spec: str
    schema: Schema
    java: Any

    @classmethod
    def create(cls, spec: str, schema: Schema, seed: int = 1) -> "Classifier":
        if not isinstance(seed, Integral) or not -(2**31) <= int(seed) < 2**31:
            raise OsslError(f"A seed of {seed!r} cannot be used. Give a whole number below 2**31.")
        learner = cls(spec, schema, parse(spec))
        with learner.translate_java_errors():
            learner.java.setRandomSeed(seed)
            learner.java.prepareForUse()
            learner.java.setModelContext(learner.batch.header())
        return learner

    @cached_property
    def batch(self) -> Any:
        """Makes this learner's instances. A copy of the learner gets a `batch` of its own."""
        return batch(self.schema)

    def learn(self, rows: Floats, weights: Floats | None = None) -> None:
        """Train on rows of features with the class last."""
        with self.translate_java_errors():
            call = self.batch.learn if weights is None else self.batch.learnWeighted
            over_rows(partial(call, self.java), rows, self.schema, weights)

    def votes(self, features: Floats) -> Floats:
        """A row per instance that sums to one, or is all zero for no opinion."""
        with self.translate_java_errors():
            flat = over_rows(
                partial(self.batch.votes, self.java), unlabelled(features), self.schema
            )
        return flat.reshape(len(features), len(self.schema.classes))

    def votes_alone(self, features: Floats) -> Floats:
        """The same, but leaving a learner that follows a sequence where it is."""
        with self.translate_java_errors():
            moves = ossl_class("Batch").followsSequence(self.java)
        return (self.copy() if moves else self).votes(features)

    @property
    def adapts(self) -> bool:
        return is_semi_supervised(self.java)

    def adapt(self, features: Floats) -> tuple[Ints, Floats, Ints]:
        """Predict, then perhaps learn, each row. Return prediction, confidence, class learned."""
        if not self.adapts:
            raise OsslError(
                f"{self.spec!r} cannot adapt. Wrap it: 'ossl.SelfTraining -l ({self.spec})'."
            )
        with self.translate_java_errors():
            flat = over_rows(
                partial(self.batch.adapt, self.java), unlabelled(features), self.schema
            )
        return flat[0::3].astype(np.int64), flat[1::3], flat[2::3].astype(np.int64)

    def export_state(self) -> dict[str, Floats]:
        """The numbers that make up an `ossl.PersonalClassifier` or `ossl.EverydayClassifier`."""
        with self.translate_java_errors():
            return from_java_map(self.java.exportState())

    def import_state(self, state: Mapping[str, Floats]) -> None:
        with self.translate_java_errors():
            self.java.importState(to_java_map(state))

    def copy(self) -> "Classifier":
        with self.translate_java_errors():
            return replace(self, java=self.java.copy())

    def __reduce__(self) -> tuple[Any, ...]:
        """By Java serialisation, which is as safe, and as tied to versions, as pickle is."""
        with self.translate_java_errors():
            data = bytes(ossl_class("Batch").toBytes(self.java))
        return _restore, (self.spec, self.schema, data)

    def translate_java_errors(self) -> AbstractContextManager[None]:
        return translate_java_errors(
            f"The learner {self.spec!r} failed", "Check its options, or use another."
        )


def _restore(spec: str, schema: Schema, data: bytes) -> Classifier:
    with translate_java_errors(f"Cannot restore {spec!r}", "Use the MOA that pickled it."):
        return Classifier(spec, schema, ossl_class("Batch").fromBytes(data))
