"""A person's lessons: adding them, removing them, and moving them to another base."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import from_java_map, to_java, to_java_map
from moa_ossl.bridge.jvm import ossl_class
from moa_ossl.bridge.motion import WINDOW
from moa_ossl.bridge.pipeline import reading_arrays
from moa_ossl.datasets.own import MAX_ACTIVITIES
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError, warn
from moa_ossl.features.windows import Sliding
from moa_ossl.io.units import RATE, with_idle_gyroscope
from moa_ossl.methods.everyday.activities import kind_of
from moa_ossl.models.contents import REFERENCE, Contents, Lesson
from moa_ossl.models.migration import EXEMPLAR_WIDTH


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
    stretches: dict[str, list[Floats]] = {}
    for recording in data.with_channels(contents.channels).recordings:
        for name, samples in _stretches(recording, data.activities, contents):
            stretches.setdefault(name, []).append(with_idle_gyroscope(samples))
    book, lessons, activities = _samples(contents), list(contents.lessons), contents.activities
    book.erase([to_java(samples) for each in stretches.values() for samples in each])
    for name, each in stretches.items():
        if not (usable := [samples for samples in each if len(samples) >= WINDOW]):
            warn(f"{data.source}: {name!r} is never labelled for a whole window of 4 s; left out.")
            continue
        activities += (name,) * (name not in activities)
        number = 1 + max((lesson.number for lesson in lessons), default=0)
        book.add(number, activities.index(name), kind_of(name), list(map(to_java, usable)))
        seconds = sum(map(len, usable)) / RATE
        lessons.append(Lesson(number, name, PurePath(data.source).name, seconds))

    added, earlier = lessons[len(contents.lessons) :], contents.provenance.get("taught")
    record = {
        "sha256": data.sha256,
        "windows": sum(len(Sliding(WINDOW).starts(round(n.seconds * RATE))) for n in added),
        "activities": [lesson.activity for lesson in added],
    }
    history = [*(earlier if isinstance(earlier, list) else ()), record]
    result = replace(
        contents,
        activities=activities,
        provenance={**contents.provenance, "taught": history},
        lessons=tuple(lessons),
        teaching={**contents.teaching, **from_java_map(book.export())},
    )
    result = _tidied(result, result, reference)
    if not added or len(result.activities) > MAX_ACTIVITIES:
        raise OsslError(
            f"{data.source}: cannot be taught. Label stretches of 4 s or more, and keep the model "
            f"to {MAX_ACTIVITIES} activities."
        )
    return result


def without_lessons(contents: Contents, numbers: Collection[int]) -> Contents:
    kept = tuple(lesson for lesson in contents.lessons if lesson.number not in numbers)
    return _tidied(replace(contents, lessons=kept), contents, {})


def moved_to(base: Contents, person: Contents) -> Contents:
    """Give the built-in base the lessons of another model."""
    if not person.lessons:
        return base
    teaching = {name: values for name, values in person.teaching.items() if name not in REFERENCE}
    if "exemplars" in teaching:  # They are standard scores, which are put on the new scale.
        old, new = {**person.learner, **person.teaching}, base.learner
        rows = teaching["exemplars"].reshape(-1, EXEMPLAR_WIDTH).copy()
        size = len(old["feature_mean"])
        features = rows[:, -size:] / old["feature_scale"] + old["feature_mean"]
        rows[:, -size:] = (features - new["feature_mean"]) * new["feature_scale"]
        teaching["exemplars"] = rows.ravel()
    history = {"taught": person.provenance.get("taught", [])}
    moved = replace(base, provenance={**base.provenance, **history}, lessons=person.lessons)
    return _tidied(moved, replace(person, teaching=teaching), {})


def seconds_kept(contents: Contents) -> dict[int, float]:
    """By lesson. A lesson from a file of format 2 has no samples, and so is absent."""
    clips = _clips(contents)
    return {int(n): clips[clips[:, 0] == n, 3].sum() / RATE for n in np.unique(clips[:, 0])}


def was_taught_from(contents: Contents, recording: Recording) -> bool:
    if not contents.lessons:
        return False
    return bool(_samples(contents).occursIn(to_java(with_idle_gyroscope(recording.samples))))


def _tidied(target: Contents, old: Contents, reference: Mapping[str, Floats]) -> Contents:
    """Keep the arrays of `target`'s lessons, which `old` holds, and number the activities anew.

    A lesson whose samples are all gone is dropped, and so is a taught activity with no lesson left.
    """
    clips, scores = _clips(old), old.teaching.get("exemplars", np.empty(0))
    scores = scores.reshape(-1, EXEMPLAR_WIDTH)
    model, lessons = replace(target, activities=target.base_activities), []
    clip_labels, score_labels = np.full(len(clips), -1), np.full(len(scores), -1)
    for lesson in target.lessons:
        own_clips = clips[:, 0] == lesson.number
        own_scores = (scores[:, 0] == old.activities.index(lesson.activity)) & (not lesson.seconds)
        if own_clips.any() or own_scores.any():
            name = _name_in(model, lesson.activity)
            model = replace(model, activities=tuple(dict.fromkeys([*model.activities, name])))
            clip_labels[own_clips] = score_labels[own_scores] = model.activities.index(name)
            lessons.append(replace(lesson, activity=name))
    if not lessons:
        return replace(model, lessons=(), teaching={})
    samples = old.teaching.get("lesson_samples", np.empty(0)).reshape(-1, 6)
    teaching = {
        **{n: reference[n] for n in REFERENCE if n in reference and n not in target.learner},
        **{n: old.teaching[n] for n in REFERENCE if n in old.teaching},
        "lesson_samples": samples[np.repeat(clip_labels >= 0, clips[:, 3].astype(int))].ravel(),
        "lesson_clips": np.column_stack([clips[:, 0], clip_labels, clips[:, 2:]])[clip_labels >= 0],
        "exemplars": np.column_stack([score_labels, scores[:, 1:]])[score_labels >= 0],
    }
    return replace(model, lessons=tuple(lessons), teaching=teaching)


def _stretches(
    recording: Recording, names: Sequence[str], contents: Contents
) -> Iterator[tuple[str, Floats]]:
    """Each labelled stretch, under the model's name for it. Labels that touch are one stretch."""
    own = [_name_in(contents, name) for name in names]
    joined: list[tuple[str, int, int]] = []
    for activity, start, stop in recording.spans.tolist():
        if joined and joined[-1][0] == own[activity] and joined[-1][2] >= start:
            start = joined.pop()[1]
        joined.append((own[activity], start, stop))
    return ((name, recording.samples[start:stop]) for name, start, stop in joined)


def _name_in(contents: Contents, name: str) -> str:
    """The activity that a label corrects, or else the label itself, which is then a new one."""
    same = contents.right_answers(name, contents.activities)
    if len(same) != 1:  # A label such as `stairs` says less than the model does.
        same = tuple(a for a in contents.activities if a.casefold() == name.casefold())
    return same[0] if same else name


def _clips(contents: Contents) -> Floats:
    """A row per clip of samples: its lesson, activity, motion class and length."""
    return contents.teaching.get("lesson_clips", np.empty(0)).reshape(-1, 4)


def _samples(contents: Contents) -> Any:
    with reading_arrays():
        return ossl_class("everyday.LessonSamples")(to_java_map(contents.teaching))
