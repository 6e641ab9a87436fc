"""Labels, as people type them and as annotation tools write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.source import Entry
from moa_ossl.io.text import in_code_page
from moa_ossl.recordings.labels.rows import Row, read_rows
from moa_ossl.recordings.labels.times import to_seconds
from moa_ossl.recordings.signal import Signal, Timing

_UNREMARKED_OVERRUN = 1.0  # seconds
_ROUNDING = 0.005
_UNPRINTED = re.compile(r"(\x1b\[|\x9b)[\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")
"""Colours, and padding."""
_NO_ACTIVITY = ("", "end", "stop", "-")
"""Where only starts are given, these end the label before."""


@dataclass(frozen=True)
class Label:
    start: float
    end: float
    activity: str
    place: str
    """The file and line."""


def read_labels(entry: Entry, timing: Timing | None = None) -> list[Label]:
    """Read labels in time order, in seconds from the start of the recording with this timing."""
    timing, rows = timing or Timing(), read_rows(entry)
    if not rows:
        raise OsslError(f"{entry.where}, line 2: has no labels. Add a row for each activity.")
    spans = sorted(zip(to_seconds(rows, timing), rows, strict=True), key=lambda pair: pair[0][0])
    following = [start for (start, _), _ in spans[1:]] + [math.inf]
    labels = []
    for ((start, end), row), after in zip(spans, following, strict=True):
        if end is None and after == start == 0 and row.on_file_clock:
            continue  # both came before the sensors had started
        if row.activity == NO_ANSWER_NAME:
            continue  # A timeline's row for a stretch that the model could not name.
        if end is not None or row.activity.lower() not in _NO_ACTIVITY:
            labels.append(_label(row, start, after if end is None else end))
    for earlier, later in pairwise(labels):
        if later.start < earlier.end - _ROUNDING:
            raise OsslError(
                f"{later.place}: starts at {later.start:g} s, and so overlaps {earlier.place}, "
                f"which ends at {earlier.end:g} s. Mend one of them."
            )
    return _within(labels, timing, entry.where)


def labels_in_column(signal: Signal) -> list[Label]:
    """From a signal that was read with its `marks`."""
    found, timing = signal.marks or [], signal.timing
    names = in_code_page([mark.activity for mark in found], lambda index: found[index].place)
    tidied = (replace(m, activity=tidy_name(name)) for m, name in zip(found, names, strict=True))
    marks = [next(run) for _, run in groupby(tidied, lambda mark: same_name(mark.activity))]
    edges = [*(max(mark.seconds - timing.file_start, 0) for mark in marks), timing.length]
    labels = [
        Label(start, min(end, timing.length), mark.activity, mark.place)
        for mark, (start, end) in zip(marks, pairwise(edges), strict=True)
        if mark.activity and start < min(end, timing.length)
    ]
    if not labels:
        raise OsslError(
            f"{signal.where}: has no labels in a column named label or activity. Fill one, or "
            "name a label file with --labels."
        )
    return labels


def same_name(activity: str) -> str:
    """Equal for names that differ only in the case or the width of their letters."""
    return unicodedata.normalize("NFKC", activity).casefold()


def _label(row: Row, start: float, end: float) -> Label:
    if not tidy_name(row.activity):
        raise OsslError(f"{row.place}: expected a start, an end and an activity. Name it.")
    if not -_UNREMARKED_OVERRUN <= start < end:
        raise OsslError(
            f"{row.place}: runs from {row.start} to {row.end or 'the next label'}. "
            "Give 0 <= start < end."
        )
    return Label(max(start, 0), end, tidy_name(row.activity), row.place)


def tidy_name(activity: str) -> str:
    """An activity's name, less stray spaces and control characters."""
    # Our CSV files put a quote before a name that a spreadsheet would take for a formula.
    activity = re.sub(r"^'(?=\s*[=+@-])", "", activity)
    return " ".join(unicodedata.normalize("NFC", _UNPRINTED.sub("", activity)).split())


def _within(labels: Sequence[Label], timing: Timing, where: str) -> list[Label]:
    if not labels:
        raise OsslError(f"{where}: names no activity. Add one to each row.")
    last, length = labels[-1], timing.length
    overrun = (last.start if last.end == math.inf else last.end) - length
    past = f"{last.place}: goes {overrun:g} s past the recording's end at {length:g} s"
    if overrun > timing.slack:
        raise OsslError(
            f"{past}. Give seconds from the start, as `moa-ossl convert` shows them, or times of "
            "day if the recording has them."
        )
    if overrun > _UNREMARKED_OVERRUN:
        warn(f"{past}, and is cut there.")
    return [replace(label, end=min(label.end, max(length, label.start))) for label in labels]
