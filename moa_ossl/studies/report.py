"""A person's report, made from their stored result and their diary so that it fits days.csv."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from moa_ossl.io.moments import WallClock
from moa_ossl.recognition.activities import NOT_CARRIED
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_page import InStudy, to_html
from moa_ossl.recognition.report.day_summary import ReportClock, summarise_day
from moa_ossl.recognition.timeline import Spans
from moa_ossl.studies.days import Days
from moa_ossl.studies.outcome import PersonResult
from moa_ossl.studies.people import Person
from moa_ossl.version import __version__


def person_report(
    person: Person,
    outcome: PersonResult,
    days: Days,
    rows: Sequence[Mapping[str, Any]],
    warnings: Sequence[str],
    model: Model,
    placement: str | None,
) -> str:
    """`rows` are the person's rows of days.csv."""
    day, clock, off = Day(keep_runs=True), _clock(outcome), days.not_worn()
    names = list(dict.fromkeys([*outcome.activities, NOT_CARRIED]))
    day.extend(_overruled(outcome, off, names.index(NOT_CARRIED)), names)
    missing = {reason: 60 * minutes for reason, minutes in outcome.missing.items()}
    summary = summarise_day(day, clock, missing) | (outcome.summary or _about(person, model))
    summary["worth_labelling"] = [
        doubt
        for doubt in summary["worth_labelling"]
        if not ((off.start < doubt["end"]) & (off.end > doubt["start"])).any()
    ]
    study = InStudy(days.in_bed(), rows, days.still_in_bed_minutes(), bool(days.diary), warnings)
    return to_html(day, clock, model, summary, placement, study)


def _overruled(outcome: PersonResult, off: Spans, not_carried: int) -> Spans:
    """The model's answers, with the diary's times not worn in their place."""
    start, end, activity, confidence = map(np.array, outcome.spans or outcome.bouts)
    edges = np.unique(np.concatenate([start, end, off.start, off.end]).round(3))
    middles = (edges[:-1] + edges[1:]) / 2
    span = np.searchsorted(start, middles, side="right") - 1
    recorded = (span >= 0) & (middles < end[span])
    is_off = np.searchsorted(off.start, middles) > np.searchsorted(off.end, middles)
    columns = (
        *(edges[:-1], edges[1:]),
        np.where(is_off, not_carried, activity[span]).astype(int),
        np.where(is_off, 1, confidence[span]),
    )
    return Spans._make(column[recorded] for column in columns)


def _clock(outcome: PersonResult) -> ReportClock:
    if not outcome.timed:
        return ReportClock(None)
    changes = [
        (start, WallClock(offset))
        for (_, _, before), (start, _, offset) in pairwise(outcome.pieces)
        if abs(offset - before) > 0.01
    ]
    return ReportClock(WallClock(outcome.pieces[0][2], None, outcome.dated, changes))


def _about(person: Person, model: Model) -> dict[str, Any]:
    """Stand in for what a result of format 1 does not hold. What is unknown is not shown."""
    return {
        "recording": person.path.name,
        "model": model.source,
        "adapting": False,
        "recognised": "",
        "base": model.base,
        "moa_ossl": __version__,
        "sure_share": None,
    }
