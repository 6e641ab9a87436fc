"""Putting an export's sensors on one 50 Hz clock."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import reduce
from itertools import chain

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.hints import TIME_UNITS
from moa_ossl.io.resampling import GAP, LONGEST_HOLE, Resampler, join_rows
from moa_ossl.io.units import RATE
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, GYRO
from moa_ossl.recordings.phone.export import Export
from moa_ossl.recordings.phone.faults import Sticking, Strays
from moa_ossl.recordings.phone.readings import Readings

NO_READINGS, ZEROS = "there are no readings", "the accelerometer reads only zeros"
TOO_SLOW, ONE_SENSOR = "the rate falls below 10 Hz", "only one sensor was recording"
"""The reasons why some of a recording has no samples."""

LOWEST_RATE = 10
GOOD_RATE = 25
_PROBE = 2.5  # seconds of readings from which a rate is measured
_PATIENCE = 600  # seconds that a file's sensor may take to start
_LIVE_PATIENCE = 60  # seconds that a live stream may take to reach a usable rate
_MOST_WAITING = 1 << 20  # samples kept for a sensor that has fallen silent
_FASTER = "Set the app to 50 Hz or more. If the file's times are wrong, give --time-unit or --rate."

Block = tuple[Ints, dict[str, Floats]]
"""Sample numbers, and each sensor's samples."""


def align(export: Export, live: bool) -> Iterator[Block]:
    """Yield the samples at which every sensor was recording, and note why the rest are missing."""
    head, findings = _read_head(export, live), export.findings
    late = _leave_out_a_gyroscope_on_another_clock(export, head)
    rates = {kind: _rate(export, kind, blocks) for kind, blocks in head.items()}
    origin = findings.origin = max(float(blocks[0].seconds[0]) for blocks in head.values())
    resamplers = {kind: Resampler(origin, rate, bridge=True) for kind, rate in rates.items()}
    main = ACC if ACC in head else GRAVITY
    findings.rate = rates[main]
    waiting, strays, sticking = _Waiting(list(head)), Strays(rates), Sticking()
    for block in chain(*head.values(), export.readings):
        strays.note(block)
        if block.kind == main:
            sticking.note(block)
        if block.kind in resamplers:
            yield waiting.add(block.kind, *resamplers[block.kind].push(block.seconds, block.values))
        elif not late:
            late = True
            warn(
                f"{export.where}: the gyroscope starts only {block.seconds[0] - origin:.0f} s in, "
                "and is left out. To use it, split the recording there, or mend its clock."
            )
    for kind, resampler in resamplers.items():
        yield waiting.add(kind, *resampler.finish())
    if not waiting.matched and len(head) > 1 and all(waiting.seen.values()):
        raise OsslError(
            f"{export.where}: the sensors' times never overlap. Use files from one recording."
        )
    if GYRO in export.sensors and GYRO not in head and not (late or export.may_lack_gyroscope):
        warn(f"{export.where}: the gyroscope has no readings, and is left out.")
    if (alone := (max(waiting.seen.values()) - waiting.matched) / RATE) > 2:
        warn(f"{export.where}: {alone:.0f} s in which only one sensor was recording are left out.")
    findings.first -= findings.leading_zeros
    findings.missing |= {
        ZEROS: findings.leading_zeros + findings.zeros,
        TOO_SLOW: resamplers[main].too_slow,
        ONE_SENSOR: (waiting.seen[main] - waiting.matched) / RATE,
    }
    for reason in (ZEROS, TOO_SLOW):
        if (seconds := findings.missing[reason]) > 2:
            warn(f"{export.where}: {seconds:.0f} s are left out, since {reason}.")
    if bridged := resamplers[main].bridged:
        export.notes.append(f"Bridged {bridged:.1f} s of holes, each {LONGEST_HOLE} s or less.")
    strays.report(export.where)
    export.notes.extend(sticking.report(export.where, origin))


def _leave_out_a_gyroscope_on_another_clock(
    export: Export, head: dict[str, list[Readings]]
) -> bool:
    if GYRO not in head:
        return False
    own, main = head[GYRO], head.get(ACC) or head[GRAVITY]
    if (
        own[0].seconds[0] < main[-1].seconds[-1] + 1
        and main[0].seconds[0] < own[-1].seconds[-1] + 1
    ):
        return False
    warn(
        f"{export.where}: the gyroscope's times never overlap the accelerometer's, so it is left "
        f"out. It starts {own[0].seconds[0] - main[0].seconds[0]:+.0f} s from it, and may be on "
        "another clock."
    )
    del head[GYRO]
    return True


def _read_head(export: Export, live: bool) -> dict[str, list[Readings]]:
    """Read until each sensor has kept a usable rate for a while, or has had its time to."""
    head: dict[str, list[Readings]] = {kind: [] for kind in export.sensors}
    untimed, held = set(head), 0
    for block in export.readings:
        blocks, held = head[block.kind], held + len(block.seconds)
        blocks.append(block)
        since = bisect_left(blocks, block.seconds[0] - 2 * _PROBE, key=lambda b: b.seconds[-1])
        if block.kind in untimed and _probe(blocks[since:]):
            untimed.remove(block.kind)
        waited = block.seconds[0] - blocks[0].seconds[0]
        if waited >= (_PROBE + 1 if live else _PATIENCE) and not head.get(GYRO):
            untimed.discard(GYRO)
        if block.kind == GYRO and held > _MOST_WAITING // 2 and sum(map(bool, head.values())) == 1:
            head[GYRO], held = blocks[-1:], len(block.seconds)  # Its clock is far behind.
        if not untimed or held > _MOST_WAITING or (live and waited > _LIVE_PATIENCE):
            break
    if GYRO in head and not head[GYRO]:
        del head[GYRO]
    for kind, blocks in head.items():
        if sum(len(block.seconds) for block in blocks) < 2:
            raise OsslError(
                f"{export.where}: the {kind} has only zeros, or under two readings at distinct "
                "times, which is shorter than a window. Record again, or give --rate."
            )
    return head


def _probe(blocks: list[Readings]) -> slice | None:
    """The first readings that keep a usable rate for long enough to measure it."""
    seconds = np.concatenate([block.seconds for block in blocks])
    ends = np.searchsorted(seconds, seconds + _PROBE)
    enough = (ends - np.arange(len(ends)) >= 0.98 * LOWEST_RATE * _PROBE) & (ends < len(ends))
    if not enough.any():
        return None
    # Slow readings may open the first such stretch, so the rate is measured from its last half on.
    first = int(enough.argmax())
    first = (first + ends[first]) // 2 if first else 0
    return slice(first, ends[first])


def _rate(export: Export, kind: str, blocks: list[Readings]) -> float:
    probe = (usable := _probe(blocks)) or slice(None)
    steps = np.diff(np.concatenate([block.seconds for block in blocks])[probe])
    unbroken = steps <= GAP
    steady = unbroken.mean() >= (0.5 if usable else 0.9)
    rate = 1 / float(np.mean(steps[unbroken] if steady else steps))
    # Some apps write rows faster than the sensor reports, repeating its last reading.
    changes = np.abs(np.diff(np.concatenate([b.values for b in blocks])[probe], axis=0)).max(axis=1)
    fresh = np.flatnonzero(changes)
    held = len(fresh) > 3 and np.diff(fresh).min() > 1
    real = (
        rate / float(np.diff(fresh).mean()) if held and np.median(changes[fresh]) > 0.05 else rate
    )
    if real < 0.98 * LOWEST_RATE:
        finer = [
            f" It would fit --time-unit {unit}."
            for unit, size in TIME_UNITS.items()
            if LOWEST_RATE <= real * export.findings.time_unit / size < 500
        ]
        raise OsslError(
            f"{export.where}: the {kind}'s rate is {real:.3g} Hz, too low to show a step; "
            f"{LOWEST_RATE} Hz is the least. {_FASTER}{''.join(finer[:1])}"
        )
    if real < 0.98 * GOOD_RATE and kind != GYRO:
        warn(f"{export.where}: a rate of {real:.0f} Hz loses detail, and accuracy. Prefer 50 Hz.")
    export.notes.append(f"{kind.capitalize()} at {real:.0f} Hz.")
    return rate


class _Waiting:
    """Holds each sensor's samples until the others have caught up."""

    def __init__(self, kinds: list[str]) -> None:
        self._numbers: dict[str, Ints] = {kind: np.empty(0, dtype=np.int64) for kind in kinds}
        self._samples: dict[str, Floats] = {kind: np.empty((0, 3)) for kind in kinds}
        self.seen = dict.fromkeys(kinds, 0)
        self.matched = 0

    def add(self, kind: str, numbers: Ints, samples: Floats) -> Block:
        self.seen[kind] += len(numbers)
        if len(self.seen) == 1:
            self.matched += len(numbers)
            return numbers, {kind: samples}
        self._numbers[kind] = np.concatenate([self._numbers[kind][-_MOST_WAITING:], numbers])
        self._samples[kind] = join_rows(self._samples[kind][-_MOST_WAITING:], samples)
        common = reduce(_in_both, self._numbers.values())
        reached = min(n[-1] if len(n) else -np.inf for n in self._numbers.values())
        block = {}
        for other, held in self._numbers.items():
            block[other] = self._samples[other][_places(held, common)]
            done = np.searchsorted(held, reached, side="right")
            self._numbers[other], self._samples[other] = held[done:], self._samples[other][done:]
        self.matched += len(common)
        return common, block


def _in_both(first: Ints, second: Ints) -> Ints:
    """Of two rising lists of sample numbers, which nearly always begin alike."""
    count = min(len(first), len(second))
    if np.array_equal(first[:count], second[:count]):
        return first[:count]
    return np.intersect1d(first, second, assume_unique=True)


def _places(held: Ints, some: Ints) -> Ints | slice:
    leading = not len(some) or held[len(some) - 1] == some[-1]
    return slice(len(some)) if leading else np.searchsorted(held, some)
