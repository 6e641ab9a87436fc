"""Non-wear in the timeline, on simulated sensors. The scorecard has the real ones."""

import json

import numpy as np
import pytest
from helpers import here, on_a_table, write_plain
from scipy.spatial.transform import Rotation

TILTED, OTHER_SIDE = (0, 0.87, 0.5), (0, -0.87, 0.5)


def bouts_of(model, samples):
    stream, parts = model.stream(), []
    timeline = stream.follow(parts.append)
    stream.push(samples)
    timeline.finish()
    bouts = type(parts[0]).joined(parts).bouts()
    return [
        (timeline.names[a], (end - start) / 60, c) for start, end, a, c in zip(*bouts, strict=True)
    ]


def knocked(samples, every, size):
    rng = np.random.default_rng(1)
    for first in range(50 * every, len(samples) - 500, 50 * every):
        samples[first : first + 75] += rng.normal(0, size, (75, samples.shape[1]))
    return samples


@pytest.mark.parametrize("size", [0.03, 0.3])
def test_a_tap_or_a_buzz_does_not_end_a_phones_time_on_a_table(everyday, size):
    [(name, _, confidence)] = bouts_of(everyday, knocked(on_a_table(600), 45, size))
    assert (name, confidence > 0.9) == ("NOT_CARRIED", True)


def pushed(samples, second, degrees):
    push = Rotation.from_euler("y", degrees, degrees=True)
    samples[50 * second :, :3] = push.apply(samples[50 * second :, :3])
    return samples


@pytest.mark.parametrize("seed", range(12))
def test_a_level_sensor_that_is_pushed_is_still_on_its_table(everyday, seed):
    rng = np.random.default_rng(seed)
    samples = on_a_table(300, 10 ** rng.uniform(-3.3, -2.35))[:, : rng.choice([3, 6])]
    for second in rng.integers(5, 240, size=rng.integers(1, 4)):
        pushed(samples, second, rng.uniform(0.4, 4))
    assert [name for name, *_ in bouts_of(everyday, samples)] == ["NOT_CARRIED"]


def test_a_level_thigh_whose_tremor_waxes_and_wanes_was_not_pushed(everyday):
    tremor = 0.004 + 0.0015 * np.sin(np.arange(300 * 50) / 300)
    samples = [0, 0, 1] + tremor[:, None] * np.random.default_rng(0).normal(size=(len(tremor), 3))
    assert "NOT_CARRIED" not in str(bouts_of(everyday, pushed(samples, 50, 1)))


def test_a_tilted_sleeper_with_a_quiet_logger_was_not_pushed(everyday):
    samples = pushed(on_a_table(2400, 0.001, TILTED)[:, :3], 1200, 2)
    assert "NOT_CARRIED" not in str(bouts_of(everyday, samples))


@pytest.mark.parametrize(("source", "worn"), [("heart", True), ("typing", False), ("fan", False)])
def test_only_regular_jolts_are_a_heartbeat(everyday, source, worn):
    samples, rng = on_a_table(120, 0.001)[:, :3], np.random.default_rng(0)
    ticks = np.arange(len(samples))
    jolt = 0.02 * np.sin(2 * np.pi * 8 * ticks[:13] / 50) * np.hanning(13)
    samples[:, 2] += {
        "heart": np.convolve(ticks % 44 == 0, jolt, "same"),
        "typing": np.convolve(rng.random(len(ticks)) < 0.06, jolt, "same"),
        "fan": 0.01 * np.sin(2 * np.pi * 8 * ticks / 50),
    }[source]
    assert ("NOT_CARRIED" not in str(bouts_of(everyday, samples))) == worn


def test_a_saved_stream_remembers_the_noise_before_a_push(everyday, tmp_path):
    samples, stream = pushed(on_a_table(200, 0.004), 50, 2), everyday.stream()
    stream.push(samples[:3000])
    stream.save(tmp_path / "a.model")
    resumed = type(everyday).load(tmp_path / "a.model").stream(resume=True).push(samples[3000:])
    assert resumed == stream.push(samples[3000:])
    assert resumed[-1].activity == "NOT_CARRIED"


@pytest.mark.parametrize("noise", [0.002, 0.013])
def test_a_tilted_logger_needs_half_an_hour_and_is_then_one_period_in_doubt(everyday, noise):
    samples = knocked(on_a_table(3000, noise, TILTED)[:, :3], 240, 0.03)
    [(name, _, confidence)] = bouts_of(everyday, samples)
    assert (name, confidence < 0.9) == ("NOT_CARRIED", True)
    assert "NOT_CARRIED" not in str(bouts_of(everyday, samples[: 20 * 3000]))


def test_a_sleeper_who_breathes_and_turns_over_is_wearing_it(everyday):
    night = np.vstack([on_a_table(2700, 0.003, side)[:, :3] for side in (TILTED, OTHER_SIDE)])
    night[:, 0] += 0.003 * np.sin(2 * np.pi * 0.25 * np.arange(len(night)) / 50)
    assert "NOT_CARRIED" not in str(bouts_of(everyday, night))


def test_a_seated_thigh_whose_logger_sleeps_at_rest_is_wearing_it(everyday):
    seated = on_a_table(1200)[:, :3]
    seated[500:] = seated[499]
    assert "NOT_CARRIED" not in str(bouts_of(everyday, seated))


def test_the_summary_and_the_report_say_where_stillness_cannot_tell(tmp_path):
    path = write_plain(tmp_path / "a.csv", on_a_table(2400, up=TILTED)[:, :3].round(4))
    page, summary = tmp_path / "a.html", tmp_path / "a.json"
    said = here("classify", path, "-o", tmp_path / "rows.csv", "--report", page, "--json", summary)
    assert all("40 min of the time not carried may be sleep" in t for t in (said, page.read_text()))
    assert json.loads(summary.read_text())["not_carried_in_doubt_minutes"] == pytest.approx(40)
