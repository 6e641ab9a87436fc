"""Deriving a model's lessons from a day's list of corrections."""

from collections import Counter
from collections.abc import Sequence
from hashlib import sha256

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError
from moa_ossl.grids import printable
from moa_ossl.io.units import RATE
from moa_ossl.live.corrections import (
    SHORTEST_LESSON,
    BoutCorrection,
    Kind,
    LabelRow,
    Span,
    appended,
    clipped,
    long_enough,
    minus,
    standing,
    to_teach,
    with_kind,
)
from moa_ossl.live.receipts import (
    Receipt,
    extent_of,
    read_receipts,
    spare_receipts,
    with_inferred_receipts,
    with_new_receipt,
    with_receipts,
)
from moa_ossl.live.today import Today
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.stream import Stream
from moa_ossl.recognition.teaching import name_of, taught, without
from moa_ossl.recordings.labelled import CONTEXT
from moa_ossl.recordings.labels import tidy_name

LONGEST_NAME = 60


class Teacher:
    """Changes the day's list of corrections, and keeps the model's lessons in line with it.

    `source` is what the day's lessons are listed as.
    """

    def __init__(self, contents: Contents, today: Today, source: str) -> None:
        self.contents = self._at_the_start = contents
        self._today, self.source = today, source
        self._reference = Model.everyday().contents.learner
        self._stale_until = 0
        """The day's answers up to this sample were given before the lessons last changed."""
        self._passed_over: set[str] = set()

    @property
    def forgotten(self) -> set[str]:
        """The ids of the corrections whose lessons the owner has removed from the model."""
        return {name for name, one in read_receipts(self.contents).items() if one.forgotten}

    def restore(
        self,
        corrections: Sequence[BoutCorrection],
        before_edits: Sequence[BoutCorrection] | None = None,
        catch_up: bool = True,
    ) -> bool:
        """Take over an earlier run's corrections. Return whether the lessons had to change.

        Args:
            corrections: The list, with any edits to the label files.
            before_edits: The list as the earlier run left it.
            catch_up: Whether to teach those of the earlier run that this model has never had.
        """
        noted = self._reclaimed(corrections if before_edits is None else before_edits)
        self.contents = self._at_the_start = with_inferred_receipts(
            self.contents, self.source, noted, self._fingerprint
        )
        if not catch_up:
            self._passed_over = {one.id for one in noted} - read_receipts(self.contents).keys()
        self._today.corrections = noted
        self.revise(noted if before_edits is None else self._reclaimed(corrections))
        self._stale_until = 0
        return self.contents is not self._at_the_start

    def correct(self, start: float, end: float, label: str) -> None:
        """Name a stretch. If the model has that stretch right already, it is not taught.

        A lesson moves the answers for all that is like it. Where nothing was wrong, that could only
        spoil other bouts.
        """
        label = tidy_name(printable(" ".join(label.split())))
        if not 0 < len(label) <= LONGEST_NAME or label == NO_ANSWER_NAME:
            raise OsslError(f"Give the activity a name of 1 to {LONGEST_NAME} characters.")
        row = LabelRow(self._today.stretches(start, end), label)
        if not long_enough(row.spans):
            raise OsslError(
                f"A lesson needs {SHORTEST_LESSON} s of today's signal without a gap. Add the "
                "previous bout or the next."
            )
        corrections = appended(self._today.corrections, row, name_of(self.contents, label))
        self._adopt(self.contents, corrections, corrections[-1:])

    def undo(self, number: int) -> str:
        """Return the activity that the correction had named."""
        corrections = self._today.corrections
        undone = next((one for one in standing(corrections) if one.number == number), None)
        if not undone:
            raise OsslError(f"There is no correction {number} today. It may be undone already.")
        self.revise(with_kind(corrections, [undone.id], Kind.UNDONE))
        return undone.activity

    def revise(self, corrections: Sequence[BoutCorrection]) -> None:
        """Take another list in place of the day's.

        A lesson thins out earlier ones, so removing it would not undo it. The lessons are therefore
        derived again from the model that the day or the run began with.
        """
        corrections = self._completed(corrections)
        lost = self._activities_that_lose(corrections)
        known = {one.id for one in self._today.corrections} | read_receipts(self.contents).keys()
        # A row that replaces a lesson of its own activity may owe its right answers to that lesson.
        new = [one for one in corrections if one.id not in known and one.activity not in lost]
        if new and not self._today.answered:
            self._today.answer_again(_stream_of(self.contents))
        self._adopt(self._at_the_start if lost else self.contents, corrections, new)

    def _activities_that_lose(self, corrections: Sequence[BoutCorrection]) -> set[str]:
        """Those of which the model has a lesson that this list shortens or withdraws."""
        wanted, had = to_teach(corrections), to_teach(self._today.corrections)
        changed = {name for name in had if had[name] != wanted.get(name)} - self.forgotten
        return {one.activity for one in self._today.corrections if one.id in changed}

    def _adopt(
        self,
        contents: Contents,
        corrections: Sequence[BoutCorrection],
        new: Sequence[BoutCorrection],
    ) -> None:
        """Adopt a list, and derive its lessons from this model. The `new` ones may only confirm.

        A confirmation is taught if its right answer went with a withdrawn lesson. So is a new one
        whose answer was given before another lesson overturned it.
        """
        confirming = {one.id for one in new if self._confirms(one)}
        corrections = with_kind(corrections, confirming, Kind.CONFIRMATION)
        contents, lost = (
            self._derived(contents, corrections),
            self._activities_that_lose(corrections),
        )
        stale_until = self._stale_until if contents is self.contents else self._today.end
        for one in [one for one in corrections if one.kind == Kind.CONFIRMATION]:
            stale = one.id in confirming and one.spans[0][0] < stale_until
            if one.activity in lost or stale:
                answer, lessons = self._answer(contents, one), to_teach(corrections)
                overturned = answer in {c.activity for c in corrections if c.id in lessons}
                if answer != one.activity and (overturned or one.activity in lost):
                    corrections = with_kind(corrections, [one.id], Kind.LESSON)
                    contents = self._derived(contents, corrections)
        if contents is not self.contents:
            self.contents, self._stale_until = contents, self._today.end
        self._today.corrections = self._completed(corrections)

    def _completed(self, corrections: Sequence[BoutCorrection]) -> list[BoutCorrection]:
        """Give each the model's name for its label, and an id and samples if it has only times."""
        names = {label: name_of(self.contents, label) for label in {c.label for c in corrections}}
        return [
            one._replace(
                activity=names[one.label], id=one.id or f"{self.source}/{one.number}"
            ).over(spans)
            for one in corrections
            if (spans := one.spans or self._today.stretches(one.start, one.end))
        ]

    def _reclaimed(self, corrections: Sequence[BoutCorrection]) -> list[BoutCorrection]:
        """As `_completed`. Where the record has lost its list, the ids come from the receipts."""
        corrections = self._completed(corrections)
        spare = spare_receipts(self.contents, {one.id for one in corrections})
        unclaimed = to_teach(corrections).keys() - read_receipts(self.contents).keys()
        return [
            one._replace(id=spare.pop(self._fingerprint(one), one.id))
            if spare and one.id in unclaimed
            else one
            for one in corrections
        ]

    def _confirms(self, new: BoutCorrection) -> bool:
        """Whether the model gave that answer, wherever it has not been taught it since."""
        lessons, forgotten = to_teach(self._today.corrections), self.forgotten
        taught_so = (
            span
            for one in self._today.corrections
            if one.activity == new.activity and one.id not in forgotten
            for span in lessons.get(one.id, ())
        )
        known = new.activity in self.contents.activities
        return known and self._today.was_answered_as(new.activity, minus(new.spans, taught_so))

    def _answer(self, contents: Contents, one: BoutCorrection) -> str | None:
        """The name that this model gives to the most of a correction's windows."""
        names, part = Counter[str | None](), (one.spans[0][0] - CONTEXT, one.spans[-1][1])
        for rows in self._today.replay(_stream_of(contents), part):
            for row in rows:
                middle = self._today.first + round((row.start + row.end) / 2 * RATE)
                if clipped(one.spans, middle, middle + 1):
                    names[row.activity] += 1
        return max(names, key=names.__getitem__, default=None)

    def _derived(self, contents: Contents, corrections: Sequence[BoutCorrection]) -> Contents:
        """The model with the lessons that the list calls for. If it has them, the same object.

        From the first lesson that differs, all are removed and taught again, in the list's order.
        A forgotten lesson is never taught again.
        """
        receipts, lessons = read_receipts(contents), to_teach(corrections)
        skipped = self._passed_over | {name for name, one in receipts.items() if one.forgotten}
        had = [one for one in corrections if one.id in receipts and one.id not in skipped]
        wanted = [one for one in corrections if one.id in lessons and one.id not in skipped]
        kept = 0
        for old, new in zip(had, wanted, strict=False):
            if old is not new or receipts[old.id].extent != extent_of(new, lessons[new.id]):
                break
            kept += 1
        if kept == len(had) == len(wanted):
            return contents
        numbers = [receipts[one.id].lesson for one in had]
        # What is removed may have displaced an earlier lesson, or be one lesson with it.
        kept = next((at for at in range(kept) if _depends(numbers, at, kept)), kept)
        contents = with_receipts(contents, receipts | {one.id: None for one in had[kept:]})
        for number in {number for number in numbers[kept:] if number is not None}:
            contents = without(contents, "The model", number)
        for one in wanted[kept:]:
            contents = self._taught(contents, one, lessons[one.id])
        return contents

    def _taught(self, contents: Contents, one: BoutCorrection, spans: Sequence[Span]) -> Contents:
        receipts, data = read_receipts(contents), self._dataset(one.label, spans)
        contents = taught(contents, "The model", data, self._reference)
        # A lesson that this one has displaced must not pass for a forgotten one.
        displaced = {
            name: receipts[name]._replace(lesson=None)
            for name, receipt in read_receipts(contents).items()
            if receipt != receipts[name]
        }
        receipt = Receipt(contents.lessons[-1].number, self.source, extent_of(one, spans))
        return with_new_receipt(with_receipts(contents, displaced), one.id, receipt, data.sha256)

    def _dataset(self, label: str, spans: Sequence[Span]) -> Dataset:
        recordings = []
        for first, stop in self._today.recorded([(spans[0][0] - CONTEXT, spans[-1][1] + CONTEXT)]):
            own = [(0, a - first, b - first) for a, b in clipped(spans, first, stop)]
            samples, labelled = self._today.samples(first, stop), np.array(own, int).reshape(-1, 3)
            recordings.append(Recording("", "", samples, labelled, start=first))
        return Dataset("own", (label,), tuple(recordings), self._digest(label, spans), self.source)

    def _fingerprint(self, one: BoutCorrection) -> str:
        return self._digest(one.label, one.spans)

    def _digest(self, label: str, spans: Sequence[Span]) -> str:
        digest = sha256(label.encode())
        for span in spans:
            digest.update(self._today.samples(*span).tobytes())
        return digest.hexdigest()


def _stream_of(contents: Contents) -> Stream:
    return Stream(contents, contents.method.gains_by_adapting, resume=False)


def _depends(numbers: Sequence[int | None], index: int, kept: int) -> bool:
    """Whether the lesson at this index must be taught again once those from `kept` on are gone."""
    return kept < len(numbers) and numbers[index] in (None, *numbers[kept:])
