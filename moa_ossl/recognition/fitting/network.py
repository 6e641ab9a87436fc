"""Fitting the base that `ossl.EverydayClassifier` runs: its network, transitions and priors."""

from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from moa_ossl.arrays import NO_ANSWER, Floats, Ints
from moa_ossl.bridge.motion import GEOMETRY, MOTION, MOTION_2, WINDOW
from moa_ossl.bridge.names import motion_class
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.fitting.contexts import simulate_contexts
from moa_ossl.recognition.fitting.examples import Examples
from moa_ossl.recognition.fitting.perceptron import Perceptron
from moa_ossl.recognition.fitting.wearers import CROPS, REFERENCES

HIDDEN = (256, 96, 128, 64)
"""With dropout, one wide network does better on unseen phones than an ensemble of narrow ones."""
COMPONENTS = 24

_EPOCHS, _BATCH, _LEARNING_RATE, _LEAST_STEPS = 12, 512, 3e-3, 600
_INPUT_NOISE = 0.35
"""In standard deviations. It makes a network lean on many features, and on none exactly."""
_CONTEXT_NOISE = 0.15
_LENT_A_GYROSCOPE = 0.4
_FURTHEST = 6
"""In standard deviations, as in the Java class `Standardiser`."""
_LEAST_TRANSITION = 0.0015
_WALKING_AND_STANDING, _ONTO_STAIRS, _OFF_STAIRS, _CYCLING = 6, 3, 2, 0.05
"""Factors on the counted changes. The network sees a few steps well, and smoothing would erase
them. Its errors on a bicycle last for many windows, and only firm smoothing outlasts those."""
_PRIOR_POWER = 0.7
"""A little of the training shares is left in the probabilities, since rare activities are rare."""
_FAVOURED = {a.WALKING: 1.6, a.STANDING: 1.45, a.UPSTAIRS: 1.2, a.CYCLING: 1.8}
"""Factors on likelihoods. The chain soon leaves the first three, and coasting looks like rest."""
_CALIBRATION_WEIGHT = 0.8
"""Of the calibrated probabilities, in their geometric mean with the uncalibrated ones."""
_BACKGROUND = 1800


def fit_network(examples: Examples, seed: int) -> dict[str, Floats]:
    """Weights run by input and output. An activity that the data lacks gets no output."""
    rng = np.random.default_rng(seed)
    features = examples.features[:, len(GEOMETRY) : -3]
    mean = features.mean(axis=0, dtype=float)
    scale = 1 / (features[:: 1 + len(features) // 50_000].std(axis=0, dtype=float) + 0.02)
    inputs = (features - mean.astype(np.float32)) * scale.astype(np.float32)
    np.clip(inputs, -_FURTHEST, _FURTHEST, out=inputs)
    outputs = np.flatnonzero(examples.counts.any(axis=0))
    possible = examples.counts[:, outputs] > 0
    lesson_width = len(MOTION.names(6)) - len(GEOMETRY)
    background = _background(examples, inputs[:, :lesson_width])
    _lend_gyroscopes(rng, inputs, examples)
    components = _halved(_principal_components(inputs, examples, ~_from_gyroscope()))
    projected = inputs @ components.astype(np.float32)
    network = _fit(rng, inputs, simulate_contexts(rng, examples, projected), possible)
    arrays = {
        "feature_mean": mean[:lesson_width],
        "feature_scale": scale[:lesson_width],
        "background": background,
        "input_mean": mean,
        "input_scale": scale,
        "components": components,
        "network_shape": [COMPONENTS, *HIDDEN, len(outputs)],
        "network_context": _halved(network.context),
        **{f"network_weights_{n}": _halved(layer) for n, layer in enumerate(network.layers, 1)},
        "output_activities": outputs,
        "motion_classes": [motion_class(name) for name in a.ACTIVITIES],
        "not_carried": [a.ACTIVITIES.index(a.NOT_CARRIED)],
        "non_wear_periods": [1],
        "calibration_weight": [_CALIBRATION_WEIGHT],
        "transitions": _transitions(examples),
        "priors": _priors(examples),
    }
    return {name: np.asarray(values, dtype=float).ravel() for name, values in arrays.items()}


def _not_references(count: int) -> Ints:
    return np.flatnonzero(np.arange(count) % CROPS >= REFERENCES)


def _halved(weights: Any) -> Floats:
    """Half precision loses nothing that matters, and the file packs to a quarter."""
    return np.asarray(weights).astype(np.float16).astype(float)


def _from_gyroscope() -> Any:
    """Which of the network's inputs change when the gyroscope is taken away."""
    windows = np.random.default_rng(0).normal(size=(8, 6, WINDOW))
    without = windows * np.array([1, 1, 1, 0, 0, 0])[:, None]
    changed = (MOTION_2.compute(windows) != MOTION_2.compute(without)).any(axis=0)
    return changed[len(GEOMETRY) : -3]


def _lend_gyroscopes(rng: Generator, inputs: Any, examples: Examples) -> None:
    """Give some windows of people with no gyroscope the rotation of a like window, in place.

    Only they were recorded living freely, and on real roads. Otherwise the network could keep what
    they teach from every phone that has a gyroscope.
    """
    columns, labels = np.flatnonzero(_from_gyroscope()), examples.label
    idle = MOTION_2.compute(np.zeros((1, 6, WINDOW)))[0].astype(np.float32)
    turning = (examples.features != idle)[:, columns + len(GEOMETRY)].any(axis=1)
    borrowing = ~np.isin(examples.user, np.unique(examples.user[turning]))
    borrowing &= rng.random(len(examples)) < _LENT_A_GYROSCOPE
    # On the back, sitting looks like standing. Most phones are in a pocket, where it does not.
    borrowing &= examples.on_thigh | (labels != a.ACTIVITIES.index(a.SITTING))
    for label, on_thigh in product(np.unique(labels), (False, True)):
        alike = (labels == label) & (examples.on_thigh == on_thigh)
        rows, lenders = np.flatnonzero(alike & borrowing), np.flatnonzero(alike & turning)
        if len(lenders):
            inputs[np.ix_(rows, columns)] = inputs[np.ix_(rng.choice(lenders, len(rows)), columns)]


def _principal_components(inputs: Any, examples: Examples, used: Any) -> Any:
    """Of the gaits' windows, scaled so that each has about unit variance."""
    gaits = np.flatnonzero(examples.label < len(a.GAITS))
    rows = inputs[gaits[:: 1 + len(gaits) // 50_000] if len(gaits) > 1 else slice(None)] * used
    variances, vectors = np.linalg.eigh(np.cov(rows.T))
    return vectors[:, -COMPONENTS:] / np.sqrt(np.abs(variances[-COMPONENTS:]) + 0.5) * used[:, None]


def _fit(rng: Generator, inputs: Any, contexts: tuple[Any, Any], possible: Any) -> Perceptron:
    calibrated, uncalibrated = contexts
    network = Perceptron(rng, (inputs.shape[1], *HIDDEN, possible.shape[1]), calibrated.shape[1])
    batch = min(_BATCH, max(32, len(inputs) // 40))
    usable = _not_references(len(inputs))
    steps = max(_EPOCHS * len(usable) // batch, _LEAST_STEPS)
    # Drawing fresh noise for every batch would take as long as all the rest.
    noise = rng.standard_normal((40 * _BATCH, inputs.shape[1]), dtype=np.float32)
    order = np.empty(0, dtype=int)
    for step in range(steps):
        order = order if len(order) >= batch else rng.permutation(usable)
        rows, order = order[:batch], order[batch:]
        jitter, blur = (noise[at : at + len(rows)] for at in rng.integers(39 * _BATCH, size=2))
        known, unknown = calibrated[rows], np.zeros((len(rows), calibrated.shape[1]), np.float32)
        unknown[:, : uncalibrated.shape[1]] = uncalibrated[rows]
        known += _CONTEXT_NOISE * blur[:, : known.shape[1]] * (known != 0)
        rate = _LEARNING_RATE * min(step / 100 + 0.01, 1 - step / steps)
        network.step(inputs[rows] + _INPUT_NOISE * jitter, (known, unknown), possible[rows], rate)
    return network


def _transitions(examples: Examples) -> Floats:
    """How often each activity is followed by each other, one window later.

    Any change stays possible, since no data set shows them all.
    """
    size, known = len(a.ACTIVITIES), examples.following != NO_ANSWER
    counts = np.eye(size)
    np.add.at(counts, (examples.label[known], examples.following[known]), examples.weight[known])
    counts += counts.T  # Each bout that begins also ends.
    changes = counts / counts.sum(axis=1, keepdims=True) + _LEAST_TRANSITION
    walking, standing, cycling = map(a.ACTIVITIES.index, (a.WALKING, a.STANDING, a.CYCLING))
    changes[[walking, standing], [standing, walking]] *= _WALKING_AND_STANDING
    stairs = [a.ACTIVITIES.index(name) for name in (a.UPSTAIRS, a.DOWNSTAIRS)]
    changes[walking, stairs] *= _ONTO_STAIRS
    changes[stairs, walking] *= _OFF_STAIRS
    changes[cycling] *= _CYCLING
    changes[:, cycling] *= _CYCLING
    np.fill_diagonal(changes, counts.diagonal() / counts.sum(axis=1))
    transitions: Floats = changes / changes.sum(axis=1, keepdims=True)
    return transitions


def _priors(examples: Examples) -> Floats:
    counts = examples.counts[_not_references(len(examples))].sum(axis=0)
    priors: Floats = np.where(counts > 0, counts / counts.sum(), 1 / len(counts)) ** _PRIOR_POWER
    priors /= [_FAVOURED.get(name, 1) for name in a.ACTIVITIES]
    return priors


def _background(examples: Examples, inputs: Any) -> Floats:
    """A sample of the known activities, as rivals for the exemplars that a person will teach."""
    kinds = np.array([motion_class(name) for name in examples.schema.classes])[examples.label]
    known = np.intersect1d(np.flatnonzero(kinds >= 0), _not_references(len(kinds)))
    rows = known[:: max(1, len(known) // _BACKGROUND)]
    heads = np.column_stack([examples.label[rows], kinds[rows], np.zeros((len(rows), 4))])
    sixteenths: Floats = np.round(16 * np.hstack([heads, inputs[rows]])) / 16
    return sixteenths.ravel()
