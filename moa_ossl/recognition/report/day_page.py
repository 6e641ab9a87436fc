"""A classified recording as one HTML page, with no script and nothing to fetch."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.io.moments import DAY
from moa_ossl.io.pages import template
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.colours import colours, spoken
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_summary import ReportClock, seconds_by_activity

_COLUMNS = 720
_LONGEST_SINGLE_ROW = 12 * 3600
_TICK_STEPS = (5, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10_800)


class _Row(NamedTuple):
    """One strip of the timeline. Places are percentages of its width."""

    title: str
    blocks: list[tuple[float, float, str, str]]
    """Left, width, activity, and the times."""
    confidence: str
    """An SVG path."""
    ticks: list[tuple[float, str]]


def to_html(day: Day, clock: ReportClock, model: Model, summary: Mapping[str, Any]) -> str:
    palette = colours(tuple(dict.fromkeys([*model.activities, *day.seconds])))
    return template(__package__, "day.html", duration=_duration).render(
        s=summary,
        rows=_timeline(day, clock),
        colours={name: colour for name, colour in palette.items() if name in day.seconds},
        spoken={name: spoken(name, model.contents.base_activities) for name in palette},
        begins=clock.time(0),
        cautions=day.cautions(),
    )


def _duration(minutes: float) -> str:
    if minutes < 1:
        return f"{60 * minutes:.0f} s"
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{minutes:.1f} min"


def _timeline(day: Day, clock: ReportClock) -> list[_Row]:
    """One row for a short recording, or else one from midnight to midnight for each day."""
    spans = day.spans
    end = float(spans.end[-1])
    single = end <= _LONGEST_SINGLE_ROW
    edges = np.linspace(0, end, _COLUMNS + 1) if single else clock.edges(DAY / _COLUMNS, end)
    seconds, middles = seconds_by_activity(day, edges), (edges[:-1] + edges[1:]) / 2
    covered = seconds.sum(axis=0)
    main = np.where(covered > 1e-3, seconds.argmax(axis=0), -1)
    confidence = spans.totals(edges, spans.confidence) / np.maximum(covered, 1e-3)

    if single:
        step = next(step for step in _TICK_STEPS if end / step <= 4.5)
        marks = [t for t in clock.edges(step, end) if 0 <= t <= 0.88 * end]
        ticks = [
            (100 * t / end, clock.time(t)[: 5 if step >= 60 and clock.wall else 8]) for t in marks
        ]
        days, places = [clock.day(0)] * _COLUMNS, np.arange(_COLUMNS)
    else:
        ticks = [(100 * hour / 24, f"{hour:02}:00") for hour in (0, 6, 12, 18)]
        days = [clock.day(middle) for middle in middles]
        places = np.array([int(clock.into_day(middle) * _COLUMNS / DAY) for middle in middles])

    rows, names = [], list(day.seconds)
    for title, group in groupby(range(len(days)), days.__getitem__):
        columns, blocks = list(group), []
        # Where the clock was changed, neighbouring columns do not lie side by side.
        for (activity, _), run in groupby(columns, lambda c: (main[c], places[c] - c)):
            first, last = (bounds := list(run))[0], bounds[-1]
            if activity >= 0:
                times = f"{clock.time(max(edges[first], 0))} to {clock.time(edges[last + 1])}"
                left, width = places[first], max(places[last] + 1 - places[first], 1)
                blocks.append(
                    (100 * left / _COLUMNS, 100 * width / _COLUMNS, names[activity], times)
                )
        if blocks:
            drawn = [column for column in columns if main[column] >= 0]
            rows.append(_Row(title, blocks, _area(places[drawn], confidence[drawn]), ticks))
    return rows


def _area(places: Any, heights: Floats) -> str:
    """One shape for each run of neighbouring columns."""
    shapes = []
    for run in np.split(np.arange(len(places)), np.flatnonzero(np.diff(places) != 1) + 1):
        steps = "".join(f"V{20 - 20 * heights[at]:.0f}H{places[at] + 1}" for at in run)
        shapes.append(f"M{places[run[0]]} 20{steps}V20Z")
    return "".join(shapes)
