"""The owner's corrections as lessons, any of which can be undone."""

from hashlib import sha256

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.datasets.own import CONTEXT
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError
from moa_ossl.grids import printable
from moa_ossl.io.labels import tidy_name
from moa_ossl.io.units import RATE
from moa_ossl.live.today import SHORTEST_LESSON, Correction, Today
from moa_ossl.models.contents import Contents
from moa_ossl.models.model import Model
from moa_ossl.models.teaching import taught

LONGEST_NAME = 60


class Teacher:
    """Teaches a day's corrections to the model as it was when that day began.

    A lesson erases and thins out earlier ones, so removing it would not undo it. Undoing teaches
    the other corrections again instead.
    """

    def __init__(self, contents: Contents, today: Today, date: str) -> None:
        self.contents = self._untaught = contents
        self._today, self._source, self._numbered = today, f"live on {date}", 0
        self._reference = Model.everyday().contents.learner

    def correct(self, start: float, end: float, label: str) -> None:
        label = tidy_name(printable(" ".join(label.split())))
        if not 0 < len(label) <= LONGEST_NAME or label == NO_ANSWER_NAME:
            raise OsslError(f"Give the activity a name of 1 to {LONGEST_NAME} characters.")
        stretches = self._today.stretches(start, end)
        if all(stop - first < SHORTEST_LESSON * RATE for first, stop in stretches):
            raise OsslError(
                f"A lesson needs {SHORTEST_LESSON} s of today's signal without a gap. Add the "
                "previous bout or the next."
            )
        self._numbered += 1
        one = Correction(self._numbered, stretches[0][0] / RATE, stretches[-1][1] / RATE, label, "")
        self.contents = self._taught(self.contents, one)
        named = one._replace(activity=self.contents.lessons[-1].activity)
        self._today.corrections = [*self._today.corrections, named]

    def undo(self, number: int) -> None:
        contents, kept = self._untaught, []
        if number not in (one.number for one in self._today.corrections):
            raise OsslError(f"There is no correction {number} today. It may be undone already.")
        for one in self._today.corrections:
            if one.number != number:
                contents = self._taught(contents, one)
                kept.append(one._replace(activity=contents.lessons[-1].activity))
        self.contents, self._today.corrections = contents, kept

    def _taught(self, contents: Contents, one: Correction) -> Contents:
        recordings, digest = [], sha256(one.label.encode())
        start, end, margin = round(one.start * RATE), round(one.end * RATE), CONTEXT / RATE
        for first, stop in self._today.stretches(one.start - margin, one.end + margin):
            samples = self._today.samples(first, stop)
            inside = np.clip([start - first, end - first], 0, len(samples))
            spans = np.array([[0, *inside]])[: int(inside[1] > inside[0])]
            recordings.append(Recording("", "", samples, spans, start=first))
            digest.update(samples[inside[0] : inside[1]].tobytes())
        data = Dataset("own", (one.label,), tuple(recordings), digest.hexdigest(), self._source)
        return taught(contents, "The model", data, self._reference)
