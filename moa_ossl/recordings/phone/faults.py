"""What went wrong with a sensor, though its file is sound: stray rates, and values that stick."""

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import warn
from moa_ossl.io.resampling import ALIASING_RATE, GAP, join_rows
from moa_ossl.io.units import RATE
from moa_ossl.recordings.phone.readings import Readings

_STUCK = 3  # seconds
_IN_MOTION = 0.08
"""The deviation of the acceleration's size, as a share of that size, over a stride's time."""
_DEAD_BAND = 0.15
"""A sensor that sleeps at rest has first stayed within this share of its last reading."""
_STRIDE, _STRIDES = 0.7, 3
_KEPT = 250  # readings, enough for those strides at 100 Hz


class Strays:
    """Counts the time spent at a rate that needs a filter, where the first rate needed none."""

    def __init__(self, rates: dict[str, float]) -> None:
        self._rates, self._unfiltered = rates, 0.0

    def note(self, block: Readings) -> None:
        steps, seconds = len(block.seconds) - 1, float(block.seconds[-1] - block.seconds[0])
        fast = steps > RATE and seconds / steps < 0.7 / RATE
        if fast and self._rates.get(block.kind, np.inf) <= ALIASING_RATE:
            self._unfiltered += seconds

    def report(self, where: str) -> None:
        if (seconds := self._unfiltered / len(self._rates)) > 4:
            warn(
                f"{where}: for {seconds:.0f} s the rate rises well above its start, and is not "
                "filtered. Keep the app's rate fixed."
            )


class Sticking:
    """Finds where an accelerometer goes straight from motion to repeating one value.

    Some sensors repeat a value on purpose, but only after they have come to rest.
    """

    def __init__(self) -> None:
        self._seconds, self._values = np.empty(0), np.empty((0, 3))
        self._lengths: dict[float, float] = {}
        """By the time at which it stuck."""

    def note(self, block: Readings) -> None:
        seconds = np.concatenate([self._seconds, block.seconds])
        values = join_rows(self._values, block.values)
        same = (values[1:, 0] == values[:-1, 0]) & (values[1:, 1] == values[:-1, 1])
        same &= (values[1:, 2] == values[:-1, 2]) & (np.diff(seconds) <= GAP + _STUCK)
        same[max(len(self._seconds) - 2, 0) : len(self._seconds) - 1] |= self._ended_in_a_run()
        starts, ends = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2).T
        long = seconds[ends] - seconds[starts] >= _STUCK
        for start, end in zip(starts[long], ends[long], strict=True):
            before = slice(max(start - _KEPT, 0), start + 1)
            if _in_motion(seconds[start] - seconds[before], values[before]):
                self._lengths[seconds[start]] = seconds[end] - seconds[start]
        # Of the latest run, its first and last readings are enough to go on from.
        last = len(seconds) - 1
        began = starts[-1] if len(ends) and ends[-1] == last else last
        kept = np.arange(max(began - _KEPT, 0), began + 1)
        kept = kept if began == last else np.append(kept, last)
        self._seconds, self._values = seconds[kept], values[kept]

    def _ended_in_a_run(self) -> bool:
        return len(self._values) > 1 and bool((self._values[-1] == self._values[-2]).all())

    def report(self, where: str, origin: float) -> list[str]:
        if not self._lengths:
            return []
        note = (
            f"The accelerometer sticks at one value in the middle of a movement, first at "
            f"{min(self._lengths) - origin:.0f} s, for {sum(self._lengths.values()):.0f} s in all."
        )
        warn(f"{where}: {note[0].lower()}{note[1:]} That time passes for rest, so do not trust it.")
        return [note]


def _in_motion(ages: Floats, values: Floats) -> bool:
    """Whether each of the last few strides' time was vigorous, up to the very end."""
    sizes = np.linalg.norm(values, axis=1)
    strides = (sizes[ages // _STRIDE == number] for number in range(_STRIDES))
    settled = (
        np.linalg.norm(values[ages <= GAP] - values[-1], axis=1).max() < _DEAD_BAND * sizes[-1]
    )
    return not settled and all(
        len(some) > 3 and some.std() > _IN_MOTION * some.mean() for some in strides
    )
