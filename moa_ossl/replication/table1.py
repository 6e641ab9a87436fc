"""Table 1: one instance per label; the first half of each activity trains, the rest is tested."""

from moa_ossl.evaluation.holdout import first_half_of_each_class, hold_out
from moa_ossl.evaluation.scoring import accuracy
from moa_ossl.features.windows import cut, perfect
from moa_ossl.methods.paper.folds import lone_columns
from moa_ossl.replication.experiment import Experiment
from moa_ossl.replication.result import Findings

TITLE = "Perfect segmentation, supervised (accuracy, %)"
SETTINGS = ("members", "features", "split", "seed")


def run(e: Experiment) -> Findings:
    windows = cut(e.dataset, perfect, e.features)
    first = first_half_of_each_class(windows, e.dataset.source, e.split)
    train, test = windows[first], windows[~first]
    columns = lone_columns(e.method.members)
    predictions = hold_out(train, test, columns, e.protocol.seed, e.execution)
    return Findings({"Accuracy": {c: accuracy(test, p, "strict") for c, p in predictions.items()}})
