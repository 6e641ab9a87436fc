"""Non-wear in the timeline, on simulated sensors. No real night is among them."""

import json

import numpy as np
import pytest
from helpers import here, on_a_table, write_plain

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
