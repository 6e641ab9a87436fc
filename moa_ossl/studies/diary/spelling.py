"""How people spell the dates, the times and the kinds of interval in a diary."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from moa_ossl.errors import OsslError
from moa_ossl.io.moments import (
    DAY,
    SPREADSHEET_ZERO,
    Moment,
    is_a_spreadsheet_date,
    parse_date,
    parse_moment,
)
from moa_ossl.recordings.phone.names import plain
from moa_ossl.studies.diary.intervals import IN_BED, NOT_WORN

NAP = "nap"
_KINDS = {
    IN_BED: "(time|awake|went|go)?(in|to)?bed(time)?|(night)?a?sleep(ing)?|night",
    NAP: "naps?|napping|siesta",
    NOT_WORN: "(not?|non|un)(worn|wear|wearing|carried)(time)?|(taken|took|device|sensor)?off"
    "|off(wrist|body)|remov(ed|al)|(m|f|forced)?nw",
}
_BLANK = re.compile(
    r"|[#<]?n[/.]?a[.>]?|na[nt]|null|none|nil|missing|[-\u2013\u2014.?]+|-9+|9{3,4}|99:99", re.I
)
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?"
_MONTH_FIRST = re.compile(r"^([a-z]{3,9})\.? (\d\d?),? (\d{4})")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_NO_YEAR = re.compile(rf"\d\d?(/\d\d?|\.\d\d?\.|\W*{_MONTH}\d*)|{_MONTH}\W*\d\d?")
_A_DATE = re.compile(
    rf"(?<!\d)(20\d\d[-/.]\d\d?[-/.]\d|\d\d?[-/.]\d\d?[-/.]20\d\d|\d\d?(st|nd|rd|th)?\W{_MONTH})"
)
_EITHER_ORDER = re.compile(r"(\d\d?)[-/](\d\d?)[-/]\d\d")
_SHORT_TIME = re.compile(r"(^|\s)(\d\d?)(?:[.h]?([0-5]\d)|h|(?= ?[ap]))( ?[ap]\.?m\.?)?$")
_LAST_DAY = 84_000
"""This is in 2199. A later date, such as 9999-12-31, is a slip or a code."""
_NO_DATE = re.compile(r"^(1899-12-3[01]|1900-01-0[01])[ t]")
"""Spreadsheets and R put one of these dates before a time of day that has none."""


def is_blank(text: str) -> bool:
    """Whether a cell is empty, as a person, R, pandas or SPSS writes that."""
    return bool(_BLANK.fullmatch(text))


def kind_of(text: str) -> str | None:
    """`IN_BED`, `NAP` or `NOT_WORN`, if the text is a word for one of them."""
    return next((kind for kind, words in _KINDS.items() if re.fullmatch(words, plain(text))), None)


def weekday_of(text: str) -> int | None:
    """Monday is 0."""
    return _WEEKDAYS.index(text[:3].lower()) if re.fullmatch(_WEEKDAY, text.lower()) else None


def names_a_day(text: str) -> bool:
    """Whether a cell is a date, a date with no year, or a weekday.

    >>> [names_a_day(text) for text in ("4 March", "4.3.", "4/3", "Wed", "7.30", "good")]
    [True, True, True, True, False, False]
    """
    moment = as_time(text)
    dated = as_date(text) or (moment and moment.days) or _NO_YEAR.fullmatch(_with_usual_date(text))
    return bool(dated) or weekday_of(text) is not None


def mentions_a_date(text: str) -> bool:
    """Whether a title or a note has a date in it, or is a weekday or a numbered day.

    >>> [mentions_a_date(text) for text in ("Night of 4 March", "p1_2026-03-04", "07.30.00", "p1")]
    [True, True, False, False]
    """
    text = text[:200].lower()
    return bool(_A_DATE.search(text) or re.fullmatch(rf"{_WEEKDAY}|(day|night)[-_ ]*\d+", text))


@lru_cache(maxsize=4096)
def as_date(text: str) -> tuple[int, ...]:
    """Each day since 1970 that the text could mean. There is none if it is no date.

    >>> {as_date(text) for text in ("2026-03-04", "Wed 4th March 2026", "Mar 4, 2026", "46085")}
    {(20516,)}
    """
    if re.fullmatch(r"[0-9]{5}", text) and is_a_spreadsheet_date(int(text)):
        return (int(text) + SPREADSHEET_ZERO // DAY,)
    usual = re.sub(r"[ t]00:00(:00)?$", "", _with_usual_date(text))
    if ":" not in usual and re.search(r"\d\W+\w+\W+\d|^\d{8}$", usual):
        with suppress(ValueError, OverflowError):
            return parse_date(usual)
    return ()


@lru_cache(maxsize=4096)
def as_time(text: str) -> Moment | None:
    """A time of day, with its date if it has one.

    >>> [as_time(text).seconds / 3600 for text in ("10pm", "22.30", "2230", "7h15", "midnight")]
    [22.0, 22.5, 22.5, 7.25, 0.0]
    """
    if re.fullmatch(r"[0-9]{5}\.[0-9]+", text) and is_a_spreadsheet_date(float(text)):
        day, seconds = divmod(round(float(text) * DAY) + SPREADSHEET_ZERO, DAY)
        return Moment(seconds, (day,))
    usual = _NO_DATE.sub("", _with_usual_date(text))
    usual = re.sub(r"(12(:00)? ?)?midnight", "0:00", usual)
    usual = re.sub(r"(12(:00)? ?)?(noon|midday)", "12:00", usual)
    usual = _SHORT_TIME.sub(lambda m: f"{m[1]}{m[2]}:{m[3] or '00'}{m[4] or ''}", usual)
    if re.search(r"(?<![\d:])((1[3-9]|2\d):[\d:]+ ?a|00?:[\d:]+ ?p)", usual):
        return None  # such as 22:30 am
    with suppress(ValueError, OverflowError):
        if (moment := parse_moment(usual.upper())).seconds <= DAY:
            return moment
    return None


def _with_usual_date(text: str) -> str:
    text = re.sub(rf"^{_WEEKDAY},? +", "", " ".join(text.lower().split()))
    return _MONTH_FIRST.sub(r"\2 \1 \3", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))


class Spelling:
    """Reads one table's cells. A date such as 13/3/2026 shows the order of its other dates."""

    def __init__(self, cells: Iterable[str], in_workbook: bool) -> None:
        cells = set(cells)
        found = (_EITHER_ORDER.match(_with_usual_date(cell)) for cell in cells)
        numbers = [(int(match[1]), int(match[2])) for match in found if match]
        day_first, month_first = (any(12 < pair[n] <= 31 for pair in numbers) for n in (0, 1))
        # `parse_date` lists the reading with the month first before the other.
        self._kept = slice(None)
        if day_first != month_first:
            self._kept = slice(-1, None) if day_first else slice(1)
        self._in_workbook = in_workbook
        # A spreadsheet's time that has lost its format is a fraction of a day, such as 0.9375.
        self._has_fractions = any(re.fullmatch(r"0\.[0-9]{4,}", cell) for cell in cells)

    def date(self, text: str, place: str) -> tuple[int, ...]:
        if (days := as_date(text)) and max(days) < _LAST_DAY:
            return days[self._kept]
        raise OsslError(f"{place}: {text[:40]!r} is not a date. Write it as 2026-03-04.")

    def time(self, text: str, place: str) -> Moment:
        moment = self._from_a_spreadsheet(text) or as_time(text)
        if moment and all(day < _LAST_DAY for day in moment.days):
            return replace(moment, days=moment.days[self._kept])
        raise OsslError(f"{place}: {text[:40]!r} is not a time. Write 22:30, or 2026-03-04 22:30.")

    def _from_a_spreadsheet(self, text: str) -> Moment | None:
        if self._has_fractions and re.fullmatch(r"0(\.[0-9]+)?", text):
            return Moment(60 * round(float(text) * DAY / 60))
        if not self._in_workbook:
            return None
        # A workbook's cell in the format [h]:mm is a duration, which arrives as seconds.
        if re.fullmatch(r"[0-9]{1,6}\.0", text):
            return Moment(DAY if float(text) == DAY else float(text) % DAY)
        # A workbook's date at midnight arrives without its time.
        is_a_date = re.fullmatch(r"[0-9]{4}-[0-9-]{5}", text)
        return as_time(f"{text} 00:00") if is_a_date else None
