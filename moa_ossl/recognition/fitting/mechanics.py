"""What a sensor would have read if it had been carried otherwise, by rigid-body mechanics.

A crop is a few seconds of signal. Arrays run by (crop, channel, sample), at 50 Hz, in g and rad/s.
"""

import numpy as np
from numpy.random import Generator
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from moa_ossl.arrays import Floats
from moa_ossl.io.units import GRAVITY, RATE


def uniform(rng: Generator, crops: Floats, low: float, high: float) -> Floats:
    """A number for each crop."""
    return rng.uniform(low, high, (len(crops), 1, 1))


def log_uniform(rng: Generator, crops: Floats, low: float, high: float) -> Floats:
    return np.exp(uniform(rng, crops, np.log(low), np.log(high)))


def sometimes(rng: Generator, share: float, changed: Floats, crops: Floats) -> Floats:
    return np.where(uniform(rng, crops, 0, 1) < share, changed, crops)


def band_noise(rng: Generator, crops: Floats, centre: Floats | float, octaves: float) -> Floats:
    """Three axes of noise around a frequency in Hz. Their deviations differ, and are about 1."""
    shape = (len(crops), 3, crops.shape[-1])
    frequencies = np.maximum(fft.rfftfreq(shape[-1], 1 / RATE), 0.05)
    gains = np.exp(-np.square(np.log2(frequencies / centre) / octaves) / 2)
    noise: Floats = fft.irfft(fft.rfft(rng.normal(size=shape)) * gains, shape[-1])
    noise /= noise.std(axis=-1, keepdims=True)
    return noise * rng.uniform(0.3, 1.3, (*shape[:2], 1))


def up_of(crops: Floats) -> Floats:
    mean: Floats = crops[:, :3].mean(axis=-1, keepdims=True)
    mean /= np.linalg.norm(mean, axis=1, keepdims=True) + 1e-9
    return mean


def accelerated(crops: Floats, extra: Floats) -> Floats:
    return np.concatenate([crops[:, :3] + extra, crops[:, 3:]], axis=1)


def motion_of(crops: Floats) -> Floats:
    motion: Floats = crops[:, :3] - crops[:, :3].mean(axis=-1, keepdims=True)
    return motion


def resampled(crops: Floats, positions: Floats) -> Floats:
    """Read each crop at its own fractional sample numbers."""
    left = np.minimum(positions.astype(int), crops.shape[-1] - 2)
    before, after = (np.take_along_axis(crops, at, axis=-1) for at in (left, left + 1))
    between: Floats = before + (after - before) * (positions - left)
    return between


def moved(crops: Floats, offset: Floats) -> Floats:
    """The sensor at another point of the same limb, `offset` metres away."""
    rate = gaussian_filter1d(crops[:, 3:], 1.0)
    tangential = _cross(np.gradient(rate, axis=-1) * RATE, offset)
    return accelerated(crops, (tangential + _cross(rate, _cross(rate, offset))) / GRAVITY)


def sprung(crops: Floats, resonance: Floats, damping: Floats) -> Floats:
    """The sensor on a damped spring, by its transmissibility. `resonance` is in Hz."""
    length = crops.shape[-1]
    mirrored = np.concatenate([crops, crops[..., ::-1]], axis=-1)
    ratio = fft.rfftfreq(2 * length, 1 / RATE) / resonance
    gains = (1 + 2j * damping * ratio) / (1 - ratio**2 + 2j * damping * ratio)
    passed: Floats = fft.irfft(fft.rfft(mirrored) * gains)[..., :length]
    return passed


def swing_of(crops: Floats) -> Floats:
    """The rotation vector about the mean attitude: the integrated gyroscope, less its drift."""
    angle = np.cumsum(crops[:, 3:] - crops[:, 3:].mean(axis=-1, keepdims=True), axis=-1) / RATE
    swing: Floats = angle - gaussian_filter1d(angle, 0.8 * RATE)
    return swing


def swung(crops: Floats, angle: Floats) -> Floats:
    """The sensor turned on its mount by a rotation vector that changes in time (Rodrigues)."""
    size = np.linalg.norm(angle, axis=1, keepdims=True) + 1e-9
    axis, sine, versine = angle / size, np.sin(size), 1 - np.cos(size)

    def seen(vectors: Floats) -> Floats:
        across = _cross(axis, vectors)
        turned: Floats = vectors - sine * across + versine * _cross(axis, across)
        return turned

    rate = seen(crops[:, 3:]) + np.gradient(angle, axis=-1) * RATE
    return np.concatenate([seen(crops[:, :3]), rate], axis=1)


def _cross(first: Floats, second: Floats) -> Floats:
    return np.cross(first, second, axis=1)
