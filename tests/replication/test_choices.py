"""Varying what the paper left open: splicing, the features and the split factor."""

import sys

import numpy as np
import pytest
from helpers import ROOT, fail, here, succeed
from scipy import stats

from moa_ossl import Execution, Learner, OsslError, Protocol, read_arff, table
from moa_ossl.features.basic import PAPER
from moa_ossl.features.statistics import PAPER_FEATURES, STATISTICS, of_statistics

FAST = Execution(fast=True)


@pytest.mark.parametrize(
    ("splice", "frozen"),
    [
        ("no-any", [77.06, 77.17, 71.12, 76.81, 78.15]),
        ("no-half", [81.91, 76.18, 75.51, 80.37, 82.41]),
        ("no-whole", [85.78, 85.78, 76.04, 85.78, 86.36]),
    ],
)
def test_without_splicing_matches_an_independent_implementation(hapt, splice, frozen):
    result = table(5, hapt, execution=FAST, splice=splice)
    assert list(result.cells["OSL"].values()) == pytest.approx(frozen, abs=0.02)
    assert result.cells["OSSL"] != result.cells["OSL"]
    assert "Changed from the defaults: splice." in str(result)


def test_each_statistic_is_scipys_and_the_papers_three_are_exact():
    windows = np.random.default_rng(0).normal(size=(5, 6, 40))
    assert np.array_equal(
        of_statistics("pearson, std,mean").compute(windows), PAPER.compute(windows)
    )
    expected = {
        "median": np.median,
        "min": np.min,
        "max": np.max,
        "range": np.ptp,
        "iqr": stats.iqr,
        "rms": lambda x, axis: np.linalg.norm(x, axis=axis) / np.sqrt(40),
        "skewness": stats.skew,
        "kurtosis": lambda x, axis: stats.kurtosis(x, axis=axis, fisher=False),
    }
    assert set(STATISTICS) == {*PAPER_FEATURES.split(","), *expected}
    for name, function in expected.items():
        np.testing.assert_allclose(of_statistics(name).compute(windows), function(windows, axis=-1))
    everything = of_statistics(STATISTICS)
    constant = everything.compute(np.full((1, 6, 40), 0.1))
    assert np.isfinite(constant).all()
    assert constant.shape[1] == len(set(everything.names(6)))


@pytest.mark.parametrize("number", range(1, 7))
def test_every_table_takes_features_as_names_or_as_a_function(small, number):
    named = table(number, small, execution=FAST, features=["max"])
    own = table(number, small, execution=FAST, features=lambda window: window.max(axis=0))
    assert named.cells == own.cells
    assert named.provenance["settings"]["features"] == "max"
    noise = table(number, small, execution=FAST, features=lambda window: window[0, 0] * 1e6 % 1)
    first_row = [next(iter(result.cells.values())) for result in (noise, named)]
    assert next(iter(first_row[0].values())) < next(iter(first_row[1].values())) - 10


@pytest.mark.parametrize(
    ("number", "choices", "message"),
    [
        (5, {"features": "mean,mode"}, "'mode'"),
        (5, {"features": []}, "Unknown statistic"),
        (5, {"features": lambda window: [np.nan]}, "finite numbers"),
        (5, {"features": lambda window: None}, "finite numbers"),
        (1, {"features": lambda window: window[:, 0]}, "equally many"),
        (5, {"splice": "no"}, "no-half"),
        (5, {"splice": "no-any", "protocol": Protocol(uncut=True)}, "Leave out --uncut"),
        (5, {"splice": "no-any", "protocol": Protocol(shuffle=True)}, "Leave out --shuffle"),
        (1, {"splice": "no-any"}, "no use for the setting 'splice'"),
        (5, {"split": 0.7}, "no use for the setting 'split'"),
        (1, {"split": 70}, "between 0 and 1"),
    ],
)
def test_a_choice_that_cannot_be_honoured_is_refused(small, number, choices, message):
    with pytest.raises(OsslError, match=message):
        table(number, small, **choices)


def test_the_exported_segments_and_the_split_factor_give_table_1(real_data, hapt, tmp_path):
    here("features", "--data", real_data / "hapt.zip", "--perfect", "-o", tmp_path / "p.arff")
    frame = read_arff(tmp_path / "p.arff")
    assert len(frame) == 1214
    by_class = frame.groupby("activity", observed=True)["activity"]
    trains = 4 * by_class.cumcount() < 3 * by_class.transform("size")
    guesses = Learner("bayes.NaiveBayes").learn(frame[trains]).predict(frame[~trains])
    right = guesses.to_numpy() == frame["activity"][~trains].to_numpy()
    assert table(1, hapt, split=0.75).cells["Accuracy"]["NaiveBayes"] == 100 * right.mean()


def script(name):
    return [sys.executable, ROOT / "experiments" / f"{name}.py"]


def test_the_feature_groups_are_all_tried_and_bad_data_is_reported_plainly(small_folder):
    assert "mean, pearson" in succeed(small_folder, command=script("feature_groups")).stdout
    assert "nowhere.zip" in fail("nowhere.zip", command=script("feature_groups"))


def test_knn_scores_100_only_with_one_neighbour_and_its_test_rows_in_training(real_data):
    printed = succeed(real_data / "hapt.zip", command=script("table1_knn")).stdout
    perfect = [line for line in printed.splitlines() if "100.00" in line]
    assert [("tested on" in line, line.endswith("100.00")) for line in perfect] == [
        (True, True)
    ] * 2
