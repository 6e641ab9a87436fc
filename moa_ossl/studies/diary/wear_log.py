"""Diaries that list the times worn. The sensor was off between one such time and the next."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from moa_ossl.errors import OsslError
from moa_ossl.io.moments import DAY, Moment
from moa_ossl.studies.diary.columns import Layout, Pair
from moa_ossl.studies.diary.headers import END, START
from moa_ossl.studies.diary.intervals import HOUR, NOT_WORN, SMALL_HOURS, DiaryInterval, since_1970
from moa_ossl.studies.diary.reading import Reading, moment_in
from moa_ossl.studies.diary.spelling import as_time
from moa_ossl.studies.diary.tables import Row, Table

_SHORT_REMOVAL = 4 * HOUR
"""If `put on` always follows `taken off` this soon, only the order of the columns is unusual."""


class Change(NamedTuple):
    """The sensor was put on or taken off."""

    moment: Moment
    put_on: bool
    row: Row


def is_a_wear_log(table: Table, layout: Layout) -> bool:
    """Whether a row has when the sensor was put on, and then when it was taken off."""
    by_day = [[pair for pair in block.pairs if pair.kind == NOT_WORN] for block in layout.blocks]
    on_first = [p for pairs in by_day for p in pairs if (p.end.time or 0) < (p.start.time or 0)]
    times = [
        (as_time(row[pair.start.time]), as_time(row[pair.end.time]))
        for pair in on_first
        for row in table.rows
    ]
    lengths = [on.seconds - off.seconds for off, on in times if off and on and off.days == on.days]
    if not on_first or (lengths and all(0 < length <= _SHORT_REMOVAL for length in lengths)):
        return False
    if any(len(pairs) > 1 for pairs in by_day):
        raise OsslError(
            f"{table.place}: has several times at which the sensor was put on and then taken off. "
            "Give each time worn a row of its own."
        )
    return True


def changes_in(
    table: Table, row: Row, pair: Pair, days: tuple[int, ...], reading: Reading
) -> list[Change]:
    """The changes in one row, with their dates. There are none if the row has no date."""
    off, on = (moment_in(table, row, side, reading) for side in (pair.start, pair.end))
    if on and not on.days:
        on = replace(on, days=days or (off.days if off else ()))
    if off and not off.days:
        next_day = off.seconds < (on.seconds if on else SMALL_HOURS)
        if on and on.days and next_day and off.seconds >= SMALL_HOURS:
            reading.warn(
                row,
                f"is read as worn from {row[pair.end.time]} until {row[pair.start.time]} on the "
                "next day. To list the times not worn, put `taken off` before `put on`.",
            )
        off = replace(off, seconds=off.seconds + next_day * DAY, days=on.days if on else days)
    changes = ((on, True), (off, False))
    return [Change(moment, put_on, row) for moment, put_on in changes if moment and moment.days]


def read_wear_log(changes: Sequence[Change], reading: Reading) -> None:
    """Add one person's times not worn. Nothing is assumed of a day that the log skips."""

    def add(start: Change, end: Change, lacks: str = "") -> None:
        place, person = start.row.place, start.row.person
        reading.intervals.append(
            DiaryInterval(place, person, NOT_WORN, start.moment, end.moment, lacks=lacks)
        )

    times = since_1970([change.moment for change in changes])
    order = sorted(range(len(changes)), key=lambda n: (times[n], changes[n].put_on))
    paired = set()
    for off, on in pairwise(order):
        next_day_at_most = times[on] // DAY - times[off] // DAY <= 1
        if changes[on].put_on and not changes[off].put_on and next_day_at_most:
            paired |= {off, on}
            if times[on] > times[off]:
                add(changes[off], changes[on])
    for change in (changes[n] for n in order if n not in paired):
        add(change, change, START if change.put_on else END)
