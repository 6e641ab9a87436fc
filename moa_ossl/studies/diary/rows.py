"""Diaries whose rows give the start and the end of each interval."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.moments import DAY, Moment
from moa_ossl.studies.diary.columns import Block, Layout, Pair
from moa_ossl.studies.diary.headers import ANY_KIND, DATE, END, NIGHT, START, WAKE_DATE
from moa_ossl.studies.diary.intervals import HOUR, IN_BED, NOT_WORN, SMALL_HOURS, DiaryInterval
from moa_ossl.studies.diary.placing import LONGEST_NIGHT, NIGHT_HOURS, SHORTEST_NIGHT
from moa_ossl.studies.diary.reading import MORNING, Reading, moment_in
from moa_ossl.studies.diary.spelling import NAP, kind_of
from moa_ossl.studies.diary.tables import Row, Table
from moa_ossl.studies.diary.wear_log import Change, changes_in, is_a_wear_log, read_wear_log

_NOON = 12 * HOUR


class _CalendarDay(NamedTuple):
    """When someone got up on a date, and when they went to bed that evening."""

    row: Row
    days: tuple[int, ...]
    pair: Pair


def read_rows(table: Table, layout: Layout, reading: Reading) -> None:
    reader, wide = _RowReader(table, reading), len(layout.blocks) > 1
    by_calendar = _is_by_calendar_day(table, layout, reading)
    lists_wear = is_a_wear_log(table, layout)
    calendars: dict[str, list[_CalendarDay]] = {}
    wear_logs: dict[str, list[Change]] = {}
    pairs = layout.pairs()
    if any(pair.lacks_a_kind for pair in pairs):
        warn(f"{table.where}: has no column `what`, so its rows are taken for times in bed.")
    for block in layout.blocks:
        for row, days in reading.dated_rows(table, layout, block.date, _times(block.pairs)):
            for pair in block.pairs:
                own = row
                if wide or pair.night:
                    # Such a row has a whole week, so a message also names the column.
                    column = next(n for n in _times([pair]) if n is not None)
                    own = replace(row, place=f"{row.place}, {table.name(column)}")
                is_wear = lists_wear and pair.kind == NOT_WORN
                if is_wear and (changes := changes_in(table, own, pair, days, reading)):
                    wear_logs.setdefault(row.person, []).extend(changes)
                elif by_calendar and pair.kind == IN_BED and days:
                    calendars.setdefault(row.person, []).append(_CalendarDay(own, days, pair))
                else:
                    reader.read(own, pair, block, days)
    for calendar in calendars.values():
        reader.read_calendar(calendar)
    for changes in wear_logs.values():
        read_wear_log(changes, reading)
    for row in table.rows if wide else ():
        if not any(row[column] for column in _times(pairs)):
            reading.warn(row, "has no times, and is left out.")


def _times(pairs: Sequence[Pair]) -> list[int | None]:
    return [side.time for pair in pairs for side in (pair.start, pair.end)]


def _is_by_calendar_day(table: Table, layout: Layout, reading: Reading) -> bool:
    """Whether a date has that morning's getting up and then that evening's bedtime."""
    wide = len(layout.blocks) > 1
    nights = [
        (pair.start.time or 0, pair.end.time or 0, None in _times([pair]))
        for block in layout.blocks
        for pair in block.pairs
        if pair.kind == IN_BED and block.date_role == DATE
    ]
    whole = [end < start for start, end, lone in nights if not lone]
    if not nights or (reading.nights_dated and not wide):
        return False
    if all(whole) and not wide:
        warn(
            f"{table.place}: getting up stands before bedtime, so each night is read from one "
            "day's bedtime to the next day's getting up. If each row is one night, give "
            "--nights-dated."
        )
    if not all(whole) and wide and not reading.nights_dated:
        warn(
            f"{table.place}: each bedtime stands before a time of getting up, so the two are read "
            "as one night. For GGIR's advanced layout, put each day's wakeup before its bedtime."
        )
    return all(whole)


class _RowReader:
    def __init__(self, table: Table, reading: Reading) -> None:
        self._table, self._reading = table, reading

    def read(self, row: Row, pair: Pair, block: Block, days: tuple[int, ...]) -> None:
        """Add the interval in one pair of a row's cells, if they are filled."""
        start, end = (moment_in(self._table, row, s, self._reading) for s in (pair.start, pair.end))
        if not (given := start or end) or not (kind := self._kind(row, pair)):
            return
        if not (start and end):
            lacking, text = END if start else START, row[pair.start.time] or row[pair.end.time]
            self._reading.warn(row, f"the interval at {text} has no {lacking}, and is left out.")
            if (given := replace(given, days=given.days or days)).days and kind == NOT_WORN:
                half = DiaryInterval(row.place, row.person, kind, given, given, lacks=lacking)
                self._reading.intervals.append(replace(half, was_named=True))
            return
        if kind == IN_BED:
            start = self._bedtime(row, pair, start, end)
        if pair.lacks_a_kind and not _may_be_a_night(start, end):
            self._reading.warn(row, "is not like a night, and is left out. Add a column `what`.")
            return
        days = tuple(day + (pair.night or 1) - 1 for day in days)
        if end.days and not start.days:
            start = replace(_before(start, end), days=end.days)
            if days and not _is_near(days, end):  # The interval lasts for several days.
                start = replace(start, seconds=start.seconds % DAY, days=days)
        elif days and not start.days:
            start = replace(self._on_its_date(row, start, end, kind, pair, block), days=days)
        elif days and not _is_near(days, start):
            self._reading.warn(
                row, f"has two dates that disagree. That of {row[pair.start.time]} is used."
            )
        if pair.night and block.date is None and not start.days:
            self._add(row, kind, _after_the_evening(start, _NOON), end, pair.night)
        else:
            self._add(row, kind, start, end)

    def read_calendar(self, calendar: Sequence[_CalendarDay]) -> None:
        """Each night runs from one date's evening to the next date's morning."""
        mornings = {
            (order, day.days[order]): day
            for day in calendar
            for order in (0, -1)
            if day.row[day.pair.end.time]
        }
        ended = set()
        for row, days, pair in calendar:
            if not (start := moment_in(self._table, row, pair.start, self._reading)):
                continue
            orders = [order for order in (0, -1) if (order, days[order] + 1) in mornings]
            end = None
            if orders:
                morning = mornings[orders[0], days[orders[0]] + 1]
                ended.add(id(morning))
                end = moment_in(self._table, morning.row, morning.pair.end, self._reading)
                days = tuple(dict.fromkeys(days[order] for order in orders))
            start = self._bedtime(row, pair, start, end) if end else start
            if not start.days:
                start = replace(_after_the_evening(start, _NOON), days=days)
            self._add(row, pair.kind, start, end or start, lacks="" if end else END)
        for day in calendar:
            end = moment_in(self._table, day.row, day.pair.end, self._reading)
            if end and id(day) not in ended:
                end = replace(end, days=end.days or day.days)
                self._add(day.row, day.pair.kind, end, end, lacks=START)

    def _kind(self, row: Row, pair: Pair) -> str | None:
        if (column := pair.kind_column) is None:
            return IN_BED if pair.kind == ANY_KIND else pair.kind
        if not (kind := kind_of(row[column])):
            self._reading.warn(
                row, f"{row[column][:40]!r} is neither {IN_BED!r} nor {NOT_WORN!r}. It is left out."
            )
        return kind

    def _bedtime(self, row: Row, pair: Pair, start: Moment, end: Moment) -> Moment:
        """From 11:30 to 7:00 is a night on a twelve-hour clock, and not 19.5 hours in bed."""
        text, length = row[pair.start.time], (end.seconds - start.seconds) % DAY
        if start.days or re.search("[ap]|noon|midday", text.lower()):
            return start
        if end.seconds < start.seconds < _NOON + HOUR and length > LONGEST_NIGHT:
            seconds = (start.seconds + _NOON) % DAY
            clock = f"{seconds // HOUR:02.0f}:{seconds % HOUR // 60:02.0f}"
            self._reading.warn(
                row,
                f"a bedtime of {text} would give {length / HOUR:.1f} hours in bed, so it is read "
                f"as {clock}. Write times on the 24-hour clock, or with am and pm.",
            )
            return replace(start, seconds=seconds)
        if pair.kind == IN_BED and start.seconds >= SMALL_HOURS and 0 < length < SHORTEST_NIGHT:
            self._reading.warn(
                row, f"the night from {text} lasts under two hours. Check its am and pm."
            )
        return start

    def _on_its_date(
        self, row: Row, start: Moment, end: Moment, kind: str, pair: Pair, block: Block
    ) -> Moment:
        """The start, in seconds from the midnight that begins the row's date."""
        said = self._reading.nights_dated
        by_morning = said == MORNING or (not said and block.date_role == WAKE_DATE)
        if kind != IN_BED:
            if block.date_role == NIGHT and not by_morning:
                return _after_the_evening(start, SMALL_HOURS)
            beside_a_night = any(other.kind == IN_BED for other in block.pairs)
            text, how = row[pair.start.time], "If it is not, write a date before the time."
            if by_morning and end.seconds < start.seconds:
                day = "the evening before the" if beside_a_night else "the"
                self._reading.warn(row, f"{text} is taken to be on {day} row's date. {how}")
                return _before(start, end) if beside_a_night else start
            if beside_a_night and not by_morning and start.seconds < SMALL_HOURS:
                self._reading.warn(
                    row, f"{text} is taken to be early on the row's date, not a day later. {how}"
                )
            return start
        self._reading.dated_a_night = True
        if by_morning:
            return _before(start, end)
        if said or block.date_role == NIGHT or pair.night:
            return _after_the_evening(start, _NOON)
        return _after_the_evening(start, SMALL_HOURS) if pair.kind == IN_BED else start

    def _add(
        self,
        row: Row,
        kind: str,
        start: Moment,
        end: Moment,
        night: int | None = None,
        lacks: str = "",
    ) -> None:
        if not lacks and start.days and end.days:
            if max(end.days) * DAY + end.seconds < min(start.days) * DAY + start.seconds:
                raise OsslError(
                    f"{row.place}: does not end after it starts. Mend one of its dates."
                )
            empty = (start.days, start.seconds) == (end.days, end.seconds)
        else:
            whole_day = end.seconds == DAY and start.seconds == 0 and kind == NOT_WORN
            empty = not (lacks or whole_day) and (end.seconds - start.seconds) % DAY == 0
        if empty:
            self._reading.warn(row, "starts and ends at the same time, and is left out.")
            return
        is_nap = kind == NAP
        self._reading.intervals.append(
            DiaryInterval(
                row.place, row.person, IN_BED if is_nap else kind, start, end, is_nap, night, lacks
            )
        )


def _is_near(days: tuple[int, ...], moment: Moment) -> bool:
    """A row's date may be that of the day before a time in it, or of the day after."""
    return any(abs(day - other) <= 1 for day in days for other in moment.days)


def _may_be_a_night(start: Moment, end: Moment) -> bool:
    evening, morning = (seconds % DAY for seconds in NIGHT_HOURS)
    by_day = morning <= start.seconds < end.seconds <= evening
    return not by_day and (not (start.days and end.days) or _is_near(start.days, end))


def _after_the_evening(start: Moment, until: float) -> Moment:
    """A time from midnight to `until` is on the day after the evening's date."""
    return replace(start, seconds=start.seconds + DAY) if start.seconds < until else start


def _before(start: Moment, end: Moment) -> Moment:
    """The last such time before the end, in seconds from the midnight of the end's date."""
    return replace(start, seconds=end.seconds - (end.seconds - start.seconds) % DAY)
