"""The motion features, which the Java class `MotionFeatures` defines and computes.

The everyday method reads them, and so do the lessons of every method.
"""

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.bridge.calls import to_java
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.features.basic import FeatureSet
from moa_ossl.io.units import with_idle_gyroscope

WINDOW = 200
GEOMETRY = ("up_x", "up_y", "up_z", "forward_x", "forward_y", "forward_z", "tremor", "swing")
"""Two unit vectors in the phone's axes, then the standard deviation in g of the acceleration and
of its level part."""

_GROUPS = {
    **{"level": 2, "deviation": 7, "kurtosis": 7, "highest": 7, "lowest": 7, "band": 70},
    **{"cross_spectrum": 54, "autocorrelation": 18, "third_moment": 70},
}
_NAMES = (*GEOMETRY, *(f"{name}_{i + 1}" for name, size in _GROUPS.items() for i in range(size)))
_WINDOWS_PER_CALL = 256


def _over_signal(samples: Floats, stops: Ints) -> Floats:
    java, table = ossl_class("everyday.MotionFeatures"), np.empty((len(stops), len(_NAMES)))
    for row in range(0, len(stops), _WINDOWS_PER_CALL):
        ends = stops[row : row + _WINDOWS_PER_CALL]
        first = ends.min() - WINDOW
        part = to_java(with_idle_gyroscope(samples[first : ends.max()]))
        found = java.ofEach(part, (ends - first).astype(np.int32))
        table[row : row + len(ends)] = np.asarray(found).reshape(len(ends), -1)
    return table


def _compute(windows: Floats) -> Floats:
    count, channels, length = windows.shape
    samples = windows.swapaxes(1, 2).reshape(-1, channels)
    return _over_signal(samples, length * np.arange(1, count + 1))


MOTION = FeatureSet(lambda _: _NAMES, _compute, name="motion", over_signal=_over_signal)
"""GEOMETRY, then features that ignore the phone's turn. They describe a window's last 4 s."""
