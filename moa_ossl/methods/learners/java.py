"""Learners that run in Java: any MOA classifier, the paper's ensemble, and a method's engine."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats
from moa_ossl.bridge.calls import batch, to_java, to_java_map
from moa_ossl.bridge.classifier import Classifier
from moa_ossl.bridge.committee import Committee, Gate, self_training
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.bridge.motion import MOTION
from moa_ossl.io.instances import Schema
from moa_ossl.methods.engine import Engine, Teaching
from moa_ossl.methods.everyday.activities import kind_of
from moa_ossl.methods.learners.interface import GATE, OWN_STEP, Online, picks


class MoaOnline(Online):
    """One MOA classifier, or several that vote by a rule."""

    def __init__(self, members: Sequence[Classifier], gate: Gate, rule: str | None) -> None:
        self._members, self._batch, first = members, batch(members[0].schema), members[0]
        self.adapts = OWN_STEP if first.adapts and not rule else GATE
        if rule:
            self._java = Committee(members, gate, rule).online()
        else:
            self._java = self._batch.online(
                first.java if first.adapts else self_training(first.java, gate)
            )

    def predict(self, features: Floats, recording: int) -> Floats:
        self._latest = np.array(self._java.predict(to_java(np.append((0, recording), features))))
        return self._latest

    def self_train(self) -> int:
        return int(self._java.learn(int(picks(self._latest))))

    def learn(self, features: Floats, label: int) -> None:
        row = to_java(np.append(features, label))
        for member in self._members:
            self._batch.learn(member.java, row)


class EngineOnline(Online):
    """A method's engine. Given a `reference` to judge lessons by, it takes labels as lessons.

    A window's features are then the engine's, and after them the motion features if it lacks those.
    """

    adapts = OWN_STEP

    def __init__(self, engine: Engine, schema: Schema, reference: Mapping[str, Floats]) -> None:
        self._classes, self._own, self.lag = schema.classes, len(schema.names) - 1, engine.lag
        self._lessons: Any = None
        if reference:
            java = ossl_class("everyday.Lessons")
            self._lessons = java(len(schema.classes), to_java_map(reference))
        self._engine, self._java = engine, engine.pipeline(Teaching(self._lessons, self._own))

    def predict(self, features: Floats, recording: int) -> Floats:
        (row,) = self._engine.rows(features[None], recording, True)
        self._may_learn, self._latest = row[-1], np.array(self._java.predict(to_java(row[:-1])))
        return self._latest

    def self_train(self) -> int:
        return int(self._java.learn(int(picks(self._latest)))) if self._may_learn else NO_ANSWER

    def learn(self, features: Floats, label: int) -> None:
        if self._lessons is None:
            self._engine.learn_label(features, label)
            return
        motion = features[self._own :] if len(features) > self._own else features
        frame = (0, 0, *motion[: len(MOTION.names(6))])
        self._lessons.add(to_java(np.array([*frame, label, kind_of(self._classes[label])])))
