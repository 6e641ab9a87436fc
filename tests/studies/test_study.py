"""From a folder of people to the tables."""

import json
import os
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from helpers import fail, here, on_a_table, stretch, write_plain
from hypothesis import given
from hypothesis import strategies as st

from moa_ossl import OsslError, OsslWarning, simulate, study
from moa_ossl.studies.days import Days
from moa_ossl.studies.diary import read_diary
from moa_ossl.studies.outcome import PersonResult

MIDNIGHT = datetime(2026, 3, 4, tzinfo=UTC).timestamp()
NAMES = ["SITTING_OR_LYING", "STANDING", "WALKING", "NOT_CARRIED"]


@pytest.fixture
def folder(tmp_path):
    """Each has a minute's walk that ends at midnight, and then a minute on a table."""
    walk = stretch(simulate(users=1, seconds=61).recordings[0], 0)[:3000]
    samples, times = np.vstack([walk, on_a_table(60)]), MIDNIGHT - 60 + np.arange(6000) / 50
    for name in ("p1.csv", "p2/day.csv", "=p10 <b>.csv"):
        write_plain(tmp_path / "in" / name, samples.round(5), times)
    (tmp_path / "in/p2/day.labels.csv").write_text("start,end,activity\n5,55,valid\n")
    return tmp_path / "in"


def test_each_person_has_the_figures_of_classify_and_only_their_own_lessons(folder, tmp_path):
    (folder / "p3.csv").write_text("time,ax,ay,az\n0,1,0,0\n0.02,oops,0,0\n")
    out = tmp_path / "out"
    assert "error: p3.csv, line 3" in fail("study", folder, "-o", out, "--valid-minutes", 0.5)
    days, checks = (pd.read_csv(out / name, index_col=0) for name in ("days.csv", "checks.csv"))
    assert checks.status.to_dict() == {"'=p10 <b>": "ok", "p1": "ok", "p2": "ok", "p3": "failed"}
    assert checks.loc["p1", ["device", "rate_hz", "valid_days"]].tolist() == ["plain CSV", 50, 1]
    assert days.valid.tolist() == [True, False] * 3
    taught = days["valid (activity)"].groupby("person").sum()
    assert (taught["p2"] > 0.8, taught["p1"]) == (True, 0)
    here(
        "classify",
        folder / "p1.csv",
        "-o",
        tmp_path / "o",
        "--json",
        tmp_path / "j",
        "--timeline",
        tmp_path / "b",
        "--clock-times",
    )
    assert (tmp_path / "b").read_text() == (out / "people/p1/bouts.csv").read_text()
    for expected, (_, row) in zip(
        json.loads((tmp_path / "j").read_text())["days"], days.loc["p1"].iterrows(), strict=True
    ):
        assert (row.date, row.recorded_minutes) == (expected["day"], 1)
        assert row[list(expected["minutes"])].to_dict() == pytest.approx(
            expected["minutes"], abs=0.0011
        )
    page = (out / "index.html").read_text()
    assert ("<b>" in page, "people/%3Dp10%20%3Cb%3E/report.html" in page) == (False, True)


def test_a_second_run_redoes_only_what_has_changed(folder):
    out = folder / "results"
    first = study(folder, out)
    assert (first.reused, study(folder, out, valid_minutes=0.5).reused) == (0, 3)
    (folder / "p1.labels.csv").write_text("start,end,activity\n5,x,rowing\n")
    (out / "people/p2/outcome.json").write_text("{")  # as if a disk had failed
    again = study(folder, out)
    assert (again.reused, again.checks.status.tolist()) == (1, ["ok", "warning", "ok"])
    assert "No labels were taught" in again.checks.warnings[1]
    pd.testing.assert_frame_equal(again.days, first.days)
    os.utime(folder / "p2/day.csv", (0, 0))
    (folder / "p1.csv").unlink()
    last = study(folder, out)
    assert (last.reused, len(last.checks)) == (1, 2)
    with pytest.raises(OsslError, match="among the recordings"):
        study(folder, folder / "p2")


def test_labels_beside_a_link_count_and_those_of_nobody_are_pointed_out(folder, tmp_path):
    (linked := tmp_path / "linked").mkdir()
    (linked / "a.csv").symlink_to(folder / "p1.csv")
    for name in ("a", "b"):
        (linked / f"{name}.labels.csv").write_text("start,end,activity\n5,55,rowing\n")
    with pytest.warns(OsslWarning, match=r"b\.labels\.csv: labels nobody"):
        assert study(linked, tmp_path / "out").checks.lessons.tolist() == [1]


def test_classify_points_to_study(folder, tmp_path):
    with pytest.warns(OsslWarning, match="moa-ossl study"), pytest.raises(OsslError):
        here("classify", folder, "-o", tmp_path / "o")


def two_days(edges, activities):
    """From noon on 3 March. Times are in hours."""
    edges, offset = 3600 * np.array(edges, dtype=float), MIDNIGHT - 12 * 3600
    bouts = [edges[:-1].tolist(), edges[1:].tolist(), activities, [1] * len(activities)]
    pieces = [[-43_200, 43_200, offset], [43_200, 129_600, offset]]
    return PersonResult(activities=NAMES, bouts=bouts, pieces=pieces, dated=True, timed=True)


def diary(tmp_path, text):
    (path := tmp_path / "diary.csv").write_text(text)
    return read_diary(path, ["p01", "p02"])


@pytest.mark.parametrize(
    "text",
    [
        "person,start,end,what\np01,2026-03-03 22:30,07:00,in bed\np01,13:00,13:30,not worn",
        "ID;Date;From;To;Event\nP1;3/3/2026;10:30 pm;7am;Sleep\nP1;03.03.2026;13.00;1330;non-wear",
        "Participant,Night,Bedtime,Got up,Off,On\np01,3 March 2026,22h30,7:00,1pm,1:30 PM",
        "person,start,end,what\np01,22:30,7:00,bed\np01,13:00,13:30,off\np02,1:00,2:00,off",
    ],
)
def test_the_diary_sets_waking_sitting_apart_from_the_night(tmp_path, text):
    outcome = two_days([0, 0.4, 2, 10, 19, 20, 20.4, 21], [0, 2, 1, 0, 1, 0, 2])
    entries = [entry for entry in diary(tmp_path, text) if entry.person == "p01"]
    (first, minutes), (second, _) = Days(outcome, entries).rows(600)
    assert list(first.values()) == ["2026-03-03", 1, 720, 690, True, 90, 30, 54, 1, 0]
    assert list(second.values()) == ["2026-03-04", 2, 540, 540, False, 420, 0, 24, 2, 0]
    assert minutes == dict(zip(NAMES, [144, 480, 66, 30], strict=True))
    assert [row["long_sitting_minutes"] for row, _ in Days(outcome, []).rows(600)] == [120, 420]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("p01,late,07:00,in bed", "line 2: 'late' is not a time"),
        ("p01,22:00,,in bed", "line 2: '' is not a time"),
        ("p01,22:00,07:00,gym", "line 2: 'gym' is neither"),
        ("p01,2026-03-04 22:00,2026-03-04 07:00,in bed", "line 2: does not end after"),
    ],
)
def test_a_bad_diary_is_refused_with_its_line(tmp_path, row, reason):
    with pytest.raises(OsslError, match=reason):
        diary(tmp_path, f"person,start,end,what\n{row}\n")


def test_rows_that_fit_nobody_or_no_time_are_pointed_out(tmp_path):
    with pytest.warns(OsslWarning, match="line 2: nobody"):
        entries = diary(tmp_path, "id,start,end,what\np9,1:00,2:00,bed\np1,1/1/25 22:00,7:00,bed")
    with pytest.warns(OsslWarning, match="line 3: lies outside"):
        Days(two_days([0, 20], [0]), entries)


@given(st.lists(st.tuples(st.integers(1, 200), st.integers(0, 3)), min_size=1, max_size=10))
def test_a_days_minutes_add_up(bouts):
    lengths, activities = zip(*bouts, strict=True)
    rows = Days(two_days(np.cumsum([0, *lengths]) / 60, list(activities)), []).rows(600)
    assert sum(row["recorded_minutes"] for row, _ in rows) == pytest.approx(sum(lengths))
    for row, minutes in rows:
        assert sum(minutes.values()) == pytest.approx(row["recorded_minutes"])
        assert row["worn_minutes"] + minutes["NOT_CARRIED"] == pytest.approx(
            row["recorded_minutes"]
        )
        assert row["long_sitting_minutes"] <= minutes["SITTING_OR_LYING"]
