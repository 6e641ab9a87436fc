import warnings

import numpy as np
import pytest
from helpers import APPS, write_app, write_plain
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import resample_poly

from moa_ossl import Model, OsslError, OsslWarning, PersonalMethod, load, train
from moa_ossl.features.orientation import rotation, turn


@pytest.fixture(scope="session")
def samples(small):
    return small.recordings[3].samples


@pytest.fixture(scope="session")
def whole(model, samples):
    return model.stream(adapt=True).push(samples)


@pytest.fixture(scope="session")
def hapt_model(hapt, method):
    return train(hapt.only("2-12"), method)


@settings(max_examples=8)
@given(st.lists(st.integers(0, 7000), max_size=80).map(sorted))
def test_any_chunking_gives_the_same_predictions(model, samples, whole, cuts):
    stream = model.stream(adapt=True)
    assert [p for chunk in np.split(samples, cuts) for p in stream.push(chunk)] == whole


def test_a_prediction_is_made_at_once_from_no_later_sample(model, samples, whole):
    stream = model.stream(adapt=True)
    made = {count: stream.push(sample) for count, sample in enumerate(samples[:1000], 1)}
    assert [p for batch in made.values() for p in batch] == whole[:14]
    assert [count for count, batch in made.items() if batch] == list(range(200, 1001, 60))


@pytest.mark.parametrize("stop", [150, 3333])
def test_save_load_and_continue_equals_never_stopping(model, samples, whole, stop, tmp_path):
    stream = model.stream(adapt=True)
    before = stream.push(samples[:stop])
    stream.save(tmp_path / "half")
    after = Model.load(tmp_path / "half").stream(adapt=True, resume=True).push(samples[stop:])
    assert before + after == whole
    assert any(p.learned for p in whole[:50])


def test_adapting_changes_the_stream_and_not_the_model(model, samples, whole):
    frozen = model.stream().push(samples)
    assert not any(p.learned for p in frozen)
    assert [p.confidence for p in frozen] != [p.confidence for p in whole]
    assert model.stream().push(samples) == frozen


def test_no_window_spans_a_pause(model, samples):
    stream = model.stream()
    windows = stream.push(samples[:300])
    stream.pause(10)
    windows += stream.push(samples[300:520])
    assert [(p.start, p.end) for p in windows] == [(0, 4), (1.2, 5.2), (16, 20)]


@pytest.mark.parametrize(
    "bad", [[[1, 0, 0]], [[1, 0, 0, 0, 0, np.nan]], [[981, 0, 0, 0, 0, 0]], "x"]
)
def test_bad_samples_are_refused_and_leave_the_stream_sound(model, samples, whole, bad):
    stream = model.stream(adapt=True)
    with pytest.raises(OsslError, match="Push"):
        stream.push(bad)
    assert stream.push(samples[:400]) == whole[:4]


def test_a_phone_with_no_gyroscope_needs_a_model_with_none(small, model, method, samples, tmp_path):
    path = write_plain(tmp_path / "a.csv", samples[:, :3])
    with pytest.raises(OsslError, match="--accelerometer-only"):
        model.classify(path)
    found = train(small.without_gyroscope(), method).classify(path, adapt=True)
    assert {"WALKING", "SITTING", "LAYING"} <= set(found["activity"])


@pytest.mark.parametrize("app", APPS)
def test_a_hapt_recording_in_any_apps_format_gives_its_activities(hapt, hapt_model, app, tmp_path):
    samples = hapt.recordings[0].samples[3000:9000]
    expected = [p.activity for p in hapt_model.stream().push(samples)]
    doubled = resample_poly(samples, 2, 1, padtype="line")
    found = hapt_model.classify(write_app(app, tmp_path, doubled, np.arange(12_000) / 100))
    assert (found["activity"] == expected).mean() > 0.95


def test_only_a_phone_carried_another_way_is_warned_of(hapt, hapt_model, tmp_path):
    samples = hapt.recordings[0].samples
    with warnings.catch_warnings(action="error"):
        hapt_model.classify(write_plain(tmp_path / "usual.csv", samples))
    turned = turn(samples, rotation(np.array([0, 1.0, 1]), 90))
    with pytest.warns(OsslWarning, match="unlike the training data"):
        hapt_model.classify(write_plain(tmp_path / "turned.csv", turned))


def test_hours_in_one_posture_do_not_erase_the_other_activities(hapt):
    first, second = hapt.recordings[:2]
    sitting = next(first.samples[a + 60 : b - 60] for kind, a, b in first.spans if kind == 3)
    stream = train(hapt.only("2-12"), PersonalMethod()).stream(adapt=True)
    stream.push(first.samples[:1700])
    sat = stream.push(np.tile(np.vstack([sitting, sitting[::-1]]), (400, 1)))
    assert np.mean([p.activity == "SITTING" for p in sat]) > 0.95
    stream.pause()
    spliced = second.splice()
    truth = np.repeat(spliced.spans[:, 0], spliced.spans[:, 2] - spliced.spans[:, 1])
    found = [hapt.activities.index(p.activity) for p in stream.push(spliced.samples)]
    assert np.mean(truth[100::60][: len(found)] == found) > 0.9


def test_own_postures_that_differ_only_in_how_the_phone_lies_are_told_apart(tmp_path):
    def day(seed, order):
        still = np.repeat(np.eye(3, 6)[order], 1500, axis=0)
        return still + np.random.default_rng(seed).normal(0, 0.01, still.shape)

    path = write_plain(tmp_path / "a.csv", day(0, [0, 1, 2]))
    path.with_name("a.labels.csv").write_text("start,end,activity\n0,30,x\n30,60,y\n60,90,z\n")
    found = [p.activity for p in train(load(path)).stream(adapt=True).push(day(1, [2, 0, 1]))]
    assert found[:22] + found[26:47] + found[51:] == ["z"] * 22 + ["x"] * 21 + ["y"] * 21
