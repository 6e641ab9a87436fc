"""Evaluating a method or a saved model, frozen and adapting."""

from dataclasses import asdict
from typing import Any, cast

from moa_ossl.datasets.loading import as_dataset
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.leave_one_out import prepare, run_folds
from moa_ossl.evaluation.matching import match_by_name
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.provenance import describe_method, provenance
from moa_ossl.evaluation.result import Evaluation
from moa_ossl.evaluation.run import Run
from moa_ossl.files import PathLike
from moa_ossl.layers import LAYERS
from moa_ossl.methods.interface import Method
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.methods.prequential import Unlabelled


def evaluate(
    data: Dataset | PathLike,
    method: Method | Any = None,
    protocol: Protocol | None = None,
    execution: Execution | None = None,
) -> Evaluation:
    """Test on each user in turn, frozen and while adapting.

    Args:
        data: From `load`, or a path to load.
        method: A method, by default `PaperMethod`, which is trained on the other users. Or a
            `Model`, which is scored as it is, with its activities matched to the data's by name.
            Or any other learner that `compare` takes.
        protocol: Other conditions than the paper's.
        execution: Threads, the fast kNN, a cluster or a progress bar.

    >>> from moa_ossl import simulate
    >>> result = evaluate(simulate(users=3, seconds=8), protocol=Protocol(users="1-2"))
    >>> list(result.to_dict()["users"]), result.to_dict()["adapted"]["accuracy"] > 50
    (['1', '2'], True)
    """
    data = as_dataset(data)
    protocol, execution = protocol or Protocol(), execution or Execution()
    if method is not None and not isinstance(method, Method):
        saved = isinstance(method, LAYERS["Model"])
        evaluate_other = LAYERS["evaluate_model" if saved else "evaluate_learner"]
        return cast(Evaluation, evaluate_other(data, method, protocol, execution))
    method = (method or PaperMethod()).resolve_defaults(data)
    data = method.select_channels(data)
    run, missing = _leave_out(data, method, protocol, execution)
    settings = describe_method(method, data) | asdict(protocol) | {"fast": execution.fast}
    return Evaluation(method.name, run, provenance(data, settings), missing)


def run_method(dataset: Dataset, method: Method, protocol: Protocol, execution: Execution) -> Run:
    """Leave each user out. The run's one learner bears the method's name."""
    return _leave_out(dataset, method, protocol, execution)[0]


def _leave_out(
    dataset: Dataset, method: Method, protocol: Protocol, execution: Execution
) -> tuple[Run, tuple[str, ...]]:
    train, test = prepare(dataset, method, protocol)
    folds = method.folds(train, Unlabelled.of(test), protocol.seed, execution.fast)
    run = run_folds(folds, train, test, protocol, execution)
    return match_by_name(run, method, train.schema.classes)
