"""Sorting the learners of a comparison into groups, whose folds share their training."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any

from moa_ossl.bridge.classifier import parse
from moa_ossl.bridge.motion import WINDOW
from moa_ossl.comparison import fold_runners as runners
from moa_ossl.comparison.design import Design
from moa_ossl.comparison.learners.baseline import LAST_LABEL
from moa_ossl.comparison.streams import Instances
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.leave_one_out import prepare
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema
from moa_ossl.methods.interface import Column, Method
from moa_ossl.recognition.contents import with_motion


@dataclass(frozen=True, eq=False)
class LearnerGroup:
    names: tuple[str, ...]
    repeats: tuple[int, ...]
    """The runner's outcomes are for each of these in turn, and then by budget."""
    runner: runners.FoldRunner
    method: Method
    on: runners.FoldData


class LearnerGroups:
    """Takes the learners one by one. It computes each method's features once."""

    def __init__(self, design: Design, fast: bool) -> None:
        self._design, self._fast, self._paper = design, fast, design.paper
        self._no_labels = not any(budget.share for budget in design.budgets)
        self._windows, self._fold_data = cache(self._cut), cache(self._data_of)
        self._groups, self._shared = list[LearnerGroup](), dict[str, Column]()
        self.resolved = dict[str, Any]()
        """What each name turned out to stand for."""
        self.schema: Schema = self._windows(self._paper, False)[0].schema

    def add(self, name: str, learner: Any) -> None:
        paper = self._paper
        found = self.resolved[name] = runners.resolve(learner, paper.admission, self.schema)
        if isinstance(found, Column):
            self._shared[name] = found
        elif isinstance(found, Method) and (column := found.column):
            setup = (found.sliding, found.features, column.members)
            if (paper.sliding, paper.features, paper.members) == setup:
                self._shared[name] = column
            else:
                self._groups += self._of_columns({name: column}, found)
        elif isinstance(found, Method):
            self._groups += self._of_method(name, found)
        elif found == LAST_LABEL:
            for repeats, on in self._trainings(paper, False):
                runner = runners.LastLabelFolds(name, on)
                self._groups.append(LearnerGroup((name,), repeats, runner, paper, on))
        elif isinstance(found, str):
            self._groups += self._of_columns({name: Column((found,), paper.admission)}, paper, True)
        else:
            for repeats, on in self._trainings(paper, True):
                factory = replace(found.factory, seed=on.seed)
                python = runners.PythonFolds(name, factory, paper.admission, on, found.kind)
                self._groups.append(LearnerGroup((name,), repeats, python, paper, on))

    def all(self) -> list[LearnerGroup]:
        shared = self._of_columns(self._shared, self._paper) if self._shared else ()
        return [*shared, *self._groups]

    def _of_columns(
        self, columns: Mapping[str, Column], method: Method, lone: bool = False
    ) -> Iterator[LearnerGroup]:
        specs = {spec for column in columns.values() for spec in column.members}
        random = self._design.repeats > 1 and any(parse(spec).isRandomizable() for spec in specs)
        for repeats, on in self._trainings(method, random):
            runner: runners.FoldRunner = (
                runners.UnlabelledColumns(columns, on, self._fast)
                if self._no_labels and not lone
                else runners.MoaFolds(columns, on, self._fast, lone)
            )
            yield LearnerGroup(tuple(columns), repeats, runner, method, on)

    def _of_method(self, name: str, method: Method) -> Iterator[LearnerGroup]:
        if not isinstance(data := self._design.data, Dataset):
            raise OsslError("This method needs recordings, and not a stream. Use another learner.")
        method = method.resolve_defaults(data)
        taught = not (self._no_labels or method.learns_labels)
        random = any(field.name == "seed" for field in fields(method))
        for repeats, on in self._trainings(method, random, taught):
            own = (
                replace(method, **{"seed": vars(method)["seed"] + repeats[0]}) if random else method
            )
            runner: runners.FoldRunner = (
                runners.UnlabelledMethod(name, own, on, self._fast)
                if self._no_labels
                else runners.MethodFolds(name, own, on)
            )
            yield LearnerGroup((name,), repeats, runner, method, on)

    def _trainings(
        self, method: Method, random: bool, taught: bool = False
    ) -> list[tuple[tuple[int, ...], runners.FoldData]]:
        """Repeats share a training if it has no seed, and only one user to put in order."""
        repeats = tuple(range(self._design.repeats))
        alike = not random and len(self._windows(method, taught)[0].users) == 1
        sharing = [repeats] if alike else [(repeat,) for repeat in repeats]
        return [(some, self._fold_data(method, taught, some)) for some in sharing]

    def _data_of(self, method: Method, taught: bool, repeats: Sequence[int]) -> runners.FoldData:
        design, (train, test) = self._design, self._windows(method, taught)
        labels = test.label
        if isinstance(design.data, Dataset):
            labels = runners.in_training_classes(method, train, test)
        protocols = [design.protocol_of(repeat) for repeat in repeats]
        budgets = tuple(replace(b, seed=p.seed) for p in protocols for b in design.budgets)
        first = protocols[0]
        return runners.FoldData(first.in_order(train), test, labels, budgets, first.seed)

    def _cut(self, method: Method, taught: bool) -> tuple[Windows, Windows]:
        data, protocol = self._design.data, replace(self._design.protocol, order=0)
        if isinstance(data, Instances):
            return self._design.split(data)
        train, test = prepare(data, method, protocol)
        if taught and method.window < WINDOW:
            raise OsslError(
                f"To learn from labels, this method needs windows of {WINDOW} samples or more."
            )
        if taught and (features := with_motion(method)) is not method.features:
            tested = protocol.split(method.select_channels(data))[1]
            test = method.windows(tested, protocol.uncut, features)
        return train, test
