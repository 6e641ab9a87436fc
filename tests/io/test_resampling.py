import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicHermiteSpline

from moa_ossl.io import resampling
from moa_ossl.io.resampling import Resampler


def resample(times, values, rate, cuts=()):
    resampler = Resampler(times[0], rate)
    blocks = zip(np.split(times, cuts), np.split(values, cuts), strict=True)
    parts = [*(resampler.push(*block) for block in blocks), resampler.finish()]
    return tuple(np.concatenate(column) for column in zip(*parts, strict=True))


@given(
    st.integers(0, 2**32),
    st.sampled_from([15, 50, 62, 100, 400]),
    st.sampled_from([0, 0.4]),
    st.lists(st.integers(0, 600)).map(sorted),
)
def test_the_result_does_not_depend_on_the_blocks(seed, rate, jitter, cuts):
    rng = np.random.default_rng(seed)
    steps = (1 + rng.uniform(-jitter, jitter, 600)) / rate + (rng.random(600) < 0.01)
    times, values = np.cumsum(steps), rng.normal(size=(600, 3))
    whole, in_blocks = resample(times, values, rate), resample(times, values, rate, cuts)
    assert np.array_equal(whole[0], in_blocks[0])
    assert np.array_equal(whole[1], in_blocks[1])
    assert (np.diff(whole[0]) > 0).all()


@pytest.mark.parametrize("rate", [100, 203, 500])
@pytest.mark.parametrize(("hertz", "gain"), [(2, 1), (10, 1), (30, 0), (48, 0)])
def test_slow_tones_pass_and_fast_ones_do_not_alias(rate, hertz, gain):
    times = np.arange(10 * rate) / rate
    numbers, values = resample(times, np.sin(2 * np.pi * hertz * times)[:, None].repeat(3, 1), rate)
    expected = gain * np.sin(2 * np.pi * hertz * numbers / 50)
    np.testing.assert_allclose(values[15:-15, 0], expected[15:-15], atol=0.02)


@pytest.mark.parametrize("at_once", [1, 7, 1000])
def test_the_curve_is_scipys_hermite_spline(monkeypatch, at_once):
    monkeypatch.setattr(resampling, "_READINGS_AT_ONCE", at_once)
    rng = np.random.default_rng(0)
    times, values = np.cumsum(rng.integers(5, 60, 200)) / 1000, rng.normal(size=(200, 3))
    before, after = np.maximum(np.arange(200) - 1, 0), np.minimum(np.arange(200) + 1, 199)
    slopes = (values[after] - values[before]) / (times[after] - times[before])[:, None]
    numbers, samples = resample(times, values, 30)
    expected = CubicHermiteSpline(times, values, slopes)(times[0] + numbers / 50)
    np.testing.assert_allclose(samples, expected, atol=1e-10)


@pytest.mark.parametrize("kind", [int, float])
def test_a_caller_may_reuse_its_array_of_any_type(kind):
    times, values = np.arange(60) / 30, np.random.default_rng(0).integers(-9, 9, (60, 3))
    resampler, buffer, parts = Resampler(0, 30), np.empty((20, 3), kind), []
    for first in (0, 20, 40):
        buffer[:] = values[first : first + 20]
        parts.append(resampler.push(times[first : first + 20], buffer)[1])
    parts.append(resampler.finish()[1])
    np.testing.assert_allclose(np.vstack(parts), resample(times, 1.0 * values, 30)[1], atol=1e-12)


def test_nothing_is_invented_inside_a_gap():
    times = np.append(np.arange(100), np.arange(300, 400)) / 100
    numbers, values = resample(times, np.repeat([[1.0] * 3, [5.0] * 3], 100, axis=0), 100)
    assert numbers.tolist() == [*range(50), *range(150, 200)]
    np.testing.assert_allclose(values[:, 0], np.repeat([1, 5], 50))
