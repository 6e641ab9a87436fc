"""No learner sees a tested label, whichever folds or calls came before. All data is simulated."""

import importlib
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from river import neighbors
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier

from moa_ossl import Execution, OsslWarning, Protocol, compare, start_jvm, window_frame
from moa_ossl.comparison.streams import read_instances

NEAREST = "lazy.kNN -k 1 -w 5000"
ONE_JOB = Execution(jobs=1)


class Memory:
    """It is right about any row that it has ever been taught."""

    def __init__(self, seen=None):
        self.seen = {} if seen is None else seen

    def learn(self, features, activity):
        self.seen[features.tobytes()] = activity

    def predict(self, features):
        return {self.seen.get(features.tobytes(), "heads"): 1.0}


@pytest.fixture(scope="module")
def lots():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(360, 3)), columns=list("abc"))
    return frame.assign(who=np.repeat([1, 2, 3], 120), y=rng.choice(["heads", "tails"], 360))


def test_with_labels_drawn_by_lot_every_sort_of_learner_scores_at_chance(lots):
    start_jvm()
    from capymoa.classifier import KNN

    memory, river = Memory(), neighbors.KNNClassifier(1, neighbors.LazySearch(window_size=500))
    scikit = KNeighborsClassifier(1).fit(lots[list("abc")].to_numpy(), lots["y"])
    learners = {
        "the paper's": "paper",
        "MOA's": NEAREST,
        "one that stores rows in the header": f"meta.imbalanced.CSMOTE -l ({NEAREST}) -k 1 -m 10",
        "another": f"meta.imbalanced.OnlineSMOTEBagging -l ({NEAREST}) -s 2",
        "ours": f"ossl.AdaptiveEnsemble -l ({NEAREST},bayes.NaiveBayes)",
        "CapyMOA's": lambda schema: KNN(schema, k=1),
        "scikit-learn's, already fitted": scikit,
        "River's": river,
        "River's, always the same object": lambda: river,
        "one's own": Memory,
        "one's own, as an object": memory,
        "one's own, always the same object": lambda: memory,
        "one's own, always with the same dictionary": partial(Memory, {}),
    }
    # Each later run follows calls and folds that were given the labels that it is tested on.
    alone, everyone, again = (
        compare(lots, learners, Protocol(users=users), ONE_JOB, group="who")
        for users in ("3", None, "3")
    )
    assert list(everyone.learners) == list(learners)
    for name in learners:
        scores = [run.learners[name]["users"] for run in (alone, everyone, again)]
        assert scores[0]["3"] == scores[1]["3"] == scores[2]["3"], name
        # Chance is 50%, and 65% is more than three standard deviations above it.
        assert max(max(user.values()) for user in scores[1].values()) < 65, name


@pytest.mark.parametrize("saved", [False, True])
def test_a_frame_of_windows_is_scored_on_its_activity_and_gives_nothing_away(
    small, saved, tmp_path
):
    frame = window_frame(small)
    frame.to_csv(tmp_path / "a.csv", index=False)
    with pytest.warns(OsslWarning, match="give the class away, and are left out"):
        about = read_instances(tmp_path / "a.csv" if saved else frame, "user").describe()
    assert (about["class"], about["nominal"]) == ("activity", [])
    assert "present" in about["left_out"]


def test_a_value_that_a_lambda_captured_is_part_of_its_identity(lots, tmp_path):
    def frozen(prior, journal):
        learner = {"nb": lambda: GaussianNB(priors=[prior, 1 - prior])}
        return compare(lots, learner, group="who", journal=journal).learners["nb"]["frozen"]

    first, second = (frozen(prior, tmp_path / "journal") for prior in (0.5, 0.999))
    assert first != second == frozen(0.999, None)


def test_a_learner_that_cannot_be_identified_is_run_again(lots, tmp_path):
    answer = "heads"

    class Constant(Memory):
        def predict(self, _features):
            return {answer: 1.0}

    def frozen():
        with pytest.warns(OsslWarning, match="not kept in the journal"):
            result = compare(lots, Constant, group="who", journal=tmp_path / "journal")
        return result.learners["Constant"]["frozen"]["accuracy"]

    heads, answer = frozen(), "tails"
    assert frozen() == pytest.approx(100 - heads)
    assert heads != pytest.approx(50)


MODULE = """
from types import SimpleNamespace
SETTINGS = SimpleNamespace(swapped=False)
class Constant:
    def learn(self, features, activity): pass
    def predict(self, features): return {%r[SETTINGS.swapped]: 1.0}
"""


@pytest.mark.parametrize("change", ["a setting", "a file that was edited after its import"])
def test_a_module_of_ones_own_is_identified_as_it_is_loaded(lots, tmp_path, monkeypatch, change):
    def frozen():
        result = compare(lots, "mine:Constant", group="who", journal=tmp_path / "journal")
        return result.learners["mine:Constant"]["frozen"]["accuracy"]

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.delitem(sys.modules, "mine", raising=False)
    (tmp_path / "mine.py").write_text(MODULE % (("heads", "tails"),))
    mine = importlib.import_module("mine")
    if change != "a setting":
        (tmp_path / "mine.py").write_text(MODULE % (("tails", "heads"),))
    heads = frozen()
    if change == "a setting":
        mine.SETTINGS.swapped = True
    else:
        importlib.reload(mine)
    assert frozen() == pytest.approx(100 - heads)
