"""The figures of a comparison: gains, paired tests and learning curves."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from moa_ossl.arrays import Bools, Floats
from moa_ossl.evaluation import scoring
from moa_ossl.evaluation.budget import apart_from
from moa_ossl.evaluation.comparing import CONTROL, LEARNER, Result
from moa_ossl.evaluation.result import Evaluation
from moa_ossl.evaluation.statistics import Gain, assess_gains
from moa_ossl.io.units import RATE

STAGES = ("frozen", "labels_only", "adapted")
_MOST_POINTS = 20


def summarise(results: Mapping[str, Result], provenance: Mapping[str, Any]) -> dict[str, Any]:
    """`learners` and `pairs`, as the JSON has them. Each family of tests is corrected apart."""
    right = {name: _right(result) for name, result in results.items()}
    accuracy = {name: _by_user(results[name], right[name]) for name in results}
    seed = provenance["settings"]["seed"]
    gains = assess_gains({name: a[:, 2] - a[:, 0] for name, a in accuracy.items()}, seed)
    beyond = gains
    if any(result.asked.any() for result in results.values()):
        beyond = assess_gains({name: a[:, 2] - a[:, 1] for name, a in accuracy.items()}, seed)
    learners = {}
    for name, result in results.items():
        own = Evaluation(LEARNER, result.run, provenance).to_dict()
        control = (
            Evaluation(CONTROL, result.run, provenance).to_dict() if result.asked.any() else {}
        )
        apart = _by_user(result, right[name], apart_from(result.run.windows, result.asked))
        rows = zip(result.run.windows.users, accuracy[name].tolist(), strict=True)
        learners[name] = {
            "adapts_by": result.adapts,
            "frozen": own["frozen"],
            "adapted": own["adapted"],
            "labels_only": control.get("adapted", own["frozen"]),
            **_described(gains[name], "gain"),
            "self_training": _described(beyond[name], "gain"),
            "gain_apart": float(np.mean(apart[:, 2] - apart[:, 0])) if len(apart) else None,
            "labels": int(result.asked.sum()),
            "windows": len(result.asked),
            "missing_activities": list(result.missing_activities),
            "users": {user: dict(zip(STAGES, row, strict=True)) for user, row in rows},
            "curve": _curve(result, right[name]),
        }
    pairs = dict(enumerate(combinations(results, 2)))
    tests = assess_gains(
        {str(n): accuracy[a][:, 2] - accuracy[b][:, 2] for n, (a, b) in pairs.items()}, seed
    )
    return {
        "learners": learners,
        "pairs": [
            {"first": first, "second": second, **_described(tests[str(number)], "difference")}
            for number, (first, second) in pairs.items()
        ],
    }


def _described(gain: Gain, what: str) -> dict[str, Any]:
    return {
        what: gain.mean,
        f"{what}_interval": [gain.low, gain.high],
        "p": gain.p,
        "corrected_p": gain.corrected_p,
        "better": gain.better,
        "worse": gain.worse,
    }


def _right(result: Result) -> Bools:
    """By window and stage."""
    run, own = result.run, result.run.traces[LEARNER]
    stages = (own.frozen, run.traces[CONTROL].adapted, own.adapted)
    return np.column_stack([scoring.correct(run.windows, said, run.scoring) for said in stages])


def _by_user(result: Result, right: Bools, among: Bools | bool = True) -> Floats:
    """Accuracy by user and stage. A user with no window among those is left out."""
    windows = result.run.windows
    own = (windows.scored & among & (windows.user == user) for user in windows.users)
    return np.array([100 * right[rows].mean(axis=0) for rows in own if rows.any()])


def _curve(result: Result, right: Bools) -> list[dict[str, float]]:
    """The error in each period of use, pooled over the users whose streams reach it."""
    windows, minutes = result.run.windows, np.zeros(len(right))
    for user in windows.users:
        own = windows.user == user
        minutes[own] = np.arange(own.sum()) * result.step / RATE / 60
    width = max(1, math.ceil(minutes.max() / _MOST_POINTS))
    periods, points = minutes // width, []
    for period in np.unique(periods[windows.scored]).tolist():
        rows = windows.scored & (periods == period)
        errors = (100 - 100 * right[rows].mean(axis=0)).tolist()
        about = {"minutes": (period + 1) * width, "users": len(set(windows.user[rows]))}
        points.append(about | dict(zip(STAGES, errors, strict=True)))
    return points
