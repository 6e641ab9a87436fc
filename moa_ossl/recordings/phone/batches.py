"""Readings that were stamped when their batch arrived, and not when each was taken."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from moa_ossl.arrays import Floats, Ints

ROWS_TO_JUDGE = 2000
_FEWEST_BATCHES, _SMALLEST_BATCH = 4, 3
_WITHIN_A_BATCH = 0.2
"""A step is within a batch if it is under this share of the mean step."""
_LATEST_BATCH = 2.5
"""A batch that comes after more than this many times its own length follows a gap."""

Rows = tuple[Ints, Floats]


def spread(
    blocks: Iterator[Rows], time: int, axes: Sequence[int], notes: list[str]
) -> Iterator[Rows]:
    """Spread each batch evenly over the time since the one before, if the first rows show batches.

    `time` and `axes` are places in the rows. The times may be in any unit.
    """
    if (first := next(blocks, None)) is None:
        return
    head = first[1][:ROWS_TO_JUDGE]
    whole = np.isfinite(head[:, [time, *axes]]).all(axis=1)
    # A table in which the sensors take turns has many rows with no reading, and is left alone.
    period = _period(head[whole, time], head[whole][:, axes]) if whole.mean() > 0.98 else 0
    if not period:
        yield from chain([first], blocks)
        return
    notes.append("Its times were stamped in batches, and are spread evenly.")
    lines, rows, before = first[0][:0], first[1][:0], -np.inf
    for block in chain([first], blocks, [None]):
        if block:
            lines, rows = np.append(lines, block[0]), np.vstack([rows, block[1]])
        steps = np.diff(rows[:, time])
        ends = np.flatnonzero(np.append(~(np.abs(steps) < _WITHIN_A_BATCH * period), not block))
        # The last batch waits for the next block, unless the batches have ceased.
        ends = ends if len(ends) or len(rows) < ROWS_TO_JUDGE else np.array([len(rows) - 1])
        if len(ends) and len(rows):
            counts, done = np.diff(ends, prepend=-1), ends[-1] + 1
            stamps = rows[ends - counts + 1, time]
            each = np.diff(stamps, prepend=before) / counts
            each[~((each > 0) & (each < _LATEST_BATCH * period))] = period
            to_go = np.repeat(ends, counts) - np.arange(done)
            rows[:done, time] = np.repeat(stamps, counts) - to_go * np.repeat(each, counts)
            yield lines[:done], rows[:done]
            lines, rows, before = lines[done:], rows[done:], stamps[-1]


def _period(times: Floats, values: Floats) -> float:
    """The time between readings if they come in batches, or else 0."""
    steps = np.diff(times)
    if len(steps) < _FEWEST_BATCHES * _SMALLEST_BATCH:
        return 0
    within = np.abs(steps) < _WITHIN_A_BATCH * np.abs(steps).mean()
    starts = np.flatnonzero(~within) + 1
    if len(starts) < _FEWEST_BATCHES or np.median(np.diff(starts)) < _SMALLEST_BATCH:
        return 0
    # Some apps repeat a reading in the rows that they write for other sensors.
    fresh = np.abs(np.diff(values, axis=0)).sum(axis=1) > 0
    if fresh[within].mean() < 0.7 * fresh[~within].mean():
        return 0
    period = float(np.median(np.diff(times[starts]) / np.diff(starts)))
    return period if np.quantile(np.abs(steps[within]), 0.9) < _WITHIN_A_BATCH * period else 0
