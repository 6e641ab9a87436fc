"""What adapting might have learned of a simulated wearer, mistakes included."""

from typing import Any

import numpy as np
from numpy.random import Generator

from moa_ossl.arrays import Ints
from moa_ossl.bridge.motion import DIRECTIONS, GEOMETRY, gait_contexts
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.fitting.examples import Examples
from moa_ossl.recognition.fitting.postures import put_back, turned
from moa_ossl.recognition.fitting.wearers import CROPS, REFERENCES

_ROWS_AT_ONCE = 20_000
_AFTER_A_BREAK = 0.3
_FROM_ITS_OWN_BOUT = 0.12
"""The share of moving windows whose reference is the very bout that they are in, even a ride."""
_TAKEN_FOR_WALKING = 0.3
_FULL_TRUST, _MEMORY = 0.97, 40
"""As in the Java class `GaitReference`."""


def simulate_contexts(rng: Generator, examples: Examples, components: Any) -> tuple[Any, Any]:
    """Each window's context with its wearer's reference, and the part that needs no reference."""
    labels, blocks = examples.label, 1 + len(examples) // _ROWS_AT_ONCE
    parts = [
        _block(rng, examples.features, components, labels, rows)
        for rows in np.array_split(np.arange(len(examples)), blocks)
    ]
    calibrated, uncalibrated = map(np.vstack, zip(*parts, strict=True))
    return calibrated, uncalibrated


def _block(rng: Generator, features: Any, components: Any, labels: Ints, rows: Ints) -> Any:
    def cues(of: Ints, directions: Any, noise: Any = 0) -> Any:
        tremor = features[of, GEOMETRY.index("tremor")]
        return np.column_stack([directions.reshape(len(of), -1), tremor, components[of] + noise])

    count, first = len(rows), rows - rows % CROPS
    moving = labels[rows] <= a.ACTIVITIES.index(a.CYCLING)
    own = moving & (rng.random(count) < _FROM_ITS_OWN_BOUT)
    trust = np.where(rng.random(count) < _AFTER_A_BREAK, rng.uniform(0.3, 1, count), 1)
    trust = np.minimum(trust, _FULL_TRUST)
    # The sensor has been put back another way as often as the trust says.
    moved, turns, references = rng.random(count) > trust, put_back(rng, count), []
    for number in range(REFERENCES):
        of = np.where(own, rows, first + number)
        directions = features[of[:, None, None], DIRECTIONS]
        directions = directions + own[:, None, None] * rng.normal(0, 0.08, directions.shape)
        directions[moved] = turned(directions, turns)[moved]
        noise = own[:, None] * rng.normal(0, 0.9, (count, components.shape[1]))
        references.append(cues(of, directions, noise))

    # Adapting gives little weight to motion that does not look like level walking.
    source, draws = labels[np.where(own, rows, first)], rng.random((2, count))
    walks = source == a.ACTIVITIES.index(a.WALKING)
    walks |= own & (rng.random(count) < _TAKEN_FOR_WALKING)
    walking = np.where(walks, np.sqrt(np.minimum(6 * draws[0], 1)), draws[0])
    weight = np.where(walks, _MEMORY ** np.minimum(2 * draws[1] - 0.2, 1), 0.06 * 250 ** draws[1])
    trust *= own | (source < len(a.GAITS))
    window = cues(rows, features[rows[:, None, None], DIRECTIONS])
    return gait_contexts(window, references, (walking, weight, trust))
