"""Training a multilayer perceptron that takes a second input halfway through.

scikit-learn's has only one input, and a deep-learning library would be most of the install.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator

ENCODING_LAYERS = 3
"""The context is added to the last of these layers, before its rectifier."""

_WEIGHT_DECAY = 0.1
_UNCALIBRATED_WEIGHT = 0.5
_DROPOUT = 0.25
"""The share of the first layer's units that each step leaves out (Srivastava and others, 2014)."""


class Perceptron:
    """Each layer's last row is its bias. It is trained by AdamW (Loshchilov and Hutter, 2019)."""

    def __init__(self, rng: Generator, sizes: Sequence[int], context: int) -> None:
        def initial(inputs: int, outputs: int) -> Any:
            return (rng.normal(size=(inputs, outputs)) / np.sqrt(inputs)).astype(np.float32)

        self.layers = [initial(inputs + 1, outputs) for inputs, outputs in pairwise(sizes)]
        self.context = initial(context, sizes[ENCODING_LAYERS])
        self._moments = [np.zeros((2, *w.shape), np.float32) for w in (*self.layers, self.context)]
        self._steps, self._rng = 0, rng

    def step(self, inputs: Any, contexts: Sequence[Any], possible: Any, rate: float) -> None:
        """Learn a batch twice over: with its context, and with that of an unknown person.

        `possible` marks each row's classes. The loss is the log of their total probability.
        """
        first, *encoder = self.layers[:ENCODING_LAYERS]
        head = self.layers[ENCODING_LAYERS:]
        context, possible = np.vstack(contexts), np.tile(possible, (2, 1))
        units = _forward([first], inputs)[-1]
        kept = self._rng.integers(0, 256, units.shape, np.uint8) >= 256 * _DROPOUT
        gains = (kept & (units > 0)) * np.float32(1 / (1 - _DROPOUT))
        below = _forward(encoder, units * gains)
        joined = np.tile(below[-1], (2, 1)) + context @ self.context
        above = _forward(head, np.maximum(joined, 0))
        odds = np.exp(above[-1] - above[-1].max(axis=1, keepdims=True)) + np.float32(1e-12)
        error = _shares(odds) - _shares(odds * possible)
        error[len(inputs) :] *= _UNCALIBRATED_WEIGHT
        head_gradients, error = _backward(head, above, error / len(inputs))
        error = (error @ head[0][:-1].T) * (joined > 0)
        gradients, lower = _backward(encoder, below, error[: len(inputs)] + error[len(inputs) :])
        lowest, _ = _backward([first], [inputs], (lower @ encoder[0][:-1].T) * gains)
        self._update([*lowest, *gradients, *head_gradients, context.T @ error], rate)

    def _update(self, gradients: Sequence[Any], rate: float) -> None:
        self._steps += 1
        size = np.float32(rate * (1 - 0.99**self._steps) ** 0.5 / (1 - 0.9**self._steps))
        weights = (*self.layers, self.context)
        for values, gradient, (mean, square) in zip(weights, gradients, self._moments, strict=True):
            mean += 0.1 * (gradient - mean)
            # The small constant keeps idle weights' moments from becoming slow subnormal numbers.
            square += 0.01 * (gradient * gradient + 1e-16 - square)
            mean[np.abs(mean) < 1e-20] = 0
            values *= np.float32(1 - rate * _WEIGHT_DECAY)
            values -= size * mean / np.sqrt(square)


def _forward(layers: Sequence[Any], inputs: Any) -> list[Any]:
    """Each layer's input, and then the last one's output, which is not rectified."""
    values = [inputs]
    for number, layer in enumerate(layers, 1):
        output = values[-1] @ layer[:-1] + layer[-1]
        values.append(output if number == len(layers) else np.maximum(output, 0))
    return values


def _backward(layers: Sequence[Any], values: Sequence[Any], error: Any) -> tuple[list[Any], Any]:
    """Each layer's gradient, and the error at the first one's output."""
    gradients: list[Any] = []
    for number in reversed(range(len(layers))):
        gradients.insert(0, np.vstack([values[number].T @ error, error.sum(axis=0)]))
        if number:
            error = (error @ layers[number][:-1].T) * (values[number] > 0)
    return gradients, error


def _shares(odds: Any) -> Any:
    return odds / odds.sum(axis=1, keepdims=True)
