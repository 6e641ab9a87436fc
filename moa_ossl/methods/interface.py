"""All that differs between methods."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

from moa_ossl.arrays import Floats
from moa_ossl.bridge.committee import Gate
from moa_ossl.bridge.names import matches
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError, warn
from moa_ossl.features.basic import FeatureSet
from moa_ossl.features.windows import Sliding, Windows, cut
from moa_ossl.io.instances import Schema
from moa_ossl.methods.engine import Engine
from moa_ossl.methods.prequential import Trace, Unlabelled

Folds = Callable[[str], Mapping[str, Trace]]
"""From a left-out user to their trace, by learner."""


@dataclass(frozen=True)
class Column:
    """One learner of a table: a lone member, or an ensemble. With no gate it never adapts."""

    members: tuple[str, ...]
    gate: Gate | None = None
    rule: str = "confidence"


@dataclass(frozen=True)
class Method(ABC):
    """A way to recognise activities. A subclass's fields are its settings, all of them JSON values.

    It needs a `name`, `features`, `fit` and `engine`. The rest has defaults.
    """

    name: ClassVar[str]
    features: ClassVar[FeatureSet]
    sequential: ClassVar[bool] = False
    """Whether it learns how activities follow each other, and so trains on unspliced recordings
    when it will be streamed unspliced ones."""
    needs_gyroscope: ClassVar[bool] = True
    """If not, its models take six channels and are given zeros for a gyroscope that is absent."""
    gains_by_adapting: ClassVar[bool] = True
    """If so, a timeline is made from a copy that adapts."""
    learns_labels: ClassVar[bool] = False
    """Whether its engine has `learn_label`. If not, `compare` gives it labels as lessons."""
    reads_smoothing: ClassVar[bool] = False
    """Whether its engine is given the base's smoothing constants, beside the arrays of `fit`."""

    window: int = 200
    overlap: float = 0.7

    def __post_init__(self) -> None:
        _ = self.sliding  # checks its own values

    @classmethod
    def with_settings(cls, settings: Mapping[str, Any]) -> Self:
        known = [field.name for field in fields(cls)]
        if unknown := [setting for setting in settings if setting not in known]:
            raise OsslError(
                f"The {cls.name} method has no setting {unknown[0]!r}. "
                f"It takes: {', '.join(known)}."
            )
        return cls(**settings)

    @property
    def sliding(self) -> Sliding:
        return Sliding(self.window, self.overlap)

    @abstractmethod
    def fit(self, windows: Windows) -> dict[str, Floats]:
        """Train on `training_windows`. The arrays are all that a model file keeps."""

    @abstractmethod
    def engine(self, schema: Schema, arrays: Mapping[str, Floats]) -> Engine:
        """Bring arrays from `fit` or `Engine.arrays` to life. Raise ValueError if they are bad."""

    def resolve_defaults(self, dataset: Dataset) -> Self:
        """Decide the settings that depend on what kind of data this is."""
        return self

    def for_feature_version(self, version: object) -> "Method":
        """This method as it runs a model file that was made with some version of its features."""
        return self

    def require_storable(self) -> None:
        """Raise OsslError if a model file could not safely hold these settings."""
        return

    def select_channels(self, dataset: Dataset) -> Dataset:
        """Give every recording the same channels: by default, those that all of them have."""
        if any(recording.samples.shape[1] > dataset.channels for recording in dataset.recordings):
            warn(
                f"{dataset.source}: some recordings have no gyroscope, so only the accelerometer "
                "is used."
            )
        return dataset.with_channels(dataset.channels)

    def windows(
        self, dataset: Dataset, uncut: bool = False, features: FeatureSet | None = None
    ) -> Windows:
        """A data set's windows, by default with the method's own features.

        Every user has some that can be scored.
        """
        windows = cut(dataset, self.sliding, features or self.features, splice=not uncut)
        if unscored := set(windows.users) - set(windows.user[windows.scored]):
            raise OsslError(
                f"{dataset.source}: no window of user {min(unscored)} is half labelled. "
                "Label longer stretches."
            )
        return windows

    def training_windows(
        self, dataset: Dataset, uncut: bool, known: Windows | None = None
    ) -> Windows:
        """What to train on, for streams that are `uncut` or spliced.

        `known` is `windows(dataset, uncut)`, if the caller has it already.
        """
        if known is None or (uncut and not self.sequential):
            known = self.windows(dataset, uncut and self.sequential)
        return known[known.scored]

    def instances(self, windows: Windows) -> Windows:
        """The windows with the attributes that the method's MOA classifier takes."""
        return windows

    @property
    def column(self) -> Column | None:
        """Its MOA classifiers and how they vote, if that is all it is. `compare` shares those."""
        return None

    def folds(self, train: Windows, test: Unlabelled, seed: int, fast: bool) -> Folds:
        """Leave one user out. Override this only to share work between the folds."""
        return _FitEachFold(self, train, test)

    def right_answers(self, activity: str, classes: Sequence[str]) -> tuple[str, ...]:
        """Which of a model's classes are right for an activity, as some data set names it."""
        return matches(activity, classes)

    def other_placement_warning(self) -> str:
        """What happens to a model when the phone is carried otherwise than in training.

        Empty if that is nothing to warn of.
        """
        return "The model may be wrong there."


@dataclass(frozen=True)
class _FitEachFold:
    method: Method
    train: Windows
    test: Unlabelled

    def __call__(self, user: str) -> dict[str, Trace]:
        method, others = self.method, self.train[self.train.user != user]
        arrays = method.fit(others)
        trace = self.test.trace(user, lambda: method.engine(others.schema, arrays))
        return {method.name: trace}
