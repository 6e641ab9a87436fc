"""`compare` on ARFF files, CSV files and frames, with repeats, baselines and its outputs."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing, suppress

import numpy as np
import pandas as pd
import pytest
from helpers import COMMAND, fail, here, run, succeed
from river import forest, naive_bayes, tree
from sklearn.linear_model import SGDClassifier
from sklearn.naive_bayes import GaussianNB

from moa_ossl import Execution, Learner, OsslError, OsslWarning, Protocol, compare, start_jvm
from moa_ossl.bridge.locate import find_java, find_moa_jar
from moa_ossl.comparison.streams import read_instances
from moa_ossl.io.arff import write_arff

BAYES = "bayes.NaiveBayes"


@pytest.fixture(scope="module")
def frame():
    """Simulated: three sites, runs of one class, a nominal attribute, and missing values."""
    rng = np.random.default_rng(0)
    y, site = np.repeat(rng.integers(0, 3, 200), 3), np.repeat([10, 2, 1], 200)
    x = np.where(rng.random(600) < 0.05, np.nan, y + rng.normal(0, 0.7, 600) + site / 10)
    colour = np.array(["red", "dark, blue", None])[np.where(rng.random(600) < 0.7, y, 0)]
    return pd.DataFrame(
        {"site": site, "x": x, "colour": colour, "y": np.array(["-1", "1", "01"])[y]}
    )


@pytest.fixture
def arff(frame, tmp_path):
    data = read_instances(frame)
    write_arff(tmp_path / "a.arff", "simulated", data.schema, data.rows)
    return tmp_path / "a.arff"


def adapted(result):
    return [about["adapted"]["accuracy"] for about in result.learners.values()]


@pytest.mark.parametrize("group", [None, "site"])
def test_a_frame_a_csv_file_and_an_arff_file_give_the_same(frame, arff, tmp_path, group):
    frame.to_csv(tmp_path / "a.csv", index=False)
    frame.to_csv(tmp_path / "b.csv", index=False, sep=";", decimal=",", na_rep="?")
    learners = [
        "paper",
        GaussianNB(),
        tree.HoeffdingTreeClassifier(grace_period=20),
        naive_bayes.GaussianNB,
    ]
    first, *others = (
        compare(data, learners, label_share=0.1, group=group).learners
        for data in (frame, arff, tmp_path / "a.csv", tmp_path / "b.csv")
    )
    assert (others, len(first)) == ([first] * 3, 4)
    assert not group or all(about["adapted"]["accuracy"] > 60 for about in [*first.values()][:3])
    assert list(first["paper"]["users"]) == (["1", "2", "10"] if group else ["stream"])
    assert set(first["paper"]["adapted"]["confusion"]) == {"-1", "1", "01"}


def test_a_group_is_tested_on_what_the_others_taught(frame):
    own, others = (frame[rows].drop(columns="site") for rows in (frame.site == 2, frame.site != 2))
    right = Learner(BAYES).learn(others).predict(own) == own["y"]
    about = compare(frame, BAYES, Protocol(users="2"), group="site").learners[BAYES]
    assert about["frozen"]["accuracy"] == pytest.approx(100 * right.mean())


def test_accuracy_kappa_and_kappa_temporal_are_moas(frame, tmp_path):
    frame = frame.drop(columns="site")
    data = read_instances(frame)
    for name, rows in (("train", data.rows[:120]), ("test", data.rows[120:])):
        write_arff(tmp_path / f"{name}.arff", "simulated", data.schema, rows)
    java = [find_java().home / "bin" / "java", "-cp", find_moa_jar(), "moa.DoTask"]
    for task in (
        f"LearnModel -l {BAYES} -s (ArffFileStream -f train.arff) -O m.moa",
        "EvaluatePrequential -l file:m.moa -s (ArffFileStream -f test.arff) -d out.csv "
        "-e BasicClassificationPerformanceEvaluator",
    ):
        succeed(task, command=java, cwd=tmp_path)
    theirs = pd.read_csv(tmp_path / "out.csv").iloc[-1]
    ours = compare(frame, BAYES, label_share=1).learners[BAYES]
    names = ("classifications correct", "Kappa Statistic", "Kappa Temporal Statistic")
    assert [
        ours["adapted"][key] for key in ("accuracy", "kappa", "kappa_temporal")
    ] == pytest.approx([theirs[f"{name} (percent)"] for name in names])
    assert ours["gain"] == pytest.approx(ours["adapted"]["accuracy"] - ours["frozen"]["accuracy"])


def test_the_last_label_is_shown_with_any_budget_and_is_moas_no_change(frame):
    assert compare(frame, BAYES).baseline is None
    result = compare(frame, [BAYES, "functions.NoChange"], label_share=0.3, delay=2)
    assert result.baseline["adapted"] == result.learners["functions.NoChange"]["labels_only"]
    assert all("last-label" in text for text in (str(result), result.to_latex(), result.to_html()))
    assert adapted(compare(frame, "last-label", label_share=0.3, delay=2)) == [
        result.baseline["adapted"]["accuracy"]
    ]
    assert result.seconds[BAYES] > 0


@pytest.mark.parametrize("group", [None, "site"])
def test_each_share_and_repeat_is_the_run_that_it_stands_for(frame, group):
    learners = ["trees.HoeffdingTree -g 20", "meta.OzaBag -s 3", SGDClassifier]
    curve = compare(frame, learners, label_share=[0, 0.2], repeats=2, group=group)
    for result in curve:
        for number in (0, 1):
            protocol = Protocol(seed=number, order=number if group else 0)
            alone = compare(frame, learners, protocol, label_share=result.share, group=group)
            found = [about["repeats"][number]["adapted"] for about in result.learners.values()]
            assert found == pytest.approx(adapted(alone))
        means = [np.mean([r["adapted"] for r in a["repeats"]]) for a in result.learners.values()]
        assert adapted(result) == pytest.approx(means)


class Drawing:
    """It answers from the global generators, and counts its trainings."""

    trainings = 0

    def learn(self, features, activity):
        Drawing.trainings += not hasattr(self, "last")
        self.last = activity

    def predict(self, features):
        return {self.last: np.random.random(), "1": np.random.random()}  # noqa: NPY002


def test_shares_and_users_who_never_train_reuse_one_training(frame):
    Drawing.trainings, protocol = 0, Protocol(users="1,2", train_users="10")
    compare(frame, Drawing, protocol, label_share=[0, 0.1, 0.5], group="site")
    assert Drawing.trainings == 1


def test_the_seed_reaches_every_kind_of_python_learner(frame):
    learners = [Drawing, SGDClassifier(), forest.ARFClassifier(n_models=2, grace_period=10)]
    first, again, other = (
        adapted(compare(frame, learners, Protocol(seed=seed), Execution(jobs), group="site"))
        for seed, jobs in ((1, 1), (1, 3), (2, 1))
    )
    assert first == again
    assert all(np.not_equal(first, other))


def test_capymoas_learners_run_as_a_name_a_class_an_object_or_a_callable(frame):
    start_jvm()
    from capymoa.base import ClassifierSSL
    from capymoa.classifier import KNN, NaiveBayes, PassiveAggressiveClassifier
    from capymoa.stream.generator import SEA

    class Own(ClassifierSSL):
        def train(self, instance):
            self.last = instance.y_index

        def train_on_unlabeled(self, instance):
            self.last = 0

        def predict_proba(self, instance):
            return np.eye(3)[self.last]

    learners = {
        "moa": BAYES,
        "name": "capymoa.classifier:NaiveBayes",
        "class": NaiveBayes,
        "moa's kNN": "lazy.kNN -k 1",
        "object": KNN(SEA().get_schema(), k=1),
        "callable": lambda s: KNN(s, k=1),
        "semi-supervised": "capymoa.ssl:SLEADE",
        "own": Own,
        "in Python": PassiveAggressiveClassifier,
    }
    result = compare(frame.fillna({"x": 0, "colour": "none"}), learners, label_share=0.1)
    scores = adapted(result)
    assert (len(scores), len(set(scores[:3])), len(set(scores[3:6]))) == (9, 1, 1)
    *_, moa, own, python = result.learners.values()
    assert [one["adapts_by"] for one in (moa, own, python)] == ["its own step"] * 2 + [
        "labels only"
    ]
    assert own["adapted"]["accuracy"] != own["labels_only"]["accuracy"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,y\n" + "1,u\n" * 20 + "1;5,v\n", {}, r"line 22: '1;5' is not a number"),
        ("a,y\n1,u\n2\n", {}, "line 3: has 1 cells"),
        ('a,y\n1,u\n2,"v\n3,u\n', {}, "line 3: is not CSV"),
        ("a,y\n1,u\n", {}, "too few"),
        ("a,a,y\n1,1,u\n", {}, "share a name"),
        ("a,y\n1,u\n2,v\n", {"group": "b"}, "Choose from: a, y"),
        ("a,b,y\n1,1,u\n1,2,v\n", {"group": "a"}, "fewer than two groups"),
        ("a,b,y\n1,1,u\n2,2,?\n", {"group": "a"}, "no row of '2' has a class"),
        ("a,y\n" + "".join(f"1,{n / 7}\n" for n in range(99)), {}, "Put a nominal class last"),
        ("a,y\n" + "".join(f"id{n},u\n" for n in range(99)), {}, "Drop it"),
        ("a,y\n" + "1,u\n" * 9, {"protocol": Protocol(users="1")}, "--group"),
        ("a,y\n" + "1,u\n" * 9, {"protocol": Protocol(tilt=9)}, "is not a recording"),
        ("a,y\n" + "1,u\n" * 9, {"repeats": 0}, "0 repeats"),
    ],
)
def test_what_is_no_stream_is_refused_with_a_remedy(text, options, message, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(OsslError, match=message):
        compare(tmp_path / "a.csv", BAYES, **options)


@pytest.mark.parametrize(
    ("options", "said"), [({"header": False, "index": False}, "no header"), ({}, "row numbers")]
)
def test_a_missing_header_and_row_numbers_cost_no_row(frame, options, said, tmp_path):
    frame.to_csv(tmp_path / "a.csv", **options)
    with pytest.warns(OsslWarning, match=said):
        rows = read_instances(tmp_path / "a.csv").rows
    np.testing.assert_allclose(rows, read_instances(frame).rows)


def test_big_endian_numbers_are_read_as_they_are(frame):
    swapped = frame.astype({"x": ">f8", "site": ">i4"})
    assert (
        compare(swapped, BAYES, group="site").learners
        == compare(frame, BAYES, group="site").learners
    )
    assert (
        Learner(BAYES)
        .learn(swapped)
        .votes(swapped)
        .equals(Learner(BAYES).learn(frame).votes(frame))
    )


def test_every_output_says_who_was_trained_and_tested(small, tmp_path):
    result = compare(small, BAYES, Protocol(users="1-2", train_users="3-4"))
    title = result.plot(tmp_path / "a.pdf").get_suptitle()
    for text in (str(result), result.to_latex(), result.to_markdown(), result.to_html(), title):
        assert re.search(
            r"Tested on users 1-2 in \w+, and trained on users 3-4", " ".join(text.split())
        )
        assert not re.search("Leaving|4 users", text)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


LOUD = """
import atexit, os, jpype
print("importing")
atexit.register(print, "leaving")

class Loud:
    def learn(self, features, activity):
        self.last = activity

    def predict(self, features):
        os.write(1, b"raw")
        jpype.JClass("java.lang.System").out.print_("java")
        return {self.last: 1}

class Bad(Loud):
    def predict(self, features):
        raise GeneratorExit("\\\\end{tabular} \\u2603\\x1b\\n| <b>")
"""


def test_nothing_that_a_learner_prints_or_raises_spoils_an_output(arff, tmp_path):
    (tmp_path / "my_own.py").write_text(LOUD)
    learners = (
        "my_own:Loud",
        "my_own:Bad",
        "meta.OzaBag -s 2 -l (trees.HoeffdingTree -g 100 -c 0.01)",
    )
    options = [part for name in learners for part in ("--learner", name)]
    options += [
        "--label-share",
        "0.05,0.5",
        "--repeats",
        "2",
        "--latex",
        "t.tex",
        "--plot",
        "a.svg",
    ]
    done = run("compare", "--data", arff, *options, "--json", "-", cwd=tmp_path)
    assert done.returncode == 1
    assert [list(one["failures"]) for one in json.loads(done.stdout)["comparisons"]] == [
        ["my_own:Bad"]
    ] * 2
    latex = (tmp_path / "t.tex").read_text()
    assert r"my\_own:Loud & " in latex
    assert "GeneratorExit" not in latex
    assert not list(tmp_path.glob("*.journal"))
    if shutil.which("pdflatex"):
        page = r"\documentclass{article}\usepackage[margin=1in]{geometry}"
        page += r"\begin{document}\input{t}\end{document}"
        said = succeed("-halt-on-error", page, command=["pdflatex"], cwd=tmp_path).stdout
        assert "Overfull" not in said


SLOW = """
import os, time

class Slow:
    def learn(self, features, activity):
        self.last = activity

    def predict(self, features):
        if not hasattr(self, "began"):
            self.began = print(features[0], file=open("log", "a"), flush=True)
            while os.environ.get("STALL") and len(set(open("log"))) > 1:
                time.sleep(1)
        return {self.last: 1}
"""


def test_a_killed_run_resumes_with_the_folds_that_it_had_finished(frame, tmp_path):
    frame.fillna({"x": 0}).to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "slow.py").write_text(SLOW)
    command = [
        "compare",
        "--data",
        "a.csv",
        "--group",
        "site",
        "--learner",
        "slow:Slow",
        "--jobs",
        "1",
    ]

    def kept():
        path = f"file:{tmp_path / 'a.json.journal'}?mode=ro"
        with suppress(sqlite3.Error), closing(sqlite3.connect(path, uri=True)) as db:
            return db.execute("SELECT count(*) FROM folds").fetchone()[0]

    env = os.environ | {"STALL": "1"}
    with subprocess.Popen(
        [*COMMAND, *command, "--json", "a.json"], cwd=tmp_path, env=env
    ) as process:
        while not kept() and process.poll() is None:
            time.sleep(0.05)
        process.kill()
    finished = (tmp_path / "log").read_text().split()[0]
    (tmp_path / "log").unlink()
    succeed(*command, "--json", "a.json", cwd=tmp_path)
    assert finished not in (tmp_path / "log").read_text().split()
    succeed(*command, "--json", "b.json", cwd=tmp_path)
    resumed, whole = (json.loads((tmp_path / f"{n}.json").read_text())["learners"] for n in "ab")
    assert resumed == whole


def test_a_journal_is_not_reused_for_other_settings_or_another_learner(frame, tmp_path):
    for learner, options in (
        (GaussianNB(), {}),
        (GaussianNB(var_smoothing=9), {}),
        (GaussianNB(), {"train_share": 0.5}),
        (GaussianNB(), {"label_share": 0.5}),
    ):
        with_journal = compare(frame, {"it": learner}, journal=tmp_path / "j", **options)
        assert with_journal.learners == compare(frame, {"it": learner}, **options).learners


def test_a_method_that_needs_recordings_says_so_and_spares_the_others(arff):
    assert "needs recordings" in fail("compare", "--data", arff, "--learner", "personal")
    assert "20 consecutive blocks" in " ".join(
        here("compare", "--data", arff, "--learner", BAYES).split()
    )
