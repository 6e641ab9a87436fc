"""Any MOA classifier as a scikit-learn estimator."""

from dataclasses import replace
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_array, check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from moa_ossl.arrays import NO_ANSWER, Bools, Floats
from moa_ossl.bridge.calls import unlabelled, unmasked
from moa_ossl.bridge.classifier import Classifier, is_semi_supervised, parse
from moa_ossl.bridge.committee import Gate, self_training
from moa_ossl.io.instances import Schema

_NUMBERS = {"dtype": np.float64, "ensure_all_finite": "allow-nan"}


class MoaClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """A scikit-learn classifier that is a MOA command line. NaN is MOA's missing value.

    Where the learner has no answer, the classes' shares of the training weight stand in for one.
    For a semi-supervised learner, -1 in `y` marks a row with no label, unless the only other is 1.

    Args:
        learner: A MOA command-line string, such as `trees.HoeffdingTree -g 50`.
        gate: In `adapt`, the share of its vote that makes a member sure. A learner that adapts by
            itself, such as `ossl.SelfTraining`, keeps its own gate.
        random_state: MOA's random seed, or anything else that scikit-learn takes as one.

    >>> MoaClassifier("bayes.NaiveBayes").fit([[0], [1], [8], [9]], [3, 3, 5, 5]).predict([[7]])
    array([5])
    """

    classes_: NDArray[Any]
    classifier_: Classifier

    def __init__(
        self, learner: str = "ossl.ConfidenceEnsemble", gate: float = 0.999, random_state: Any = 1
    ) -> None:
        self.learner = learner
        self.gate = gate
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Start afresh, and learn each row in turn."""
        if self.__sklearn_is_fitted__():
            del self.classifier_
        return self.partial_fit(X, y, sample_weight=sample_weight)

    def partial_fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        classes: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
    ) -> Self:
        """Go on learning. The first call fixes the classes: `classes`, or else those in `y`."""
        first = not self.__sklearn_is_fitted__()
        features, labels = validate_data(self, unmasked(X), _whole(y), reset=first, **_NUMBERS)
        weights = _weights(sample_weight, len(labels), first)
        labelled = ~self._unlabelled(labels, classes if first else self.classes_)
        labels = labels if labelled.all() else np.array(labels[labelled].tolist())
        check_classification_targets(labels)
        known = np.unique(labels if classes is None else classes) if first else self.classes_
        if classes is not None and not np.array_equal(np.unique(classes), known):
            raise ValueError(f"classes={classes!r} differs from the first call's, {known!r}.")
        if len(unknown := np.setdiff1d(labels, known)):
            raise ValueError(
                f"y holds {unknown.tolist()[0]!r}, which is not among the classes. Pass them all "
                "as `classes` in the first call to partial_fit."
            )
        if not len(known):
            raise ValueError("Every row of y is -1, which means no label. Give some labels.")
        if first:
            self.classifier_ = self._create(len(known))
            self.classes_, self.class_weights_ = known, np.zeros(len(known))
        codes = np.searchsorted(known, labels)
        rows = unlabelled(features)
        rows[labelled, -1] = codes
        self.classifier_.learn(rows, weights)
        added = np.bincount(codes, weights[labelled], len(known))
        self.class_weights_ = self.class_weights_ + added
        return self

    def predict_proba(self, X: ArrayLike) -> Floats:
        """The votes, scaled to sum to one, in the order of `classes_`."""
        features = self._features(X)
        votes: Floats = self.classifier_.votes_alone(features)
        votes[~votes.any(axis=1)] = self.class_weights_ / self.class_weights_.sum()
        return votes

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        picks = self.predict_proba(X).argmax(axis=1)
        labels: NDArray[Any] = self.classes_[picks]
        return labels

    def adapt(self, X: ArrayLike) -> NDArray[Any]:
        """Predict each row, then learn it under that label if sure. Returns the predictions."""
        features, learner = self._features(X), self.classifier_
        if not learner.adapts:
            learner = replace(learner, java=self_training(learner.java, Gate(self.gate)))
        picks = learner.adapt(features)[0]
        picks[picks == NO_ANSWER] = self.class_weights_.argmax()
        labels: NDArray[Any] = self.classes_[picks]
        return labels

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "classifier_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def _features(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        features: Floats = validate_data(self, unmasked(X), reset=False, **_NUMBERS)
        return features

    def _unlabelled(self, labels: NDArray[Any], classes: ArrayLike | None) -> Bools:
        marked: Bools = np.asarray(labels == -1) | np.zeros(len(labels), dtype=bool)
        values = set((labels if classes is None else np.asarray(classes)).tolist())
        is_a_class = values == {-1, 1} or (classes is not None and -1 in values)
        return marked & (
            marked.any() and not is_a_class and is_semi_supervised(parse(self.learner))
        )

    def _create(self, classes: int) -> Classifier:
        names = getattr(self, "feature_names_in_", range(self.n_features_in_))
        schema = Schema.numeric(tuple(map(str, names)), tuple(map(str, range(classes))))
        seed = self.random_state
        if not isinstance(seed, Integral):
            seed = check_random_state(seed).randint(2**31)
        return Classifier.create(self.learner, schema, int(seed) % 2**31)


def _whole(labels: Any) -> Any:
    if np.ma.is_masked(labels):
        raise ValueError("Some of y is masked. Drop those rows, or mark them with -1.")
    return labels


def _weights(given: ArrayLike | None, count: int, first: bool) -> Floats:
    if given is None or np.isscalar(given):
        given = np.full(count, 1.0 if given is None else given)
    weights: Floats = check_array(
        given,
        ensure_2d=False,
        dtype=np.float64,
        ensure_non_negative=True,
        input_name="sample_weight",
    )
    if weights.shape != (count,):
        raise ValueError(f"sample_weight has shape {weights.shape}. Give one for each of {count}.")
    if first and not weights.any():
        raise ValueError("Every sample weight is zero. Give at least one non-zero weight.")
    return weights
