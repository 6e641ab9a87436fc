"""Who trains and who is tested in a comparison, for recordings and for any other stream."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from moa_ossl.comparison.budget import Budget
from moa_ossl.comparison.streams import FIRST_PART, REST, Instances
from moa_ossl.datasets.recording import Dataset, select_users
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.features.windows import Windows
from moa_ossl.methods.paper.method import PaperMethod

USER, GROUP, BLOCK = "user", "group", "block"
"""What the intervals and the tests are over."""
BLOCKS = 20


@dataclass(frozen=True, eq=False)
class Design:
    data: Dataset | Instances
    protocol: Protocol = field(default_factory=Protocol)
    budgets: tuple[Budget, ...] = (Budget(),)
    repeats: int = 1
    paper: PaperMethod = field(default_factory=PaperMethod)
    """The windows, the features and the gate for learners that have none of their own."""

    def __post_init__(self) -> None:
        if not isinstance(self.repeats, int | np.integer) or not 1 <= self.repeats <= 1000:
            raise OsslError(f"{self.repeats} repeats cannot be run. Give 1 to 1000.")
        p = self.protocol
        if isinstance(self.data, Instances) and (p.tilt or p.uncut or p.shuffle):
            raise OsslError(
                f"{self.data.source}: is not a recording. Leave out --tilt, --uncut and --shuffle."
            )
        if self.unit == BLOCK and (p.users or p.train_users or p.order):
            raise OsslError(
                f"{self.data.source}: has no groups to choose or to order. Name their column with "
                "--group, or leave out --users, --train-users and --order."
            )

    @property
    def unit(self) -> str:
        return USER if isinstance(self.data, Dataset) else GROUP if self.data.group else BLOCK

    def protocol_of(self, repeat: int) -> Protocol:
        """The first repeat is the run that was asked for. Each later one takes the next seeds."""
        p = self.protocol
        order = p.order if self.unit == BLOCK else p.order + repeat
        return replace(p, seed=p.seed + repeat, order=order)

    def describe(self) -> dict[str, Any]:
        tested, trained = self._chosen()
        about: dict[str, Any] = {
            "unit": self.unit,
            "tested": list(tested),
            "trained": list(trained),
        }
        if isinstance(self.data, Dataset):
            return about
        rows = {"training_rows": int(np.isin(self.data.groups, trained).sum())}
        about = about | rows | {"tested_rows": int(np.isin(self.data.groups, tested).sum())}
        if self.unit == BLOCK:
            labels, classes = self.data.rows[:, -1], self.data.schema.classes
            late = np.setdiff1d(labels[~np.isnan(labels)], labels[self.data.groups == FIRST_PART])
            about["late_classes"] = [classes[int(index)] for index in late]
        return about

    def split(self, data: Instances) -> tuple[Windows, Windows]:
        """The instances to train on and to test on, each as a window of one sample."""
        (tested, trained), count = self._chosen(), len(data.rows)
        if len(trained) == 1 and trained[0] in tested:
            raise OsslError(
                f"{data.source}: has only the group {trained[0]} to train on, so leaving it out "
                "leaves none. Name another with --train-users."
            )
        counts = (data.rows[:, -1:] == np.arange(len(data.schema.classes))).astype(np.int32)
        group, ones = np.unique(data.groups, return_inverse=True)[1], np.ones(count, dtype=int)
        whole = Windows(
            data.schema, data.rows[:, :-1], counts, data.groups, group, np.arange(count), ones
        )
        return whole[whole.scored & np.isin(whole.user, trained)], whole[
            np.isin(whole.user, tested)
        ]

    def _chosen(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        if self.unit == BLOCK:
            return (REST,), (FIRST_PART,)
        users, source = self.data.users, self.data.source
        return (
            select_users(self.protocol.users, users, source),
            select_users(self.protocol.train_users, users, source),
        )
