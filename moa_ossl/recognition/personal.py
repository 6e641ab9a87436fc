"""The personal method: features that ignore the phone's turn, and `ossl.PersonalClassifier`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import to_java
from moa_ossl.bridge.classifier import Classifier
from moa_ossl.bridge.committee import Gate
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError, require_choice
from moa_ossl.features.basic import FeatureSet
from moa_ossl.features.invariant import INVARIANT, SHORTEST_WINDOW, put_down
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema
from moa_ossl.methods.engine import Engine, JavaEngine
from moa_ossl.methods.interface import Method
from moa_ossl.recognition.sequence import in_context, schema_in_context

PARTS = {"filter": "-f", "borders": "-e", "bearings": "-g", "shift": "-s"}
"""What can be left out, and the Java flag that does it."""


@dataclass(frozen=True)
class PersonalMethod(Method):
    """A hidden Markov model that adapts to each new user, however their phone is turned.

    Args:
        window: Samples in a window, at 50 Hz.
        overlap: The share of a window that the next one repeats.
        gate: The probability, after fixed-lag smoothing, that makes a pseudo-label.
        without: Parts to leave out, to measure them: the forward `filter`, the `borders` states,
            `bearings` (gravity references) and `shift` (MAP adaptation of the means).
        orientation: Whether to `use` or `ignore` how the phone sat in training. `auto` ignores it
            for public data sets, whose models are for other people, and uses it otherwise.
    """

    name: ClassVar[str] = "personal"
    features: ClassVar[FeatureSet] = INVARIANT
    sequential: ClassVar[bool] = True
    learns_labels: ClassVar[bool] = True

    gate: float = 0.9
    without: tuple[str, ...] = ()
    orientation: str = "auto"

    def __post_init__(self) -> None:
        object.__setattr__(self, "without", tuple(self.without))
        require_choice("orientation", self.orientation, ("auto", "use", "ignore"))
        for part in self.without:
            require_choice("part", part, tuple(PARTS))
        if self.sliding.size < SHORTEST_WINDOW:
            raise OsslError(
                f"A window of {self.window} samples is too short for the personal method. "
                f"Give {SHORTEST_WINDOW} or more."
            )
        Gate(self.gate)

    def resolve_defaults(self, dataset: Dataset) -> Self:
        if self.orientation != "auto":
            return self
        return replace(self, orientation="ignore" if dataset.for_other_people else "use")

    def instances(self, windows: Windows) -> Windows:
        return in_context(windows)

    def fit(self, windows: Windows) -> dict[str, Floats]:
        windows = in_context(windows)
        learner = self.new_learner(windows.schema)
        learner.learn(windows.rows())
        return learner.export_state()

    def engine(self, schema: Schema, arrays: Mapping[str, Floats]) -> Engine:
        learner = self.new_learner(schema_in_context(schema))
        learner.import_state(arrays)
        return PersonalEngine(learner)

    def other_placement_warning(self) -> str:
        if self.orientation == "use":
            return "This model may then confuse postures."
        return "A turned phone does this model no harm, but another place on the body does."

    def new_learner(self, schema: Schema) -> Classifier:
        flags = [PARTS[part] for part in self.without]
        if self.orientation == "use":
            flags.append("-o")
        spec = " ".join(["ossl.PersonalClassifier", "-t", str(float(self.gate)), *flags])
        return Classifier.create(spec, schema)


class PersonalEngine(JavaEngine):
    def __init__(self, learner: Classifier) -> None:
        self._learner, self.lag = learner, int(learner.java.LAG)

    def arrays(self) -> dict[str, Floats]:
        return self._learner.export_state()

    def learn_label(self, features: Floats, label: int) -> None:
        row = to_java(np.array([0, 0, *features, label]))
        self._learner.batch.adaptToLabelled(self._learner.java, row)

    def _java(self) -> Any:
        return self._learner.batch.online(self._learner.java)

    def rows(self, features: Floats, recording: int, adapt: bool) -> Floats:
        """A phone that was put down is not learned from, and may come back any way round."""
        rows = super().rows(features, recording, adapt)
        down = put_down(rows, self._learner.schema.names)
        rows[down, 1] += 0.5  # Another recording's number makes a break before and after.
        rows[down, -1] = False
        return rows
