"""What every table is run with."""

from dataclasses import dataclass

from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.run import Run
from moa_ossl.features.basic import PAPER, FeatureSet
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.replication.result import Cells

HALF = 0.5


@dataclass(frozen=True)
class Experiment:
    dataset: Dataset
    method: PaperMethod
    protocol: Protocol
    execution: Execution
    recording: Dataset | None = None
    """Table 6's newcomer."""
    features: FeatureSet = PAPER
    split: float = HALF
    """The share of each activity that comes first in Tables 1 and 2."""


def osl_and_ossl(run: Run) -> Cells:
    """The means over users, frozen and while self-training."""
    return {
        row: {learner: run.accuracy(learner, stage) for learner in run.traces}
        for row, stage in (("OSL", "frozen"), ("OSSL", "adapted"))
    }
