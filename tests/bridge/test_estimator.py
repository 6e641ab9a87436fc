import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from moa_ossl import Execution, MoaClassifier, table, window_frame

X = [[0], [1], [8], [9]]


@pytest.mark.parametrize(
    ("learner", "unmet"),
    [
        ("bayes.NaiveBayes", []),
        ("ossl.ConfidenceEnsemble", ["check_sample_weight_equivalence_on_dense_data"]),
    ],
)
def test_scikit_learns_own_checks(learner, unmet):
    results = check_estimator(MoaClassifier(learner), on_fail=None, on_skip=None)
    assert [r["check_name"] for r in results if r["status"] == "failed"] == unmet


@pytest.mark.parametrize("labels", [[7, 7, -2, -2], [True, True, False, False], list("aabb")])
def test_labels_come_back_as_they_went_in(labels):
    found = MoaClassifier("bayes.NaiveBayes").fit(X, labels).predict(X).tolist()
    assert (found, type(found[0])) == (labels, type(labels[0]))


def test_partial_fit_takes_declared_classes_later_and_no_others():
    model = MoaClassifier("bayes.NaiveBayes").partial_fit(X[:2], [0, 0], classes=[0, 1])
    assert model.partial_fit(X[2:], [1, 1]).predict(X).tolist() == [0, 0, 1, 1]
    with pytest.raises(ValueError, match="first call"):
        model.partial_fit(X[:1], [2])


def test_adapting_follows_a_drift_that_the_frozen_model_loses():
    drift = np.linspace(1, 6, 400)[:, None]
    model = MoaClassifier("lazy.kNN -k 1").fit(X, list("aabb"))
    assert model.predict(drift)[-1] == "b"
    assert set(model.adapt(drift)) == {"a"} == set(model.predict(drift))


def test_the_window_frame_gives_table_5s_cell_through_scikit_learn(small):
    frame = window_frame(small)
    features = frame.drop(columns=["user", "activity", "present"])
    each = []
    for train, test in LeaveOneGroupOut().split(frame, groups=frame.user):
        model = MoaClassifier("bayes.NaiveBayes").fit(features.iloc[train], frame.activity[train])
        answers = zip(model.predict(features.iloc[test]), frame.present[test], strict=True)
        each.append(100 * np.mean([answer in present for answer, present in answers]))
    cells = table(5, small, execution=Execution(fast=True)).cells
    assert np.mean(each) == pytest.approx(cells["OSL"]["NaiveBayes"])


def test_a_pipeline_is_searched_in_other_processes(small):
    frame = window_frame(small)
    data = (frame.iloc[:, :20], frame.activity)
    pipeline = make_pipeline(StandardScaler(), MoaClassifier("bayes.NaiveBayes"))
    grid = {"moaclassifier__learner": ["functions.MajorityClass", "bayes.NaiveBayes"]}
    search = GridSearchCV(pipeline, grid, cv=LeaveOneGroupOut(), n_jobs=2, error_score="raise")
    search.fit(*data, groups=frame.user)
    here = cross_val_score(pipeline, *data, groups=frame.user, cv=LeaveOneGroupOut())
    assert search.best_score_ == pytest.approx(here.mean())


@pytest.mark.parametrize("names", [[0, 1], ["low", "high"]])
def test_minus_one_is_no_label_for_a_semi_supervised_learner(names):
    truth = np.array(names, dtype=object)[np.arange(200) % 2]
    features = np.random.default_rng(0).normal(size=(200, 2)) + 8 * (np.arange(200) % 2)[:, None]
    labels = np.where(np.arange(200) < 40, truth, -1)
    model = MoaClassifier("ossl.SelfTraining -l bayes.NaiveBayes").fit(features, labels)
    assert list(model.predict(features)) == list(truth)
    assert model.classifier_.java.trainingWeightSeenByModel() > 150


@pytest.mark.parametrize(("learner", "y"), [("ossl.SelfTraining", [-1, 1]), ("lazy.kNN", [-1, 0])])
def test_minus_one_is_still_a_class_where_it_can_be_nothing_else(learner, y):
    assert list(MoaClassifier(learner).fit([[0], [1]], y).classes_) == y
