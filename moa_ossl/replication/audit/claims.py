"""The paper's conclusions, each put to a paired test over users."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from moa_ossl.arrays import Floats
from moa_ossl.evaluation.run import Run
from moa_ossl.evaluation.statistics import Gain, assess_gains
from moa_ossl.methods.paper.members import MEMBER_NAMES
from moa_ossl.replication.audit.evidence import Evidence

_FEWEST_USERS = 6
"""With fewer pairs, a two-sided Wilcoxon test cannot give a p under 0.05."""


def answers(evidence: Evidence) -> list[dict[str, Any]]:
    found = {number: table.findings for number, table in evidence.tables.items()}
    gains = {n: f.run.gains() if f.run else f.user_gains for n, f in found.items()}
    return [
        _answer(
            "Do the ensembles beat their members?",
            "each ensemble's frozen accuracy with each member's, in Table 5",
            _leads_over_members(evidence.main),
        ),
        _answer(
            "Does overlap help?",
            "overlapping windows with non-overlapping ones, in Table 3",
            gains[3],
        ),
        _answer("Does self-training gain in Table 2?", "OSSL with OSL", gains[2]),
        _answer("Does self-training gain in Table 5?", "OSSL with OSL", gains[5]),
        _answer(
            "Does self-training gain in Table 6?",
            "OSSL with OSL on turned phones, which stand in for the author's recording",
            gains[6],
        ),
    ]


def _leads_over_members(run: Run) -> dict[str, Floats]:
    frozen = {learner: run.of_each_user(learner, "frozen") for learner in run.traces}
    return {
        f"{ensemble} over {member}": frozen[ensemble] - frozen[member]
        for ensemble in ("Confidence", "Democratic")
        for member in MEMBER_NAMES.values()
    }


def _answer(question: str, compared: str, gains: Mapping[str, Floats]) -> dict[str, Any]:
    tests, users = assess_gains(gains), len(next(iter(gains.values())))
    correction = f", with Holm's correction for {len(tests)} comparisons" if len(tests) > 1 else ""
    return {
        "question": question,
        "answer": say(tests, users),
        "test": f"A paired Wilcoxon test over {users} users compares {compared}{correction}.",
        "comparisons": {name: asdict(gain) for name, gain in tests.items()},
    }


def say(tests: Mapping[str, Gain], users: int) -> str:
    """Answer in whole sentences whether there is a gain, with differences in points."""
    if users < _FEWEST_USERS:
        return f"It cannot be said, since {users} users are too few for any test."
    better = {name: gain for name, gain in tests.items() if gain.significant and gain.mean > 0}
    worse = {name: gain for name, gain in tests.items() if gain.significant and gain.mean <= 0}
    unclear = {name: gain for name, gain in tests.items() if not gain.significant}
    sentences = [
        "Yes."
        if len(better) == len(tests)
        else "In part."
        if better
        else "We found no significant gain."
    ]
    for opening, gains in (
        ("There is a significant gain for", better),
        ("There is a significant loss for", worse),
        ("The difference is not significant for", unclear),
    ):
        if gains:
            each = (f"{name} ({g.mean:+.2f}, p = {g.corrected_p:.2g})" for name, g in gains.items())
            sentences.append(f"{opening} {_listed(list(each))}.")
    return " ".join(sentences)


def _listed(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
