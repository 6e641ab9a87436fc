"""A comparison as tables and sentences, which say what was run."""

from collections.abc import Mapping, Sequence
from statistics import stdev
from typing import Any

from moa_ossl.comparison.design import BLOCK, BLOCKS, USER
from moa_ossl.comparison.sentences import (
    NO_ANSWER_RULE,
    findings,
    how_it_was_read,
    labels_given,
    percent,
)
from moa_ossl.comparison.summary import Summary
from moa_ossl.evaluation.provenance import SIMULATED, summary
from moa_ossl.grids import Document, Grid
from moa_ossl.methods.engine import FROZEN, GATE, LABELS_ONLY, OWN_STEP

About = Mapping[str, Any]

_HOW_IT_ADAPTS = {
    GATE: "adapts by learning its own predictions that pass the paper's gate",
    OWN_STEP: "adapts in its own way",
    LABELS_ONLY: "learns only from labels",
    FROZEN: "cannot learn while it is tested",
}
_WHEN_RIGHT = {
    "present": "occurs anywhere in the window",
    "thirty": "fills at least 30% of the window",
    "strict": "is the window's main activity",
}


def document(
    parts: Sequence[Summary],
    hash_length: int = 64,
    numbered: bool = False,
    reasons: bool = True,
    reading: bool = True,
) -> Document:
    """`parts` are the comparisons at each label share."""
    first, record = parts[0], parts[0].provenance
    names = {n: str(i) if numbered else n for i, n in enumerate(first.with_baseline, 1)}
    names |= {name: name for name in names if name not in first.learners}
    body: list[Grid | str] = [*how_it_was_read(record["data"])] if reading else []
    body.append(f"{what_was_run(record)}. {_conditions(record)}".strip())
    for name, about in first.learners.items():
        how = _HOW_IT_ADAPTS.get(about["adapts_by"], f"adapts by {about['adapts_by']}")
        said = f"{name} {how}."
        if lacks := ", ".join(about["missing_activities"]):
            said += f" It lacks {lacks}."
        body.append(f"{names[name]}. {said}" if numbered else said)
    body += findings(parts)
    if len(parts) > 1:
        body.append(_by_share(parts, names))
    for part in parts:
        body += _Tables(part, names).all()
    body.append(_legend(parts))
    for name, reason in first.failures.items():
        body.append(f"{name} failed. {reason}" if reasons else f"{name} failed.")
    body.append(summary(record, hash_length))
    return [SIMULATED, *body, SIMULATED] if record["data"]["simulated"] else body


def what_was_run(record: About) -> str:
    name, design, settings = record["data"]["name"], record["design"], record["settings"]
    unit, tested, trained = design["unit"], design["tested"], design["trained"]
    if unit == BLOCK:
        return (
            f"Trained on the first {design['training_rows']:,} instances of {name}, and tested on "
            f"the next {design['tested_rows']:,} in order"
        )
    of = "" if unit == USER else f" of {record['data']['group']!r}"
    if tested == trained:
        return f"Each of the {len(tested)} {unit}s{of} in {name} was left out in turn"

    def some(users: Sequence[str], given: str | None) -> str:
        if not given:
            return f"all {unit}s"
        return f"{unit}s {given}" if len(users) > 1 else f"{unit} {given}"

    training = some(trained, settings["train_users"])
    if set(tested) & set(trained):
        training = f"the others among {training}" if settings["train_users"] else "all the others"
    return f"Tested on {some(tested, settings['users'])}{of} in {name}, and trained on {training}"


def over_what(record: About) -> str:
    unit = record["design"]["unit"]
    return f"{BLOCKS} consecutive blocks of the tested stream" if unit == BLOCK else f"{unit}s"


def _conditions(record: About) -> str:
    s, late = record["settings"], record["design"].get("late_classes", ())
    by_user = record["design"]["unit"] == USER
    said = {
        f"Each tested phone is turned by {s['tilt'] or 0:g} degrees.": s["tilt"],
        "Recordings are streamed whole.": s["uncut"],
        "Each tested user's activities are shuffled.": s["shuffle"],
        f"The training order is shuffled with seed {s['order']}.": s["order"],
        f"Figures are means of {s['repeats']} repeats.": s["repeats"] > 1,
        f"The seed is {s['seed']}, and the gate is {s['gate']:g}.": True,
        f"A prediction is right if it {_WHEN_RIGHT[s['scoring']]}.": by_user,
        f"Of the classes, {len(late)} first appear after the training part.": late,
    }
    return " ".join(sentence for sentence, holds in said.items() if holds)


def _legend(parts: Sequence[Summary]) -> str:
    record = parts[0].provenance
    said = {
        "Frozen is the accuracy of the learner as it was trained. Adapted is its accuracy while it "
        "goes on learning from the tested instances.": True,
        f"Intervals are 95% bootstrap intervals over {over_what(record)}. p comes from a paired "
        "Wilcoxon test over the same units, with Holm's correction for the tests in its column. "
        "Up:down counts the units with a gain and those with a loss.": True,
        "The blocks of one stream are not independent, so the intervals are too narrow and p is "
        "too small.": record["design"]["unit"] == BLOCK,
        "SD is the standard deviation over the repeats.": record["settings"]["repeats"] > 1,
        "Labels only is the accuracy with the same labels and no self-training. Gain apart is the "
        "gain on the instances that do not overlap a labelled one. The baseline last-label repeats "
        "the last label that it was given.": any(part.share for part in parts),
    }
    return " ".join(sentence for sentence, holds in said.items() if holds)


def _by_share(parts: Sequence[Summary], names: Mapping[str, str]) -> Grid:
    rows = [
        [names[name], *(f"{p.with_baseline[name]['adapted']['accuracy']:.2f}" for p in parts)]
        for name in names
    ]
    header = ["learner", *(percent(part.share) for part in parts)]
    return Grid("Accuracy while adapting, by the share of labels (%)", header, rows)


class _Tables:
    """Those of one label share."""

    def __init__(self, part: Summary, names: Mapping[str, str]) -> None:
        self._part, self._names, self._given = part, names, labels_given(part)
        self._shown = part.with_baseline if part.share else part.learners
        self._test = ("interval", "p", f"{part.provenance['design']['unit']}s\nup:down")

    def all(self) -> list[Grid | str]:
        grids = [self._gains(), *self._unanswered(), self._agreement()]
        grids += [self._labels(), self._over_baseline()] if self._part.share else []
        return [*grids, self._pairs()] if self._part.pairs else grids

    def _gains(self) -> Grid:
        rows = [
            [
                self._names[name],
                *(f"{about[stage]['accuracy']:.2f}" for stage in ("frozen", "adapted")),
                *_tested(about, "gain"),
            ]
            for name, about in self._shown.items()
        ]
        header = ["learner", "frozen", "adapted", "gain", *self._test]
        return Grid(f"Mean accuracy (%), with {self._given}", header, rows)

    def _unanswered(self) -> list[Grid | str]:
        stages, measures = ("frozen", "adapted"), ("no_answer", "accuracy", "moa_accuracy")
        rows = [
            [self._names[name], *(f"{about[s][m]:.2f}" for s in stages for m in measures)]
            for name, about in self._part.unanswered.items()
        ]
        header = [f"{s}\n{m}" for s in stages for m in ("no answer", "accuracy", "in MOA")]
        title = f"Instances with no answer (%), with {self._given}"
        return [Grid(title, ["learner", *header], rows), NO_ANSWER_RULE] if rows else []

    def _agreement(self) -> Grid:
        repeated, seconds = self._part.provenance["settings"]["repeats"] > 1, self._part.seconds
        rows = [
            [
                self._names[name],
                "{:.2f} to {:.2f}".format(*about["adapted_interval"]),
                *([f"{stdev(r['adapted'] for r in about['repeats']):.2f}"] if repeated else []),
                *(f"{about['adapted'][key]:.1f}" for key in ("kappa", "kappa_temporal")),
                f"{seconds[name]:.2f}" if name in seconds else "-",
            ]
            for name, about in self._shown.items()
        ]
        header = ["learner", "accuracy's\ninterval", *(["SD"] if repeated else []), "kappa"]
        header += ["kappa\ntemporal", "processor\nseconds"]
        return Grid(f"Agreement (%) and time, adapting with {self._given}", header, rows)

    def _labels(self) -> Grid:
        rows = [
            [
                self._names[name],
                f"{about['labels'] / about['windows']:.1%}",
                f"{about['labels_only']['accuracy']:.2f}",
                *_tested(about["self_training"], "gain")[:3],
                "-" if about["gain_apart"] is None else f"{about['gain_apart']:+.2f}",
            ]
            for name, about in self._part.learners.items()
        ]
        header = ["learner", "labelled", "labels\nonly", "self-training\nadds", *self._test[:2]]
        title = f"What self-training adds to {self._given}"
        return Grid(title, [*header, "gain\napart"], rows)

    def _over_baseline(self) -> Grid:
        rows = [
            [self._names[name], *_tested(about["over_baseline"], "gain")]
            for name, about in self._part.learners.items()
        ]
        title = f"Points over last-label, with {self._given}"
        return Grid(title, ["learner", "difference", *self._test], rows)

    def _pairs(self) -> Grid:
        rows = [
            [
                f"{self._names[p['first']]} minus {self._names[p['second']]}",
                *_tested(p, "difference"),
            ]
            for p in self._part.pairs
        ]
        title = f"Each pair, in points, adapting with {self._given}"
        return Grid(title, ["learners", "difference", *self._test], rows)


def _tested(about: About, what: str) -> list[str]:
    low, high = about[f"{what}_interval"]
    p = "<0.001" if about["corrected_p"] < 0.001 else f"{about['corrected_p']:.3f}"
    return [
        f"{about[what]:+.2f}",
        f"{low:+.2f} to {high:+.2f}",
        p,
        f"{about['better']}:{about['worse']}",
    ]
