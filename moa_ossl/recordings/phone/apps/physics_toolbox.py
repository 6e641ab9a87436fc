"""Physics Toolbox Sensor Suite."""

import re
from collections.abc import Mapping, Sequence

from moa_ossl.io.source import Entry
from moa_ossl.recordings.phone.apps.app import App, Sign
from moa_ossl.recordings.phone.columns import Header, Sensor


class PhysicsToolbox(App):
    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        if re.match(r"\d{4}-\d\d-\d\d[ T]", header.example(0)):
            return Sign(True, "its times have dates, as Physics Toolbox writes them on an iPhone")
        return None
