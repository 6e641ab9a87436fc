"""What a comparison says that it found, and where MOA would count otherwise. Data is simulated."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from helpers import succeed
from sklearn.linear_model import SGDClassifier
from sklearn.naive_bayes import GaussianNB

from moa_ossl import compare
from moa_ossl.bridge.locate import find_java, find_moa_jar
from moa_ossl.comparison.streams import read_instances
from moa_ossl.io.arff import write_arff

BAYES = "bayes.NaiveBayes"
CLUSTERS = "semisupervised.ClusterAndLabelClassifier"


def stream(groups=1, rows=600):
    rng = np.random.default_rng(0)
    y = rng.integers(0, 2, rows)
    frame = pd.DataFrame({"x": y + rng.normal(0, 0.4, rows), "y": np.array(["u", "v"])[y]})
    return frame if groups == 1 else frame.assign(who=np.arange(rows) % groups)[["who", "x", "y"]]


@pytest.fixture(scope="module")
def unanswerable():
    """As in Electricity, an attribute is constant during training and then begins to vary."""
    frame = stream()
    frame.insert(0, "late", np.where(np.arange(600) < 300, 0.5, np.linspace(1, 2, 600)))
    return frame


@pytest.mark.parametrize(
    ("learner", "stage", "options"),
    [(BAYES, "frozen", f"-a -b {BAYES}"), (CLUSTERS, "adapted", f"-l {CLUSTERS}")],
)
def test_moas_figure_is_the_one_that_moas_own_task_gives(
    unanswerable, tmp_path, learner, stage, options
):
    data = read_instances(unanswerable)
    write_arff(tmp_path / "a.arff", "simulated", data.schema, data.rows)
    task = f"EvaluateInterleavedTestThenTrainSSLDelayed {options} -s (ArffFileStream -f a.arff)"
    java = [find_java().home / "bin" / "java", "-cp", find_moa_jar(), "moa.DoTask"]
    printed = succeed(f"{task} -p 120 -j 0 -k -1", command=java, cwd=tmp_path).stdout
    theirs = pd.read_csv(io.StringIO(printed))["classifications correct (percent)"].iloc[-1]
    ours = compare(unanswerable, learner).learners[learner][stage]
    assert ours["moa_accuracy"] == pytest.approx(theirs)
    assert ours["no_answer"] > 50 > ours["accuracy"]


def test_every_output_reports_the_rows_with_no_answer(unanswerable):
    result = compare(unanswerable, BAYES)
    adapted = result.learners[BAYES]["adapted"]
    assert adapted["no_answer"] == 62.5
    for text in (str(result), result.to_markdown(), result.to_latex(), result.to_html()):
        assert "gave no answer for 62.5" in " ".join(text.split())
        assert f"{adapted['moa_accuracy']:.2f}" in text
    (row,) = pd.read_csv(io.StringIO(result.to_csv())).itertuples()
    assert row.adapted_no_answer == 62.5
    assert row.adapted_moa_accuracy == pytest.approx(adapted["moa_accuracy"], abs=0.01)


@pytest.mark.parametrize("learner", [GaussianNB(), SGDClassifier(loss="log_loss")])
def test_scikit_learn_learns_a_class_that_first_appears_after_training(learner):
    frame = stream()
    frame.loc[300::2, ["x", "y"]] = [[5 + n / 1000, "w"] for n in range(150)]
    result = compare(frame, {"learner": learner}, label_share=1)
    assert result.learners["learner"]["adapted"]["confusion"]["w"]["w"] > 100
    assert "1 first appear" in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("groups", "ending"),
    [
        (5, r"but there are too few groups for any .* significant \(5, where it takes 6\)"),
        (6, r"which is statistically significant \(p = 0.031\)"),
    ],
)
def test_one_sentence_says_who_is_better_and_whether_that_is_significant(groups, ending):
    result = compare(stream(groups), ["last-label", BAYES], group="who")
    worse, better = (about["adapted"]["accuracy"] for about in result.learners.values())
    lead = f"{BAYES} is better, at {better:.2f}%: {better - worse:.2f} points above last-label"
    assert re.search(f"{lead}, {ending}", " ".join(str(result).split()))


def test_a_lead_that_most_groups_contradict_is_not_called_significant():
    class Always:
        def __init__(self, answer):
            self.answer = answer

        def learn(self, features, activity):
            pass

        def predict(self, features):
            return {self.answer: 1.0}

    heads = [100] + [48] * 19
    y = [answer for count in heads for answer in ["u"] * count + ["v"] * (100 - count)]
    frame = pd.DataFrame({"who": np.repeat(range(20), 100), "x": 0.5, "y": y})
    said = " ".join(str(compare(frame, {"V": Always("v"), "U": Always("u")}, group="who")).split())
    assert "1.20 points above V, but the evidence is mixed: it holds for 1 of the groups" in said


def test_nothing_on_the_page_is_cut_off_on_a_phone(browser):
    names = [f"meta.OzaBag -l (trees.HoeffdingTree -g 200 -c 0.0000001) -s {n}" for n in (2, 3)]
    page = browser.new_page(viewport={"width": 360, "height": 740})
    page.set_content(compare(stream(), names, label_share=0.1).to_html())
    edges = page.eval_on_selector_all(
        "td, th, img, p, caption", "all => all.map(one => one.getBoundingClientRect().right)"
    )
    assert len(edges) > 50
    assert max(edges) <= 360
