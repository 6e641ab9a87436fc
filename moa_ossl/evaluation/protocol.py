"""Who is trained on, who is tested, and under what conditions."""

import math
from dataclasses import dataclass, replace

import numpy as np

from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError, require_choice
from moa_ossl.evaluation.scoring import SCORING_RULES
from moa_ossl.features.orientation import tilt, user_rng
from moa_ossl.features.windows import Windows


@dataclass(frozen=True)
class Protocol:
    """The conditions of a leave-one-user-out evaluation. The defaults are the paper's.

    Args:
        scoring: A prediction is right if its activity is `present` in the window, fills `thirty`
            per cent of it, or is its majority (`strict`).
        users: The users to leave out in turn, such as `1-20,25`. None means all.
        train_users: The users to train on, less the one left out. None means all.
        tilt: Degrees to turn each left-out user's phone by, about a random axis.
        uncut: Stream the left-out user's recordings whole, unlabelled stretches included.
        shuffle: Put the left-out user's activities in a random order.
        order: If not 0, the seed of a random order of the training users.
        seed: Seeds the tilt, the shuffle, and any member that is random.
    """

    scoring: str = "present"
    users: str | None = None
    train_users: str | None = None
    tilt: float | None = None
    uncut: bool = False
    shuffle: bool = False
    order: int = 0
    seed: int = 0

    def __post_init__(self) -> None:
        require_choice("scoring rule", self.scoring, SCORING_RULES)
        for seed in (self.seed, self.order):
            if not 0 <= seed <= 2**30:
                raise OsslError(f"A seed of {seed} cannot be used. Give 0 to {2**30}.")
        if not math.isfinite(self.tilt or 0):
            raise OsslError(f"A tilt of {self.tilt} cannot be used. Give degrees, such as 30.")
        if self.shuffle and self.uncut:
            raise OsslError(
                "--shuffle cannot keep the recordings whole. Leave out --shuffle or --uncut."
            )

    def split(self, dataset: Dataset) -> tuple[Dataset, Dataset]:
        """The recordings to train on and to test on. A fold drops its user from the first."""
        streams = dataset.as_streams()
        train, test = streams.only(self.train_users), self.tested(streams)
        if len(train.users) == 1 and train.users[0] in test.users:
            raise OsslError(
                f"{dataset.source}: has only user {train.users[0]} to train on, so leaving them "
                "out leaves nobody. Add recordings of a second user."
            )
        return train, test

    def tested(self, dataset: Dataset) -> Dataset:
        """The recordings to test on, as they are streamed."""
        test = dataset.only(self.users).as_streams()
        if self.shuffle:
            test = test.with_recordings(_shuffled(test, user, self.seed) for user in test.users)
        return tilt(test, self.tilt or 0, self.seed)

    def in_order(self, train: Windows) -> Windows:
        """Put the training users in their order. Each user's windows keep theirs."""
        if not self.order:
            return train
        users, index = np.unique(train.user, return_inverse=True)
        rank = np.random.default_rng(self.order).permutation(len(users))
        return train[np.argsort(rank[index], kind="stable")]


def _shuffled(dataset: Dataset, user: str, seed: int) -> Recording:
    """All of a user's labelled stretches as one recording, in a random order."""
    whole = dataset.joined(user)
    return replace(whole, spans=user_rng(seed, user).permutation(whole.spans)).splice()
