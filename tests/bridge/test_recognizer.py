"""Java's `ActivityRecognizer` beside Python's stream, on real recordings."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import G, lesson, stretch, write_plain, write_table
from hypothesis import given, settings
from hypothesis import strategies as st

from moa_ossl import Model, OsslError, load, read_recording
from moa_ossl.bridge.jvm import java_class, ossl_class

STORED = Path(__file__).parents[1] / "models" / "stored"
NAMES = ["sitting", "Stairs", "up-stairs", "rowing", " ROWING", "n\xe4p", "na\u0308p"]


def java_rows(samples):
    import jpype

    return jpype.JArray.of(np.ascontiguousarray(samples, dtype=float))


def plain(results):
    return [(r.start(), r.end(), str(r.activity()), r.confidence(), r.learned()) for r in results]


def opened(path, resume=True):
    return ossl_class("ActivityRecognizer").load(
        java_class("java.io.FileInputStream")(str(path)), resume
    )


def save(recognizer, path):
    recognizer.save(java_class("java.io.File")(str(path)).toPath())


def test_rows_give_exactly_pythons_answers(everyday, hapt, real_data):
    for recording in (hapt.recordings[0], *load(real_data / "wild-phones.zip").recordings[::4]):
        found = ossl_class("ActivityRecognizer").builtIn().push(java_rows(recording.samples))
        assert plain(found) == everyday.stream(adapt=True).push(recording.samples)


def test_each_side_goes_on_from_the_others_file_and_lessons(everyday, hapt, tmp_path):
    first, second, third = np.array_split(hapt.recordings[0].samples, 3)
    recognizer = ossl_class("ActivityRecognizer").builtIn()
    recognizer.teach("n\xe4p", java_rows(stretch(hapt.recordings[0], 5)))
    save(recognizer, tmp_path / "taught")
    model = Model.load(tmp_path / "taught")
    assert (model.base, model.activities[-1]) == (everyday.base, "n\xe4p")

    found = plain(recognizer.push(java_rows(first)))
    save(recognizer, tmp_path / "java")
    stream = Model.load(tmp_path / "java").stream(adapt=True, resume=True)
    found += stream.push(second)
    stream.save(tmp_path / "python")
    found += plain(opened(tmp_path / "python").push(java_rows(third)))
    assert found == model.stream(adapt=True).push(hapt.recordings[0].samples)
    assert "n\xe4p" in {row[2] for row in found}
    assert model.forget("n\xe4p").activities == everyday.activities


@pytest.mark.parametrize(
    "name",
    [
        "format4-base3",
        "format4-taught",
        "format3-taught",
        "format2-everyday-taught",
        "format2-everyday",
    ],
)
def test_it_goes_on_from_the_stored_models(name, tmp_path):
    expected = json.loads((STORED / f"{name}.json").read_text())
    Model.load(STORED / f"{name}.model").save(tmp_path / "converted")
    found = plain(opened(tmp_path / "converted").push(java_rows(expected["samples"])))
    assert [[start, activity, learned] for start, _, activity, _, learned in found] == expected[
        "windows"
    ]


def as_frame(results):
    return pd.DataFrame(plain(results), columns=["start", "end", "activity", "confidence", ""])


@pytest.mark.parametrize("name", ["format3-calibrated", "format3-taught", "format4-taught"])
def test_the_timeline_is_pythons_and_changes_nothing(name, hapt, tmp_path):
    path, samples = STORED / f"{name}.model", hapt.recordings[0].samples
    recognizer, expected = (
        opened(path),
        Model.load(path).timeline(write_plain(tmp_path / "a.csv", samples)),
    )
    for _ in range(2):
        found = as_frame(recognizer.timeline(java_rows(samples)))
        pd.testing.assert_frame_equal(found.iloc[:, :4], expected)
    assert plain(recognizer.push(java_rows(samples))) == plain(
        opened(path).push(java_rows(samples))
    )


def test_a_followed_timeline_does_not_depend_on_how_much_is_held(hapt):
    """Five hours of real recordings, with a gap after each. Held for 2, it is cut 12 times."""
    found = []
    for hours in (2, 24):
        recognizer, bouts = ossl_class("ActivityRecognizer").builtIn(), []
        recognizer.follow(bouts.append, hours)
        for recording in hapt.recordings[:50]:
            recognizer.push(java_rows(recording.samples))
            recognizer.pause(20)
        assert bool(bouts) == (hours == 2)
        recognizer.finish()
        frame = as_frame(bouts)
        seconds = np.arange(frame.end.iloc[-1])
        found.append(frame.activity.to_numpy()[np.searchsorted(frame.end, seconds)])
    assert np.mean(found[0] == found[1]) > 0.999


@settings(max_examples=8)
@given(st.lists(st.tuples(st.sampled_from(NAMES), st.integers(-1, 3)), min_size=1, max_size=6))
def test_both_languages_teach_and_forget_alike(everyday, hapt, steps):
    model, recognizer = everyday, ossl_class("ActivityRecognizer").builtIn()
    for name, part in steps:
        if part >= 0:
            samples = hapt.recordings[0].samples[8000 + 200 * part :][:400]
            model = model.teach(lesson(samples, name))
            recognizer.teach(name, java_rows(samples))
            continue
        try:
            model = model.forget(name)
        except OsslError:
            with pytest.raises(Exception, match="has no lesson"):
                recognizer.forget(name)
        else:
            recognizer.forget(name)
    assert tuple(recognizer.activities()) == model.activities
    assert [(n.number(), n.activity(), n.seconds()) for n in recognizer.lessons()] == [
        (n.number, n.activity, n.seconds) for n in model.lessons
    ]


def as_android_delivers(sensors):
    """Both sensors' readings, a batch of each in turn. A sensor is rows of seconds and its axes."""
    recognizer, results = ossl_class("ActivityRecognizer").builtIn(), []
    pushes = (recognizer.pushAcceleration, recognizer.pushGyroscope)
    events = [
        (row[0] // 0.7, kind, *row) for kind, rows in enumerate(sensors) for row in rows.tolist()
    ]
    for _, kind, seconds, *values in sorted(events):
        if (found := pushes[kind](10**12 + round(seconds * 1e9), *values)).size():
            results += plain(found)
    return results + plain(recognizer.finish())


def agreement(found, expected):
    answers = {round(start, 2): activity for start, _, activity, *_ in found}
    assert len(found) == len(expected)
    return np.mean([answers.get(round(row.start, 2)) == row.activity for row in expected])


@pytest.mark.filterwarnings("ignore::moa_ossl.OsslWarning")
@pytest.mark.parametrize("rates", [(50, 50), (16, 25), (203, 97), (100,)])
def test_uneven_readings_with_gaps_give_pythons_answers(everyday, hapt, tmp_path, rates):
    samples, rng, sensors = hapt.recordings[0].samples[4000:13000], np.random.default_rng(0), []
    for kind, (rate, name) in enumerate(zip(rates, ("Accelerometer", "Gyroscope"), strict=False)):
        times = 0.03 * kind + np.cumsum(rng.uniform(0.6, 1.4, 175 * rate)) / rate
        times = times[((times < 60) | (times > 69)) & ((times < 100) | (times > 100.4))].round(6)
        axes = samples[:, 3 * kind : 3 * kind + 3].T * (1 if kind else G)
        values = np.column_stack([np.interp(times, np.arange(9000) / 50, axis) for axis in axes])
        unit = "rad/s" if kind else "m/s^2"
        header = ",".join(["Time (s)", *(f"{axis} ({unit})" for axis in "XYZ")])
        write_table(tmp_path / f"{name}.csv", header, times, values)
        sensors.append(np.column_stack([times, values]))
    batches = everyday.stream(adapt=True).read(read_recording(tmp_path))
    assert agreement(as_android_delivers(sensors), [row for batch in batches for row in batch]) == 1


def test_a_real_android_export_gives_pythons_answers(everyday, real_data):
    folder = real_data / "apps" / "sensor-logger" / "android-2026"
    tables = (
        next(folder.rglob(f"{name}.csv")).read_text() for name in ("TotalAcceleration", "Gyroscope")
    )
    sensors = [pd.read_csv(io.StringIO(t))[["seconds_elapsed", *"xyz"]].to_numpy() for t in tables]
    expected = list(everyday.classify(folder, adapt=True).itertuples())
    assert agreement(as_android_delivers(sensors), expected) == 1
