"""A diary of the times in bed and not worn, as people type them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers import list_entries
from moa_ossl.io.csvtable import split_fields
from moa_ossl.io.moments import DAY, Moment, parse_date, parse_moment
from moa_ossl.io.text import read_lines
from moa_ossl.recordings.phone.names import plain

IN_BED, NOT_WORN = "in bed", "not worn"
_KINDS = {
    IN_BED: "(time)?(in)?bed(time)?|a?sleep(ing)?|night|nap",
    NOT_WORN: "(not|non|un)(worn|wear|wearing|carried)(time)?|(taken|device|sensor)?off|removed",
}
_COLUMNS = {
    "person": "(person|participant|subject|user)(id)?|id|name|who",
    "date": "date|day|night|nightof",
    "start": "(start|begin|from)(time)?",
    "end": "(end|stop|to|until)(time)?",
    "kind": "what|kind|type|event|activity|state|status|reason|label|period|category",
    "bed": "(time)?(in|to|into|wentto)?bed(time)?|lightsout|sleep(time|onset)?",
    "up": "(time)?(outofbed|(got|get|wake|woke)(up)?|up|rise)(time)?",
    "off": "(time|taken|took|device|sensor)?off|removed",
    "on": "(time|put|back|device|sensor)?on",
}
_PAIRS = (("start", "end", ""), ("bed", "up", IN_BED), ("off", "on", NOT_WORN))
_SMALL_HOURS = 6 * 3600
_HOW = "Write rows such as p01,2026-03-04 22:30,07:00,in bed under person,start,end,what."

Interval = tuple[float, float]
"""In local seconds since 1970."""


@dataclass(frozen=True)
class DiaryInterval:
    place: str
    person: str
    kind: str
    start: Moment
    """With no date, it stands for every day."""
    end: Moment
    """With no date, it is the first such time after the start."""

    def intervals(self, first: float, last: float, dated: bool) -> list[Interval]:
        """Those that meet a recording with this span. That also tells a day from a month."""
        if self.start.days and not dated:
            warn(f"{self.place}: has a date, and the recording has none. It is left out.")
            return []
        found = []
        for day in self.start.days or range(int(first // DAY) - 1, int(last // DAY) + 1):
            start = day * DAY + self.start.seconds
            ends = [other * DAY + self.end.seconds for other in self.end.days or (day, day + 1)]
            end = min((end for end in ends if end > start), default=start)
            if start < last and end > max(first, start):
                found.append((start, end))
        if not self.start.days or len(found) == 1:
            return found
        if not found:
            warn(f"{self.place}: lies outside the recording, and is left out.")
            return []
        # Read the wrong way round, the dates of one night lie a month apart.
        found.sort(key=lambda one: one[1] - one[0])
        if found[0][1] - found[0][0] + DAY < found[1][1] - found[1][0]:
            return found[:1]
        warn(f"{self.place}: may have the day or month first, and is left out. Write 2026-03-04.")
        return []


def read_diary(path: Path, people: Sequence[str]) -> list[DiaryInterval]:
    """Each entry names its person as `people` does."""
    entries: list[DiaryInterval] = []
    for file in list_entries(path):
        top, rows = split_fields(read_lines(file), lambda row: "person" in _columns(row))
        for number, row in enumerate(rows[top + 1 :], top + 2):
            if any(row):
                place = f"{file.where}, line {number}"
                entries += _entries(_cells(rows[top], row, place, top + 1), place, people)
        if rows and "start" in (columns := _columns(rows[top])) and "kind" not in columns:
            warn(f"{file.where}: has no column `what`, so its rows are taken for times in bed.")
        if rows:
            return entries
    raise OsslError(f"{path}, line 1: has no column of people. {_HOW}")


def _columns(header: Sequence[str]) -> dict[str, int]:
    return {
        role: column
        for role, words in _COLUMNS.items()
        for column, name in reversed(list(enumerate(header)))
        if re.fullmatch(words, plain(name))
    }


def _cells(header: list[str], row: list[str], place: str, line: int) -> dict[str, str]:
    columns = _columns(header)
    if not any(start in columns and end in columns for start, end, _ in _PAIRS):
        raise OsslError(
            f"{place.rpartition(' ')[0]} {line}: has no columns of start and end. {_HOW}"
        )
    if len(row) > len(header):
        raise OsslError(f"{place}: has more fields than the header. {_HOW}")
    return {role: "".join(row[column : column + 1]) for role, column in columns.items()}


def _entries(cells: dict[str, str], place: str, people: Sequence[str]) -> Iterator[DiaryInterval]:
    person = _match(cells["person"], people)
    for start, end, kind in _PAIRS:
        if not (cells.get(start) or cells.get(end)):
            continue
        begins, ends = (_moment(cells.get(role, ""), place) for role in (start, end))
        if not begins.days and cells.get("date"):
            # A row for each night has the evening's date, though bedtime may be after midnight.
            shift = DAY if kind == IN_BED and begins.seconds < _SMALL_HOURS else 0
            begins = Moment(begins.seconds + shift, _date(cells["date"], place))
            ends = ends if ends.days else Moment(ends.seconds + shift)
        if (
            begins.days
            and ends.days
            and max(ends.days) * DAY + ends.seconds <= min(begins.days) * DAY + begins.seconds
        ):
            raise OsslError(f"{place}: does not end after it starts. Mend one of its dates.")
        kind = kind or _kind(cells.get("kind", IN_BED), place)
        if person is None:
            warn(f"{place}: nobody in the folder is called {cells['person']!r}. It is left out.")
        else:
            yield DiaryInterval(place, person, kind, begins, ends)


def _match(typed: str, people: Sequence[str]) -> str | None:
    """A spreadsheet drops leading zeros, and people ignore capitals."""

    def loose(name: str) -> str:
        return re.sub(r"(?<!\d)0+(?=\d)", "", name.casefold().strip())

    alike = [name for name in people if loose(name) in (loose(typed), loose(Path(typed).stem))]
    return typed if typed in people else alike[0] if len(alike) == 1 else None


def _kind(text: str, place: str) -> str:
    for kind, words in _KINDS.items():
        if re.fullmatch(words, plain(text)):
            return kind
    raise OsslError(f"{place}: {text[:40]!r} is neither {IN_BED!r} nor {NOT_WORN!r}. Write one.")


def _date(text: str, place: str) -> tuple[int, ...]:
    try:
        return parse_date(re.sub(r"[ T]00:00(:00)?$", "", text))
    except (ValueError, OverflowError):
        raise OsslError(f"{place}: {text[:40]!r} is not a date. Write 2026-03-04.") from None


def _moment(text: str, place: str) -> Moment:
    """Any zone is ignored, since a diary follows the clock on the wall.

    >>> [_moment(text, "").seconds / 3600 for text in ("10pm", "22.30", "2230", "7h15", "midnight")]
    [22.0, 22.5, 22.5, 7.25, 0.0]
    """
    usual = re.sub("midnight", "0:00", re.sub("noon|midday", "12:00", text.lower()))
    usual = re.sub(
        r"(^|\s)(\d\d?)(?:[.h]?([0-5]\d)|h|(?= ?[ap]))( ?[ap]\.?m\.?)?$", _with_colon, usual
    )
    with suppress(ValueError, OverflowError):
        if (moment := parse_moment(usual.upper())).seconds <= DAY:
            return moment
    raise OsslError(f"{place}: {text[:40]!r} is not a time. Write 22:30, or 2026-03-04 22:30.")


def _with_colon(match: re.Match[str]) -> str:
    return f"{match[1]}{match[2]}:{match[3] or '00'}{match[4] or ''}"
