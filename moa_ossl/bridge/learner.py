"""Any MOA classifier, on ARFF files, pandas frames or arrays."""

import copy
import os
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from moa_ossl.arrays import Floats, Ints
from moa_ossl.bridge.calls import unmasked
from moa_ossl.bridge.classifier import Classifier
from moa_ossl.bridge.committee import decide
from moa_ossl.errors import OsslError, warn
from moa_ossl.files import PathLike
from moa_ossl.io.arff import read_weighted_arff
from moa_ossl.io.instances import Schema, native

if TYPE_CHECKING:
    import pandas as pd


class Learner:
    """A MOA classifier. Data is an ARFF path, a frame with the class last, or arrays.

    The first call to `learn` fixes the attributes and the classes. To declare classes that come
    only later, pass labels as a `pandas.Categorical`.

    Args:
        spec: A MOA command-line string, such as `ossl.SelfTraining -t 0.99`.
        seed: MOA's random seed.

    >>> learner = Learner("bayes.NaiveBayes").learn([[0], [1], [8], [9]], ["lo", "lo", "hi", "hi"])
    >>> learner.predict([[0.5], [7]]).tolist()
    ['lo', 'hi']
    """

    def __init__(self, spec: str = "ossl.ConfidenceEnsemble", seed: int = 1) -> None:
        self.spec = spec
        self.seed = seed
        self._classifier: Classifier | None = None

    def learn(
        self,
        data: "PathLike | pd.DataFrame | ArrayLike",
        labels: Any | None = None,
        weights: ArrayLike | None = None,
    ) -> "Learner":
        """Train on each row in turn. Only semi-supervised learners use rows with no class.

        Labels and weights pair with the rows by position. An ARFF file brings its own weights.
        """
        frame, where, own_weights = _as_frame(data)
        if labels is not None:
            if np.ndim(labels) != 1:
                raise OsslError(
                    "The labels are not a flat list. Give one label for each row, not one-hot."
                )
            if len(labels) != len(frame):
                raise OsslError(
                    f"{len(frame)} rows came with {len(labels)} labels. Give one label for each "
                    "row."
                )
            name = self._classifier.schema.names[-1] if self._classifier else "class"
            frame = frame.copy()
            labels = labels.tolist() if np.ma.is_masked(labels) else labels  # None where masked
            frame.insert(frame.shape[1], name, getattr(labels, "array", labels), True)
            frame = native(frame)
        schema = self._classifier.schema if self._classifier else Schema.of(frame, where)
        rows = schema.encode(frame, where)
        checked = own_weights if weights is None else _checked(weights, len(rows))
        # Only now, so that a refused first batch fixes nothing.
        classifier = self._classifier or Classifier.create(self.spec, schema, self.seed)
        if not self._classifier and classifier.adapts and "-1" in schema.classes:
            warn(f"{where}: -1 is taken as a class. To mark a row with no label, use None.")
        classifier.learn(rows, checked)
        self._classifier = classifier
        return self

    def votes(self, data: "PathLike | pd.DataFrame | ArrayLike") -> "pd.DataFrame":
        """A column per class. Each row sums to one, or is all zero for no opinion."""
        import pandas as pd

        features, index = self._features(data)
        return pd.DataFrame(
            self._trained.votes_alone(features), index, self._trained.schema.classes
        )

    def predict(self, data: "PathLike | pd.DataFrame | ArrayLike") -> "pd.Series[Any]":
        """The class of each row, by name; missing where the learner has no answer."""
        votes = self.votes(data)
        return self._named(decide("confidence", votes.to_numpy()[:, None])[0], votes.index)

    def adapt(self, data: "PathLike | pd.DataFrame | ArrayLike") -> "pd.DataFrame":
        """Predict each row, then perhaps learn it, without its label.

        Needs a semi-supervised learner, such as `ossl.SelfTraining`. Returns the columns
        `prediction`, `confidence` and `learned`.
        """
        features, index = self._features(data)
        prediction, confidence, learned = self._trained.adapt(features)
        named = self._named(prediction, index).to_frame()
        return named.assign(confidence=confidence, learned=learned >= 0)

    def copy(self) -> "Learner":
        """An independent learner that knows what this one knows."""
        twin = copy.copy(self)
        twin._classifier = self._classifier and self._classifier.copy()
        return twin

    @property
    def _trained(self) -> Classifier:
        if self._classifier is None:
            raise OsslError(f"The learner {self.spec!r} has seen no data. Call learn first.")
        return self._classifier

    def _features(
        self, data: "PathLike | pd.DataFrame | ArrayLike"
    ) -> "tuple[Floats, pd.Index[Any]]":
        frame, where, _ = _as_frame(data)
        schema = self._trained.schema
        rows = schema.encode(frame.drop(columns=schema.names[-1], errors="ignore"), where)
        return rows[:, :-1], frame.index

    def _named(self, codes: Ints, index: "pd.Index[Any]") -> "pd.Series[Any]":
        import pandas as pd

        classes = pd.Index(self._trained.schema.classes)
        return pd.Series(
            pd.Categorical.from_codes(codes.tolist(), classes), index, name="prediction"
        )


def _as_frame(
    data: "PathLike | pd.DataFrame | ArrayLike",
) -> "tuple[pd.DataFrame, str, Floats | None]":
    """The rows, what messages call them, and any weights."""
    import pandas as pd

    if isinstance(data, str | os.PathLike):
        frame, weights = read_weighted_arff(data)
        return frame, str(data), weights
    if convert := getattr(type(data), "to_pandas", None):  # An Arrow table or a Polars frame.
        data = convert(data)
    elif isinstance(data, np.ndarray) and data.dtype.names:
        data = pd.DataFrame(data)
    if isinstance(data, pd.DataFrame):
        return native(data).rename(columns=str).infer_objects(), "The frame", None
    rows = _numbers(data)
    if rows.ndim != 2:
        raise OsslError("Expected rows of numbers. Pass a 2-D array, or a frame for other values.")
    return pd.DataFrame(rows).rename(columns=str), "The array", None


def _checked(weights: ArrayLike, count: int) -> Floats:
    numbers = _numbers(weights)
    if numbers.shape != (count,) or not (np.isfinite(numbers) & (numbers >= 0)).all():
        raise OsslError(f"The weights cannot be used. Give {count} numbers, each 0 or more.")
    return numbers


def _numbers(values: Any) -> Floats:
    """Empty if they are not real numbers."""
    with suppress(TypeError, ValueError):
        array = np.asarray(values.toarray() if hasattr(values, "toarray") else unmasked(values))
        if array.dtype.kind not in "cmM":
            return array.astype(float)
    return np.empty(0)
