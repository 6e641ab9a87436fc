"""Sensor Logger."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from zoneinfo import ZoneInfo

from moa_ossl.errors import OsslError
from moa_ossl.io.hints import Hints
from moa_ossl.io.moments import WallClock
from moa_ossl.io.source import Entry
from moa_ossl.recordings.phone.apps.app import App, Sign, read_sidecar, reads_in_g
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, GYRO, LINEAR, Header, Sensor

KINDS_BY_NAME = {
    "totalacceleration": ACC,
    "accelerometer": LINEAR,
    "gravity": GRAVITY,
    "gyroscope": GYRO,
}
"""The app's names for its sensors, which its exports and its pushes share."""
_FILE = re.compile(rf"(watch)?({'|'.join(KINDS_BY_NAME)})(uncalibrated)?\d*$")


class SensorLogger(App):
    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        """Its older exports have no `seconds_elapsed`, but their axes run backwards too."""
        older = header.names == ["time", *"zyx"] and bool(_FILE.search(header.file))
        return older or super().wrote(header, entries)

    def sensors(self, header: Header, alone: bool) -> list[Sensor]:
        named = _FILE.search(header.file)
        found = header.sensors(alone or bool(named))
        if named and len(found) == 1 and found[0].stem == header.file:
            kind = ACC if named[3] and named[2] == "accelerometer" else KINDS_BY_NAME[named[2]]
            return [replace(found[0], kind=kind, device="watch" if named[1] else "")]
        if {ACC, GRAVITY} <= {sensor.kind for sensor in found} and "accelerationx" in header.names:
            # Apple's device motion, in one table. Its acceleration has no gravity.
            device = "headphones" if "headphone" in header.file else "watch"
            return [
                replace(s, kind=LINEAR if s.kind == ACC else s.kind, device=device) for s in found
            ]
        # In the combined CSV too, the accelerometer's columns have no gravity.
        if any(sensor.stem == "accelerometer" and sensor.kind == ACC for sensor in found):
            found = [replace(s, kind=LINEAR) if s.kind == ACC else s for s in found]
        return found if alone else []

    def with_units(
        self, entries: Sequence[Entry], header: Header, sensors: dict[str, Sensor], hints: Hints
    ) -> dict[str, Sensor]:
        """Unless they are standardised, headphones give gravity in m/s2 but the rest in g."""
        if ACC in sensors or sensors[GRAVITY].device != "headphones" or hints.acc_unit:
            return sensors
        record = _metadata(entries)
        standardised = _is_standardised(record) if record else hints.sign == "android"
        gravity = "g" if reads_in_g(header, sensors) else "m/s2"
        units = {GRAVITY: gravity, LINEAR: gravity if standardised else "g"}
        return {kind: replace(s, unit=units.get(kind, s.unit)) for kind, s in sensors.items()}

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        sensor, record = sensors.get(ACC) or sensors[GRAVITY], _metadata(entries)
        if record.get("platform", "").lower() == "android":
            return Sign(False)
        if record:
            # Before version 1.63, a watch's files stayed in g whatever the metadata says.
            return Sign(not _is_standardised(record) or reads_in_g(header, sensors))
        if reads_in_g(header, sensors):
            return Sign(True, "Sensor Logger writes in g only on Apple's devices")
        # Only Android writes TotalAcceleration.csv, and a watch in m/s2 has Android's sign.
        if ACC not in sensors and sensor.device != "watch":
            raise OsslError(
                f"{where}: has no whole Metadata.csv, which tells an iPhone's sign from Android's. "
                "Restore it, or pass --sign apple or --sign android."
            )
        return Sign(False)

    def wall_clock(
        self, entries: Sequence[Entry], header: Header, in_rows: WallClock | None
    ) -> WallClock | None:
        if in_rows:
            with suppress(KeyError, ValueError, OSError):
                return replace(in_rows, zone=ZoneInfo(_metadata(entries)["recording timezone"]))
        return in_rows


def _metadata(entries: Sequence[Entry]) -> dict[str, str]:
    """Empty if the file is absent, or too damaged to tell the sign."""
    with suppress(OsslError):
        for _, record in read_sidecar(entries, "metadata.csv", ("platform",))[:1]:
            platform, standardised = record["platform"].lower(), record.get("standardisation")
            known = standardised is None or standardised.lower() in ("true", "false")
            if platform == "android" or (platform == "ios" and known):
                return record
    return {}


def _is_standardised(record: Mapping[str, str]) -> bool:
    return record.get("standardisation", "").lower() == "true"
