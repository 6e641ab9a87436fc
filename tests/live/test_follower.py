"""From messages to rows, the timeline, lessons and the recorded folder."""

from datetime import UTC

import numpy as np
import pytest
from helpers import on_a_table, share, stretch
from hypothesis import given, settings
from hypothesis import strategies as st
from phones import NOON, android, pushes, with_gravity_apart

from moa_ossl import Model, OsslError, OsslWarning, load, simulate
from moa_ossl.cli.saving import Saver
from moa_ossl.live.cleaning import Cleaner
from moa_ossl.live.follower import Follower, LiveSettings
from moa_ossl.live.sensor_logger import parse


@pytest.fixture(scope="module")
def walk():
    return stretch(simulate(users=1, seconds=60).recordings[0], 0)[:3000]


def messages(sensors, **options):
    return list(map(parse, pushes(sensors, **options)))


def follow(model, folder=None):
    rows, saver = [], Saver(folder and folder / "m.model")
    chosen = LiveSettings(zone=UTC, record=folder)
    return Follower(model.contents, model.stream(True), chosen, saver, rows.extend), rows


def cleaned(sent, cleaner=None):
    cleaner = cleaner or Cleaner()
    pieces = [piece for message in sent for piece in cleaner.push(message)] + cleaner.finish()
    return [chunk.samples for _, chunk in pieces]


@settings(max_examples=15)
@given(st.sampled_from([0.1, 0.5, 1, 7]), st.sets(st.integers(5, 39), max_size=4))
def test_whatever_is_lost_is_a_gap_and_the_rest_is_covered(everyday, walk, period, lost):
    kept = ~np.isin(np.arange(2000) // 50, list(lost))
    sensors = {name: (t[kept], v[kept]) for name, (t, v) in android(walk[:2000]).items()}
    follower, rows = follow(everyday)
    follower.take(messages(sensors, period=period))
    stream, expected = everyday.stream(True), []
    for second in range(40):
        if second in lost:
            stream.pause(1)
        else:
            expected += stream.push(walk[50 * second :][:50])
    assert [row[:3] for row in rows] == [row[:3] for row in expected]
    bouts = follower.state()["bouts"]
    assert sum(end - start for start, end, *_ in bouts) == pytest.approx(40 - len(lost))
    follower.finish([])


@pytest.mark.parametrize("sign", [1, -1])
def test_the_sign_is_guessed_from_the_start_and_the_owner_may_overrule_it(sign):
    sent, cleaner = messages(with_gravity_apart(on_a_table(20), sign)), Cleaner()
    with pytest.warns(OsslWarning, match="sign is a guess"):
        before = [piece for message in sent[:10] for piece in cleaner.push(message)]
    assert (cleaner.unproven_apple, before[0].chunk.samples[0, 2] > 0) == (sign < 0, True)
    cleaner.answer_sign(sign > 0)
    assert np.vstack(cleaned(sent[10:], cleaner))[:, 2].max() < 0
    assert np.vstack(cleaned(sent, Cleaner(apple=sign > 0)))[:, 2].max() < 0


@pytest.mark.parametrize(
    ("name", "scale", "more"),
    [
        ("accelerometeruncalibrated", -1 / 9.80665, {}),
        ("accelerometeruncalibrated", 1, {}),
        ("totalacceleration", 1, {}),
        ("gravity", 1, {"accuracy": 3}),
    ],
)
def test_a_message_may_prove_the_sign_of_a_phone_that_starts_face_down(name, scale, more):
    times, values = android(on_a_table(5, up=(0, 0, -1)))["totalacceleration"]
    sent = pushes({name: (times, scale * values), "accelerometer": (times, 0 * values)})
    for message in sent:
        message["payload"][0] |= more
    cleaner = Cleaner()
    assert np.vstack(cleaned(map(parse, sent), cleaner))[:, 2].mean() == pytest.approx(-1, abs=0.01)
    assert cleaner.unproven_apple is None


def test_a_gyroscope_that_stops_or_starts_late_is_followed(walk):
    sensors = android(walk)
    sensors["gyroscope"] = tuple(part[500:1000] for part in sensors["gyroscope"])
    with pytest.warns(OsslWarning, match="only one sensor was recording"):
        channels = [samples.shape[1] for samples in cleaned(messages(sensors))]
    assert [n for at, n in enumerate(channels) if channels[at - 1 : at] != [n]] == [3, 6, 3]


def test_a_bad_signal_is_reported_without_advice_for_files_and_the_next_is_taken(everyday, walk):
    follower, rows = follow(everyday)
    with pytest.warns(OsslWarning, match="no gravity"):
        follower.take(messages(android(walk[:300] / 50)))
    assert "--" not in (problem := follower.state()["problem"])
    assert problem.startswith("The phone: there is no gravity")
    follower.take(messages(android(walk[:500], NOON + 60), session="second"))
    assert (len(rows), follower.state()["problem"]) == (6, "")


@pytest.mark.parametrize(("second", "start"), [(100, 100), (5, 10.02), (-7200, 10.02)])
def test_a_new_recording_follows_by_the_clock_and_never_overlaps(everyday, walk, second, start):
    follower, rows = follow(everyday)
    follower.take(messages(android(walk[:500])))
    follower.finish(messages(android(walk[:500], NOON + second), session="second"))
    assert [row.start for row in rows[5:8]] == pytest.approx([6, start, start + 1.2])


def test_a_correction_is_a_lesson_at_once_and_undoing_it_restores_the_others(
    everyday, hapt, tmp_path
):
    follower, rows = follow(everyday, tmp_path)
    walks = [r.samples[a:b] for r in hapt.recordings[:2] for kind, a, b in r.spans if kind == 0]
    sent = messages(android(np.vstack(walks)[:3000]))

    def saved():
        follower.save_if_due()
        return Model.load(tmp_path / "m.model").contents

    def labels():
        return next(tmp_path.glob("*.labels.csv")).read_text().split()[1:]

    follower.take(sent[:30])
    follower.correct(0, 25, " marching\n")
    first = saved()
    follower.take(sent[30:45])
    assert share(rows[-8:], "marching") == 1
    assert follower.state()["bouts"][0][2] == "marching"
    follower.correct(5, 20, "jogging")
    assert [lesson.activity for lesson in saved().lessons] == ["marching", "RUNNING"]
    assert labels() == ["0.00,5.00,marching", "5.00,20.00,jogging", "20.00,25.00,marching"]
    follower.undo(2)
    np.testing.assert_array_equal(
        saved().teaching["lesson_samples"], first.teaching["lesson_samples"]
    )
    assert labels() == ["0.00,25.00,marching"]
    follower.undo(1)
    follower.finish(sent[45:])
    assert (saved().activities, share(rows[-8:], "marching")) == (everyday.activities, 0)
    assert not list(tmp_path.glob("*.labels.csv"))
    assert [row.start for row in rows] == pytest.approx(np.arange(47) * 1.2)
    assert saved().provenance["adapted_windows"] == sum(row.learned for row in rows) > 0


def test_a_trained_model_can_be_corrected_and_says_that_it_needs_a_gyroscope(model, walk):
    follower, rows = follow(model)
    sent = messages(android(walk))
    follower.take(sent[:30])
    follower.correct(0, 25, "marching")
    follower.take(sent[30:])
    assert share(rows[-8:], "marching") == 1
    with pytest.warns(OsslWarning, match="no gyroscope"):
        follower.take(messages(android(walk[:400, :3], NOON + 99), session="second"))
    assert "no gyroscope" in follower.state()["problem"]


def test_a_doubtful_bout_is_pointed_out_until_it_is_named(everyday):
    follower, _ = follow(everyday)
    shaking = np.random.default_rng(0).normal([0, 0, 1, 0, 0, 0], 1.2, (1500, 6))
    follower.take(messages(android(np.vstack([on_a_table(20), shaking]))))
    *others, (start, end, guess) = follower.state()["doubts"]
    assert (guess, 15 < start < 25, end > 45) == ("UNKNOWN", True, True)
    follower.correct(start, end, guess)
    assert follower.state()["doubts"] == others


def test_midnight_begins_a_new_timeline_and_file_and_keeps_the_lessons(everyday, walk, tmp_path):
    follower, rows = follow(everyday, tmp_path)
    sent = messages(android(walk, NOON + 12 * 3600 - 30))
    follower.take(sent[:20])
    follower.correct(0, 10, "marching")
    follower.take(sent[20:])
    state = follower.state()
    assert (state["bouts"][0][0], state["corrections"]) == (30, [])
    with pytest.raises(OsslError, match="today's signal"):
        follower.correct(0, 20, "rowing")
    follower.correct(40, 50, "rowing")
    follower.finish([])
    assert len(rows) == 47
    assert Model.load(tmp_path / "m.model").activities[-2:] == ("marching", "rowing")
    recordings = load(tmp_path).recordings
    assert [r.name[-19:] for r in recordings] == ["2024-06-01_23-59-30", "2024-06-02_00-00-00"]
    assert [r.spans.tolist() for r in recordings] == [[[0, 0, 500]], [[1, 500, 1000]]]
    np.testing.assert_allclose(np.vstack([r.samples for r in recordings]), walk, atol=1e-5)
