"""From a folder of people to the tables."""

import json
import os
import re
import subprocess
import sys
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from helpers import fail, here, on_a_table, stretch, write_plain

from moa_ossl import OsslError, OsslWarning, simulate, study

MIDNIGHT = datetime(2026, 3, 4, tzinfo=UTC).timestamp()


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
    with pytest.warns(OsslWarning):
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


def test_the_report_follows_the_diary_and_agrees_with_days_csv(folder, tmp_path):
    (diary := tmp_path / "diary.csv").write_text(
        "person,start,end,what,note\n"
        "p1,2026-03-03 23:59:15,23:59:45,not worn,swim\n"
        "p1,2026-03-04 00:00,07:00,in bed,\n"
        "p7,2026-03-04 00:00,07:00,in bed,\n"
    )
    out = tmp_path / "out"
    study(folder, out)
    assert "In bed, very still" not in (out / "people/p1/report.html").read_text()
    with pytest.warns(OsslWarning):
        result = study(folder, out, diary=diary)
    assert result.reused == 3
    days, checks = result.days.set_index("person").loc["p1"], result.checks.set_index("person")
    assert days.diary_not_worn_minutes.tolist() == [0.5, 0]
    assert checks.still_in_bed_minutes["p1"] == days.NOT_CARRIED.iloc[1] > 0.8
    report, page = ((out / name).read_text() for name in ("people/p1/report.html", "index.html"))
    by_day = report.split("Minutes by day")[1].split("Minutes by hour")[0]
    assert re.findall(r"Not carried</bdi> <b>([\d.]+)", by_day) == [
        f"{minutes:.1f}" for minutes in days.NOT_CARRIED
    ]
    assert re.findall(r"<title>(Not carried|In bed, very still), (\d\d:\d\d)", report) == [
        ("Not carried", "23:59"),
        ("In bed, very still", "00:00"),
    ]
    assert 'class="bed" x="0"' in page.split("people/p1/")[1].split("<h2>")[0]
    for said in ("column 5", "nobody in the folder is called"):
        assert all(said in text for text in (checks.warnings["p1"], page))
    assert ("warnings that concern everybody" in report, "p7" in report) == (True, False)
    assert "has nothing in the diary" in checks.warnings["p2"]
    assert result.days[result.days.person == "p2"].long_sitting_minutes.isna().all()
    understood = pd.read_csv(out / "diary.csv")
    assert understood.iloc[:, :6].to_numpy().tolist() == [
        ["p1", "2026-03-03 23:59:15", "2026-03-03 23:59:45", "not worn", 0.5, True],
        ["p1", "2026-03-04 00:00:00", "2026-03-04 07:00:00", "in bed", 420, True],
    ]


def test_the_span_is_what_was_recorded_and_what_is_missing(tmp_path):
    samples = np.vstack([np.zeros((500, 6)), on_a_table(20), np.zeros((1500, 6))])
    write_plain(tmp_path / "in/p1.csv", samples)
    check = study(tmp_path / "in", tmp_path / "out").checks.iloc[0]
    assert check.span_minutes == pytest.approx(1, abs=0.002)
    assert check.missing_zeros_minutes == pytest.approx(40 / 60, abs=0.002)


def test_every_output_says_which_placements_the_figures_hold_for(folder, tmp_path):
    out, holds = tmp_path / "out", "hold for a sensor on the thigh"
    pages = [out / "index.html", out / "people/p1/report.html"]
    assert holds in here("study", folder, "-o", out)
    assert all(holds in page.read_text() for page in pages)
    assert holds not in here("study", folder, "-o", out, "--placement", "thigh")
    assert all("worn on the thigh" in page.read_text() for page in pages)
    for placement, doubt in (("wrist", "not made for the wrist"), ("ankle", "not made for that")):
        with pytest.warns(OsslWarning, match=doubt):
            result = study(folder, out, placement=placement)
        assert (result.reused, set(result.checks.status)) == (3, {"warning"})
        assert all(page.read_text().count(doubt) == 1 for page in pages)
    with pytest.raises(OsslError, match="Unknown placement 'wirst'"):
        study(folder, out, placement="wirst")

    classify = ("classify", folder / "p1.csv", "-o", tmp_path / "o", "--report", tmp_path / "r")
    assert holds in here(*classify)
    assert holds in (tmp_path / "r").read_text()
    with pytest.warns(OsslWarning, match="not made for the wrist"):
        here(*classify, "--placement", "wrist")
    assert "not made for the wrist" in (tmp_path / "r").read_text()

    (folder / "p1.csv").rename(folder / "p1_left wrist.csv")
    with pytest.warns(OsslWarning):
        assert study(folder, out).checks.status.tolist() == ["ok", "warning", "ok"]
    (folder / "p2/day.csv").rename(folder / "p2/wrist.csv")
    with pytest.warns(OsslWarning):
        assert "not made for the wrist" in study(folder, out).checks.warnings[2]
    assert "not made for the wrist" in (out / "people/p2/report.html").read_text()


def test_a_progress_bar_leaks_no_semaphore_when_a_study_fails():
    """A failed command ends at once. From Python 3.14 on, processes no longer start by forking."""
    program = (
        "import multiprocessing, os; multiprocessing.set_start_method('spawn');"
        "from moa_ossl.progress import track; list(track([1], 'People', 1, True)); os._exit(1)"
    )
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, check=False).stderr
    assert (b"People" in said, b"semaphore" in said) == (True, False)
