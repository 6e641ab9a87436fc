"""A grid of settings for the paper's method, run so that it can be killed and resumed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from moa_ossl.bridge.committee import RULES
from moa_ossl.bridge.jvm import versions
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.journal import Journal
from moa_ossl.evaluation.leave_one_out import in_training_order, prepare
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.run import tally
from moa_ossl.features.windows import Windows
from moa_ossl.methods.interface import Column
from moa_ossl.methods.paper.folds import Trainer, trace_columns
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.version import __version__

Record = dict[str, Any]


@dataclass(frozen=True)
class ParameterGrid:
    windows: Sequence[int]
    overlaps: Sequence[float]
    gates: Sequence[float]
    members: Sequence[tuple[str, ...]]
    seeds: Sequence[int]
    """Each orders the training users and seeds random members. 0 is the paper's order."""


def sweep(
    dataset: Dataset, grid: ParameterGrid, users: str | None, execution: Execution, journal: Path
) -> list[Record]:
    """A record for each setting, voting rule and user. Folds in the journal are not run again."""
    # Every setting is checked before the first is run.
    groups = [
        [PaperMethod(window, overlap, m, gate) for m, gate in product(grid.members, grid.gates)]
        for window, overlap in product(grid.windows, grid.overlaps)
    ]
    protocols = [Protocol(users=users, order=seed, seed=seed) for seed in grid.seeds]
    origin = {"dataset": dataset.name, "sha256": dataset.sha256, "moa_ossl": __version__}
    origin |= versions()
    if dataset.one_activity_per_recording:  # keeps out folds that were run on separate recordings
        origin["streams"] = "joined"
    records: list[Record] = []
    with closing(Journal(journal, origin)) as done:
        for methods in groups:
            prepared = None
            for protocol in protocols:
                keys = list(product(methods, dataset.only(users).users))
                todo = [key for key in keys if done.get(_describe(*key, protocol.seed)) is None]
                if todo:
                    prepared = prepared or prepare(dataset, methods[0], Protocol(users=users))
                    for key, results in _run(*prepared, todo, protocol, execution):
                        done.put(_describe(*key, protocol.seed), results)
                for method, user in keys:
                    setting = _describe(method, user, protocol.seed)
                    results = done.get(setting)
                    records += [{**setting, "rule": r, **results[r], **origin} for r in RULES]
    return records


_Key = tuple[PaperMethod, str]


def _run(
    train: Windows, test: Windows, todo: list[_Key], protocol: Protocol, execution: Execution
) -> Iterator[tuple[_Key, Mapping[str, Any]]]:
    train = protocol.in_order(train)
    wanted = {user: [method for method, u in todo if u == user] for user in test.users}
    users = [user for user in in_training_order(test, train) if wanted[user]]
    specs = (spec for method, _ in todo for spec in method.members)
    fold = _Fold(Trainer(train, specs, protocol.seed, execution.fast), test, wanted)
    first = todo[0][0]
    label = f"Window {first.window}, overlap {first.overlap:g}, seed {protocol.seed}"
    for user, results in execution.map(fold, users, label):
        yield from (((method, user), r) for method, r in zip(wanted[user], results, strict=True))


@dataclass(frozen=True)
class _Fold:
    """Trains a user's members once, for every gate and set of members."""

    trainer: Trainer
    test: Windows
    wanted: Mapping[str, Sequence[PaperMethod]]

    def __call__(self, user: str) -> list[dict[str, Any]]:
        own, methods = self.test[self.test.user == user], self.wanted[user]
        columns = {
            f"{index} {rule}": Column(method.members, method.admission, rule)
            for index, method in enumerate(methods)
            for rule in RULES
        }
        traces = trace_columns(self.trainer.without(user), own.features, columns)
        return [
            {rule: tally(own, traces[f"{index} {rule}"], "present") for rule in RULES}
            for index in range(len(methods))
        ]


def _describe(method: PaperMethod, user: str, seed: int) -> Record:
    settings = {"window": method.window, "overlap": method.overlap, "gate": method.gate}
    return {**settings, "members": ",".join(method.members), "seed": seed, "user": user}
