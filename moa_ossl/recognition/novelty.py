"""Telling when windows are unlike those that a model was trained on."""

from collections.abc import Mapping

import numpy as np

from moa_ossl.arrays import Bools, Floats
from moa_ossl.features.basic import SENSORS, FeatureSet
from moa_ossl.features.windows import Windows

UNUSUAL_SHARE = 0.25
"""A recording is unlike the training data when more of its windows than this are unusual."""

_USUAL = 0.98
_LEAST_SPREAD = 0.03


def _placement(windows: Floats) -> Floats:
    motion = windows.std(axis=-1).reshape(len(windows), -1, 3).sum(axis=-1)
    return np.hstack([windows[:, :3].mean(axis=-1), np.log(motion + 0.04) / 3])


PLACEMENT = FeatureSet(lambda channels: ("x", "y", "z", *SENSORS[: channels // 3]), _placement)
"""Placement features: where gravity points, and how much each sensor moves."""


class Novelty:
    """A Gaussian per activity over PLACEMENT.

    A window is unusual if it is further from every activity than 98% of the training windows are.
    """

    def __init__(self, arrays: Mapping[str, Floats], features: int) -> None:
        self.arrays = arrays
        self._means = arrays["means"].reshape(-1, features)
        self._precisions = arrays["precisions"].reshape(len(self._means), features, features)
        (self._limit,) = arrays["limit"].ravel()
        if not len(self._means):
            raise ValueError("it has no means")

    @classmethod
    def fit(cls, windows: Windows) -> "Novelty":
        labels, size = windows.label, windows.features.shape[1]
        groups = [windows.features[labels == label] for label in np.unique(labels)]
        floor = _LEAST_SPREAD**2 * np.eye(size)
        arrays = {
            "means": np.array([group.mean(axis=0) for group in groups]),
            "precisions": np.linalg.inv([np.cov(g.T, bias=True) + floor for g in groups]),
            "limit": np.zeros(1),
        }
        arrays["limit"][0] = np.quantile(cls(arrays, size)._distances(windows.features), _USUAL)
        return cls(arrays, size)

    def unusual(self, features: Floats) -> Bools:
        beyond: Bools = self._distances(features) > self._limit
        return beyond

    def _distances(self, features: Floats) -> Floats:
        offsets = features[None] - self._means[:, None]
        nearest: Floats = ((offsets @ self._precisions) * offsets).sum(axis=-1).min(axis=0)
        return nearest
