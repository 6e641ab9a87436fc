"""Running the folds of several learners at once, so that one's failure spares the rest."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from moa_ossl.arrays import Bools
from moa_ossl.comparison.batches import LearnerGroup, LearnerGroups
from moa_ossl.comparison.budget import BudgetRun
from moa_ossl.comparison.design import BLOCK, USER, Design
from moa_ossl.comparison.fold_runners import FoldRunner
from moa_ossl.comparison.identity import identity
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError, SetupError, warn
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.journal import Journal
from moa_ossl.evaluation.leave_one_out import in_training_order
from moa_ossl.evaluation.matching import match_by_name
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.provenance import provenance
from moa_ossl.evaluation.result import Evaluation
from moa_ossl.evaluation.run import Run
from moa_ossl.grids import printable
from moa_ossl.methods.interface import Method
from moa_ossl.methods.prequential import Trace

T = TypeVar("T")
CONTROL = "labels only"
"""The learner of a `Result`'s run that had the same labels and no self-training."""
LEARNER = "learner"
_Fold = Mapping[str, list[BudgetRun]]


class Result(NamedTuple):
    run: Run
    """It has the traces LEARNER and CONTROL."""
    asked: Bools
    adapts: str
    step: int
    """The samples from one window to the next."""
    missing_activities: tuple[str, ...]
    seconds: float


@dataclass(frozen=True, eq=False)
class _Work:
    runners: tuple[tuple[tuple[str, ...], FoldRunner], ...]
    unit: str
    failed: dict[tuple[str, ...], str] = field(default_factory=dict)

    def __call__(self, key: tuple[int, str]) -> _Fold | str:
        """A fold's outcomes, or why its learner failed. A learner that has failed is not tried."""
        (names, runner), user = self.runners[key[0]], key[1]
        if names in self.failed:
            return self.failed[names]
        if isinstance(found := _attempt(partial(runner, user)), OsslError):
            where = "" if self.unit == BLOCK else f"On {self.unit} {user}: "
            return self.failed.setdefault(names, f"{where}{found}")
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
    design: Design,
    learners: Mapping[str, Any],
    execution: Execution,
    journal: Journal | None = None,
) -> tuple[dict[str, list[list[Result]]], dict[str, str]]:
    """Return results by budget and then by repeat, or else the reason for failing, by name."""
    sorter = LearnerGroups(design, execution.fast)  # A fault in the data is no learner's.
    failures = {}
    for name, learner in learners.items():
        if fault := _attempt(partial(sorter.add, name, learner)):
            failures[name] = str(fault)
    groups = sorter.all()
    done = _run_folds(groups, sorter.resolved, design.unit, execution, journal)
    results: dict[str, list[list[Result]]] = defaultdict(lambda: [[] for _ in design.budgets])
    for number, group in enumerate(groups):
        folds = {user: done[number, user] for user in group.on.test.users}
        whole = {user: fold for user, fold in folds.items() if not isinstance(fold, str)}
        for name in group.names:
            if len(whole) < len(folds):
                failures[name] = next(fold for fold in folds.values() if isinstance(fold, str))
                continue
            for index in range(len(group.on.budgets)):
                outcomes = {user: fold[name][index] for user, fold in whole.items()}
                results[name][index % len(design.budgets)].append(
                    _gathered(group, outcomes, design)
                )
    return {name: results[name] for name in learners if name not in failures}, failures


def _run_folds(
    groups: list[LearnerGroup],
    resolved: Mapping[str, Any],
    unit: str,
    execution: Execution,
    journal: Journal | None,
) -> dict[tuple[int, str], _Fold | str]:
    """By group and user. Folds that are in the journal are not run again."""
    identities = [journal and _identities(group, resolved) for group in groups]

    def entries(number: int, user: str) -> dict[str, dict[str, Any]]:
        return {name: own | {"user": user} for name, own in (identities[number] or {}).items()}

    keys = [
        (number, user)
        for number, group in enumerate(groups)
        for user in in_training_order(group.on.test, group.on.train)
    ]
    done: dict[tuple[int, str], _Fold | str] = {}
    for key in keys:
        kept = {name: journal.get(entry) for name, entry in entries(*key).items() if journal}
        if kept and all(kept.values()):
            done[key] = {name: list(map(BudgetRun.from_plain, each)) for name, each in kept.items()}
    work = _Work(tuple((group.names, group.runner) for group in groups), unit)
    for key, fold in execution.map(work, [key for key in keys if key not in done], "Folds"):
        done[key] = fold
        if journal and not isinstance(fold, str):
            for name, entry in entries(*key).items():
                journal.put(entry, [outcome.to_plain() for outcome in fold[name]])
    return done


def _identities(group: LearnerGroup, resolved: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """What must be the same for a kept fold to be used. Empty if the group's folds are not kept."""
    known = {name: identity(resolved[name]) for name in group.names}
    if None in known.values():
        warn(
            f"{', '.join(group.names)}: a later run could not tell whether this learner has "
            "changed, so its folds are not kept in the journal. A learner of your own can resume "
            "if you name it as module:callable and it can be pickled."
        )
        return {}
    budgets = [asdict(budget) for budget in group.on.budgets]
    return {name: {"budgets": budgets, "name": name, "is": known[name]} for name in group.names}


def _attempt(work: Callable[[], T]) -> T | OsslError:
    try:
        return work()
    except OsslError as error:
        if type(error) is SetupError and "out of memory" not in str(error):
            raise
        return OsslError(printable(" ".join(str(error).split())))
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # Other people's code can fail in any way.
        said = ""
        with suppress(Exception):
            said = printable(" ".join(str(error).split())[:300])
        return OsslError(f"{type(error).__name__}: {said}")


def _gathered(group: LearnerGroup, folds: Mapping[str, BudgetRun], design: Design) -> Result:
    traces = {
        user: {LEARNER: o.trace, CONTROL: Trace(o.trace.frozen, o.control, o.trace.learned)}
        for user, o in folds.items()
    }
    # The features are done with, and each result would hold a copy of them.
    test = replace(group.on.test, features=group.on.test.features[:, :0])
    run, missing = Run.gather(test, traces, design.protocol.scoring), tuple[str, ...]()
    if design.unit == USER:
        run, missing = match_by_name(run, group.method, group.on.train.schema.classes)
    asked = np.concatenate([outcome.asked for outcome in folds.values()])
    adapts, seconds = next(iter(folds.values())).adapts, sum(o.seconds for o in folds.values())
    return Result(run, asked, adapts, group.method.sliding.step, missing, seconds)


def evaluate_learner(
    data: Dataset, learner: Any, protocol: Protocol, execution: Execution
) -> Evaluation:
    """Run one learner of any kind, as `evaluate` runs a method."""
    name = name_of(learner)
    results, failures = run_comparison(Design(data, protocol), {name: learner}, execution)
    if failures:
        raise OsslError(f"{name} failed. {failures[name]}")
    ((result,),) = results[name]
    settings = {"method": name, "adapts_by": result.adapts, **asdict(protocol)}
    run = replace(result.run, traces={name: result.run.traces[LEARNER]})
    return Evaluation(name, run, provenance(data, settings), result.missing_activities)
