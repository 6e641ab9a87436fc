"""A person's labelled windows, kept and consulted in Java."""

from collections.abc import Mapping
from contextlib import AbstractContextManager

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.bridge.calls import from_java_map, to_java, to_java_map, translate_java_errors
from moa_ossl.bridge.jvm import ossl_class


class Lessons:
    """Rows are the attributes of `ossl.EverydayClassifier`."""

    def __init__(self, classes: int, state: Mapping[str, Floats], width: int) -> None:
        self._classes = classes
        with _translated():
            self._java = ossl_class("everyday.Lessons")(classes, to_java_map(state), width)

    def add(self, rows: Floats, labels: Ints, kinds: Ints) -> None:
        with _translated():
            self._java.add(to_java(np.column_stack([rows, labels, kinds])))

    def restart(self) -> None:
        with _translated():
            self._java.restart()

    def claims(self, rows: Floats) -> Floats:
        """By row and class: the factor on its vote, which is 0 for one that was not taught."""
        with _translated():
            return np.array(self._java.claims(to_java(rows))).reshape(-1, self._classes)

    def blend(self, votes: Floats, claims: Floats) -> Floats:
        with _translated():
            return np.array(self._java.blend(to_java(votes), to_java(claims))).reshape(votes.shape)

    def export_state(self) -> dict[str, Floats]:
        with _translated():
            return from_java_map(self._java.exportState())


def _translated() -> AbstractContextManager[None]:
    return translate_java_errors("The taught windows cannot be used", "Teach the model again.")
