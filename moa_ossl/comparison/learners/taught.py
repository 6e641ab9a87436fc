"""Giving labels to a method that cannot learn them itself."""

from collections.abc import Mapping
from typing import Any

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import to_java_map, to_java_text
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.io.instances import Schema
from moa_ossl.methods.engine import Engine, JavaEngine


class TaughtEngine(JavaEngine):
    """Lets an engine take labels through the adapter that teaching fits.

    A window's features are the engine's, and after them the motion features if it lacks those.
    """

    def __init__(
        self, engine: Engine, schema: Schema, step: int, reference: Mapping[str, Floats]
    ) -> None:
        self._engine, self._step, self.lag = engine, step, engine.lag
        self._learner = ossl_class("teaching.LabelledLearner")(
            engine._java(),
            len(schema.names) + 1,
            list(map(to_java_text, schema.classes)),
            to_java_map(reference),
        )
        self._waiting: dict[int, Any] = {}
        self._windows = 0

    def prefers_batches(self, adapt: bool) -> bool:
        """A late label needs the votes that its window had."""
        return False

    def predict(self, features: Floats, recording: int) -> Floats:
        probabilities = super().predict(features, recording)
        self._windows += 1
        taker = self._learner.awaitLabel(self._windows * self._step)
        self._waiting[hash(features.tobytes())] = taker
        return probabilities

    def rows(self, features: Floats, recording: int, adapt: bool) -> Floats:
        return self._engine.rows(features, recording, adapt)

    def learn_label(self, features: Floats, label: int) -> None:
        self._waiting[hash(features.tobytes())].accept(label)

    def _java(self) -> Any:
        return self._learner
