"""The intervals and warnings that gather while a diary is read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from moa_ossl.errors import warn
from moa_ossl.io.moments import Moment
from moa_ossl.studies.diary.columns import Layout, Side
from moa_ossl.studies.diary.intervals import DiaryInterval
from moa_ossl.studies.diary.spelling import weekday_of
from moa_ossl.studies.diary.tables import Row, Table

EVENING, MORNING = "evening", "morning"
_WEEKDAY_OF_1970 = 3  # 1 January 1970 was a Thursday.


@dataclass
class Reading:
    nights_dated: str | None
    """Whether the user said that a night has the date of its `EVENING` or of its `MORNING`."""
    intervals: list[DiaryInterval] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    """Each with the ID of the person whom it concerns."""
    has_dates: bool = False
    dated_a_night: bool = False

    def warn(self, row: Row, message: str) -> None:
        self.warnings.append((row.person, f"{row.place}: {message}"))

    def dated_rows(
        self, table: Table, layout: Layout, column: int | None, columns: list[int | None]
    ) -> Iterator[tuple[Row, tuple[int, ...]]]:
        """Each row that has a time in one of `columns`, with its date from `column`.

        A merged cell leaves the cells below it empty. So an empty cell takes the person or the
        date above it, with a warning.
        """
        above: tuple[str, str] = ("", "")
        in_one_row = len(layout.blocks) > 1
        for row in table.rows:
            text, times = row[column], [row[n] for n in columns if row[n]]
            if times and row.person_from_above:
                self.warn(row, f"names no person, and is taken for {row.person!r}, as above it.")
            merged = not text and above[0] == row.person and above[1] and not in_one_row
            if merged and any(not table.spelling.time(time, row.place).days for time in times):
                text = above[1]
                self.warn(row, f"has no date, and is taken to have the one above it, {text}.")
            above = (row.person, text or above[1] if above[0] == row.person else text)
            if not times:
                if not in_one_row:
                    self.warn(row, "has no times, and is left out.")
                continue
            days = table.spelling.date(text, row.place) if text else ()
            self._check_weekday(row, row[layout.weekday], days)
            yield row, days

    def _check_weekday(self, row: Row, weekday: str, days: tuple[int, ...]) -> None:
        weekdays = [(day + _WEEKDAY_OF_1970) % 7 for day in days]
        if weekday and days and weekday_of(weekday) not in weekdays:
            self.warn(row, f"its date is not a {weekday}. The date is used, so check it.")

    def name_unused_columns(self, table: Table, layout: Layout) -> None:
        """Each person who has anything in such a column gets the warning."""
        used = {table.person_column, *layout.used()}
        if all(block.date is None for block in layout.blocks) and not layout.events:
            used.discard(layout.weekday)  # There is no column of dates to check against it.
        for column in sorted(set(range(len(table.columns))) - used):
            message = f"{table.place}: {table.name(column)} is not used."
            people = dict.fromkeys(row.person for row in table.rows if row[column])
            self.warnings += [(person, message) for person in people]

    def check_decimal_hours(self, table: Table, layout: Layout) -> None:
        """7.50 is read as 07:50. If a table has only quarters, it may mean half past seven."""
        cells = [cell for n in layout.used() if n is not None for cell in table.columns[n]]
        minutes = {m[1] for cell in cells if (m := re.fullmatch(r"[1-9]\d?\.(\d\d)", cell))}
        if minutes - {"00"} and minutes <= {"00", "25", "50"}:
            warn(
                f"{table.place}: a time such as 7.50 is read as 07:50. If the times are decimal "
                "hours, write them as 07:30."
            )

    def finish(self) -> None:
        """Apply the rules that need the whole diary."""
        if self.has_dates or not all(interval.every_day for interval in self.intervals):
            message = (
                "has no date, though the diary tells its days apart, so it is left out. Give it "
                "a date such as 2026-03-04 in a column `date`."
            )
            undated = [interval for interval in self.intervals if interval.every_day]
            self.warnings += [(one.person, f"{one.place}: {message}") for one in undated]
            self.intervals = [interval for interval in self.intervals if not interval.every_day]
        if self.nights_dated and not self.dated_a_night:
            warn(
                "--nights-dated has no effect, since no night of the diary takes its day from a "
                "single column of dates."
            )


def moment_in(table: Table, row: Row, side: Side, reading: Reading) -> Moment | None:
    """The time in a row's cell, with the date from that cell or from the side's own column."""
    if not row[side.time]:
        return None
    moment = table.spelling.time(row[side.time], row.place)
    if not row[side.date]:
        return moment
    days = table.spelling.date(row[side.date], row.place)
    if moment.days and not {*days} & {*moment.days}:
        reading.warn(row, f"has two dates that disagree. That of {row[side.time]} is used.")
    return replace(moment, days=moment.days or days)
