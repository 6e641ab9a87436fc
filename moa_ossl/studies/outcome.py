"""Classifying one person, as `classify` does. It may run on another machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from moa_ossl.errors import OsslError, SetupError, collecting_warnings, warn
from moa_ossl.io.hints import Hints
from moa_ossl.io.moments import DAY
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.day import SURE, Day
from moa_ossl.recognition.report.day_page import to_html
from moa_ossl.recognition.report.day_summary import ReportClock, summarise_recording
from moa_ossl.recognition.report.rows import timeline_csv
from moa_ossl.recognition.stream import read_timeline
from moa_ossl.recognition.timeline import Spans
from moa_ossl.recordings.labelled import read_single
from moa_ossl.recordings.opening import read_recording
from moa_ossl.studies.people import Person

_FOR_THE_REPORT = (
    *("recording", "model", "adapting", "recognised", "base", "moa_ossl", "clock", "windows"),
    *("confidence", "sure_share", "worth_labelling"),
)
_LONGEST_SPAN, _FEWEST_SPANS = 120, 720
"""A report's timeline has 720 columns, and each is at most 120 s long."""


@dataclass
class PersonResult:
    """What the tables are made from. It is stored as JSON."""

    error: str = ""
    warnings: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    """Columns of checks.csv."""
    missing: dict[str, float] = field(default_factory=dict)
    """Minutes, by the reason."""
    activities: list[str] = field(default_factory=list)
    bouts: list[list[float]] = field(default_factory=list)
    """The columns of `Spans`."""
    pieces: list[list[float]] = field(default_factory=list)
    """Each stretch within one day of one clock: its start, its end, and the local time at 0."""
    dated: bool = False
    timed: bool = False
    spans: list[list[float]] = field(default_factory=list)
    """The bouts cut into short stretches, so that a report can draw the model's confidence."""
    summary: dict[str, Any] = field(default_factory=dict)
    """What a report says that no diary can change. Format 1 has neither this nor `spans`."""


@dataclass(frozen=True)
class PersonClassifier:
    model: Model
    hints: Hints
    with_report: bool = True
    """A study turns this off, and makes the report itself once it has applied the diary."""

    def __call__(self, person: Person) -> tuple[PersonResult, dict[str, str]]:
        """Return the outcome, and the person's own files by name."""
        with collecting_warnings() as said:
            files: dict[str, str] = {}
            try:
                outcome, files = self._classify(person)
            except SetupError:
                raise
            except OsslError as error:
                outcome = PersonResult(error=str(error))
            except Exception as error:  # Whatever one file does, the others must go on.
                reason = f"{type(error).__name__}: {error}"
                outcome = PersonResult(error=f"{person.path}: cannot be read ({reason}).")
        outcome.warnings = list(dict.fromkeys(said))
        return outcome, files

    def _classify(self, person: Person) -> tuple[PersonResult, dict[str, str]]:
        model, signal = self._taught(person), read_recording(person.path, self.hints)
        day = Day(keep_runs=True)
        day.windows = read_timeline(model.stream(), signal, day.extend)
        wall, bouts, end = signal.timing.wall, day.spans.bouts(), float(day.spans.end[-1])
        if not (wall and wall.dated):
            origin = "its first midnight" if wall else "its start"
            warn(f"{person.path}: has no dates, so its days are counted from {origin}.")
        about: dict[str, Any] = {
            "recording": person.path.name,
            "model": self.model.source,
            "adapting": False,
        }
        summary, clock = about | summarise_recording(day, signal, model), ReportClock(wall)
        pieces = [
            [start, stop, clock.local((start + stop) / 2) - (start + stop) / 2]
            for start, stop in pairwise(clock.edges(DAY, end).tolist())
        ]
        facts = {
            "device": signal.device,
            "rate_hz": round(signal.rate, 1),
            "start": wall and wall.text(0),
            "end": wall and wall.text(end),
            "span_minutes": round(end / 60, 3),
            "recorded_minutes": summary["minutes"],
            "missing_minutes": summary["not_recorded_minutes"],
            "not_carried_in_doubt_minutes": summary["not_carried_in_doubt_minutes"],
            "lessons": len(model.lessons),
        }
        outcome = PersonResult(
            facts=facts,
            missing={gap["reason"]: gap["minutes"] for gap in summary["not_recorded"]},
            activities=list(dict.fromkeys([*day.seconds, *model.activities])),
            bouts=np.array(bouts).tolist(),
            pieces=pieces,
            dated=bool(wall and wall.dated),
            timed=bool(wall),
            spans=_thinned(day.spans),
            summary={name: summary[name] for name in _FOR_THE_REPORT},
        )
        files = {"bouts.csv": timeline_csv(bouts, list(day.seconds), wall)}
        if self.with_report:
            files["report.html"] = to_html(day, clock, model, summary)
        return outcome, files

    def _taught(self, person: Person) -> Model:
        """Labels that cannot be used cost the person their lessons, and not their days."""
        model, lessons = self.model, []
        with _or_a_warning("No labels were taught."):
            lessons = person.lessons()
        for recording, labels in lessons:
            which = f" from {labels.name}" if len(lessons) > 1 else ""
            with _or_a_warning(f"No labels were taught{which}."):
                model = model.teach(read_single(recording, labels, self.hints, True))
        return model


@contextmanager
def _or_a_warning(consequence: str) -> Iterator[None]:
    try:
        yield
    except SetupError:
        raise
    except OsslError as error:
        warn(f"{error} {consequence}")


def _thinned(spans: Spans) -> list[list[float]]:
    """Join the windows of one activity that fall in one column of a report, and are as sure."""
    column = spans.start // min(_LONGEST_SPAN, spans.end[-1] / _FEWEST_SPANS)
    kinds = 2 * (int(spans.activity.max()) + 1)
    kind = 2 * spans.activity + (spans.confidence >= SURE)
    joined = spans._replace(activity=column.astype(int) * kinds + kind).bouts()
    return list(np.array(joined._replace(activity=joined.activity % kinds // 2)).round(4).tolist())
