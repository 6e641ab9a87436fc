"""A search for the 100% that the paper's Table 1 gives kNN, and that we do not reproduce.

It scores kNN on the perfect segments under other splits, and with test rows among the training
rows. Name the data if it is not the default, as in: python experiments/table1_knn.py hapt.zip
"""

import sys

import numpy as np

import moa_ossl
from moa_ossl.arrays import Bools
from moa_ossl.cli import run_script
from moa_ossl.evaluation.holdout import first_half_of_each_class, hold_out
from moa_ossl.evaluation.provenance import provenance, summary
from moa_ossl.evaluation.scoring import accuracy
from moa_ossl.features.windows import cut, perfect
from moa_ossl.grids import Document
from moa_ossl.methods.interface import Column
from moa_ossl.replication.result import grid

LEARNERS = {
    "NaiveBayes": Column(("bayes.NaiveBayes",)),
    "kNN, k = 10": Column(("lazy.kNN",)),
    "kNN, k = 1": Column(("lazy.kNN -k 1",)),
}
RANDOM_SPLITS = 20


def experiment() -> Document:
    data, fast = moa_ossl.load(sys.argv[1:] or None), moa_ossl.Execution(fast=True)
    segments = cut(data, perfect)

    def score(trains: Bools, tested: Bools) -> dict[str, float]:
        predictions = hold_out(segments[trains], segments[tested], LEARNERS, 0, fast)
        return {name: accuracy(segments[tested], p, "strict") for name, p in predictions.items()}

    rows = {}
    for share in (0.5, 0.7, 0.9, 0.95):
        first = first_half_of_each_class(segments, data.source, share)
        rows[f"The first {share:.0%} of each activity"] = score(first, ~first)

    lots = np.random.default_rng(0).random((RANDOM_SPLITS, len(segments))) < 0.5
    scores = [score(drawn, ~drawn) for drawn in lots]
    rows[f"The best of {RANDOM_SPLITS} random halves"] = {
        name: max(one[name] for one in scores) for name in LEARNERS
    }

    first = first_half_of_each_class(segments, data.source)
    rows["The first half, tested on itself"] = score(first, first)
    rows["All rows, tested on the second half"] = score(np.ones_like(first), ~first)
    title = "Accuracy on perfect segments (%), by the rows that train"
    return [grid(title, rows), summary(provenance(data, {}))]


if __name__ == "__main__":
    run_script(experiment, __doc__)
