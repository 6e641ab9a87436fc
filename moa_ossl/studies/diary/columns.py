"""The layout of a diary's table: which columns make an interval, and which date they go with."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from moa_ossl.errors import OsslError, warn
from moa_ossl.studies.diary.headers import (
    ANY_KIND,
    DATE,
    END,
    KIND,
    LAST_NIGHT,
    NIGHT,
    START,
    TIME,
    WAKE_DATE,
    Heading,
    read_heading,
)
from moa_ossl.studies.diary.intervals import IN_BED, NOT_WORN
from moa_ossl.studies.diary.spelling import NAP, as_date, as_time, kind_of, names_a_day, weekday_of
from moa_ossl.studies.diary.tables import HOW, Table

_DATES = (NIGHT, WAKE_DATE, DATE)
_TIMES = (ANY_KIND, IN_BED, NOT_WORN, NAP)
Headings = dict[int, Heading]
"""By column, from left to right."""


class Side(NamedTuple):
    """The columns of an interval's start, or those of its end."""

    time: int | None
    date: int | None = None


class Pair(NamedTuple):
    kind: str
    start: Side
    end: Side
    night: int | None = None
    """Its night's number, in a row that has several nights and no date for each."""
    kind_column: int | None = None

    @property
    def lacks_a_kind(self) -> bool:
        return self.kind == ANY_KIND and self.kind_column is None


class Block(NamedTuple):
    """A column of dates with its intervals. GGIR's advanced layout has a block for each day."""

    date: int | None
    date_role: str
    pairs: list[Pair]


@dataclass
class Layout:
    blocks: list[Block] = field(default_factory=list)
    kind: int | None = None
    """The column that names each event."""
    weekday: int | None = None
    events: Side | None = None
    """When each event begins, if each row is an event that lasts until the next."""
    has_dates: bool = False
    """Whether any column says which day a row is for, even one that cannot be used."""

    def pairs(self) -> list[Pair]:
        return [pair for block in self.blocks for pair in block.pairs]

    def used(self) -> set[int | None]:
        own = [column for p in self.pairs() for column in (*p.start, *p.end, p.kind_column)]
        dates = [block.date for block in self.blocks]
        return {self.kind, self.weekday, *(self.events or ()), *own, *dates}


def find_layout(table: Table) -> Layout:
    headings = {n: _heading(table, n) for n in range(len(table.columns))}
    headings.pop(-1 if table.person_column is None else table.person_column, None)
    bedtimes = (table.header[n] for n, h in headings.items() if (h.role, h.side) == (IN_BED, START))
    if any(re.search(LAST_NIGHT, name.lower()) for name in bedtimes):
        headings |= {n: h._replace(role=WAKE_DATE) for n, h in headings.items() if h.role == DATE}
    with_dates = [n for n in headings if table.columns[n] and all(map(as_date, table.columns[n]))]
    layout = Layout(has_dates=any(_tells_the_day(table, n, headings[n]) for n in headings))
    dates = _date_columns(table, headings, with_dates, layout)
    kind, time = (next(iter(_best(headings, role)), None) for role in (KIND, TIME))
    if not any(_pairs(headings, whole=True)):
        if kind is not None and time is not None:
            layout.kind, layout.events = kind, Side(time, dates[0] if dates else None)
            return layout
        headings |= _nameless_nights(table, headings)
    layout.blocks = _blocks(headings, dates)
    if not dates:
        layout.blocks = _with_unnamed_dates(table, headings, with_dates, layout)
    layout.blocks = _with_kinds(table, headings, layout)
    if len(layout.blocks) == 1:
        layout.blocks = [_with_numbered_nights(table, headings, layout.blocks[0])]
    times = (side.time for pair in layout.pairs() for side in (pair.start, pair.end))
    cells = [cell for n in times if n is not None for cell in table.columns[n]]
    if cells and all(as_date(cell) and not as_time(cell) for cell in cells):
        raise OsslError(f"{table.place}: has dates of start and end, but no times. {HOW}")
    return layout


def _with_kinds(table: Table, headings: Headings, layout: Layout) -> list[Block]:
    """Find what `start` and `end` are of. A column may say, or the name of the sheet or file."""
    pairs = [pair for pair in layout.pairs() if pair.kind == ANY_KIND]
    columns = _best(headings, KIND)
    titled = next(filter(None, map(_kind_in_title, table.titles)), None)
    if titled:  # In a sheet of times not worn, the reason may be sleep.
        columns = [n for n in columns if "reason" not in table.header[n].lower()]
    spare = [n for n in headings if not headings[n].role and any(map(kind_of, table.columns[n]))]
    if pairs and spare and not (columns or titled):
        columns = spare[:1]
        warn(
            f"{table.place}: the kinds of interval are taken from {table.name(spare[0])}. If that "
            "is right, name it `what`."
        )
    found: dict[Pair, Pair | None] = {}
    for n, pair in enumerate(pairs):
        if columns:
            found[pair] = pair._replace(kind_column=columns[n if len(columns) == len(pairs) else 0])
        elif titled:
            found[pair] = pair._replace(kind=titled)
        elif len(pairs) < len(layout.pairs()):
            found[pair] = None  # Beside a night's own columns, these may be hours of work.
    return [
        block._replace(pairs=[own for pair in block.pairs if (own := found.get(pair, pair))])
        for block in layout.blocks
    ]


def _kind_in_title(title: str) -> str | None:
    """A sleep log often has the times not worn too, so only those and naps are told by a title."""
    kind = kind_of(re.sub("diary|log|times|periods", "", title.lower()))
    return None if kind == IN_BED else kind


def _tells_the_day(table: Table, column: int, heading: Heading) -> bool:
    """Dates with no year, weekdays and days' numbers all show that a row is not for every day."""
    cells, name = table.columns[column], "".join(table.header[column : column + 1]).lower()
    if heading.role in _TIMES and not heading.is_date:
        return False
    numbers = {(row.person, row[column]) for row in table.rows if row[column]}
    is_a_count = all(re.fullmatch(r"\d\d?", cell) for cell in cells)
    if is_a_count and len(numbers) > len({person for person, _ in numbers}):
        return True  # It numbers one person's rows, whatever it is called.
    return any(map(names_a_day, cells)) or bool(cells and re.search("date|day|night", name))


def _heading(table: Table, column: int) -> Heading:
    heading = read_heading(table.header[column]) if column < len(table.header) else Heading()
    cells = table.columns[column]
    if any(as_time(cell) and not as_date(cell) for cell in cells if ":" in cell):
        # A column such as `start date` may hold the time too.
        return heading._replace(role=TIME if heading.role == DATE else heading.role, is_date=False)
    return heading


def _best(headings: Headings, role: str, side: str = "", is_date: bool = False) -> list[int]:
    """The columns with this role whose names are the most preferred."""
    found = {
        n: h.rank
        for n, h in headings.items()
        if (h.role, h.side, h.is_date) == (role, side, is_date)
    }
    return [n for n, rank in found.items() if rank == min(found.values())]


def _date_columns(
    table: Table, headings: Headings, with_dates: Sequence[int], layout: Layout
) -> list[int]:
    """Beside a column of dates, one called `day` or `night` may have weekdays or numbers."""
    dates = [n for n, heading in headings.items() if heading.role in _DATES]
    others = [n for n in dates if table.columns[n] and not any(map(as_date, table.columns[n]))]
    dated_times = any(
        (moment := as_time(cell)) and moment.days
        for n, heading in headings.items()
        if heading.role in (*_TIMES, TIME)
        for cell in table.columns[n]
    )
    if not (with_dates or dated_times or any(table.columns[n] for n in {*dates} - {*others})):
        return dates  # The first cell that is no date is then refused, with its line.
    for n in others:
        if all(weekday_of(cell) is not None for cell in table.columns[n]):
            layout.weekday = n
    dates = [n for n in dates if n not in others]
    return dates if any(table.columns[n] for n in dates) else []


def _pairs(headings: Headings, whole: bool = False) -> Iterator[Pair]:
    """Unless `whole`, a lone bedtime or time of getting up is a pair with one side."""
    for role in _TIMES:
        starts, ends = (_best(headings, role, side) for side in (START, END))
        # GGIR takes columns that are only called nap or nonwear in turn as starts and ends.
        unsided = _best(headings, role)
        times = [*_paired(starts, ends), *zip(unsided[::2], unsided[1::2], strict=False)]
        dates = [_best(headings, role, side, is_date=True) for side in (START, END)]
        for n, (start, end) in enumerate(times):
            start_date, end_date = (own[n] if len(own) == len(times) else None for own in dates)
            yield Pair(role, Side(start, start_date), Side(end, end_date))
        if role == IN_BED and not times and not whole and len(starts + ends) == 1:
            yield Pair(role, Side(next(iter(starts), None)), Side(next(iter(ends), None)))


def _paired(starts: list[int], ends: list[int]) -> list[tuple[int, int]]:
    if len(starts) == len(ends):
        return list(zip(starts, ends, strict=True))
    return [(a, b) for a, b in pairwise(sorted(starts + ends)) if a in starts and b in ends]


def _blocks(headings: Headings, dates: Sequence[int]) -> list[Block]:
    """Each of several columns of dates goes with the times to its right."""
    parts = {
        date: {n: heading for n, heading in headings.items() if date < n < following}
        for date, following in pairwise([*dates, max(headings) + 1])
    }
    parts = {date: part for date, part in parts.items() if any(h.side for h in part.values())}
    pairs = list(_pairs(headings, whole=True))
    if len(parts) == 2 and len(pairs) == 1 and not any(headings[n].number for n in parts):
        (first, second), (kind, start, end, *_) = parts, pairs[0]
        if start.time in parts[first] and end.time in parts[second]:  # date,bedtime,date,got up
            return [Block(None, "", [Pair(kind, Side(start.time, first), Side(end.time, second))])]
    if len(parts) > 1:
        return [Block(n, _date_role(headings[n]), list(_pairs(part))) for n, part in parts.items()]
    if not dates:
        return [Block(None, "", pairs)]
    date = min(dates, key=lambda n: (_DATES.index(_date_role(headings[n])), headings[n].rank))
    return [Block(date, _date_role(headings[date]), pairs)]


def _date_role(heading: Heading) -> str:
    return heading.role if heading.role in _DATES else DATE


def _with_unnamed_dates(
    table: Table, headings: Headings, with_dates: Sequence[int], layout: Layout
) -> list[Block]:
    """Where no column is called a date, use those that hold dates, and say so."""
    spare = [n for n in with_dates if n not in layout.used()]
    own_dates = any(
        pair.start.date is not None
        or pair.end.date is not None
        or any((moment := as_time(cell)) and moment.days for cell in table.columns[pair.start.time])
        for pair in layout.blocks[0].pairs
        if pair.start.time is not None
    )
    if own_dates or not spare:
        return layout.blocks
    blocks = _blocks(headings, spare)
    if len(spare) > 1 and len(blocks) == 1 and blocks[0].date is not None:
        return layout.blocks  # Nothing says which of them is meant.
    names = " and ".join(table.name(n) for n in spare)
    warn(f"{table.place}: the dates are taken from {names}. If that is right, name it `date`.")
    return blocks


def _nameless_nights(table: Table, headings: Headings) -> Headings:
    """GGIR's basic layout has each night's start and end in turn, under any names."""
    timed = [
        n
        for n, heading in headings.items()
        if heading.role in ("", IN_BED) and all(":" in c and as_time(c) for c in table.columns[n])
    ]
    in_a_row = any(table.columns[n] for n in timed) and timed == list(
        range(timed[0], timed[-1] + 1)
    )
    one_row_each = len({row.person for row in table.rows}) == len(table.rows)
    has_dates = any(heading.role in _DATES for heading in headings.values())
    if not (in_a_row and one_row_each) or has_dates or len(timed) % 2:
        raise OsslError(f"{table.place}: has no columns of start and end. {HOW}")
    warn(
        f"{table.place}: is read as GGIR's basic sleep log, in which night 1 starts in "
        f"{table.name(timed[0])}. If that is right, name the columns onset_N1, wakeup_N1 and so on."
    )
    return {
        n: Heading(IN_BED, (START, END)[place % 2], number=place // 2 + 1)
        for place, n in enumerate(timed)
    }


def _with_numbered_nights(table: Table, headings: Headings, block: Block) -> Block:
    """Several nights in one row are the first, second and later nights of the recording."""
    nights = {
        pair: (pair.start.time, pair.end.time)
        for pair in block.pairs
        if pair.kind == IN_BED and pair.start.time is not None and pair.end.time is not None
    }
    numbers = [headings[start].number for start, _ in nights.values()]
    as_ggir = any(
        table.header[start].lower() in ("onset", "onset1") for start, _ in nights.values()
    )
    if block.date is not None:
        if len(set(numbers)) < 2:
            return block  # such as a second bedtime in the same night
        warn(f"{table.place}: {table.name(block.date)} is taken for the date of the first night.")
    elif len(nights) < 2 and not any(numbers) and not as_ggir:
        return block
    if any(end < start for start, end in nights.values()):
        raise OsslError(
            f"{table.place}: has the time of waking before each bedtime, but no date for each "
            "day. Add a column of dates before each day, such as D1_date."
        )
    bare = [re.findall(r"\d+", table.header[start]) for start, _ in nights.values()]
    if not any(numbers) and len({own[0] for own in bare if len(own) == 1}) == len(bare):
        in_names = [int(own[0]) for own in bare]  # as in bed1 and bed3
        if min(in_names) <= 1:
            numbers = list(in_names)
    numbered = [
        pair._replace(night=place if number is None else number + (0 in numbers))
        for place, (pair, number) in enumerate(zip(nights, numbers, strict=True), 1)
    ]
    # The other intervals of such a row have no date, so they are named as unused.
    return block._replace(pairs=numbered)
