"""Teaching the everyday method, on people whom it was not trained on."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from bases import SETS, Bases
from measure import print_table
from strangers import STAIRS, answers, scored_as

import moa_ossl
from moa_ossl.bridge.names import meaning
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.io.units import RATE

NEW = {
    "WISDM": (60, ("KICKING", "DRIBBLING", "PLAYING_CATCH", "FOLDING_CLOTHES", "CLAPPING")),
    "DSADS": (30, ("ROWING", "STEPPER", "CROSS_TRAINER", "JUMPING")),
}
"""The seconds to teach from, and the activities. DSADS has only a minute of each."""


def part(data: Dataset, names: list[str], first: float, stop: float = 600) -> Dataset:
    """Some seconds of one recording of each of these activities."""
    recordings: dict[int, Recording] = {}
    for recording in data.recordings:
        activity = int(recording.spans[0, 0])
        samples = recording.samples[round(first * RATE) : round(stop * RATE)]
        if data.activities[activity] in names and len(samples) > 10 * RATE:
            spans = np.array([[names.index(data.activities[activity]), 0, len(samples)]])
            recordings.setdefault(activity, replace(recording, samples=samples, spans=spans))
    return replace(data, activities=tuple(names)).with_recordings(recordings.values())


def later(model: moa_ossl.Model, data: Dataset) -> dict[str, float]:
    """Recalls while adapting, over one stream with no break."""
    return answers(model, data.as_streams(), True).recalls()


def corrections(model: moa_ossl.Model, data: Dataset) -> None:
    names, recalls = [name for name in data.activities if meaning(name)], defaultdict(list)
    for person in map(data.only, data.users):
        if len((first := part(person, names, 0, 20)).recordings) < len(names):
            continue  # one user lacks an activity
        taught = model.teach(first)
        for stage, judged in (("untaught", model), ("taught", taught)):
            found = later(judged, part(person, names, 20))
            recalls[stage].append([found.get(scored_as(name), np.nan) for name in names])
    means = {stage: np.nanmean(rows, axis=0) for stage, rows in recalls.items()}
    print_table(
        f"WISDM after 20 s, {', '.join(names)}, Balanced",
        [(stage, *(f"{v:.1f}" for v in (*row, row.mean()))) for stage, row in means.items()],
    )


def new_activity(model: moa_ossl.Model, data: Dataset, name: str, seconds: int) -> tuple[str, ...]:
    """It is taught from a clip alone, and from a longer bout whose rest is unlabelled."""
    known, found = [a for a in data.activities if meaning(a)], []
    for person in map(data.only, data.users):
        if (tested := part(person, [name], seconds)).recordings:
            clip, others = part(person, [name], 0, seconds), part(person, known, 0, 60)
            whole = replace(part(person, [name], 0).recordings[0], spans=clip.recordings[0].spans)
            taught = model.teach(clip), model.teach(clip.with_recordings([whole]))
            before, after = (np.mean(list(later(m, others).values())) for m in (model, taught[0]))
            found.append([*(later(m, tested)[name] for m in taught), float(before - after)])
    return name, f"{seconds}", *(f"{value:.1f}" for value in np.mean(found, axis=0))


def kind_of_walking(model: moa_ossl.Model, data: Dataset) -> None:
    """Half a minute of each person's walk is taught as a new activity, from a clip alone."""
    stairs, rows = [name for name in data.activities if scored_as(name) == STAIRS], []
    for person in map(data.only, data.users):
        own = replace(part(person, ["WALKING"], 0, 30), activities=("strolling",))
        tested = part(person, ["WALKING", *stairs], 30)
        after = answers(model.teach(own), tested.as_streams(), True)
        recalls = later(model, tested)[STAIRS], after.recalls()[STAIRS]
        rows.append((after.share(["WALKING"], ["strolling"]), *recalls))
    means = [f"{value:.1f}" for value in np.mean(rows, axis=0)]
    print_table(f"A kind of walking in {data.name}, Stairs before, Stairs after", [means])


def main() -> None:
    bases, rows = Bases.from_arguments(__doc__), []
    for test, (seconds, names) in NEW.items():
        model, data = bases.without_set(test), moa_ossl.load(bases.folder / SETS[test])
        if test == next(iter(NEW)):
            corrections(model, data)
        kind_of_walking(model, data)
        rows += [(test, *new_activity(model, data, name, seconds)) for name in names]
    print_table(
        "Data, New activity, Seconds taught, Its recall, From a longer bout, Cost to the others",
        rows,
    )


if __name__ == "__main__":
    main()
