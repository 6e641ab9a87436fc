"""What a few labels do: teach from the first half of a person's time, and score the second.

It makes the tables of docs/explanation/adapter.md, and the picture docs/images/labels.png.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bases import FOLDS, SET_ASIDE, SETS, Bases
from measure import print_table
from strangers import scored_as

import moa_ossl
from moa_ossl.arrays import NO_ANSWER_NAME, Floats, Ints
from moa_ossl.bridge.motion import WINDOW
from moa_ossl.bridge.names import meaning
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.io import plotting
from moa_ossl.io.units import RATE
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.report.doubts import Doubts
from moa_ossl.recognition.seconds import by_sensor, gaps_before, labelled_seconds
from moa_ossl.recognition.timeline import Spans

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "labels.png"
MINUTE = 60 * RATE
DRAWS, COUNTS = 3, (1, 2, 5, 10, 20)
NONE, RANDOM, SUGGESTED = "None", "Five bouts at random", "The five stretches that it suggests"


class Bout(NamedTuple):
    recording: int
    activity: int
    first: int
    stop: int

    def cut(self) -> "Bout":
        return self._replace(stop=min(self.stop, self.first + MINUTE))


class Half:
    """Some of one sensor's recordings, in their order, with only the six classes labelled."""

    def __init__(self, data: Dataset, recordings: Sequence[Recording]) -> None:
        known = np.array([bool(meaning(name)) for name in data.activities])
        self.data = data.with_recordings(
            replace(r, spans=r.spans[known[r.spans[:, 0]]]) for r in recordings
        )
        self.recordings, self.gaps = self.data.recordings, list(gaps_before(recordings))
        lengths = [len(r.samples) for r in recordings]
        self.offsets = np.cumsum(self.gaps) + np.cumsum(lengths) - lengths

    def timeline(self, model: moa_ossl.Model) -> Spans:
        stream, parts = model.stream(), list[Spans]()
        timeline = stream.follow(parts.append)
        for gap, recording in zip(self.gaps, self.recordings, strict=True):
            stream.pause(gap / RATE)
            stream.push(recording.samples)
        timeline.finish()
        return Spans.joined(parts)

    def error(self, model: moa_ossl.Model) -> float:
        spans, wrong = self.timeline(model), []
        said = np.array([*map(scored_as, model.activities), NO_ANSWER_NAME])[spans.activity]
        truths = np.array([scored_as(name) for name in self.data.activities])
        for offset, recording in zip(self.offsets, self.recordings, strict=True):
            samples, labels = labelled_seconds(recording)
            at = np.searchsorted(spans.start, (offset + samples + 0.5) / RATE) - 1
            wrong.append(said[at] != truths[labels])
        return 100 * float(np.concatenate(wrong).mean())

    def bouts(self) -> list[Bout]:
        """The true ones that are long enough to be lessons."""
        found: list[Bout] = []
        for number, recording in enumerate(self.recordings):
            for activity, first, stop in recording.spans.tolist():
                if found and found[-1][:2] == (number, activity) and found[-1].stop == first:
                    first = found.pop().first
                found.append(Bout(number, activity, first, stop))
        return [bout for bout in found if bout.stop - bout.first >= WINDOW]

    def seconds(self, bout: Bout) -> Floats:
        times: Floats = (self.offsets[bout.recording] + np.array(bout[2:])) / RATE
        return times

    def within(self, start: float, end: float) -> Iterator[Bout]:
        """The true labels of the time that the person is asked about."""
        for bout in self.bouts():
            asked = np.rint(np.array([start, end]) * RATE) - self.offsets[bout.recording]
            first, stop = np.clip(asked, bout.first, bout.stop).astype(int).tolist()
            if stop - first >= WINDOW:
                yield bout._replace(first=first, stop=stop)

    def teach(self, model: moa_ossl.Model, lessons: Sequence[Bout]) -> moa_ossl.Model:
        def spans(number: int) -> Ints:
            own = sorted((b for b in lessons if b.recording == number), key=lambda b: b.first)
            return np.array([bout[1:] for bout in own], dtype=int).reshape(-1, 3)

        labelled = (replace(r, spans=spans(n)) for n, r in enumerate(self.recordings))
        return model.teach(self.data.with_recordings(labelled)) if lessons else model


def halves(data: Dataset, recordings: Sequence[Recording]) -> tuple[Half, Half]:
    def part(whole: Recording, first: int, stop: int) -> list[Recording]:
        spans = np.column_stack([whole.spans[:, 0], whole.spans[:, 1:].clip(first, stop) - first])
        samples, spans = whole.samples[first:stop], spans[spans[:, 2] > spans[:, 1]]
        if stop <= first:
            return []
        return [replace(whole, samples=samples, spans=spans, start=whole.start + first)]

    left, early, late = sum(len(r.samples) for r in recordings) // 2, [], []
    for recording in recordings:
        length = len(recording.samples)
        cut, left = min(max(left, 0), length), left - length
        early += part(recording, 0, cut)
        late += part(recording, cut, length)
    return Half(data, early), Half(data, late)


def choices(model: moa_ossl.Model, half: Half) -> dict[str, list[list[Bout]]]:
    """For each way to choose lessons, one or more draws of them."""
    bouts, spans, doubts = half.bouts(), half.timeline(model), Doubts()
    doubts.add(spans, (*model.activities, NO_ANSWER_NAME))

    def longest(*names: str) -> list[Bout]:
        own = [b for b in bouts if scored_as(half.data.activities[b.activity]) in names]
        return sorted(own, key=lambda bout: bout.first - bout.stop)[:1]

    def confidence(bout: Bout) -> float:
        return float(spans.totals(half.seconds(bout), spans.confidence)[0]) / (
            bout.stop - bout.first
        )

    def cut(chosen: Sequence[Bout]) -> list[Bout]:
        return [bout.cut() for bout in chosen]

    draws = [np.random.default_rng(seed).permutation(len(bouts)) for seed in range(DRAWS)]
    at_random = {n: [cut([bouts[i] for i in draw[:n]]) for draw in draws] for n in COUNTS}
    return {
        NONE: [[]],
        "The longest walk and the longest rest": [
            cut(longest(a.WALKING) + longest(a.STANDING, a.SITTING))
        ],
        RANDOM: at_random.pop(5),
        "The five most doubted bouts": [cut(sorted(bouts, key=confidence)[:5])],
        SUGGESTED: [[bout for one in doubts.best() for bout in half.within(one.start, one.end)]],
        "All of the first half": [cut(bouts)],
        **{f"random {n}": each for n, each in at_random.items()},
    }


class Person(NamedTuple):
    set_aside: bool
    errors: dict[str, list[float]]
    minutes: dict[str, float]


def measure(
    model: moa_ossl.Model, data: Dataset, recordings: list[Recording], aside: bool
) -> Person:
    early, late = halves(data, recordings)
    chosen = choices(model, early)
    errors = {
        row: [late.error(early.teach(model, one)) for one in each] for row, each in chosen.items()
    }
    minutes = {
        row: sum(b.stop - b.first for one in each for b in one) / len(each) / MINUTE
        for row, each in chosen.items()
    }
    return Person(aside, errors, minutes)


def people(
    data: Dataset, base_of: Callable[[int], moa_ossl.Model], tuned_only: bool
) -> list[Person]:
    sensors = {data.users.index(each[0].user): each for each in by_sensor(data)}
    models = {n: base_of(n % FOLDS) for n in sensors if n % FOLDS != SET_ASIDE or not tuned_only}

    def work(n: int) -> Person:
        return measure(models[n], data, sensors[n], n % FOLDS == SET_ASIDE)

    return [person for _, person in moa_ossl.Execution().map(work, list(models), "People")]


def mean_error(group: Sequence[Person], row: str) -> float:
    return float(np.mean([np.mean(person.errors[row]) for person in group]))


def report(title: str, results: dict[str, list[Person]]) -> None:
    groups = list(results.values())
    names = [row for row in groups[0][0].errors if not row.startswith("random")]
    rows = [(row, *(f"{mean_error(group, row):.1f}" for group in groups)) for row in names]
    losses = (
        max(max(p.errors[row]) - p.errors[NONE][0] for p in group for row in names)
        for group in groups
    )
    rows += [("The most that one person loses", *(f"{loss:.1f}" for loss in losses))]
    print_table(", ".join([title, *results]), [("People", *map(str, map(len, groups))), *rows])


def draw(results: dict[str, list[Person]]) -> None:
    curve = [NONE, *(RANDOM if n == 5 else f"random {n}" for n in COUNTS)]
    with plotting.styled(12, 3.2) as figure:
        for axes, (name, group) in zip(
            figure.subplots(1, len(results)), results.items(), strict=True
        ):
            for rows, style, label in (
                (curve, "o-", "bouts at random"),
                ([SUGGESTED], "D", "five suggested"),
            ):
                minutes = [np.mean([person.minutes[row] for person in group]) for row in rows]
                axes.plot(minutes, [mean_error(group, row) for row in rows], style, label=label)
            axes.set(title=name, xlabel="minutes labelled", ylim=(0, 1.15 * axes.get_ylim()[1]))
        figure.axes[0].set(ylabel="error per second (%)")
        figure.axes[0].legend(loc="lower left")
    plotting.save(figure, PICTURE)


def run(bases: Bases, tuned_only: bool = False) -> dict[str, list[Person]]:
    def load(name: str, placement: str | None = None) -> Dataset:
        return moa_ossl.load(bases.folder / SETS[name], placement=placement)

    folds = [bases.without_fold(fold) for fold in range(FOLDS)].__getitem__
    built_in, unseen, back = (
        bases.without_set("HAPT"),
        bases.without_set("HARTH"),
        load("HARTH", "back"),
    )
    return {
        "HAPT": people(load("HAPT"), lambda _: built_in, tuned_only),
        "HARTH back": people(back, folds, tuned_only),
        "HARTH thigh": people(load("HARTH"), folds, tuned_only),
        "Lendt": people(load("Lendt"), folds, tuned_only),
        "Back with HARTH unseen": people(back, lambda _: unseen, tuned_only),
    }


def main() -> None:
    results = run(Bases.from_arguments(__doc__))
    report("All", results)
    report(
        "Set aside", {name: [p for p in group if p.set_aside] for name, group in results.items()}
    )
    draw(results)


if __name__ == "__main__":
    main()
