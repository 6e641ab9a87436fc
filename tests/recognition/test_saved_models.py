import json
from dataclasses import replace

import numpy as np
import pytest
from helpers import here
from sklearn import metrics

from moa_ossl import OsslError, PaperMethod, Protocol, evaluate, load, train
from moa_ossl.recognition.seconds import by_second


def test_a_saved_model_scores_as_its_stream_predicts(small, model):
    trace = evaluate(small, model, Protocol(users="4", uncut=True)).run.traces[model.method.name]
    for adapt, found in ((False, trace.frozen), (True, trace.adapted)):
        stream = model.stream(adapt).push(small.recordings[3].samples)
        assert [small.activities[index] for index in found] == [p.activity for p in stream]


def test_no_user_profits_from_another(small, model):
    together, alone = (evaluate(small, model, Protocol(users=u)).to_dict() for u in (None, "4"))
    assert together["users"]["4"] == alone["users"]["4"]
    assert (together["trained_users"], alone["trained_users"]) == (["1", "2", "3"], [])


def test_activities_match_by_name_and_those_that_the_model_lacks_are_wrong(small, model):
    names = ["swimming", *(name.lower().replace("_", " ") for name in small.activities[1:])]
    other = replace(small, activities=tuple(reversed(names))).with_recordings(
        replace(r, spans=r.spans * [-1, 1, 1] + [11, 0, 0]) for r in small.recordings
    )
    same, renamed = (evaluate(data, model, Protocol(users="4")) for data in (small, other))
    before, after = (result.to_dict()["adapted"] for result in (same, renamed))
    assert (before["recall"]["WALKING"] > 50, after["recall"]["swimming"]) == (True, 0)
    assert after["confusion"]["swimming"]["WALKING"] == before["confusion"]["WALKING"]["WALKING"]
    assert after["recall"]["laying"] == before["recall"]["LAYING"]
    assert "count as wrong: swimming." in str(renamed)


def test_the_scores_are_scikit_learns(small):
    result = evaluate(
        small,
        PaperMethod(members=("bayes.NaiveBayes", "lazy.kNN"), rule="democratic"),
        Protocol(tilt=60),
    )
    truth, found = result.run.windows.label, result.run.traces["paper"].adapted
    scores, first = result.to_dict()["adapted"], {"labels": [0], "average": "macro"}
    assert (found == -1).any()
    for ours, theirs in (
        (scores["kappa"], metrics.cohen_kappa_score(truth, found)),
        (scores["recall"]["WALKING"], metrics.recall_score(truth, found, **first)),
        (scores["precision"]["WALKING"], metrics.precision_score(truth, found, **first)),
        (
            scores["balanced_accuracy"],
            metrics.recall_score(truth, found, labels=np.unique(truth), average="macro"),
        ),
    ):
        assert ours == pytest.approx(100 * theirs)
    assert sum(sum(row.values()) for row in scores["confusion"].values()) == len(truth)


def test_what_a_saved_model_cannot_use_is_refused(small, model, tmp_path):
    with pytest.raises(OsslError, match="has no gyroscope"):
        evaluate(small.without_gyroscope(), model)
    with pytest.raises(OsslError, match="--train-users"):
        evaluate(small, model, Protocol(train_users="1"))
    with pytest.raises(OsslError, match="Leave out --gate"):
        here("evaluate", "--model", tmp_path / "m", "--gate", "0.5")


def test_a_model_of_the_waist_falls_far_in_a_pocket(hapt, real_data, tmp_path):
    train(hapt.only("1-10")).save(tmp_path / "m")
    options = ("--users", "1-4", "--json", "-", "--plot", tmp_path / "c.png")
    pocket = real_data / "motionsense-1-12.zip"
    content = json.loads(here("evaluate", "--model", tmp_path / "m", "--data", pocket, *options))
    assert content["missing_activities"] == ["JOGGING"]
    assert 30 < content["adapted"]["balanced_accuracy"] < 75
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    assert load(pocket).one_activity_per_recording


def test_labels_change_no_answer_second_by_second(small, everyday):
    data = small.only("4")
    (recording,) = data.recordings
    relabelled = replace(recording, spans=np.array([[0, 0, len(recording.samples)]]))
    everything = by_second(everyday, data.with_recordings([relabelled]))
    labelled = by_second(everyday, data)
    assert (everything[np.isin(everything.worn, labelled.worn)].answers == labelled.answers).all()
