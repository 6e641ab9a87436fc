"""HARTH and HAR70+ in their own layout, and scoring on them second by second."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import here

from moa_ossl import OsslError, load


def write_harth(path, rate=50, index=False):
    """Ten seconds of sitting and ten of shuffling, a gap of five, then ten of coasting."""
    seconds = np.concatenate([np.arange(20 * rate), np.arange(25 * rate, 35 * rate)]) / rate
    frame = pd.DataFrame({"timestamp": pd.Timestamp("2019-01-12") + pd.to_timedelta(seconds, "s")})
    for name, values in (("back", (-1, 0, 0.1)), ("thigh", (0, 0.1, 1))):
        frame[[f"{name}_{axis}" for axis in "xyz"]] = values
    frame["label"] = np.repeat([7, 3, 130], 10 * rate)
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.to_csv(path, index=index, date_format="%Y-%m-%d %H:%M:%S.%f")
    return path


@pytest.mark.parametrize(("rate", "index"), [(50, False), (100, True)])
def test_times_decide_the_rate_and_the_gaps(tmp_path, rate, index):
    data = load(write_harth(tmp_path / "harth" / "S006.csv", rate, index).parent)
    found = [
        (data.activities[activity], round((r.start + start) / 50), round((r.start + stop) / 50))
        for r in data.recordings
        for activity, start, stop in r.spans
    ]
    assert found == [("SITTING", 0, 10), ("STANDING", 10, 20), ("CYCLING", 25, 35)]


def test_the_placement_picks_the_sensor_and_har70_is_named(tmp_path):
    write_harth(tmp_path / "har70plus" / "501.csv")
    thigh, back = load(tmp_path), load(tmp_path, placement="back")
    assert (thigh.name, thigh.users) == ("har70plus", ("501",))
    assert thigh.recordings[0].samples[99] == pytest.approx([0, 0.1, 1])
    assert back.recordings[0].samples[99] == pytest.approx([-1, 0, 0.1])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",7\n", ",99\n", "line 2: its label is none"),
        (",0.1,", ",,", "line 2: a value is missing"),
        (",label", ",other", "has no column label"),
        ("00:00:01.0", "00:00:00.0", "line 52: its time goes back"),
    ],
)
def test_a_bad_row_is_named(tmp_path, old, new, message):
    path = write_harth(tmp_path / "S006.csv")
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(OsslError, match=message):
        load(tmp_path)


def test_evaluate_scores_each_labelled_second_of_each_sensor(tmp_path):
    write_harth(tmp_path / "harth" / "S006.csv")
    options = ("--model", "everyday", "--data", tmp_path / "harth", "--placement", "all")
    assert "60 labelled seconds" in here("evaluate", *options, "--json", tmp_path / "a.json")
    seconds = json.loads((tmp_path / "a.json").read_text())["seconds"]
    for source in ("frozen", "adapted", "timeline"):
        confusion = seconds[source]["confusion"]
        assert [sum(row.values()) for row in confusion.values()] == [20] * 3
        right = sum(row[name] for name, row in confusion.items())
        assert seconds["users"]["S006"][source] == pytest.approx(100 * right / 60)
