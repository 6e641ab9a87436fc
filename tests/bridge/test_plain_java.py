import os

import pandas as pd
import pytest
from helpers import succeed

from moa_ossl import Learner, read_arff
from moa_ossl.bridge.locate import find_java, find_moa_jar, find_ossl_jar


@pytest.mark.parametrize(
    ("method", "spec"),
    [
        ("paper", "ossl.ConfidenceEnsemble"),
        ("paper", "ossl.DemocraticEnsemble -a ExtraClass"),
        ("personal", "ossl.PersonalClassifier"),
    ],
)
def test_moa_alone_predicts_as_the_bridge_does(real_data, tmp_path, method, spec):
    for name, users in (("train", "1-6"), ("test", "7-8")):
        options = ("--data", real_data / "hapt.zip", "--method", method, "--users", users)
        succeed("features", *options, "-o", tmp_path / f"{name}.arff")
    learner = Learner(spec).learn(tmp_path / "train.arff")
    trained = f"(LearnModel -l ({spec}) -s (ArffFileStream -f train.arff))"
    stream = "-s (ArffFileStream -f test.arff)"
    ours = learner.predict(tmp_path / "test.arff")
    assert in_moa(f"EvaluateModel -m {trained} {stream}", tmp_path) == ours.cat.codes.tolist()
    assert (ours == read_arff(tmp_path / "test.arff")["activity"]).mean() > 0.5


def test_moa_alone_self_trains_as_the_bridge_does(real_data, tmp_path):
    path = tmp_path / "all.arff"
    succeed("features", "--data", real_data / "hapt.zip", "--users", "1-8", "-o", path)
    frame = read_arff(path)
    ours = Learner("ossl.SelfTraining").learn(frame[:2500]).adapt(frame[2500:])
    task = "EvaluatePrequential -l (ossl.SelfTraining -n 2500) -s (ArffFileStream -f all.arff)"
    assert in_moa(task, tmp_path)[2500:] == ours["prediction"].cat.codes.tolist()
    assert ours["learned"].sum() > 50


def test_the_adapters_command_line_gains_on_new_users(real_data, tmp_path):
    path = tmp_path / "all.arff"
    succeed("features", "--data", real_data / "hapt.zip", "--users", "1-8", "-o", path)
    truth, right = read_arff(path).iloc[2500:, -1].cat.codes, []
    for learner in ("ossl.SelfTraining -t 1", "ossl.ResidualAdapter"):
        task = f"EvaluatePrequential -l ({learner} -n 2500) -s (ArffFileStream -f all.arff)"
        (tmp_path / "predictions.csv").unlink(missing_ok=True)
        right.append((in_moa(task, tmp_path)[2500:] == truth).mean())
    assert right[1] > right[0] + 0.03


def in_moa(task, folder):
    """Run moa.DoTask in a JVM of its own. The class past the last is no answer."""
    java = [
        find_java().home / "bin" / "java",
        "-cp",
        f"{find_ossl_jar()}{os.pathsep}{find_moa_jar()}",
    ]
    succeed("moa.DoTask", f"{task} -o predictions.csv", command=java, cwd=folder)
    return pd.read_csv(folder / "predictions.csv", header=None)[0].replace(12, -1).tolist()
