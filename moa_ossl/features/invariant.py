"""The personal method's features. None changes when the phone is turned, but for gravity itself.

Each sensor is split into its part along gravity and its part across it. Averages are weighted
toward the window's middle, which decides its majority label.
"""

from functools import cache
from itertools import pairwise

import numpy as np

from moa_ossl.arrays import Bools, Floats
from moa_ossl.features.basic import SENSORS, FeatureSet
from moa_ossl.io.units import RATE

SHORTEST_WINDOW = 100
GRAVITY_COLUMNS = 9
_BAND_EDGES = np.array([0, 0.75, 1.25, 1.75, 2.5, 3.5, 5, 8, 14])  # Hz
_LAGS = (3, 6, 10, 15, 22, 30)  # samples
_ACC_NOISE = 0.005
_PARTS = 5
_SMOOTHING = 25  # samples on each side

# Small constants below are noise floors: they keep a still phone's noise from being amplified.


def _features(windows: Floats) -> dict[str, Floats]:
    """Groups of features by name, each with a row per window.

    Saved classifiers hold the names: `swirl` is the cross-product features, and `echo` the
    autocorrelations.
    """
    length = windows.shape[-1]
    weights = np.sin(np.pi * (np.arange(length) + 0.5) / length)
    weights /= weights.sum()
    acc = windows[:, :3]
    slow = _moving_average(acc)
    up = _unit(slow)
    gravity = _unit(np.vecdot(acc, weights))
    parts = _unit(_by_part(acc))

    sensors = [_Sensor(acc, acc - slow, up, weights, _ACC_NOISE)]
    if windows.shape[1] > 3:
        gyro = windows[:, 3:]
        sensors.append(_Sensor(gyro, gyro - np.vecdot(gyro, weights)[..., None], up, weights, 0.01))

    series = np.stack([series for sensor in sensors for series in sensor.series], axis=1)
    mean = np.vecdot(series, weights)
    scores, deviation = _standardise(series - mean[..., None], weights, 0.003)
    squares, weighted = scores * scores, scores * weights
    rise, rise_size = _standardise(_slope(series[:, 0]), weights, 0.001)
    rise_weights = (rise * weights)[:, None]
    magnitude = _norm(acc)
    speed = np.cumsum(magnitude - magnitude.mean(axis=-1, keepdims=True), axis=-1) / RATE
    bounce = np.abs(series[:, 0] - series[:, 0].mean(axis=-1, keepdims=True))
    energies = [bounce, series[:, 2], *(_norm(sensor.raw) for sensor in sensors[1:])]

    groups = {
        "up": np.hstack([parts[..., 0], gravity, parts[..., -1]]),
        "mean": mean[:, 0::3],
        "level": np.log(np.hstack([mean[:, 1::3], mean[:, 2::3]]) + 0.003),
        "deviation": np.log(np.column_stack([deviation, rise_size])),
        "skew": np.arcsinh(np.vecdot(squares, weighted)),
        "kurtosis": np.log1p(np.vecdot(squares * squares, weights)),
        "correlation": _pairs(weighted @ scores.swapaxes(1, 2), 1),
        "rise_correlation": np.vecdot(scores[:, 1:], rise_weights),
        "rise_skew": np.arcsinh(np.vecdot((rise * rise)[:, None], rise_weights)),
        "part_energy": np.log(np.hstack([_by_part(energy) for energy in energies]) + 0.01),
        "part_turn": np.log(_norm(np.diff(parts, axis=-1)) + 0.02),
        "part_speed": np.arcsinh(20 * _by_part(speed - speed.mean(axis=-1, keepdims=True))),
        "heading": _headings(sensors, gravity, weighted[:, :1], rise_weights, weights),
    }
    products = _cross_products(sensors, up, weights)
    groups["swirl"] = np.vecdot(products, weights)
    groups["swirl_bounce"] = np.vecdot(products, weighted[:, :1])
    for index, (name, sensor) in enumerate(zip(SENSORS, sensors, strict=False)):
        vertical = (series - mean[..., None])[:, 3 * index, None]
        groups[f"{name}_band"] = _bands(vertical, sensor.across, weights)
        groups[f"{name}_spread"] = sensor.spread
        groups[f"{name}_echo"] = _autocorrelations(sensor.motion if index else vertical, weights)
    return groups


class _Sensor:
    def __init__(self, raw: Floats, motion: Floats, up: Floats, weights: Floats, noise: float):
        self.raw, self.motion, self.noise = raw, motion, noise
        along = _dot(raw, up)
        self.across = raw - along[:, None] * up
        self.series = (along, _norm(self.across), _norm(_slope(raw)))
        covariance = (motion * weights) @ motion.swapaxes(1, 2)
        variances = np.maximum(np.linalg.eigvalsh(covariance), 0)
        self.spread = np.log(variances + 0.4 * noise**2)
        self.scaled = motion / (np.sqrt(variances.sum(axis=1)) + 2 * noise)[:, None, None]


def _headings(
    sensors: list[_Sensor], gravity: Floats, bounce: Floats, rise: Floats, weights: Floats
) -> Floats:
    """Lengths of, and angles between, the level directions in which motion follows the bounce."""
    directions = [
        np.vecdot(sensor.scaled, along)
        for sensor in sensors
        for along in (bounce, rise, (_dot(sensor.scaled, sensor.scaled) * weights / 2)[:, None])
    ]
    level = np.stack(directions, axis=1)
    level -= np.vecdot(level, gravity[:, None])[..., None] * gravity[:, None]
    level /= np.sqrt(np.linalg.norm(level, axis=-1, keepdims=True) + 0.02)
    turned = np.cross(gravity[:, None], level)
    across = level.swapaxes(1, 2)
    return np.hstack([_pairs(level @ across, 0), _pairs(turned @ across, 1)])


def _cross_products(sensors: list[_Sensor], up: Floats, weights: Floats) -> Floats:
    """Series that tell how the level parts circle, and how the two sensors' parts relate."""

    def scale(vectors: Floats, noise: float) -> Floats:
        size = np.sqrt(np.vecdot(_dot(vectors, vectors), weights)) + noise
        scaled: Floats = vectors / size[:, None, None]
        return scaled

    level = [scale(sensor.across, sensor.noise) for sensor in sensors]
    slopes = [scale(_slope(vectors), 0.01) for vectors in level]
    turned = [np.cross(up, vectors, axis=1) for vectors in level]
    products = [_dot(a, b) for a, b in zip(turned, slopes, strict=True)]
    if len(sensors) > 1:
        products += [_dot(a, b) for a in (level[0], slopes[0]) for b in (level[1], turned[1])]
    return np.stack(products, axis=1)


def _bands(vertical: Floats, across: Floats, weights: Floats) -> Floats:
    length = len(weights)
    spectrum = np.fft.rfft(np.concatenate([vertical, across], axis=1) * np.sqrt(weights))
    power = (np.square(spectrum.real) + np.square(spectrum.imag)) / length
    edges = np.ceil(_BAND_EDGES * length / RATE).astype(int)
    bands = np.add.reduceat(power, edges, axis=-1)
    both: Floats = np.hstack([bands[:, 0], bands[:, 1:].sum(axis=1)])
    return np.log(both + 1e-6)


def _autocorrelations(series: Floats, weights: Floats) -> Floats:
    tapered = series * np.sqrt(weights)
    sums = [np.vecdot(tapered[..., lag:], tapered[..., :-lag]).sum(axis=1) for lag in _LAGS]
    power = np.vecdot(tapered, tapered).sum(axis=1, keepdims=True)
    shares: Floats = np.column_stack(sums) / (power + 1e-4)
    return shares


def _moving_average(values: Floats) -> Floats:
    span = 2 * _SMOOTHING + 1
    padded = np.pad(values, [(0, 0), (0, 0), (_SMOOTHING + 1, _SMOOTHING)], "edge")
    totals: Floats = padded.cumsum(axis=-1)
    return (totals[..., span:] - totals[..., :-span]) / span


def _standardise(centred: Floats, weights: Floats, floor: float) -> tuple[Floats, Floats]:
    deviation = np.sqrt(np.vecdot(centred * centred, weights)) + floor
    return centred / deviation[..., None], deviation


def _by_part(values: Floats) -> Floats:
    edges = np.linspace(0, values.shape[-1], _PARTS + 1).astype(int)
    return np.stack([values[..., a:b].mean(axis=-1) for a, b in pairwise(edges)], axis=-1)


def _slope(values: Floats) -> Floats:
    slope: Floats = np.gradient(values, axis=-1)
    return slope


def _dot(first: Floats, second: Floats) -> Floats:
    """Of vectors that lie along the second axis."""
    products: Floats = np.einsum("wa...,wa...->w...", first, second)
    return products


def _norm(vectors: Floats) -> Floats:
    return np.sqrt(_dot(vectors, vectors))


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(_norm(vectors), 1e-6)[:, None]


def _pairs(matrices: Floats, offset: int) -> Floats:
    rows, columns = np.triu_indices(matrices.shape[-1], offset)
    return matrices[:, rows, columns]


@cache
def _names(channels: int) -> tuple[str, ...]:
    groups = _features(np.zeros((1, channels, SHORTEST_WINDOW)))
    del groups["up"]
    gravity = (f"up_{moment}_{axis}" for moment in ("start", "middle", "end") for axis in "xyz")
    return (*gravity, *(f"{n}_{i + 1}" for n, group in groups.items() for i in range(group.size)))


INVARIANT = FeatureSet(
    _names, lambda windows: np.hstack(list(_features(windows).values())), name="invariant"
)
"""Gravity's direction at the start, middle and end; then features that ignore the phone's turn."""


def put_down(features: Floats, names: tuple[str, ...]) -> Bools:
    """Which windows are of a phone that lies level and still, or stiller than any person."""
    variance = np.exp(features[:, names.index("acc_spread_3")]) - 0.4 * _ACC_NOISE**2
    level = np.abs(features[:, names.index("up_middle_z")]) > np.cos(np.radians(6))
    still: Bools = variance < np.where(level, 0.02, 0.001) ** 2
    return still
