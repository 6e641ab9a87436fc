"""Apps that run on iPhones, and how their files tell Apple's sign from Android's."""

import re
from collections.abc import Mapping, Sequence

from moa_ossl.io.source import Entry
from moa_ossl.recordings.phone.apps.app import App, Sign, reads_in_g
from moa_ossl.recordings.phone.columns import Header, Sensor


class PhysicsToolbox(App):
    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        if re.match(r"\d{4}-\d\d-\d\d[ T]", header.example(0)):
            return Sign(True, "its times have dates, as Physics Toolbox writes them on an iPhone")
        return None


class SensorLog(App):
    """SensorLog runs only on Apple's devices."""

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        known = super().sign(entries, header, sensors, where)
        return known or Sign(True, "it has the columns of SensorLog, which runs only on iPhones")


class InPlatformUnits(App):
    """Beiwe and AWARE write what the phone gives them: m/s2 on Android, and g on an iPhone."""

    def sensors(self, header: Header, alone: bool) -> list[Sensor]:
        # Beiwe's device motion repeats what an iPhone's own sensors' folders hold.
        return header.sensors(alone) if alone or header.file != "devicemotion" else []

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        if reads_in_g(header, sensors):
            return Sign(True, f"{self.name} writes in g only on an iPhone")
        columns = next(iter(sensors.values())).columns
        return Sign(False) if any(map(any, header.numbers(columns))) else None


class RadarBase(App):
    """RADAR-base writes in g everywhere, but names each folder for its platform."""

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        if header.file.startswith(("ios", "apple")):
            return Sign(True, "its folder is named for an iPhone")
        return Sign(False) if header.file.startswith("android") else None
