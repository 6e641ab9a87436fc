import json
import warnings
from dataclasses import replace

import numpy as np
import pytest
from helpers import here, on_a_table, share, stretch, write_plain
from hypothesis import given, settings
from hypothesis import strategies as st

from moa_ossl import EverydayMethod, Model, OsslError, Protocol, evaluate, load, train
from moa_ossl.bridge.motion import GEOMETRY, MOTION, MOTION_2
from moa_ossl.features.orientation import rotation, turn
from moa_ossl.recognition.activities import ACTIVITIES
from moa_ossl.recognition.model import EVERYDAY

WALKING, SITTING, STANDING, LYING = 0, 3, 4, 5


@pytest.fixture(scope="module")
def day(hapt):
    """HAPT is none of the built-in model's training data."""
    return hapt.recordings[0]


def test_the_built_in_model_is_small_credits_its_data_and_holds_none_of_hapt(everyday):
    assert EVERYDAY.stat().st_size < 3e6
    assert everyday.activities == ACTIVITIES
    parts = everyday.provenance["data"]["parts"]
    assert [part["name"] for part in parts] == [
        "motionsense",
        "wisdm",
        "dsads",
        "harth",
        "own",
        "own",
    ]
    assert "Malekzadeh" in everyday.provenance["credit"]


@settings(max_examples=15)
@given(st.integers(0, 2**30))
def test_turning_the_phone_changes_only_the_geometry(small, seed):
    rng = np.random.default_rng(seed)
    samples = stretch(small.recordings[0], WALKING)[:200]
    turned = turn(samples, rotation(rng.normal(size=3), rng.uniform(0, 180)))
    before, after = (MOTION_2.compute(s.T[None])[0, len(GEOMETRY) : -3] for s in (samples, turned))
    assert after == pytest.approx(before, abs=2e-3)


@pytest.mark.parametrize("value", [0, 1e-30, 1, 80])
def test_a_constant_signal_has_finite_features(value):
    assert np.isfinite(MOTION_2.compute(np.full((1, 6, 200), float(value)))).all()


@settings(max_examples=6)
@given(st.lists(st.integers(0, 7000), min_size=1, max_size=40).map(sorted))
def test_any_chunking_and_any_save_give_the_same_predictions(everyday, day, tmp_path_factory, cuts):
    samples, path = day.samples[6000:13000], tmp_path_factory.mktemp("everyday") / "half.model"
    first, *rest = np.split(samples, cuts)
    stream = everyday.stream(adapt=True)
    found = stream.push(first)
    stream.save(path)
    stream = Model.load(path).stream(adapt=True, resume=True)
    found += [window for chunk in rest for window in stream.push(chunk)]
    assert found == everyday.stream(adapt=True).push(samples)


@pytest.mark.parametrize("channels", [3, 6])
def test_it_is_right_on_a_data_set_that_it_never_saw_and_gains_by_adapting(
    everyday, hapt, channels
):
    data = hapt.with_channels(channels)
    result = evaluate(data, everyday, Protocol(users="1-8", shuffle=True)).to_dict()
    frozen, adapted = (result[stage]["recall"] for stage in ("frozen", "adapted"))
    assert adapted["WALKING"] > 85
    assert adapted["STANDING"] > 70
    assert adapted["SITTING_OR_LYING"] > frozen["SITTING_OR_LYING"] + 5
    assert "STAND_TO_SIT" in result["missing_activities"]


def test_wild_phones_are_recognised_and_rides_are_not_exercise(everyday, real_data):
    found = {}
    data = load(real_data / "wild-phones.zip")
    for recording in data.recordings:
        name = data.activities[recording.spans[0, 0]]
        found.setdefault(name, []).extend(everyday.stream(adapt=True).push(recording.samples))
    assert share(found["WALKING"], "WALKING") > 0.9
    assert share(found["RUNNING"], "RUNNING") > 0.9
    assert share(found["CYCLING"], "CYCLING") > 0.7
    assert share(found["BUS"] + found["TRAIN"], *ACTIVITIES[:5]) < 0.02


def test_a_walk_with_the_screen_in_view_is_not_taken_for_stairs(everyday, real_data):
    with pytest.warns(UserWarning, match="17 Hz"):
        bouts = everyday.timeline(real_data / "apps" / "sensorlog-ios" / "hand-walk")
    seconds = bouts.end - bouts.start
    assert seconds[bouts.activity == "WALKING"].sum() > 0.85 * seconds.sum()


@pytest.mark.parametrize("noise", [0, 0.001, 0.01])
@pytest.mark.parametrize(("side", "adapt"), [(1, False), (1, True), (-1, True)])
def test_a_phone_on_a_table_is_not_carried_and_not_learned(everyday, noise, side, adapt):
    found = everyday.stream(adapt).push(on_a_table(60, noise, (0.02, 0.01, side)))
    assert share(found, "NOT_CARRIED") > 0.85
    assert not any(window.learned for window in found)


def test_a_phone_on_a_stand_is_not_carried_once_it_has_kept_still_for_long(everyday):
    found = everyday.stream().push(on_a_table(600, up=(0, 0.8, 0.6)))
    assert (share(found[:200], "NOT_CARRIED"), share(found[300:], "NOT_CARRIED")) == (0, 1)


def test_a_level_thigh_that_shifts_now_and_then_is_carried(everyday):
    seated = [on_a_table(6 if n < 1 else 60, 0.005, (0.02 * (n % 2), 0, 1)) for n in range(6)]
    assert share(everyday.stream().push(np.vstack(seated)), "NOT_CARRIED") == 0


def test_a_tilted_sensor_that_repeats_one_value_at_rest_is_carried(everyday):
    assert share(everyday.stream().push(on_a_table(1200, 0, (0.3, -0.95, 0))), "NOT_CARRIED") == 0


def test_a_base_with_another_activity_needs_no_code(everyday, day):
    """Here the output that meant walking is given to a tenth activity."""
    contents, size = everyday.contents, len(ACTIVITIES) + 1
    arrays = dict(contents.learner)
    arrays["output_activities"] = np.append(size - 1, arrays["output_activities"][1:])
    arrays["motion_classes"] = np.append(arrays["motion_classes"], 1)
    arrays["priors"] = np.full(size, 1 / size)
    arrays["transitions"] = (0.9 * np.eye(size) + 0.1 / size).ravel()
    base = replace(contents.base, activities=size)
    model = Model(replace(contents, learner=arrays, base=base, activities=(*ACTIVITIES, "HIKING")))
    found = model.stream(adapt=True).push(stretch(day, WALKING))
    assert share(found, "HIKING") > 0.8
    assert any(window.learned for window in found)


def test_a_program_that_computes_the_first_feature_set_still_gets_answers(everyday, day):
    stops = np.arange(200, len(day.samples), 60)
    old, new = (
        everyday.engine().step(features.over_signal(day.samples, stops), 0, True).prediction
        for features in (MOTION, MOTION_2)
    )
    assert (old == new).mean() > 0.85


def test_wild_shaking_is_unknown_and_no_method_learns_it(everyday, hapt):
    shaking = np.random.default_rng(0).normal([0, 1, 0, 0, 0, 0], [1.5] * 3 + [4] * 3, (3000, 6))
    assert share(everyday.stream().push(shaking), "UNKNOWN") > 0.9
    for model in (everyday, train(hapt.only("1-6"))):
        assert not any(window.learned for window in model.stream(adapt=True).push(shaking))


def test_the_personal_method_learns_nothing_from_a_table(hapt, day):
    model = train(hapt.only("2-8"))
    stream = model.stream(adapt=True)
    assert not any(window.learned for window in stream.push(on_a_table(600)))
    stream.pause()
    fresh = model.stream(adapt=True).push(day.samples)
    assert [w.activity for w in stream.push(day.samples)] == [w.activity for w in fresh]


def test_posture_recovers_when_the_phone_is_put_back_another_way(everyday, day):
    walk, stand, lie = (stretch(day, activity) for activity in (WALKING, STANDING, LYING))
    stream = everyday.stream(adapt=True)
    for degrees in (0, 90, 200):
        way = rotation(np.array([0.2, 1, 0.3]), degrees)
        stream.push(turn(walk, way))
        assert share(stream.push(turn(stand, way))[4:], "STANDING") > 0.9
        assert share(stream.push(turn(lie, way))[7:], "SITTING_OR_LYING") > 0.9


@pytest.mark.parametrize("channels", [3, 6])
def test_classify_needs_no_model_no_gyroscope_and_gives_no_warning(day, tmp_path, channels):
    path = write_plain(tmp_path / "walk.csv", stretch(day, WALKING)[:, :channels])
    with warnings.catch_warnings(action="error"):
        rows = here("classify", path, "--adapt")
    assert rows.count(",WALKING,") >= 6
    assert here("classify", "everyday", path, "--adapt") == rows


def test_evaluate_says_when_the_built_in_model_was_trained_on_the_user(real_data, tmp_path):
    data = ["--data", real_data / "motionsense-1-12.zip", "--users", "3"]
    here("evaluate", "--model", "everyday", *data, "--json", tmp_path / "a.json")
    result = json.loads((tmp_path / "a.json").read_text())
    assert (result["trained_users"], result["missing_activities"]) == (["3"], [])


def test_the_method_trains_on_other_data_and_never_names_what_that_lacks(hapt, day, tmp_path):
    train(hapt.only("2-6"), EverydayMethod(examples=2500)).save(tmp_path / "own.model")
    model = Model.load(tmp_path / "own.model")
    assert share(model.stream().push(stretch(day, WALKING)), "WALKING") > 0.7
    assert share(model.stream().push(day.samples), "RUNNING") == 0


def test_data_with_no_everyday_activity_is_refused(small, tmp_path):
    path = write_plain(tmp_path / "a.csv", small.recordings[0].samples)
    path.with_name("a.labels.csv").write_text("start,end,activity\n0,30,knitting\n")
    with pytest.raises(OsslError, match="no everyday activity"):
        train(load(path), EverydayMethod())


def test_a_large_value_that_is_held_has_finite_features():
    rng = np.random.default_rng(0)
    windows = np.repeat(rng.uniform(-50, 50, (200, 6, 4)), 50, axis=2)
    assert np.isfinite(MOTION_2.compute(windows)).all()


@pytest.mark.parametrize("per_minute", [140, 165, 190])
def test_quick_light_steps_are_neither_running_nor_cycling(everyday, per_minute):
    phase = 2 * np.pi * per_minute / 60 * np.arange(2000) / 50
    steps = 0.08 * np.column_stack([0.4 * np.sin(phase / 2), np.sin(phase), np.cos(phase + 1)])
    found = everyday.stream().push(steps + on_a_table(40, up=(0, 1, 0))[:, :3])
    assert share(found, "RUNNING", "CYCLING") == 0


def test_a_walk_of_a_few_metres_and_a_car_with_no_gyroscope(everyday, real_data, tmp_path):
    """GeoTec is among the training data, so its half only guards against losing it again."""
    trials = load(real_data / "geotec-odd.zip").recordings[::9]
    found = [row for trial in trials for row in everyday.stream().push(trial.samples)]
    assert share(found, "WALKING_UPSTAIRS", "WALKING_DOWNSTAIRS") < 0.1
    rides = load(real_data / "wild-phones.zip").recordings
    car = next(ride for ride in rides if ride.name.endswith("person-2/car-1"))
    bouts = everyday.timeline(write_plain(tmp_path / "car.csv", car.samples[:, :3]))
    assert "CYCLING" not in set(bouts.activity)
