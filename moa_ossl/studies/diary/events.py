"""Diaries in which each row is an event that lasts until the person's next, as in ActiPASS."""

import math
import re
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from moa_ossl.errors import OsslError
from moa_ossl.io.moments import Moment
from moa_ossl.recordings.phone.names import plain
from moa_ossl.studies.diary.columns import Layout
from moa_ossl.studies.diary.intervals import IN_BED, NOT_WORN, DiaryInterval, since_1970
from moa_ossl.studies.diary.reading import Reading
from moa_ossl.studies.diary.spelling import NAP, kind_of
from moa_ossl.studies.diary.tables import Row, Table

_FIRST, _LAST, _REFERENCE, _EXCLUDED = "start", "stop", "ref", "x"
"""ActiPASS's words for a measurement's ends, a moment of standing still, and time to leave out."""
_WOKE, _GOT_UP = "a?wake(up)?|woke(up)?", "(got|get)?up|outofbed"
_PUT_ON, _OTHERS = "(put|device|sensor)?(back)?on|worn", "start|ne|work|leisure|commute"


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
    times = since_1970([event.moment for event in events])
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
    ends = {events[0].row.line}  # A diary may begin with getting up, or with putting the sensor on.
    for index, event in enumerate(events):
        later, for_good = events[index + 1 :], Moment(math.inf, event.moment.days)
        if plain(event.name) == _LAST:
            again = (other.moment for other in later if plain(other.name) == _FIRST)
            add(event, NOT_WORN, event.moment, next(again, for_good))
        elif kind := _kind(event):
            end = _end_of_removal(later) if kind == NOT_WORN else _end_of_rest(later)
            add(event, kind, event.moment, end.moment if end else for_good)
            if end:
                ends.add(end.row.line)
            else:
                reading.warn(event.row, "no event ends it, so it lasts to the recording's end.")
            if plain(event.name) == _EXCLUDED:
                reading.warn(
                    event.row, f"{event.name!r} is time to leave out. It counts as not worn."
                )
        elif _is(event, f"{_WOKE}|{_GOT_UP}|{_PUT_ON}"):
            if event.row.line not in ends:
                reading.warn(event.row, f"{event.name!r} ends no interval, and is not used.")
        elif not _is(event, _OTHERS):
            unknown.setdefault(event.name, event)
    for name, event in unknown.items():
        reading.warn(
            event.row,
            f"each event {name[:40]!r} only ends the event before it, and is not counted.",
        )


def _kind(event: _Event) -> str | None:
    return NOT_WORN if plain(event.name) == _EXCLUDED else kind_of(event.name)


def _is(event: _Event, names: str) -> bool:
    return bool(re.fullmatch(names, plain(event.name)))


def _is_put_on(event: _Event) -> bool:
    return _is(event, _PUT_ON)


def _end_of_removal(later: list[_Event]) -> _Event | None:
    """In a diary that says when the sensor was put on again, other events leave it off."""
    before_the_next = takewhile(lambda event: _kind(event) != NOT_WORN, later)
    return next(filter(_is_put_on, before_the_next), later[0] if later else None)


def _end_of_rest(later: list[_Event]) -> _Event | None:
    """Taking the sensor off and putting it on again does not get anybody out of bed.

    Nor does waking, if the diary goes on to say when they got up.
    """
    for index, event in enumerate(later):
        if _is(event, _WOKE) and any(_is(one, _GOT_UP) for one in later[index + 1 : index + 2]):
            continue
        end = _end_of_removal(later[index + 1 :]) if _kind(event) == NOT_WORN else event
        if not (end and _is_put_on(end)):
            return event
    return None
