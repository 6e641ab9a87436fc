"""Teaching a model from labelled data, forgetting, and moving its lessons to another base."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import from_java_text, to_java, to_java_text, translate_java_errors
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.bridge.motion import WINDOW
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError, warn
from moa_ossl.features.windows import Sliding
from moa_ossl.io.units import RATE, with_idle_gyroscope
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.lesson_book import book, with_book
from moa_ossl.recordings.labelled import CONTEXT

_Stretch = tuple[str, int, int]
"""A name, its first sample, and one past its last."""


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
    before, recordings = book(contents, reference), data.with_channels(contents.channels).recordings
    with translate_java_errors(f"{data.source}: cannot be taught", ""):
        names = [from_java_text(before.nameOf(to_java_text(name))) for name in data.activities]
        labelled = [_stretches(recording, names) for recording in recordings]
        excerpts = [one for each in map(_excerpts, recordings, labelled) for one in each]
        after = before.teach(to_java_text(PurePath(data.source).name), excerpts)
    stretches = [one for each in labelled for one in each]
    usable = {name for name, first, stop in stretches if stop - first >= WINDOW}
    for name in dict.fromkeys(name for name, _, _ in stretches if name not in usable):
        warn(f"{data.source}: {name!r} is never labelled for a whole window of 4 s; left out.")
    result = with_book(contents, after, {**reference, **contents.teaching})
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


def name_of(contents: Contents, label: str) -> str:
    """The model's activity that a label would be taught as."""
    return from_java_text(book(contents).nameOf(to_java_text(label)))


def without(contents: Contents, source: str, lesson: int | str) -> Contents:
    """Remove the lesson of this number, or all the lessons of this activity."""
    fits = not isinstance(lesson, str) and abs(lesson) < 2**31
    with translate_java_errors(source, ""):
        after = book(contents).forget(int(lesson) if fits else to_java_text(str(lesson)))
    return with_book(contents, after, contents.teaching)


def moved_to(base: Contents, source: str, person: Contents) -> Contents:
    """Give the built-in base the lessons of another model, and what `live` has noted in it.

    The history of teaching goes along even with no lessons, since it tells which were forgotten.
    """
    past = {key: person.provenance[key] for key in ("taught", "live") if key in person.provenance}
    base = replace(base, lineage=person.lineage, provenance={**base.provenance, **past})
    if not person.lessons:
        return base
    with translate_java_errors(f"{source}: cannot be upgraded", ""):
        moved = book(person).movedTo(book(base))
    return with_book(base, moved, {})


def seconds_kept(contents: Contents) -> dict[int, float]:
    """By lesson. A lesson from a file of format 2 has no samples."""
    java = book(contents)
    return {lesson.number: float(java.secondsKept(lesson.number)) for lesson in contents.lessons}


def was_taught_from(contents: Contents, recording: Recording) -> bool:
    if not contents.lessons:
        return False
    samples = to_java(with_idle_gyroscope(recording.samples))
    return bool(book(contents).occursIn(samples, recording.start))


def _stretches(recording: Recording, names: list[str]) -> list[_Stretch]:
    """Labels that touch are one stretch."""
    joined: list[_Stretch] = []
    for activity, first, stop in recording.spans.tolist():
        if joined and joined[-1][0] == names[activity] and joined[-1][2] >= first:
            first = joined.pop()[1]
        joined.append((names[activity], first, stop))
    return joined


def _excerpts(recording: Recording, stretches: list[_Stretch]) -> Iterator[Any]:
    """The labelled stretches with their CONTEXT. A recording with none gives its beginning."""
    groups: list[list[_Stretch]] = [[]]
    for stretch in stretches:
        if groups[-1] and stretch[1] - groups[-1][-1][2] > 2 * CONTEXT:
            groups.append([])
        groups[-1].append(stretch)
    for group in groups:
        first, stop = (max(group[0][1] - CONTEXT, 0), group[-1][2]) if group else (0, CONTEXT)
        yield ossl_class("samples.Excerpt")(
            to_java(with_idle_gyroscope(recording.samples[first : stop + CONTEXT])),
            recording.start + first,
            [to_java_text(name) for name, _, _ in group],
            [start - first for _, start, _ in group],
            [end - first for _, _, end in group],
        )
