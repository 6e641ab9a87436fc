"""The command that shows a model, and manages what it has learned of the person."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from moa_ossl.cli import options as o
from moa_ossl.cli.opening import load_model
from moa_ossl.evaluation.provenance import name_base
from moa_ossl.files import check_outputs, to_json, write_text
from moa_ossl.grids import Document, Grid, to_terminal
from moa_ossl.recognition.contents import describe_features
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.teaching import seconds_kept


def model(
    path: Annotated[
        Path, Argument(metavar="[MODEL]", help="A model file, or the built-in model.")
    ] = Path("everyday"),
    forget: Annotated[
        list[str] | None,
        Option(
            metavar="LESSON",
            help="Remove the lesson with this number, or all lessons of this activity. It may be "
            "repeated.",
        ),
    ] = None,
    upgrade: Annotated[
        bool, Option("--upgrade", help="Carry the lessons over to this release's built-in model.")
    ] = False,
    save: Annotated[
        Path | None, o.file_option("Save the changed model here. This may be MODEL itself.")
    ] = None,
    json: o.Json = None,
) -> None:
    """Show a model and its lessons, or change them.

    A lesson is a correction or a new activity that you taught with live or classify --labels.
    Nothing is changed on disk unless you pass --save.

    \b
    Examples:
      moa-ossl model mine.model
      moa-ossl model mine.model --forget 3 --save mine.model
      moa-ossl model mine.model --upgrade --save upgraded.model
    """
    check_outputs([save, json])
    check_outputs([json], [path])
    loaded = changed = load_model(path)
    loaded.engine()
    said = []
    for lesson in dict.fromkeys(forget or ()):
        by_number = lesson.isdecimal() and lesson not in changed.activities
        before, changed = changed, changed.forget(int(lesson) if by_number else lesson)
        gone = {one.number for one in before.lessons} - {one.number for one in changed.lessons}
        said.append(f"Removed lesson {', '.join(map(str, sorted(gone)))}.")
    if upgrade:
        before, changed = changed, changed.upgrade()
        said += _what_moved(before, changed)
    about = _describe(changed)
    if json:
        write_text(json, to_json(about))
    if save:
        changed.save(save)
        said.append(f"Wrote {save}.")
    elif changed is not loaded:
        said.append("Nothing was written. To keep this, pass --save.")
    o.show(to_terminal([*_document(about), *([" ".join(said)] if said else [])]), save, json)


def _what_moved(before: Model, after: Model) -> list[str]:
    if after is before:
        return ["It has the current base already."]
    if after.base == before.base:
        return ["It has the current base already. Its lessons now run on the adapter."]
    said = [f"Left the base {name_base(before.base)}. Lessons carried over: {len(after.lessons)}."]
    if windows := before.provenance.get("adapted_windows"):
        said.append(
            f"Not carried over: what adapting learned from {windows} windows, which fits only the "
            "old base. It is learned again with use."
        )
    if lost := [
        a for a in before.activities if not after.contents.right_answers(a, after.activities)
    ]:
        said.append(f"Not carried over: the old base's activities {', '.join(lost)}.")
    return said


def _describe(shown: Model) -> dict[str, Any]:
    contents, kept = shown.contents, seconds_kept(shown.contents)
    features = describe_features(shown.method)
    return {
        "base": shown.base,
        "method": shown.method.name,
        "features": {"name": features["name"], "version": features["version"]},
        "activities": contents.base_activities,
        "taught_activities": contents.activities[contents.base.activities :],
        "adapted_windows": shown.provenance.get("adapted_windows", 0),
        "lessons": [
            asdict(one) | {"seconds_kept": kept.get(one.number, 0)} for one in shown.lessons
        ],
        "credit": shown.provenance.get("credit", ""),
    }


def _document(about: dict[str, Any]) -> Document:
    features = about["features"]
    base = (
        f"Base: {name_base(about['base'])}. Method: {about['method']}. Features: "
        f"{features['name']}, version {features['version']}. Activities: "
        f"{', '.join(about['activities'])}. {about['credit']}"
    )
    person = f"Person: {about['adapted_windows']} windows learned by adapting."
    if not about["lessons"]:
        return [base, f"{person} No lessons."]
    rows = [
        [str(one["number"]), one["activity"]]
        + (
            [one["source"], f"{one['seconds']:.0f}", f"{one['seconds_kept']:.0f}"]
            if one["seconds"]
            else ["(release 0.1.0 kept no samples)", "-", "-"]
        )
        for one in about["lessons"]
    ]
    header = ["lesson", "activity", "from", "seconds\nlabelled", "seconds\nkept"]
    return [base, person, Grid("", header, rows, labels=3)]
