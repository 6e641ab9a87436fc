"""Fitting the networks that `ossl.EverydayClassifier` runs to tell the kind of motion."""

import warnings
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.bridge.motion import GEOMETRY
from moa_ossl.methods.everyday.activities import GAITS, NEW_KIND, kind_of
from moa_ossl.methods.everyday.examples import Examples

MEMBERS = 3
HIDDEN = (128, 48)
MOTIONS = 11
"""Each gait on the thigh, each gait elsewhere, cycling, rest and anything else."""

_MOTION_OF_ACTIVITY = np.array([0, 1, 2, 3, 8, 9, 9, 9, 10])
_LEARNING_RATES = 1e-3 * np.array([2, 3, 3, 3, 2.5, 2, 1.5, 1, 0.6, 0.3, 0.1])
_EPOCHS_BEFORE_UNCERTAIN_LABELS = 2
_INPUT_NOISE = 0.45
"""In standard deviations. It makes a network lean on many features, and on none exactly."""
_BACKGROUND = 1000
_NEVER = -30.0


def fit_networks(examples: Examples, seed: int) -> dict[str, Floats]:
    """Multilayer perceptrons that differ in their seed. Weights run by member, input and output."""
    features = examples.features[:, len(GEOMETRY) :]
    mean, scale = features.mean(axis=0), 1 / (features.std(axis=0) + 0.02)
    inputs = ((features - mean) * scale).astype(np.float32)
    away = ~examples.on_thigh[:, None] & (np.arange(examples.counts.shape[1]) < len(GAITS))
    motions = _MOTION_OF_ACTIVITY + len(GAITS) * away
    possible = np.zeros((len(inputs), MOTIONS), dtype=bool)
    rows, activities = np.nonzero(examples.counts)
    possible[rows, motions[rows, activities]] = True

    members = [_fit(inputs, possible, seed * MEMBERS + member) for member in range(MEMBERS)]
    arrays = {
        "feature_mean": mean,
        "feature_scale": scale,
        "background": _background(examples, inputs),
    }
    for index, name in enumerate(f"{kind}_{n}" for n in (1, 2, 3) for kind in ("weights", "bias")):
        # Half precision loses nothing that matters, and the file packs to a quarter.
        values = np.stack([member[index] for member in members]).astype(np.float16)
        arrays[f"network_{name}"] = values.astype(float).ravel()
    return arrays


def _background(examples: Examples, inputs: Any) -> Floats:
    """A sample of the known activities, as rivals for the exemplars that a person will teach."""
    kinds = np.array([kind_of(name) for name in examples.schema.classes])[examples.label]
    known = np.flatnonzero(kinds != NEW_KIND)
    rows = known[:: max(1, len(known) // _BACKGROUND)]
    heads = np.column_stack([examples.label[rows], kinds[rows], np.zeros((len(rows), 4))])
    sixteenths: Floats = np.round(16 * np.hstack([heads, inputs[rows]])) / 16
    return sixteenths.ravel()


def _fit(inputs: Any, possible: Any, seed: int) -> list[Floats]:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPClassifier

    rng = np.random.default_rng(seed)
    network = MLPClassifier(
        HIDDEN, alpha=0.02, batch_size=min(256, len(inputs) // 4), max_iter=1, warm_start=True
    )
    certain = possible.sum(axis=1) == 1
    labels: Ints = possible.argmax(axis=1)
    # Every epoch must show the same classes, so each gets a blank example as well.
    blanks = np.zeros((MOTIONS, inputs.shape[1]), dtype=np.float32)
    for epoch, rate in enumerate(_LEARNING_RATES):
        rows = certain | (epoch >= _EPOCHS_BEFORE_UNCERTAIN_LABELS)
        if (rows & ~certain).any():  # stairs of unknown direction go the way that fits best
            odds = network.predict_proba(inputs[~certain]) + 1e-9
            labels[~certain] = (odds * possible[~certain]).argmax(axis=1)
        noisy = inputs[rows]
        noisy += _INPUT_NOISE * rng.standard_normal(noisy.shape, dtype=np.float32)
        network.set_params(learning_rate_init=rate, random_state=int(rng.integers(2**31)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            network.fit(np.vstack([noisy, blanks]), np.append(labels[rows], range(MOTIONS)))
    network.intercepts_[-1][~possible.any(axis=0)] = _NEVER
    return [part for pair in zip(network.coefs_, network.intercepts_, strict=True) for part in pair]
