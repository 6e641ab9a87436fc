"""A grid of settings for the paper's method, run so that it can be killed and resumed."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from moa_ossl.bridge.committee import RULES
from moa_ossl.bridge.jvm import versions
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError, warn
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.leave_one_out import in_training_order, prepare
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.run import tally
from moa_ossl.features.windows import Windows
from moa_ossl.methods.paper.folds import Column, Trainer, trace_columns
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.version import __version__

Record = dict[str, Any]


@dataclass(frozen=True)
class Grid:
    windows: Sequence[int]
    overlaps: Sequence[float]
    gates: Sequence[float]
    members: Sequence[tuple[str, ...]]
    seeds: Sequence[int]
    """Each orders the training users and seeds random members. 0 is the paper's order."""


def sweep(
    dataset: Dataset, grid: Grid, users: str | None, execution: Execution, journal: Path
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
    with closing(_Journal(journal, origin)) as done:
        for methods in groups:
            prepared = None
            for protocol in protocols:
                keys = list(product(methods, dataset.only(users).users))
                todo = [key for key in keys if done.get(*key, protocol.seed) is None]
                if todo:
                    prepared = prepared or prepare(dataset, methods[0], Protocol(users=users))
                    for key, results in _run(*prepared, todo, protocol, execution):
                        done.put(*key, protocol.seed, results)
                for method, user in keys:
                    setting = _describe(method, user, protocol.seed)
                    results = done.get(method, user, protocol.seed) or {}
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


class _Journal:
    """Finished folds, in SQLite, which keeps each write whole or not at all."""

    def __init__(self, path: Path, origin: Record) -> None:
        self._path, self._origin = path, origin
        with self._translate_errors():
            try:
                self._open(path)
            except sqlite3.OperationalError:
                raise
            except sqlite3.DatabaseError:
                self._db.close()
                aside = path.replace(path.with_name(f"{path.name}.damaged"))
                warn(f"{path}: is damaged. It is now {aside.name}, and its folds run again.")
                self._open(path)

    @contextmanager
    def _translate_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise OsslError(
                f"{self._path}: cannot be written ({error}). Free some space and run again, which "
                "keeps the finished folds, or choose another output."
            ) from None

    def _open(self, path: Path) -> None:
        self._db = sqlite3.connect(path, isolation_level=None)
        self._db.execute("CREATE TABLE IF NOT EXISTS folds (key TEXT PRIMARY KEY, results TEXT)")
        self._folds: dict[str, str] = dict(self._db.execute("SELECT key, results FROM folds"))

    def get(self, method: PaperMethod, user: str, seed: int) -> Mapping[str, Any] | None:
        stored = self._folds.get(self._key(method, user, seed))
        return json.loads(stored) if stored else None

    def put(self, method: PaperMethod, user: str, seed: int, results: Mapping[str, Any]) -> None:
        key = self._key(method, user, seed)
        self._folds[key] = json.dumps(results)
        with self._translate_errors():
            self._db.execute("INSERT OR REPLACE INTO folds VALUES (?, ?)", (key, self._folds[key]))

    def close(self) -> None:
        self._db.close()

    def _key(self, method: PaperMethod, user: str, seed: int) -> str:
        return json.dumps(_describe(method, user, seed) | self._origin)
