"""A person's lessons, from labelled data and back into a model.

The Java class `LessonBook` has the rules.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import (
    from_java_map,
    from_java_text,
    to_java,
    to_java_map,
    to_java_text,
    translate_java_errors,
)
from moa_ossl.bridge.jvm import java_class, ossl_class
from moa_ossl.bridge.motion import WINDOW
from moa_ossl.bridge.pipeline import reading_arrays
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError, warn
from moa_ossl.features.windows import Sliding
from moa_ossl.io.units import RATE, with_idle_gyroscope
from moa_ossl.models.contents import REFERENCE, Contents, Lesson


def taught(
    contents: Contents, source: str, data: Dataset, reference: Mapping[str, Floats]
) -> Contents:
    """Add a lesson for each activity that `data` labels. `reference` is the built-in base."""
    if contents.method.window < WINDOW:
        raise OsslError(
            f"{source}: has a window of {contents.method.window} samples, and so cannot be taught. "
            f"Train one with {WINDOW} or more, or train it again with the new labels."
        )
    contents.require_channels(data.channels, data.source)
    before = book(contents)
    with translate_java_errors(f"{data.source}: cannot be taught", ""):
        names = [from_java_text(before.nameOf(to_java_text(name))) for name in data.activities]
        stretches = list(_stretches(data.with_channels(contents.channels), names))
        after = before.teach(
            to_java_text(PurePath(data.source).name),
            [to_java_text(name) for name, _, _ in stretches],
            [to_java(samples) for _, _, samples in stretches],
            [start for _, start, _ in stretches],
        )
    usable = {name for name, _, samples in stretches if len(samples) >= WINDOW}
    for name in dict.fromkeys(name for name, _, _ in stretches if name not in usable):
        warn(f"{data.source}: {name!r} is never labelled for a whole window of 4 s; left out.")
    result = _with_book(contents, after, {**reference, **contents.teaching})
    last = max((lesson.number for lesson in contents.lessons), default=0)
    added = [lesson for lesson in result.lessons if lesson.number > last]
    record = {
        "sha256": data.sha256,
        "windows": sum(len(Sliding(WINDOW).starts(round(n.seconds * RATE))) for n in added),
        "activities": [lesson.activity for lesson in added],
    }
    earlier = contents.provenance.get("taught")
    history = [*(earlier if isinstance(earlier, list) else ()), record]
    return replace(result, provenance={**contents.provenance, "taught": history})


def without(contents: Contents, source: str, lesson: int | str) -> Contents:
    """Remove the lesson of this number, or all the lessons of this activity."""
    fits = not isinstance(lesson, str) and abs(lesson) < 2**31
    with translate_java_errors(source, ""):
        after = book(contents).forget(int(lesson) if fits else to_java_text(str(lesson)))
    return _with_book(contents, after, contents.teaching)


def moved_to(base: Contents, source: str, person: Contents) -> Contents:
    """Give the built-in base the lessons of another model."""
    base = replace(base, lineage=person.lineage)
    if not person.lessons:
        return base
    scales = to_java_map({**person.learner, **person.teaching}), to_java_map(base.learner)
    with translate_java_errors(f"{source}: cannot be upgraded", ""):
        moved = book(person).movedTo(book(base), *scales)
    history = {"taught": person.provenance.get("taught", [])}
    return _with_book(replace(base, provenance={**base.provenance, **history}), moved, {})


def seconds_kept(contents: Contents) -> dict[int, float]:
    """By lesson. A lesson from a file of format 2 has no samples."""
    java = book(contents)
    return {lesson.number: float(java.secondsKept(lesson.number)) for lesson in contents.lessons}


def was_taught_from(contents: Contents, recording: Recording) -> bool:
    if not contents.lessons:
        return False
    samples = to_java(with_idle_gyroscope(recording.samples))
    return bool(book(contents).occursIn(samples, recording.start))


def book(contents: Contents) -> Any:
    """A model's Java `LessonBook`."""

    def base_matches(name: Any) -> Any:
        same = contents.method.right_answers(from_java_text(name), contents.base_activities)
        return java_class("java.lang.String")[:](list(map(to_java_text, same)))

    lessons = [
        ossl_class("Lesson")(n.number, to_java_text(n.activity), to_java_text(n.source), n.seconds)
        for n in contents.lessons
    ]
    names, arrays = list(map(to_java_text, contents.activities)), to_java_map(contents.teaching)
    with reading_arrays():
        java = ossl_class("everyday.LessonBook")
        return java(names, contents.base.activities, base_matches, lessons, arrays)


def _with_book(contents: Contents, java: Any, reference: Mapping[str, Floats]) -> Contents:
    """A taught model whose base lacks the `reference` arrays keeps a copy of them."""
    lessons = tuple(
        Lesson(
            int(n.number()),
            from_java_text(n.activity()),
            from_java_text(n.source()),
            float(n.seconds()),
        )
        for n in java.lessons()
    )
    copied = {
        name: reference[name] for name in REFERENCE if lessons and name not in contents.learner
    }
    return replace(
        contents,
        activities=tuple(map(from_java_text, java.activities())),
        lessons=lessons,
        teaching=copied | from_java_map(java.arrays()),
    )


def _stretches(data: Dataset, names: list[str]) -> Iterator[tuple[str, int, Floats]]:
    """Each labelled stretch's name, first sample and samples. Labels that touch are one stretch."""
    for recording in data.recordings:
        joined: list[tuple[str, int, int]] = []
        for activity, start, stop in recording.spans.tolist():
            if joined and joined[-1][0] == names[activity] and joined[-1][2] >= start:
                start = joined.pop()[1]
            joined.append((names[activity], start, stop))
        for name, start, stop in joined:
            yield name, recording.start + start, with_idle_gyroscope(recording.samples[start:stop])
