"""From one sensor's irregular readings to 50 Hz, a block at a time.

The result does not depend on where the blocks are cut. Readings that already lie on the 50 Hz grid
pass through unchanged and at once.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moa_ossl.arrays import Floats, Ints
from moa_ossl.io.units import RATE

GAP = 0.25
"""Seconds without a reading that break a recording in two."""

LONGEST_HOLE = 0.75
"""A gap up to this long can be bridged, if readings ran for twice as long just before it."""
_SLOW_STEP, _FEW_SLOW_STEPS = 0.12, 5
"""After so many steps in a row of over so many seconds, the rate is too low to show a stride."""

ALIASING_RATE = 55
"""Faster readings are low-pass filtered first."""

_CUTOFF = 23  # Hz; flat to about 19, and 50 dB down from about 27
_REACH = 10  # output samples on each side that the filter reads
_FINEST = 40
_READINGS_AT_ONCE = 1 << 14
"""Few enough for the arrays of one interpolation to stay in the processor's cache."""


def join_rows(*parts: Floats) -> Floats:
    """Stack rows of x, y and z, and store each axis in one piece of memory.

    NumPy works several times faster along one long axis than across many rows of three. If only
    one part has rows, it is returned without a copy.
    """
    filled = [part for part in parts if len(part)] or [parts[-1]]
    if len(filled) == 1:
        return filled[0]
    joined = np.empty((sum(map(len, filled)), filled[0].shape[1]), order="F")
    return np.concatenate(filled, out=joined)


class Resampler:
    """Sample k of the output lies at `origin + k / 50` seconds.

    With `bridge`, it interpolates across short holes, and leaves out readings that come too slowly.
    """

    def __init__(self, origin: float, rate: float, bridge: bool = False) -> None:
        self._origin, self._bridge = origin, bridge
        self.bridged = self.too_slow = 0.0
        """Seconds of holes that were interpolated, and of readings too far apart for that."""
        self._dense_since, self._slow_end, self._slow_steps, self._step = np.inf, -np.inf, 0, 0.0
        self._factor = 1 if rate <= ALIASING_RATE else min(math.ceil(1.5 * rate / RATE), _FINEST)
        taps = np.arange(-_REACH * self._factor, _REACH * self._factor + 1)
        kernel = np.sinc(2 * _CUTOFF * taps / (RATE * self._factor)) * np.kaiser(len(taps), 5)
        self._kernel = kernel / kernel.sum()
        self._restart()

    def _restart(self) -> None:
        # The last readings, at positions on the fine grid, and the next point of that grid.
        self._positions: Floats = np.empty(0)
        self._values: Floats = np.empty((0, 3))
        self._next = 0
        # Fine samples that the filter still needs. They end just before `_next`.
        self._fine: Floats = np.empty((0, 3))

    def push(self, seconds: Floats, values: Floats) -> tuple[Ints, Floats]:
        """Return the samples that are now known, and their numbers."""
        # Rounding snaps times that are on the grid but for floating point.
        positions = np.round((seconds - self._origin) * RATE, 3) * self._factor
        steps = np.diff(positions, prepend=self._positions[-1] if len(self._positions) else -np.inf)
        if not (rising := steps > 0).all():
            positions, values, steps = positions[rising], values[rising], steps[rising]
        gaps = self._gaps(positions, steps)
        parts = []
        for first, stop in zip([0, *gaps], [*gaps, len(positions)], strict=True):
            parts.append(
                self._advance(positions[first:stop], values[first:stop], stop < len(steps))
            )
        return np.concatenate([p[0] for p in parts]), join_rows(*(p[1] for p in parts))

    def _gaps(self, positions: Floats, steps: Floats) -> list[int]:
        """The readings that follow a gap. Both arguments are in points of the fine grid."""
        per_second = RATE * self._factor
        if steps.max(initial=0) / per_second <= _SLOW_STEP:
            return []
        if not self._bridge:
            return np.flatnonzero(steps / per_second > GAP).tolist()
        gaps = []
        for at in np.flatnonzero(steps / per_second > _SLOW_STEP).tolist():
            step, end = float(steps[at] / per_second), float(positions[at] / per_second)
            began = end - step if math.isfinite(step) else end
            self._slow_steps = 1 + (self._slow_steps if began - self._slow_end < 1e-6 else 0)
            slow, self._slow_end = self._slow_steps > _FEW_SLOW_STEPS, end
            if step <= GAP and not slow:
                continue
            dense, self._dense_since = max(began - self._dense_since, 0), end
            if not slow and step <= min(LONGEST_HOLE, dense / 2):
                self.bridged += step
                continue
            # A step far longer than the one before is a break in the readings, and not their rate.
            self.too_slow += step if dense < GAP and step <= max(3 * self._step, 1) else 0
            self._step = step if math.isfinite(step) else 0
            gaps.append(at)
        return gaps

    def finish(self) -> tuple[Ints, Floats]:
        return self._advance(np.empty(0), np.empty((0, 3)), True)

    def _advance(self, positions: Floats, values: Floats, ends: bool) -> tuple[Ints, Floats]:
        if not len(self._positions) and len(positions):
            self._next = math.ceil(positions[0])
        positions = np.concatenate([self._positions, positions])
        # Either way this is a copy, since the caller may reuse its array.
        values = join_rows(self._values, values) if len(self._values) else values.astype(float)
        self._positions, self._values = positions[-3:], values[-3:]
        grid, samples = np.empty(0, dtype=np.int64), values[:0]
        if len(positions) > 1:
            # The last interval waits for the next reading, which sets the slope at its end.
            last = math.floor(positions[-1] if ends else positions[-2])
            grid = np.arange(self._next, last + 1 + (last + 1 == positions[-1]))
            self._next += len(grid)
            samples = _interpolate(positions, values, grid)
        result = (grid, samples) if self._factor == 1 else self._decimate(samples, ends)
        if ends:
            self._restart()
        return result

    def _decimate(self, samples: Floats, ends: bool) -> tuple[Ints, Floats]:
        reach = _REACH * self._factor
        before = self._fine if len(self._fine) else np.repeat(samples[:1], reach, axis=0)
        fine = join_rows(before, samples)
        first = self._next - len(fine) + reach  # the first point with its whole reach in hand
        if ends:
            fine = join_rows(fine, np.repeat(fine[-1:], reach, axis=0))
        self._fine = fine[-2 * reach :]
        if len(fine) <= 2 * reach:
            return np.empty(0, dtype=np.int64), fine[:0]
        skip = -first % self._factor
        by_axis = np.ascontiguousarray(fine.T)
        views = sliding_window_view(by_axis, len(self._kernel), axis=1)[:, skip :: self._factor]
        numbers = (first + skip) // self._factor + np.arange(views.shape[1])
        return numbers, np.vecdot(views, self._kernel).T


def resample(seconds: Floats, values: Floats) -> tuple[Ints, Floats]:
    """A whole sensor's readings at once. Returns the samples' numbers, from time 0, and them."""
    resampler = Resampler(0, 1 / float(np.median(np.diff(seconds))) if len(seconds) > 1 else RATE)
    numbers, samples = zip(resampler.push(seconds, values), resampler.finish(), strict=True)
    return np.concatenate(numbers), np.concatenate(samples)


def _interpolate(positions: Floats, values: Floats, grid: Ints) -> Floats:
    """Cubic Hermite interpolation. Straight lines would dull a step's sharp peaks."""
    first = np.searchsorted(positions, grid[0]) if len(grid) else 0
    if np.array_equal(positions[first : first + len(grid)], grid):
        return values[first : first + len(grid)]
    # Reading i is followed by the points of the grid from `firsts[i]` up to `firsts[i + 1]`.
    firsts = np.append(np.ceil(positions).astype(np.int64) - grid[0], len(grid)).clip(0, len(grid))
    curve = np.empty((values.shape[1], len(grid)))
    for start in range(0, len(positions), _READINGS_AT_ONCE):
        stop = min(start + _READINGS_AT_ONCE, len(positions))
        # The slopes at both ends need one more reading each.
        near, points = slice(max(start - 1, 0), stop + 2), slice(firsts[start], firsts[stop])
        left = np.repeat(np.arange(start, stop) - near.start, np.diff(firsts[start : stop + 1]))
        _evaluate(positions[near], values[near].T, left, grid[points], curve[:, points])
    return curve.T


def _evaluate(positions: Floats, axes: Floats, left: Ints, points: Ints, out: Floats) -> None:
    """Fill `out` with the curve at `points`, each of which follows the reading given in `left`.

    The slope at a reading is that of the line through its two neighbours, as in a Catmull-Rom
    spline. With u going from 0 to 1 between two readings, and `rise` as the change between them,
    the curve is `value + u^2 (3 - 2u) rise + u (1 - u) width ((1 - u) slope - u next_slope)`.
    """
    # Repeating the first and last readings gives them a one-sided slope.
    positions = np.concatenate([positions[:1], positions, positions[-1:], positions[-1:] + 1])
    widths, spans = np.diff(positions), 1 / (positions[2:] - positions[:-2])
    width = widths[1:].take(left)
    offset = points - positions[1:].take(left)
    u = offset / np.maximum(width, 1e-9)  # A point on the last reading has no width after it.
    rest = 1 - u
    offset *= rest
    # Each slope is the sum of two rises, so the curve is a weighted sum of three rises.
    before, after = offset * rest * spans.take(left), -offset * u * spans[1:].take(left)
    weights = before, u * u * (3 - 2 * u) + before + after, after
    rises = np.zeros(len(widths))
    for values, curve in zip(axes, out, strict=True):
        np.subtract(values[1:], values[:-1], out=rises[1:-2])
        values.take(left, out=curve, mode="clip")
        for shift, weight in enumerate(weights):
            term = rises[shift:].take(left, mode="clip")
            term *= weight
            curve += term
