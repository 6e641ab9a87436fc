"""Leaving one user out for several learners at once, so that one's failure spares the rest."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from moa_ossl.arrays import Bools
from moa_ossl.bridge.motion import WINDOW
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError, SetupError
from moa_ossl.evaluation import fold_runners as e
from moa_ossl.evaluation.budget import Budget, Outcome
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.leave_one_out import in_training_order, prepare
from moa_ossl.evaluation.matching import match_by_name
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.run import Run
from moa_ossl.methods.engine import Trace
from moa_ossl.methods.interface import Method
from moa_ossl.methods.paper.folds import Column
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.models.contents import with_motion

T = TypeVar("T")
CONTROL = "labels only"
"""The learner of a `Result`'s run that had the same labels and no self-training."""
LEARNER = "learner"


class Result(NamedTuple):
    run: Run
    """It has the traces LEARNER and CONTROL."""
    asked: Bools
    adapts: str
    step: int
    """The samples from one window to the next."""
    missing_activities: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Group:
    """Learners whose folds run together."""

    names: tuple[str, ...]
    runner: e.FoldRunner
    method: Method
    on: e.FoldData


@dataclass(frozen=True, eq=False)
class _Work:
    runners: tuple[e.FoldRunner, ...]
    failed: dict[int, str] = field(default_factory=dict)

    def __call__(self, key: tuple[int, str]) -> Mapping[str, list[Outcome]] | str:
        """A fold's outcomes, or why its learner failed. A learner that has failed is not tried."""
        number, user = key
        if number in self.failed:
            return self.failed[number]
        if isinstance(found := _attempt(partial(self.runners[number], user)), OsslError):
            return self.failed.setdefault(number, f"On user {user}: {found}")
        return found


def name_of(learner: object) -> str:
    """What a result calls a learner that was given no name."""
    if isinstance(learner, str):
        return learner
    if isinstance(learner, Method):
        return learner.name if learner == type(learner)() else repr(learner)
    if type(learner).__repr__ is object.__repr__ or hasattr(learner, "learn_one"):
        return str(getattr(learner, "__name__", type(learner).__name__))
    return str(getattr(learner, "__name__", " ".join(repr(learner).split())))


def run_comparison(
    data: Dataset,
    learners: Mapping[str, Any],
    paper: PaperMethod,
    protocol: Protocol,
    budgets: tuple[Budget, ...],
    execution: Execution,
) -> tuple[dict[str, list[Result]], dict[str, str]]:
    """Return a result for each budget, or else the reason for failing, by the learners' names.

    `paper` has the windows, the features and the gate for learners that have none of their own.
    """
    groups, failures = _groups(data, learners, paper, protocol, budgets, execution.fast)
    keys = [
        (number, user)
        for number, group in enumerate(groups)
        for user in in_training_order(group.on.test, group.on.train)
    ]
    work = _Work(tuple(group.runner for group in groups))
    done, results = dict(execution.map(work, keys, "Folds")), {}
    for number, group in enumerate(groups):
        folds = {user: done[number, user] for user in group.on.test.users}
        whole = {user: fold for user, fold in folds.items() if not isinstance(fold, str)}
        for name in group.names:
            if len(whole) < len(folds):
                failures[name] = next(fold for fold in folds.values() if isinstance(fold, str))
            else:
                each = zip(*(fold[name] for fold in whole.values()), strict=True)
                results[name] = [
                    _gathered(group, dict(zip(whole, one, strict=True)), protocol) for one in each
                ]
    return {name: results[name] for name in learners if name in results}, failures


def _groups(
    data: Dataset,
    learners: Mapping[str, Any],
    paper: PaperMethod,
    protocol: Protocol,
    budgets: tuple[Budget, ...],
    fast: bool,
) -> tuple[list[_Group], dict[str, str]]:
    @cache
    def fold_data(method: Method, taught: bool = False) -> e.FoldData:
        train, test = prepare(data, method, protocol)
        if taught and method.window < WINDOW:
            raise OsslError(f"To take labels, its window must be {WINDOW} samples or more.")
        if taught and (features := with_motion(method)) is not method.features:
            tested = protocol.split(method.select_channels(data))[1]
            test = method.windows(tested, protocol.uncut, features)
        labels = e.in_training_classes(method, train, test)
        return e.FoldData(train, test, labels, budgets, protocol.seed)

    def of_columns(columns: dict[str, Column], method: Method) -> _Group:
        on = fold_data(method)
        runner: e.FoldRunner = e.MoaFolds(columns, on, fast, False)
        if no_labels:
            runner = e.WithoutLabels.of_columns(columns, on, fast)
        return _Group(tuple(columns), runner, method, on)

    def add(name: str, learner: Any) -> None:
        found = e.resolve(learner, paper.admission)
        if isinstance(found, Column):
            shared[name] = found
        elif isinstance(found, Method) and (column := found.column):
            if (found.sliding, found.features, column.members) == shared_setup:
                shared[name] = column
            else:
                groups.append(of_columns({name: column}, found))
        elif isinstance(found, Method):
            groups.append(of_method(name, found.resolve_defaults(data)))
        elif isinstance(found, str):
            alone = e.MoaFolds({name: Column((found,), paper.admission)}, plain, fast, True)
            groups.append(_Group((name,), alone, paper, plain))
        else:
            python = e.PythonFolds(name, found, paper.admission, plain)
            groups.append(_Group((name,), python, paper, plain))

    def of_method(name: str, method: Method) -> _Group:
        on = fold_data(method, not (no_labels or method.learns_labels))
        runner: e.FoldRunner = e.MethodFolds(name, method, on)
        if no_labels:
            runner = e.WithoutLabels.of_method(name, method, on, fast)
        return _Group((name,), runner, method, on)

    shared_setup = (paper.sliding, paper.features, paper.members)
    no_labels = [budget.share for budget in budgets] == [0]
    plain = fold_data(paper)  # A fault in the data is no learner's.
    groups, shared, failures = list[_Group](), dict[str, Column](), {}
    for name, learner in learners.items():
        if fault := _attempt(partial(add, name, learner)):
            failures[name] = str(fault)
    return ([of_columns(shared, paper)] if shared else []) + groups, failures


def _attempt(work: Callable[[], T]) -> T | OsslError:
    try:
        return work()
    except OsslError as error:
        if type(error) is SetupError and "out of memory" not in str(error):
            raise
        return error
    except (Exception, SystemExit) as error:  # Other people's code can fail in any way.
        return OsslError(f"{type(error).__name__}: {str(error).strip()[:300]}")


def _gathered(group: _Group, folds: Mapping[str, Outcome], protocol: Protocol) -> Result:
    traces = {
        user: {LEARNER: o.trace, CONTROL: Trace(o.trace.frozen, o.control, o.trace.learned)}
        for user, o in folds.items()
    }
    run = Run.gather(group.on.test, traces, protocol.scoring)
    run, missing = match_by_name(run, group.method, group.on.train.schema.classes)
    asked = np.concatenate([outcome.asked for outcome in folds.values()])
    return Result(run, asked, next(iter(folds.values())).adapts, group.method.sliding.step, missing)
