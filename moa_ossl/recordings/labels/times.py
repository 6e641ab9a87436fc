"""Which clock a label file's times are on.

Each clock is tried on the whole file. Time from the recording's start comes first, and stands
whenever it fits the recording.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.moments import epoch_seconds
from moa_ossl.recordings.labels.rows import Row
from moa_ossl.recordings.labels.spelling import is_time, read_moment, read_number, read_span
from moa_ossl.recordings.signal import Timing

Span = tuple[float, float | None]
_OPEN_ENDS = ("", "end", "-", "...", "\N{HORIZONTAL ELLIPSIS}")
_EARLIEST = 60  # seconds: a time of day is typed to the minute


class _TimeBase(NamedTuple):
    name: str
    read: Callable[[str], float | None]
    is_guess: bool = False


def to_seconds(rows: Sequence[Row], timing: Timing) -> list[Span]:
    """Each row's start and any end, from the recording's start."""
    for row in rows:
        for text in (row.start, row.end):
            if not is_time(text) and (text is row.start or text.lower() not in _OPEN_ENDS):
                raise OsslError(
                    f"{row.place}: {text[:40]!r} is not a time. Write seconds, 1:40, 14:03:22 or "
                    "ISO 8601."
                )
    clocks = list(_clocks(timing, rows[0].on_file_clock))
    read = [(clock, spans) for clock in clocks if (spans := _spans(rows, clock))]
    if not read:
        lack = "mixes kinds of time" if timing.wall else "has dates, but the recording has none"
        raise OsslError(f"{rows[0].place}: {lack}. Give seconds from the start throughout.")
    fitting = [
        (clock, spans) for clock, spans in read if _fits(spans, timing, clock.read is read_span)
    ]
    if not fitting:
        return _unfit(*read[0], rows, timing)
    (clock, spans), rivals = fitting[0], [(c, s) for c, s in fitting[1:] if not c.is_guess]
    if clock.is_guess:
        warn(f"{rows[0].place}: its times fit the recording only as {clock.name}, and are read so.")
    for rival, others in rivals[:1]:
        pairs = zip(spans, others, strict=True)
        if max(abs(a[0] - b[0]) + abs((a[1] or 0) - (b[1] or 0)) for a, b in pairs) > 1:
            warn(
                f"{rows[0].place}: its times are read as {clock.name}, but could be {rival.name}. "
                f"If they are, this row should start at {max(others[0][0], 0):g} s: give seconds "
                "from the start, or full dates and times."
            )
    return [(start if clock.read is read_span else max(start, 0), end) for start, end in spans]


def _clocks(timing: Timing, on_file_clock: bool) -> Iterator[_TimeBase]:
    wall, first = timing.wall, timing.file_start

    def number(convert: Callable[[float], float | None]) -> Callable[[str], float | None]:
        return lambda text: None if (value := read_number(text)) is None else convert(value)

    if not on_file_clock:
        yield _TimeBase("seconds, or m:ss, from the recording's start", read_span)
    if timing.resumed_at and not on_file_clock:
        rows = (
            f"those of the resumed rows, in which this recording starts at {timing.resumed_at:g} s"
        )
        yield _TimeBase(rows, number(lambda value: value - timing.resumed_at))
    own = f"on the file's own clock, which starts at {first:g} s"
    yield _TimeBase(own, number(lambda value: value - first))
    if on_file_clock:
        return
    if timing.file_unit != 1:
        yield _TimeBase(own, number(lambda value: value * timing.file_unit - first), first < 1)
    if wall:

        def by_the_wall(text: str) -> float | None:
            moment = read_moment(text)
            return wall.count(moment, -timing.slack - _EARLIEST) if moment else None

        yield _TimeBase(f"times of day (the recording starts at {wall.text(0)})", by_the_wall)
        yield _TimeBase(
            "counts since 1970", number(lambda v: (s := epoch_seconds(v)) and s - wall.zero)
        )
    yield _TimeBase("milliseconds", number(lambda value: value / 1000), True)


def _spans(rows: Sequence[Row], clock: _TimeBase) -> list[Span]:
    """None at all, if the clock cannot read one of the times."""
    spans: list[Span] = []
    for row in rows:
        start, end = clock.read(row.start), None
        if start is None:
            return []
        if row.end.lower() not in _OPEN_ENDS:
            if (end := (read_span if row.is_duration else clock.read)(row.end)) is None:
                return []
            if row.is_duration:
                end += start
        spans.append((start, end))
    return spans


def _fits(spans: list[Span], timing: Timing, exact: bool) -> bool:
    times = [time for span in spans for time in span if time is not None]
    earliest = -1 if exact else -min(timing.slack + _EARLIEST, max(times) if max(times) > 0 else 0)
    # A guess that squeezes every label into a corner of the recording is no fit.
    lasting = exact or all(end is None or end - max(start, 0) >= 1 for start, end in spans)
    return lasting and earliest <= min(times) and max(times) <= timing.length + timing.slack


def _unfit(clock: _TimeBase, spans: list[Span], rows: Sequence[Row], timing: Timing) -> list[Span]:
    """Times from the start go on to the checks that can name their row."""
    if clock.read is read_span and not (
        timing.wall and spans[0][0] > timing.length and ":" in rows[0].start
    ):
        return spans
    wall = timing.wall
    runs = f"from {wall.text(0)} to {wall.text(timing.length)}" if wall else f"{timing.length:g} s"
    raise OsslError(
        f"{rows[0].place}: its times do not all fall in the recording, which runs {runs}. Mend "
        "them, or give --timezone if the recording's clock is off by hours."
    )
