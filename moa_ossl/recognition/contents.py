"""What a model is made of: a base that was fitted, and a person whose data has added to it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from hashlib import sha256
from pathlib import Path
from typing import Any, Self

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.motion import MOTION
from moa_ossl.errors import OsslError
from moa_ossl.features.basic import FeatureSet
from moa_ossl.features.windows import summarise
from moa_ossl.io.instances import Schema
from moa_ossl.io.units import RATE
from moa_ossl.methods.engine import Engine, SteppedEngine
from moa_ossl.methods.interface import Method

REFERENCE = ("feature_mean", "feature_scale", "background")
"""The arrays against which lessons are judged. A model whose base lacks them keeps a copy."""
SMOOTHING = "smoothing_"
"""What the names of a base's smoothing constants begin with."""


@dataclass(frozen=True)
class Base:
    """Which fitted model this is."""

    name: str
    version: int
    activities: int
    """How many of the model's activities are the base's. The rest were taught."""


@dataclass(frozen=True)
class Lesson:
    """What was labelled as one activity at one time."""

    number: int
    activity: str
    source: str
    """The name of the recording or the folder."""
    seconds: float
    """How much was labelled. The model may keep less."""


@dataclass(eq=False)
class Lineage:
    """The files that a model came from or was saved as, by their SHA-256. It may replace those."""

    source: Path | None = None
    loaded: bytes = b""
    written: dict[Path, bytes] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Contents:
    """All that a model file holds."""

    method: Method
    activities: tuple[str, ...]
    channels: int
    provenance: Mapping[str, Any]
    learner: Mapping[str, Floats]
    """The base's fitted parameters."""
    novelty: Mapping[str, Floats]
    base: Base
    adaptation: Mapping[str, Floats] = field(default_factory=dict)
    """The learner's arrays that streaming has added or changed."""
    lessons: tuple[Lesson, ...] = ()
    teaching: Mapping[str, Floats] = field(default_factory=dict)
    """The teaching layer's arrays, which include the lessons' samples."""
    recording: int = 0
    """How many unbroken stretches the model has been streamed."""
    position: int = 0
    """The number of the first pending sample."""
    pending: Floats = field(default_factory=lambda: np.empty(0))
    """Samples that the next window starts with."""
    lineage: Lineage = field(default_factory=Lineage)
    """The one thing that is not in the file. All the models made from this one share it."""

    @property
    def base_activities(self) -> tuple[str, ...]:
        return self.activities[: self.base.activities]

    @property
    def schema(self) -> Schema:
        """The base's features and activities."""
        return Schema.numeric(self.method.features.names(self.channels), self.base_activities)

    @property
    def features(self) -> FeatureSet:
        """The base's, and after them the motion features if lessons need those too."""
        return with_motion(self.method) if self.lessons else self.method.features

    @property
    def next_sample_seconds(self) -> float:
        """Where a resumed stream goes on."""
        return (self.position + len(self.pending)) / RATE

    def describe_base(self) -> dict[str, Any]:
        """Its name, its version, and a hash that neither adapting nor teaching changes."""
        settings = [self.method.name, asdict(self.method), self.base_activities]
        digest = sha256(json.dumps(settings, sort_keys=True).encode())
        for name, values in sorted(self.learner.items()):
            digest.update(name.encode() + values.astype("<f8").tobytes())
        return {"name": self.base.name, "version": self.base.version, "sha256": digest.hexdigest()}

    def right_answers(self, activity: str, classes: Sequence[str]) -> tuple[str, ...]:
        """As `Method.right_answers`. A taught activity is right only under its own name."""
        own, taught = classes[: self.base.activities], classes[self.base.activities :]
        method = self.method
        return (
            *method.right_answers(activity, own),
            *Method.right_answers(method, activity, taught),
        )

    def untaught_engine(self) -> Engine:
        """A running copy of the base, with what adapting has learned and without the lessons."""
        arrays = {**self.learner, **self.adaptation}
        if not self.method.reads_smoothing:
            arrays = {name: v for name, v in arrays.items() if not name.startswith(SMOOTHING)}
        return SteppedEngine.if_needed(
            self.method.engine(self.schema, arrays), self.base.activities
        )

    def with_learner_state(self, arrays: Mapping[str, Floats]) -> Self:
        """Keep, as the person's, those of an engine's arrays that are not the base's."""
        changed = {
            name: values
            for name, values in arrays.items()
            if not np.array_equal(np.ravel(values), np.ravel(self.learner.get(name, ())))
        }
        return replace(self, adaptation=changed)

    def require_channels(self, found: int, where: str) -> None:
        if found < self.channels and self.method.needs_gyroscope:
            raise OsslError(
                f"{where}: has no gyroscope, which this model needs. Record with one, or train a "
                "model with --accelerometer-only."
            )


def describe_features(method: Method) -> dict[str, Any]:
    """The hash of the columns' names catches a change that was not given a new version."""
    features = method.features
    return {
        "name": features.name or method.name,
        "version": features.version,
        "columns": sha256(" ".join(features.names(6)).encode()).hexdigest()[:16],
    }


def with_motion(method: Method) -> FeatureSet:
    """A method's features, and then the motion features that lessons need, if it lacks them."""
    own = method.features
    if own.name == MOTION.name:
        return own

    def both(samples: Floats, stops: Any) -> Floats:
        starts = stops - method.window
        return np.hstack([summarise(samples, starts, stops, f) for f in (own, MOTION)])

    return FeatureSet(
        lambda channels: (*own.names(channels), *MOTION.names(channels)),
        lambda windows: np.hstack([own.compute(windows), MOTION.compute(windows)]),
        over_signal=both,
    )
