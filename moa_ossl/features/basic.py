"""The paper's 20 features, and those of Kozina, Luštrek and Gams."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from moa_ossl.arrays import Floats, Ints

SENSORS = ("acc", "gyro")


@dataclass(frozen=True)
class FeatureSet:
    """A way to summarise windows."""

    names: Callable[[int], tuple[str, ...]]
    """The features' names, given the number of channels."""
    compute: Callable[[Floats], Floats]
    """From (window, channel, sample) to (window, feature). No row depends on another."""
    samples_at_once: int = 1 << 13
    """Of each channel. Few enough for the work to stay in the processor's cache."""
    name: str = ""
    version: int = 1
    """Model files record it and the name. Any change to the features' values needs a new one."""
    over_signal: Callable[[Floats, Ints], Floats] | None = None
    """A faster way to the same table, from samples and one past each window's last."""


def _paper_names(channels: int) -> tuple[str, ...]:
    kinds = ("mean_x", "mean_y", "mean_z", "mean_xyz", "std_x", "std_y", "std_z")
    kinds_of_pair = ("pearson_xy", "pearson_yz", "pearson_xz")
    return tuple(f"{s}_{kind}" for s in SENSORS[: channels // 3] for kind in kinds + kinds_of_pair)


def _paper(windows: Floats) -> Floats:
    count, channels, length = windows.shape
    axes = windows.reshape(count, channels // 3, 3, length)
    # Measured from the first sample, a constant axis has a deviation of exactly zero.
    centred = axes - axes[..., :1]
    offset = centred.mean(axis=-1)
    centred -= offset[..., None]
    mean = axes[..., 0] + offset
    # No matrix product: its last bit varies with the processor, and MOA's tree notices that bit.
    norm = np.sqrt(np.square(centred).sum(axis=-1))
    first, second = [0, 1, 0], [1, 2, 2]
    products = [centred[:, :, i] * centred[:, :, j] for i, j in zip(first, second, strict=True)]
    covariance = np.stack([product.sum(axis=-1) for product in products], axis=-1)
    pearson = safe_ratio(covariance, norm[..., first] * norm[..., second])
    deviation = norm / np.sqrt(max(length - 1, 1))
    parts = [mean, mean.mean(axis=-1, keepdims=True), deviation, pearson]
    return np.concatenate(parts, axis=-1).reshape(count, 10 * (channels // 3))


def _kozina_names(channels: int) -> tuple[str, ...]:
    by_axis = (f"{k}_{axis}" for k in ("mean", "min", "max", "range", "tilt") for axis in "xyz")
    return ("magnitude_mean", "magnitude_variance", *by_axis, "turn")


def _kozina(windows: Floats) -> Floats:
    acc = windows[:, :3]
    magnitude = np.linalg.norm(acc, axis=1)
    mean, low, high = acc.mean(axis=-1), acc.min(axis=-1), acc.max(axis=-1)
    tilt = _angle(mean, np.linalg.norm(mean, axis=1, keepdims=True))
    turn = _angle((acc[..., 0] * acc[..., -1]).sum(axis=1), magnitude[:, 0] * magnitude[:, -1])
    spread = [magnitude.mean(axis=1), magnitude.var(axis=1)]
    return np.column_stack([*spread, mean, low, high, high - low, tilt, turn])


def _angle(dot: Floats, lengths: Floats) -> Floats:
    return np.arccos(np.clip(safe_ratio(dot, lengths), -1, 1))


def safe_ratio(above: Floats, below: Floats) -> Floats:
    """Divide, giving zero where the divisor is zero."""
    ratio: Floats = np.divide(above, below, out=np.zeros_like(above), where=below > 0)
    return ratio


PAPER = FeatureSet(_paper_names, _paper, name="paper")
"""Per sensor: mean of x, y, z and of all three; sample deviations; Pearson xy, yz, xz."""

KOZINA = FeatureSet(_kozina_names, _kozina)
"""Our reading of the features in Kozina, Luštrek and Gams (2011). Accelerometer only."""
