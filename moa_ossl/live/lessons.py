"""The owner's corrections as lessons, any of which can be undone."""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from typing import Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError
from moa_ossl.grids import printable
from moa_ossl.io.units import RATE
from moa_ossl.live.today import SHORTEST_LESSON, BoutCorrection, Today
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.teaching import name_of, taught, without
from moa_ossl.recordings.labelled import CONTEXT
from moa_ossl.recordings.labels import tidy_name

LONGEST_NAME = 60


class Teacher:
    """Teaches a day's corrections to the model as it was when that day began.

    A lesson erases and thins out earlier ones, so removing it would not undo it. Undoing teaches
    the other corrections again instead. `source` is what the day's lessons are listed as.
    """

    def __init__(self, contents: Contents, today: Today, source: str) -> None:
        self.contents = self._at_the_start = contents
        self._today, self.source, self._numbered = today, source, 0
        self._reference = Model.everyday().contents.learner
        self._restored: set[str] = set()
        """The fingerprints of the corrections of an earlier run."""

    def restore(self, corrections: Sequence[BoutCorrection]) -> bool:
        """Take over an earlier run's corrections. Return whether the model had missed some."""
        had = {record.get("sha256") for record in _history(self.contents)}
        # Release 0.2.0 recorded no time in the source, and took its fingerprints otherwise.
        had_all = " from " not in self.source and self._own_lessons()
        for one in corrections:
            data = self._dataset(one)
            self._restored.add(data.sha256)
            if data.sha256 not in had and not had_all:
                self.contents = self._taught(self.contents, one)
            named = one._replace(activity=name_of(self.contents, one.label))
            self._today.corrections = [*self._today.corrections, named]
            self._numbered = max(self._numbered, one.number)
        return self.contents is not self._at_the_start

    def correct(self, start: float, end: float, label: str) -> None:
        label = tidy_name(printable(" ".join(label.split())))
        if not 0 < len(label) <= LONGEST_NAME or label == NO_ANSWER_NAME:
            raise OsslError(f"Give the activity a name of 1 to {LONGEST_NAME} characters.")
        stretches = self._today.stretches(start, end)
        if not _long_enough(stretches):
            raise OsslError(
                f"A lesson needs {SHORTEST_LESSON} s of today's signal without a gap. Add the "
                "previous bout or the next."
            )
        self._numbered += 1
        one = BoutCorrection(
            self._numbered, stretches[0][0] / RATE, stretches[-1][1] / RATE, label, ""
        )
        self.contents = self._taught(self.contents, one)
        named = one._replace(activity=self.contents.lessons[-1].activity)
        self._today.corrections = [*self._today.corrections, named]

    def undo(self, number: int) -> str:
        """Return the activity that the correction had named."""
        undone = next((one for one in self._today.corrections if one.number == number), None)
        if not undone:
            raise OsslError(f"There is no correction {number} today. It may be undone already.")
        contents, kept = self._untaught(), []
        for one in self._today.corrections:
            if one is not undone:
                contents = self._taught(contents, one)
                kept.append(one._replace(activity=name_of(contents, one.label)))
        self.contents, self._today.corrections = contents, kept
        return undone.activity

    def _own_lessons(self) -> list[int]:
        return [one.number for one in self._at_the_start.lessons if one.source == self.source]

    def _untaught(self) -> Contents:
        contents = self._at_the_start
        if not self._restored:
            return contents
        for number in self._own_lessons():
            contents = without(contents, "The model", number)
        history = [one for one in _history(contents) if one.get("sha256") not in self._restored]
        return replace(contents, provenance={**contents.provenance, "taught": history})

    def _taught(self, contents: Contents, one: BoutCorrection) -> Contents:
        """A label that was read back from its file may be too short to teach."""
        if not _long_enough(self._today.stretches(one.start, one.end)):
            return contents
        return taught(contents, "The model", self._dataset(one), self._reference)

    def _dataset(self, one: BoutCorrection) -> Dataset:
        recordings, digest = [], sha256(one.label.encode())
        start, end, margin = round(one.start * RATE), round(one.end * RATE), CONTEXT / RATE
        for first, stop in self._today.stretches(one.start - margin, one.end + margin):
            samples = self._today.samples(first, stop)
            inside = np.clip([start - first, end - first], 0, len(samples))
            spans = np.array([[0, *inside]])[: int(inside[1] > inside[0])]
            recordings.append(Recording("", "", samples, spans, start=first))
            digest.update(samples[inside[0] : inside[1]].tobytes())
        return Dataset("own", (one.label,), tuple(recordings), digest.hexdigest(), self.source)


def _long_enough(stretches: Sequence[tuple[int, int]]) -> bool:
    return any(stop - first >= SHORTEST_LESSON * RATE for first, stop in stretches)


def _history(contents: Contents) -> list[dict[str, Any]]:
    history = contents.provenance.get("taught")
    return [one for one in history if isinstance(one, dict)] if isinstance(history, list) else []
