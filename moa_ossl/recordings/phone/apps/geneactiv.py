"""GENEActiv's CSV, which has a hundred lines of title and no header."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from moa_ossl.io.moments import WallClock, parse_moment
from moa_ossl.io.source import Entry
from moa_ossl.io.table import SourceTable
from moa_ossl.recordings.phone.apps.app import App, Sign
from moa_ossl.recordings.phone.columns import Header, Sensor

_TITLE = re.compile(r"(?i)device type\W+geneactiv")


class Geneactiv(App):
    def name_columns(self, table: SourceTable) -> list[str]:
        return ["time", "x (g)", "y (g)", "z (g)"] if _TITLE.search(table.title) else []

    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        return bool(_TITLE.search(header.title))

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        return Sign(False)

    def wall_clock(
        self, entries: Sequence[Entry], header: Header, in_rows: WallClock | None
    ) -> WallClock | None:
        stated = re.search(r"(?i)time zone\W+GMT ?([-+][\d:]+)", header.title)
        if stated and in_rows and not in_rows.zone:
            with suppress(ValueError):
                moment = parse_moment(f"0:00{stated[1]}")
                return replace(in_rows, zero=in_rows.zero + moment.since_epoch(), zone=moment.zone)
        return in_rows
