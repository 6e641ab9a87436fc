"""The predictions of an evaluation, and their summaries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Bools, Floats
from moa_ossl.evaluation import scoring
from moa_ossl.features.windows import Windows
from moa_ossl.io.formats import origin_columns, to_csv
from moa_ossl.methods.prequential import Trace

if TYPE_CHECKING:
    import pandas as pd

STAGES = ("frozen", "adapted")


def tally(windows: Windows, trace: Trace, rule: str) -> dict[str, float]:
    """One user's results. A learned label is wrong if the scoring rule would call it wrong."""
    let_in = trace.learned != NO_ANSWER
    wrong = let_in & windows.scored & ~scoring.correct(windows, trace.learned, rule)
    frozen, adapted = (scoring.accuracy(windows, trace.stage(s), rule) for s in STAGES)
    return {
        "windows": int(windows.scored.sum()),
        "frozen": frozen,
        "adapted": adapted,
        "gain": adapted - frozen,
        "learned": int(let_in.sum()),
        "learned_wrong": int(wrong.sum()),
    }


@dataclass(frozen=True, eq=False)
class Run:
    """The tested windows, and a trace per learner."""

    windows: Windows
    traces: Mapping[str, Trace]
    scoring: str

    @classmethod
    def gather(cls, test: Windows, folds: Mapping[str, Mapping[str, Trace]], rule: str) -> "Run":
        """Join each user's traces."""
        users = test.users
        rows = np.concatenate([np.flatnonzero(test.user == user) for user in users])
        traces = {
            name: Trace(*np.hstack([list(vars(folds[user][name]).values()) for user in users]))
            for name in folds[users[0]]
        }
        return cls(test[rows], traces, rule)

    @cached_property
    def _users(self) -> list[tuple[str, Bools, Windows]]:
        masks = {user: self.windows.user == user for user in self.windows.users}
        return [(user, rows, self.windows[rows]) for user, rows in masks.items()]

    def by_user(self, learner: str) -> Iterator[tuple[str, Windows, Trace]]:
        for user, rows, windows in self._users:
            yield user, windows, self.traces[learner][rows]

    def accuracy(self, learner: str, stage: str, rule: str | None = None) -> float:
        """The mean of the users' accuracies."""
        return float(self.of_each_user(learner, stage, rule).mean())

    def of_each_user(self, learner: str, stage: str, rule: str | None = None) -> Floats:
        return np.array(
            [
                scoring.accuracy(windows, trace.stage(stage), rule or self.scoring)
                for _, windows, trace in self.by_user(learner)
            ]
        )

    def gains(self) -> dict[str, Floats]:
        """By learner, each user's adapted accuracy less their frozen accuracy."""
        return {
            learner: self.of_each_user(learner, "adapted") - self.of_each_user(learner, "frozen")
            for learner in self.traces
        }

    def records(self) -> list[dict[str, Any]]:
        return [
            {"learner": learner, "user": user, **tally(windows, trace, self.scoring)}
            for learner in self.traces
            for user, windows, trace in self.by_user(learner)
        ]

    def per_user(self) -> "pd.DataFrame":
        """A row per learner and user."""
        import pandas as pd

        return pd.DataFrame(self.records())


def per_user_csv(run: Run, provenance: Mapping[str, Any]) -> str:
    return to_csv([record | origin_columns(provenance) for record in run.records()])
