"""Learners that run in Python: scikit-learn's, River's, and the user's own."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats, Ints
from moa_ossl.bridge.committee import Gate
from moa_ossl.errors import OsslError
from moa_ossl.features.windows import Windows
from moa_ossl.methods.engine import FROZEN, GATE, LABELS_ONLY, OWN_STEP, Answers, Engine, Steps


class StreamLearner(Protocol):
    """What `compare` needs of a class of your own. It need not inherit from this one.

    If it also has `learn_unlabelled(features)`, that is called for each window whose label it does
    not get, and may return the activity that it learned. If not, the paper's gate self-trains it.
    """

    def learn(self, features: Floats, activity: str) -> None:
        """Learn one labelled window."""

    def predict(self, features: Floats) -> Mapping[str, float]:
        """Return a score of 0 or more for some activities. None at all is no answer."""


def kind_of_learner(learner: object) -> type["PythonEngine"] | None:
    for kind in (_River, _Estimator, _Own):
        if all(callable(getattr(learner, name, None)) for name in kind.needs):
            return kind
    return None


class PythonEngine(Engine):
    """It trains the object that it is given."""

    adapts = GATE
    needs: tuple[str, ...]
    """The methods by which this kind of learner is known."""

    def __init__(self, learner: Any, train: Windows, gate: Gate) -> None:
        self._learner, self._gate = learner, gate
        self._names, self._classes = train.schema.names[:-1], train.schema.classes
        self._train(train.features.copy(), train.label)

    def _train(self, features: Floats, labels: Ints) -> None:
        for row, label in zip(features, labels.tolist(), strict=True):
            self.learn_label(row, label)

    def _scores(self, features: Floats) -> Any:
        raise NotImplementedError

    def predict(self, features: Floats, recording: int) -> Floats:
        self._window, self._latest = features, _shares(self._scores(features.copy()))
        return self._latest

    def learn(self, answer: int) -> int:
        if self.adapts != GATE or self._latest.max() < max(self._gate.threshold, 1e-300):
            return NO_ANSWER
        self.learn_label(self._window, answer)
        return answer

    def prefers_batches(self, adapt: bool) -> bool:
        return False

    def _by_class(self, scores: Any) -> list[float]:
        if not isinstance(scores, Mapping):
            scores = {scores: 1} if isinstance(scores, str) else {} if scores is None else scores
        if not isinstance(scores, Mapping) or not scores.keys() <= set(self._classes):
            raise OsslError(
                f"It predicted {str(scores)[:60]}. Return scores by activity, such as "
                f"{{{self._classes[0]!r}: 0.9}}."
            )
        return [scores.get(name, 0) for name in self._classes]


class _Own(PythonEngine):
    needs = ("learn", "predict")

    def _train(self, features: Floats, labels: Ints) -> None:
        self.adapts = OWN_STEP if hasattr(self._learner, "learn_unlabelled") else GATE
        super()._train(features, labels)

    def _scores(self, features: Floats) -> Any:
        return self._by_class(self._learner.predict(features))

    def learn_label(self, features: Floats, label: int) -> None:
        self._learner.learn(features.copy(), self._classes[label])

    def learn(self, answer: int) -> int:
        if self.adapts == GATE:
            return super().learn(answer)
        learned = self._learner.learn_unlabelled(self._window.copy())
        known = isinstance(learned, str) and learned in self._classes
        return self._classes.index(learned) if known else NO_ANSWER


class _River(PythonEngine):
    needs = ("learn_one", "predict_one")

    def _scores(self, features: Floats) -> Any:
        named = dict(zip(self._names, features.tolist(), strict=True))
        if self.adapts == GATE:
            try:
                return self._by_class(self._learner.predict_proba_one(named))
            except (AttributeError, NotImplementedError):
                self.adapts = LABELS_ONLY
        return self._by_class(self._learner.predict_one(named))

    def learn_label(self, features: Floats, label: int) -> None:
        named = dict(zip(self._names, features.tolist(), strict=True))
        self._learner.learn_one(named, self._classes[label])


class _Estimator(PythonEngine):
    needs = ("fit", "predict")

    def _train(self, features: Floats, labels: Ints) -> None:
        if not hasattr(self._learner, "partial_fit"):
            self.adapts = FROZEN
        elif not hasattr(self._learner, "predict_proba"):
            self.adapts = LABELS_ONLY
        self._learner.fit(features, labels)
        self._known = np.asarray(getattr(self._learner, "classes_", ()))
        if not len(self._known):
            raise OsslError("It is not a classifier, since it has no `classes_` once it is fitted.")

    def _scores(self, features: Floats) -> Any:
        return self._table(features[None])[0]

    def _table(self, features: Floats) -> Floats:
        table = np.zeros((len(features), len(self._classes)))
        if self.adapts == GATE:
            table[:, self._known] = self._learner.predict_proba(features)
        else:
            table[np.arange(len(features)), self._learner.predict(features)] = 1
        return table

    def prefers_batches(self, adapt: bool) -> bool:
        return not adapt or self.adapts != GATE

    def step(self, features: Floats, recording: int, adapt: bool) -> Steps:
        if not self.prefers_batches(adapt):
            return super().step(features, recording, adapt)
        probabilities = _shares(self._table(features.copy()))
        return Answers(probabilities, np.full(len(features), NO_ANSWER)).steps()

    def learn_label(self, features: Floats, label: int) -> None:
        """An estimator cannot take on a class that its training users lacked."""
        if self.adapts != FROZEN and label in self._known:
            self._learner.partial_fit(features[None].copy(), [label])


def _shares(scores: Any) -> Floats:
    """Scaled as MOA's votes are: what is not a positive number counts as zero."""
    positive = np.nan_to_num(np.asarray(scores, dtype=float), posinf=1e300).clip(0)
    total = positive.sum(axis=-1, keepdims=True)
    shares: Floats = np.divide(positive, total, out=positive, where=total > 0)
    return shares
