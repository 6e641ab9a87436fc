"""Diaries in which each row is an event that lasts until the person's next, as in ActiPASS."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

from moa_ossl.errors import OsslError
from moa_ossl.io.moments import DAY, Moment
from moa_ossl.recordings.phone.names import plain
from moa_ossl.studies.diary.columns import Layout
from moa_ossl.studies.diary.intervals import IN_BED, NOT_WORN, DiaryInterval
from moa_ossl.studies.diary.reading import Reading
from moa_ossl.studies.diary.spelling import NAP, kind_of
from moa_ossl.studies.diary.tables import Row, Table

_FIRST, _LAST, _REFERENCE = "start", "stop", "ref"
"""ActiPASS's words for the ends of the measurement, and for a moment of standing still."""
_UP = re.compile(
    "start|ne|work|leisure|commute|a?wake(up)?|woke(up)?|(got|get)?up|outofbed|(put|back)?on|worn"
)


class _Event(NamedTuple):
    moment: Moment
    name: str
    row: Row


def read_events(table: Table, layout: Layout, reading: Reading) -> None:
    assert layout.events
    (time, date), people = layout.events, dict[str, list[_Event]]()
    for row, days in reading.dated_rows(table, layout, date, [time]):
        moment = table.spelling.time(row[time], row.place)
        if not (days := moment.days or days):
            raise OsslError(f"{row.place}: has no date, which an event needs. Write 2026-03-04.")
        if plain(name := row[layout.kind]) == _REFERENCE:
            reading.warn(row, f"{name!r} marks a reference posture, which is not used.")
        else:
            people.setdefault(row.person, []).append(_Event(replace(moment, days=days), name, row))
    for events in people.values():
        _add_intervals(_in_time_order(events, reading), reading)


def _in_time_order(events: list[_Event], reading: Reading) -> list[_Event]:
    """Of two events at one time the later row counts, as it does in ActiPASS."""
    readings = [[e.moment.days[n] * DAY + e.moment.seconds for e in events] for n in (0, -1)]
    # With the day and the month the wrong way round, the days of one week lie months apart.
    times = min(readings, key=lambda times: max(times) - min(times))
    at: dict[float, _Event] = {}
    for time, event in zip(times, events, strict=True):
        if earlier := at.get(time):
            reading.warn(earlier.row, f"is left out, since line {event.row.line} has its time too.")
        at[time] = event
    return [at[time] for time in sorted(at)]


def _add_intervals(events: list[_Event], reading: Reading) -> None:
    """The time before `Start` and the time after `Stop` count as not worn."""

    def add(event: _Event, kind: str, start: Moment, end: Moment) -> None:
        place, person, is_nap = event.row.place, event.row.person, kind == NAP
        kind = IN_BED if is_nap else kind
        reading.intervals.append(DiaryInterval(place, person, kind, start, end, is_nap))

    if first := next((event for event in events if plain(event.name) == _FIRST), None):
        add(first, NOT_WORN, Moment(-math.inf, first.moment.days), first.moment)
    unknown: dict[str, _Event] = {}
    for index, event in enumerate(events):
        later, for_good = events[index + 1 :], Moment(math.inf, event.moment.days)
        if plain(event.name) == _LAST:
            again = (other.moment for other in later if plain(other.name) == _FIRST)
            add(event, NOT_WORN, event.moment, next(again, for_good))
        elif kind := kind_of(event.name):
            add(event, kind, event.moment, later[0].moment if later else for_good)
            if not later:
                reading.warn(event.row, "no event follows, so it lasts to the recording's end.")
        elif not _UP.fullmatch(plain(event.name)):
            unknown.setdefault(event.name, event)
    for name, event in unknown.items():
        reading.warn(
            event.row, f"each event {name[:40]!r} is taken for time out of bed with the sensor on."
        )
