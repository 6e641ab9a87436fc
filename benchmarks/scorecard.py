"""Every data set's figure for any everyday base, beside those of the released ones.

It exits with 1 if the last model is over a point behind the newest released base anywhere. A base
that was fitted to a set is flattered there: free_living.py and everyday.py leave people out.
"""

import argparse
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import at_rest
import numpy as np
from bases import FOLDS, SET_ASIDE, SETS
from measure import print_table
from strangers import STAIRS, answers, scored_as, shuffled_minutes, table_signal

import moa_ossl
from moa_ossl.arrays import NO_ANSWER_NAME, Strings
from moa_ossl.bridge.names import meaning
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.features.orientation import user_rng
from moa_ossl.io.units import RATE
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.seconds import by_second

RELEASES = {"Base 1": "ed1ba15", "Base 2": "10ab0fc"}
"""The commits that hold the earlier built-in models."""
FILES = SETS | {
    "PDIoT": "pdiot-sixth.zip",
    "Brajdic": "brajdic-odd.zip",
    "Oxford": "oxford-walking.zip",
    "Wild phones": "wild-phones.zip",
    "Wild rides": "wild-rides.zip",
    "SelfBACK": "selfback-wrist-6.zip",
    "At rest": "at-rest.zip",
}
PEOPLE = {"all": (0, 1, 2), "aside": (SET_ASIDE,), "tuning": (0, 2)}
_FROZEN, _ADAPTING, _TIMELINE = range(3)
_VEHICLES = ("bus", "car", "metro", "train", "BUS", "CAR", "TRAIN")
_ROUTE = (a.WALKING, a.UPSTAIRS, a.WALKING, a.DOWNSTAIRS)

Figures = Iterator[tuple[str, float]]
Load = Callable[..., Dataset]


@dataclass(frozen=True)
class Said:
    """By labelled second. The answers' columns are frozen rows, adapting rows and the timeline."""

    user: Strings
    truth: Strings
    answers: Strings

    @classmethod
    def of(cls, model: moa_ossl.Model, data: Dataset, clips_alone: bool = False) -> "Said":
        if clips_alone:
            data = data.with_recordings(replace(r, user=r.name) for r in data.recordings)
        seconds = by_second(model, data)
        given = np.array([*model.activities, NO_ANSWER_NAME])[seconds.answers]
        return cls(seconds.user, np.array(data.activities)[seconds.label], given)

    def share(
        self, truths: tuple[str, ...], given: tuple[str, ...], column: int = _TIMELINE
    ) -> float:
        return 100 * float(np.isin(self.answers[np.isin(self.truth, truths), column], given).mean())

    def right(self) -> np.ndarray:
        names, index = np.unique(np.column_stack([self.truth, self.answers]), return_inverse=True)
        classes = np.array([scored_as(name) for name in names])[index.reshape(-1, 4)]
        return np.asarray(classes[:, 1:] == classes[:, :1])


def loader(folder: Path, folds: tuple[int, ...]) -> Load:
    @cache
    def load(name: str, placement: str | None = None) -> Dataset:
        if name == "At rest" and placement:  # The non-wear rule was set on all of these.
            return at_rest.load_folder(folder / FILES[name], placement)
        data = moa_ossl.load(folder / FILES[name], placement=placement)
        users = [user for n, user in enumerate(data.users) if n % FOLDS in folds]
        return data.with_recordings(r for r in data.recordings if r.user in users)

    return load


def clips(model: moa_ossl.Model, load: Load) -> Figures:
    """Rows, as the mean of the classes' recalls, on clips that are joined at random."""
    for name in ("PDIoT", "HAPT", "MotionSense", "WISDM", "DSADS"):
        data = load(name)
        seeds = range(3 if name == "PDIoT" else 1)
        streams = data.with_recordings(
            r for n in seeds for r in shuffled_minutes(data, n).recordings
        )
        frozen, adapting = (answers(model, streams, adapt) for adapt in (False, True))
        yield f"{name} clips, adapting", adapting.score()
        yield f"{name} clips, frozen", frozen.score()
        if name == "PDIoT":
            yield "PDIoT standing, frozen", frozen.recalls()[a.STANDING]
            yield (
                "PDIoT clips, no gyroscope",
                answers(model, streams.without_gyroscope(), True).score(),
            )


def short_walks(model: moa_ossl.Model, load: Load) -> Figures:
    trials = Said.of(model, load("GeoTec"), True)
    yield "GeoTec walks of a few metres", trials.share(("walking",), (a.WALKING,))
    shuffles = Said.of(model, _only(load("PDIoT"), "shuffling"), True)
    fair = (a.WALKING, a.STANDING, a.UNKNOWN)
    yield "PDIoT shuffling as walking, standing or unknown", shuffles.share(("shuffling",), fair)
    for name in ("Brajdic", "Oxford"):
        yield (
            f"{name} walking",
            100 * float(Said.of(model, load(name), True).right()[:, _TIMELINE].mean()),
        )


def routes(model: moa_ossl.Model, load: Load) -> Figures:
    """Simulated routes: 10 s of one real gait after another of the same person."""
    for name in ("PDIoT", "HAPT"):
        data = load(name)
        built = [route for user in data.users for route in _route(data, user)]
        said = Said.of(model, Dataset("routes", _ROUTE[1:], tuple(built)))
        for gait in _ROUTE[1:]:
            yield f"{name} routes, {gait.lower()}", said.share((gait,), (gait,))


def _route(data: Dataset, user: str) -> Iterator[Recording]:
    whole, rng, length = data.joined(user), user_rng(0, user), 10 * RATE
    spans = {
        gait: [
            (s, e)
            for k, s, e in whole.spans
            if meaning(data.activities[k]) == (gait,) and e - s >= length
        ]
        for gait in _ROUTE
    }
    if all(spans.values()):
        gaits = _ROUTE * 3
        chosen = [spans[gait][rng.integers(len(spans[gait]))] for gait in gaits]
        starts = [rng.integers(start, stop - length + 1) for start, stop in chosen]
        labels = [[_ROUTE[1:].index(g), n * length, (n + 1) * length] for n, g in enumerate(gaits)]
        samples = np.vstack([whole.samples[start:][:length] for start in starts])
        yield Recording(user, user, samples, np.array(labels))


def as_recorded(model: moa_ossl.Model, load: Load) -> Figures:
    lendt = load("Lendt")
    for name, data in (
        ("HARTH thigh", load("HARTH")),
        ("HARTH back", load("HARTH", "back")),
        ("Lendt", lendt.with_recordings(r for r in lendt.recordings if "free-living" in r.name)),
    ):
        said = Said.of(model, data)
        right = said.right()
        for column, source in enumerate(("frozen rows", "adapting rows", "timeline")):
            yield f"{name}, {source}", 100 * float(right[:, column].mean())
        gains = [np.diff(right[said.user == user, :_TIMELINE].mean(axis=0)) for user in data.users]
        yield f"{name}, least gain by adapting", 100 * float(np.min(gains))
        yield (
            f"{name}, not called NOT_CARRIED",
            100 * float(np.mean(said.answers[:, _TIMELINE] != a.NOT_CARRIED)),
        )
    said = Said.of(model, load("HAPT"), True)
    truths, right = np.array([scored_as(name) for name in said.truth]), said.right()[:, _TIMELINE]
    classes = (a.WALKING, STAIRS, a.STANDING, a.SITTING)
    yield (
        "HAPT as recorded",
        100 * float(np.mean([right[truths == name].mean() for name in classes])),
    )


def rides(model: moa_ossl.Model, load: Load) -> Figures:
    for name in ("Wild rides", "Wild phones"):
        for how, data in (("", load(name)), (", no gyroscope", load(name).without_gyroscope())):
            said = Said.of(model, data, True)
            for gait in (a.CYCLING, a.WALKING, a.RUNNING):
                if (truth := gait if gait in said.truth else gait.lower()) in said.truth:
                    yield f"{name}{how}: {gait.lower()}", said.share((truth,), (gait,))
            yield (
                f"{name}{how}: vehicles at rest",
                100 - said.share(_VEHICLES, (*a.GAITS, a.CYCLING)),
            )


def tables(model: moa_ossl.Model, _: Load) -> Figures:
    """A simulated phone that is tapped or pushed a little, about twice a minute."""
    recordings = []
    for seed in range(12):
        rng, samples = (
            np.random.default_rng(seed),
            table_signal(300, seed, (0.001, 0.005)[seed % 2]),
        )
        for at in rng.integers(len(samples) - RATE, size=10):
            samples[at : at + RATE] += rng.normal(
                0, rng.uniform(0.01, 0.2), (RATE, 6)
            ) + rng.normal(0, 0.02, 6)
            samples[at:, :2] += rng.normal(0, 0.001, 2)
        recordings.append(Recording("", str(seed), samples, np.array([[0, 0, len(samples)]])))
    said = Said.of(model, Dataset("table", (a.NOT_CARRIED,), tuple(recordings)))
    yield "A simulated phone on a table, nudged", said.share((a.NOT_CARRIED,), (a.NOT_CARRIED,))


def stillness(model: moa_ossl.Model, load: Load) -> Figures:
    """Real recordings. Each counts equally, however long it is."""

    def called(data: Dataset, answer: str) -> float:
        said = Said.of(model, data)
        hits = said.answers[:, _TIMELINE] == answer
        return 100 * float(np.mean([hits[said.user == user].mean() for user in data.users]))

    unworn, nights = load("At rest", "table"), load("At rest", "night")
    level = unworn.with_recordings(filter(at_rest.is_level, unworn.recordings))
    tilted = unworn.with_recordings(r for r in unworn.recordings if not at_rest.is_level(r))
    yield "Real tables, level", called(level, a.NOT_CARRIED)
    yield "Real tables, level, with a simulated push", called(at_rest.pushed(level), a.NOT_CARRIED)
    yield "Real tables, tilted, two minutes", called(tilted, a.NOT_CARRIED)
    yield "Phones on chests, lying", called(load("At rest", "worn"), a.SITTING)
    yield "Nights on a wrist, not called NOT_CARRIED", 100 - called(nights, a.NOT_CARRIED)
    for number, night in enumerate(nights.recordings, 1):
        yield (
            f"Night {number} on a wrist, lying",
            called(nights.with_recordings([night]), a.SITTING),
        )


def wrists(model: moa_ossl.Model, load: Load) -> Figures:
    said = Said.of(model, load("SelfBACK"))
    truths, right = np.array([scored_as(name) for name in said.truth]), said.right()[:, _TIMELINE]
    yield "SelfBACK wrists", 100 * float(right.mean())
    for name in np.unique(truths):
        yield f"SelfBACK wrists, {name.lower()}", 100 * float(right[truths == name].mean())


CHECKS = (clips, short_walks, routes, as_recorded, rides, tables, stillness, wrists)


def _only(data: Dataset, activity: str) -> Dataset:
    return data.with_recordings(
        r for r in data.recordings if data.activities[r.spans[0, 0]] == activity
    )


def released(commit: str) -> moa_ossl.Model:
    show = ["git", "show", f"{commit}:moa_ossl/models/everyday.model"]
    found = subprocess.run(show, cwd=Path(__file__).parent, capture_output=True, check=False)
    if found.returncode:
        sys.exit(f"The commit {commit} is not here. Run this in a whole clone of the repository.")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "base.model").write_bytes(found.stdout)
        return moa_ossl.Model.load(Path(folder, "base.model"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"holds {', '.join(FILES.values())}")
    parser.add_argument("models", type=Path, nargs="*", help="default: the built-in model")
    parser.add_argument("--people", choices=PEOPLE, default="all")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", ".*loses detail")  # Lendt's sensor runs at 12.5 Hz.
    load = loader(arguments.folder, PEOPLE[arguments.people])
    own = {str(path): moa_ossl.Model.load(path) for path in arguments.models}
    models = {name: released(commit) for name, commit in RELEASES.items()}
    models |= own or {"Built in": moa_ossl.Model.everyday()}
    columns = [dict(f for check in CHECKS for f in check(model, load)) for model in models.values()]
    behind = [
        row for row, value in columns[len(RELEASES) - 1].items() if columns[-1][row] < value - 1
    ]
    rows = [
        (row, *(f"{column[row]:.1f}" for column in columns), "behind" if row in behind else "")
        for row in columns[0]
    ]
    print_table(f"The timeline unless it says otherwise (%), {', '.join(models)}, ", rows)
    sys.exit(bool(behind))


if __name__ == "__main__":
    main()
