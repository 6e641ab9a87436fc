"""Choosing, among an export's files, the sensors to read."""

import heapq
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import chain, islice, product

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers import open_table
from moa_ossl.io.hints import Hints
from moa_ossl.io.moments import WallClock
from moa_ossl.io.source import Entry
from moa_ossl.io.units import CHANNELS
from moa_ossl.recordings.phone.apps.app import Sign
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, GYRO, LINEAR, Header, Sensor
from moa_ossl.recordings.phone.files import SensorFile, sensor_files
from moa_ossl.recordings.phone.readings import Findings, Readings, read_sensors

NO_GRAVITY = (
    "Record the accelerometer with gravity: 'Acceleration with g' in phyphox, 'g-Force' in Physics "
    "Toolbox, or the whole export of Sensor Logger with Gravity turned on."
)
_SAME_RECORDING = 5  # seconds by which its files' clocks may have started apart


@dataclass(frozen=True, eq=False)
class Export:
    """A recording as an app wrote it."""

    where: str
    app: str
    sensors: dict[str, Sensor]
    """The accelerometer, or linear acceleration and gravity; and perhaps the gyroscope."""
    readings: Iterator[Readings]
    """All the sensors' blocks, roughly in time order."""
    notes: list[str]
    sign_assumed: bool = False
    """Whether nothing told Android's sign from Apple's."""
    findings: Findings = field(default_factory=Findings)
    wall: WallClock | None = None
    """Of the readings' seconds."""
    may_lack_gyroscope: bool = False
    """Whether it is as `convert` writes, which gives every recording a gyroscope's columns."""


@contextmanager
def open_export(
    entries: Sequence[Entry], where: str, hints: Hints, marks: bool = False
) -> Iterator[Export]:
    """With `marks`, a column of labels is read too."""
    with ExitStack() as stack:
        files, entries = sensor_files(entries, hints, stack)
        chosen = _choose(files, where)
        main = (chosen.get(ACC) or chosen[GRAVITY])[0]
        found = {kind: sensor for kind, (_, sensor) in chosen.items()}
        found = main.app.with_units(entries, main.header, found, hints)
        sign = (
            Sign(hints.sign == "apple")
            if hints.sign
            else main.app.sign(entries, main.header, found, where)
        )
        pauses = main.app.pauses(entries)
        notes = [f"Pauses, from meta/time.csv: {len(pauses)}."] if pauses else []
        if main.parts > 1:
            notes.append(f"Joined {main.parts} files in time order.")
        notes += _remarks(files, found, sign, where)
        if not sign and main.app.on_iphones:
            warn(
                f"{where}: {main.app.name} also runs on iPhones, and this file does not say where "
                "it ran. It is read with Android's sign. Pass --sign apple or --sign android."
            )
        findings = Findings(marks=[] if marks else None)
        streams = [
            read_sensors(
                file.table,
                file.header,
                used,
                hints,
                pauses,
                notes,
                findings if file is main else Findings(findings.walls),
            )
            for file in files
            if (used := [sensor for owner, sensor in chosen.values() if owner is file])
        ]
        readings = heapq.merge(*streams, key=lambda block: float(block.seconds[0]))
        first = list(islice(readings, 1))  # which starts every file
        _require_one_recording(findings.walls)
        wall = main.app.wall_clock(entries, main.header, findings.walls.get(main.header.where))
        converted = main.header.names == ["time", *CHANNELS]
        yield Export(
            where,
            main.app.name,
            {
                k: replace(s, apple=bool(sign and sign.apple) and k != GYRO)
                for k, s in found.items()
            },
            chain(first, readings),
            notes,
            not sign and not converted and not main.app.on_iphones,
            findings,
            wall and hints.in_zone(wall),
            converted,
        )


def has_label_column(entry: Entry) -> bool:
    with suppress(OsslError), open_table(entry) as table:
        header = Header(table, entry.path.stem, Hints())
        return header.label_column() is not None and bool(header.sensors(True))
    return False


def _choose(files: Sequence[SensorFile], where: str) -> dict[str, tuple[SensorFile, Sensor]]:
    """The phone's sensors before a watch's, and calibrated ones before their spares."""
    offered = [(file, sensor) for file in files for sensor in file.sensors]

    def offers(kind: str, device: str, spares: bool) -> list[tuple[SensorFile, Sensor]]:
        fitting = [(f, s) for f, s in offered if (s.kind, s.device) == (kind, device)]
        return [(f, s) for f, s in fitting if not s.spare] or (fitting if spares else [])

    for device, spares, kinds in product(
        ("", "watch", "headphones"), (False, True), ([ACC], [LINEAR, GRAVITY])
    ):
        if all(offers(kind, device, spares) for kind in kinds):
            chosen = {k: found for k in [*kinds, GYRO] if (found := offers(k, device, True))}
            for kind, found in chosen.items():
                if len(found) > 1:
                    first, second = (file.table.where for file, _ in found[:2])
                    raise OsslError(
                        f"{where}: both {first} and {second} hold the {kind}. Name one recording. "
                        "Files are joined only if they have the same columns, and dates as times. "
                        "For a folder of several people's recordings, run `moa-ossl study`."
                    )
            return {kind: found[0] for kind, found in chosen.items()}
    for kind, lack in ((LINEAR, "gravity"), (GRAVITY, "motion")):
        if any(sensor.kind == kind for _, sensor in offered):
            raise OsslError(f"{where}: has only {kind}, with no {lack}. {NO_GRAVITY}")
    raise OsslError(
        f"{where}: found no accelerometer columns in a table. Export as CSV, or name the "
        "columns with --acc-columns, --gyro-columns and --time-column or --rate."
    )


def _remarks(
    files: Sequence[SensorFile], found: dict[str, Sensor], sign: Sign | None, where: str
) -> list[str]:
    """Warn of each guess and of what is passed over. Return the rest as notes."""
    if sign and sign.guessed_from:
        warn(
            f"{where}: Apple's sign is a guess, since {sign.guessed_from}. To say so, or "
            "otherwise, pass --sign."
        )
    device = next(iter(found.values())).device
    for file in files if GYRO not in found else ():
        ours = all(sensor.device == device for sensor in file.sensors)
        if ours and (columns := file.header.like_a_gyroscope()):
            warn(
                f"{file.table.where}: the columns {', '.join(columns[:3])} look like a gyroscope, "
                "but are passed over. To use them, give --gyro-columns."
            )
    others = sorted({sensor.device for file in files for sensor in file.sensors} - {device, ""})
    whose = "Apple's sign, so negated." if sign and sign.apple else "Android's sign."
    return [
        *([f"From the {device}."] if device else []),
        *(f"The readings of the {other} are left out." for other in others),
        whose if sign else "Android's sign is assumed.",
    ]


def _require_one_recording(walls: dict[str, WallClock]) -> None:
    ordered = sorted(walls, key=lambda where: walls[where].zero)
    if ordered and (apart := walls[ordered[-1]].zero - walls[ordered[0]].zero) > _SAME_RECORDING:
        raise OsslError(
            f"{ordered[-1]}: the sensors' times never overlap, since it was started "
            f"{timedelta(seconds=round(apart))} after {ordered[0]}. Use files from one recording."
        )
