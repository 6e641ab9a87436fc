"""A body-worn logger's files as one export."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import chain
from zoneinfo import ZoneInfo

import numpy as np

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.hints import Hints
from moa_ossl.io.moments import DAY, EPOCH, WallClock
from moa_ossl.recordings.devices import Block, Device
from moa_ossl.recordings.devices.losses import DAMAGED as DAMAGED
from moa_ossl.recordings.devices.losses import damage_warnings, span_warnings
from moa_ossl.recordings.phone.clock import MAX_DAYS
from moa_ossl.recordings.phone.columns import ACC, GYRO, Sensor
from moa_ossl.recordings.phone.export import Export
from moa_ossl.recordings.phone.readings import Findings, Readings

_JITTER = 1.0  # seconds
_LONGEST_DELAY = 366 * DAY
"""A device that was set up longer than this before its first reading has a wrong header."""

Opened = tuple[Device, Block, Iterator[Block]]


def logger_export(devices: Sequence[Device], where: str, hints: Hints) -> Export:
    """Several files are joined in time order."""
    opened = sorted(map(_open, devices), key=lambda one: one[1].seconds[0])
    device, findings = opened[0][0], Findings()
    units = {ACC: "g"} | (
        {GYRO: "deg/s"} if all(b.rotation is not None for _, b, _ in opened) else {}
    )
    sensors = {
        kind: Sensor(kind, (), unit, hints.sign == "apple" and kind == ACC, "")
        for kind, unit in units.items()
    }
    notes = [f"Joined {len(devices)} files in time order."] if len(devices) > 1 else []
    readings, wall = _readings(opened, GYRO in sensors, findings), _wall_clock(device, hints)
    return Export(where, device.maker, sensors, readings, notes, findings=findings, wall=wall)


def _open(device: Device) -> Opened:
    blocks = device.blocks()
    return device, next(blocks), blocks


def _wall_clock(device: Device, hints: Hints) -> WallClock:
    """The device's clock keeps the offset from UTC that held when it was set, all year round."""
    zone = device.zone or (ZoneInfo(hints.timezone) if hints.timezone else None)
    first, clock_set = device.losses.first, device.header.clock_set
    moment = clock_set if clock_set and 0 <= first - clock_set < _LONGEST_DELAY else first
    offset = zone and zone.utcoffset(EPOCH + timedelta(seconds=moment))
    return hints.in_zone(WallClock(-offset.total_seconds() if offset else 0, zone))


def _readings(opened: Sequence[Opened], gyroscope: bool, findings: Findings) -> Iterator[Readings]:
    for number, (device, first, blocks) in enumerate(opened, 1):
        where, losses, earlier = device.entry.where, device.losses, 0.0
        findings.first = min(findings.first, float(first.seconds[0]))
        limit = findings.first + MAX_DAYS * DAY
        if not findings.last - _JITTER <= first.seconds[0] < limit:
            when = "a month after" if first.seconds[0] >= limit else "at the same time as"
            raise OsslError(
                f"{where}: was recorded {when} another file. Name one recording. For a folder of "
                "several people's recordings, run `moa-ossl study`."
            )
        span = span_warnings(losses, device.header, number == 1, number == len(opened))
        for message in (*damage_warnings(losses), *span):
            warn(f"{where}: {message}")
        if losses.gaps:
            findings.missing[DAMAGED] = findings.missing.get(DAMAGED, 0) + losses.gaps
        for seconds, acceleration, rotation in chain([first], blocks):
            if seconds[0] > limit:
                break
            steps = np.diff(seconds, prepend=findings.last)
            if steps.min() <= 0 or seconds[-1] > limit:
                earlier -= steps[steps < -_JITTER].sum()
                latest = np.maximum.accumulate(np.append(findings.last, seconds))
                kept = (seconds > latest[:-1]) & (seconds <= limit)
                seconds, acceleration = seconds[kept], acceleration[kept]
                rotation = None if rotation is None else rotation[kept]
            if len(seconds):
                findings.last = float(seconds[-1])
                yield Readings(ACC, seconds, acceleration)
                if gyroscope and rotation is not None:
                    yield Readings(GYRO, seconds, rotation)
        if earlier:
            warn(f"{where}: {earlier:.0f} s are left out, since the device's clock went back.")
        if (later := losses.last - limit) > _JITTER:
            warn(f"{where}: {later:.0f} s after the first {MAX_DAYS} days are left out.")
