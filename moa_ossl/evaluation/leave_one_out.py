"""Leave one user out, prequential."""

from collections.abc import Callable, Mapping

from moa_ossl.data.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.folds import Column, PaperFolds
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.run import Run, Trace
from moa_ossl.signals.features import PAPER, FeatureSet
from moa_ossl.signals.windows import Sliding, Windows, cut


def prepare(
    dataset: Dataset, sliding: Sliding, protocol: Protocol, features: FeatureSet = PAPER
) -> tuple[Windows, Windows]:
    """The windows to train on and to test on."""
    train_set, test_set = protocol.split(dataset)
    train = cut(train_set, sliding, features)
    if test_set is train_set and not protocol.uncut:
        return train, train
    return train, cut_for_test(test_set, sliding, features, protocol.uncut)


def cut_for_test(dataset: Dataset, sliding: Sliding, features: FeatureSet, uncut: bool) -> Windows:
    test = cut(dataset, sliding, features, splice=not uncut)
    if unscored := set(test.users) - set(test.user[test.scored]):
        raise OsslError(
            f"{dataset.source}: no window of user {min(unscored)} is half labelled, so none can be "
            "scored. Label longer stretches."
        )
    return test


def run_folds(
    folds: Callable[[str], Mapping[str, Trace]],
    train: Windows,
    test: Windows,
    protocol: Protocol,
    execution: Execution,
    label: str,
) -> Run:
    results = dict(execution.map(folds, in_training_order(test, train), label))
    return Run.gather(test, results, protocol.scoring)


def in_training_order(test: Windows, train: Windows) -> list[str]:
    """Order the tested users so that each fold can continue from the one before."""
    place = {user: index for index, user in enumerate(dict.fromkeys(train.user.tolist()))}
    return sorted(test.users, key=lambda user: place.get(user, len(place)))


def leave_one_user_out(
    dataset: Dataset,
    sliding: Sliding,
    columns: Mapping[str, Column],
    protocol: Protocol,
    execution: Execution,
    label: str = "Users",
) -> Run:
    """Run the paper's method: train on the others, then test and perhaps learn, window by window."""
    train, test = prepare(dataset, sliding, protocol)
    folds = PaperFolds(train, test, columns, seed=protocol.seed, fast=execution.fast)
    return run_folds(folds, train, test, protocol, execution, label)
