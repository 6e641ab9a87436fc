"""From what a user names as a learner to the folds that test it."""

import copy
import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial, reduce
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Ints
from moa_ossl.bridge.calls import translate_java_errors
from moa_ossl.bridge.classifier import parse
from moa_ossl.bridge.committee import RULES, Gate
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.budget import Budget, Outcome, under_budgets
from moa_ossl.features.windows import Windows
from moa_ossl.methods import METHODS
from moa_ossl.methods.engine import GATE, OWN_STEP, Engine, SteppedEngine, Trace, Unlabelled
from moa_ossl.methods.interface import Folds, Method
from moa_ossl.methods.learners.java import MoaEngine, TaughtEngine
from moa_ossl.methods.learners.python import kind_of_learner
from moa_ossl.methods.paper.folds import Column, PaperFolds, Trainer
from moa_ossl.methods.paper.members import MEMBER_NAMES
from moa_ossl.models.contents import REFERENCE
from moa_ossl.models.model import Model

_PYTHON_NAME = re.compile(r"(?!file:)([\w.]+):([\w.]+)")
_WHAT_FITS = (
    "Give a MOA command line, a method, a scikit-learn or River classifier, an object with `learn` "
    "and `predict`, or module:callable."
)


@dataclass(frozen=True)
class Factory:
    """Makes an untrained Python learner for each fold: by a call, or as a copy of an object."""

    source: Any

    def __call__(self) -> Any:
        found = _imported(self.source) if isinstance(self.source, str) else self.source
        if isinstance(found, type) or (callable(found) and not kind_of_learner(found)):
            return found()
        return copy.deepcopy(found)


def resolve(learner: Any, gate: Gate) -> Method | Column | str | Factory:
    """One of the paper's learners is a `Column`, and any other of MOA's stays its command line."""
    if isinstance(learner, str) and not _PYTHON_NAME.fullmatch(learner := learner.strip()):
        return _by_name(learner, gate)
    factory = Factory(learner)
    made = factory()
    if isinstance(made, Model):
        raise OsslError("A saved model is not trained again. Score it with `evaluate`.")
    if type(made).__module__.startswith("moa_ossl.bridge"):  # It only wraps a MOA command line.
        return _by_name(getattr(made, "spec", None) or made.learner, gate)
    if isinstance(made, str):
        return _by_name(made, gate)
    if isinstance(made, Method):
        return made
    if not kind_of_learner(made):
        raise OsslError(f"{str(made)[:60]} is not a learner. {_WHAT_FITS}")
    return factory


def _by_name(name: str, gate: Gate) -> Method | Column | str:
    if name in METHODS:
        return METHODS[name]()
    short = name.removeprefix("moa.classifiers.")
    if short in MEMBER_NAMES:
        return Column((short,), gate)
    for rule in RULES:
        if short == f"ossl.{rule.capitalize()}Ensemble":
            return Column(tuple(MEMBER_NAMES), gate, rule)
    parse(name)
    return name


def _imported(name: str) -> Any:
    """A module may also lie in the current folder, as it would for `python -m`."""
    module, _, attribute = name.partition(":")
    if not find_spec(module.partition(".")[0]) and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return reduce(getattr, attribute.split("."), import_module(module))


@dataclass(frozen=True, eq=False)
class FoldData:
    """What the folds of one or more learners share."""

    train: Windows
    test: Windows
    labels: Ints
    """Of the tested windows, in the training classes. Only `under_budgets` reads them."""
    budgets: tuple[Budget, ...]
    seed: int

    def run(self, user: str, start: Callable[[], Engine]) -> list[Outcome]:
        rows = self.test.user == user
        with translate_java_errors("It failed", "Check its options, or use another."):
            return under_budgets(start, self.test[rows], self.labels[rows], self.budgets, self.seed)


FoldRunner = Callable[[str], Mapping[str, list[Outcome]]]
"""From a left-out user to each of its learners' outcomes, by name and then by budget."""


@dataclass(frozen=True, eq=False)
class WithoutLabels:
    """The very folds that `evaluate` and Table 5 run, which are never given a tested label."""

    folds: Folds
    names: Mapping[str, str]
    adapts: str

    @classmethod
    def of_columns(cls, columns: Mapping[str, Column], on: FoldData, fast: bool) -> "WithoutLabels":
        folds = PaperFolds(on.train, Unlabelled.of(on.test), columns, seed=on.seed, fast=fast)
        return cls(folds, {name: name for name in columns}, GATE)

    @classmethod
    def of_method(cls, name: str, method: Method, on: FoldData, fast: bool) -> "WithoutLabels":
        folds = method.folds(on.train, Unlabelled.of(on.test), on.seed, fast)
        return cls(folds, {method.name: name}, OWN_STEP)

    def __call__(self, user: str) -> dict[str, list[Outcome]]:
        return {self.names[key]: [self._outcome(trace)] for key, trace in self.folds(user).items()}

    def _outcome(self, trace: Trace) -> Outcome:
        return Outcome(trace, trace.frozen, np.zeros(len(trace.frozen), dtype=bool), self.adapts)


class MoaFolds:
    """Columns that share their members' training. A lone command line may adapt by itself."""

    def __init__(self, columns: Mapping[str, Column], on: FoldData, fast: bool, lone: bool) -> None:
        specs = (spec for column in columns.values() for spec in column.members)
        self._trainer = Trainer(on.train, specs, on.seed, fast)
        self._columns, self._on, self._lone = columns, on, lone

    def __call__(self, user: str) -> dict[str, list[Outcome]]:
        members = self._trainer.without(user)

        def start(column: Column) -> Engine:
            own = [self._trainer.copy(spec, members[spec], user) for spec in column.members]
            return MoaEngine(own, column.gate or Gate(), None if self._lone else column.rule)

        return {n: self._on.run(user, partial(start, c)) for n, c in self._columns.items()}


@dataclass(frozen=True, eq=False)
class MethodFolds:
    name: str
    method: Method
    on: FoldData

    def __call__(self, user: str) -> dict[str, list[Outcome]]:
        others = self.on.train[self.on.train.user != user]
        schema = others.schema
        arrays = self.method.fit(others)
        # The built-in base may have seen the tested person, so a base's own reference comes first.
        known = arrays if arrays.keys() >= set(REFERENCE) else Model.everyday().contents.learner
        reference = {name: known[name] for name in REFERENCE if not self.method.learns_labels}
        step = self.method.sliding.step

        def start() -> Engine:
            engine = SteppedEngine.if_needed(
                self.method.engine(schema, arrays), len(schema.classes)
            )
            return TaughtEngine(engine, schema, step, reference) if reference else engine

        return {self.name: self.on.run(user, start)}


@dataclass(frozen=True, eq=False)
class PythonFolds:
    name: str
    factory: Factory
    gate: Gate
    on: FoldData

    def __call__(self, user: str) -> dict[str, list[Outcome]]:
        def train() -> Engine:
            learner, others = self.factory(), self.on.train[self.on.train.user != user]
            if not (kind := kind_of_learner(learner)):
                raise OsslError(f"{str(learner)[:60]} is not a learner. {_WHAT_FITS}")
            return kind(learner, others, self.gate)

        trained = train()

        def start() -> Engine:
            try:
                return copy.deepcopy(trained)
            except Exception:  # One that cannot be copied, for any reason, is trained afresh.
                return train()

        return {self.name: self.on.run(user, start)}


def in_training_classes(method: Method, train: Windows, test: Windows) -> Ints:
    """A tested label that is not exactly one of the learner's classes teaches nothing."""
    classes = train.schema.classes
    same = (method.right_answers(name, classes) for name in test.schema.classes)
    index = [classes.index(names[0]) if len(names) == 1 else NO_ANSWER for names in same]
    return np.where(test.scored, np.array([*index, NO_ANSWER])[test.label], NO_ANSWER)
