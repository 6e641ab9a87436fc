"""Readings that were stamped when their batch arrived, and not when each was taken.

A recording that was made in bursts looks much the same: short steps of time, and then a long one.
Its times are true, however, and must be left as they are.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError
from moa_ossl.io.hints import TIME_UNITS
from moa_ossl.io.moments import epoch_seconds
from moa_ossl.recordings.phone.clock import infer_unit

ROWS_TO_JUDGE = 2000
_FEWEST_BATCHES, _SMALLEST_BATCH = 4, 3
_WITHIN_A_BATCH = 0.2
"""A step is within a batch if it is under this share of the mean step."""
_LATEST_BATCH = 2.5
"""A batch that comes after more than this many times its own length follows a gap."""
_SHORTEST_BURST, _LONGEST_DELIVERY, _FASTEST_SENSOR = 0.4, 1.5, 520
"""In seconds, seconds and Hz. Rows that span `_SHORTEST_BURST` are a burst if they come no faster
than a sensor reports. Rows that span `_LONGEST_DELIVERY` are a burst at any rate."""
_LEAST_DUTY_CYCLE, _SLOWEST_STEP = 0.01, 0.11
"""Where the unit of time is a guess, bursts must fill this share of the recording, and their
readings must come within this many seconds of each other."""
_BREAK_IN_THE_MOTION = 3
"""Between bursts, the readings of a moving sensor change this many times more than within one."""

Rows = tuple[Ints, Floats]


def spread(
    blocks: Iterator[Rows],
    time: int,
    axes: Sequence[int],
    notes: list[str],
    unit: str | None = None,
) -> Iterator[Rows]:
    """Spread each batch evenly over the time since the one before, if the first rows show batches.

    `time` and `axes` are places in the rows. `unit` is that of the times, or None if it is unknown.
    """
    if (first := next(blocks, None)) is None:
        return
    head = first[1][:ROWS_TO_JUDGE]
    whole = np.isfinite(head[:, [time, *axes]]).all(axis=1)
    # A table in which the sensors take turns has many rows with no reading, and is left alone.
    period = _period(head[whole, time], head[whole][:, axes], unit) if whole.mean() > 0.98 else 0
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


def _period(times: Floats, values: Floats, unit: str | None) -> float:
    """The time between readings if they come in batches, or else 0."""
    steps = np.diff(times)
    if len(steps) < _FEWEST_BATCHES * _SMALLEST_BATCH:
        return 0
    within = np.abs(steps) < _WITHIN_A_BATCH * np.abs(steps).mean()
    starts = np.flatnonzero(~within) + 1
    if len(starts) < _FEWEST_BATCHES or np.median(np.diff(starts)) < _SMALLEST_BATCH:
        return 0
    # Some apps repeat a reading in the rows that they write for other sensors.
    changes = np.abs(np.diff(values, axis=0)).sum(axis=1)
    fresh = changes > 0
    if fresh[within].mean() < 0.7 * fresh[~within].mean():
        return 0
    period = float(np.median(np.diff(times[starts]) / np.diff(starts)))
    if np.quantile(np.abs(steps[within]), 0.9) >= _WITHIN_A_BATCH * period:
        return 0
    # From one batch to the next the motion goes on, but between bursts some of it is missed.
    usual = np.quantile(changes[within], 0.75)
    broken = 0 < _BREAK_IN_THE_MOTION * usual < np.median(changes[~within])
    timed = np.median(steps[within]) > 0
    return 0 if (broken and timed) or _last_as_bursts_do(times, starts, period, unit) else period


def _last_as_bursts_do(times: Floats, starts: Ints, period: float, unit: str | None) -> bool:
    """Whether the groups of rows that begin at `starts` take too long to be batches arriving."""
    length = float(np.median(times[starts[1:] - 1] - times[starts[:-1]]))
    step = length / float(np.median(np.diff(starts)) - 1)
    if length <= 0:
        return False
    if unit:
        size = TIME_UNITS[unit]
    elif since_1970 := epoch_seconds(times[0]):
        size = since_1970 / times[0]
    elif step < _LEAST_DUTY_CYCLE * period:
        return False
    else:
        try:
            size = TIME_UNITS[infer_unit(times[0] + step * np.arange(3), "")]
        except OsslError:
            return False
        if step * size > _SLOWEST_STEP:
            return False
    slow_enough = step * size * _FASTEST_SENSOR >= 1
    return length * size >= (_SHORTEST_BURST if slow_enough else _LONGEST_DELIVERY)
