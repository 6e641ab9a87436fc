"""A classified recording as one HTML page, with no script and nothing to fetch."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

import jinja2
import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.io.moments import DAY
from moa_ossl.io.pages import template
from moa_ossl.recognition.activities import NOT_CARRIED
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.colours import colours, spoken
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_summary import ReportClock, seconds_by_activity
from moa_ossl.recognition.report.placement import placement_notice
from moa_ossl.recognition.timeline import Spans

_COLUMNS = 720
_LONGEST_SINGLE_ROW = 12 * 3600
_TICK_STEPS = (5, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10_800)
_STILL_IN_BED, _BED_COLOUR = "In bed, very still", "#b9addb"


class InStudy(NamedTuple):
    """What a person's report in a study shows besides the model's answers."""

    in_bed: Spans
    """The recorded time that the diary puts in bed, and not among the times not worn."""
    days: Sequence[Mapping[str, Any]]
    """Their rows of days.csv."""
    still_in_bed_minutes: float
    has_diary: bool
    warnings: Sequence[str]


class _Row(NamedTuple):
    """One strip of the timeline. Places are percentages of its width."""

    title: str
    blocks: list[tuple[float, float, str, str]]
    """Left, width, activity, and the times."""
    confidence: str
    """An SVG path."""
    ticks: list[tuple[float, str]]
    in_bed: list[tuple[float, float]]
    """The left and the width of each time in bed."""


def to_html(
    day: Day,
    clock: ReportClock,
    model: Model,
    summary: Mapping[str, Any],
    placement: str | None = None,
    study: InStudy | None = None,
) -> str:
    """`placement` is where the user said that the sensor was worn."""
    palette = colours(tuple(dict.fromkeys([*model.activities, *day.seconds])))
    rows = _timeline(day, clock, study.in_bed if study else None)
    shown = {name: colour for name, colour in palette.items() if name in day.seconds}
    if any(block[2] == _STILL_IN_BED for row in rows for block in row.blocks):
        shown[_STILL_IN_BED] = _BED_COLOUR
    # A day with no data keeps its row.
    days = {row.title: {"day": row.title, "minutes": {}} for row in rows}
    days |= {entry["day"]: entry for entry in summary["days"]}
    return _template().render(
        s=summary,
        rows=rows,
        days=list(days.values()),
        study=study,
        placement=placement_notice(model, placement, summary["recording"]),
        colours=shown,
        spoken={name: spoken(name, model.contents.base_activities) for name in shown},
        begins=clock.time(0),
        cautions=day.cautions(),
    )


@cache
def _template() -> jinja2.Template:
    return template(__package__, "day.html", duration=_duration)


def _duration(minutes: float) -> str:
    if minutes < 1:
        return f"{60 * minutes:.0f} s"
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{minutes:.1f} min"


def _timeline(day: Day, clock: ReportClock, in_bed: Spans | None = None) -> list[_Row]:
    """One row for a short recording, or else one from midnight to midnight for each day."""
    spans = day.spans
    end = float(spans.end[-1])
    single = end <= _LONGEST_SINGLE_ROW
    edges = np.linspace(0, end, _COLUMNS + 1) if single else clock.edges(DAY / _COLUMNS, end)
    seconds, middles = seconds_by_activity(day, edges), (edges[:-1] + edges[1:]) / 2
    covered = seconds.sum(axis=0)
    main = np.where(covered > 1e-3, seconds.argmax(axis=0), -1)
    confidence = spans.totals(edges, spans.confidence) / np.maximum(covered, 1e-3)
    names, abed = [*day.seconds, _STILL_IN_BED], np.zeros(len(main), dtype=bool)
    if in_bed is not None and len(in_bed.start):
        abed = (main >= 0) & (in_bed.totals(edges, np.ones(len(in_bed.start))) > covered / 2)
        if NOT_CARRIED in names:
            main[abed & (main == names.index(NOT_CARRIED))] = len(names) - 1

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

    rows = []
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
        drawn = [column for column in columns if main[column] >= 0]
        bed = places[[column for column in columns if abed[column]]]
        bands = [(100 * bed[run[0]] / _COLUMNS, 100 * len(run) / _COLUMNS) for run in _runs(bed)]
        rows.append(_Row(title, blocks, _area(places[drawn], confidence[drawn]), ticks, bands))
    recorded = [index for index, row in enumerate(rows) if row.blocks]
    return rows[recorded[0] : recorded[-1] + 1] if recorded else []


def _runs(places: Ints) -> list[Ints]:
    """The indices of each run of neighbouring columns."""
    runs = np.split(np.arange(len(places)), np.flatnonzero(np.diff(places) != 1) + 1)
    return runs if len(places) else []


def _area(places: Any, heights: Floats) -> str:
    """One shape for each run of neighbouring columns."""
    shapes = []
    for run in _runs(places):
        steps = "".join(f"V{20 - 20 * heights[at]:.0f}H{places[at] + 1}" for at in run)
        shapes.append(f"M{places[run[0]]} 20{steps}V20Z")
    return "".join(shapes)
