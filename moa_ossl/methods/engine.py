"""The one interface of a trained learner that is running, whoever implements it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats, Ints, picks
from moa_ossl.bridge.calls import to_java
from moa_ossl.bridge.pipeline import as_java_evidence, as_java_learner, new_pipeline, run_pipeline

OWN_STEP, GATE = "its own step", "the paper's gate"
LABELS_ONLY, FROZEN = "labels only", "frozen"
"""How a learner adapts. The third has no probabilities to gate; the last cannot learn online."""


class Steps(NamedTuple):
    """A value per window. Activities are indices, or NO_ANSWER."""

    prediction: Ints
    confidence: Floats
    learned: Ints
    """The pseudo-label that was learned at that step."""


class Answers(NamedTuple):
    """A row per window."""

    probabilities: Floats
    """Of each activity. They sum to less than one where the learner abstains."""
    learned: Ints

    def steps(self) -> Steps:
        return Steps(picks(self.probabilities), self.probabilities.max(axis=1), self.learned)


class Teaching(NamedTuple):
    """The Java teaching layer, and what it needs to stand beside an engine."""

    lessons: Any
    own_features: int
    """How many of a window's features are the engine's. Any others are the motion features."""


class Review(NamedTuple):
    """A Python engine's own evidence for a timeline, and the Markov chain that smooths it."""

    take: Callable[[], Floats]
    """Returns the probabilities of the windows since the last call, by window and activity."""
    transitions: Floats
    priors: Floats
    """What those probabilities would be with no evidence."""
    delay: float = 0
    """How many samples after a window's middle they describe."""


class Engine:
    """A running learner. One in Python implements `predict`, `learn` and `arrays`.

    It may implement `step` in place of the first two, but then gives no class probabilities.
    """

    lag = 0
    """A step learns the window this many before it."""
    adapts = OWN_STEP

    def predict(self, features: Floats, recording: int) -> Floats:
        """Move on to a window, and return each activity's probability: all zeros for no answer.

        A new `recording` follows a break in time.
        """
        raise NotImplementedError

    def learn(self, answer: int) -> int:
        """Perhaps learn the window just predicted. Return its pseudo-label, or NO_ANSWER.

        `answer` is the activity that was given for it in the end. A lesson may have overruled the
        engine, even with an activity that the engine does not have.
        """
        return NO_ANSWER

    def learn_label(self, features: Floats, label: int) -> None:
        """Take the true label of a window that has passed, if `Method.learns_labels`."""
        raise NotImplementedError

    def arrays(self) -> dict[str, Floats]:
        """The state as it now is, from which `Method.engine` makes an equal engine."""
        raise NotImplementedError

    def review(self) -> Review | None:
        """Keep the windows from now on, to judge each by later ones too. Most engines cannot."""
        return None

    def prefers_batches(self, adapt: bool) -> bool:
        """Whether `step` is faster than calling `predict` and `learn` for each window."""
        return True

    def step(self, features: Floats, recording: int, adapt: bool) -> Steps:
        """Predict each window in turn, and perhaps learn."""
        if not len(features):
            return Steps(np.empty(0, dtype=int), np.empty(0), np.empty(0, dtype=int))
        return self.run(features, recording, adapt).steps()

    def run(
        self, features: Floats, recording: int, adapt: bool, teaching: Teaching | None = None
    ) -> Answers:
        """Take one or more windows past this engine and any lessons."""
        pipeline = self.pipeline(teaching or Teaching(None, features.shape[1]))
        results = run_pipeline(pipeline, self.rows(features, recording, adapt))
        return Answers(results[:, :-1], results[:, -1].astype(int))

    def pipeline(self, teaching: Teaching) -> Any:
        """The Java `Pipeline` of this engine and any lessons."""
        return new_pipeline(self._java(), teaching.lessons, teaching.own_features + 2)

    def rows(self, features: Floats, recording: int, adapt: bool) -> Floats:
        """What that takes: person, recording, features, and whether a window may be learned."""
        rows = np.empty((len(features), features.shape[1] + 3))
        rows[:, :2], rows[:, 2:-1], rows[:, -1] = (0, recording), features, adapt
        return rows

    def evidence(self) -> Any | None:
        """Its `review`, as the Java `Evidence` that a timeline takes."""
        return (review := self.review()) and as_java_evidence(*review)

    def _java(self) -> Any:
        """The `OnlineLearner` that the Java pipeline drives."""
        return as_java_learner(self.predict, self.learn)


class JavaEngine(Engine):
    """An engine whose learner is the Java object that `_java` gives."""

    def predict(self, features: Floats, recording: int) -> Floats:
        (row,) = self.rows(features[None], recording, True)
        self._may_learn = row[-1]
        return np.array(self._online.predict(to_java(row[:-1])))

    def learn(self, answer: int) -> int:
        return int(self._online.learn(answer)) if self._may_learn else NO_ANSWER

    @cached_property
    def _online(self) -> Any:
        return self._java()


class SteppedEngine(Engine):
    """Gives `predict` and `learn` to an engine that has only `step`."""

    def __init__(self, engine: Engine, activities: int) -> None:
        self._engine, self._activities, self.lag = engine, activities, engine.lag

    @classmethod
    def if_needed(cls, engine: Engine, activities: int) -> Engine:
        return engine if type(engine).step is Engine.step else cls(engine, activities)

    def run(
        self, features: Floats, recording: int, adapt: bool, teaching: Teaching | None = None
    ) -> Answers:
        if teaching:
            return super().run(features, recording, adapt, teaching)
        return self._answers(self._engine.step(features, recording, adapt))

    def predict(self, features: Floats, recording: int) -> Floats:
        self._window = features[None], recording
        self._steps = self._engine.step(*self._window, False)
        return self._answers(self._steps).probabilities.ravel()

    def learn(self, answer: int) -> int:
        if answer != self._steps.prediction[0]:
            return NO_ANSWER
        return int(self._engine.step(*self._window, True).learned[0])

    def learn_label(self, features: Floats, label: int) -> None:
        self._engine.learn_label(features, label)

    def arrays(self) -> dict[str, Floats]:
        return self._engine.arrays()

    def _answers(self, steps: Steps) -> Answers:
        chosen = np.arange(self._activities) == steps.prediction[:, None]
        return Answers(chosen * np.maximum(steps.confidence, 1e-300)[:, None], steps.learned)
