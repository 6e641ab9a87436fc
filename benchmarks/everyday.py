"""The everyday method on clips from phones that it was not trained on."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from bases import SETS, Bases
from measure import print_table
from strangers import STAIRS, Answers, answers, shuffled_minutes, table_signal

import moa_ossl
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.features.orientation import tilt
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.seconds import SOURCES, by_second

TESTS = {name: SETS[name] for name in ("HAPT", "MotionSense", "WISDM", "DSADS")}
CLASSES = (a.WALKING, STAIRS, a.RUNNING, a.CYCLING, a.STANDING, a.SITTING)
RIDES = ("BUS", "TRAIN")
SEEDS = (0, 1, 2, 3, 4)
"""Of the stretches' order. Their windows are pooled."""


def leave_one_data_set_out(bases: Bases) -> None:
    sets = {name: moa_ossl.load(bases.folder / file) for name, file in TESTS.items()}
    runs: dict[str, list[Answers]] = {}
    for name, data in sets.items():
        model = bases.without_set(name)
        streams = data.with_recordings(
            stream for seed in SEEDS for stream in shuffled_minutes(data, seed).recordings
        )
        for condition, tested, adapt in (
            ("frozen", streams, False),
            ("adapting", streams, True),
            ("no gyroscope, frozen", streams.without_gyroscope(), False),
            ("no gyroscope, adapting", streams.without_gyroscope(), True),
            ("turned by 90 degrees, frozen", tilt(streams, 90, 0), False),
            ("turned by 90 degrees, adapting", tilt(streams, 90, 0), True),
        ):
            given = answers(model, tested, adapt)
            # Only DSADS has cycling, on exercise bikes, so the columns would not be comparable.
            runs.setdefault(condition, []).append(given[given.truth != a.CYCLING])

    scores = {condition: [run.score() for run in each] for condition, each in runs.items()}
    adapting = runs["adapting"]
    scores["right at 0.9 confidence or more, adapting"] = [r.right_when_sure() for r in adapting]
    scores["such answers' share"] = [100 * float(np.mean(r.confidence >= 0.9)) for r in adapting]
    scores["people at rest called NOT_CARRIED"] = [
        run.share((a.STANDING, a.SITTING), [a.NOT_CARRIED]) for run in adapting
    ]
    print_table(
        f"Left out, {', '.join(TESTS)}, Mean",
        [(name, *_percents(*row, float(np.mean(row)))) for name, row in scores.items()],
    )
    _print_recalls(dict(zip(TESTS, adapting, strict=True)))


def wild_phones(folder: Path) -> None:
    data = moa_ossl.load(folder / "wild-phones.zip")
    data = replace(data, activities=tuple(a.SITTING if n == "CAR" else n for n in data.activities))
    runs = _frozen_and_adapting(data)
    judged = {stage: run[~np.isin(run.truth, RIDES)] for stage, run in runs.items()}
    print_table(
        "Wild phones, Score, Right at 0.9 or more, Bus and train called motion",
        [
            (
                stage,
                *_percents(
                    run.score(), run.right_when_sure(), runs[stage].share(RIDES, CLASSES[:4])
                ),
            )
            for stage, run in judged.items()
        ],
    )
    _print_recalls(judged)


def oxford_walking(folder: Path) -> None:
    rows = []
    for stage, run in _frozen_and_adapting(moa_ossl.load(folder / "oxford-walking.zip")).items():
        places = np.array([Path(name).name.rpartition("-")[0] for name in run.source])
        recalls = {str(place): run[places == place].score() for place in np.unique(places)}
        rows.append((stage, *_percents(*recalls.values(), float(np.mean(list(recalls.values()))))))
    print_table(f"Oxford walking, {', '.join(recalls)}, Mean", rows)


def on_a_table(folder: Path) -> None:
    rows = []
    for noise in (0.001, 0.004, 0.012):
        minutes = [table_signal(60, seed, noise) for seed in range(20)]
        said = [w.activity for m in minutes for w in moa_ossl.Model.everyday().stream(True).push(m)]
        rows.append((noise, *_percents(100 * said.count(a.NOT_CARRIED) / len(said))))
    print_table("Simulated table's noise in g, Its first minute called NOT_CARRIED", rows)
    _between_walks(moa_ossl.load(folder / TESTS["MotionSense"]))

    hapt, hour, rows = moa_ossl.load(folder / TESTS["HAPT"]), table_signal(3600, 0), []
    tested = shuffled_minutes(hapt.only("21-30"), SEEDS[0])
    for model in (moa_ossl.Model.everyday(), moa_ossl.train(hapt.only("1-20"))):
        before, after = (answers(model, tested, True, lead).score() for lead in (None, hour))
        rows.append((model.method.name, f"{before:.2f}", f"{after:.2f}"))
    print_table("HAPT users 21-30, At once, After a simulated hour on a table", rows)


def _between_walks(data: Dataset) -> None:
    """Each user's first walk, a simulated two minutes on a table, and that walk again."""
    walking, found = data.activities.index(a.WALKING), []
    for seed, user in enumerate(data.users):
        walk = next(r for r in data.only(user).recordings if r.spans[0, 0] == walking).samples
        table = table_signal(120, seed, (0.001, 0.004, 0.012)[seed % 3])
        spans = np.array([[0, len(walk), len(walk) + len(table)]])
        found.append(Recording("", user, np.vstack([walk, table, walk]), spans))
    model = moa_ossl.Model.everyday()
    said = by_second(model, Dataset("table", (a.NOT_CARRIED,), tuple(found))).answers
    shares = 100 * (said == model.activities.index(a.NOT_CARRIED)).mean(axis=0)
    print_table(f"Table, {', '.join(SOURCES)}", [("between two walks", *_percents(*shares))])


def _frozen_and_adapting(data: Dataset) -> dict[str, Answers]:
    model = moa_ossl.Model.everyday()
    return {"frozen": answers(model, data, False), "adapting": answers(model, data, True)}


def _print_recalls(runs: dict[str, Answers]) -> None:
    recalls = {name: run.recalls() for name, run in runs.items()}
    rows = [(n, *(f"{r[c]:.1f}" if c in r else "" for c in CLASSES)) for n, r in recalls.items()]
    print_table(f"Recall, {', '.join(CLASSES)}", rows)


def _percents(*values: float) -> list[str]:
    return [f"{value:.1f}" for value in values]


def main() -> None:
    bases = Bases.from_arguments(__doc__)
    for check in (wild_phones, oxford_walking, on_a_table):
        check(bases.folder)
    leave_one_data_set_out(bases)


if __name__ == "__main__":
    main()
