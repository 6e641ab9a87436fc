"""Table 4: dynamic segmentation, on Table 3's split, with N and C chosen on the training users."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from moa_ossl.arrays import Ints
from moa_ossl.bridge.committee import decide
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.holdout import Holdout, halve_users
from moa_ossl.evaluation.scoring import accuracy
from moa_ossl.features.basic import KOZINA, PAPER, FeatureSet
from moa_ossl.features.segments import Dynamic
from moa_ossl.features.windows import Cutter, Windows, cut
from moa_ossl.replication.experiment import Experiment
from moa_ossl.replication.result import Findings

TITLE = "Dynamic segmentation (accuracy, %)"
SETTINGS = ("members", "features", "scoring", "seed")
N_VALUES = (50, 100, 200)
C_VALUES = (0.4, 0.6, 0.8, 1.0)
FEATURES = {"Our features": PAPER, "Article features": KOZINA}

_Split = tuple[Sequence[str], Sequence[str]]


@dataclass(frozen=True)
class _Trial:
    """Call with N and C to get each feature set's accuracy on each split."""

    dataset: Dataset
    members: tuple[str, ...]
    splits: tuple[_Split, ...]
    scoring: str
    seed: int
    features: Mapping[str, FeatureSet]

    def __call__(self, cutter: Dynamic) -> dict[str, list[float]]:
        # The cuts cost as much as the features, so both feature sets get the same ones.
        cuts = [cutter(recording.splice()) for recording in self.dataset.recordings]
        tables = {
            name: cut(self.dataset, _replay(cuts), kind) for name, kind in self.features.items()
        }
        return {
            name: [self._score(w, *split) for split in self.splits] for name, w in tables.items()
        }

    def _score(self, windows: Windows, trainers: Sequence[str], tested: Sequence[str]) -> float:
        train, test = (windows[np.isin(windows.user, users)] for users in (trainers, tested))
        # Always our kNN: its votes are MOA's, and the search would otherwise take minutes.
        work = Holdout(train, test.features, self.seed, fast=True)
        votes = np.stack([work(member) for member in self.members], axis=1)
        return accuracy(test, decide("confidence", votes)[0], self.scoring)


def _replay(cuts: Sequence[tuple[Ints, Ints]]) -> Cutter:
    remaining = iter(cuts)
    return lambda _: next(remaining)


def run(e: Experiment) -> Findings:
    outer = halve_users(e.dataset.users, e.dataset.source)
    inner = halve_users(outer[0], e.dataset.source)
    grid = [Dynamic(n, c) for n, c in product(N_VALUES, C_VALUES)]
    trial = _Trial(
        e.dataset,
        e.method.members,
        (inner, outer),
        e.protocol.scoring,
        e.protocol.seed,
        FEATURES | {"Our features": e.features},
    )
    scores = dict(e.execution.map(trial, grid, "N and C"))

    cells, chosen, parts = {}, {}, {}
    for name in FEATURES:
        best = grid[int(np.argmax([scores[cutter][name][0] for cutter in grid]))]
        cells[name], chosen[name] = scores[best][name][1], {"N": best.n, "C": best.c}
        for split, purpose in enumerate(("training users, to choose N and C", "test users")):
            parts[f"{name}: {purpose}"] = {
                f"N={n}": {f"C={c}": scores[Dynamic(n, c)][name][split] for c in C_VALUES}
                for n in N_VALUES
            }
    choices = "; ".join(f"{name}: N={c['N']}, C={c['C']}" for name, c in chosen.items())
    notes = (
        f"Chosen on the training users alone. {choices}.",
        "The segmentation and the article's features are our reading of Kozina and others (2011).",
    )
    return Findings({"Confidence": cells}, notes, parts, {"chosen": chosen})
