"""The paper's prequential run for one left-out user, with as much as possible done once."""

import threading
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Floats, Ints
from moa_ossl.bridge.classifier import Classifier
from moa_ossl.bridge.committee import RULES, Committee, Gate, decide
from moa_ossl.errors import OsslError
from moa_ossl.features.windows import Windows
from moa_ossl.methods.engine import Engine, Steps
from moa_ossl.methods.interface import Column
from moa_ossl.methods.paper.members import MEMBER_NAMES, new_member, remembered, warn_of_own_steps
from moa_ossl.methods.prequential import Trace, Unlabelled, prequential
from moa_ossl.stopwatch import Stopwatch


def lone_columns(members: Sequence[str], gate: Gate | None = None) -> dict[str, Column]:
    return {MEMBER_NAMES.get(member, member): Column((member,), gate) for member in members}


def all_columns(members: tuple[str, ...], gate: Gate | None = None) -> dict[str, Column]:
    """Each member alone, then the two ensembles."""
    ensembles = {rule.capitalize(): Column(members, gate, rule) for rule in reversed(RULES)}
    return lone_columns(members, gate) | ensembles


class Trainer:
    """Trains members on all users but one.

    Every fold learns the same windows until it reaches its own user. So one set of members walks
    through the windows once, and each fold continues from a copy of it. A member that Java cannot
    serialise, and so cannot copy, is trained afresh each time.
    """

    def __init__(self, train: Windows, specs: Iterable[str], seed: int, fast: bool) -> None:
        self._settings = (train, tuple(dict.fromkeys(specs)), seed, fast)
        self._rows = train.rows()
        self._lock = threading.Lock()
        self._prefix: dict[str, Classifier] = {}
        self._prefix_length = 0
        self._uncopyable: set[str] = set()

    def __reduce__(self) -> tuple[Any, ...]:
        return Trainer, self._settings  # Java objects stay in their process

    def without(self, user: str | None, watch: Stopwatch | None = None) -> dict[str, Classifier]:
        """`watch` is charged each member's time, under its command line."""
        watch = watch or Stopwatch()
        others = self._settings[0].user != user
        shared = len(others) if others.all() else int(others.argmin())
        with self._lock:
            members = self._copies(shared, watch) if shared >= self._prefix_length else {}
        rest = self._rows[shared:][others[shared:]]
        for spec in self._settings[1]:
            with watch.timing(spec):
                if spec in members:
                    members[spec].learn(remembered(members[spec], rest))
                else:
                    members[spec] = self._afresh(spec, user)
        return {spec: members[spec] for spec in self._settings[1]}

    def copy(self, spec: str, member: Classifier, user: str | None) -> Classifier:
        """Another like a member from `without`, which must have learned nothing since."""
        return self._copy(spec, member) or self._afresh(spec, user)

    def _copies(self, length: int, watch: Stopwatch) -> dict[str, Classifier]:
        """Walk on, until so many windows are learned."""
        rows, self._prefix_length, copies = self._rows[self._prefix_length : length], length, {}
        for spec in self._settings[1]:
            if spec not in self._uncopyable:
                self._prefix[spec] = self._prefix.get(spec) or self._untrained(spec)
                with watch.timing(spec):
                    self._prefix[spec].learn(rows)
                    copies[spec] = self._copy(spec, self._prefix[spec])
        return {spec: member for spec, member in copies.items() if member}

    def _copy(self, spec: str, member: Classifier) -> Classifier | None:
        if spec not in self._uncopyable:
            with suppress(OsslError):
                return member.copy()
        self._uncopyable.add(spec)
        return None

    def _afresh(self, spec: str, user: str | None) -> Classifier:
        member = self._untrained(spec)
        member.learn(remembered(member, self._rows[self._settings[0].user != user]))
        return member

    def _untrained(self, spec: str) -> Classifier:
        train, _, seed, fast = self._settings
        return new_member(spec, train.schema, seed, fast)


class PaperFolds:
    """Call with a user to get that user's trace for each column."""

    def __init__(
        self,
        train: Windows,
        test: Unlabelled,
        columns: Mapping[str, Column],
        *,
        seed: int = 0,
        fast: bool = False,
        leave_out: bool = True,
    ) -> None:
        specs = (spec for column in columns.values() for spec in column.members)
        self._trainer = Trainer(train, specs, seed, fast)
        self._features, self._user = test.features, test.user
        self._columns, self._leave_out = columns, leave_out
        warn_of_own_steps(
            spec for column in columns.values() if column.gate for spec in column.members
        )

    def __call__(self, user: str, watch: Stopwatch | None = None) -> dict[str, Trace]:
        left_out = user if self._leave_out else None
        members = self._trainer.without(left_out, watch)
        copy, features = (
            partial(self._trainer.copy, user=left_out),
            self._features[self._user == user],
        )
        return trace_columns(members, features, self._columns, copy, watch)


def trace_columns(
    members: Mapping[str, Classifier],
    features: Floats,
    columns: Mapping[str, Column],
    copy: Callable[[str, Classifier], Classifier] = lambda _, member: member.copy(),
    watch: Stopwatch | None = None,
) -> dict[str, Trace]:
    """Stream windows past each column, frozen and then self-training. Uses the members up.

    `watch` is charged for each member, and for each self-training run under its members and gate.
    """
    frozen, watch = {}, watch or Stopwatch()
    for spec, member in members.items():
        with watch.timing(spec):
            frozen[spec] = member.votes(features)

    def before(specs: tuple[str, ...]) -> Floats:
        return np.stack([frozen[spec] for spec in specs], axis=1)

    # The gate judges members, not the rule, so both ensembles learn alike and share one run.
    runs = dict.fromkeys((c.members, c.gate) for c in columns.values() if c.gate)
    uses = Counter(spec for specs, _ in runs for spec in specs)
    after: dict[tuple[tuple[str, ...], Gate | None], Floats] = {}
    learned: dict[tuple[tuple[str, ...], Gate | None], Ints] = {}
    for specs, gate in runs:
        uses.subtract(specs)
        own = [copy(spec, members[spec]) if uses[spec] else members[spec] for spec in specs]
        engine = _SharedRun(Committee(own, gate), gate, before(specs))
        with watch.timing((specs, gate)):
            learned[specs, gate] = prequential(
                engine, features, np.zeros(len(features), int), True
            )[1]
        after[specs, gate] = engine.votes

    traces = {}
    for name, column in columns.items():
        static = decide(column.rule, before(column.members))[0]
        if column.gate:
            run = column.members, column.gate
            traces[name] = Trace(static, decide(column.rule, after[run])[0], learned[run])
        else:
            traces[name] = Trace(static, static, np.full_like(static, NO_ANSWER))
    return traces


@dataclass
class _SharedRun(Engine):
    """Self-trains members on a whole stream in one step, and keeps their votes for every rule."""

    committee: Committee
    gate: Gate
    votes: Floats
    """By window, member and class. At first the frozen votes, which hold until the gate opens."""

    def step(self, features: Floats, recording: int, adapt: bool) -> Steps:
        labels = self.gate.admit(self.votes)
        if len(admitted := np.flatnonzero(labels != NO_ANSWER)):
            first = admitted[0]
            self.committee.learn(np.append(features[first], labels[first])[None])
            self.votes[first + 1 :] = self.committee.self_train(features[first + 1 :])
        return Steps(*decide("confidence", self.votes), self.gate.admit(self.votes))
