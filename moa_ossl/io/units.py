"""What a clean signal is made of."""

import numpy as np

from moa_ossl.arrays import Floats

RATE = 50
"""Samples per second."""

CHANNELS = ("ax", "ay", "az", "gx", "gy", "gz")
"""Acceleration in g, with gravity and Android's sign; then rotation in rad/s."""
SIGNAL_HEADER = f"time,{','.join(CHANNELS)}\n"
"""The first line of what `convert` and `live --record` write."""


GRAVITY = 9.80665
"""One g, in metres per second squared."""
MOST_G = 100
MOST_RAD_PER_S = 80
"""Phones' sensors saturate at 16 to 32 g and at 35 to 70 rad/s."""


def with_idle_gyroscope(samples: Floats) -> Floats:
    """Six channels, from three or six."""
    return samples if samples.shape[1] > 3 else np.hstack([samples, np.zeros_like(samples)])
