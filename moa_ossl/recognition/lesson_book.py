"""A model's lessons as the Java class `LessonBook`, which has every rule about them, and back."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import from_java_map, from_java_text, to_java, to_java_map, to_java_text
from moa_ossl.bridge.jvm import java_class, ossl_class
from moa_ossl.bridge.pipeline import as_java, reading_arrays
from moa_ossl.features.windows import summarise
from moa_ossl.methods.engine import Engine
from moa_ossl.recognition.contents import REFERENCE, Contents, Lesson

_WINDOWS_AT_ONCE = 4096


def book(contents: Contents, reference: Mapping[str, Floats] | None = None) -> Any:
    """`reference` has the REFERENCE arrays, for a model that lacks them so far."""
    lessons = [
        ossl_class("Lesson")(n.number, to_java_text(n.activity), to_java_text(n.source), n.seconds)
        for n in contents.lessons
    ]
    names, arrays = list(map(to_java_text, contents.activities)), to_java_map(contents.teaching)
    base = as_java("teaching.FrozenBase", _FrozenBase(contents, reference or {}))
    with reading_arrays():
        java = ossl_class("teaching.LessonBook")
        return java(names, contents.base.activities, base, lessons, arrays)


def with_book(contents: Contents, java: Any, reference: Mapping[str, Floats]) -> Contents:
    """A taught model whose base lacks the REFERENCE arrays keeps a copy of them."""
    lessons = tuple(
        Lesson(
            int(n.number()),
            from_java_text(n.activity()),
            from_java_text(n.source()),
            float(n.seconds()),
        )
        for n in java.lessons()
    )
    lacking = [name for name in REFERENCE if lessons and name not in contents.learner]
    return replace(
        contents,
        activities=tuple(map(from_java_text, java.activities())),
        lessons=lessons,
        teaching={name: reference[name] for name in lacking} | from_java_map(java.arrays()),
    )


class _FrozenBase:
    """The Java interface of this name, for a base of any method."""

    def __init__(self, contents: Contents, reference: Mapping[str, Floats]) -> None:
        self._contents, self._reference = contents, reference
        self._method, self._recording = contents.method, contents.recording

    def matches(self, label: Any) -> Any:
        same = self._method.right_answers(from_java_text(label), self._contents.base_activities)
        return java_class("java.lang.String")[:](list(map(to_java_text, same)))

    def judge(self, flat: Any) -> Any:
        samples, method = np.array(flat).reshape(-1, 6)[:, : self._contents.channels], self._method
        starts, parts = method.sliding.starts(len(samples)), [np.empty(0)]
        self._recording += 1
        for first in range(0, len(starts), _WINDOWS_AT_ONCE):
            some = starts[first : first + _WINDOWS_AT_ONCE]
            features = summarise(samples, some, some + method.window, method.features)
            answers = self._engine.run(features, self._recording, method.gains_by_adapting)
            parts.append(answers.probabilities.ravel())
        return to_java(np.concatenate(parts))

    def window(self) -> int:
        return self._method.window

    def step(self) -> int:
        return self._method.sliding.step

    def reference(self) -> Any:
        contents = self._contents
        arrays = {**self._reference, **contents.learner, **contents.adaptation, **contents.teaching}
        names = (*REFERENCE, "unlabelled", "unlabelled_clock")
        return to_java_map({name: arrays[name] for name in names if name in arrays})

    @cached_property
    def _engine(self) -> Engine:
        return self._contents.untaught_engine()
