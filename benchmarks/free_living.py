"""The everyday method on continuous recordings, second by second, beside acti-motus.

It makes the model card's first tables, and the picture docs/time-worn.png.
"""

import logging
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import rule_based
from bases import FOLDS, SET_ASIDE, SETS, Bases
from measure import print_table
from strangers import STAIRS, scored_as

import moa_ossl
from moa_ossl.arrays import NO_ANSWER_NAME, Bools, Floats, Strings
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.seconds import SOURCES, by_second, by_sensor
from moa_ossl.methods.everyday import activities as a
from moa_ossl.report import plotting

PICTURE = Path(__file__).parents[1] / "docs" / "time-worn.png"
MINUTES = (0, 1, 2, 5, 10, 20, 40, 80)
_SIDE_OF_THIGH = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
_MOVING = (a.WALKING, STAIRS, a.RUNNING, a.CYCLING)
_FROZEN, _ADAPTING, _TIMELINE, _RULES = range(4)


@dataclass(frozen=True)
class Scored:
    """A row per labelled second. Answers have a column for each of SOURCES, and for acti-motus."""

    user: Strings
    set_aside: Bools
    worn: Floats
    truth: Strings
    answers: Strings
    confidences: Floats

    def __getitem__(self, rows: Bools) -> "Scored":
        return Scored(*(column[rows] for column in vars(self).values()))

    @property
    def right(self) -> Bools:
        right: Bools = self.answers == self.truth[:, None]
        return right


def scored(model: moa_ossl.Model, data: Dataset, aside: bool, axes: Floats | None = None) -> Scored:
    seconds = by_second(model, data)
    truth = np.array([scored_as(name) for name in data.activities])[seconds.label]
    answers = np.array([*map(scored_as, model.activities), NO_ANSWER_NAME])[seconds.answers]
    if axes is not None:
        rules = [rule_based.answers(recordings, axes) for recordings in by_sensor(data)]
        answers = np.column_stack([answers, np.concatenate(rules)])
    flags = np.full(len(truth), aside)
    return Scored(seconds.user, flags, seconds.worn, truth, answers, seconds.confidences)


def joined(parts: list[Scored]) -> Scored:
    return Scored(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


def body_worn(bases: Bases) -> dict[str, Scored]:
    """Each fold's people are scored by a base that was fitted without them."""
    harth, lendt = (bases.folder / SETS[name] for name in ("HARTH", "Lendt"))
    both = moa_ossl.load(lendt)
    free = both.with_recordings(r for r in both.recordings if "free-living" in r.name)
    tests = {
        "HARTH thigh": (moa_ossl.load(harth), np.eye(3)),
        "HARTH lower back": (moa_ossl.load(harth, placement="back"), None),
        "Lendt free living": (free, _SIDE_OF_THIGH),
    }
    parts: dict[str, list[Scored]] = {name: [] for name in tests}
    for fold in range(FOLDS):
        model = bases.without_fold(fold)
        for name, (data, axes) in tests.items():
            own = data.with_recordings(
                r for r in data.recordings if r.user in data.users[fold::FOLDS]
            )
            parts[name].append(scored(model, own, fold == SET_ASIDE, axes))
    return {name: joined(each) for name, each in parts.items()}


def describe(run: Scored) -> dict[str, str]:
    right, stairs, users = run.right, run.truth == STAIRS, np.unique(run.user)
    gains = [np.diff(right[run.user == user, :_TIMELINE].mean(axis=0))[0] for user in users]

    def on_stairs(column: int) -> str:
        said = run.answers[:, column] == STAIRS
        return f"{_percent(said[stairs])}; {_percent(stairs[said])}"

    def when_sure(column: int) -> str:
        sure = run.confidences[:, column] >= 0.9
        return f"{_percent(right[sure, column])} of {_percent(sure)}"

    rules = right.shape[1] > _RULES
    return {
        "People; hours": f"{len(users)}; {len(right) / 3600:.1f}",
        "Timeline": _percent(right[:, _TIMELINE]),
        "Rows, adapting": _percent(right[:, _ADAPTING]),
        "Rows, frozen": _percent(right[:, _FROZEN]),
        "acti-motus": _percent(right[:, _RULES]) if rules else "",
        "Worst person's timeline": min(
            (_percent(right[run.user == u, _TIMELINE]) for u in users), key=float
        ),
        "Least gain by adapting": f"{100 * min(gains):+.1f}",
        "Stairs' recall; precision": on_stairs(_TIMELINE),
        "The same for acti-motus": on_stairs(_RULES) if rules else "",
        "NOT_CARRIED, timeline": _percent(run.answers[:, _TIMELINE] == a.NOT_CARRIED, 2),
        "NOT_CARRIED, rows": _percent(run.answers[:, _ADAPTING] == a.NOT_CARRIED, 2),
        "Right at 0.9, timeline": when_sure(_TIMELINE),
        "Right at 0.9, rows": when_sure(_ADAPTING),
    }


def phones(folder: Path) -> None:
    """The built-in model, which was fitted to none of these."""
    model, rows = moa_ossl.Model.everyday(), []
    rides, hapt = moa_ossl.load(folder / "wild-rides.zip"), moa_ossl.load(folder / SETS["HAPT"])
    # Each clip is classified on its own, as it would be if it were exported.
    clips = [replace(r, user=r.name) for r in rides.recordings]
    ride = joined([scored(model, rides.with_recordings([c]), "rider-2" in c.name) for c in clips])
    alone = [hapt.with_recordings([recording]) for recording in hapt.recordings]
    waist = joined([scored(model, one, int(one.users[0]) % FOLDS == 2) for one in alone])
    for who, on_rides, at_waist in (
        ("set aside", ride[ride.set_aside], waist[waist.set_aside]),
        ("all", ride, waist),
    ):
        vehicles = on_rides.answers[np.isin(on_rides.truth, ("bus", "car", "metro", "train"))]
        classes = (a.WALKING, STAIRS, a.STANDING, a.SITTING)
        shares = {
            "Wild rides: cycling": on_rides.right[on_rides.truth == a.CYCLING].mean(axis=0),
            "Wild rides: vehicles called motion": np.isin(vehicles, _MOVING).mean(axis=0),
            "HAPT as recorded: balanced": np.mean(
                [at_waist.right[at_waist.truth == name].mean(axis=0) for name in classes], axis=0
            ),
        }
        rows += [(name, who, *(f"{100 * s:.1f}" for s in each)) for name, each in shares.items()]
    print_table(f"Phones, People, {', '.join(SOURCES)}", sorted(rows))


def draw(runs: dict[str, Scored]) -> None:
    labels = [f"{start}\nto\n{end}" for start, end in pairwise(MINUTES)]
    lines = {_FROZEN: "rows, frozen", _ADAPTING: "rows, adapting", _TIMELINE: "timeline"}
    with plotting.styled(10, 3.4) as figure:
        panels = figure.subplots(1, len(runs), sharey=True)
        for axes, (name, run) in zip(panels, runs.items(), strict=True):
            period = np.digitize(run.worn / 60, MINUTES) - 1
            errors = [100 - 100 * run.right[period == p].mean(axis=0) for p in range(len(labels))]
            for column, label in lines.items():
                axes.plot(labels, np.array(errors)[:, column], marker="o", label=label)
            axes.set(title=f"{name}, {len(set(run.user))} people", xlabel="minutes worn")
        panels[0].set(ylabel="wrong seconds (%)", ylim=(0, None))
        panels[0].legend()
    plotting.save(figure, PICTURE)


def _percent(flags: Bools, decimals: int = 1) -> str:
    return f"{100 * flags.mean():.{decimals}f}"


def main() -> None:
    logging.getLogger("actimotus").setLevel(logging.ERROR)
    bases = Bases.from_arguments(__doc__)
    runs = body_worn(bases)
    for who, each in (
        ("Set aside", [r[r.set_aside] for r in runs.values()]),
        ("All", runs.values()),
    ):
        columns = list(map(describe, each))
        rows = [(name, *(column[name] for column in columns)) for name in columns[0]]
        print_table(f"{who}, {', '.join(runs)}", rows)
    phones(bases.folder)
    draw(runs)


if __name__ == "__main__":
    main()
