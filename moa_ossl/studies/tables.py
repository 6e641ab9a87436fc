"""Each person's rows of days.csv, checks.csv and diary.csv."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from moa_ossl.errors import collecting_warnings, warn
from moa_ossl.io.formats import csv_lines
from moa_ossl.recordings.phone.alignment import NO_READINGS, ONE_SENSOR, TOO_SLOW, ZEROS
from moa_ossl.recordings.phone.impossible import IMPOSSIBLE
from moa_ossl.recordings.phone.logger import DAMAGED
from moa_ossl.studies.days import FIGURES, Days
from moa_ossl.studies.diary import Diary
from moa_ossl.studies.diary.headers import END, START
from moa_ossl.studies.diary.placing import Placed, clock_text, unused
from moa_ossl.studies.diary.spelling import NAP
from moa_ossl.studies.outcome import PersonResult
from moa_ossl.studies.people import Person

OK, WARNING, FAILED = "ok", "warning", "failed"
_REASONS = {
    NO_READINGS: "no_readings",
    DAMAGED: "damaged",
    IMPOSSIBLE: "impossible",
    TOO_SLOW: "too_slow",
    ZEROS: "zeros",
    ONE_SENSOR: "one_sensor",
}
DAY_COLUMNS = ("person", "date", "day", *FIGURES)
CHECK_COLUMNS = (
    *("person", "status", "file", "device", "rate_hz", "start", "end", "span_minutes"),
    *("recorded_minutes", "missing_minutes", *(f"missing_{n}_minutes" for n in _REASONS.values())),
    *("not_carried_in_doubt_minutes", "days", "valid_days", "lessons", "warnings", "error"),
    *("still_in_bed_minutes", "placement"),
)
DIARY_COLUMNS = ("person", "start", "end", "what", "minutes", "used", "source")
Row = dict[str, Any]


@dataclass
class PersonRows:
    days: list[Row] = field(default_factory=list)
    diary: list[Row] = field(default_factory=list)
    check: Row = field(default_factory=dict)
    """All but `status` and `warnings`, which `with_warnings` adds."""
    warnings: list[str] = field(default_factory=list)
    strips: list[list[tuple[int, int, str]]] = field(default_factory=list)
    """For the study's page, from `Days.strips`."""

    def with_warnings(self, general: Sequence[str]) -> Row:
        """The row of checks.csv, with the warnings that concern everybody too."""
        warnings = [*self.warnings, *general]
        status = FAILED if self.check["error"] else WARNING if warnings else OK
        return self.check | {"status": status, "warnings": " | ".join(warnings)}


def tabulate(
    person: Person, outcome: PersonResult, diary: Diary | None, valid_minutes: float
) -> tuple[PersonRows, Days | None]:
    """The warnings about their diary are shown as well as kept. A failed person has no days."""
    rows, days = PersonRows(), None
    entries = diary.intervals.get(person.name, []) if diary else []
    with collecting_warnings() as said:
        said += [*person.warnings, *(diary.warnings.get(person.name, ()) if diary else ())]
        if not outcome.error:
            if diary and not entries:
                warn(f"{person.name}: has nothing in the diary, so figures that need it are empty.")
            days = Days(outcome, entries, bool(diary and diary.has_nights), person.name)
    for message in dict.fromkeys(said):
        warn(message)
    if days:
        rows.strips = days.strips()
        for figures, minutes in days.rows(valid_minutes):
            # A taught activity may have the name of another column.
            named = {f"{n} (activity)" if n in DAY_COLUMNS else n: m for n, m in minutes.items()}
            rows.days.append({"person": person.name} | figures | named)
    first = days.span.first if days else 0
    rows.diary = [
        _diary_row(one, first, person) for one in (days.diary if days else unused(entries))
    ]
    # A failed reading says its cause twice, if it was first met while reading the labels.
    warnings = (w for w in (*outcome.warnings, *said) if not (outcome.error and outcome.error in w))
    rows.warnings = [within(warning, person) for warning in dict.fromkeys(warnings)]
    rows.check = _facts(outcome) | {
        "person": person.name,
        "file": person.path.name,
        "days": len(rows.days),
        "valid_days": sum(row["valid"] for row in rows.days),
        "error": within(outcome.error, person),
        "still_in_bed_minutes": days.still_in_bed_minutes() if days and days.has_nights else None,
    }
    return rows, days


def to_csv(columns: Sequence[str], cells: Sequence[Sequence[object]]) -> str:
    """R and pandas both read TRUE and FALSE."""
    rows = ([str(c).upper() if isinstance(c, bool) else c for c in row] for row in cells)
    return csv_lines([columns, *rows])


def within(message: str, person: Person) -> str:
    """Files are named from the study's folder on."""
    return re.sub(re.escape(str(person.path.parent)) + r"[\\/]", "", message)


def _facts(outcome: PersonResult) -> Row:
    if outcome.error:
        return {}
    facts = outcome.facts
    # The timeline runs from the first sample to the last. Rows before or after those, such as the
    # zeros of a logger that is plugged in, are missing time, and so are part of the span too.
    span = max(facts["span_minutes"], facts["recorded_minutes"] + facts["missing_minutes"])
    missing = {f"missing_{n}_minutes": outcome.missing.get(r, 0.0) for r, n in _REASONS.items()}
    return facts | missing | {"span_minutes": round(span, 3)}


def _diary_row(one: Placed, first: float, person: Person) -> Row:
    entry, dated = one.entry, one.dated
    return {
        "person": entry.person,
        "start": None if entry.lacks == START else clock_text(one.start, dated, first),
        "end": None if entry.lacks == END else clock_text(one.end, dated, first),
        "what": NAP if entry.is_nap else entry.kind,
        "minutes": None if entry.lacks else round((one.end - one.start) / 60, 3),
        "used": one.used,
        "source": within(entry.place, person),
    }
