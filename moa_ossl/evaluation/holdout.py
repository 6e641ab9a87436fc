"""Training once and testing frozen, for the paper's supervised experiments."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.bridge.committee import decide
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.features.windows import Windows
from moa_ossl.methods.interface import Column
from moa_ossl.methods.paper.members import new_member


@dataclass(frozen=True)
class Holdout:
    """Call with a member to get its votes on the test windows."""

    train: Windows
    features: Floats
    seed: int
    fast: bool

    def __call__(self, spec: str) -> Floats:
        member = new_member(spec, self.train.schema, self.seed, self.fast)
        member.learn(self.train.rows())
        return member.votes(self.features)


def hold_out(
    train: Windows, test: Windows, columns: Mapping[str, Column], seed: int, execution: Execution
) -> dict[str, Ints]:
    """Each column's predictions."""
    specs = list(dict.fromkeys(spec for column in columns.values() for spec in column.members))
    work = Holdout(train, test.features, seed, execution.fast)
    votes = dict(execution.map(work, specs, "Members"))
    return {
        name: decide(column.rule, np.stack([votes[spec] for spec in column.members], axis=1))[0]
        for name, column in columns.items()
    }


def first_half_of_each_class(windows: Windows, source: str, share: float = 0.5) -> Bools:
    """Mark the first half, or another share, of each activity's windows. It is rounded up."""
    if not 0 < share < 1:
        raise OsslError(f"A split of {share:g} cannot be used. Give a share between 0 and 1.")
    first = np.zeros(len(windows), dtype=bool)
    labels = windows.label
    for label in np.unique(labels):
        rows = np.flatnonzero(labels == label)
        first[rows[: math.ceil(round(share * len(rows), 9))]] = True
    if first.all():
        raise OsslError(
            f"{source}: no activity is labelled often enough for user {windows.users[0]}, so "
            "nothing is left to test on. Add recordings, or give a smaller --split."
        )
    return first


def halve_users(users: Sequence[str], source: str) -> tuple[Sequence[str], Sequence[str]]:
    """The first half of the users, rounded up, and the rest."""
    if len(users) < 2:
        raise OsslError(f"{source}: has too few users to split for this table. Add recordings.")
    middle = (len(users) + 1) // 2
    return users[:middle], users[middle:]
