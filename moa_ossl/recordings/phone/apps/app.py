"""What an app's exports need beyond the general rules."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC
from math import hypot
from typing import NamedTuple

from moa_ossl.errors import OsslError
from moa_ossl.io.cells import split_fields
from moa_ossl.io.csvtable import START_IN_TITLE
from moa_ossl.io.hints import Hints
from moa_ossl.io.moments import WallClock
from moa_ossl.io.source import Entry
from moa_ossl.io.table import SourceTable
from moa_ossl.io.text import read_lines
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, Header, Sensor
from moa_ossl.recordings.phone.names import APPLE_STEMS

Pause = tuple[float, float]
"""When it came on the app's clock, which stood still then, and its length in seconds."""

_UP_AXES = {
    "faceup": (2, 1),
    "facedown": (2, -1),
    "portrait": (1, 1),
    "portraitupsidedown": (1, -1),
}


class Sign(NamedTuple):
    apple: bool
    guessed_from: str = ""
    """The evidence, if it is short of proof."""


class App:
    """The general rules alone. `telltales` are column names, in lower case and with no marks."""

    def __init__(self, name: str, *telltales: str, on_iphones: bool = False) -> None:
        self.name, self._telltales = name, telltales
        self.on_iphones = on_iphones
        """Whether a file whose sign cannot be told deserves a warning."""

    def name_columns(self, table: SourceTable) -> list[str]:
        """A header for one of this app's tables that has none."""
        return []

    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        return any(name in header.written for name in self._telltales)

    def sensors(self, header: Header, alone: bool) -> list[Sensor]:
        """What a file offers. `alone`: it is the export's only one."""
        return header.sensors(alone)

    def with_units(
        self, entries: Sequence[Entry], header: Header, sensors: dict[str, Sensor], hints: Hints
    ) -> dict[str, Sensor]:
        """The chosen sensors, with any units that only the app's own conventions tell."""
        return sensors

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        """None where nothing tells."""
        if any(name[:-1] in APPLE_STEMS for name in header.names):
            return Sign(True)
        sensor = sensors.get(ACC) or sensors[GRAVITY]
        facing = [name for name in header.names if name.endswith("orientation")]
        said = header.example(header.names.index(facing[0])).lower() if facing else ""
        if said in _UP_AXES and max(sensor.columns) < len(header.names):
            axis, upward = _UP_AXES[said]
            return Sign(header.number(sensor.columns[axis]) * upward < 0)
        return None

    def pauses(self, entries: Sequence[Entry]) -> list[Pause]:
        return []

    def wall_clock(
        self, entries: Sequence[Entry], header: Header, in_rows: WallClock | None
    ) -> WallClock | None:
        """Given what the rows themselves tell."""
        if not in_rows and (start := re.match(rf"{START_IN_TITLE}([\d.]+)", header.title)):
            return WallClock(float(start[1]), UTC)
        return in_rows


def reads_in_g(header: Header, sensors: Mapping[str, Sensor]) -> bool:
    """Going by the first rows that are not zeros, since one reading may be a jolt."""
    columns = (sensors.get(ACC) or sensors[GRAVITY]).columns
    sizes = sorted(filter(None, (hypot(*row) for row in header.numbers(columns))))
    return bool(sizes) and sizes[len(sizes) // 2] < 4


def read_sidecar(
    entries: Sequence[Entry], name: str, columns: Sequence[str]
) -> list[tuple[str, dict[str, str]]]:
    """Read one of the small files that apps write beside their sensors' files, if it is there.

    Return each row's place, and its fields by lower-case name.
    """
    entry = next((entry for entry in entries if entry.name == name and entry.size), None)
    if entry is None:
        return []
    top, rows = split_fields(read_lines(entry), lambda row: set(columns) <= set(row))
    if top < 0:
        raise OsslError(f"{entry.where}, line 1: has no column {columns[0]!r}. Export it again.")
    names = [field.lower() for field in rows[top]]
    return [
        (
            f"{entry.where}, line {number}",
            dict.fromkeys(names, "") | dict(zip(names, row, strict=False)),
        )
        for number, row in enumerate(rows[top + 1 :], top + 2)
        if row
    ]
