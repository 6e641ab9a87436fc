"""Table 3: the first half of the users trains; the others' windows are pooled and tested."""

from dataclasses import replace

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.evaluation.holdout import halve_users, hold_out
from moa_ossl.evaluation.scoring import SCORING_RULES, accuracy
from moa_ossl.features.windows import Windows
from moa_ossl.methods.paper.folds import all_columns
from moa_ossl.replication.experiment import Experiment
from moa_ossl.replication.result import Findings

TITLE = "Sliding windows, supervised (accuracy, %)"
SETTINGS = ("window", "overlap", "features", "splice", "members", "scoring", "seed")


def run(e: Experiment) -> Findings:
    trainers, _ = halve_users(e.dataset.users, e.dataset.source)
    columns = all_columns(e.method.members)
    cells: dict[str, dict[str, dict[str, float]]] = {rule: {} for rule in SCORING_RULES}
    by_user = []
    for row, overlap in (("Non-Overlapping", 0), ("Overlapping", e.method.overlap)):
        windows = replace(e.method, overlap=overlap).windows(e.dataset)
        trains = np.isin(windows.user, trainers)
        train, test = windows[trains], windows[~trains]
        predictions = hold_out(train, test, columns, e.protocol.seed, e.execution)
        for rule in SCORING_RULES:
            cells[rule][row] = {c: accuracy(test, p, rule) for c, p in predictions.items()}
        by_user.append(
            {c: _of_each_user(test, p, e.protocol.scoring) for c, p in predictions.items()}
        )
    main = cells.pop(e.protocol.scoring)
    parts = {f"Scoring rule: {rule}": grid for rule, grid in cells.items()}
    return Findings(
        main, parts=parts, user_gains={c: by_user[1][c] - by_user[0][c] for c in columns}
    )


def _of_each_user(test: Windows, predictions: Ints, rule: str) -> Floats:
    rows = (test.user == user for user in test.users)
    return np.array([accuracy(test[own], predictions[own], rule) for own in rows])
