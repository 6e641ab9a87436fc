import json
import re
from datetime import UTC
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from helpers import here, on_a_table, write_own, write_plain

from moa_ossl import OsslError
from moa_ossl.io.moments import WallClock
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_page import _timeline
from moa_ossl.recognition.report.day_summary import ReportClock, summarise_day
from moa_ossl.recognition.stream import Prediction

ODD = "<script>alert(1)</script> & $x$"


def day_of(*stretches):
    day = Day(keep_runs=True)
    for start, end, activity, confidence in stretches:
        day.add(Prediction(t, t + 4, activity, confidence, False) for t in range(start, end - 3, 2))
    return day


def test_minutes_fall_in_the_hours_and_days_of_the_recordings_clock():
    day = day_of((0, 3600, "WALKING", 1), (5400, 6000, "UNKNOWN", 0.95))
    summary = summarise_day(day, ReportClock(WallClock(23.5 * 3600, UTC)))
    assert [(h["day"], h["hour"], h["minutes"]) for h in summary["hours"]] == [
        ("1970-01-01", 23, {"WALKING": 30}),
        ("1970-01-02", 0, {"WALKING": 30}),
        ("1970-01-02", 1, {"UNKNOWN": 10}),
    ]
    assert summary["days"][1]["minutes"] == {"WALKING": 30, "UNKNOWN": 10}
    assert (summary["not_recorded_minutes"], summary["unknown_minutes"]) == (30, 10)
    assert [bout["time"] for bout in summary["longest_bouts"]] == ["23:30:00", "01:00:00"]


def test_the_night_that_summer_time_begins_has_no_two_oclock():
    wall = WallClock(1_774_742_400, ZoneInfo("Europe/Berlin"))  # 01:00 on 29 March 2026
    summary = summarise_day(day_of((0, 7200, "a", 1)), ReportClock(wall))
    assert [hour["hour"] for hour in summary["hours"]] == [1, 3]


def test_a_pause_splits_an_hour_only_if_the_clock_was_set_anew():
    later = [(30, WallClock(0, UTC)), (60, WallClock(0.2, UTC)), (120, WallClock(7200, UTC))]
    clock = ReportClock(WallClock(0, UTC, later=later))
    summary = summarise_day(day_of((0, 180, "a", 1)), clock)
    assert [(h["hour"], h["minutes"]) for h in summary["hours"]] == [(0, {"a": 2}), (2, {"a": 1})]
    assert clock.edges(60, 100).tolist() == [0, 60, 120]


def test_round_times_are_named_as_such_whenever_the_recording_began():
    for zero in 1.7e9 + np.random.default_rng(0).uniform(0, 60, 50):
        clock = ReportClock(WallClock(zero, UTC))
        assert {clock.time(edge)[-3:] for edge in clock.edges(60, 200)} == {":00"}


def test_long_doubts_are_worth_labelling_and_changes_of_activity_are_not():
    day = day_of((0, 60, "a", 1), (60, 66, "b", 0.4), (66, 200, "b", 1), (200, 260, "c", 0.5))
    assert [(d.guess, d.start, d.end) for d in day.doubts.best()] == [("c", 200, 260)]


def test_the_page_and_the_json_agree_fetch_nothing_and_keep_names_as_text(small, tmp_path):
    samples = np.vstack([small.recordings[0].samples[-1500:], on_a_table(40)])
    path = write_plain(tmp_path / "a.csv", samples, 1_767_607_200 + np.arange(len(samples)) / 50)
    (tmp_path / "notes.csv").write_text(f"0,8,{ODD}\n")
    outputs = [
        "--report",
        tmp_path / "a.html",
        "--json",
        tmp_path / "a.json",
        "-o",
        tmp_path / "b.csv",
    ]
    here("classify", path, "--labels", tmp_path / "notes.csv", "--clock-times", *outputs)
    page, summary = (tmp_path / "a.html").read_text(), json.loads((tmp_path / "a.json").read_text())
    assert ODD in summary["activities"]
    assert "&lt;script&gt;" in page
    assert not re.search(r"<script|https?:|src=|url\(", page)
    put_down = 60 * summary["not_carried_minutes"]
    assert put_down == pytest.approx(40, abs=3)
    assert f"<dt>Not carried</dt><dd>{put_down:.0f} s</dd>" in page
    rows = pd.read_csv(tmp_path / "b.csv")
    assert (len(rows), rows.start_time[1]) == (summary["windows"], "2026-01-05T10:00:01.200+00:00")


def test_clock_times_need_a_clock(small, tmp_path):
    path = write_plain(tmp_path / "a.csv", small.recordings[0].samples[:300])
    with pytest.raises(OsslError, match="Leave out --clock-times"):
        here("classify", path, "--clock-times")


def test_plot_draws_a_recording_with_labels_and_predictions_or_a_data_sets_samples(small, tmp_path):
    folder, picture = write_own(tmp_path / "mine", small.only("1-2")), tmp_path / "a.svg"
    here("plot", folder / "person 1" / "day.csv", "--model", "everyday", "--end", 30, "-o", picture)
    assert all(text in picture.read_text() for text in ("labels", "predicted", "Rotation"))
    assert "WALKING_UPSTAIRS" not in picture.read_text()
    here("plot", folder, "-o", picture)
    assert all(name in picture.read_text() for name in small.activities)


@pytest.mark.parametrize("change", [20, -20, 1800, -1800, 86_400, 5 * 3600 + 7])
def test_minutes_and_confidence_follow_a_change_of_the_clock_of_any_size(everyday, change):
    day, zero, length = day_of((0, 50_000, "WALKING", 1)), 1.7e9, 50_000
    clock = ReportClock(WallClock(zero, UTC, later=[(20_000.0, WallClock(zero + change, UTC))]))
    summary, seconds = summarise_day(day, clock), np.arange(length) + 0.5
    shown = pd.to_datetime(zero + seconds + change * (seconds > 20_000), unit="s")
    expected = pd.Series(1 / 60, shown.strftime("%Y-%m-%d %H")).groupby(level=0).sum()
    found = pd.Series(
        [hour["minutes"]["WALKING"] for hour in summary["hours"]],
        [f"{hour['day']} {hour['hour']:02}" for hour in summary["hours"]],
    )
    assert found.groupby(level=0).sum().to_dict() == pytest.approx(expected.to_dict(), abs=0.01)
    for row in _timeline(day, clock):
        drawn = {int(place) - 1 for place in re.findall(r"H(\d+)", row.confidence)}
        blocks = {
            n
            for x, width, *_ in row.blocks
            for n in range(round(7.2 * x), round(7.2 * (x + width)))
        }
        assert drawn == blocks
        assert len(drawn) <= length / 120 + 4


def test_a_zone_whose_summer_time_is_half_an_hour():
    change = pd.Timestamp("2024-10-05 15:30Z").timestamp()
    clock = ReportClock(WallClock(change - 1800, ZoneInfo("Australia/Lord_Howe")))
    hours = summarise_day(day_of((0, 7200, "WALKING", 1)), clock)["hours"]
    assert [(h["hour"], round(h["minutes"]["WALKING"])) for h in hours] == [
        (1, 30),
        (2, 30),
        (3, 60),
    ]
