"""From a study's folder to its tables and its page."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from moa_ossl.errors import OsslError, collecting_warnings, warn
from moa_ossl.evaluation.execution import Execution
from moa_ossl.files import PathLike, check_outputs, sole_writer, write_text
from moa_ossl.io.hints import Hints
from moa_ossl.io.pages import template
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.placement import placement_notice
from moa_ossl.studies import results, tables
from moa_ossl.studies.diary import Diary, load_diary
from moa_ossl.studies.outcome import PersonClassifier, PersonResult
from moa_ossl.studies.people import Person, people_in, real_path
from moa_ossl.studies.report import person_report
from moa_ossl.studies.store import PEOPLE, Store
from moa_ossl.studies.tables import FAILED, OK, WARNING, PersonRows, Row
from moa_ossl.version import __version__

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["FAILED", "OK", "VALID_MINUTES", "WARNING", "Row", "Study", "study"]

VALID_MINUTES = 600
"""Ten hours of wear, as in Troiano and others (2008)."""
_MOST_GENERAL_WARNINGS = 20
"""Each person's row of checks.csv repeats the warnings that concern everybody, up to this many."""


@dataclass(frozen=True, eq=False)
class Study:
    """The tables of days.csv and checks.csv, and what the run did to the results folder."""

    days: "pd.DataFrame"
    checks: "pd.DataFrame"
    reused: int
    """How many people an earlier run had already classified."""
    removed: tuple[str, ...] = ()
    """The people whose results were removed, since they are no longer in the study's folder."""
    written: tuple[Path, ...] = ()
    """The tables and the page."""


def study(
    folder: PathLike,
    output: PathLike,
    model: Model | None = None,
    diary: PathLike | None = None,
    valid_minutes: float = VALID_MINUTES,
    hints: Hints | None = None,
    execution: Execution | None = None,
    placement: str | None = None,
    nights_dated: str | None = None,
) -> Study:
    """Classify each person in a folder, and write the tables, the reports and an overview.

    A person who cannot be read has the status `failed` in `checks`, and the others are still done.

    Args:
        folder: Each file or folder at its top is one person.
        output: The folder to write to. A later run reuses what has not changed, and removes the
            results of people who are no longer in `folder`.
        model: The built-in one by default. A person's own labels teach only their copy of it.
        diary: A table of the times in bed and not worn, or a workbook or a folder of such tables.
        valid_minutes: The least worn time of a valid day.
        hints: Columns, units or rate, for files that do not say.
        execution: How many people to run side by side, or on which cluster.
        placement: Where the sensors were worn, such as `thigh`, `back`, `pocket`, `waist` or
            `wrist`. It changes no figure, but a place that the model is not made for is warned of.
        nights_dated: `morning` if the diary gives each night the date on which the person got up,
            or `evening` if it gives the date of the evening before.
    """
    folder, output, diary = Path(folder), Path(output), Path(diary) if diary else None
    if not 0 <= valid_minutes <= 1500:
        raise OsslError(f"A day cannot have {valid_minutes:g} valid minutes. Give 0 to 1440.")
    if nights_dated and not diary:
        raise OsslError("--nights-dated describes a diary. Name one with --diary, or leave it out.")
    model = model or Model.everyday()
    notice = placement_notice(model, placement)
    with collecting_warnings() as notes:
        ours = output if results.is_a_results_folder(output) else None
        model_file = Path(model.source) if Path(model.source).is_file() else None
        people = people_in(folder, (ours, diary, model_file))
    results.check_apart(output, folder, people, diary)
    names = [person.name for person in people]
    understood = load_diary(diary, names, nights_dated) if diary else None
    general = [notice.text] if notice.is_warning else []
    general += understood.general_warnings if understood else []
    for message in (*notes, *general):
        warn(message)

    classifier = PersonClassifier(model, hints or Hints(), with_report=False)
    store = Store(output, (__version__, _identity(model), classifier.hints))
    inputs = [path for p in people for path in (p.path, *(p.beside or ()))]
    inputs += filter(None, (diary, model_file))
    with sole_writer(output):
        paths = [output / name for name in (results.DAYS, results.CHECKS, results.PAGE)]
        diary_path = results.diary_path(output, inputs) if diary else None
        check_outputs([*paths, diary_path], inputs)
        removed = results.remove_others(output, set(names), inputs)
        run = _Run(store, model, understood, valid_minutes, placement, _shortened(general, people))
        rows, reused = run.everybody(people, classifier, execution or Execution())
        frames = _write_tables(paths, rows, run)
        intervals = [[row[n] for n in tables.DIARY_COLUMNS] for own in rows for row in own.diary]
        text = tables.to_csv(tables.DIARY_COLUMNS, intervals)
        results.replace_diary(output, diary_path, text, inputs)
        page = template(__package__, "index.html").render(
            name=real_path(folder).name,
            people=list(map(_for_the_page, rows)),
            valid=valid_minutes,
            placement=None if notice.is_warning else notice.text,
            warnings=[tables.within(message, people[0]) for message in (*general, *notes)],
            diary=diary_path and diary_path.name,
        )
        write_text(paths[2], page)
    written = tuple(filter(None, (*paths[:2], diary_path, paths[2])))
    return Study(*frames, reused, tuple(removed), written)


@dataclass(frozen=True)
class _Run:
    """Takes each person from their recording to their rows and their report."""

    store: Store
    model: Model
    diary: Diary | None
    valid_minutes: float
    placement: str | None
    general_warnings: Sequence[str]

    def everybody(
        self, people: Sequence[Person], classifier: PersonClassifier, execution: Execution
    ) -> tuple[list[PersonRows], int]:
        """Return each person's rows, and how many people did not have to be classified."""
        keys, rows = {person: self.store.key(person) for person in people}, {}
        to_do = [person for person in people if not self.store.is_done(person, keys[person])]
        for person, (outcome, files) in execution.map(classifier, to_do, "People") if to_do else ():
            self.store.put(person, keys[person], outcome, files)
            rows[person] = self._finish(person, keys[person], outcome)
        for person in people:
            if person not in rows:
                rows[person] = self._finish(person, keys[person], self.store.get(person))
        return [rows[person] for person in people], len(people) - len(to_do)

    def _finish(self, person: Person, key: str, outcome: PersonResult) -> PersonRows:
        rows, days = tables.tabulate(person, outcome, self.diary, self.valid_minutes)
        rows.check["placement"] = self.placement
        names = [person.path.name]
        with suppress(OSError, OsslError):
            names += [file.name for file in person.files()]
        by_names = placement_notice(self.model, self.placement, " ".join(names))
        if by_names.is_warning and not self.placement:  # A file's name says "wrist".
            warn(f"{person.path.name}: {by_names.text}")
            rows.warnings.append(by_names.text)
        notice = placement_notice(self.model, self.placement, person.path.name)
        warnings = [message for message in rows.warnings if message != notice.text]
        if self.diary and self.diary.general_warnings:
            # These may name other people, so they stay out of a report that a participant may see.
            warnings.append(f"The diary has warnings that concern everybody. See {results.CHECKS}.")
        if days:
            self.store.put_report(
                person,
                (key, rows.days, rows.diary, warnings, notice),
                lambda: person_report(
                    person, outcome, days, rows.days, warnings, self.model, self.placement
                ),
            )
        return rows


def _identity(model: Model) -> object:
    contents = model.contents
    arrays = {**contents.adaptation, **contents.teaching}
    own = {name: sha256(values.tobytes()).hexdigest() for name, values in arrays.items()}
    return model.base["sha256"], model.activities, own


def _shortened(general: Sequence[str], people: Sequence[Person]) -> list[str]:
    shown = [tables.within(message, people[0]) for message in general[:_MOST_GENERAL_WARNINGS]]
    if more := len(general) - len(shown):
        shown.append(f"{more} more warnings about the diary are in {results.PAGE}.")
    return shown


def _write_tables(
    paths: Sequence[Path], rows: Sequence[PersonRows], run: _Run
) -> tuple["pd.DataFrame", "pd.DataFrame"]:
    """Write days.csv and checks.csv, and return them as frames."""
    import pandas as pd

    days = [row for own in rows for row in own.days]
    taught = (name for row in days for name in row)
    columns = list(dict.fromkeys([*tables.DAY_COLUMNS, *run.model.activities, *taught]))
    day_cells = [[row.get(name, 0.0) for name in columns] for row in days]
    checks = [own.with_warnings(run.general_warnings) for own in rows]
    check_cells = [[row.get(name) for name in tables.CHECK_COLUMNS] for row in checks]
    write_text(paths[0], tables.to_csv(columns, day_cells))
    write_text(paths[1], tables.to_csv(tables.CHECK_COLUMNS, check_cells))
    return (
        pd.DataFrame(day_cells, columns=columns),
        pd.DataFrame(check_cells, columns=list(tables.CHECK_COLUMNS)),
    )


def _for_the_page(rows: PersonRows) -> Row:
    link = quote(f"{PEOPLE}/{rows.check['person']}/report.html", errors="surrogateescape")
    strips = list(zip(rows.days, rows.strips, strict=True))
    return rows.check | {"link": link, "strips": strips, "warnings": rows.warnings}
