"""From what a user names as a learner to the folds that test it."""

import re
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats, Ints
from moa_ossl.bridge.calls import translate_java_errors
from moa_ossl.bridge.classifier import parse
from moa_ossl.bridge.committee import RULES, Gate
from moa_ossl.comparison.budget import Budget, BudgetRun, under_budgets
from moa_ossl.comparison.learners.baseline import LAST_LABEL, LastLabel
from moa_ossl.comparison.learners.capymoa import command_line, is_capymoa
from moa_ossl.comparison.learners.making import Factory, own_global_generators
from moa_ossl.comparison.learners.python import PythonEngine, kind_of_learner
from moa_ossl.comparison.learners.taught import TaughtEngine
from moa_ossl.comparison.warm_up import warm_up
from moa_ossl.errors import OsslError
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema
from moa_ossl.methods import METHODS, make_method
from moa_ossl.methods.engine import GATE, OWN_STEP, Engine, SteppedEngine
from moa_ossl.methods.interface import Column, Method
from moa_ossl.methods.moa_engine import MoaEngine
from moa_ossl.methods.paper.folds import PaperFolds, Trainer
from moa_ossl.methods.paper.members import MEMBER_NAMES
from moa_ossl.methods.prequential import Trace, Unlabelled
from moa_ossl.recognition.contents import REFERENCE
from moa_ossl.recognition.model import Model
from moa_ossl.stopwatch import Stopwatch

T = TypeVar("T")
_PYTHON_NAME = re.compile(r"(?!file:)([\w.]+):([\w.]+)")
_WHAT_FITS = (
    "Give a MOA command line, a method, a scikit-learn, River or CapyMOA classifier, an object "
    "with `learn` and `predict`, or module:callable."
)


class InPython(NamedTuple):
    factory: Factory
    kind: type[PythonEngine]


def resolve(learner: Any, gate: Gate, schema: Schema) -> Method | Column | str | InPython:
    """One of the paper's learners is a `Column`, and any other of MOA's stays its command line."""
    if isinstance(learner, str) and not _PYTHON_NAME.fullmatch(learner := learner.strip()):
        return _by_name(learner, gate)
    factory = Factory(learner, schema, 0)
    made = factory()
    if is_capymoa(made) and (line := command_line(made)):
        return line
    if isinstance(made, Model):
        raise OsslError("A saved model is not trained again. Score it with `evaluate`.")
    if type(made).__module__.startswith("moa_ossl.bridge"):  # It only wraps a MOA command line.
        return _by_name(getattr(made, "spec", None) or made.learner, gate)
    if isinstance(made, str):
        return _by_name(made, gate)
    if isinstance(made, Method):
        return made
    if not (kind := kind_of_learner(made)):
        raise OsslError(f"{str(made)[:60]} is not a learner. {_WHAT_FITS}")
    return InPython(factory.independent(made), kind)


def _by_name(name: str, gate: Gate) -> Method | Column | str:
    if name == LAST_LABEL:
        return name
    if name in METHODS:
        return make_method(name, {})
    short = name.removeprefix("moa.classifiers.")
    if short in MEMBER_NAMES:
        return Column((short,), gate)
    for rule in RULES:
        if short == f"ossl.{rule.capitalize()}Ensemble":
            return Column(tuple(MEMBER_NAMES), gate, rule)
    parse(name)
    return name


@dataclass(frozen=True, eq=False)
class FoldData:
    """What the folds of one or more learners share."""

    train: Windows
    test: Windows
    labels: Ints
    """Of the tested windows, in the training classes. Only `under_budgets` reads them."""
    budgets: tuple[Budget, ...]
    seed: int
    """The learners'."""

    def run(self, user: str, start: Callable[[], Engine], seconds: float) -> list[BudgetRun]:
        rows = self.test.user == user
        with translate_java_errors("It failed", "Check its options, or use another."):
            return under_budgets(start, self.test[rows], self.labels[rows], self.budgets, seconds)

    def trained(self, user: str, train: Callable[[Windows], T], shared: list[T]) -> tuple[T, float]:
        """Train on the others, and time it. Users who never train share one result."""
        others, watch = self.train.user != user, Stopwatch()
        if others.all() and shared:
            return shared[0], 0
        with watch.timing():
            result = train(self.train[others])
        if others.all():
            shared.append(result)
        return result, watch.total()


FoldRunner = Callable[[str], Mapping[str, list[BudgetRun]]]
"""From a left-out user to each of its learners' outcomes, by name and then by budget."""


def _without_labels(trace: Trace, adapts: str, seconds: float, on: FoldData) -> list[BudgetRun]:
    asked = np.zeros(len(trace.frozen), dtype=bool)
    return [BudgetRun(trace, trace.frozen, asked, adapts, seconds)] * len(on.budgets)


def _members(columns: Mapping[str, Column]) -> list[str]:
    return [spec for column in columns.values() for spec in column.members]


class UnlabelledColumns:
    """The very folds that Table 5 runs, which are never given a tested label."""

    def __init__(self, columns: Mapping[str, Column], on: FoldData, fast: bool) -> None:
        self._folds = PaperFolds(on.train, Unlabelled.of(on.test), columns, seed=on.seed, fast=fast)
        self._columns, self._on, self._fast = columns, on, fast

    def __call__(self, user: str) -> dict[str, list[BudgetRun]]:
        warm_up(_members(self._columns), self._on.train, self._fast)
        traces = self._folds(user, watch := Stopwatch())
        return {
            name: _without_labels(
                traces[name], GATE, watch.total(*c.members, (c.members, c.gate)), self._on
            )
            for name, c in self._columns.items()
        }


class UnlabelledMethod:
    """The very folds that `evaluate` runs."""

    def __init__(self, name: str, method: Method, on: FoldData, fast: bool) -> None:
        self._folds = method.folds(on.train, Unlabelled.of(on.test), on.seed, fast)
        self._name, self._on = name, on

    def __call__(self, user: str) -> dict[str, list[BudgetRun]]:
        with (watch := Stopwatch()).timing():
            (trace,) = self._folds(user).values()
        return {self._name: _without_labels(trace, OWN_STEP, watch.total(), self._on)}


class MoaFolds:
    """Columns that share their members' training. A lone command line may adapt by itself."""

    def __init__(self, columns: Mapping[str, Column], on: FoldData, fast: bool, lone: bool) -> None:
        self._trainer = Trainer(on.train, _members(columns), on.seed, fast)
        self._columns, self._on, self._fast, self._lone = columns, on, fast, lone

    def __call__(self, user: str) -> dict[str, list[BudgetRun]]:
        warm_up(_members(self._columns), self._on.train, self._fast)
        members = self._trainer.without(user, watch := Stopwatch())

        def start(column: Column) -> Engine:
            own = [self._trainer.copy(spec, members[spec], user) for spec in column.members]
            return MoaEngine(own, column.gate or Gate(), None if self._lone else column.rule)

        return {
            name: self._on.run(user, partial(start, column), watch.total(*column.members))
            for name, column in self._columns.items()
        }


@dataclass(frozen=True, eq=False)
class LastLabelFolds:
    name: str
    on: FoldData

    def __call__(self, user: str) -> dict[str, list[BudgetRun]]:
        last = self.on.train[np.flatnonzero(self.on.train.user != user)[-1:]]
        return {self.name: self.on.run(user, partial(LastLabel, last), 0)}


@dataclass(frozen=True, eq=False)
class MethodFolds:
    name: str
    method: Method
    on: FoldData
    _shared: list[dict[str, Floats]] = field(default_factory=list)

    def __call__(self, user: str) -> dict[str, list[BudgetRun]]:
        arrays, seconds = self.on.trained(user, self.method.fit, self._shared)
        # The built-in base may have seen the tested person, so a base's own reference comes first.
        known = arrays if arrays.keys() >= set(REFERENCE) else Model.everyday().contents.learner
        reference = {name: known[name] for name in REFERENCE if not self.method.learns_labels}
        schema, step = self.on.train.schema, self.method.sliding.step

        def start() -> Engine:
            engine = SteppedEngine.if_needed(
                self.method.engine(schema, arrays), len(schema.classes)
            )
            return TaughtEngine(engine, schema, step, reference) if reference else engine

        return {self.name: self.on.run(user, start, seconds)}


@dataclass(frozen=True, eq=False)
class PythonFolds:
    name: str
    factory: Factory
    gate: Gate
    on: FoldData
    kind: type[PythonEngine]
    _shared: list[PythonEngine] = field(default_factory=list)

    def __call__(self, user: str) -> dict[str, list[BudgetRun]]:
        # Such folds take turns, which costs little, since Python runs one thread at a time anyway.
        lent = self.kind.may_use_global_generators
        with own_global_generators(self.on.seed) if lent else nullcontext(lambda: None) as reseed:

            def train(others: Windows) -> PythonEngine:
                reseed()
                return self.kind(self.factory(), others, self.gate)

            trained, seconds = self.on.trained(user, train, self._shared)

            def start() -> Engine:
                try:
                    engine = trained.copy()
                except Exception:  # One that cannot be copied, for any reason, is trained afresh.
                    engine = train(self.on.train[self.on.train.user != user])
                reseed()
                return engine

            return {self.name: self.on.run(user, start, seconds)}


def in_training_classes(method: Method, train: Windows, test: Windows) -> Ints:
    """A tested label that is not exactly one of the learner's classes teaches nothing."""
    classes = train.schema.classes
    same = (method.right_answers(name, classes) for name in test.schema.classes)
    index = [classes.index(names[0]) if len(names) == 1 else NO_ANSWER for names in same]
    return np.where(test.scored, np.array([*index, NO_ANSWER])[test.label], NO_ANSWER)
