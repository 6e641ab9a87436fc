"""Table 5 from MOA's own command line, with no Python between the file and the result."""

import csv
import os
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import ROOT, here, run

from moa_ossl import (
    Execution,
    OsslWarning,
    PaperMethod,
    Protocol,
    compare,
    evaluate,
    table,
)
from moa_ossl.bridge.locate import find_java, find_moa_jar, find_ossl_jar
from moa_ossl.features.windows import with_users
from moa_ossl.io.arff import write_arff

MEMBERS = "ossl.fast.FastNaiveBayes,ossl.fast.FastHoeffdingTree,ossl.FastKNN"
COLUMNS = {
    "NaiveBayes": "bayes.NaiveBayes",
    "VFDT": "ossl.fast.FastHoeffdingTree",
    "KNN": "ossl.FastKNN",
    "Democratic": f"ossl.DemocraticEnsemble -l {MEMBERS}",
    "Confidence": f"ossl.SelfTraining -l (ossl.ConfidenceEnsemble -l {MEMBERS})",
}


@pytest.fixture(scope="module")
def maven_release():
    jar = Path.home() / ".m2/repository/nz/ac/waikato/cms/moa/moa/2024.07.0/moa-2024.07.0.jar"
    if not jar.exists():
        verdict = pytest.fail if os.environ.get("MOA_OSSL_REQUIRE_DATA") else pytest.skip
        verdict("Maven has not fetched MOA yet; run make test-java")
    return jar


def task(options, moa=None):
    jars = f"{find_ossl_jar()}{os.pathsep}{moa or find_moa_jar()}"
    java = [find_java().home / "bin" / "java", "-cp", jars, "moa.DoTask"]
    return run(f"EvaluateLeaveOneUserOut {options}", command=java)


def accuracies(options, moa=None):
    result = task(options, moa)
    header, *rows = csv.reader(result.stdout.strip().splitlines())
    assert header == ["user", "frozen", "adapted"], result.stdout + result.stderr
    return {user: [float(frozen), float(adapted)] for user, frozen, adapted in rows}


@pytest.fixture(scope="module")
def small_arff(small_folder, tmp_path_factory):
    path = tmp_path_factory.mktemp("arff") / "small.arff"
    here("features", "--data", small_folder, "--with-users", "-o", path)
    return path


def test_all_ten_cells_and_every_user_are_pythons(real_data, hapt, maven_release, tmp_path):
    path = tmp_path / "hapt.arff"
    here("features", "--data", real_data / "hapt.zip", "--with-users", "-o", path)
    ours = table(5, hapt, execution=Execution(fast=True))
    users = ours.per_user().set_index(["learner", "user"])[["frozen", "adapted"]]
    for column, learner in COLUMNS.items():
        found = accuracies(f"-f {path} -l ({learner})", maven_release)
        cells = [ours.cells["OSL"][column], ours.cells["OSSL"][column]]
        assert found.pop("mean") == pytest.approx(cells, abs=1e-5)
        assert len(found) == 30
        for user, pair in found.items():
            assert pair == pytest.approx(users.loc[column, user].tolist(), abs=1e-5)


@pytest.mark.parametrize("learner", ["ossl.SelfTraining", "ossl.AdaptiveEnsemble"])
def test_a_learner_with_its_own_step_and_strict_scoring_are_as_in_python(
    small_folder, small_arff, learner
):
    ours = evaluate(small_folder, learner, Protocol(scoring="strict")).to_dict()
    expected = [ours["frozen"]["accuracy"], ours["adapted"]["accuracy"]]
    found = accuracies(f"-f {small_arff} -l {learner} -s Strict")
    assert found["mean"] == pytest.approx(expected, abs=1e-5)


def test_a_file_without_users_is_refused_with_the_remedy(small_folder, tmp_path):
    here("features", "--data", small_folder, "-o", tmp_path / "plain.arff")
    result = task(f"-f {tmp_path / 'plain.arff'}")
    said = result.stdout + result.stderr
    assert "has no attribute 'user'. Write the file with: moa-ossl features --with-users" in said


def test_compare_does_not_give_a_learner_the_activities_present(small_arff):
    with pytest.warns(OsslWarning, match="give the class away"):
        result = compare(small_arff, ["bayes.NaiveBayes"], group="user")
    assert result.provenance["data"]["attributes"] == 20


def test_users_names_stay_text(small, tmp_path):
    renamed = (replace(r, user="=a,b" if r.user == "1" else r.user) for r in small.recordings)
    schema, rows = with_users(PaperMethod().windows(small.with_recordings(renamed)))
    write_arff(path := tmp_path / "named.arff", "named", schema, rows.tolist())
    assert list(accuracies(f"-f {path} -l bayes.NaiveBayes")) == ["'=a,b", "2", "3", "4", "mean"]


def test_a_trained_model_is_refused_even_inside_a_wrapper(small_arff):
    saved = ROOT / "tests" / "models" / "stored" / "released-FastKNN.moa"
    result = task(f"-f {small_arff} -l (ossl.SelfTraining -l file:{saved})")
    assert "already trained" in result.stdout + result.stderr
