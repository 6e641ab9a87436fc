"""Cutting recordings into windows, and the table of features and labels that results."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints, Strings
from moa_ossl.datasets.recording import Dataset, Recording, in_natural_order
from moa_ossl.errors import OsslError
from moa_ossl.features.basic import PAPER, FeatureSet
from moa_ossl.io.instances import Schema

Cutter = Callable[[Recording], tuple[Ints, Ints]]
"""Gives each window's first sample, and one past its last."""

SPLICED = "yes"
UNSPLICED = {
    "no-any": "No splicing; windows with any label",
    "no-half": "No splicing; at least half labelled",
    "no-whole": "No splicing; wholly labelled",
}
"""The ways to treat unlabelled samples other than dropping them and joining the rest."""

PRESENT = "present:"
"""An exported column that says whether an activity is in the window has this before its name."""

_MOST_WINDOWS_PER_SAMPLE = 1000
_MOST_POOLED_SAMPLES = 1 << 19


@dataclass(frozen=True)
class Sliding:
    """Windows of one size. A short tail is dropped.

    >>> Sliding(200, 0.7).starts(350)
    array([  0,  60, 120])
    """

    size: int = 200
    overlap: float = 0.7

    def __post_init__(self) -> None:
        if not 2 <= self.size <= 30_000:
            raise OsslError(f"A window of {self.size} samples cannot be used. Give 2 to 30000.")
        if not 0 <= self.overlap < 1:
            raise OsslError(
                f"An overlap of {self.overlap:g} cannot be used. Give a share from 0 to below 1, "
                "such as 0.7."
            )
        if self.size > _MOST_WINDOWS_PER_SAMPLE * self.step:
            raise OsslError(
                f"An overlap of {self.overlap:g} puts each sample in {self.size // self.step:,} "
                f"windows, which would take for ever. Give 0.998 or less."
            )

    @property
    def step(self) -> int:
        return max(1, round(self.size * (1 - self.overlap)))

    def starts(self, length: int) -> Ints:
        return np.arange(0, length - self.size + 1, self.step)

    def __call__(self, recording: Recording) -> tuple[Ints, Ints]:
        starts = self.starts(len(recording.samples))
        return starts, starts + self.size


def perfect(recording: Recording) -> tuple[Ints, Ints]:
    """Perfect segmentation: one window per label."""
    return recording.spans[:, 1], recording.spans[:, 2]


@dataclass(frozen=True, eq=False)
class Windows:
    """A row per window, in training order."""

    schema: Schema
    features: Floats
    counts: Ints
    """How many of the window's samples carry each activity."""
    user: Strings
    recording: Ints
    start: Ints
    length: Ints

    def __len__(self) -> int:
        return len(self.features)

    def __getitem__(self, rows: Bools | Ints | slice) -> "Windows":
        columns = {name: column[rows] for name, column in vars(self).items() if name != "schema"}
        return replace(self, **columns)

    @property
    def label(self) -> Ints:
        """The activity with most samples; ties go to the lowest index."""
        return np.where(self.counts.any(axis=1), self.counts.argmax(axis=1), NO_ANSWER)

    @property
    def scored(self) -> Bools:
        """Whether at least half of the window is labelled."""
        half: Bools = 2 * self.counts.sum(axis=1) >= self.length
        return half

    @property
    def users(self) -> tuple[str, ...]:
        return in_natural_order(np.unique(self.user).tolist())

    def rows(self) -> Floats:
        """Features, then the label: NaN where there is none."""
        label = self.label
        return np.column_stack([self.features, np.where(label == NO_ANSWER, np.nan, label)])


def with_users(windows: Windows) -> tuple[Schema, Floats]:
    """Put each window's user, and a 0 or 1 for each activity, between its features and its class.

    The Java task `EvaluateLeaveOneUserOut` reads this layout.
    """
    schema, rows, users = windows.schema, windows.rows(), windows.users
    names = (*schema.names[:-1], "user", *(PRESENT + name for name in schema.classes))
    values = (*schema.values[:-1], users, *(() for _ in schema.classes))
    user = [users.index(name) for name in windows.user]
    table = np.column_stack([rows[:, :-1], user, windows.counts > 0, rows[:, -1]])
    return Schema((*names, schema.names[-1]), (*values, schema.classes)), table


def cut(
    dataset: Dataset, cutter: Cutter, features: FeatureSet = PAPER, *, splice: bool = True
) -> Windows:
    """Cut and summarise every recording. No window crosses from one to the next."""
    channels, parts, tables = dataset.channels, [], []
    waiting: list[tuple[Floats, Ints, Ints]] = []
    for index, recording in enumerate(dataset.recordings):
        if splice:
            recording = recording.splice()
        starts, stops = cutter(recording)
        waiting.append((recording.samples[:, :channels], starts, stops))
        # Windows of many lengths are slow to summarise, unless several recordings pool theirs.
        held = sum(len(samples) for samples, _, _ in waiting)
        alike = len(np.unique(stops - starts)) == 1
        if alike or held > _MOST_POOLED_SAMPLES or index == len(dataset.recordings) - 1:
            tables.append(summarise(*_end_to_end(waiting), features))
            waiting.clear()
        parts.append(
            (
                _count_labels(recording.spans, starts, stops, len(dataset.activities)),
                np.full(len(starts), recording.user),
                np.full(len(starts), index),
                starts,
                stops - starts,
            )
        )
    schema = Schema.numeric(features.names(channels), dataset.activities)
    columns = (np.concatenate(column) for column in zip(*parts, strict=True))
    windows = Windows(schema, np.concatenate(tables), *columns)
    if absent := set(dataset.users) - set(windows.users):
        raise OsslError(
            f"{dataset.source}: user {in_natural_order(absent)[0]} has no labelled recording as "
            "long as one window. Use a shorter --window, or longer recordings."
        )
    return windows


def labelled_enough(uncut: Windows, reading: str) -> Windows:
    """Keep the windows of unspliced recordings that one of `UNSPLICED` trains and tests on."""
    labelled = uncut.counts.sum(axis=1)
    if reading == "no-any":
        # Counting only its labelled samples as a window's length has every kept window scored.
        return replace(uncut, length=labelled)[labelled > 0]
    return uncut[uncut.scored if reading == "no-half" else labelled == uncut.length]


def _end_to_end(pieces: list[tuple[Floats, Ints, Ints]]) -> tuple[Floats, Ints, Ints]:
    if len(pieces) == 1:
        return pieces[0]
    samples, starts, stops = zip(*pieces, strict=True)
    offsets = np.repeat(np.cumsum([0, *map(len, samples[:-1])]), list(map(len, starts)))
    return np.vstack(samples), np.hstack(starts) + offsets, np.hstack(stops) + offsets


def summarise(samples: Floats, starts: Ints, stops: Ints, features: FeatureSet) -> Floats:
    """Compute features for windows of any lengths, all those of one length together."""
    if features.over_signal:
        return features.over_signal(samples, stops)
    table = np.empty((len(starts), len(features.names(samples.shape[1]))))
    by_channel = np.ascontiguousarray(samples.T)
    lengths = stops - starts
    for length in np.unique(lengths).tolist():
        view = sliding_window_view(by_channel, length, axis=1).swapaxes(0, 1)
        rows = np.flatnonzero(lengths == length)
        at_once = max(1, features.samples_at_once // length)
        for first in range(0, len(rows), at_once):
            block = rows[first : first + at_once]
            table[block] = features.compute(np.ascontiguousarray(view[starts[block]]))
    return table


def _count_labels(spans: Ints, starts: Ints, stops: Ints, activities: int) -> Ints:
    counts = np.zeros((len(starts), activities), dtype=np.int32)
    for activity in np.unique(spans[:, 0]):
        edges = spans[spans[:, 0] == activity, 1:]
        # The running total of an activity's samples rises along its spans and is flat between.
        lengths = edges[:, 1] - edges[:, 0]
        totals = np.column_stack([np.cumsum(lengths) - lengths, np.cumsum(lengths)]).ravel()
        before, after = (np.interp(at, edges.ravel(), totals) for at in (starts, stops))
        counts[:, activity] = np.rint(after - before)
    return counts
