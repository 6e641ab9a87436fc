"""A classified recording: minutes per activity, and the spans that a timeline shows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.grids import Grid
from moa_ossl.recognition.activities import NOT_CARRIED
from moa_ossl.recognition.report.doubts import Doubts
from moa_ossl.recognition.stream import Prediction
from moa_ossl.recognition.timeline import Spans

SURE = 0.9
"""The confidence from which the model counts as sure."""


class Day:
    """It is built from a timeline by `count` and `extend`, or from online rows alone by `add`."""

    def __init__(self, keep_runs: bool) -> None:
        self.seconds: dict[str, float] = defaultdict(float)
        self.windows = self.learned = 0
        self.doubts = Doubts()
        self.doubtful_non_wear = 0.0
        """The seconds not carried in which a sleeper could have been as still."""
        self._keep_runs, self._end, self._kept = keep_runs, 0.0, list[Spans]()

    def count(self, predictions: Sequence[Prediction]) -> None:
        self.windows += len(predictions)
        self.learned += sum(prediction.learned for prediction in predictions)

    def extend(self, spans: Spans, names: Sequence[str]) -> None:
        """Add later spans, whose activities are indices into `names`."""
        places = np.zeros(len(names), dtype=int)
        for index in dict.fromkeys(spans.activity.tolist()):
            lengths = (spans.end - spans.start)[spans.activity == index]
            self.seconds[names[index]] += float(lengths.sum())
            if names[index] == NOT_CARRIED:
                unsure = spans.confidence[spans.activity == index] < SURE
                self.doubtful_non_wear += float(lengths[unsure].sum())
            places[index] = list(self.seconds).index(names[index])
        spans = spans._replace(activity=places[spans.activity])
        self.doubts.add(spans, list(self.seconds))
        if self._keep_runs:
            self._kept.append(spans)

    def add(self, predictions: Iterable[Prediction]) -> None:
        """Each window counts for the time that it adds to the one before."""
        if rows := list(predictions):
            start, end, activities, confidence, _ = zip(*rows, strict=True)
            names, index = np.unique([a or NO_ANSWER_NAME for a in activities], return_inverse=True)
            fresh, self._end = np.maximum(start, [self._end, *end[:-1]]), end[-1]
            self.extend(Spans(fresh, np.array(end), index, np.array(confidence)), names.tolist())
            self.count(rows)

    @property
    def spans(self) -> Spans:
        """One for each window, with `keep_runs`. An activity is a place in `seconds`."""
        if len(self._kept) != 1:
            self._kept = [Spans.joined(self._kept)]
        return self._kept[0]

    @property
    def runs(self) -> list[tuple[str, float, float]]:
        """Each bout's activity, start and end."""
        names, bouts = list(self.seconds), self.spans.bouts()
        return [
            (names[a], float(start), float(end)) for start, end, a, _ in zip(*bouts, strict=True)
        ]

    def grid(self) -> Grid:
        total = sum(self.seconds.values())
        rows = [
            [name, f"{seconds / 60:.1f}", f"{seconds / total:.0%}"]
            for name, seconds in sorted(self.seconds.items(), key=lambda item: -item[1])
        ]
        title = f"Windows: {self.windows}. Learned: {self.learned}."
        if not self.learned:
            title += " A model learns unlabelled windows only while it adapts."
        return Grid(title, ["activity", "minutes", "share"], rows)

    def cautions(self) -> list[str]:
        minutes = self.doubtful_non_wear / 60
        caution = (
            f"{minutes:.0f} min of the time not carried may be sleep or rest. A sensor on someone "
            "who lies very still cannot be told from one that was taken off."
        )
        return [caution] if minutes >= 1 else []

    def worth_labelling(self) -> list[Grid]:
        """A grid, or none if nothing is in doubt."""
        rows = [[d.guess, f"{d.start:.0f}", f"{d.end:.0f}"] for d in self.doubts.best()]
        title = "Most worth labelling, for --labels (seconds from the start):"
        return [Grid(title, ["guess", "start", "end"], rows)] if rows else []
