import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from moa_ossl import Learner, OsslError, OsslWarning

FRAME = pd.DataFrame(
    {"size": [1.0, 2, np.nan, 8, 9, 10], "colour": list("rrrggg"), "kind": list("aaabbb")}
)


def test_arff_frames_and_arrays_give_the_same_votes(tmp_path):
    path = tmp_path / "t.arff"
    header = "@relation t\n@attribute size real\n@attribute kind {a,b}\n@data\n"
    path.write_text(header + "1,a\n2,a\n?,a\n8,b\n9,b\n10,b")
    frame, sizes = FRAME[["size", "kind"]], FRAME[["size"]].to_numpy()
    expected = Learner().learn(path).votes(path)
    assert expected.sum(axis=1).tolist() == pytest.approx([1] * 6)
    pd.testing.assert_frame_equal(Learner().learn(frame).votes(frame), expected)
    pd.testing.assert_frame_equal(Learner().learn(sizes, FRAME["kind"]).votes(sizes), expected)


def test_columns_go_by_name_and_copies_are_independent():
    learner = Learner("lazy.kNN -k 1").learn(FRAME)
    query = pd.DataFrame({"colour": ["g"], "size": [7]})
    twin = learner.copy().learn(query.assign(kind="a"))
    assert (learner.predict(query)[0], twin.predict(query)[0]) == ("b", "a")


def test_no_answer_is_missing_not_the_first_class():
    members = "functions.NoChange,functions.MajorityClass"
    learner = Learner(f"ossl.DemocraticEnsemble -l {members}").learn(FRAME[:4])
    assert learner.predict(FRAME).isna().all()


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: Learner().predict(FRAME), "Call learn first"),
        (lambda: Learner().learn([[1], [2]], [0.5, 1.7]), "is numeric"),
        (lambda: Learner().learn([[1], [2]], ["a"]), "2 rows came with 1 labels"),
        (lambda: Learner().learn([[1], [np.inf]], ["a", "b"]), "row 2"),
        (lambda: Learner().learn(FRAME).predict(FRAME.assign(colour="pink")), "'pink'"),
        (lambda: Learner().learn(FRAME).predict(FRAME[["size"]]), "Pass the same columns"),
        (lambda: Learner().learn(FRAME).adapt(FRAME), "ossl.SelfTraining"),
    ],
)
def test_misuse_is_explained(misuse, message):
    with pytest.raises(OsslError, match=message):
        misuse()


def test_real_arff_files(real_data):
    labor = real_data / "arff" / "weka_labor.arff"
    ours, moas = (Learner(s).learn(labor).votes(labor) for s in ("ossl.FastKNN", "lazy.kNN"))
    pd.testing.assert_frame_equal(ours, moas, check_exact=True)
    with pytest.raises(OsslError, match="'R2' is numeric"):
        Learner().learn(real_data / "arff" / "moa_small_classification.arff")


X, Y = [[0], [1], [8], [9]], list("aabb")
TWINS = [copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))]


def test_results_keep_the_frames_index():
    frame = pd.DataFrame({"x": [0, 1, 2, 20, 21, 22], "y": list("aaabbb")}, list("uvwuvw"))[::-1]
    learner = Learner("ossl.SelfTraining -l bayes.NaiveBayes").learn(frame)
    for result in (learner.predict(frame), learner.votes(frame), learner.adapt(frame)):
        assert result.index.equals(frame.index)


@pytest.mark.parametrize("twin", TWINS)
def test_a_copy_or_a_pickle_knows_as_much_and_learns_apart(twin):
    learner = Learner("lazy.kNN -k 1").learn(X, Y)
    other = twin(learner).learn([[3]], ["b"])
    assert other.predict([[0], [3]]).tolist() == ["a", "b"]
    assert learner.predict([[3]]).tolist() == ["a"]


@pytest.mark.parametrize("twin", TWINS)
def test_a_copied_stream_goes_on_as_the_original_does(twin, model, small):
    samples, stream = small.recordings[3].samples, model.stream(adapt=True)
    stream.push(samples[:1234])
    assert twin(stream).push(samples[1234:]) == stream.push(samples[1234:])


def test_threads_that_only_predict_get_what_one_thread_gets():
    rng = np.random.default_rng(0)
    labels = rng.integers(0, 3, 3000)
    rows = rng.normal(size=(3000, 4)) + labels[:, None]
    learner = Learner("ossl.FastKNN").learn(rows[:1000], labels[:1000])
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(learner.votes, [rows] * 6))
    assert all(votes.equals(learner.votes(rows)) for votes in together)


@pytest.mark.parametrize(
    "spec", ["bayes.NaiveBayes", "ossl.ConfidenceEnsemble -l bayes.NaiveBayes"]
)
def test_votes_that_overflow_are_no_answer_and_are_warned_of(spec):
    labels = np.arange(90) % 3
    rows = (np.random.default_rng(0).normal(size=(90, 561)) + labels[:, None] / 2) / 100
    with pytest.warns(OsslWarning, match="overflowed"):
        assert Learner(spec).learn(rows, labels).predict(rows).isna().all()


@pytest.mark.parametrize("outer", ["", "ossl.SelfTraining -l "])
def test_predicting_twice_with_a_sequence_model_gives_one_answer(outer):
    rows = np.random.default_rng(0).normal(size=(60, 1)) + np.repeat([[0], [3]], 30, axis=0)
    learner = Learner(outer + "ossl.PersonalClassifier").learn(rows, np.repeat([0, 1], 30))
    asked = [[1.5], [3], [3.2]]
    assert learner.votes(asked).equals(learner.votes(asked))


def test_an_arff_files_weights_count_as_repeats(tmp_path):
    head = "@relation r\n@attribute x real\n@attribute y {a,b}\n@data\n0,a\n1,b\n5,b\n"
    (tmp_path / "weighted.arff").write_text(head + "2,a,{3}\n")
    (tmp_path / "repeated.arff").write_text(head + "2,a\n" * 3)
    votes = [
        Learner("bayes.NaiveBayes").learn(path).votes(pd.DataFrame({"x": [2.5]})).to_numpy()
        for path in tmp_path.iterdir()
    ]
    assert votes[0] == pytest.approx(votes[1])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Learner(seed=None).learn(X, Y), "whole number"),
        (lambda: Learner(seed=2**32).learn(X, Y), "whole number"),
        (lambda: Learner().learn(X, np.eye(4)), "one-hot"),
        (lambda: Learner().learn(X, Y, [1, 1, 1, -1]), "0 or more"),
        (lambda: Learner().learn(X[:2], Y[:2]).learn(X, Y), "Categorical"),
        (lambda: Learner("ossl.ConfidenceEnsemble -l trees.FIMTDD").learn(X, Y), "regressor"),
        (lambda: Learner().learn(np.ones((1, 900)), [0]).predict(X), "^.{0,400}$"),
    ],
)
def test_traps_are_refused_briefly(call, words):
    with pytest.raises(OsslError, match=words):
        call()


def test_a_refused_first_batch_fixes_nothing():
    learner = Learner("bayes.NaiveBayes")
    with pytest.raises(OsslError):
        learner.learn([[np.inf]], ["a"])
    assert learner.learn(X, Y).predict(X).tolist() == Y


def clusters(count=300):
    labels = np.arange(count) % 3
    return np.random.default_rng(0).normal(size=(count, 2)) + 6 * labels[:, None], labels


def test_rows_with_no_class_reach_a_moa_learners_own_step():
    features, labels = clusters(900)
    learner = Learner("semisupervised.SLEADE -l (StreamingRandomPatches -s 3)")
    learner.learn(features[:300], labels[:300]).learn(features[300:], [None] * 600)
    assert (learner.predict(features).astype(int) == labels).mean() > 0.9
    assert (learner.adapt(features[:30]).prediction.astype(int) == labels[:30]).mean() > 0.9


def test_odd_arrays_and_frames_are_read_for_what_they_hold():
    import pyarrow
    from scipy import sparse

    features, labels = clusters()
    expected = Learner("bayes.NaiveBayes").learn(features, labels).votes(features)
    named = {"0": features[:, 0], "1": features[:, 1]}
    records = np.rec.fromarrays(list(named.values()), names=list(named))
    for odd in (sparse.csr_array(features), pyarrow.table(named), records):
        assert Learner("bayes.NaiveBayes").learn(odd, labels).votes(odd).equals(expected)
    hidden = np.ma.masked_greater(features, 9)
    learner = Learner("bayes.NaiveBayes").learn(features, np.ma.masked_equal(labels, 2))
    assert learner.votes(hidden).equals(learner.votes(hidden.filled(np.nan)))
    assert list(learner.votes(features).columns) == ["0", "1"]


@pytest.mark.parametrize("kind", ["complex", "timedelta64[s]", "datetime64[s]"])
@pytest.mark.parametrize("shape", [np.asarray, pd.DataFrame])
def test_what_is_not_a_real_number_is_refused(kind, shape):
    with pytest.raises(OsslError, match="number"):
        Learner().learn(shape(np.ones((2, 2), dtype=int).astype(kind)), ["a", "b"])
