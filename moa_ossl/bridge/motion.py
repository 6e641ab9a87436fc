"""The everyday method's features: how the phone moves, in axes that the movement itself defines.

Up is the window's mean acceleration. Forward is the level direction of most slow acceleration, and
sideways completes them. So only the first columns, those two directions, change when the phone is
turned. A gyroscope that reads zero throughout counts as absent.
"""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moa_ossl.arrays import Floats
from moa_ossl.features.basic import FeatureSet
from moa_ossl.io.units import RATE

WINDOW = 200
GEOMETRY = ("up_x", "up_y", "up_z", "forward_x", "forward_y", "forward_z", "tremor", "swing")
"""Two unit vectors in the phone's axes, then the deviation in g of the acceleration and of its
level part."""

Singles = NDArray[Any]
"""In single precision, which is twice as fast and all that a phone's sensors have."""

_HALF_RATE = RATE / 2  # a step has nothing above 12 Hz that phones agree on
_LENGTH = 96
_PADDED = 144  # leaves room for lags of up to a slow stride
_BAND_EDGES = np.array([0, 0.45, 0.8, 1.15, 1.5, 1.9, 2.4, 3.2, 4.5, 7])  # Hz
_CROSS_EDGES = np.array([0.45, 1.35, 2.5, 4.5])  # stride, step, and their harmonics
_MAGNITUDE, _UP, _FORWARD, _SIDEWAYS, _YAW, _ROLL, _PITCH = range(7)
_PAIRS = np.array(
    [
        *[(_MAGNITUDE, other) for other in (_UP, _FORWARD, _PITCH)],
        *[(_FORWARD, other) for other in (_UP, _SIDEWAYS, _PITCH)],
        *[(_SIDEWAYS, _ROLL), (_SIDEWAYS, _YAW), (_PITCH, _YAW)],
    ]
).T
_LAG_RANGES = ((6, 19), (19, 46))  # a step and a stride, in samples
_NOISE = np.array([0.01] * 4 + [0.03] * 3, dtype=np.float32)
"""In g and rad/s. Below this, detail is the device's and not the person's."""
_TAPER = np.sin(np.pi * (np.arange(_LENGTH) + 0.5) / _LENGTH).astype(np.float32) ** 0.7


def _features(windows: Floats) -> dict[str, Singles]:
    from scipy import fft  # slow to import, but twice as fast as NumPy's

    samples = _halve_rate(windows)
    mean = samples[:, :3].mean(axis=-1)
    size = np.sqrt(np.vecdot(mean, mean))
    up = np.where(size[:, None] > 1e-3, mean, np.array([0, 1, 0], dtype=np.float32))
    up /= np.sqrt(np.vecdot(up, up))[:, None]
    forward = _forward(samples[:, :3], up)
    series = _in_body_axes(samples, up, forward)
    levels = series.mean(axis=-1)
    series -= levels[..., None]
    deviation = np.sqrt(np.vecdot(series, series) / _LENGTH)
    swing = np.hypot(*(deviation[:, _FORWARD:_YAW] + _NOISE[0]).T)
    tremor = np.sqrt(np.square(deviation[:, _UP:_YAW]).sum(axis=1))

    scores = series * (1 / (deviation + _NOISE))[..., None]
    squares = scores * scores
    spectrum = fft.rfft(scores * _TAPER, _PADDED) * np.float32(1 / _LENGTH)
    power = spectrum.real * spectrum.real + spectrum.imag * spectrum.imag
    return {
        "geometry": np.column_stack([up, forward, tremor, swing]),
        "level": np.column_stack([levels[:, _MAGNITUDE], size]),
        "deviation": np.log(deviation + _NOISE),
        "kurtosis": np.log1p(np.vecdot(squares, squares) / _LENGTH),
        "highest": scores.max(axis=-1) / 2,
        "lowest": scores.min(axis=-1) / 2,
        "band": np.log(np.add.reduceat(power, _bins(_BAND_EDGES), axis=-1) + 1e-3) / 2,
        "cross_spectrum": _cross_spectra(spectrum),
        "autocorrelation": _autocorrelation_peaks(power[:, [_MAGNITUDE, _FORWARD, _PITCH]]),
        "third_moment": _third_moments(scores, squares),
    }


def _halve_rate(windows: Floats) -> Singles:
    used = windows[..., -2 * _LENGTH - 1 :].astype(np.float32)
    halved: Singles = (used[..., :-1:2] + used[..., 2::2]) * 0.25 + used[..., 1::2] * 0.5
    return halved


def _forward(acc: Singles, up: Singles) -> Singles:
    first = np.cross(up, np.eye(3, dtype=np.float32)[np.abs(up).argmin(axis=1)])
    first /= np.sqrt(np.vecdot(first, first))[:, None]
    level = np.stack([first, np.cross(up, first)], axis=1)
    slow = level @ _smooth(acc)
    slow -= slow.mean(axis=-1, keepdims=True)
    x, y = slow[:, 0], slow[:, 1]
    angle = np.arctan2(2 * np.vecdot(x, y), np.vecdot(x, x) - np.vecdot(y, y)) / 2
    heading = np.stack([np.cos(angle), np.sin(angle)], axis=1)[:, None]
    along = (heading @ slow)[:, 0]
    # The principal axis has no sign, so the skew of the motion along it gives it one.
    sign = np.where(np.vecdot(along * along, along) < 0, np.float32(-1), np.float32(1))
    forward: Singles = (heading @ level)[:, 0] * sign[:, None]
    return forward


def _in_body_axes(samples: Singles, up: Singles, forward: Singles) -> Singles:
    """Magnitude, then acceleration along, and rotation about, up, forward and sideways."""
    acc = samples[:, :3]
    axes = np.stack([up, forward, np.cross(up, forward)], axis=1)
    magnitude = np.sqrt(np.einsum("wat,wat->wt", acc, acc))
    return np.concatenate([magnitude[:, None], axes @ acc, axes @ samples[:, 3:]], axis=1)


def _cross_spectra(spectrum: Singles) -> Singles:
    """In and out of phase: which part of the stride each movement falls in."""
    edges = _bins(_CROSS_EDGES)
    first, second = spectrum[..., : edges[-1]][:, _PAIRS].swapaxes(0, 1)
    bands = [np.vecdot(first[..., a:b], second[..., a:b]) for a, b in pairwise(edges)]
    parts = np.stack(bands, axis=-1).view(np.float32)
    return np.arcsinh(8 * parts) / 2


def _autocorrelation_peaks(power: Singles) -> Singles:
    """How well, and how soon, the motion repeats within a step's time and within a stride's."""
    from scipy import fft

    lags = fft.irfft(power, _PADDED)
    lags /= lags[..., :1] + np.float32(1e-4)
    columns = []
    for low, high in _LAG_RANGES:
        part = lags[..., low:high]
        soonest = np.log(part.argmax(axis=-1) + low).astype(np.float32)
        columns += [part.max(axis=-1), part.min(axis=-1), soonest]
    peaks: Singles = 2 * np.hstack(columns)
    return peaks


def _third_moments(scores: Singles, squares: Singles) -> Singles:
    """Whether one series is large while another is high, low or rising: when the heel strikes."""
    slow = _smooth(scores[:, [_MAGNITUDE, _FORWARD, _PITCH]])
    rise = (slow[..., 2:] - slow[..., :-2]) * np.float32(2)
    phases = np.concatenate([scores[:, [_MAGNITUDE, _UP, _FORWARD, _PITCH], 3:-3], rise], axis=1)
    jolts = np.diff(scores[:, _UP:_YAW, 2:-2], 2)
    shock = np.einsum("wat,wat->wt", jolts, jolts)
    shock /= shock.mean(axis=-1, keepdims=True) + np.float32(0.05)
    energies = np.concatenate([squares[..., 3:-3], shock[:, None], rise[:, 1:] ** 2], axis=1)
    moments: Singles = np.arcsinh(energies @ phases.swapaxes(1, 2) * np.float32(1.5 / _LENGTH))
    return moments


def _smooth(values: Singles) -> Singles:
    """A moving average over 0.2 s."""
    pairs = values[..., :-1] + values[..., 1:]
    means: Singles = (pairs[..., :-3] + pairs[..., 2:-1] + values[..., 4:]) * np.float32(0.2)
    return means


def _bins(frequencies: Floats) -> NDArray[np.intp]:
    return np.ceil(frequencies * _PADDED / _HALF_RATE).astype(np.intp)


@cache
def _names(channels: int) -> tuple[str, ...]:
    groups = _features(np.zeros((1, 6, WINDOW)))
    del groups["geometry"]
    return (*GEOMETRY, *(f"{n}_{i + 1}" for n, group in groups.items() for i in range(group.size)))


def _compute(windows: Floats) -> Floats:
    groups = [group.reshape(len(windows), -1) for group in _features(windows).values()]
    return np.hstack(groups, dtype=np.float64)


MOTION = FeatureSet(_names, _compute, samples_at_once=1 << 15)
"""GEOMETRY, then features of the motion that ignore the phone's turn. Takes six channels."""
