"""Leaving out the seconds that no working sensor on a person could have read."""

from collections.abc import Iterator

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.errors import warn
from moa_ossl.io.resampling import join_rows
from moa_ossl.io.units import RATE
from moa_ossl.recordings.phone.calibration import MOST_G_IN_A_SPRINT
from moa_ossl.recordings.phone.export import Export

IMPOSSIBLE = "an axis is stuck or the readings are impossible"
_LEAST_G, _MOST_G_AT_REST = 0.3, 1.7
_AT_REST, _IN_MOTION, _STUCK = 0.05, 0.1, 1e-6
"""Standard deviations over a second, in g."""
_SHORTEST_FAULT = 10
"""In seconds. A throw, a hard shake or a logger's starting up is over sooner."""
_END_OF_RANGE = 1.9
"""In g. Sensors saturate at 2 g or a multiple of it."""

Samples = tuple[Ints, Floats]


def unbroken_stretches(numbers: Ints, samples: Floats) -> list[Samples]:
    """Split samples at each gap in their rising numbers."""
    if numbers[-1] - numbers[0] == len(numbers) - 1:
        return [(numbers, samples)]
    cuts = np.flatnonzero(np.diff(numbers) > 1) + 1
    return list(zip(np.split(numbers, cuts), np.split(samples, cuts), strict=True))


class Screen:
    """It judges each whole second of an unbroken stretch, and leaves out long runs of bad ones.

    A live stream's samples do not wait for their second to end, unless the one before was bad.
    """

    def __init__(self, export: Export, live: bool) -> None:
        self._export, self._live = export, live
        self._numbers, self._samples = np.empty(0, dtype=np.int64), np.empty((0, 0))
        """The seconds that are not settled, of which the first `_sent` samples were passed on."""
        self._sent = self._lost = 0
        self._bad, self._has_varied = False, np.zeros(3, dtype=bool)
        self._next, self._origin = 0, -1

    def run(self, blocks: Iterator[Samples]) -> Iterator[Samples]:
        for numbers, samples in blocks:
            self._origin = int(numbers[0]) if self._origin < 0 else self._origin
            for part in unbroken_stretches(numbers, samples):
                if part[0][0] != self._next:
                    yield from self._end_stretch()
                yield from self._add(*part)
        yield from self._end_stretch()
        if self._lost:
            self._export.findings.missing[IMPOSSIBLE] = self._lost / RATE

    def _add(self, numbers: Ints, samples: Floats) -> Iterator[Samples]:
        if len(self._numbers):
            numbers = np.append(self._numbers, numbers)
            samples = join_rows(self._samples, samples)
        self._next, count = int(numbers[-1]) + 1, len(numbers) // RATE
        bad = self._judge(samples[: count * RATE, :3].T.reshape(3, -1, RATE))
        settled = count
        for first, end in np.flatnonzero(np.diff(bad, prepend=False, append=False)).reshape(-1, 2):
            if end - first < _SHORTEST_FAULT and (first or not self._bad):
                bad[first:end], settled = False, first if end == count else count
        bad, whole = bad[:settled], settled * RATE
        self._bad = bool(bad[-1]) if settled else self._bad
        eager = self._live and not self._bad and settled == count
        stop = len(numbers) if eager else max(whole, self._sent)
        good = np.append(np.repeat(~bad, RATE), np.ones(stop - whole, dtype=bool))
        ready = slice(self._sent, stop)
        self._numbers, self._samples, self._sent = numbers[whole:], samples[whole:], stop - whole
        yield from self._keep(numbers[ready], samples[ready], good[ready])

    def _end_stretch(self) -> Iterator[Samples]:
        numbers, samples = self._numbers[self._sent :], self._samples[self._sent :]
        yield from self._keep(numbers, samples, np.full(len(numbers), not self._bad))
        self._numbers, self._sent, self._bad = numbers[:0], 0, False

    def _keep(self, numbers: Ints, samples: Floats, good: Bools) -> Iterator[Samples]:
        if not good.all():
            if not self._lost:
                at = (numbers[~good][0] - self._origin) / RATE
                warn(
                    f"{self._export.where}: some time is left out, first at {at:.0f} s, since "
                    f"{IMPOSSIBLE}. Check the sensor, or that part of the file."
                )
            self._lost += int((~good).sum())
            numbers, samples = numbers[good], samples[good]
        if len(numbers):
            yield numbers, samples

    def _judge(self, seconds: Floats) -> Bools:
        """Which seconds are impossible. `seconds` is indexed by axis, second and sample."""
        means = seconds @ np.full(RATE, 1 / RATE)
        variances = np.maximum(np.vecdot(seconds, seconds) / RATE - means * means, 0)
        gravity, motion = np.sqrt((means * means).sum(axis=0)), np.sqrt(variances.sum(axis=0))
        varies = np.column_stack([self._has_varied, variances > _STUCK**2])
        had_varied = np.logical_or.accumulate(varies, axis=1)
        self._has_varied = had_varied[:, -1]
        stuck = (np.abs(means) > _END_OF_RANGE) | (had_varied[:, :-1] & (motion > _IN_MOTION))
        bad: Bools = (stuck & ~varies[:, 1:]).any(axis=0) | (gravity > MOST_G_IN_A_SPRINT)
        bad |= (motion < _AT_REST * gravity) & (gravity > _MOST_G_AT_REST)
        bad |= np.hypot(gravity, motion) < _LEAST_G
        return bad
