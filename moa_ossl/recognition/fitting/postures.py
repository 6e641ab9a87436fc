"""Simulated postures and mountings. They change only the features that are directions."""

from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from moa_ossl.arrays import Bools, Ints
from moa_ossl.bridge.motion import DIRECTIONS
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.fitting.wearers import CROPS, REFERENCES

_SITTING, _CYCLING = map(a.ACTIVITIES.index, (a.SITTING, a.CYCLING))
_LYING = 0.25
"""The share of a thigh's sitting that is kept as it is, to stand for lying, off the thigh."""
_TURNED_ANY_WAY, _SPUN = 0.3, 0.4
_SLIPPED, _SLIP_RADIANS = 0.12, 0.8


def pose(
    rng: Generator, features: Any, labels: Ints, rides: Bools, on_thigh: bool, off_thigh: bool
) -> None:
    """Give whole wearers' windows the directions that their simulation calls for, in place.

    `rides` were simulated from rest. `off_thigh` says that a thigh's sensor was moved to the trunk.
    """
    directions, count = features[:, DIRECTIONS].astype(float), len(features)
    up = directions[:, 2]
    upright = _unit(_per_wearer(up * (np.arange(count) % CROPS < REFERENCES)[:, None]))
    if off_thigh:  # The trunk leans far less than the thigh does.
        kept = np.where(labels == _SITTING, rng.uniform(0.05, 0.45, count), 0.4)
        kept[(labels == _SITTING) & (rng.random(count) < _LYING)] = 1
        directions = turned(
            directions, Rotation.from_rotvec(_arc(up, upright) * (1 - kept[:, None]))
        )
    # A rider's thigh, or trunk, is bent part of the way that it is on a chair.
    seated = _per_wearer(up * (labels == _SITTING)[:, None]) + rng.normal(0, 0.1, (count, 3))
    bend = np.radians(rng.uniform(*((15, 75) if on_thigh else (5, 55)), (count, 1)))
    towards = _unit(np.cross(np.cross(upright, seated), upright))
    riding = np.cos(bend) * upright + np.sin(bend) * towards
    forward = (np.cos(bend) * towards - np.sin(bend) * upright) * rng.choice([-1, 1], (count, 1))
    directions[rides] = np.stack([riding, forward, riding], axis=1)[rides]
    features[:, DIRECTIONS] = directions


def slip(rng: Generator, features: Any) -> None:
    """Let a few windows' phones have spun in the pocket since the wearer's walk, in place."""
    count = len(features)
    slipped = (rng.random(count) < _SLIPPED) & (np.arange(count) % CROPS >= REFERENCES)
    spin = Rotation.from_rotvec(np.outer(rng.normal(0, _SLIP_RADIANS, count) * slipped, [0, 0, 1]))
    features[:, DIRECTIONS] = turned(features[:, DIRECTIONS], spin)


def turned(directions: Any, rotations: Rotation) -> Any:
    """Turn each window's directions by its own rotation."""
    return np.einsum("wij,wdj->wdi", rotations.as_matrix(), directions)


def put_back(rng: Generator, count: int) -> Rotation:
    """How a phone sits when it is put back: turned over, upside down, or any way at all."""
    flips = Rotation.from_rotvec(np.pi * np.eye(3)[rng.integers(3, size=count)]).as_quat()
    either = np.where(rng.random((count, 1)) < 0.5, flips, rng.normal(size=(count, 4)))
    return Rotation.from_quat(either)


def mount(rng: Generator, features: Any) -> None:
    """Turn each wearer's sensor, in place. Most lie flat against the body, but any way round."""
    wearers = len(features) // CROPS
    draw = rng.random((wearers, 1))
    spin = rng.uniform(-np.pi, np.pi, (wearers, 1)) * [0, 0, 1] * (draw > 1 - _SPUN)
    flat = Rotation.from_rotvec(spin) * Rotation.from_rotvec(rng.normal(0, 0.08, (wearers, 3)))
    either = np.where(draw < _TURNED_ANY_WAY, rng.normal(size=(wearers, 4)), flat.as_quat())
    turns = Rotation.from_quat(np.repeat(either, CROPS, axis=0))
    features[:, DIRECTIONS] = turned(features[:, DIRECTIONS], turns)


def _per_wearer(values: Any) -> Any:
    return np.repeat(values.reshape(-1, CROPS, 3).sum(axis=1), CROPS, axis=0)


def _arc(start: Any, end: Any) -> Any:
    """The rotation vector of the shortest turn from one direction to another."""
    axis = np.cross(start, end)
    angle = np.arctan2(np.linalg.norm(axis, axis=1), (start * end).sum(axis=1))
    return _unit(axis) * angle[:, None]


def _unit(vectors: Any) -> Any:
    return vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-12)
