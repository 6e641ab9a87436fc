"""The everyday method on continuous recordings, second by second, beside acti-motus.

It makes the model card's figures for daily life, and the picture docs/images/time-worn.png.
"""

import logging
from dataclasses import dataclass, replace
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import rule_based
from bases import FOLDS, SET_ASIDE, SETS, Bases
from measure import print_table
from scipy.stats import bootstrap
from sklearn.metrics import f1_score
from strangers import STAIRS, scored_as

import moa_ossl
from moa_ossl.arrays import NO_ANSWER_NAME, Bools, Floats, Strings
from moa_ossl.datasets.recording import Dataset
from moa_ossl.io import plotting
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.seconds import SOURCES, by_second, by_sensor

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "time-worn.png"
MINUTES = (0, 1, 2, 5, 10, 20, 40, 80)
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


def scored(
    model: moa_ossl.Model, data: Dataset, aside: bool, thigh: rule_based.Sensor | None = None
) -> Scored:
    seconds = by_second(model, data)
    truth = np.array([scored_as(name) for name in data.activities])[seconds.label]
    answers = np.array([*map(scored_as, model.activities), NO_ANSWER_NAME])[seconds.answers]
    if thigh:
        rules = [rule_based.answers(recordings, thigh) for recordings in by_sensor(data)]
        answers = np.column_stack([answers, np.concatenate(rules)])
    flags = np.full(len(truth), aside)
    return Scored(seconds.user, flags, seconds.worn, truth, answers, seconds.confidences)


def joined(parts: list[Scored]) -> Scored:
    return Scored(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


def body_worn(bases: Bases, whole_study: bool) -> dict[str, Scored]:
    """Each person is scored by a base that was fitted without their fold, or their whole study."""
    harth, lendt = (bases.folder / SETS[name] for name in ("HARTH", "Lendt"))
    both = moa_ossl.load(lendt)
    free = both.with_recordings(r for r in both.recordings if "free-living" in r.name)
    tests = {
        "HARTH thigh": (moa_ossl.load(harth), rule_based.FRONT_OF_THIGH),
        "HARTH lower back": (moa_ossl.load(harth, placement="back"), None),
        "Lendt free living": (free, rule_based.LENDT),
    }
    parts: dict[str, list[Scored]] = {name: [] for name in tests}
    for fold, (name, (data, thigh)) in product(range(FOLDS), tests.items()):
        model = bases.without_set(name.split()[0]) if whole_study else bases.without_fold(fold)
        own = data.with_recordings(r for r in data.recordings if r.user in data.users[fold::FOLDS])
        parts[name].append(scored(model, own, fold == SET_ASIDE, thigh))
    return {name: joined(each) for name, each in parts.items()}


def headline(run: Scored, column: int) -> dict[str, str]:
    right, said = run.right[:, column], run.answers[:, column]
    people = [100 * right[run.user == user].mean() for user in np.unique(run.user)]
    macro = f1_score(run.truth, said, labels=np.unique(run.truth), average="macro")
    return {
        "Per-second accuracy": _percent(right),
        "The same for the people set aside": _percent(right[run.set_aside]),
        "Median over people": f"{np.median(people):.1f}",
        "The worst person": f"{min(people):.1f}",
        "Macro-F1": f"{100 * macro:.1f}",
        "Recall of stairs": _percent(said[run.truth == STAIRS] == STAIRS),
        "Precision of stairs": _percent(run.truth[said == STAIRS] == STAIRS),
    }


def lead(run: Scored) -> dict[str, str]:
    """Over acti-motus, paired by person, with a bootstrap over the people."""
    right = run.right
    means = np.array([100 * right[run.user == user].mean(axis=0) for user in np.unique(run.user)])
    leads = means[:, _TIMELINE] - means[:, _RULES]
    low, high = bootstrap((leads,), np.mean, rng=0).confidence_interval
    return {
        "Mean lead over acti-motus": f"{leads.mean():+.1f}",
        "Its 95% interval": f"{low:+.1f} to {high:+.1f}",
        "People with a lead": f"{(leads > 0).sum()} of {len(leads)}",
    }


def details(run: Scored) -> dict[str, str]:
    right, sure = run.right, run.confidences[:, _TIMELINE] >= 0.9
    gains = [np.diff(right[run.user == u, :_TIMELINE].mean(axis=0))[0] for u in np.unique(run.user)]
    return {
        "Rows when frozen": _percent(right[:, _FROZEN]),
        "Rows when adapting": _percent(right[:, _ADAPTING]),
        "The least that a person gains by adapting": f"{100 * min(gains):+.1f}",
        "Worn time that the timeline calls `NOT_CARRIED`": _percent(
            run.answers[:, _TIMELINE] == a.NOT_CARRIED, 2
        ),
        "Its seconds at a confidence of 0.9 or more": _percent(sure),
        "Accuracy on those": _percent(right[sure, _TIMELINE]),
    }


def tabulate(title: str, columns: dict[str, dict[str, str]]) -> None:
    names = dict.fromkeys(name for column in columns.values() for name in column)
    rows = [(name, *(column.get(name, "") for column in columns.values())) for name in names]
    print_table(", ".join([title, *columns]), rows)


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
        panels[0].set(ylabel="error per second (%)", ylim=(0, None))
        panels[0].legend()
    plotting.save(figure, PICTURE)


def _percent(flags: Bools, decimals: int = 1) -> str:
    return f"{100 * flags.mean():.{decimals}f}"


def main() -> None:
    logging.getLogger("actimotus").setLevel(logging.ERROR)
    bases = Bases.from_arguments(__doc__)
    runs, unseen = body_worn(bases, whole_study=False), body_worn(bases, whole_study=True)
    for name, run in runs.items():
        columns = {"People left out": run, "Study left out": unseen[name]}
        figures = {title: headline(each, _TIMELINE) for title, each in columns.items()}
        if run.answers.shape[1] > _RULES:
            figures = {title: figures[title] | lead(each) for title, each in columns.items()}
            figures["acti-motus"] = headline(run, _RULES)
        tabulate(name, figures)
    for title, each in (("People left out", runs), ("Study left out", unseen)):
        tabulate(title, {name: details(run) for name, run in each.items()})
    phones(bases.folder)
    draw(runs)


if __name__ == "__main__":
    main()
