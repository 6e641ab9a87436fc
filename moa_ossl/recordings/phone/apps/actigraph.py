"""ActiLife's raw CSV, whose title lines give the rate and the start."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

from moa_ossl.io.moments import DAY, WallClock, parse_moment
from moa_ossl.io.source import Entry
from moa_ossl.io.table import SourceTable
from moa_ossl.recordings.phone.apps.app import App, Sign
from moa_ossl.recordings.phone.columns import Header, Sensor


class ActiGraph(App):
    def name_columns(self, table: SourceTable) -> list[str]:
        raw = re.search(r"(?is)actigraph.*Epoch Period \S+ 00:00:00", table.title)
        return [f"Accelerometer {axis}" for axis in "XYZ"] if raw and table.width == 3 else []

    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        return "created by actigraph" in header.title.lower()

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        return Sign(False)

    def wall_clock(
        self, entries: Sequence[Entry], header: Header, in_rows: WallClock | None
    ) -> WallClock | None:
        start = re.search(r"Start Time ([\d:]+).*\nStart Date ([\d/.-]+)", header.title)
        if start and not in_rows:
            with suppress(ValueError):
                moment = parse_moment(f"{start[2]} {start[1]}")
                day = moment.days[-1 if "date format d" in header.title else 0]
                return WallClock(DAY * day + moment.seconds)
        return in_rows
