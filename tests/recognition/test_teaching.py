import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, here, lesson, share, stretch, write_plain
from hypothesis import given, settings
from hypothesis import strategies as st

from moa_ossl import (
    Model,
    OsslError,
    OsslWarning,
    PaperMethod,
    PersonalMethod,
    evaluate,
    load,
    train,
)
from moa_ossl.bridge.classifier import Classifier
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.io.instances import Schema
from moa_ossl.recognition.model import EVERYDAY
from moa_ossl.recognition.teaching import seconds_kept


def rowing(seconds, seed, pace=0.45):
    """Simulated: a slow, deep rocking."""
    phase = 2 * np.pi * pace * np.arange(seconds * 50)[:, None] / 50
    signal = [0.3, 0.5, 0.8, 0, 0, 0] + np.sin(phase + np.arange(6)) * [
        0.1,
        0.5,
        0.3,
        1.5,
        0.1,
        0.2,
    ]
    return signal + np.random.default_rng(seed).normal(0, 0.03, signal.shape)


@pytest.fixture(params=["everyday", "personal"])
def pupil(request, everyday, small):
    return everyday if request.param == "everyday" else train(small.only("1-3"))


def test_a_new_activity_is_learned_and_the_others_are_kept(pupil, small, tmp_path):
    pupil.teach(lesson(rowing(60, 0), "rowing")).save(tmp_path / "mine.model")
    taught, others = Model.load(tmp_path / "mine.model"), small.recordings[3].samples
    assert taught.activities == (*pupil.activities, "rowing")
    found = taught.stream(adapt=True).push(rowing(60, 1))
    assert share(found, "rowing") > 0.9
    assert not any(window.learned for window in found)
    before, after = ([w.activity for w in m.stream().push(others)] for m in (pupil, taught))
    assert np.mean(np.array(before) == after) > 0.99
    assert evaluate(lesson(rowing(30, 2), "Rowing"), taught).to_dict()["frozen"]["accuracy"] > 90


def test_a_taught_stream_goes_on_exactly_after_any_chunking_and_a_save(pupil, small, tmp_path):
    taught = pupil.teach(lesson(rowing(30, 0), "rowing"))
    samples = np.vstack([small.recordings[3].samples[-1500:], rowing(20, 1)])
    stream = taught.stream(adapt=True)
    found = stream.push(samples[:777]) + stream.push(samples[777:1700])
    stream.save(tmp_path / "half")
    found += Model.load(tmp_path / "half").stream(adapt=True, resume=True).push(samples[1700:])
    assert found == taught.stream(adapt=True).push(samples)


def test_a_correction_takes_the_models_own_name_and_holds_only_nearby(everyday):
    def resting(up, seed):
        return np.random.default_rng(seed).normal([*up, 0, 0, 0], 0.02, (1500, 6))

    leaning, seated = (0, 0.94, 0.35), (0.7, 0.1, 0.7)
    assert share(everyday.stream().push(resting(leaning, 0)), "SITTING_OR_LYING") > 0.5
    taught = everyday.teach(lesson(resting(leaning, 0), "standing"))
    assert taught.activities == everyday.activities
    assert share(taught.stream().push(resting(leaning, 1)), "STANDING") == 1
    assert share(taught.stream().push(resting(seated, 1)), "SITTING_OR_LYING") == 1


def test_daily_use_replaces_the_model_and_keeps_its_lessons_within_their_size(tmp_path):
    mine, sizes = tmp_path / "mine.model", []
    (tmp_path / "notes.csv").write_text("0,,rowing\n")
    for day in range(4):
        path = write_plain(tmp_path / "day.csv", rowing(200, day))
        options = ["--labels", tmp_path / "notes.csv", "--adapt", "--save", mine]
        assert ",rowing," in here("classify", *[mine] * (day > 0), path, *options)
        sizes.append(mine.stat().st_size)
    assert max(sizes) < EVERYDAY.stat().st_size + 0.6e6
    shown = json.loads(here("model", mine, "--json", "-"))["lessons"]
    assert [(one["seconds"], one["seconds_kept"]) for one in shown] == [(200, 80)] * 4
    with pytest.raises(OsslError, match="would overwrite the input"):
        here("classify", mine, path, "-o", mine)


def test_each_lesson_of_an_activity_counts_whenever_it_was_taught(everyday):
    model = everyday
    for pace in (0.45, 0.9, 0.25):
        model = model.teach(lesson(rowing(60, 0, pace), "chores"))
    for pace in (0.45, 0.9, 0.25):
        assert share(model.stream().push(rowing(30, 1, pace)), "chores") > 0.9


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(0, 2700), st.integers(200, 900), st.booleans()), max_size=5))
def test_each_kept_sample_has_its_latest_label(everyday, labels):
    signal, latest, model = rowing(72, 0), np.full(3600, ""), everyday
    number_of = {np.float32(value): n for n, value in enumerate(signal[:, 0])}
    for start, length, first in labels:
        latest[start : start + length] = "ab"[first]
        model = model.teach(lesson(signal[start : start + length], "ab"[first]))
    teaching = model.contents.teaching
    clips = teaching.get("lesson_clips", np.empty(0)).reshape(-1, 4).astype(int)
    names = np.repeat(np.array(model.activities)[clips[:, 1]], clips[:, 3])
    kept = [number_of[np.float32(value)] for value in teaching.get("lesson_samples", [])[::6]]
    # Only 32 readings that agree mark a stretch as the same, so a shorter overlap may stay.
    assert (latest[kept] != names).sum() < 32 * max(len(labels), 1)
    assert set(model.activities[9:]) == set(names)


def test_a_mistyped_name_is_replaced_even_from_a_converted_copy(everyday):
    samples = rowing(40, 0)
    model = everyday.teach(lesson(samples, "rwoing")).teach(lesson(samples.round(6), "rowing"))
    assert model.activities[9:] == ("rowing",)
    assert [one.number for one in model.lessons] == [2]


@pytest.mark.parametrize("blips", [[], [300, 2300], [300, 2250, 2600]])
def test_a_resting_sensors_repeated_values_do_not_make_two_stretches_one(everyday, blips):
    samples = np.tile([0.0, 0.8, 0.6], (4000, 1))
    samples[blips, 0] += 1 / 128

    def labelled(name, start, stop):
        spans = np.array([[0, start, stop]])
        return Dataset("own", (name,), (Recording("a", "me", samples, spans),))

    model = everyday.teach(labelled("reading", 0, 1500)).teach(labelled("sitting", 2000, 3500))
    assert seconds_kept(model.contents) == {1: 30, 2: 30}
    assert seconds_kept(model.teach(labelled("tv", 1000, 2500)).contents) == {1: 20, 2: 20, 3: 30}


def test_an_upgrade_that_would_pass_the_most_activities_is_refused(small):
    model = train(small.only("1"))
    model = Model(replace(model.contents, activities=tuple(f"own {n}" for n in range(12))))
    model = model.teach(lesson(rowing(4, 0), "own 0")).teach(lesson(rowing(4, 1), "own 1"))
    spans = np.array([[n % 88, 200 * n, 200 * n + 200] for n in range(88)])
    names = tuple(f"drill {n}" for n in range(88))
    model = model.teach(Dataset("own", names, (Recording("a", "me", rowing(352, 2), spans),)))
    assert len(model.upgrade().activities) == 99
    for number in (2, 3):
        model = model.teach(lesson(rowing(4, number + 5), f"own {number}"))
    with pytest.raises(OsslError, match="cannot be upgraded: The model would have '101'"):
        model.upgrade()


def test_label_rows_that_touch_are_one_stretch(everyday, tmp_path):
    path = write_plain(tmp_path / "a.csv", rowing(30, 0))
    rows = [f"{s},{s + 1},{'sitting' if s % 2 else 'lying'}\n" for s in range(30)]
    (tmp_path / "a.labels.csv").write_text("".join(rows))
    (one,) = everyday.teach(load(path)).lessons
    assert (one.activity, one.seconds) == ("SITTING_OR_LYING", 30)


@pytest.mark.parametrize("method", [PaperMethod(gate=0.5), PersonalMethod(gate=0.5)])
def test_a_window_is_never_self_trained_as_the_class_that_was_overruled(small, method):
    walk, model = stretch(small.recordings[3], 0), train(small.only("1-3"), method)
    walk = np.vstack([walk] * 4)
    assert any(p.learned and p.activity == "WALKING" for p in model.stream(True).push(walk))
    corrected = model.teach(lesson(walk, "WALKING_UPSTAIRS")).stream(adapt=True).push(walk)
    assert share(corrected, "WALKING_UPSTAIRS") == 1
    assert not any(p.learned for p in corrected)


def test_teaching_keeps_an_ensembles_no_answer_and_its_confidence(small):
    model, samples = (
        train(
            small.only("1-2"),
            PaperMethod(members=("bayes.NaiveBayes", "lazy.kNN"), rule="democratic"),
        ),
        small.recordings[3].samples,
    )
    before = model.stream().push(samples)
    after = model.teach(lesson(rowing(30, 0), "rowing")).stream().push(samples)
    assert None in [p.activity for p in before]
    assert [p.activity for p in after] == [p.activity for p in before]
    assert [p.confidence for p in after] == pytest.approx([p.confidence for p in before], abs=0.01)


def test_many_taught_activities_are_told_apart(everyday):
    model, paces = everyday, np.geomspace(0.3, 6, 12)
    for number, pace in enumerate(paces):
        model = model.teach(lesson(rowing(12, 0, pace), f"drill {number}"))
    for number, pace in enumerate(paces):
        assert share(model.stream().push(rowing(10, 1, pace)), f"drill {number}") > 0.8


def test_scoring_on_taught_samples_is_flagged_whatever_their_labels(everyday):
    model = everyday.teach(lesson(rowing(30, 0)[300:900], "rowing"))
    assert evaluate(lesson(rowing(30, 0), "boat"), model).trained_users == ("me",)
    assert evaluate(lesson(rowing(30, 1), "rowing"), model).trained_users == ()


def test_the_java_classifier_takes_the_lessons_in_a_model_file(everyday, tmp_path):
    model = everyday.teach(lesson(rowing(30, 0), "rowing"))
    model.save(tmp_path / "m")
    with zipfile.ZipFile(tmp_path / "m") as archive:
        state = {
            name.removeprefix("learner/").removesuffix(".f64"): np.frombuffer(archive.read(name))
            for name in archive.namelist()
            if name.startswith("learner/")
        }
    windows = model.method.instances(model.method.windows(lesson(rowing(20, 1), "rowing")))
    schema = Schema.numeric(windows.schema.names[:-1], model.activities)
    java = Classifier.create("ossl.EverydayClassifier", schema)
    java.import_state(state)
    expected = model.stream(adapt=True).push(rowing(20, 1))
    predicted, confidence, _ = java.adapt(windows.features)
    assert [model.activities[p] for p in predicted] == [p.activity for p in expected]
    assert confidence == pytest.approx([p.confidence for p in expected])
    assert expected[-1].activity == "rowing"


def test_the_model_command_lists_and_removes_lessons(everyday, tmp_path):
    mine = tmp_path / "mine.model"
    everyday.teach(lesson(rowing(20, 0), "typo")).teach(lesson(rowing(20, 1, 2), "hop")).save(mine)
    assert "typo" in here("model", mine)
    assert "pass --save" in " ".join(here("model", mine, "--forget", "1").split())
    assert len(Model.load(mine).lessons) == 2
    here("model", mine, "--forget", "1", "--save", mine)
    assert share(Model.load(mine).stream().push(rowing(20, 2, 2)), "hop") == 1
    assert Model.load(mine).activities[9:] == ("hop",)
    with pytest.raises(OsslError, match=r"has no lesson 1\. Choose from: 2 \(hop\)"):
        here("model", mine, "--forget", "1")
    here("model", mine, "--forget", "HOP", "--save", mine)
    assert Model.load(mine).contents.teaching == {}


@pytest.mark.parametrize(
    "name", ["format2-everyday-taught", "format2-paper-taught", "format3-taught"]
)
def test_lessons_move_to_the_current_base_and_the_rest_is_named(everyday, name, tmp_path):
    old = ROOT / "tests" / "models" / "stored" / f"{name}.model"
    said = " ".join(here("model", old, "--upgrade", "--save", tmp_path / "new").split())
    assert "Not carried over" in said
    new = Model.load(tmp_path / "new")
    assert (new.base, new.activities[9:]) == (everyday.base, ("rowing",))
    assert share(new.stream().push(rowing(20, 5)), "rowing") > 0.9
    assert "current base already" in " ".join(here("model", tmp_path / "new", "--upgrade").split())


def test_what_cannot_be_taught_is_said(everyday, small, tmp_path):
    path = write_plain(tmp_path / "a.csv", rowing(20, 0))
    (tmp_path / "a.labels.csv").write_text("0,2,hop\n2,20,rowing\n")
    with pytest.warns(OsslWarning, match="'hop' is never labelled for a whole window"):
        assert everyday.teach(load(path)).activities[-2:] == ("UNKNOWN", "rowing")
    with pytest.raises(OsslError, match="cannot be taught"):
        train(small, PersonalMethod(window=100)).teach(load(path))
