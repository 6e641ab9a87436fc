"""A trained model."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.bridge.jvm import start_jvm
from moa_ossl.datasets.loading import as_dataset
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import warn
from moa_ossl.evaluation.provenance import describe_method, provenance
from moa_ossl.features.windows import cut
from moa_ossl.files import PathLike
from moa_ossl.io.hints import Hints
from moa_ossl.methods.engine import Engine
from moa_ossl.methods.interface import Method
from moa_ossl.recognition import teaching
from moa_ossl.recognition.contents import Base, Contents, Lesson
from moa_ossl.recognition.modelfile import as_corrupt_model, read_model
from moa_ossl.recognition.novelty import PLACEMENT, Novelty
from moa_ossl.recognition.personal import PersonalMethod
from moa_ossl.recognition.running import RunningModel
from moa_ossl.recognition.saving import save_model
from moa_ossl.recognition.stream import Prediction, Stream, read_timeline
from moa_ossl.recognition.timeline import Spans, with_smoothing
from moa_ossl.recordings.opening import read_recording

if TYPE_CHECKING:
    import pandas as pd

EVERYDAY = Path(__file__).parents[1] / "models" / "everyday.model"


class Model:
    """From `Model.everyday`, `Model.load` or `train`. It never changes: a stream adapts a copy.

    >>> from dataclasses import replace
    >>> from moa_ossl import simulate
    >>> data = simulate(users=1, seconds=20)
    >>> labelled = replace(data, activities=("marching", *data.activities[1:]))
    >>> model = Model.everyday().teach(labelled)
    >>> model.base["name"], "marching" in model.activities
    ('everyday', True)
    >>> "marching" in model.forget("marching").activities
    False
    """

    def __init__(self, contents: Contents, path: PathLike = "The model") -> None:
        self.contents, self.source = contents, str(path)

    @classmethod
    def load(cls, path: PathLike) -> "Model":
        """Read a model file. No code in it is run."""
        return cls(read_model(path), path)

    @classmethod
    def everyday(cls) -> "Model":
        """The built-in model, for anybody's phone. It needs no training and no download."""
        return cls(read_model(EVERYDAY), "everyday")

    def save(self, path: PathLike) -> None:
        """Replace a file, whole or not at all.

        If it holds lessons or adaptation that this model did not come from, it is first kept as
        `NAME.replaced-1.model`, with a warning.
        """
        save_model(path, self.contents)

    @property
    def method(self) -> Method:
        return self.contents.method

    @property
    def activities(self) -> tuple[str, ...]:
        return self.contents.activities

    @property
    def provenance(self) -> Mapping[str, Any]:
        """The training data's hash, the settings and the versions."""
        return self.contents.provenance

    @property
    def base(self) -> Mapping[str, Any]:
        """The `name`, `version` and `sha256` of what was fitted, apart from the person."""
        return self.contents.describe_base()

    @property
    def lessons(self) -> tuple[Lesson, ...]:
        """Each has a `number`, an `activity`, its `source` and the `seconds` labelled."""
        return self.contents.lessons

    def teach(self, data: Dataset) -> "Model":
        """A model that also knows these labelled stretches: corrections, or new activities.

        A stretch that it was taught before loses its earlier label.

        Args:
            data: One person's recordings, as from `load(recording, labels=...)`. Pass them whole:
                their unlabelled time keeps the lessons from spreading to other activities.
        """
        reference = Model.everyday().contents.learner
        return Model(teaching.taught(self._checked(), self.source, data, reference), self.source)

    def forget(self, lesson: int | str) -> "Model":
        """A model without the lesson of this number, or without all lessons of this activity."""
        return Model(teaching.without(self._checked(), self.source, lesson), self.source)

    def upgrade(self) -> "Model":
        """The built-in base of this release, with this model's lessons.

        What adapting learned fits only the old base, so it is left behind if the base changes.
        Lessons from a file of format 3 move to the adapter, also if it does not.
        """
        base = Model.everyday().contents
        if base.describe_base() == self.base:
            if not self.lessons or "adapter_centres" in self.contents.teaching:
                return self
            base = replace(self.contents, activities=base.activities, lessons=(), teaching={})
        return Model(teaching.moved_to(base, self.source, self._checked()), self.source)

    def _checked(self) -> Contents:
        """Damage to the arrays shows only when they are run."""
        self.engine()
        return self.contents

    def stream(self, adapt: bool = False, resume: bool = False) -> Stream:
        """Start classifying a recording.

        Args:
            adapt: Self-train along the way.
            resume: Go on from the very sample at which `Stream.save` wrote this model.
        """
        start_jvm()
        with as_corrupt_model(self.source):
            return Stream(self.contents, adapt, resume)

    def engine(self) -> Engine:
        """A running copy of the learner, which takes features where a stream takes samples."""
        start_jvm()
        with as_corrupt_model(self.source):
            return RunningModel(self.contents)

    def classify(
        self, recording: PathLike, adapt: bool = False, hints: Hints | None = None
    ) -> "pd.DataFrame":
        """Classify a phone app's export, a row per window.

        Args:
            recording: A file, a folder or a zip.
            adapt: Self-train along the way. To keep the result, use `stream`.
            hints: Columns, units or rate, for a file that does not say.
        """
        import pandas as pd

        batches = self.stream(adapt).read(read_recording(recording, hints))
        return pd.DataFrame([p for batch in batches for p in batch], columns=Prediction._fields)

    def timeline(self, recording: PathLike, hints: Hints | None = None) -> "pd.DataFrame":
        """Say what was done when in a phone app's export, a row per bout, using all of it.

        The columns are `start`, `end`, `activity` and `confidence`. Bouts touch wherever there is
        signal. It calibrates to the person as it goes, but this model stays as it is.

        Args:
            recording: A file, a folder or a zip.
            hints: Columns, units or rate, for a file that does not say.
        """
        import pandas as pd

        parts: list[Spans] = []
        stream = self.stream(self.method.gains_by_adapting)
        signal = read_recording(recording, hints)
        read_timeline(stream, signal, lambda spans, _: parts.append(spans.bouts()))
        bouts = Spans.joined(parts).bouts()
        return pd.DataFrame(
            bouts._asdict()
            | {"activity": np.array([*self.activities, NO_ANSWER_NAME])[bouts.activity]}
        )


def train(data: Dataset | PathLike, method: Method | None = None) -> Model:
    """Train on all of a data set.

    Args:
        data: From `load`, or a path. Pass `data.without_gyroscope()` for phones that have none.
        method: A `PersonalMethod` (the default), a `PaperMethod` or an `EverydayMethod`.

    >>> from moa_ossl import PaperMethod, simulate
    >>> model = train(simulate(users=2, seconds=8), PaperMethod())
    >>> model.base["name"], model.activities[0]
    ('paper on simulated', 'WALKING')
    """
    data = as_dataset(data)
    method = (method or PersonalMethod()).resolve_defaults(data)
    method.require_storable()
    data = method.select_channels(data)
    windows = method.training_windows(data, uncut=True)
    activities, placements = windows.schema.classes, None
    for index, name in enumerate(activities):
        if name in data.activities and index not in windows.label:
            warn(
                f"{data.source}: {name!r} fills most of no window, so it will never be predicted. "
                "Label longer stretches of it."
            )
    if method.other_placement_warning():
        placements = Novelty.fit(cut(data, method.sliding, PLACEMENT))
    contents = Contents(
        method,
        activities,
        data.channels,
        provenance(data, describe_method(method, data)),
        with_smoothing(method.fit(windows)),
        placements.arrays if placements else {},
        Base(f"{method.name} on {data.name}", 1, len(activities)),
    )
    model = Model(contents)
    model.stream()  # a model that cannot be used must fail now, not after it was saved
    return model
