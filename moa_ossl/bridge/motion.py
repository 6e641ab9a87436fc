"""The motion features, which the Java class `MotionFeatures` defines and computes.

The everyday method reads them, and so do the lessons of every method.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from moa_ossl.arrays import Floats, Ints
from moa_ossl.bridge.calls import to_java
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.features.basic import FeatureSet
from moa_ossl.io.units import with_idle_gyroscope

WINDOW = 200
GEOMETRY = ("up_x", "up_y", "up_z", "forward_x", "forward_y", "forward_z", "tremor", "swing")
"""Two unit vectors in the phone's axes, then the standard deviation in g of the acceleration and
of its level part."""

MIDDLE = 103
"""The sample of a window that its features centre on, since they leave out the first few."""

_GROUPS = {
    **{"level": 2, "deviation": 7, "kurtosis": 7, "highest": 7, "lowest": 7, "band": 70},
    **{"cross_spectrum": 54, "autocorrelation": 18, "third_moment": 70},
}
_FIRST_NAMES = (*GEOMETRY, *(f"{n}_{i + 1}" for n, size in _GROUPS.items() for i in range(size)))
_PARTS = ("up", "forward", "sideways", "magnitude_deviation", "deviation")
_NAMES = (
    *_FIRST_NAMES,
    *(f"part_{number + 1}_{name}" for number in range(8) for name in _PARTS),
    *(f"middle_up_{axis}" for axis in "xyz"),
)
DIRECTIONS = np.array([range(3), range(3, 6), range(len(_NAMES) - 3, len(_NAMES))])
"""The columns of up, of forward, and of gravity's direction in the window's middle."""
_WINDOWS_PER_CALL = 256


def in_slices(samples: Floats, stops: Ints) -> Iterator[tuple[Floats, NDArray[np.int32]]]:
    """The samples of a few hundred windows at a time, and where those windows stop in them."""
    for row in range(0, len(stops), _WINDOWS_PER_CALL):
        ends = stops[row : row + _WINDOWS_PER_CALL]
        first = ends.min() - WINDOW
        yield samples[first : ends.max()], (ends - first).astype(np.int32)


def _over_signal(samples: Floats, stops: Ints) -> Floats:
    java, table = ossl_class("everyday.MotionFeatures"), np.empty((len(stops), len(_NAMES)))
    row = 0
    for part, ends in in_slices(samples, stops):
        found = java.ofEach(to_java(with_idle_gyroscope(part)), ends)
        table[row : row + len(ends)] = np.asarray(found).reshape(len(ends), -1)
        row += len(ends)
    return table


def _compute(windows: Floats) -> Floats:
    count, channels, length = windows.shape
    samples = windows.swapaxes(1, 2).reshape(-1, channels)
    return _over_signal(samples, length * np.arange(1, count + 1))


MOTION_2 = FeatureSet(
    lambda _: _NAMES, _compute, name="motion", version=2, over_signal=_over_signal
)
"""MOTION, then the motion in each half second, and gravity's direction in the window's middle."""

MOTION = FeatureSet(
    lambda _: _FIRST_NAMES,
    lambda windows: _compute(windows)[:, : len(_FIRST_NAMES)],
    name="motion",
    over_signal=lambda samples, stops: _over_signal(samples, stops)[:, : len(_FIRST_NAMES)],
)
"""GEOMETRY, then features that ignore the phone's turn. They describe a window's last 4 s."""


def gait_contexts(
    cues: Floats, references: Sequence[Floats], about: Sequence[Floats]
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Training windows' contexts, and the part of each that needs no reference.

    The arguments are the parts of a row that the Java method `GaitReference.contexts` takes.
    """
    java, rows = ossl_class("everyday.GaitReference"), [cues, *references, *about]
    flat = java.contexts(to_java(np.column_stack(rows)), cues.shape[1], len(references))
    contexts = np.array(flat, dtype=np.float32).reshape(len(cues), -1)
    return contexts, contexts[:, : java.UNCALIBRATED]
