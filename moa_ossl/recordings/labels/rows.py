"""Finding each label's start, end and activity in a file, still as text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from xml.etree import ElementTree

from moa_ossl.errors import OsslError
from moa_ossl.io.cells import split_fields
from moa_ossl.io.containers import open_table
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import Entry
from moa_ossl.io.table import NotATableError
from moa_ossl.io.text import read_lines
from moa_ossl.recordings.labels.spelling import is_time, read_span
from moa_ossl.recordings.phone.columns import Header
from moa_ossl.recordings.phone.names import split_name

_UNIT = r"(?:in)?(?P<unit>s|secs?|seconds|ms|msec|min|minutes)?(?:ssmsec|hhmmssms)?"
_WORDS = {
    "start": (
        "secondselapsed",
        "(label|time|t)?(start|begin|onset|from)(time|ed)?",
        "t|time(stamp)?",
    ),
    "end": ("(label|time|t)?(end|stop|finish|offset|to|until)(time|ed)?",),
    "duration": ("duration|length",),
    "activity": (
        "activity(name|label|type)?",
        "label|class|annotation|action|behaviou?r",
        "text|name|category|tag|event|state|type|what|description|note",
    ),
}
"""Patterns of each column's plain name. Earlier ones are preferred."""
_SENTENCE = re.compile(r"(\d\S*?)(?:(?:\s*[-\u2013]\s*|\s+to\s+|\s+)(\d\S*?))?:?\s+(\D.*)")
_LARGEST = 1 << 26
_HOW = "Write a row such as 0,95,walking for each, under the header start,end,activity."


@dataclass(frozen=True)
class Row:
    place: str
    start: str
    end: str
    """Empty if it lasts until the next label."""
    activity: str
    is_duration: bool = False
    """Whether `end` counts from the start."""
    on_file_clock: bool = False
    """Whether the times are known to be those of the recording's own column."""


def read_rows(entry: Entry) -> list[Row]:
    _refuse_a_recording(entry)
    lines = read_lines(entry)
    if "<ANNOTATION_DOCUMENT" in "".join(lines[:5]):
        return list(_elan_document(entry))
    top, table = split_fields(lines, lambda row: {"start", "activity"} <= set(_columns(row)))
    if top >= 0:
        return list(_under_header(table, top, entry.where))
    top, table = split_fields(lines, lambda row: any(map(is_time, row)) and len(row) > 1)
    if top < 0:
        matches = (_SENTENCE.fullmatch(line.strip()) for line in lines)
        table = [
            list(filter(None, m.groups())) if m else [n]
            for m, n in zip(matches, lines, strict=True)
        ]
        top = next((index for index, row in enumerate(table) if len(row) > 1), -1)
    if top < 0:
        raise OsslError(f"{entry.where}, line 1: found no labels. {_HOW}")
    header = table[top - 1] if top else []
    if len(header) == 2 and {"end", "duration"} & set(_columns(header)):
        raise OsslError(f"{entry.where}, line {top}: has no column of activities. {_HOW}")
    if len(header) >= len(table[top]) > 2:
        _require_usual_order(header, table[top], f"{entry.where}, line {top}")
    rows = {
        f"{entry.where}, line {number}": row
        for number, row in enumerate(table[top:], top + 1)
        if any(row) and row[0] != "\\"  # with which Audacity adds a label's frequencies
    }
    _require_starts(rows)
    return [_without_header(row, place) for place, row in rows.items()]


def _refuse_a_recording(entry: Entry) -> None:
    """Going by its first lines, since a recording may be gigabytes long."""
    with suppress(NotATableError), open_table(entry) as table:
        names, rows = _columns(table.names), table.first_rows
        numbers = len(rows) > 5 and all(
            len(row) > 3 and all(map(is_time, filter(None, row))) for row in rows
        )
        has_axes = bool(table.names) and bool(Header(table, "", Hints()).sensors(True))
        if numbers and table.names and not has_axes and "activity" not in names:
            raise OsslError(
                f"{entry.where}, line {table.first_line}: is a list of events or readings with no "
                f"column named activity, and not a label file. {_HOW}"
            )
        if has_axes or (numbers and "activity" not in names):
            raise OsslError(
                f"{entry.where}, line {table.first_line}: is a recording, and not a label file. "
                f"To use its own column of labels, name it as the recording too. Or else: {_HOW}"
            )
    if entry.size > _LARGEST:
        raise OsslError(f"{entry.where}: is over 64 MiB, the limit for a label file. {_HOW}")


def holds_rows(entry: Entry) -> bool:
    try:
        return bool(read_rows(entry))
    except OsslError:
        return False


def _columns(header: Sequence[str]) -> dict[str, tuple[int, str]]:
    """Each role's column, and the unit that its name gives."""
    names, found = list(map(split_name, header)), {}
    for role, patterns in _WORDS.items():
        for pattern in reversed(patterns):
            for column, (name, unit) in reversed(list(enumerate(names))):
                if match := re.fullmatch(f"(?:{pattern}){_UNIT}", name):
                    unit = unit or match["unit"] or ""
                    found[role] = (column, unit if is_time(f"1{unit}") else "")
    return found


def _under_header(table: list[list[str]], top: int, where: str) -> Iterator[Row]:
    header, columns = table[top], _columns(table[top])
    is_duration = "end" not in columns and "duration" in columns
    on_file_clock = split_name(header[columns["start"][0]])[0] == "secondselapsed"
    spare = set(range(len(header))) - {column for column, _ in columns.values()}
    for number, row in enumerate(table[top + 1 :], top + 2):
        if not row or row == header:
            continue
        place, cells = f"{where}, line {number}", [*row, *[""] * len(header)]
        start, end = (
            cells[column] + unit if re.fullmatch(r"[\d.,]+", cells[column]) else cells[column]
            for column, unit in (
                columns["start"],
                columns.get("duration" if is_duration else "end", (-1, "")),
            )
        )
        if len(row) > len(header) or not start:
            raise OsslError(
                f"{place}: expected a start, an end and an activity, found {row}. "
                "Put quotes around a name or a number that holds the separator."
            )
        if not {"end", "duration"} & set(columns) and not on_file_clock:
            _require_no_hidden_end([header[c] for c in spare if is_time(cells[c])], where, top)
        yield Row(place, start, end, cells[columns["activity"][0]], is_duration, on_file_clock)


def _require_no_hidden_end(names: list[str], where: str, top: int) -> None:
    if names := [name for name in names if not re.fullmatch(r"(?i)|#|n[or]\.?|.*id|index", name)]:
        raise OsslError(
            f"{where}, line {top + 1}: has no column 'end', and {names[0]!r} may be one. Rename it "
            "to end or duration, or remove it."
        )


def _require_usual_order(header: list[str], row: list[str], place: str) -> None:
    """A header in unknown words is passed over, where the row leaves little doubt."""
    if sum(map(is_time, row)) > 2:
        raise OsslError(f"{place}: {header} does not say which column is which. {_HOW}")


def _require_starts(rows: Mapping[str, list[str]]) -> None:
    """Starts are the first column of times. Where it is empty, the end would pass for one."""
    timed = (column for row in rows.values() for column, cell in enumerate(row) if is_time(cell))
    starts = min(timed, default=0)
    for place, row in rows.items():
        if row[starts : starts + 1] == [""]:
            raise OsslError(f"{place}: has no start. {_HOW}")


def _without_header(row: list[str], place: str) -> Row:
    """The activity stands last or first. ELAN puts a tier first, and each time in several forms."""
    last_is_activity = not is_time(row[-1]) or is_time(row[0])
    activity, rest = (row[-1], row[:-1]) if last_is_activity else (row[0], row[1:])
    times = [cell for cell in rest if is_time(cell)]
    has_tier = last_is_activity and len(rest) > 2 and not is_time(rest[0])
    # A whole number may be a class's code. Any other time is an end, with no activity after it.
    unnamed = is_time(activity) and re.search(r"\d[.,:]\d", activity) and len(row) == 2
    stray = not has_tier and (len(times) > 2 or len(times) < len(list(filter(None, rest))))
    if not times or unnamed or stray:
        raise OsslError(f"{place}: expected a start, an end and an activity, found {row}. {_HOW}")
    if has_tier and ":" in times[0]:
        times = [time for time in times if ":" in time]
    elif has_tier and "." in times[0]:
        times = [time for time in times if "." in time]
    start, end = [*times, ""][:2]
    is_point = bool(end) and read_span(start) is not None and read_span(start) == read_span(end)
    return Row(place, start, "" if is_point else end, activity)


def _elan_document(entry: Entry) -> Iterator[Row]:
    try:
        root = ElementTree.fromstring(entry.read())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise OsslError(f"{entry.where}: is damaged ({error}). Save it again in ELAN.") from None
    slots = {s.get("TIME_SLOT_ID"): s.get("TIME_VALUE", "?") for s in root.iter("TIME_SLOT")}
    for note in root.iter("ALIGNABLE_ANNOTATION"):
        start, end = (f"{slots.get(note.get(f'TIME_SLOT_REF{n}'), '?')}ms" for n in (1, 2))
        place = f"{entry.where}, annotation {note.get('ANNOTATION_ID')}"
        yield Row(place, start, end, note.findtext("ANNOTATION_VALUE", "").strip())
