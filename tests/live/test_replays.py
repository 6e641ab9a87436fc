"""The command, fed by replays of the two apps."""

import os
import random
import shutil
import signal

import numpy as np
import pandas as pd
import pytest
from helpers import G, fail, here
from phones import (
    NOON,
    Live,
    Phyphox,
    android,
    exported_experiment,
    exported_sensors,
    pushes,
    wait_for,
    with_gravity_apart,
)

from moa_ossl import Model, load, read_recording, simulate

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def samples():
    return simulate(users=1, seconds=20).recordings[0].samples[:5000]


def assert_rows_are_classify_s(export):
    here("classify", export, "--adapt", "-o", "expected.csv")
    rows, expected = pd.read_csv("rows.csv"), pd.read_csv("expected.csv")
    assert len(expected) > 10
    pd.testing.assert_frame_equal(rows, expected, atol=0.002, rtol=0)


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("name", ["android-2026", "ios-2022"])
def test_sensor_logger_gives_the_rows_of_classify(real_data, name, shuffled):
    export = real_data / "apps" / "sensor-logger" / name
    messages = pushes(exported_sensors(export))
    if shuffled:
        messages = random.Random(0).sample(messages * 2, 2 * len(messages))
        for message in messages:
            random.Random(0).shuffle(message["payload"])
    with Live("-o", "rows.csv") as live:
        live.push(messages)
        assert not live.stop()
    assert_rows_are_classify_s(export)


@pytest.mark.parametrize("name", ["ios-pauses-mit", "android-semicolon"])
def test_phyphox_gives_the_rows_of_classify_though_it_leaves_the_network(real_data, name):
    export = real_data / "apps" / "phyphox" / name
    tables, events = exported_experiment(export)
    end = max(table[-1, 0] for table in tables.values())
    with Phyphox() as phone:
        phone.open(tables, events)
        with Live("--phyphox", phone.address, "-o", "rows.csv") as live:
            for seconds in sorted([-0.02, 0.5, 7.7, *(at for _, at, _ in events[1:-1:2])]):
                phone.measure_until(seconds)
            phone.online = False
            wait_for(lambda: "does not answer" in str(live.state()["notices"]))
            phone.online = True
            phone.measure_until(end + 1)
            assert live.ask("push", pushes(android(np.ones((9, 6))))[0])[0] == 499
            live.stop(signal.SIGTERM)
    assert_rows_are_classify_s(export)


def test_phyphox_may_lack_gravity_change_its_experiment_and_be_cleared(samples):
    table = np.column_stack([np.arange(500) / 50, samples[:500, :3] * G])
    table[100, 1] = np.nan
    with Phyphox() as phone:
        phone.open({"linear_acceleration": table})
        with Live("--phyphox", phone.address, "-o", "rows.csv") as live:
            wait_for(lambda: "Acceleration with g" in str(live.state()["notices"]))
            for minute, cleared in enumerate([False, True, False]):
                phone.open({"accelerometer": table}, [("START", 0, NOON + 60 * minute)], cleared)
                phone.measure_until(10)
                wait_for(lambda m=minute: (live.state()["now"] or {"end": 0})["end"] > 60 * m)
            live.stop()
    starts = [60 * minute + 1.2 * window for minute in range(3) for window in range(6)]
    assert pd.read_csv("rows.csv").start.tolist() == pytest.approx(starts)


def test_a_kill_keeps_the_rows_the_model_the_signal_and_the_corrections(samples, tmp_path):
    (tmp_path / "rows.csv").write_text(earlier := "an earlier run's rows\n" * 9)
    with Live("-o", "rows.csv", "--save", "m.model", "--record", "data/me") as live:
        messages = pushes(android(samples))
        live.push(messages[:20])
        assert live.ask("correct", {"start": 2, "end": 12, "activity": "=rowing"})[0] == 200
        assert Model.load("m.model").activities[-1] == "=rowing"
        live.push(messages[20:])
        wait_for(lambda: Model.load("m.model").contents.next_sample_seconds > 40)
        assert "another run" in fail("live", "--port", 0, "-o", "rows.csv", "--record", "data/me")
        live.stop(signal.SIGKILL, -signal.SIGKILL)
    assert pd.read_csv("rows.csv").end.iloc[-1] > 98
    assert (tmp_path / "rows.replaced-1.csv").read_text() == earlier
    data = load("data")
    [recording] = data.recordings
    assert (data.users, data.activities) == (("me",), ("=rowing",))
    assert recording.spans.tolist() == [[0, 100, 600]]
    np.testing.assert_allclose(recording.samples, samples, atol=1e-5)


def test_the_app_is_told_of_gravity_and_of_another_phone_and_a_lost_message_is_a_gap(samples):
    sensors = with_gravity_apart(samples, -1)
    lacking = {name: readings for name, readings in sensors.items() if name != "gravity"}
    with Live("-o", "rows.csv", "--save", "m.model", "--sign", "apple") as live:
        live.push([{"deviceId": "any", "payload": [{"name": "test"}]}])
        status, text = live.ask("push", pushes(lacking, "without")[0])
        assert (status, live.state()["notices"]) == (499, [text])
        assert "turn on Gravity," in text
        messages = pushes(with_gravity_apart(samples[:1500], -1, NOON + 9))
        live.push(messages[:10] + messages[11:])
        status, text = live.ask("push", pushes(sensors, device="another")[0])
        assert (status, "Another phone" in text) == (499, True)
        assert live.state()["notices"] == ["A second phone is sending, and is turned away."]
        live.stop(signal.SIGHUP)
    starts = [*np.arange(0, 6.1, 1.2), *np.arange(11, 26, 1.2)]
    assert pd.read_csv("rows.csv").start.tolist() == pytest.approx(starts)
    assert Model.load("m.model").contents.next_sample_seconds == 30


def test_a_failed_output_ends_the_run_and_keeps_the_model(samples, tmp_path):
    with Live("--save", "m.model", "--record", "gone") as live:
        shutil.rmtree(tmp_path / "gone")
        assert 500 in (live.ask("push", message)[0] for message in pushes(android(samples)))
        errors = live.process.communicate(timeout=60)[1]
    assert (live.process.returncode, "Traceback" in errors) == (1, False)
    assert "error: gone" in errors
    assert Model.load("m.model").base["name"] == "everyday"


def test_a_port_in_use_is_refused_before_any_file_is_touched(tmp_path):
    with Phyphox() as other:
        errors = fail("live", "--port", other.address.split(":")[1], "-o", "rows.csv")
    assert "--port" in errors
    assert not list(tmp_path.iterdir())


def test_phyphox_counts_no_reading_twice_over_a_new_session_or_a_restart(samples):
    table = np.column_stack([np.arange(3000) / 50, samples[:3000, :3] * G])
    events = [("START", 0, NOON), ("PAUSE", 20, NOON + 20), ("START", 20, NOON + 30)]
    with Phyphox() as phone:
        phone.open({"accelerometer": table}, events)
        with Live("--phyphox", phone.address, "--record", "me") as live:
            phone.measure_until(20)
            phone.session += 1  # as when an iPhone returns to the app
            phone.measure_until(30)
            phone.measure_until(40)
            live.stop(signal.SIGKILL, -signal.SIGKILL)
        with Live("--phyphox", phone.address, "--record", "me", "-o", "rows.csv") as live:
            phone.measure_until(60)
            wait_for(lambda: (live.state()["now"] or {"end": 0})["end"] > 68)
            live.stop()
    assert pd.read_csv("rows.csv").start[0] == pytest.approx(50, abs=0.1)
    recorded = np.vstack([chunk.samples for chunk in read_recording("me")])
    assert len(recorded) == pytest.approx(3000, abs=3)


def test_a_model_that_was_not_loaded_is_pointed_out_at_once_and_left_alone(samples, tmp_path):
    with Live("--save", "m.model") as live:
        live.push(pushes(android(samples[:1000])))
        assert live.ask("correct", {"start": 2, "end": 12, "activity": "rowing"})[0] == 200
        live.stop()
    before = (tmp_path / "m.model").read_bytes()
    with Live("--save", "m.model") as live:
        [notice] = live.state()["notices"]
        assert "live m.model --save m.model" in notice
        assert notice in live.stop()
    assert (tmp_path / "m.model").read_bytes() == before


def test_each_refused_push_is_explained_on_the_page(samples):
    [message] = pushes(android(samples[:1500]), period=30)
    huge = message | {"payload": message["payload"] * 60}
    with Live() as live:
        for body, prefix, status, reason in [
            (huge, None, 499, "smaller batches"),
            (message, f"/{'a' * 18}/", 499, "earlier run's"),
            (message, "/mistyped/", 403, "Wrong token"),
            (b"[", None, 400, "not JSON"),
        ]:
            answer = live.ask("push", body, prefix=prefix)
            assert (answer[0], reason in answer[1]) == (status, True)
            assert live.state()["notices"] == [f"A push was refused. {answer[1]}"]
        live.push([message | {"payload": message["payload"] * 20}])
        assert live.stop().count("was refused") == 1
