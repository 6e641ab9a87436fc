"""Table 2: half of the left-out user's segments are self-trained on; the rest are tested twice."""

from dataclasses import dataclass

import numpy as np

from moa_ossl.arrays import Bools
from moa_ossl.bridge.committee import Committee, Gate, decide
from moa_ossl.evaluation.holdout import first_half_of_each_class
from moa_ossl.evaluation.scoring import accuracy
from moa_ossl.features.windows import Windows, cut, perfect
from moa_ossl.methods.paper.folds import Trainer
from moa_ossl.replication.experiment import Experiment
from moa_ossl.replication.result import Findings

TITLE = "Perfect segmentation, self-training (mean accuracy over users, %)"
SETTINGS = ("members", "features", "split", "seed")
GATE = Gate(0, "majority")


@dataclass(frozen=True)
class _Fold:
    trainer: Trainer
    windows: Windows
    source: str
    split: float

    def __call__(self, user: str) -> tuple[float, float]:
        own = self.windows[self.windows.user == user]
        unlabelled: Bools = first_half_of_each_class(own, self.source, self.split)
        test = own[~unlabelled]
        committee = Committee(list(self.trainer.without(user).values()), GATE)

        def score() -> float:
            return accuracy(test, decide("democratic", committee.votes(test.features))[0], "strict")

        before = score()
        committee.self_train(own.features[unlabelled])
        return before, score()


def run(e: Experiment) -> Findings:
    dataset, _ = e.protocol.split(e.dataset)
    windows = cut(dataset, perfect, e.features)
    trainer = Trainer(windows, e.method.members, e.protocol.seed, e.execution.fast)
    fold = _Fold(trainer, windows, dataset.source, e.split)
    scores = dict(e.execution.map(fold, windows.users, "Users"))
    before, after = np.mean([scores[user] for user in windows.users], axis=0).tolist()
    gains = np.array([scores[user][1] - scores[user][0] for user in windows.users])
    cells = {"OSL": {"Democratic": before}, "OSSL": {"Democratic": after}}
    return Findings(cells, user_gains={"Democratic": gains})
