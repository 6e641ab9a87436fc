"""One clean signal from any export: 50 Hz, g with Android's sign, and rad/s."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import reduce
from itertools import chain

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.hints import Hints, size_and_zero
from moa_ossl.io.moments import DAY, WallClock
from moa_ossl.io.resampling import GAP
from moa_ossl.io.source import Entry
from moa_ossl.io.units import CHANNELS, MOST_G, MOST_RAD_PER_S, RATE
from moa_ossl.recordings.devices import devices_in
from moa_ossl.recordings.phone.alignment import NO_READINGS, ONE_SENSOR, TOO_SLOW, align
from moa_ossl.recordings.phone.calibration import Rotation, acceleration_scale
from moa_ossl.recordings.phone.columns import GYRO
from moa_ossl.recordings.phone.export import Export, open_export
from moa_ossl.recordings.phone.files import holds_a_sensor
from moa_ossl.recordings.phone.impossible import IMPOSSIBLE, Samples, Screen, unbroken_stretches
from moa_ossl.recordings.phone.logger import logger_export
from moa_ossl.recordings.phone.readings import Findings, Mark

_REMEDIES = {
    TOO_SLOW: "Set the app's rate to 50 Hz or more.",
    ONE_SENSOR: "To use the accelerometer alone, pass only its file.",
    IMPOSSIBLE: "Check the sensor, and record again.",
}
YEAR_2100 = 4.1e9
_PROBE_SECONDS, _LIVE_PROBE_SECONDS, _LONGEST_PROBE_SECONDS = 30, 3, 1200


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive samples. There was a gap before it if it starts later than the last one ended."""

    start: int
    """In samples from the recording's first."""
    samples: Floats


@dataclass(frozen=True)
class Timing:
    """How seconds from a recording's start relate to its other clocks."""

    length: float = float("inf")
    file_start: float = 0
    """What the file's own column of times read at the start, in seconds."""
    file_unit: float = 1
    """That column's unit, in seconds."""
    wall: WallClock | None = None
    resumed_at: float = 0
    """The time of the start in the rows of a run that resumes a stream."""

    @property
    def slack(self) -> float:
        """How far a label, timed by hand, may pass the end and be cut there."""
        return max(10, self.length / 10)


class Signal:
    """A recording, read as it is iterated over. Made by `read_recording`."""

    def __init__(
        self, entries: Sequence[Entry], where: str, hints: Hints, live: bool = False
    ) -> None:
        self.where = where
        self.live = live
        """Whether the samples arrive as they are recorded."""
        self._entries, self._hints = entries, hints
        self.recognised: list[str] = []
        """What was found, in words. Complete once the signal has been read."""
        self.device, self.rate = "", 0.0
        """The app or the logger, and its accelerometer's rate in Hz. Known after reading."""
        self.longest = 0
        """The most samples without a gap."""
        self.timing = Timing()
        """Complete once the signal has been read. Its clocks are known from the first chunk on."""
        self.missing: dict[str, float] = {}
        """Between the first and the last reading, the seconds that have no samples, by the reason.

        Complete once the signal has been read."""
        self.marks: list[Mark] | None = None
        """Make it a list to have a column of labels read into it, on the file's own clock."""

    def __iter__(self) -> Iterator[Chunk]:
        with self._open() as export:
            self.marks = export.findings.marks
            origin, end, run, gaps, total = None, 0, 0, 0, 0
            for numbers, samples in Screen(export, self.live).run(_calibrate(export, self.live)):
                if origin is None:
                    origin = int(numbers[0])
                    self.timing = _timing(export, origin)
                for own, part in unbroken_stretches(numbers, samples):
                    start = int(own[0]) - origin
                    gaps += start > end
                    run = len(part) + (run if start == end else 0)
                    end, total = start + len(part), total + len(part)
                    self.longest = max(self.longest, run)
                    yield Chunk(start, part)
            self.timing = replace(self.timing, length=end / RATE)
            length = f"{total / RATE:.1f} s at {RATE} Hz"
            length += f", in {gaps + 1} parts over {end / RATE:.1f} s." if gaps else "."
            self.device, self.rate = export.app, export.findings.rate
            self.missing = _missing(export.findings, total / RATE)
            why = [f"{s:.1f} s are missing, since {r}." for r, s in self.missing.items() if s >= 1]
            self.recognised = [
                f"Recognised {export.app}.",
                *dict.fromkeys(export.notes),
                length,
                *why,
            ]

    def _open(self) -> AbstractContextManager[Export]:
        if devices := devices_in(self._entries):
            own = {device.entry for device in devices}
            others = (e for e in self._entries if e not in own and holds_a_sensor(e, self._hints))
            if other := next(others, None):
                warn(f"{other.where}: is left out, since {devices[0].entry.where} is read.")
            return nullcontext(logger_export(devices, self.where, self._hints))
        return open_export(self._entries, self.where, self._hints, self.marks is not None)

    def require_window(self, size: int) -> None:
        """Call after reading."""
        if self.longest >= size:
            return
        reason = max(self.missing, key=self.missing.__getitem__, default=NO_READINGS)
        lost = self.missing.get(reason, 0)
        remedy = _REMEDIES.get(reason, "Record for longer, and without a break.")
        if self.timing.file_unit != 1:
            remedy += " If its times are not in the unit taken, give --time-unit."
        why = f"{lost:.0f} s are missing, since {reason}. " if lost > size / RATE else ""
        raise OsslError(
            f"{self.where}: its longest stretch without a gap is {self.longest / RATE:.1f} s, "
            f"shorter than one window of {size / RATE:g} s. {why}{remedy}"
        )


def _missing(findings: Findings, seconds: float) -> dict[str, float]:
    """Whatever no other reason explains had no readings."""
    rest, missing = float(findings.last - findings.first) + 1 / RATE - seconds, {}
    for reason, amount in {**findings.missing, NO_READINGS: rest}.items():
        if (amount := min(float(amount), rest)) > GAP:  # Less is the rounding at a stretch's ends.
            missing[reason], rest = amount, rest - amount
    return missing


def _timing(export: Export, first_sample: int) -> Timing:
    start, wall = export.findings.origin + first_sample / RATE, export.wall
    wall = wall and wall.shifted(start)
    plausible = wall and -DAY <= wall.zero < YEAR_2100
    return Timing(
        file_start=start, file_unit=export.findings.time_unit, wall=wall if plausible else None
    )


def _calibrate(export: Export, live: bool) -> Iterator[tuple[Ints, Floats]]:
    """Check the start of the signal, which also settles a unit that the file does not state."""
    blocks = _in_stated_units(export, live)
    wanted, head = RATE * (_LIVE_PROBE_SECONDS if live else _PROBE_SECONDS), list[Samples]()
    while True:
        while sum(len(numbers) for numbers, _ in head) < wanted and (block := next(blocks, None)):
            head.append(block)
        if not head:
            return
        probe = np.concatenate([samples for _, samples in head])[:wanted]
        try:
            scale = acceleration_scale(export, probe[:, :3])
            break
        except OsslError:
            # A recording may begin with motion that hides gravity.
            if live or len(probe) < wanted or wanted > RATE * _LONGEST_PROBE_SECONDS:
                raise
            wanted *= 4
    rotation, origin = Rotation(export, probe[: RATE * _PROBE_SECONDS]), head[0][0][0]
    for numbers, samples in chain(head, blocks):
        rotation.watch(samples)
        if (scale, rotation.scale) != (1, 1):
            samples *= np.repeat([scale, rotation.scale], 3)[: samples.shape[1]]
        _check_range(numbers, origin, samples, export.where)
        yield numbers, samples


def _in_stated_units(export: Export, live: bool) -> Iterator[tuple[Ints, Floats]]:
    units = {kind: size_and_zero(sensor.unit or "g") for kind, sensor in export.sensors.items()}
    signs = {kind: -1 if sensor.apple else 1 for kind, sensor in export.sensors.items()}
    for numbers, block in align(export, live):
        if len(numbers):
            scaled = {}
            for kind, samples in block.items():
                size, zero = units[kind]
                scaled[kind] = (samples - zero if zero else samples) * (size * signs[kind])
            rotation = scaled.pop(GYRO, None)
            acceleration = reduce(np.add, scaled.values())
            yield numbers, acceleration if rotation is None else np.hstack([acceleration, rotation])


def beyond_any_phone(samples: Floats) -> Ints:
    """The rows that hold a value which no phone reports."""
    if samples.size and samples.min() >= -MOST_RAD_PER_S and samples.max() <= MOST_RAD_PER_S:
        return np.empty(0, dtype=int)
    limits = np.repeat([MOST_G, MOST_RAD_PER_S], 3)[: samples.shape[1]]
    return np.flatnonzero(~(np.abs(samples) <= limits).all(axis=1))


def _check_range(numbers: Ints, origin: int, samples: Floats, where: str) -> None:
    if len(wild := beyond_any_phone(samples)):
        raise OsslError(
            f"{where}: at {(numbers[wild[0]] - origin) / RATE:.2f} s a reading is over {MOST_G} g "
            f"or {MOST_RAD_PER_S} rad/s, so its units cannot be right. Mend that row, or give "
            "--acc-unit or --gyro-unit."
        )


def signal_rows(chunk: Chunk) -> str:
    """The lines that follow SIGNAL_HEADER. With no gyroscope, its cells are empty."""
    count, channels = map(int, chunk.samples.shape)
    times = np.arange(chunk.start, chunk.start + count) / RATE
    # Adding zero turns -0.0 into 0.0.
    values = np.column_stack([times, chunk.samples.round(6) + 0]).ravel().tolist()
    row = "%.2f" + ",%.6f" * channels + "," * (len(CHANNELS) - channels) + "\n"
    return (row * count) % tuple(values)
