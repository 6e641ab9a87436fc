"""The figures of a comparison: gains, paired tests and learning curves."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints
from moa_ossl.comparison.budget import apart_from
from moa_ossl.comparison.design import BLOCK, BLOCKS, USER, Design
from moa_ossl.comparison.running import CONTROL, LEARNER, Result
from moa_ossl.evaluation import scoring
from moa_ossl.evaluation.result import Evaluation
from moa_ossl.evaluation.run import Run
from moa_ossl.evaluation.statistics import Gain, assess_gains, interval
from moa_ossl.io.units import RATE
from moa_ossl.methods.prequential import Trace

STAGES = ("frozen", "labels_only", "adapted")
_MOST_POINTS = 20
_BLOCKS_IN_A_PERIOD = 10


def summarise(
    results: Mapping[str, Sequence[Result]],
    baseline: Sequence[Result] | None,
    design: Design,
    provenance: Mapping[str, Any],
) -> dict[str, Any]:
    """The figures as the JSON has them, from results by repeat.

    Each family of tests is corrected apart. The baseline belongs to none, so it moves no p-value.
    """
    seed = design.protocol.seed
    scored = {name: _Scored(repeats, design, provenance) for name, repeats in results.items()}

    def assess(gains: Mapping[str, Floats], what: str) -> dict[str, dict[str, Any]]:
        return {name: _described(gain, what) for name, gain in assess_gains(gains, seed).items()}

    def figures(among: Mapping[str, _Scored]) -> dict[str, dict[str, Any]]:
        beyond = gains = assess({n: s.adapted - s.units[:, 0] for n, s in among.items()}, "gain")
        if any(one.first.asked.any() for one in among.values()):
            beyond = assess({n: s.adapted - s.units[:, 1] for n, s in among.items()}, "gain")
        return {n: s.figures() | gains[n] | {"self_training": beyond[n]} for n, s in among.items()}

    learners, last = figures(scored), None
    if baseline:
        base = _Scored(baseline, design, provenance)
        last = figures({"": base})[""]
        over = assess({name: one.adapted - base.adapted for name, one in scored.items()}, "gain")
        learners = {name: about | {"over_baseline": over[name]} for name, about in learners.items()}
    pairs = list(combinations(results, 2))
    differences = {str(n): scored[a].adapted - scored[b].adapted for n, (a, b) in enumerate(pairs)}
    tests = assess(differences, "difference").values()
    return {
        "learners": learners,
        "pairs": [{"first": a, "second": b, **t} for (a, b), t in zip(pairs, tests, strict=True)],
        "baseline": last,
        "seconds": {n: float(np.mean([r.seconds for r in each])) for n, each in results.items()},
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


class _Scored:
    """One learner's repeats, which all tested the same windows."""

    def __init__(
        self, repeats: Sequence[Result], design: Design, record: Mapping[str, Any]
    ) -> None:
        self._repeats, self._design, self._record = repeats, design, record
        self.first, self._windows = repeats[0], repeats[0].run.windows
        self._scored = self._windows.scored
        places = {user: place for place, user in enumerate(self._windows.users)}
        self._user = np.array([places[user] for user in self._windows.user.tolist()])
        self._each = [_right(result) for result in repeats]
        self._right = np.mean(self._each, axis=0)
        self.units = self._by_unit(self._right)
        """Accuracy by user or block, and by stage. Its mean is the accuracy that is reported."""
        self.adapted = self.units[:, 2]

    def figures(self) -> dict[str, Any]:
        run, seed = (
            _end_to_end([result.run for result in self._repeats]),
            self._design.protocol.seed,
        )
        own = Evaluation(LEARNER, run, self._record).to_dict()
        control = Evaluation(CONTROL, run, self._record).to_dict() if self.first.asked.any() else {}
        apart = np.vstack(
            [
                self._by_user(right, apart_from(self._windows, result.asked))
                for result, right in zip(self._repeats, self._each, strict=True)
            ]
        )
        users = zip(self._windows.users, self._by_user(self._right).tolist(), strict=True)
        protocols = map(self._design.protocol_of, range(len(self._each)))
        scores = (own["frozen"], control.get("adapted", own["frozen"]), own["adapted"])
        silent = self._by_user(np.mean([_unanswered(result) for result in self._repeats], axis=0))
        as_moa = self._by_user(np.mean([_right(r, as_moa=True) for r in self._repeats], axis=0))
        return {
            "adapts_by": self.first.adapts,
            **{
                stage: scores[n]
                | {
                    "no_answer": silent[:, n].mean().item(),
                    "moa_accuracy": as_moa[:, n].mean().item(),
                }
                for n, stage in enumerate(STAGES)
            },
            "adapted_interval": interval(self.adapted, np.ones(len(self.adapted)), seed),
            "gain_apart": float(np.mean(apart[:, 2] - apart[:, 0])) if len(apart) else None,
            "labels": round(np.mean([result.asked.sum() for result in self._repeats])),
            "windows": len(self._windows),
            "missing_activities": list(self.first.missing_activities),
            "users": {user: _by_stage(row) for user, row in users},
            "unanswered_by_user": {
                user: _by_stage(silent[n].tolist(), "_no_answer")
                | _by_stage(as_moa[n].tolist(), "_moa_accuracy")
                for n, user in enumerate(self._windows.users)
            },
            "repeats": [
                {
                    "seed": p.seed,
                    "order": p.order,
                    **_by_stage(self._by_user(right).mean(0).tolist()),
                }
                for p, right in zip(protocols, self._each, strict=True)
            ],
            "curve": self._curve(),
        }

    def _by_user(self, right: Floats, among: Bools | bool = True) -> Floats:
        """Accuracy by user and stage. A user with no window among those is left out."""
        rows = self._scored & among
        sums, counts = _totals(self._user[rows], right[rows])
        return 100 * sums / counts[:, None]

    def _by_unit(self, right: Floats) -> Floats:
        if self._design.unit != BLOCK:
            return self._by_user(right)
        # Blocks may differ by one instance. Dividing by their mean size keeps the accuracy exact.
        sums, counts = _totals(_blocks(int(self._scored.sum()), BLOCKS), right[self._scored])
        by_block: Floats = 100 * sums / counts.mean()
        return by_block

    def _curve(self) -> list[dict[str, Any]]:
        """The error in each period of use, pooled over the users whose streams reach it."""
        # A run holds one user's windows after another's.
        position = np.arange(len(self._user)) - np.searchsorted(self._user, self._user)
        in_minutes = self._design.unit == USER
        times = position * self.first.step / RATE / 60 if in_minutes else position
        width = max(1, math.ceil((times.max() + (not in_minutes)) / _MOST_POINTS))
        periods, points = times // width, []
        for period in np.unique(periods[self._scored]).tolist():
            rows = self._scored & (periods == period)
            units, wrong = self._user[rows], 100 - 100 * self._right[rows]
            if self._design.unit == BLOCK:
                units = _blocks(len(units), _BLOCKS_IN_A_PERIOD)
            sums, counts = _totals(units, wrong)
            points.append(
                {
                    "minutes" if in_minutes else "instances": (period + 1) * width,
                    "users": len(np.unique(self._user[rows])),
                    **_by_stage(wrong.mean(axis=0).tolist()),
                    "adapted_interval": interval(sums[:, 2], counts, self._design.protocol.seed),
                }
            )
        return points


def _by_stage(values: list[float], suffix: str = "") -> dict[str, float]:
    return {stage + suffix: value for stage, value in zip(STAGES, values, strict=True)}


def _blocks(count: int, blocks: int) -> Ints:
    return np.arange(count) * blocks // count


def _totals(units: Ints, values: Floats) -> tuple[Floats, Floats]:
    """Each unit's sum of rows, and how many it has."""
    _, index, counts = np.unique(units, return_inverse=True, return_counts=True)
    sums = np.zeros((len(counts), values.shape[1]))
    np.add.at(sums, index, values)
    return sums, counts.astype(float)


def _predictions(result: Result) -> Ints:
    """By stage and window."""
    own = result.run.traces[LEARNER]
    return np.array([own.frozen, result.run.traces[CONTROL].adapted, own.adapted])


def _right(result: Result, as_moa: bool = False) -> Floats:
    """By window and stage: 1 or 0. MOA reads a vote of all zeros as a vote for the first class."""
    run, stages = result.run, _predictions(result)
    stages = np.where(stages == NO_ANSWER, 0, stages) if as_moa else stages
    return np.array([scoring.correct(run.windows, s, run.scoring) for s in stages], dtype=float).T


def _unanswered(result: Result) -> Floats:
    return np.array(_predictions(result) == NO_ANSWER, dtype=float).T


def _end_to_end(runs: Sequence[Run]) -> Run:
    first = runs[0]
    traces = {
        name: Trace(*np.hstack([list(vars(run.traces[name]).values()) for run in runs]))
        for name in first.traces
    }
    windows = first.windows[np.tile(np.arange(len(first.windows)), len(runs))]
    return Run(windows, traces, first.scoring)
