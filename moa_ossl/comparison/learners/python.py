"""Learners that run in Python: scikit-learn's, River's, CapyMOA's, and the user's own."""

import copy
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats, Ints
from moa_ossl.bridge.committee import Gate
from moa_ossl.comparison.learners import capymoa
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
    if capymoa.is_capymoa(learner):
        return _CapyMoa
    for kind in (_River, _Estimator, _Own):
        if all(callable(getattr(learner, name, None)) for name in kind.needs):
            return kind
    return None


class PythonEngine(Engine):
    """It trains the object that it is given."""

    adapts = GATE
    needs: tuple[str, ...]
    """The methods by which this kind of learner is known."""
    may_use_global_generators = True

    def __init__(self, learner: Any, train: Windows, gate: Gate) -> None:
        self._learner, self._gate = learner, gate
        self._names, self._classes = train.schema.names[:-1], train.schema.classes
        self._schema = train.schema
        self._train(train.features.copy(), train.label)

    def copy(self) -> "PythonEngine":
        return copy.deepcopy(self)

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
        named = self._named(features)
        if self.adapts == GATE:
            try:
                return self._by_class(self._learner.predict_proba_one(named))
            except (AttributeError, NotImplementedError):
                self.adapts = LABELS_ONLY
        return self._by_class(self._learner.predict_one(named))

    def learn_label(self, features: Floats, label: int) -> None:
        self._learner.learn_one(self._named(features), self._classes[label])

    def _train(self, features: Floats, labels: Ints) -> None:
        nominal = [n for n, values in zip(self._names, self._schema.values, strict=False) if values]
        if nominal and getattr(self._learner, "nominal_attributes", ()) is None:
            self._learner = self._learner.clone({"nominal_attributes": nominal})
        self._takes_text = any(hasattr(self._learner, a) for a in ("nominal_attributes", "steps"))
        super()._train(features, labels)

    def _named(self, features: Floats) -> dict[str, float | str]:
        """Missing values are left out. Trees and pipelines get nominal ones as text."""
        named: dict[str, float | str] = {}
        for name, values, x in zip(
            self._names, self._schema.values, features.tolist(), strict=False
        ):
            if values and not self._takes_text:
                named |= {f"{name}={value}": float(n == x) for n, value in enumerate(values)}
            elif x == x:
                named[name] = values[int(x)] if values else x
        return named


class _CapyMoa(PythonEngine):
    """One that does its work in Python. One that only wraps MOA's runs as a command line."""

    def _train(self, features: Floats, labels: Ints) -> None:
        self.adapts = OWN_STEP if hasattr(self._learner, "train_on_unlabeled") else GATE
        self._header = capymoa.capymoa_schema(self._schema)
        super()._train(features, labels)

    def copy(self) -> PythonEngine:
        # CapyMOA's schemas hold Java objects, which cannot be copied, so the copy gets a new one.
        new = capymoa.capymoa_schema(self._schema)
        return copy.deepcopy(self, {id(self._learner.schema): new, id(self._header): new})

    def _instance(self, features: Floats, label: int | None = None) -> Any:
        return capymoa.instance(self._header, features.copy(), label)

    def _scores(self, features: Floats) -> Any:
        found, scores = (
            self._learner.predict_proba(self._instance(features)),
            np.zeros(len(self._classes)),
        )
        if found is not None:
            scores[: len(found)] = found
        # CapyMOA gives scikit-learn's plain answers a probability of 1, which no gate could judge.
        inner = getattr(self._learner, "sklearner", None)
        if inner is not None and not hasattr(inner, "predict_proba"):
            self.adapts = LABELS_ONLY
        return scores

    def learn_label(self, features: Floats, label: int) -> None:
        self._learner.train(self._instance(features, label))

    def learn(self, answer: int) -> int:
        if self.adapts != OWN_STEP:
            return super().learn(answer)
        self._learner.train_on_unlabeled(self._instance(self._window))
        return NO_ANSWER


class _Estimator(PythonEngine):
    needs = ("fit", "predict")
    may_use_global_generators = False

    def _train(self, features: Floats, labels: Ints) -> None:
        if not hasattr(self._learner, "partial_fit"):
            self.adapts = FROZEN
        elif not hasattr(self._learner, "predict_proba"):
            self.adapts = LABELS_ONLY
        known = np.isfinite(features)
        self._means = np.where(known, features, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
        tags = getattr(self._learner, "__sklearn_tags__", None)
        self._takes_missing = bool(tags and tags().input_tags.allow_nan)
        self._untrained = copy.deepcopy(self._learner) if self._lacks_a_class(labels) else None
        self._seen = [(self._encoded(features), labels)]
        self._fit()

    def _lacks_a_class(self, labels: Ints) -> bool:
        return self.adapts != FROZEN and len(np.unique(labels)) < len(self._classes)

    def _fit(self) -> None:
        """Fit on all the rows so far. They are kept only while a class has yet to appear."""
        features, labels = (np.concatenate(parts) for parts in zip(*self._seen, strict=True))
        self._seen = [(features, labels)] if self._lacks_a_class(labels) else []
        self._learner.fit(features.copy(), labels)
        self._known = np.asarray(getattr(self._learner, "classes_", ()))
        if not len(self._known):
            raise OsslError("It is not a classifier, since it has no `classes_` once it is fitted.")

    def _scores(self, features: Floats) -> Any:
        return self._table(features[None])[0]

    def _encoded(self, features: Floats) -> Floats:
        """One-hot nominal values, and the training mean for a missing number if it needs one."""
        filled = (
            features if self._takes_missing else np.where(np.isnan(features), self._means, features)
        )
        if not any(self._schema.values[:-1]):
            return filled
        return np.hstack(
            [
                features[:, [n]] == np.arange(len(values)) if values else filled[:, [n]]
                for n, values in enumerate(self._schema.values[:-1])
            ],
            dtype=float,
        )

    def _table(self, features: Floats) -> Floats:
        table, features = np.zeros((len(features), len(self._classes))), self._encoded(features)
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
        """`partial_fit` refuses a new class, so the first label of one starts a new `fit`.

        Declaring every class beforehand would not do: GaussianNB then gives a class with one row
        no variance, and answers NaN for every class.
        """
        if self.adapts == FROZEN:
            return
        row, labels = self._encoded(features[None].copy()), np.array([label])
        if self._seen:
            self._seen.append((row, labels))
        if label in self._known:
            self._learner.partial_fit(row, labels)
        elif self._seen:
            self._learner = copy.deepcopy(self._untrained)
            self._fit()


def _shares(scores: Any) -> Floats:
    """Scaled as MOA's votes are: what is not a positive number counts as zero."""
    positive = np.nan_to_num(np.asarray(scores, dtype=float), posinf=1e300).clip(0)
    total = positive.sum(axis=-1, keepdims=True)
    shares: Floats = np.divide(positive, total, out=positive, where=total > 0)
    return shares
