import json
import re
import threading

import numpy as np
import pytest
from helpers import fail, here
from hypothesis import given
from hypothesis import strategies as st
from river import naive_bayes, neighbors
from sklearn.linear_model import Perceptron
from sklearn.naive_bayes import GaussianNB
from sklearn.tree import DecisionTreeClassifier

from moa_ossl import (
    EverydayMethod,
    Execution,
    MoaClassifier,
    Model,
    OsslError,
    OsslWarning,
    PaperMethod,
    PersonalMethod,
    Protocol,
    compare,
    evaluate,
    load,
    table,
)
from moa_ossl.comparison.budget import Budget, apart_from
from moa_ossl.comparison.design import Design
from moa_ossl.comparison.running import LEARNER, run_comparison

LAST = Protocol(users="4")
STAGES = ("frozen", "adapted")


class NearestMean:
    def __init__(self):
        self.means = {}

    def learn(self, features, activity):
        self.means[activity] = 0.9 * self.means.get(activity, features) + 0.1 * features

    def predict(self, features):
        return {
            name: np.exp(-9 * np.abs(mean - features).sum()) for name, mean in self.means.items()
        }


class Spy(NearestMean):
    """It cannot be copied. Each one writes what it is given in a list of its own."""

    def __init__(self, logs):
        super().__init__()
        self.lock, self.log = threading.Lock(), []
        logs.append(self.log)

    def learn(self, features, activity):
        self.log.append(("label", features[0]))
        super().learn(features, activity)

    def predict(self, features):
        self.log.append(("predict", features[0]))
        return super().predict(features)

    def learn_unlabelled(self, features):
        self.log.append(("unlabelled", features[0]))


def accuracies(result, stages=STAGES):
    return [[about[stage]["accuracy"] for stage in stages] for about in result.learners.values()]


def test_the_papers_learners_give_table_5s_cells_and_a_method_gives_its_evaluation(small):
    specs = ["bayes.NaiveBayes", "trees.HoeffdingTree", "lazy.kNN", "ossl.DemocraticEnsemble"]
    found, cells = accuracies(compare(small, [*specs, "paper", "personal"])), table(5, small).cells
    assert found[:5] == [[cells[row][name] for row in ("OSL", "OSSL")] for name in cells["OSL"]]
    personal = evaluate(small, PersonalMethod()).to_dict()
    assert found[5] == [personal[stage]["accuracy"] for stage in STAGES]


def test_a_budget_that_buys_no_label_changes_nothing(small):
    specs = ["lazy.kNN", "ossl.DemocraticEnsemble", "personal"]
    assert accuracies(compare(small, specs, label_share=1e-6)) == accuracies(compare(small, specs))


def test_naive_bayes_scores_alike_from_moa_scikit_learn_and_river(hapt):
    learners = ["bayes.NaiveBayes", GaussianNB(), naive_bayes.GaussianNB]
    first, *others = accuracies(compare(hapt.only("1-6"), learners, Protocol(users="1-2")))
    assert others == [pytest.approx(first, abs=1)] * 2


def test_the_result_says_how_each_learner_adapted(small):
    learners = {
        "its own step": "semisupervised.SelfTrainingClassifier -l bayes.NaiveBayes",
        "the paper's gate": MoaClassifier("meta.StreamingRandomPatches -s 2"),
        "labels only": Perceptron(),
        "frozen": DecisionTreeClassifier(random_state=0),
    }
    result = compare(small, learners, LAST, label_share=0.1)
    assert [about["adapts_by"] for about in result.learners.values()] == list(learners)
    assert [about["labels"] > 0 for about in result.learners.values()] == [True] * 3 + [False]
    assert len(result.pairs) == 6


@pytest.mark.parametrize("ask", ["random", "uncertain"])
@pytest.mark.parametrize("delay", [0, 3])
def test_a_label_comes_after_its_prediction_and_the_control_gets_the_same(small, ask, delay):
    logs = []
    result = compare(small, {"spy": lambda: Spy(logs)}, LAST, label_share=0.2, ask=ask, delay=delay)
    *_, adapting, control = (log[[k for k, _ in log].index("predict") :] for log in logs[-2:])
    assert [event for event in adapting if event[0] != "unlabelled"] == control
    predicted = []
    for kind, window in adapting:
        predicted += [window] * (kind == "predict")
        assert window == predicted[-1 - delay * (kind == "label")]
    offered = sum(kind == "unlabelled" for kind, _ in adapting)
    assert 0 < result.learners["spy"]["labels"] == len(predicted) - offered <= 0.2 * len(predicted)


@pytest.mark.parametrize("learner", ["paper", "personal", NearestMean])
def test_labels_help_on_a_turned_phone(small, learner):
    result = compare(small, [learner], Protocol(users="4", tilt=70), label_share=0.5)
    (about,) = result.learners.values()
    assert about["labels_only"]["accuracy"] > about["frozen"]["accuracy"]


@pytest.mark.parametrize("ask", ["random", "uncertain"])
@pytest.mark.parametrize("delay", [0, 5])
def test_a_learner_that_lags_never_pseudo_labels_a_labelled_window(small, ask, delay):
    budgets = (Budget(0.2, ask, delay),)
    results, _ = run_comparison(Design(small, LAST, budgets), {"it": "personal"}, Execution())
    ((result,),) = results["it"]
    pseudo_labelled = result.run.traces[LEARNER].learned >= 0
    assert not pseudo_labelled[result.asked].any()
    assert pseudo_labelled[np.roll(result.asked, -2)].any()


def test_labels_that_were_not_asked_for_reach_no_learner(small):
    tested = small.recordings[3]
    renamed = tested.relabelled(np.roll(np.arange(len(small.activities)), 1))
    logs = []
    for recording in (tested, renamed):
        data = small.with_recordings([*small.recordings[:3], recording])
        compare(data, {"spy": lambda: Spy(logs)}, LAST)
        assert not any(kind == "label" for kind, _ in logs[-1][-50:])
    assert logs[len(logs) // 2 - 1] == logs[-1]


@given(st.floats(0, 1), st.lists(st.floats(0, 1), min_size=1, max_size=300))
def test_asking_when_uncertain_never_overspends(share, confidences):
    ask = Budget(share or 1e-9, "uncertain").oracle([], "").ask
    spent = np.cumsum([ask(n, np.array([c])) for n, c in enumerate(confidences)])
    assert (spent <= share * np.arange(1, len(spent) + 1) + 1e-6).all()


def test_asking_when_uncertain_spends_the_budget_on_the_least_confident():
    confidences, ask = (
        np.random.default_rng(0).random(2000),
        Budget(0.05, "uncertain").oracle([], "").ask,
    )
    asked = np.array([ask(n, np.array([c])) for n, c in enumerate(confidences)])
    assert asked.sum() >= 90
    assert confidences[asked].mean() < 0.15


def test_windows_apart_share_no_sample_with_a_labelled_one(small):
    windows = PaperMethod().windows(small)
    asked = np.random.default_rng(0).random(len(windows)) < 0.05
    near = np.abs(windows.start[:, None] - windows.start[asked]) < 200
    near &= windows.recording[:, None] == windows.recording[asked]
    assert (apart_from(windows, asked) == ~near.any(axis=1)).all()


def test_one_learners_failure_spares_the_others(small):
    class Late(NearestMean):
        def predict(self, features):
            raise ZeroDivisionError("oops")

    with pytest.warns(OsslWarning, match="failed"):
        result = compare(small, ["no.Such", Late, "nowhere:Thing", 7, "bayes.NaiveBayes"], LAST)
    assert list(result.learners) == ["bayes.NaiveBayes"]
    assert list(result.failures) == ["no.Such", "nowhere:Thing", "7", "Late"]
    assert "On user 4: ZeroDivisionError: oops" in str(result).replace("\n", " ")


@pytest.mark.parametrize(
    ("learners", "options", "message"),
    [
        ([], {}, "no learner"),
        (["paper", "paper"], {}, "twice"),
        (["paper"], {"label_share": 5}, "label share of 5"),
        (["paper"], {"delay": -1}, "delay of -1"),
        (["paper"], {"ask": "often"}, "random, uncertain"),
        ([Model.everyday], {}, "Score it with `evaluate`"),
        ([neighbors.KNNRegressor()], {}, "failed"),
    ],
)
def test_what_cannot_be_compared_is_refused(small, learners, options, message):
    with pytest.raises(OsslError, match=message):
        compare(small, learners, LAST, **options)


def test_evaluate_takes_any_learner(small):
    scores = evaluate(small, GaussianNB()).to_dict()["adapted"]
    scores |= {"no_answer": 0, "moa_accuracy": pytest.approx(scores["accuracy"])}
    assert scores == compare(small, GaussianNB()).learners["GaussianNB()"]["adapted"]


def test_a_member_that_has_its_own_step_gets_a_warning(small):
    with pytest.warns(OsslWarning, match="pass it to `compare`"):
        evaluate(small, PaperMethod(members=("semisupervised.SelfTrainingClassifier",)), LAST)


def test_names_stay_text_in_every_form(small):
    name = "=<b>x</b> & 100% |"
    result = compare(small, {name: NearestMean, "other": "bayes.NaiveBayes"}, label_share=0.1)
    page = result.to_html()
    assert "&lt;b&gt;" in page
    assert not re.search(r"<b>|<script|https?:", page)
    assert r"100\%" in result.to_latex()
    assert r"100% \|" in result.to_markdown()
    assert result.to_csv().splitlines()[1].startswith(f"'{name}")


def test_the_command_imports_a_learner_from_the_current_folder(tmp_path):
    (tmp_path / "mine.py").write_text(
        "class Lazy:\n    def learn(self, features, activity): self.last = activity\n"
        "    def predict(self, features): return {self.last: 1}\n"
    )
    options = ("--learner", "mine:Lazy", "--learner", "mine:Gone", "--json", "a.json", "-q")
    said = fail("compare", "--data", "simulated", "--users", "1-2", *options, cwd=tmp_path)
    content = json.loads((tmp_path / "a.json").read_text())
    assert "Some learners failed: mine:Gone" in said
    assert {"frozen", "adapted", "gain_interval", "curve"} <= set(content["learners"]["mine:Lazy"])


def test_the_command_writes_each_form(small_folder, tmp_path):
    files = [
        (f"--{form}", tmp_path / form) for form in ("json", "csv", "markdown", "latex", "html")
    ]
    options = ("--learner", "paper", "--learner", "sklearn.naive_bayes:GaussianNB", "--fast")
    said = here("compare", "--data", small_folder, *options, *sum(files, ()))
    assert all("GaussianNB" in text for text in (said, *(path.read_text() for _, path in files)))


def test_budgets_that_share_their_training_give_what_each_gives_alone(small_folder):
    found = json.loads(here("beyond", small_folder, "--users", "4", "--json", "-"))["comparisons"]
    for share, together in zip((0, 0.01, 0.05), found, strict=True):
        alone = compare(load(small_folder), ["paper", "personal"], LAST, label_share=share)
        for name, about in alone.learners.items():
            assert together["learners"][name]["users"] == about["users"]


def test_the_everyday_method_takes_labels_and_nothing_of_the_built_in_model(hapt, monkeypatch):
    monkeypatch.delattr(Model, "everyday")
    method, protocol = EverydayMethod(examples=1500), Protocol(users="1", tilt=90)
    result = compare(hapt.only("1-3"), {"own": method}, protocol, label_share=0.3).learners["own"]
    assert result["labels_only"]["accuracy"] > result["frozen"]["accuracy"]
