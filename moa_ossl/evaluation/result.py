"""What `evaluate` found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME, Floats, Ints
from moa_ossl.evaluation import scoring
from moa_ossl.evaluation.printout import document
from moa_ossl.evaluation.run import STAGES, Run, tally
from moa_ossl.features.windows import Windows
from moa_ossl.files import to_json
from moa_ossl.grids import to_terminal
from moa_ossl.io.formats import to_html

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """The result of `moa_ossl.evaluate`. Print it, or use a `to_...` method."""

    method: str
    run: Run
    provenance: Mapping[str, Any]
    missing_activities: tuple[str, ...] = ()
    """Those that the data has and the model lacks. They count as wrong."""
    trained_users: tuple[str, ...] = ()
    """Tested users whom a saved model had been trained on, or taught from."""
    seconds: Run | None = None
    """A saved model's answer for each labelled second: frozen, adapted, and in the timeline."""

    def per_user(self) -> "pd.DataFrame":
        """Per user: accuracies, windows learned, and those learned wrongly."""
        return self.run.per_user()

    def to_dict(self) -> dict[str, Any]:
        """Accuracies are means over users. The other scores pool the users' windows."""
        run = self.run
        overall = {
            stage: self._scores(run.windows, run.traces[self.method].stage(stage))
            | {
                "accuracy": run.accuracy(self.method, stage),
                "strict_accuracy": run.accuracy(self.method, stage, "strict"),
            }
            for stage in STAGES
        }
        users = {
            user: {
                **tally(windows, trace, run.scoring),
                **{stage: self._scores(windows, trace.stage(stage)) for stage in STAGES},
            }
            for user, windows, trace in run.by_user(self.method)
        }
        return {
            "dataset": self.provenance["data"]["name"],
            "method": self.method,
            **overall,
            "missing_activities": list(self.missing_activities),
            "trained_users": list(self.trained_users),
            "users": users,
            **({"seconds": self._by_second(self.seconds)} if self.seconds else {}),
            "provenance": self.provenance,
        }

    def to_json(self) -> str:
        return to_json(self.to_dict())

    def __str__(self) -> str:
        return to_terminal(document(self.to_dict()))

    def __repr__(self) -> str:
        frozen, adapted = (self.run.accuracy(self.method, stage) for stage in STAGES)
        return (
            f"<Evaluation of {self.method!r} on {self.provenance['data']['name']!r}: "
            f"{frozen:.2f}% frozen, {adapted:.2f}% adapted>"
        )

    def _repr_html_(self) -> str:
        return to_html(document(self.to_dict()))

    def _by_second(self, run: Run) -> dict[str, Any]:
        """Here every score pools the users, so that each second counts alike."""
        users: dict[str, dict[str, float]] = {user: {} for user in run.windows.users}
        for source in run.traces:
            for user, windows, trace in run.by_user(source):
                users[user][source] = scoring.accuracy(windows, trace.frozen, "strict")
        scores = {name: self._scores(run.windows, t.frozen) for name, t in run.traces.items()}
        return {"labelled": len(run.windows), **scores, "users": users}

    def _scores(self, windows: Windows, predictions: Ints) -> dict[str, Any]:
        counts, names = scoring.confusion(windows, predictions), windows.schema.classes
        rows = counts.any(axis=1)
        answers = (*names, NO_ANSWER_NAME)
        columns = np.flatnonzero(counts.any(axis=0) | np.append(rows, False))

        def by_activity(values: Floats) -> dict[str, float]:
            return {n: float(v) for n, v in zip(names, values, strict=True) if not np.isnan(v)}

        return {
            "accuracy": scoring.accuracy(windows, predictions, self.run.scoring),
            "strict_accuracy": scoring.accuracy(windows, predictions, "strict"),
            "macro_f1": scoring.macro_f1(windows, predictions),
            "balanced_accuracy": scoring.balanced_accuracy(counts),
            "kappa": scoring.kappa(counts),
            "kappa_temporal": scoring.kappa_temporal(windows, predictions),
            "recall": by_activity(scoring.recalls(counts)),
            "precision": by_activity(scoring.precisions(counts)),
            "confusion": {
                names[row]: {answers[column]: int(counts[row, column]) for column in columns}
                for row in np.flatnonzero(rows)
            },
        }
