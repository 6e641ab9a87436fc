"""phyphox."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC
from itertools import pairwise

from moa_ossl.io.csvtable import parse_decimal
from moa_ossl.io.moments import WallClock, epoch_seconds, parse_moment
from moa_ossl.io.source import Entry
from moa_ossl.recordings.phone.apps.app import App, Pause, Sign, read_sidecar
from moa_ossl.recordings.phone.columns import Header, Sensor
from moa_ossl.recordings.phone.names import known_unit

_SHORTEST_PAUSE = 1.0  # seconds; a shorter one is stretched, so that it still counts as a gap
_EVENT_FILES = ("time.csv", "metadata time.csv")  # the second is a workbook's sheet
_COLUMNS = ("event", "experiment time", "system time")


class Phyphox(App):
    def wrote(self, header: Header, entries: Sequence[Entry]) -> bool:
        paths = (str(entry.path).lower() for entry in entries)
        by_header = header.names[:1] == ["time"] and header.units[0] == "s" and all(header.units)
        by_header &= not {"g", "deg/s"} & set(map(known_unit, header.units))
        return by_header or any(path.endswith(("meta/time.csv", _EVENT_FILES[1])) for path in paths)

    def sign(
        self, entries: Sequence[Entry], header: Header, sensors: Mapping[str, Sensor], where: str
    ) -> Sign | None:
        in_its_unit = all(sensor.unit != "g" for sensor in sensors.values())
        return super().sign(entries, header, sensors, where) or (
            Sign(False) if in_its_unit else None
        )

    def pauses(self, entries: Sequence[Entry]) -> list[Pause]:
        return pauses_between([event[:3] for event in _events(entries)])

    def wall_clock(
        self, entries: Sequence[Entry], header: Header, in_rows: WallClock | None
    ) -> WallClock | None:
        events = [event for event in _events(entries) if event[0] == "START"]
        if not events or epoch_seconds(zero := events[0][2] - events[0][1]) != zero:
            return in_rows
        clocks = []
        for _, _, wall, text in events:  # The offset from UTC may change during a pause.
            zone = None
            with suppress(ValueError):
                zone = parse_moment(text).zone
            clocks.append((wall - zero, WallClock(zero, zone or UTC)))
        return replace(clocks[0][1], later=clocks[1:])


def pauses_between(events: Sequence[tuple[str, float, float]]) -> list[Pause]:
    """From each START or PAUSE, with its experiment time and its system time."""
    return [
        (at, max(wall - stopped, _SHORTEST_PAUSE))
        for (_, _, stopped), (event, at, wall) in pairwise(events)
        if event == "START"
    ]


def _events(entries: Sequence[Entry]) -> list[tuple[str, float, float, str]]:
    events = []
    for name in _EVENT_FILES:
        for place, record in read_sidecar(entries, name, _COLUMNS):
            at, wall = (parse_decimal(record.get(column, ""), place) for column in _COLUMNS[1:])
            events.append(
                (record.get("event", "").upper(), at, wall, record.get("system time text", ""))
            )
    return events
