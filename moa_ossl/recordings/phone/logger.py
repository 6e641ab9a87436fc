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
from moa_ossl.recordings.phone.clock import MAX_DAYS
from moa_ossl.recordings.phone.columns import ACC, GYRO, Sensor
from moa_ossl.recordings.phone.export import Export
from moa_ossl.recordings.phone.readings import Findings, Readings

DAMAGED = "blocks of the file are damaged"
_JITTER = 1.0  # seconds

Opened = tuple[Device, Block, Iterator[Block]]


def logger_export(devices: Sequence[Device], where: str, hints: Hints) -> Export:
    """Several files are joined in time order."""
    opened = sorted(map(_open, devices), key=lambda one: one[1].seconds[0])
    (device, first, _), findings = opened[0], Findings()
    units = {ACC: "g"} | (
        {GYRO: "deg/s"} if all(b.rotation is not None for _, b, _ in opened) else {}
    )
    sensors = {
        kind: Sensor(kind, (), unit, hints.sign == "apple" and kind == ACC, "")
        for kind, unit in units.items()
    }
    # The device's clock was set to local time, and knows nothing of summer time.
    zone = device.zone or (ZoneInfo(hints.timezone) if hints.timezone else None)
    offset = zone and zone.utcoffset(EPOCH + timedelta(seconds=float(first.seconds[0])))
    wall = hints.in_zone(WallClock(-offset.total_seconds() if offset else 0, zone))
    notes = [f"Joined {len(devices)} files in time order."] if len(devices) > 1 else []
    readings = _readings(opened, GYRO in sensors, findings)
    return Export(where, device.maker, sensors, readings, notes, findings=findings, wall=wall)


def _open(device: Device) -> Opened:
    blocks = (block for block in device.blocks() if len(block.seconds))
    if (first := next(blocks, None)) is None:
        raise OsslError(
            f"{device.entry.where}: this {device.maker} file has no readings that can be read. "
            "Download it from the device again."
        )
    return device, first, blocks


def _readings(opened: Sequence[Opened], gyroscope: bool, findings: Findings) -> Iterator[Readings]:
    for device, first, blocks in opened:
        where, earlier, later = device.entry.where, 0.0, 0.0
        findings.first = min(findings.first, float(first.seconds[0]))
        limit = findings.first + MAX_DAYS * DAY
        if not findings.last - _JITTER <= first.seconds[0] < limit:
            when = "a month after" if first.seconds[0] >= limit else "at the same time as"
            raise OsslError(
                f"{where}: was recorded {when} another file. Name one recording. For a folder of "
                "several people's recordings, run `moa-ossl study`."
            )
        for seconds, acceleration, rotation in chain([first], blocks):
            within = seconds <= limit
            length = len(seconds) * np.median(np.diff(seconds[:99], prepend=seconds[0]))
            latest = np.maximum.accumulate(np.append(findings.last, np.where(within, seconds, 0)))
            rising = (seconds > latest[:-1]) & within
            later += float(length * np.mean(~within))
            earlier += float(length * np.mean(seconds < latest[:-1] - _JITTER))
            if rising.any():
                findings.last = float(seconds[rising][-1])
                yield Readings(ACC, seconds[rising], acceleration[rising])
                if gyroscope and rotation is not None:
                    yield Readings(GYRO, seconds[rising], rotation[rising])
        if earlier:
            warn(f"{where}: {earlier:.0f} s are left out, since the device's clock went back.")
        if later:
            warn(f"{where}: {later:.0f} s after the first {MAX_DAYS} days are left out.")
        if lost := device.damaged * device.block_seconds:
            findings.missing[DAMAGED] = findings.missing.get(DAMAGED, 0) + lost
            warn(f"{where}: about {lost:.0f} s are left out, since {device.damaged} {DAMAGED}.")
