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
        gaps = self._gaps(positions / (RATE * self._factor), steps / (RATE * self._factor))
        parts = []
        for first, stop in zip([0, *gaps], [*gaps, len(positions)], strict=True):
            parts.append(
                self._advance(positions[first:stop], values[first:stop], stop < len(steps))
            )
        return np.concatenate([p[0] for p in parts]), np.concatenate([p[1] for p in parts])

    def _gaps(self, seconds: Floats, steps: Floats) -> list[int]:
        """The readings that follow a gap."""
        if not self._bridge:
            return np.flatnonzero(steps > GAP).tolist()
        gaps = []
        for at in np.flatnonzero(steps > _SLOW_STEP).tolist():
            step, end = float(steps[at]), float(seconds[at])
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
        values = np.concatenate([self._values, values])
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
        fine = np.concatenate([before, samples])
        first = self._next - len(fine) + reach  # the first point with its whole reach in hand
        if ends:
            fine = np.concatenate([fine, np.repeat(fine[-1:], reach, axis=0)])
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
    left = np.searchsorted(positions, grid, side="right") - 1
    if np.array_equal(positions[left], grid):
        return values[left]
    last = len(positions) - 1
    left = np.minimum(left, last - 1)
    width = (positions[left + 1] - positions[left])[:, None]

    def rise(at: Ints) -> Floats:
        before, after = np.maximum(at - 1, 0), np.minimum(at + 1, last)
        run = (positions[after] - positions[before])[:, None]
        return (values[after] - values[before]) * (width / run)

    u = (grid - positions[left])[:, None] / width
    blend = u * u * (3 - 2 * u)
    bend = u * (1 - u) * ((1 - u) * rise(left) - u * rise(left + 1))
    curve: Floats = (1 - blend) * values[left] + blend * values[left + 1] + bend
    return curve
