"""SensorLog, which runs only on Apple's devices."""

from collections.abc import Mapping, Sequence

from moa_ossl.io.source import Entry
from moa_ossl.recordings.phone.apps.app import App, Sign
from moa_ossl.recordings.phone.columns import Header, Sensor


class SensorLog(App):
    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        known = super().sign(entries, header, sensors, where)
        return known or Sign(True, "it has the columns of SensorLog, which runs only on iPhones")
