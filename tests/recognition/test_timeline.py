import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import here, on_a_table, share, stretch, write_plain
from hypothesis import given, settings
from hypothesis import strategies as st

from moa_ossl import Model, OsslWarning, PaperMethod, load, train
from moa_ossl.features.orientation import rotation, turn
from moa_ossl.recognition.timeline import Spans

WALKING, STANDING = 0, 4


@pytest.fixture(scope="module")
def day(hapt):
    """HAPT is none of the built-in model's training data."""
    return hapt.recordings[0]


def bouts_of(model, *parts):
    """Each part is samples, or the seconds of a gap."""
    stream, found = model.stream(), []
    timeline = stream.follow(found.append)
    for part in parts:
        stream.push(part) if np.ndim(part) else stream.pause(part)
    timeline.finish()
    bouts = Spans.joined(found).bouts()
    return pd.DataFrame(bouts._asdict() | {"activity": np.array(timeline.names)[bouts.activity]})


def seconds_of(bouts, activity):
    return (bouts.end - bouts.start)[bouts.activity == activity].sum()


STRETCHES = st.lists(st.tuples(st.integers(1, 900), st.integers(1, 4000)), min_size=1, max_size=6)


@settings(max_examples=8)
@given(STRETCHES, st.integers(1, 400))
def test_bouts_cover_every_sample_once_however_the_samples_come(everyday, model, small, cuts, size):
    samples, whole, chunked, signal, at = small.recordings[3].samples, [], [], [], 0
    for length, gap in cuts:
        part = samples[gap % 1000 :][:length]
        whole += [part, gap / 50]
        chunked += [*np.split(part, range(size, length, size)), gap / 50]
        signal.append([at, at + length])
        at += length + gap
    for one in (everyday, model):
        bouts = bouts_of(one, *whole)
        start, end = np.rint(50 * bouts[["start", "end"]].to_numpy().T)
        gaps = start[1:] != end[:-1]
        covered = zip(start[np.append(True, gaps)], end[np.append(gaps, True)], strict=True)
        assert list(map(list, covered)) == signal
        assert (end > start).all()
        assert bouts.confidence.between(0, 1).all()
        pd.testing.assert_frame_equal(bouts, bouts_of(one, *chunked))


def test_a_long_put_down_is_found_whole_wherever_the_first_day_ends(everyday, day):
    """The stream holds 65,536 windows, and this sensor needs an hour of stillness."""
    minute, still = np.tile(stretch(day, WALKING)[:500, :3], (6, 1)), [[0, 0.8, 0.6]] * 450_000
    found = [bouts_of(everyday, *[minute] * before, still, minute) for before in (5, 1260)]
    early, late = (bouts.tail(4).reset_index(drop=True) for bouts in found)
    assert seconds_of(early, "NOT_CARRIED") > 8900
    assert list(late.activity) == list(early.activity)
    assert list(late.end - 60 * 1255) == pytest.approx(list(early.end), abs=0.05)


def test_a_new_base_stores_its_smoothing_constants_and_is_smoothed_by_them(everyday, model, day):
    assert model.contents.learner["smoothing_evidence_share"] == [0.55]
    for one in (everyday, model):
        learner = {**one.contents.learner, "smoothing_evidence_per_step": np.array([0.01])}
        blurred = bouts_of(Model(replace(one.contents, learner=learner)), day.samples)
        assert len(blurred) < len(bouts_of(one, day.samples))


def test_changes_are_placed_to_about_a_second(everyday, day):
    walk, stand = stretch(day, WALKING)[:560], stretch(day, STANDING)[:730]
    bouts = bouts_of(everyday, stand, walk, stand, walk)
    assert list(bouts.activity) == ["STANDING", "WALKING"] * 2
    assert list(bouts.end) == pytest.approx([14.6, 25.8, 40.4, 51.6], abs=1)


def test_a_later_walk_tells_the_posture_before_it(everyday, hapt):
    way, online, timeline = rotation(np.array([0.2, 1, 0.3]), 90), [], []
    for recording in hapt.recordings[:14:2]:
        stand, walk = (turn(stretch(recording, name), way) for name in (STANDING, WALKING))
        online.append(share(everyday.stream(adapt=True).push(stand), "STANDING"))
        timeline.append(seconds_of(bouts_of(everyday, stand, walk), "STANDING") * 50 / len(stand))
    assert np.mean(timeline) > np.mean(online) + 0.3


@pytest.mark.parametrize("noise", [0, 0.001, 0.01])
def test_a_phone_on_a_table_between_two_walks_is_found_from_its_first_seconds(everyday, day, noise):
    walk = stretch(day, WALKING)
    bouts = bouts_of(everyday, walk, on_a_table(60, noise), walk)
    assert 54 < seconds_of(bouts, "NOT_CARRIED") <= 61


def test_a_short_stretch_takes_its_neighbours_activity_only_if_they_are_near(everyday, day):
    walk = stretch(day, WALKING)
    bouts = bouts_of(everyday, walk, 0.5, walk[:100], 0.5, walk, 600, walk[:100])
    assert list(bouts.activity) == ["WALKING"] * 3 + ["(no answer)"]


def test_an_ensembles_no_answer_stays_one(small):
    method = PaperMethod(members=("bayes.NaiveBayes", "lazy.kNN"), rule="democratic")
    samples = turn(small.recordings[3].samples, rotation(np.ones(3), 60))
    assert seconds_of(bouts_of(train(small, method), samples), "(no answer)") > 0


def test_it_needs_no_flag_changes_no_model_and_makes_the_totals(everyday, model, small, tmp_path):
    recording = write_plain(tmp_path / "a.csv", small.recordings[3].samples[-2500:])
    rows, bouts, saved = (tmp_path / name for name in ("rows.csv", "bouts.csv", "saved"))
    for one in (everyday, model):
        one.save(tmp_path / "m")
        expected = one.timeline(recording)
        for adapt in (False, True):
            options = ["--save", saved, "--timeline", bouts, "--json", "-", *["--adapt"] * adapt]
            summary = json.loads(here("classify", tmp_path / "m", recording, "-o", rows, *options))
            pd.testing.assert_frame_equal(pd.read_csv(bouts), expected, atol=1e-4)
            for name, about in summary["activities"].items():
                assert 60 * about["minutes"] == pytest.approx(seconds_of(expected, name), abs=0.05)
            stream = one.stream(adapt)
            online = [window.activity for window in stream.push(pd.read_csv(recording).iloc[:, 1:])]
            assert list(pd.read_csv(rows).activity) == online
            stream.save(tmp_path / "alone")
            ours, alone = (Model.load(p).contents.adaptation for p in (saved, tmp_path / "alone"))
            assert all(ours[name] == pytest.approx(alone[name], abs=1e-4) for name in alone)


def test_it_is_a_label_file_and_shows_what_was_taught(everyday, small, tmp_path):
    data = replace(small.only("4"), activities=("=marching", *small.activities[1:]))
    samples, spans = data.recordings[0].samples, data.recordings[0].spans
    marching = data.with_recordings([replace(data.recordings[0], spans=spans[spans[:, 0] == 0])])
    everyday.teach(marching).save(tmp_path / "m")
    times = np.append(np.arange(len(samples)), len(samples) + 30_000 + np.arange(100)) / 50
    path = write_plain(tmp_path / "a.csv", np.vstack([samples, samples[:100]]), times)
    here("classify", tmp_path / "m", path, "--timeline", tmp_path / "bouts.csv")
    bouts = pd.read_csv(tmp_path / "bouts.csv")
    assert {"'=marching", "(no answer)"} <= set(bouts.activity)
    labelled = load(path, labels=tmp_path / "bouts.csv")
    assert set(labelled.activities) == {n.lstrip("'") for n in bouts.activity} - {"(no answer)"}
    assert labelled.recordings[0].spans[:, 2] / 50 == pytest.approx(bouts.end[:-1])


def test_a_resumed_recording_is_timed_from_its_own_start(small, tmp_path):
    first, second = np.split(small.recordings[0].samples[:1500], [730])
    here("classify", write_plain(tmp_path / "1.csv", first), "--save", tmp_path / "m")
    options = ("--resume", "--timeline", tmp_path / "b.csv", "--json", "-", "-o", tmp_path / "r")
    said = here("classify", tmp_path / "m", write_plain(tmp_path / "2.csv", second), *options)
    bouts = pd.read_csv(tmp_path / "b.csv")
    assert (bouts.start.min(), bouts.end.max()) == (0, len(second) / 50)
    assert json.loads(said)["not_recorded_minutes"] == 0


def test_labels_of_a_resumed_recording_may_have_the_rows_times(small, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, second = np.split(small.recordings[0].samples[:4000], [1000])
    here("classify", write_plain(tmp_path / "1.csv", first), "--save", "m")
    write_plain(tmp_path / "2.csv", second)

    def taught_from(label):
        (tmp_path / "notes.csv").write_text(f"{label},rowing\n")
        here("classify", "m", "2.csv", "--resume", "--labels", "notes.csv", "--save", label)
        return Model.load(label).contents.teaching["lesson_starts"][0] / 50

    assert (taught_from("5,15"), taught_from("65,80")) == (5, 45)
    with pytest.warns(OsslWarning, match=r"could be those of the resumed rows.*start at 10 s"):
        assert taught_from("30,40") == 30
