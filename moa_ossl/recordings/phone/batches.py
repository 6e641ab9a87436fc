"""Readings that were stamped when their batch arrived, and not when each was taken.

A recording that was made in bursts looks much the same: short steps of time, and then a long one.
Its times are true, however, and must be left as they are.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.errors import OsslError, warn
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
_SLOWEST_STEP = 0.11
"""Where the unit of time is a guess, a burst's readings must come within this many seconds."""
_LEAST_DUTY_CYCLE, _SHORTEST_RARE_BURST = 0.01, 2.5
"""Bursts that fill less than this share of the time are rare, and must last this many seconds."""
_BREAK_IN_THE_MOTION = 3
"""Between bursts, the readings of a moving sensor change this many times more than within one."""
_STEADY = 0.05
"""The share by which the count of a steady sensor's readings varies from second to second."""

Rows = tuple[Ints, Floats]


@dataclass(frozen=True)
class _Groups:
    """Runs of rows with close times, which are batches or bursts. Times are in the file's unit."""

    first_time: float
    length: float
    """The usual time from a group's first row to its last."""
    step: float
    """The usual time between the rows of a group."""
    period: float
    """The time between the rows if they were spread evenly."""
    motion_breaks: bool
    motion_goes_on: bool
    """The motion goes on from one batch to the next, but between bursts some of it is missed.
    A sensor at rest shows neither."""

    def last_as_bursts_do(self, size: float) -> bool:
        """Whether they take too long to be batches arriving, in a unit of `size` seconds."""
        slow_enough = self.step * size * _FASTEST_SENSOR >= 1
        return self.length * size >= (_SHORTEST_BURST if slow_enough else _LONGEST_DELIVERY)


def spread(
    blocks: Iterator[Rows],
    time: int,
    axes: Sequence[int],
    notes: list[str],
    unit: str | None = None,
    where: str = "the recording",
) -> Iterator[Rows]:
    """Spread each batch evenly over the time since the one before, if the first rows show batches.

    `time` and `axes` are places in the rows. `unit` is that of the times, or None if it is unknown.
    """
    if (first := next(blocks, None)) is None:
        return
    head = first[1][:ROWS_TO_JUDGE]
    whole = np.isfinite(head[:, [time, *axes]]).all(axis=1)
    # A table in which the sensors take turns has many rows with no reading, and is left alone.
    head = head[whole] if whole.mean() > 0.98 else head[:0]
    second, period = _whole_seconds(head[:, time], head[:, axes], unit)
    period = period or _period(head[:, time], head[:, axes], unit, where)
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
            since = np.diff(stamps, prepend=before)
            each, lasts = since / counts, stamps.copy()
            each[~((each > 0) & (each < _LATEST_BATCH * period))] = period
            if second:  # A burst ends partway through a second, and its rows do not fill it.
                ends_a_burst = np.append(steps, np.inf)[ends] > 1.5 * second
                short = ends_a_burst & (since < 1.5 * second) & (counts * period < second)
                each[short] = period
                lasts[short] += counts[short] * period - second
            to_go = np.repeat(ends, counts) - np.arange(done)
            rows[:done, time] = np.repeat(lasts, counts) - to_go * np.repeat(each, counts)
            yield lines[:done], rows[:done]
            lines, rows, before = lines[done:], rows[done:], stamps[-1]


def _whole_seconds(times: Floats, values: Floats, unit: str | None) -> tuple[float, float]:
    """If steady readings are stamped to the whole second, a second and their period. Else zeros."""
    steps = np.diff(times)
    if not len(starts := np.flatnonzero(steps)) or _repeats_readings(values, steps == 0):
        return 0, 0
    second = 1 / (_unit_in_seconds(times[0], unit) or 1)
    follows = np.isclose(steps[starts], second, rtol=1e-3)
    # Only a second with readings on both sides of it is sure to be full.
    counts = np.diff(starts)[follows[:-1] & follows[1:]]
    if len(counts) < _FEWEST_BATCHES or (usual := float(np.median(counts))) < _SMALLEST_BATCH:
        return 0, 0
    steady = np.quantile(np.abs(counts - usual), 0.75) <= 1 + _STEADY * usual
    return (second, second / usual) if steady and steps[starts].min() > second / 2 else (0, 0)


def _repeats_readings(values: Floats, within: Bools) -> bool:
    """Some apps repeat a reading in the rows that they write for other sensors."""
    fresh = np.abs(np.diff(values, axis=0)).sum(axis=1) > 0
    return not within.any() or fresh[within].mean() < 0.7 * fresh[~within].mean()


def _period(times: Floats, values: Floats, unit: str | None, where: str) -> float:
    """The time between readings if they come in batches, or else 0."""
    steps = np.diff(times)
    if len(steps) < _FEWEST_BATCHES * _SMALLEST_BATCH:
        return 0
    within = np.abs(steps) < _WITHIN_A_BATCH * np.abs(steps).mean()
    starts = np.flatnonzero(~within) + 1
    if len(starts) < _FEWEST_BATCHES or np.median(np.diff(starts)) < _SMALLEST_BATCH:
        return 0
    if _repeats_readings(values, within):
        return 0
    period = float(np.median(np.diff(times[starts]) / np.diff(starts)))
    if np.quantile(np.abs(steps[within]), 0.9) >= _WITHIN_A_BATCH * period:
        return 0

    length = float(np.median(times[starts[1:] - 1] - times[starts[:-1]]))
    changes = np.abs(np.diff(values, axis=0)).sum(axis=1)
    across = np.median(changes[~within])
    groups = _Groups(
        first_time=float(times[0]),
        length=length,
        step=length / float(np.median(np.diff(starts)) - 1),
        period=period,
        motion_breaks=0 < _BREAK_IN_THE_MOTION * np.quantile(changes[within], 0.75) < across,
        motion_goes_on=_BREAK_IN_THE_MOTION * across < values.std(axis=0).sum(),
    )
    size = _unit_in_seconds(times[0], unit)
    if np.median(steps[within]) > 0:
        return 0 if _are_bursts(groups, size, where) else period
    # Most rows repeat a time, so they have to be spread even if they were recorded in bursts.
    if size and length * size >= 1:  # Each burst holds several batches, so close the gaps.
        closed = np.where(within, steps, steps[within].max())
        return _period(np.append(times[0], closed).cumsum(), values, unit, where)
    if groups.motion_breaks:
        warn(
            f"{where}: groups of its rows share one time, and are spread evenly between those "
            "times. The motion breaks between the groups, so they may be bursts, which this "
            "would stretch. If they are, export the recording with a time for each row."
        )
    return period


def _are_bursts(groups: _Groups, size: float | None, where: str) -> bool:
    """`size` is the unit of time in seconds, if it is known."""
    if groups.motion_breaks:
        return True
    if size:
        return groups.last_as_bursts_do(size)
    # Try the unit in which the steps within a group would be a sensor's rate.
    try:
        guess = infer_unit(groups.first_time + groups.step * np.arange(3), where)
    except OsslError:
        return False
    size = TIME_UNITS[guess]
    if groups.step * size > _SLOWEST_STEP or not groups.last_as_bursts_do(size):
        return False
    if groups.step >= _LEAST_DUTY_CYCLE * groups.period:
        return True
    # Rare bursts in one unit look just like batches in a unit that is a thousand times smaller.
    if groups.motion_goes_on or groups.length * size < _SHORTEST_RARE_BURST:
        return False
    warn(
        f"{where}: is read as bursts of {groups.length * size:.0f} s with long gaps, which takes "
        f"its times to be in {guess}. If they are in another unit, give --time-unit."
    )
    return True


def _unit_in_seconds(first_time: float, unit: str | None) -> float | None:
    """The unit of the times, if it is stated or they count from 1970."""
    if unit:
        return TIME_UNITS[unit]
    since_1970 = epoch_seconds(first_time)
    return since_1970 and since_1970 / first_time
