"""The everyday method: one model for anybody's phone."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import from_java_map, to_java_map
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.bridge.motion import MOTION, MOTION_2, WINDOW
from moa_ossl.bridge.names import everyday_matches
from moa_ossl.bridge.pipeline import reading_arrays
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.features.basic import FeatureSet
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema
from moa_ossl.methods.engine import Engine, JavaEngine
from moa_ossl.methods.interface import Method
from moa_ossl.recognition.sequence import in_context


@dataclass(frozen=True)
class EverydayMethod(Method):
    """A network that reads each window beside the person's own walking, and a forward filter.

    Args:
        window: Samples in a window, at 50 Hz. It must be 200.
        overlap: The share of a window that the next one repeats.
        examples: How many training windows to simulate from the data.
        seed: Seeds the simulation and the network.
    """

    name: ClassVar[str] = "everyday"
    features: ClassVar[FeatureSet] = MOTION_2
    sequential: ClassVar[bool] = True
    needs_gyroscope: ClassVar[bool] = False
    reads_smoothing: ClassVar[bool] = True

    examples: int = 200_000
    seed: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.window != WINDOW:
            raise OsslError(f"The everyday method's window is {WINDOW} samples. Leave it as it is.")

    def for_feature_version(self, version: object) -> Method:
        return _FirstEverydayMethod(**asdict(self)) if version == MOTION.version else self

    def select_channels(self, dataset: Dataset) -> Dataset:
        return dataset.with_idle_gyroscope()

    def training_windows(
        self, dataset: Dataset, uncut: bool, known: Windows | None = None
    ) -> Windows:
        from moa_ossl.recognition.fitting.examples import simulate_examples

        return simulate_examples(dataset, self.examples, self.seed, self.sliding.step)

    def instances(self, windows: Windows) -> Windows:
        return in_context(windows)

    def fit(self, windows: Windows) -> dict[str, Floats]:
        from moa_ossl.recognition.fitting.examples import Examples
        from moa_ossl.recognition.fitting.network import fit_network

        if not isinstance(windows, Examples):
            raise OsslError("The everyday method trains only on its own `training_windows`.")
        return fit_network(windows, self.seed)

    def engine(self, schema: Schema, arrays: Mapping[str, Floats]) -> Engine:
        return EverydayEngine(arrays, schema)

    def right_answers(self, activity: str, classes: Sequence[str]) -> tuple[str, ...]:
        return everyday_matches(activity, classes)

    def other_placement_warning(self) -> str:
        return ""


@dataclass(frozen=True)
class _FirstEverydayMethod(EverydayMethod):
    """Runs the models that release 0.1.0 fitted. Training with it fits one of today's."""

    features: ClassVar[FeatureSet] = MOTION

    def resolve_defaults(self, dataset: Dataset) -> Any:
        return EverydayMethod(**asdict(self))


class EverydayEngine(JavaEngine):
    """It drives the learner inside `ossl.EverydayClassifier`, which needs no MOA instances."""

    def __init__(self, arrays: Mapping[str, Floats], schema: Schema) -> None:
        self._arrays = arrays
        with reading_arrays():
            self._learner = ossl_class("everyday.EverydayLearner").of(to_java_map(arrays))
        found = (self._learner.activities(), self._learner.features())
        if found != (len(schema.classes), len(schema.names) - 1):
            raise ValueError("its networks are for other activities or features")

    def arrays(self) -> dict[str, Floats]:
        return {**self._arrays, **from_java_map(self._learner.exportPerson())}

    def evidence(self) -> Any | None:
        return self._learner.startReview()

    def _java(self) -> Any:
        return self._learner
