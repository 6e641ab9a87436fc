"""What a comparison says in words: how its data was read, and what it found."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from moa_ossl.comparison.design import BLOCK, BLOCKS
from moa_ossl.comparison.summary import Summary
from moa_ossl.evaluation.statistics import ALPHA

NO_ANSWER_RULE = (
    "A learner gives no answer when all its votes are zero. We count that as wrong, in accuracy "
    "and in kappa. MOA counts it as a prediction of the first class. Votes that overflow are no "
    "answer too, and if there were any, MOA's own figure may differ from the one shown here."
)
_MOST_NAMES = 8


def percent(share: float) -> str:
    return f"{100 * share:g}%"


def labels_given(part: Summary) -> str:
    settings = part.provenance["settings"]
    how = "at random" if settings["ask"] == "random" else "when uncertain"
    late = f", {settings['delay']} steps late" if settings["delay"] else ""
    return f"{percent(part.share)} of labels, asked for {how}{late}" if part.share else "no labels"


def how_it_was_read(data: Mapping[str, Any]) -> list[str]:
    """From `Instances.describe`. There is nothing to say of recordings."""
    if "class_counts" not in data:
        return []
    counts = data["class_counts"]
    source = (
        f"comes from {data['labels']}" if data["labels"] else f"is the column {data['class']!r}"
    )
    classes = _some([f"{name} ({count:,})" for name, count in counts.items()])
    kinds = {
        "Numeric attributes": "numeric",
        "Nominal attributes": "nominal",
        "Left out": "left_out",
    }
    columns = (
        f"{said} ({len(data[k])}): {_some(data[k])}." for said, k in kinds.items() if data[k]
    )
    unlabelled = data["instances"] - sum(counts.values())
    return [
        f"Read {data['instances']:,} rows of {data['name']}. The class {source}, and its "
        f"{len(counts)} values are {classes}.",
        " ".join(columns),
        f"Missing cells: {data['missing_cells']:,}. Rows with no class: {unlabelled:,}.",
    ]


def _some(names: Sequence[str]) -> str:
    shown = ", ".join(name[:40] for name in names[:_MOST_NAMES])
    return f"{shown} and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else shown


def findings(parts: Sequence[Summary]) -> list[str]:
    """The verdicts, and after them each figure that MOA would count otherwise."""
    return [*verdicts(parts), *(sentence for part in parts for sentence in unanswered(part))]


def verdicts(parts: Sequence[Summary]) -> list[str]:
    """For each label share: which learner is best, by how much, and whether that is significant."""
    return [_verdict(part) for part in parts]


def _verdict(part: Summary) -> str:
    accuracy = {name: about["adapted"]["accuracy"] for name, about in part.learners.items()}
    best, *others = sorted(accuracy, key=lambda name: -accuracy[name])
    if others:
        test = next(p for p in part.pairs if {p["first"], p["second"]} == {best, others[0]})
        lead, rank = accuracy[best] - accuracy[others[0]], "best" if others[1:] else "better"
        found = f"{best} is {rank}, at {accuracy[best]:.2f}%: {lead:.2f} points above {others[0]}"
        if round(lead, 2) == 0:
            found = f"{best} and {others[0]} are level, at {accuracy[best]:.2f}%"
            return f"With {labels_given(part)}, {found}."
    else:
        test = part.learners[best]
        side = "below" if test["gain"] < 0 else "above"
        found = (
            f"{best} scores {accuracy[best]:.2f}% while adapting: {abs(test['gain']):.2f} points "
            f"{side} its frozen accuracy"
        )
    return f"With {labels_given(part)}, {found}, {_significance(test, part)}."


def _significance(test: Mapping[str, Any], part: Summary) -> str:
    p, what = test["corrected_p"], "difference" if "difference" in test else "gain"
    design, tests = part.provenance["design"], max(len(part.pairs), 1)
    units = len(design["tested"])
    if design["unit"] == BLOCK:
        units = min(BLOCKS, design["tested_rows"])
    # Even if all n units agree, Wilcoxon's p is 2 / 2**n, and Holm multiplies it by the tests.
    needed = math.floor(math.log2(2 * tests / ALPHA)) + 1
    if units < needed:
        return (
            f"but there are too few {design['unit']}s for any difference to be statistically "
            f"significant ({units}, where it takes {needed})"
        )
    shown = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    sign = 1 if test[what] > 0 else -1
    agree, disagree = (test["better"], test["worse"])[::sign]
    low, high = sorted(sign * end for end in test[f"{what}_interval"])
    # The test ranks the units, so it can point against a mean that a few large differences made.
    if p < ALPHA and (agree <= disagree or low < 0 < high):
        return (
            f"but the evidence is mixed: it holds for {agree} of the {design['unit']}s and is "
            f"reversed for {disagree} "
            f"({shown}), and the 95% interval of that difference is {low:+.2f} to {high:+.2f}"
        )
    return f"which is {'' if p < ALPHA else 'not '}statistically significant ({shown})"


def unanswered(part: Summary) -> list[str]:
    """A sentence for each learner whose adapted accuracy MOA would count otherwise."""
    return [
        f"With {labels_given(part)}, {name} gave no answer for {adapted['no_answer']:.3g}% of the "
        f"instances, so it scores {adapted['accuracy']:.2f}% here and "
        f"{adapted['moa_accuracy']:.2f}% as MOA counts."
        for name, about in part.learners.items()
        if (adapted := about["adapted"])["no_answer"]
    ]
