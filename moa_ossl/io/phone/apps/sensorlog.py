"""SensorLog, which runs only on Apple's devices."""

from collections.abc import Mapping, Sequence

from moa_ossl.io.phone.apps.app import App, Sign
from moa_ossl.io.phone.columns import Header, Sensor
from moa_ossl.io.source import Entry


class SensorLog(App):
    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        known = super().sign(entries, header, sensors, where)
        return known or Sign(True, "it has the columns of SensorLog, which runs only on iPhones")
