"""Leave one user out, prequential."""

from collections.abc import Mapping

from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.run import Run
from moa_ossl.features.windows import Windows
from moa_ossl.methods.interface import Column, Folds, Method
from moa_ossl.methods.paper.folds import PaperFolds
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.methods.prequential import Unlabelled


def prepare(dataset: Dataset, method: Method, protocol: Protocol) -> tuple[Windows, Windows]:
    """The windows to train on and to test on."""
    train_set, test_set = protocol.split(method.select_channels(dataset))
    test = method.windows(test_set, protocol.uncut)
    known = test if test_set is train_set else None
    return protocol.in_order(method.training_windows(train_set, protocol.uncut, known)), test


def run_folds(
    folds: Folds, train: Windows, test: Windows, protocol: Protocol, execution: Execution
) -> Run:
    results = dict(execution.map(folds, in_training_order(test, train), "Users"))
    return Run.gather(test, results, protocol.scoring)


def in_training_order(test: Windows, train: Windows) -> list[str]:
    """Order the tested users so that each fold can continue from the one before."""
    place = {user: index for index, user in enumerate(dict.fromkeys(train.user.tolist()))}
    return sorted(test.users, key=lambda user: place.get(user, len(place)))


def leave_one_user_out(
    dataset: Dataset,
    method: PaperMethod,
    columns: Mapping[str, Column],
    protocol: Protocol,
    execution: Execution,
) -> Run:
    """The paper's run: train on the others, then test and perhaps learn, window by window."""
    train, test = prepare(dataset, method, protocol)
    folds = PaperFolds(train, Unlabelled.of(test), columns, seed=protocol.seed, fast=execution.fast)
    return run_folds(folds, train, test, protocol, execution)
