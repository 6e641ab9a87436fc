"""One list of corrections, from which the label files and the model's lessons are derived."""

import io
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import on_a_table, stretch
from hypothesis import given
from hypothesis import strategies as st
from live_runs import delete_rows, forget, lessons, listed, sent, start

from moa_ossl import Model, OsslError, OsslWarning, load, read_recording, simulate
from moa_ossl.live.corrections import LabelRow, appended, by_label, label_rows, with_edits

RELEASED = Path(__file__).parent / "stored" / "record-0.3.0"
DAY = 24 * 3600


@pytest.fixture(scope="module")
def walk():
    return stretch(simulate(users=1, seconds=40).recordings[0], 0)[:2000]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory, walk):
    follower = start(folder := tmp_path_factory.mktemp("first"))
    follower.take(sent(walk[:1500], period=10))
    follower.correct(0, 12, "hiking")
    follower.correct(15, 25, "rowing")
    follower.finish([])
    return folder


@pytest.fixture
def taught(first_run, tmp_path):
    """A record of 30 s with two corrections, and the model that they were taught to."""
    return shutil.copytree(first_run, tmp_path / "day")


def label_file(folder):
    return min(folder.glob("me/*.labels.csv"))


def restart(folder, **options):
    follower = start(folder, **options)
    follower.finish([])
    return follower


ROWS = st.lists(
    st.tuples(st.integers(0, 20), st.integers(1, 9), st.sampled_from("abc")), max_size=5
)


@given(ROWS, ROWS)
def test_any_edit_gives_a_list_whose_label_file_is_the_edited_one(made, typed):
    def as_list(rows):
        corrections = []
        for first, length, label in rows:
            corrections = appended(corrections, LabelRow([(first, first + length)], label))
        return corrections

    def as_rows(corrections):
        return [LabelRow([span], label) for span, label in label_rows(corrections)]

    before, wanted = as_list(made), as_list([*made[1:], *typed])
    edited = with_edits(before, as_rows(wanted))
    assert by_label(label_rows(edited)) == by_label(label_rows(wanted))
    assert with_edits(before, as_rows(before)) == before


def test_a_forgotten_lesson_stays_away_though_its_number_is_given_to_another(taught):
    forget(taught, "rowing")
    follower = start(taught)
    assert [one["forgotten"] for one in follower.state()["corrections"]] == [False, True]
    follower.correct(25, 30, "hopping")
    follower.finish([])
    follower = start(taught)
    follower.undo(1)
    follower.finish([])
    assert (lessons(taught), listed(follower)) == (["hopping"], ["rowing", "hopping"])
    follower = start(taught)
    follower.correct(15, 25, "rowing")
    assert "rowing" in follower.state()["activities"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("0,12,hiking\n", [("hiking", 12)]),
        ("", []),
        ("0,6,hiking\n15,25,skiing\n", [("hiking", 6), ("skiing", 10)]),
    ],
)
def test_the_saved_model_follows_an_edited_label_file(taught, rows, expected):
    label_file(taught).write_text("start,end,activity\n" + rows, encoding="utf-8-sig")
    assert "were edited" in restart(taught).state()["notices"][0]
    saved = Model.load(taught / "m.model").lessons
    assert [(lesson.activity, lesson.seconds) for lesson in saved] == expected
    again = restart(taught)
    assert (listed(again), again.state()["notices"]) == ([name for name, _ in expected], [])


def test_an_edit_during_a_run_is_kept_and_a_bad_one_changes_nothing(taught):
    follower, path = start(taught), label_file(taught)
    path.write_text("start,end,activity\n0,12,hiking\n5,20,rowing\n")
    with pytest.raises(OsslError, match="line 3"):
        follower.correct(25, 30, "hopping")
    path.write_text("start,end,activity\n0,12,hiking\n90,99,skiing\n")
    follower.correct(25, 30, "hopping")
    follower.finish([])
    assert lessons(taught) == listed(follower) == ["hiking", "hopping"]
    assert "line 3: 'skiing' is not used" in follower.state()["notices"][0]
    assert "skiing" in path.read_text()


def test_what_cannot_stay_in_a_label_file_is_named_and_remarks_are_kept(taught):
    path, text = label_file(taught), "start;end;activity;note\n0;12;hiking;uphill\n15;99;rowing;\n"
    path.write_text(text)
    path.with_suffix(".xlsx").write_bytes(b"PK")
    notices = str(restart(taught).state()["notices"])
    assert "labels.xlsx: is not read" in notices
    assert re.search("line 3: 'rowing' goes past the end .* cut at 30 s", notices)
    [copy] = taught.glob("me/*.bak")
    assert (copy.read_text(), copy.name in notices) == (text, True)
    path.with_suffix(".xlsx").unlink()
    assert load(taught / "me").recordings[0].spans.tolist() == [[0, 0, 600], [1, 750, 1500]]


@pytest.mark.parametrize("whole_file", [False, True])
def test_a_record_that_has_lost_its_list_brings_back_no_forgotten_lesson(taught, whole_file):
    forget(taught, "rowing")
    [path] = taught.glob("me/*.json")
    notes = json.loads(path.read_text())
    del notes["corrections"]
    path.unlink() if whole_file else path.write_text(json.dumps(notes))
    assert (listed(restart(taught)), lessons(taught)) == (["hiking", "rowing"], ["hiking"])
    follower = start(taught)
    follower.undo(1)
    follower.finish([])
    assert lessons(taught) == []


def test_a_lesson_whose_part_was_deleted_from_the_record_is_pointed_out(taught, walk):
    start(taught).finish(sent(walk[1500:], 100, session="second"))
    for path in taught.glob("me/*12-00-00*"):
        path.unlink()
    notices = restart(taught).state()["notices"]
    assert [re.search(r"--forget (\d)", notice)[1] for notice in notices] == ["1", "2"]


def test_a_new_base_keeps_the_owner_and_what_was_forgotten(taught):
    model = Model.load(taught / "m.model").forget("hiking").forget("rowing")
    older = replace(model.contents, base=replace(model.contents.base, version=1))
    Model(older).upgrade().save(taught / "m.model")
    assert Model.load(taught / "m.model").base == Model.everyday().base != Model(older).base
    assert start(taught, recording=False).phones == ["phone"]
    assert (listed(restart(taught)), lessons(taught)) == (["hiking", "rowing"], [])


def test_an_earlier_days_edit_reaches_the_model_even_after_a_run_that_did_not_save(taught, walk):
    start(taught).finish(sent(walk[1500:], DAY, session="next day"))
    delete_rows(taught, "rowing")
    restart(taught, saving=False)
    assert lessons(taught) == ["hiking", "rowing"]
    assert restart(taught).state()["date"] == "2024-06-02"
    assert lessons(taught) == ["hiking"]


def test_a_record_that_a_spreadsheet_saved_again_is_read_or_named(taught):
    def samples():
        return np.vstack([chunk.samples for chunk in read_recording(taught / "me")])

    path, whole = min(taught.glob("me/*.csv")), samples()
    text = path.read_text()
    path.write_text(text.replace(",", ";").replace(".", ","), encoding="utf-8-sig", newline="\r\n")
    assert listed(restart(taught)) == ["hiking", "rowing"]
    np.testing.assert_array_equal(samples(), whole)
    table = pd.read_csv(io.StringIO(text)).assign(note="x")
    table[table.columns[::-1]].to_csv(path, index=False)
    np.testing.assert_array_equal(samples(), whole)
    path.write_text(text.partition("\n")[2])
    with pytest.warns(OsslWarning, match=f"{path.name}, line 1: is not the header"):
        restart(taught)


def test_a_row_labels_only_its_own_part_of_the_record(taught, walk):
    start(taught).finish(sent(walk[1500:], 100, session="second"))
    label_file(taught).write_text("start,end,activity\n15,105,rowing\n")
    with pytest.warns(OsslWarning, match="line 2: goes past the end of .* at 30 s"):
        data = load(taught / "me", labels=taught / "me")
    assert [span for r in data.recordings for span in r.spans.tolist()] == [[0, 750, 1500]]


def test_a_new_record_makes_the_model_learn_none_of_its_recordings_again(taught, walk):
    second = sent(walk[1500:], 100, session="second")
    start(taught, recording=False).finish(second)
    shutil.rmtree(taught / "me")
    follower = start(taught)
    follower.finish(sent(walk[:1500], period=10) + second)
    assert (follower.windows, list(taught.glob("me/*"))) == (0, [])


def test_confirming_a_right_bout_changes_no_other(hapt, tmp_path):
    recording = next(r for r in hapt.recordings if r.name == "exp09_user05")
    follower = start(tmp_path)
    follower.take(sent(recording.samples[:11000], period=60))

    def other_bouts():
        standing = re.search(r"<tr(?:(?!</tr>).)*Standing.*?</tr>", follower.report(), re.DOTALL)
        return standing[0], [bout[:3] for bout in follower.state()["bouts"]]

    before = other_bouts()
    assert follower.correct(75, 135, "sitting") == "confirmation"
    assert other_bouts() == before
    follower.finish([])
    assert (lessons(tmp_path), listed(restart(tmp_path))) == ([], ["sitting"])
    assert "75.00,135.00,sitting" in label_file(tmp_path).read_text()
    label_file(tmp_path).write_text("start,end,activity\n74,136,sitting\n150,170,sitting\n")
    kinds = [one["kind"] for one in restart(tmp_path).state()["corrections"]]
    assert kinds == ["confirmation", "lesson"]


def test_a_confirmation_stays_one_after_a_lesson_that_does_not_touch_it(hapt, tmp_path):
    """A replay gives the first bout another answer, but the lesson is not the cause."""
    recording = next(r for r in hapt.recordings if r.name == "exp21_user10")
    follower = start(tmp_path, recording=False, saving=False)
    follower.take(sent(recording.samples, period=60))
    first, *_, last = follower.state()["bouts"]
    assert follower.correct(last.end - 45, last.end - 30, "hopping") == "lesson"
    assert follower.correct(first.start, first.end, first.activity) == "confirmation"


@pytest.mark.parametrize("forgotten", [False, True])
def test_a_confirmation_takes_the_place_of_an_undone_lesson(tmp_path, walk, forgotten):
    follower = start(tmp_path)
    follower.take(sent(np.vstack([walk[:1000], on_a_table(10)]), period=10))
    follower.correct(0, 20, "marching")
    follower.take(sent(walk[1000:], 100, session="second", period=10))
    assert follower.correct(105, 120, "marching") == "confirmation"
    if forgotten:
        follower.finish([])
        forget(tmp_path, "marching")
        follower = start(tmp_path)
    follower.undo(1)
    follower.finish([])
    saved = Model.load(tmp_path / "m.model").lessons
    assert [lesson.seconds for lesson in saved] == ([] if forgotten else [15])


def test_an_answer_that_a_later_lesson_has_overturned_is_taught(tmp_path, walk):
    follower = start(tmp_path, recording=False)
    follower.take(sent(walk, period=10))
    _, end, name, _ = follower.state()["bouts"][-1]
    assert follower.correct(end - 10, end, name) == "confirmation"
    follower.undo(1)
    follower.correct(0, 20, "marching")
    assert follower.correct(end - 10, end, name) == "lesson"


@pytest.fixture
def released(tmp_path):
    """The model's first lesson, rowing, is not from the record's day."""
    return shutil.copytree(RELEASED, tmp_path / "day")


def test_a_record_and_a_model_of_release_0_3_open_whole_and_can_be_undone(released):
    follower = restart(released)
    assert listed(follower) == ["marching", "hopping", "rowing", "skipping"]
    assert (follower.phones, follower.state()["notices"]) == (["phone"], [])
    for path in [RELEASED / "m.model", *RELEASED.glob("me/*.csv")]:
        assert (released / path.relative_to(RELEASED)).read_bytes() == path.read_bytes()
    assert {json.loads(path.read_text())["format"] for path in released.glob("me/*.json")} == {3}
    follower = start(released)
    follower.undo(3)
    follower.finish([])
    assert lessons(released) == ["rowing", "marching", "hopping", "skipping"]


def test_forgetting_and_editing_count_for_a_model_of_release_0_3(released):
    forget(released, "skipping")
    delete_rows(released, "hopping")
    follower = restart(released)
    assert listed(follower) == ["marching", "rowing", "skipping"]
    assert lessons(released) == ["rowing", "marching", "rowing"]
