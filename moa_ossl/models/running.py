"""A model that is running: its base's engine, with the person's adaptation and lessons."""

from dataclasses import replace

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import from_java_map, to_java, to_java_map
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.bridge.pipeline import reading_arrays
from moa_ossl.methods.engine import Answers, Engine, Review, SteppedEngine, Teaching
from moa_ossl.models.contents import Contents

_CHANGE = 0.02
"""The odds of each change of activity from one window to the next, where none were fitted."""


class RunningModel(Engine):
    """It takes windows of `Contents.features`."""

    def __init__(self, contents: Contents) -> None:
        self._contents, schema = contents, contents.schema
        engine = contents.method.engine(schema, {**contents.learner, **contents.adaptation})
        if type(engine).step is not Engine.step:
            engine = SteppedEngine(engine, len(schema.classes))
        self._engine, self.lag, self._teaching = engine, engine.lag, None
        if contents.lessons:
            state = {**contents.learner, **contents.teaching}
            with reading_arrays():
                lessons = ossl_class("everyday.Lessons")(
                    len(contents.activities), to_java_map(state)
                )
            self._teaching = Teaching(lessons, len(schema.names) - 1)

    def run(
        self, features: Floats, recording: int, adapt: bool, teaching: Teaching | None = None
    ) -> Answers:
        return self._engine.run(features, recording, adapt, teaching or self._teaching)

    def review(self) -> Review | None:
        own = self._engine.review()
        if not (own and self._teaching):
            return own
        take, lessons = own.take, self._teaching.lessons
        lessons.startReview()
        return own._replace(take=lambda: np.array(lessons.review(to_java(take()))))

    def arrays(self) -> dict[str, Floats]:
        return self._engine.arrays()

    def contents(self) -> Contents:
        """The model as it now is."""
        now = self._contents.with_learner_state(self.arrays())
        if not self._teaching:
            return now
        smoothing = from_java_map(self._teaching.lessons.exportSmoothing())
        return replace(now, teaching={**now.teaching, **smoothing})


class OnlineEvidence:
    """Stands in for the review of an engine that has none, with its online probabilities.

    They come from a copy of the model if the stream adapts otherwise than a timeline should.
    """

    def __init__(self, contents: Contents, stream_adapts: bool) -> None:
        self._adapt = contents.method.gains_by_adapting
        self._copy = None if self._adapt == stream_adapts else RunningModel(contents)
        self._kept = [np.empty(0)]
        size = len(contents.activities)
        self.review = Review(self._take, np.eye(size) + _CHANGE, np.full(size, 1 / size))

    def add(self, features: Floats, recording: int, answers: Answers) -> None:
        if self._copy:
            answers = self._copy.run(features, recording, self._adapt)
        self._kept.append(answers.probabilities.ravel())

    def _take(self) -> Floats:
        kept, self._kept = self._kept, [np.empty(0)]
        return np.concatenate(kept)
