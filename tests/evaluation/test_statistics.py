import numpy as np
import pytest

from moa_ossl.evaluation.statistics import assess_gains


def test_gains_are_told_from_nothing():
    noise = np.random.default_rng(0).normal(size=15)
    gains = {"up": np.arange(1.0, 11), "noise": np.append(noise, -noise), "none": np.zeros(9)}
    found = assess_gains(gains)
    assert (found["up"].p, found["up"].corrected_p) == pytest.approx((2 / 2**10, 6 / 2**10))
    assert (found["up"].low, found["up"].high) == pytest.approx((3.7, 7.3), abs=0.15)
    assert [gain.significant for gain in found.values()] == [True, False, False]
    assert found == assess_gains(gains)
