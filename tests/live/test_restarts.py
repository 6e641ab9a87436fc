"""The record is the day: across restarts, kills, repeats and changes of the clock."""

import json
import shutil
import warnings
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from helpers import here, stretch
from hypothesis import example, given, settings
from hypothesis import strategies as st
from live_runs import delete_rows, forget, lessons, listed, sent, start
from phones import NOON, android, pushes

from moa_ossl import Model, OsslError, OsslWarning, load, read_recording, simulate
from moa_ossl.live import outputs
from moa_ossl.live.sensor_logger import parse

RELEASED = Path(__file__).parent / "stored" / "record-0.2.0"


@pytest.fixture(scope="module")
def walk():
    return stretch(simulate(users=1, seconds=60).recordings[0], 0)[:3000]


def present(spans):
    """The numbers of the samples that they cover."""
    return {n for first, end in spans for n in range(round(50 * first), round(50 * end))}


def on_the_page(follower):
    return present(bout[:2] for bout in follower.state()["bouts"])


class Owner:
    """Corrects a day, and keeps its own account of what each sample is called."""

    def __init__(self, folder):
        self.folder, self.samples, self.forgotten, self.named = folder, {}, set(), 0

    def visible(self):
        last_word = {n: name for name, own in self.samples.items() for n in own}
        return {
            name: {n for n in own if last_word[n] == name} for name, own in self.samples.items()
        }

    def correct(self, follower, before_the_end):
        end, name = follower.state()["bouts"][-1][1] - before_the_end, f"sport {self.named}."
        follower.correct(end - 5, end, name)
        self.samples[name] = present([(end - 5, end)]) & on_the_page(follower)
        self.named += 1

    def undo(self, follower, choice):
        for one in pick(follower.state()["corrections"], choice):
            follower.undo(one["number"])
            del self.samples[one["label"]]

    def forget(self, choice):
        for name in pick(lessons(self.folder), choice):
            forget(self.folder, name)
            self.forgotten.add(name)

    def delete(self, choice):
        for name, gone in pick([pair for pair in self.visible().items() if pair[1]], choice):
            delete_rows(self.folder, name)
            touched = [other for other, own in self.samples.items() if own & gone]
            self.samples = {other: own - gone for other, own in self.samples.items()}
            for other in [other for other in touched if not self.visible()[other]]:
                del self.samples[other]

    def check(self, follower):
        visible = {name: own for name, own in self.visible().items() if own}
        assert listed(follower) == list(self.samples)
        rows = [row for path in self.folder.glob("me/*.labels.csv") for row in read_rows(path)]
        in_files = {name: sum(n for own, n in rows if own == name) for name, _ in rows}
        assert in_files == {name: len(own) for name, own in visible.items()}
        assert lessons(self.folder) == [
            name
            for name, own in visible.items()
            if name not in self.forgotten and any(set(range(n, n + 200)) <= own for n in own)
        ]


def pick(items, choice):
    return [items[choice % len(items)]] if items else []


def read_rows(path):
    return [
        (row.activity, round(50 * (row.end - row.start))) for row in pd.read_csv(path).itertuples()
    ]


EVENTS = ["go on", "stop", "kill", "repeat", "gap", "back", "far back", "session"]
CHANGES = ["correct", "correct twice", "undo", "forget", "edit", "none"]
STEPS = st.tuples(st.sampled_from(EVENTS), st.sampled_from(CHANGES), st.integers(0, 5))


@settings(max_examples=5)
@given(st.lists(STEPS, min_size=2, max_size=5))
@example([("gap", "correct twice", 0), ("kill", "forget", 0), ("stop", "undo", 2)])
@example([("session", "correct twice", 0), ("back", "edit", 2), ("kill", "undo", 0)])
@pytest.mark.filterwarnings("ignore:.*clock went back")
def test_the_page_the_record_and_classify_agree_on_every_sample(tmp_path_factory, walk, steps):
    folder, rng = tmp_path_factory.mktemp("day"), np.random.default_rng(0)
    follower, owner, clock, number, session, batch = start(folder), Owner(folder), 0, 0, 0, []
    for event, change, choice in [("go on", "correct", 0), *steps]:
        if event in ("stop", "kill", "repeat") or change in ("forget", "edit"):
            follower.save_if_due() if event in ("kill", "repeat") else follower.finish([])
            if change in ("forget", "edit"):
                owner.forget(choice) if change == "forget" else owner.delete(choice)
            follower = start(folder)
        if event == "repeat":
            follower.take(batch)
        clock += {"gap": 30, "back": -6, "far back": -7200}.get(event, 0)
        session, number = (session + 1, 0) if event == "session" else (session, number)
        samples = walk[:500] + rng.normal(0, 0.01, (500, 6))
        follower.take(batch := sent(samples, clock, number, session=str(session)))
        clock, number = clock + 10, number + 10
        for before_the_end in {"correct": [0], "correct twice": [choice, 0]}.get(change, []):
            owner.correct(follower, before_the_end)
        if change == "undo":
            owner.undo(follower, choice)
        follower.save_if_due()
        owner.check(follower)
    follower.finish([])
    recorded = list(read_recording(folder / "me"))
    in_the_record = present((c.start / 50, (c.start + len(c.samples)) / 50) for c in recorded)
    bouts = Model.everyday().timeline(folder / "me")
    assert (
        on_the_page(follower) == in_the_record == present(zip(bouts.start, bouts.end, strict=True))
    )
    assert on_the_page(again := start(folder)) == in_the_record
    assert again.state()["corrections"] == follower.state()["corrections"]
    assert len(in_the_record) == pytest.approx(500 * (len(steps) + 1), abs=3 * len(steps))


@pytest.mark.parametrize("loaded", [True, False])
@pytest.mark.filterwarnings("ignore:.*did not load")
def test_corrections_outlive_a_restart_once_each_and_can_be_undone(tmp_path, walk, loaded):
    first = start(tmp_path)
    first.take(sent(walk))
    first.correct(0, 20, "marching")
    first.correct(10, 30, "hopping")
    first.finish([])
    learned = Model.load(tmp_path / "m.model").provenance["adapted_windows"]
    for _ in range(2):
        again = start(tmp_path, loaded)
        assert again.state()["corrections"] == first.state()["corrections"]
        assert (again.state()["date"], again.state()["now"]) == ("2024-06-01", None)
        again.finish([])
    assert Model.load(tmp_path / "m.model").provenance["adapted_windows"] == learned
    again = start(tmp_path, loaded)
    again.take(sent(walk[2000:2500], 100, session="second"))
    again.correct(100, 110, "rowing")
    again.save_if_due()
    assert lessons(tmp_path) == ["marching", "hopping", "rowing"]
    again.undo(2)
    again.finish([])
    assert lessons(tmp_path) == ["marching", "rowing"]
    assert "hopping" not in str(again.state()["bouts"])
    assert [r.spans.tolist() for r in load(tmp_path / "me").recordings] == [
        [[0, 0, 1000]],
        [[1, 0, 500]],
    ]


def test_a_forgotten_lesson_stays_forgotten_and_an_edited_label_file_counts(tmp_path, walk):
    first = start(tmp_path)
    first.take(sent(walk))
    first.correct(0, 20, "marching")
    first.finish([])
    Model.load(tmp_path / "m.model").forget("marching").save(tmp_path / "m.model")
    assert "marching" not in start(tmp_path).state()["activities"]
    next(tmp_path.glob("me/*.labels.csv")).write_text("start,end,activity\n5,25,rowing\n30,31,x\n")
    assert [one["label"] for one in start(tmp_path).state()["corrections"]] == ["rowing", "x"]


def test_the_answer_about_the_sign_and_the_owners_phone_are_restored(tmp_path, walk):
    def unsure(*arguments, **options):
        return [replace(message, apple=None) for message in sent(*arguments, **options)]

    first = start(tmp_path)
    with pytest.warns(OsslWarning, match="sign is a guess"):
        first.take(unsure(walk[:500]))
    answer = not first.state()["unproven_apple"]
    first.answer_sign(answer)
    first.save_if_due()
    again = start(tmp_path)
    again.take(unsure(walk[:500], 60, session="second"))
    assert (again.state()["unproven_apple"], again.state()["sign_answered"]) == (answer, True)
    assert again.phones == ["phone"]


def test_with_no_record_the_saved_model_learns_no_reading_twice(tmp_path, walk):
    start(tmp_path, recording=False).finish(sent(walk[:1500]))
    again = start(tmp_path, recording=False)
    again.finish(sent(walk))
    assert again.windows == 22
    assert again.state()["notices"] == ["29 s that an earlier run has had are left out."]


def test_a_record_of_the_last_release_is_one_recording_and_goes_on(tmp_path, walk):
    shutil.copytree(RELEASED, tmp_path / "me")
    with pytest.warns(OsslWarning, match="8 s are left out, since an earlier file has that time"):
        here("classify", tmp_path / "me", "-o", tmp_path / "o.csv", "--json", tmp_path / "o.json")
    summary = json.loads((tmp_path / "o.json").read_text())
    assert (summary["start"], round(60 * summary["minutes"])) == ("2024-06-01T12:00:00", 20)
    with pytest.warns(OsslWarning, match="left out"):
        follower = start(tmp_path)
    assert [one["label"] for one in follower.state()["corrections"]] == ["rowing"]
    follower.undo(1)
    follower.finish(sent(walk[:500], 120))
    assert len(on_the_page(follower)) == 1500
    assert not list(tmp_path.glob("me/*.labels.csv"))


@pytest.mark.parametrize("deleted_before", [False, True])
@pytest.mark.filterwarnings("ignore:.*left out")
def test_a_lesson_of_release_0_2_follows_its_row_or_is_pointed_out(tmp_path, deleted_before):
    shutil.copytree(RELEASED, tmp_path / "me")
    data = replace(load(tmp_path / "me"), source="live on 2024-06-01")
    Model.everyday().teach(data).save(tmp_path / "m.model")
    if not deleted_before:
        start(tmp_path).finish([])
        assert lessons(tmp_path) == ["rowing"]
    delete_rows(tmp_path, "rowing")
    (follower := start(tmp_path)).finish([])
    assert lessons(tmp_path) == (["rowing"] if deleted_before else [])
    assert ("--forget 1" in str(follower.state()["notices"])) == deleted_before


def test_a_record_has_its_clock_and_its_labels_as_a_folder_and_file_by_file(tmp_path, walk):
    zone, change = ZoneInfo("Australia/Lord_Howe"), datetime(2024, 10, 5, 15, 30, tzinfo=UTC)
    follower = start(tmp_path, zone=zone)
    follower.take(sent(walk, change.timestamp() - 30 - NOON, period=7))
    follower.correct(20, 40, "marching")
    assert "marching" in follower.report()
    follower.finish([])
    record, bouts, day = tmp_path / "me", tmp_path / "b.csv", tmp_path / "d.json"
    here(
        "classify",
        record,
        "--labels",
        record,
        "-o",
        tmp_path / "o",
        "--timeline",
        bouts,
        "--json",
        day,
    )
    assert "marching" in set(pd.read_csv(bouts).activity)
    hours = json.loads(day.read_text())["hours"]
    assert [(h["hour"], round(60 * sum(h["minutes"].values()))) for h in hours] == [
        (1, 30),
        (2, 30),
    ]
    list(later := read_recording(record / "2024-10-06_02-30-00.csv"))
    assert later.timing.wall.text(0) == "2024-10-06T02:30:00+11:00"


@pytest.mark.parametrize(
    ("suffix", "damage", "reason"),
    [(".json", "{", "Remove it"), (".csv", "0,1,1,1,0,0,0\n", "line 502")],
)
def test_a_damaged_record_is_refused_with_its_place(tmp_path, walk, suffix, damage, reason):
    start(tmp_path).finish(sent(walk[:500]))
    with next(tmp_path.glob(f"me/*{suffix}")).open("a") as file:
        file.write(damage)
    with pytest.raises(OsslError, match=reason):
        start(tmp_path)


@pytest.mark.parametrize(("period", "back"), [(1, 20), (30, 20), (7, 3600), (7, 12)])
def test_readings_after_the_clock_went_back_are_kept(tmp_path, walk, period, back):
    follower, messages = start(tmp_path), pushes(android(walk), period=period)
    for reading in (reading for message in messages for reading in message["payload"]):
        reading["time"] -= back * 10**9 * (reading["time"] >= (NOON + 30) * 10**9)
    with pytest.warns(OsslWarning, match=f"clock went back by {back} s"):
        follower.finish(map(parse, messages))
    assert len(on_the_page(follower)) == 3000
    assert "clock" in follower.state()["notices"][0]


def test_a_clock_that_went_back_while_the_run_was_dead_is_no_repeat(tmp_path, walk):
    killed = start(tmp_path)
    killed.take(sent(walk))
    killed.save_if_due()
    again = start(tmp_path)
    again.finish(sent(walk[:1000], at=30, number=65))
    assert len(on_the_page(again)) == 4000


def test_a_gyroscope_on_another_clock_is_left_out_and_a_repeat_is_no_change(tmp_path, walk):
    follower, messages = start(tmp_path), pushes(android(walk), period=5)
    for reading in (reading for message in messages for reading in message["payload"]):
        reading["time"] -= 3600 * 10**9 * (reading["name"] == "gyroscope")
    with pytest.warns(OsslWarning, match="gyroscope is on another clock"):
        follower.finish(map(parse, messages[:6] + messages[4:]))
    assert (follower.windows, len(follower.state()["notices"])) == (47, 1)


def test_a_model_that_cannot_be_saved_costs_the_record_no_correction(tmp_path, walk):
    follower = start(tmp_path)
    follower.take(sent(walk[:1000]))
    (tmp_path / "m.model").mkdir()
    follower.correct(0, 15, "rowing")
    with pytest.raises(OSError, match=r"m\.model"):
        follower.save_if_due()
    assert "rowing" in next(tmp_path.glob("me/*.labels.csv")).read_text()


def test_files_that_another_program_holds_are_written_afterwards(tmp_path, walk, monkeypatch):
    """Only Windows refuses them, so its refusal is put in here."""

    def refuse(*_):
        raise PermissionError

    follower, messages = start(tmp_path), sent(walk[:1000])
    monkeypatch.setattr(outputs, "_BETWEEN_TRIES", 0)
    monkeypatch.setattr("moa_ossl.files._PAUSES_BETWEEN_TRIES", ())
    with monkeypatch.context() as held:
        held.setattr(Path, "replace", refuse)
        held.setattr(outputs.Log, "_append", refuse)
        follower.take(messages)
        follower.correct(0, 15, "rowing")
        follower.save_if_due()
        assert len(follower.state()["notices"]) == 4
    follower.save_if_due()
    assert (lessons(tmp_path), follower.state()["notices"]) == (["rowing"], [])
    with warnings.catch_warnings(action="error"):
        [recording] = load(tmp_path / "me").recordings
    assert (len(recording.samples), recording.spans.tolist()) == (1000, [[0, 0, 750]])
