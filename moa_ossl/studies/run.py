"""From a study's folder to its tables and its page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from moa_ossl.errors import OsslError, collecting_warnings
from moa_ossl.evaluation.execution import Execution
from moa_ossl.files import PathLike, check_outputs, write_text
from moa_ossl.io.formats import csv_lines
from moa_ossl.io.hints import Hints
from moa_ossl.io.pages import template
from moa_ossl.recognition.model import Model
from moa_ossl.recordings.phone.alignment import NO_READINGS, ONE_SENSOR, TOO_SLOW, ZEROS
from moa_ossl.recordings.phone.impossible import IMPOSSIBLE
from moa_ossl.recordings.phone.logger import DAMAGED
from moa_ossl.studies.days import FIGURES, Days
from moa_ossl.studies.diary import DiaryInterval, read_diary
from moa_ossl.studies.outcome import PersonClassifier, PersonResult
from moa_ossl.studies.people import Person, people_in
from moa_ossl.studies.store import PEOPLE, Store
from moa_ossl.version import __version__

if TYPE_CHECKING:
    import pandas as pd

OK, WARNING, FAILED = "ok", "warning", "failed"
VALID_MINUTES = 600
"""Ten hours of wear, as in Troiano and others (2008)."""
_REASONS = {
    NO_READINGS: "no_readings",
    DAMAGED: "damaged",
    IMPOSSIBLE: "impossible",
    TOO_SLOW: "too_slow",
    ZEROS: "zeros",
    ONE_SENSOR: "one_sensor",
}
_DAY_COLUMNS = ("person", "date", "day", *FIGURES)
_CHECK_COLUMNS = (
    *("person", "status", "file", "device", "rate_hz", "start", "end", "span_minutes"),
    *("recorded_minutes", "missing_minutes", *(f"missing_{n}_minutes" for n in _REASONS.values())),
    *("not_carried_in_doubt_minutes", "days", "valid_days", "lessons", "warnings", "error"),
)
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Study:
    """The tables of days.csv and checks.csv, and how many people an earlier run had done."""

    days: "pd.DataFrame"
    checks: "pd.DataFrame"
    reused: int


def study(
    folder: PathLike,
    output: PathLike,
    model: Model | None = None,
    diary: PathLike | None = None,
    valid_minutes: float = VALID_MINUTES,
    hints: Hints | None = None,
    execution: Execution | None = None,
) -> Study:
    """Classify each person in a folder, and write the tables, the reports and an overview.

    A person who cannot be read has the status `failed` in `checks`, and costs no other.

    Args:
        folder: Each file or folder at its top is one person.
        output: The folder to write to. A later run reuses what has not changed.
        model: The built-in one by default. A person's own labels teach only their copy of it.
        diary: A table of the times in bed and not worn.
        valid_minutes: The least worn time of a valid day.
        hints: Columns, units or rate, for files that do not say.
        execution: How many people to run side by side, or on which cluster.
    """
    import pandas as pd

    folder, output, diary = Path(folder), Path(output), Path(diary) if diary else None
    if not 0 <= valid_minutes <= 1500:
        raise OsslError(f"A day cannot have {valid_minutes:g} valid minutes. Give 0 to 1440.")
    people = people_in(folder, (output if _is_ours(output) else None, diary))
    above = (output.resolve(), *output.resolve().parents)
    if above[0] == folder.resolve() or any(person.path.resolve() in above for person in people):
        raise OsslError(f"{output}: would lie among the recordings. Choose a folder of its own.")
    entries = read_diary(diary, [person.name for person in people]) if diary else []
    classifier = PersonClassifier(model or Model.everyday(), hints or Hints())
    store = Store(output, (__version__, _identity(classifier.model), classifier.hints))
    paths = [output / name for name in ("days.csv", "checks.csv", "index.html")]
    check_outputs(paths, [diary])

    keys = {person: store.key(person) for person in people}
    to_do = [person for person in people if not store.is_done(person, keys[person])]
    if to_do:
        for person, result in (execution or Execution()).map(classifier, to_do, "People"):
            store.put(person, keys[person], *result)

    days, checks, shown = list[Row](), list[Row](), list[Row]()
    for person in people:
        own = [entry for entry in entries if entry.person == person.name]
        rows, check, strips = _tabulate(person, store.get(person), own, valid_minutes)
        days, checks = days + rows, [*checks, check]
        link = quote(f"{PEOPLE}/{person.name}/report.html", errors="surrogateescape")
        shown.append(check | {"link": link, "strips": list(zip(rows, strips, strict=True))})
    activities = [
        *dict.fromkeys([*classifier.model.activities, *(name for row in days for name in row)])
    ]
    columns = list(dict.fromkeys([*_DAY_COLUMNS, *activities]))
    tables = [
        (columns, [[row.get(name, 0.0) for name in columns] for row in days]),
        (list(_CHECK_COLUMNS), [[row.get(name) for name in _CHECK_COLUMNS] for row in checks]),
    ]
    for path, (header, cells) in zip(paths, tables, strict=False):
        write_text(path, csv_lines([header, *([_cell(cell) for cell in row] for row in cells)]))
    page = template(__package__, "index.html")
    write_text(paths[2], page.render(name=folder.resolve().name, people=shown, valid=valid_minutes))
    days_frame, checks_frame = (pd.DataFrame(cells, columns=header) for header, cells in tables)
    return Study(days_frame, checks_frame, len(people) - len(to_do))


def _is_ours(output: Path) -> bool:
    """Any other folder among the recordings is somebody's."""
    return output.is_dir() and ((output / PEOPLE).is_dir() or not any(output.iterdir()))


def _identity(model: Model) -> object:
    contents = model.contents
    arrays = {**contents.adaptation, **contents.teaching}
    own = {name: sha256(values.tobytes()).hexdigest() for name, values in arrays.items()}
    return model.base["sha256"], model.activities, own


def _tabulate(
    person: Person, outcome: PersonResult, diary: Sequence[DiaryInterval], valid_minutes: float
) -> tuple[list[Row], Row, list[Any]]:
    """Their rows of days.csv, their row of checks.csv, and the strips of the overview."""
    rows, strips, facts = list[Row](), [], dict(outcome.facts)
    with collecting_warnings() as said:
        if not outcome.error:
            days = Days(outcome, diary)
            strips = days.strips()
            for figures, minutes in days.rows(valid_minutes):
                # A taught activity may have the name of another column.
                named = {
                    f"{n} (activity)" if n in _DAY_COLUMNS else n: m for n, m in minutes.items()
                }
                rows.append({"person": person.name} | figures | named)
            facts |= {
                f"missing_{n}_minutes": outcome.missing.get(r, 0.0) for r, n in _REASONS.items()
            }
    # A failed reading says its cause twice, if it was first met while reading the labels.
    warnings = [w for w in (*outcome.warnings, *said) if not (outcome.error and outcome.error in w)]
    check = facts | {
        "person": person.name,
        "status": FAILED if outcome.error else WARNING if warnings else OK,
        "file": person.path.name,
        "days": len(rows),
        "valid_days": sum(row["valid"] for row in rows),
        "warnings": _within(" | ".join(warnings), person),
        "error": _within(outcome.error, person),
    }
    return rows, check, strips


def _within(message: str, person: Person) -> str:
    """Files are named from the study's folder on."""
    return re.sub(re.escape(str(person.path.parent)) + r"[\\/]", "", message)


def _cell(value: object) -> object:
    """R and pandas both read TRUE and FALSE."""
    return str(value).upper() if isinstance(value, bool) else value
