import numpy as np
import pytest
from helpers import stretch

from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.recognition.activities import ACTIVITIES
from moa_ossl.recognition.fitting.examples import simulate_examples
from moa_ossl.recognition.fitting.mechanics import sprung


@pytest.mark.parametrize(("hertz", "gain"), [(0.2, 1.01), (2, 2.236), (10, 0.1116)])
def test_a_spring_passes_slow_motion_magnifies_its_resonance_and_takes_out_shocks(hertz, gain):
    wave = np.cos(2 * np.pi * hertz * (np.arange(1000) + 0.5) / 50)[None, None]
    passed = sprung(1 + wave, np.array(2.0), np.array(0.25))
    assert passed.mean() == pytest.approx(1)
    assert passed.std() / wave.std() == pytest.approx(gain, rel=0.01)


def test_a_person_who_only_rode_is_simulated_though_nobody_rides_with_the_phone_in_hand(small):
    samples = stretch(small.recordings[0], 0)
    ride = Recording("ride", "rider", samples, np.array([[0, 0, len(samples)]]))
    examples = simulate_examples(Dataset("own", ("CYCLING",), (ride,)), 400, seed=0)
    assert len(examples) == 400
    assert set(examples.label) == {ACTIVITIES.index("CYCLING")}
