"""The tables of research devices and data sets, whose columns may have no header."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from moa_ossl.io.moments import DAY, WallClock, parse_moment
from moa_ossl.io.source import Entry
from moa_ossl.io.table import SourceTable
from moa_ossl.recordings.phone.apps.app import App, Sign
from moa_ossl.recordings.phone.columns import Header, Sensor

_GENEACTIV_TITLE = re.compile(r"(?i)device type\W+geneactiv")
_WISDM_NAMES = ["user", "activity", "timestamp (ns)", "x", "y", "z"]
_WISDM_ROW = re.compile(r"\d+,[A-Za-z]+,\d{10,}(,[-+.\dE]+){3}")


class _Logger(App):
    """A body-worn logger, which always has Android's sign."""

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        return Sign(False)


class ActiGraph(_Logger):
    """ActiLife's raw CSV, whose title lines give the rate and the start."""

    def name_columns(self, table: SourceTable) -> list[str]:
        raw = re.search(r"(?is)actigraph.*Epoch Period \S+ 00:00:00", table.title)
        return [f"Accelerometer {axis}" for axis in "XYZ"] if raw and table.width == 3 else []

    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        return "created by actigraph" in header.title.lower()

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


class Geneactiv(_Logger):
    """GENEActiv's CSV, which has a hundred lines of title and no header."""

    def name_columns(self, table: SourceTable) -> list[str]:
        return ["time", "x (g)", "y (g)", "z (g)"] if _GENEACTIV_TITLE.search(table.title) else []

    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        return bool(_GENEACTIV_TITLE.search(header.title))

    def wall_clock(
        self, entries: Sequence[Entry], header: Header, in_rows: WallClock | None
    ) -> WallClock | None:
        stated = re.search(r"(?i)time zone\W+GMT ?([-+][\d:]+)", header.title)
        if stated and in_rows and not in_rows.zone:
            with suppress(ValueError):
                moment = parse_moment(f"0:00{stated[1]}")
                return replace(in_rows, zero=in_rows.zero + moment.since_epoch(), zone=moment.zone)
        return in_rows


class Wisdm(App):
    """The WISDM Lab's raw files, one at a time. `datasets.wisdm` reads the whole data set."""

    def name_columns(self, table: SourceTable) -> list[str]:
        return list(_WISDM_NAMES) if _WISDM_ROW.fullmatch(",".join(table.first_row)) else []

    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        return header.names == ["user", "activity", "timestamp", *"xyz"]
