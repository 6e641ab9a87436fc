"""Table 5 as a serial loop over instances, which is what a replicator would otherwise write.

Usage: plain_loop.py capymoa|river HAPT.zip. Prints the cells as JSON.
Each member is trained once per fold and shared between the columns.
"""

import copy
import json
import sys
from typing import Any

import numpy as np
from plain_features import read_windows

CLASSES = 12
COLUMNS = ("NaiveBayes", "VFDT", "KNN", "Democratic", "Confidence")


class CapyMoa:
    def __init__(self) -> None:
        from capymoa import base, core, stream
        from jpype import JClass

        self._base, self._core, self._class = base, core, JClass
        self._schema = stream.Schema.from_custom(
            [*(f"f{i}" for i in range(20)), "activity"],
            "activity",
            {"activity": [str(c) for c in range(CLASSES)]},
        )

    def members(self) -> list[Any]:
        # The bare Java classes, since CapyMOA's own wrappers have other defaults than MOA.
        names = ("bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN")
        classes = (self._class(f"moa.classifiers.{name}") for name in names)
        return [self._base.MOAClassifier(java, self._schema) for java in classes]

    def instance(self, features: Any, label: int) -> Any:
        return self._core.LabeledInstance.from_array(self._schema, features, label)

    def learn(self, member: Any, instance: Any) -> None:
        member.train(instance)

    def votes(self, member: Any, instance: Any) -> Any:
        votes = member.predict_proba(instance)
        return np.zeros(CLASSES) if votes is None else votes

    def copy(self, member: Any) -> Any:
        twin = object.__new__(type(member))
        vars(twin).update(vars(member), moa_learner=member.moa_learner.copy())
        return twin


class River:
    """River's nearest equivalents. They are other implementations, so the cells differ."""

    def members(self) -> list[Any]:
        from river import naive_bayes, neighbors, tree

        search = neighbors.LazySearch(window_size=1000)
        knn = neighbors.KNNClassifier(n_neighbors=10, engine=search, weighted=False)
        return [naive_bayes.GaussianNB(), tree.HoeffdingTreeClassifier(), knn]

    def instance(self, features: Any, label: int) -> Any:
        return dict(enumerate(features.tolist())), label

    def learn(self, member: Any, instance: Any) -> None:
        member.learn_one(*instance)

    def votes(self, member: Any, instance: Any) -> Any:
        votes = member.predict_proba_one(instance[0])
        return np.array([votes.get(c, 0) for c in range(CLASSES)])

    def copy(self, member: Any) -> Any:
        return copy.deepcopy(member)


def answers(alone: list[Any], together: list[Any]) -> list[int]:
    def pick(votes: Any) -> int:
        return int(votes.argmax()) if votes.any() else -1

    picks = [pick(votes) for votes in together if votes.any()]
    leaders = {p for p in picks if picks.count(p) == max(map(picks.count, picks))}
    return [*map(pick, alone), leaders.pop() if len(leaders) == 1 else -1, pick(sum(together))]


def main(name: str, path: str) -> None:
    library = CapyMoa() if name == "capymoa" else River()
    features, counts, users = read_windows(path)
    instances = [
        library.instance(x, int(c.argmax())) for x, c in zip(features, counts, strict=True)
    ]
    accuracies = []
    for user in np.unique(users):
        frozen = library.members()
        for row in np.flatnonzero(users != user):
            for member in frozen:
                library.learn(member, instances[row])
        alone, together = ([library.copy(member) for member in frozen] for _ in range(2))
        hits = []
        for row in np.flatnonzero(users == user):
            osl, solo, joint = (
                [library.votes(member, instances[row]) for member in group]
                for group in (frozen, alone, together)
            )
            predictions = np.array([answers(osl, osl), answers(solo, joint)])
            hits.append((predictions >= 0) & (counts[row][predictions] > 0))
            lone = (([member], [votes]) for member, votes in zip(alone, solo, strict=True))
            for group, votes in (*lone, (together, joint)):
                label = int(votes[0].argmax())
                if all(vote[label] >= 0.999 for vote in votes):
                    learned = library.instance(features[row], label)
                    for member in group:
                        library.learn(member, learned)
        accuracies.append(100 * np.mean(hits, axis=0))
    rows = zip(("OSL", "OSSL"), np.mean(accuracies, axis=0).tolist(), strict=True)
    print(json.dumps({row: dict(zip(COLUMNS, values, strict=True)) for row, values in rows}))


if __name__ == "__main__":
    main(*sys.argv[1:])
