"""Tables from loggers and laboratories: no header, counts, batches, and sensors that fail."""

import json
import re
import warnings

import numpy as np
import pytest
from helpers import G, read_signal, stretch, write_plain, write_table
from hypothesis import given, settings
from hypothesis import strategies as st

from moa_ossl import Hints, OsslError, OsslWarning, read_recording, simulate
from moa_ossl.errors import collecting_warnings
from moa_ossl.recordings.phone.export import Export
from moa_ossl.recordings.phone.impossible import IMPOSSIBLE, Screen

EPOCH, TIMES = 1_741_080_600, np.arange(3000) / 50


@pytest.fixture(scope="module")
def walk():
    return stretch(simulate(users=1, seconds=61).recordings[0], 0)[:3000]


def following_the_advice(path):
    """Pass whichever option each refusal says would fit. Return the signal and its samples."""
    hints = {}
    for _ in range(3):
        try:
            with warnings.catch_warnings(action="ignore"):
                signal = read_recording(path, Hints(**hints))
                return signal, np.vstack([chunk.samples for chunk in signal])
        except OsslError as error:
            advice = re.search(r"would fit --(\S+) (\S+)\.", str(error))
            if not advice:
                raise
            hints[advice[1].replace("-", "_")] = advice[2]
    pytest.fail(f"the advice never ends: {hints}")


CLOCKS = {
    "seconds": (TIMES, None),
    "since 1970": (EPOCH + TIMES, "2025-03-04T09:30:00+00:00"),
    "milliseconds that look like a date": (1_650_000_000 + 1000 * TIMES, None),
    "spreadsheet days": ((EPOCH + TIMES) / 86_400 + 25_569, "2025-03-04T09:30:00"),
    "text": ([f"2025-03-04T09:30:{t:06.3f}+02:00" for t in TIMES], "2025-03-04T09:30:00+02:00"),
}


@settings(max_examples=30)
@given(
    st.sampled_from(list(CLOCKS)),
    st.sampled_from(
        [(1, 0), (G, 0), (1000, 0), (64, 0), (64, 128), (8192, 0), (340, 0), (256, 2048)]
    ),
    st.sampled_from(["", "time,x,y,z", "Timestamp,acc_x (g),acc_y (g),acc_z (g)"]),
)
def test_a_refusals_advice_works_when_it_is_followed(tmp_path_factory, walk, clock, unit, header):
    (times, start), (per_g, zero) = CLOCKS[clock], unit
    path = write_table(
        tmp_path_factory.mktemp("t") / "t.csv", header, times, walk[:, :3] * per_g + zero
    )
    signal, samples = following_the_advice(path)
    assert len(samples) == pytest.approx(3000, abs=1)
    np.testing.assert_allclose(samples[:2999], walk[:2999, :3], rtol=0.06, atol=0.02)
    wall = signal.timing.wall
    assert (wall and wall.text(0.01)) == start


@pytest.mark.parametrize(
    "header",
    [
        "t,accel_x_cal,accel_y_cal,accel_z_cal,gyro_x_cal,gyro_y_cal,gyro_z_cal\ns"
        + ",m/(s^2)" * 3
        + ",rad/s" * 3,
        "t,"
        + ",".join([*(f"a{a} [m s-2]" for a in "xyz"), *(f"g{a} (radians/second)" for a in "xyz")]),
        "// Update Rate: 50.0Hz\nCounter,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z",
    ],
)
def test_other_spellings_of_names_units_and_rates(tmp_path, walk, header):
    path = write_table(tmp_path / "t.csv", header, TIMES, walk * [G, G, G, 1, 1, 1])
    np.testing.assert_allclose(read_signal(path)[0], walk, atol=1e-9)


def test_a_start_and_a_rate_in_the_first_rows_and_a_magnetometer_beside(tmp_path, walk):
    write_table(tmp_path / "ACC.csv", f"{EPOCH},{EPOCH},{EPOCH}\n50,50,50", walk[:, :3])
    write_table(tmp_path / "MAGN.csv", "time,X [G],Y [G],Z [G]", TIMES, walk[:, 3:])
    signal, samples = following_the_advice(tmp_path)
    assert (signal.timing.wall.text(0), samples.shape) == ("2025-03-04T09:30:00+00:00", (3000, 3))


def test_json_with_nested_axes_and_the_newest_first(tmp_path, walk):
    records = [
        {
            "timestamp": 1000 * EPOCH + 20 * n,
            "sensor": "a.accelerometer",
            "data": dict(zip("xyz", row, strict=True)),
        }
        for n, row in enumerate(walk[:, :3].tolist())
    ]
    (path := tmp_path / "t.json").write_text(json.dumps(records[::-1]))
    np.testing.assert_allclose(read_signal(path)[0], walk[:, :3], atol=1e-3)


@pytest.mark.parametrize(("batch", "within"), [(3, 0), (11, 0.0005), (25, 0.001), (100, 0)])
def test_times_that_were_stamped_in_batches_are_spread(tmp_path, walk, batch, within):
    rows = np.arange(90_000 // batch * batch)
    times = (rows // batch + 1) * batch / 50 + rows % batch * within + 60 * (rows >= 300 * batch)
    samples, numbers = read_signal(write_plain(tmp_path / "t.csv", walk[rows % 3000, :3], times))
    np.testing.assert_allclose(samples, walk[rows % 3000, :3], atol=1e-6)
    assert numbers[-1] == rows[-1] + 3000


@pytest.mark.parametrize(("zero", "unit"), [(EPOCH, 1), (EPOCH, 1000), (0, 1), (0, 1000)])
@pytest.mark.parametrize(("on", "every", "rate"), [(10, 60, 25), (8, 45, 60), (2, 60, 200)])
@pytest.mark.parametrize("moving", [True, False])
def test_bursts_are_read_as_bursts_and_gaps(tmp_path, walk, zero, unit, on, every, rate, moving):
    times = (every * np.arange(6)[:, None] + np.arange(on * rate) / rate).ravel()
    samples = np.random.default_rng(0).normal([0, 0, 1], 0.01, (len(times), 3))
    samples += np.sin(1.3 * times)[:, None] / 4 if moving else 0
    numbers = read_signal(write_plain(tmp_path / "t.csv", samples, (zero + times) * unit))[1]
    assert len(numbers) == pytest.approx(6 * 50 * on, abs=6)
    assert np.array_equal(numbers[1:][np.diff(numbers) > 1], 50 * every * np.arange(1, 6))


@pytest.mark.parametrize("unit", [1, 1e3, 1e9])
def test_rare_bursts_at_rest_keep_their_times_with_a_warning(tmp_path, unit):
    times = 5000 + (900 * np.arange(8)[:, None] + np.arange(300) / 50).ravel()
    samples = np.random.default_rng(0).normal([0, 0, 1], 0.01, (len(times), 3))
    with pytest.warns(OsslWarning, match="read as bursts of 6 s.*--time-unit"):
        numbers = read_signal(write_plain(tmp_path / "t.csv", samples, times * unit))[1]
    assert np.array_equal(numbers, np.rint(50 * (times - 5000)))


def test_bursts_that_are_stamped_in_whole_seconds_are_spread_within_each_burst(tmp_path, walk):
    seconds = (3600 * np.arange(15)[:, None] + np.arange(200) // 50).ravel()
    samples, numbers = read_signal(write_plain(tmp_path / "t.csv", walk[:, :3], EPOCH + seconds))
    np.testing.assert_allclose(samples, walk[:, :3], atol=1e-6)
    assert np.array_equal(numbers, 50 * seconds + np.arange(3000) % 50)


@pytest.mark.parametrize(("every", "rate"), [(20, 25), (60, 50), (7200, 100)])
@pytest.mark.parametrize("zero", [0, EPOCH])
def test_a_burst_that_ends_within_a_second_is_not_stretched(tmp_path, zero, every, rate):
    lengths = [6, 7.4, 5.2, 9.8, 6.6, 8]
    starts = every * np.arange(6) + [0.4, 0, 0.8, 0.2, 0.6, 0.12]
    times = np.concatenate(
        [s + np.arange(round(n * rate)) / rate for s, n in zip(starts, lengths, strict=True)]
    )
    samples = [0, 0, 1] + np.sin(9 * times)[:, None] / 4
    path = write_plain(tmp_path / "t.csv", samples, zero + np.floor(times + 1e-6))
    numbers = read_signal(path)[1]
    bursts = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    assert [len(burst) / 50 for burst in bursts] == pytest.approx(lengths, abs=0.05)
    assert [burst[0] / 50 for burst in bursts] == pytest.approx(starts - starts[0], abs=0.05)


def test_bursts_with_one_time_each_get_a_warning(tmp_path):
    groups = np.arange(3000) // 150
    samples = [0, 0, 1] + np.sin(np.arange(3000) / 9 + 2 * groups)[:, None] / 4
    with pytest.warns(OsslWarning, match="they may be bursts"):
        read_signal(write_plain(tmp_path / "t.csv", samples, EPOCH + 5 * groups))


@pytest.mark.parametrize(("unit", "within"), [(1000, 0.001), (1000, 2e-5), (1e9, 5e-5)])
def test_batches_are_spread_in_any_unit_of_time(tmp_path, walk, unit, within):
    rows = np.arange(3000)
    times = unit * (100 + rows // 50 + rows % 50 * within)
    samples, _ = read_signal(write_plain(tmp_path / "t.csv", walk[:, :3], times))
    np.testing.assert_allclose(samples, walk[:, :3], atol=1e-6)


@pytest.mark.parametrize(("line", "cell"), [(1, ""), (1, "?"), (1, "inf"), (4, ""), (4, "NaN")])
def test_a_bad_time_in_a_table_with_no_header_is_named_by_its_line(tmp_path, walk, line, cell):
    path = write_plain(tmp_path / "t.csv", walk[:, :3])
    lines = path.read_text().splitlines()[1:]
    lines[line - 1] = cell + lines[line - 1][lines[line - 1].index(",") :]
    path.write_text("\n".join(lines))
    with collecting_warnings() as said:
        if (line, cell) == (1, ""):
            assert len(read_signal(path)[0]) == 2999
            assert "line 1: has no time" in said[-1]
        else:
            with pytest.raises(OsslError, match=f"line {line}:"):
                read_signal(path)


@pytest.mark.parametrize("offset", [3600, -3600, 1.7e9])
def test_a_gyroscope_on_another_clock_is_left_out(tmp_path, walk, offset):
    write_table(tmp_path / "accelerometer.csv", "time,x,y,z", 5000 + TIMES, walk[:, :3])
    write_table(tmp_path / "gyroscope.csv", "time,x,y,z", 5000 + offset + TIMES, walk[:, 3:])
    with pytest.warns(OsslWarning, match="another clock"):
        assert read_signal(tmp_path)[0].shape == (3000, 3)


def test_neither_tumbling_nor_running_hides_gravity_and_its_lack_is_still_found(tmp_path, walk):
    phase = 2 * np.pi * TIMES
    tumbling = np.column_stack([np.sin(phase), np.cos(phase), 0.01 * walk[:, 2]]) * (
        1 + 0.02 * walk[:, :1]
    )
    running = np.column_stack(
        [0.55 + 1.8 * np.sin(2.8 * phase), 1.5 * np.cos(1.4 * phase), walk[:, 2] / 9]
    )
    for samples in (tumbling, running):
        np.testing.assert_allclose(
            read_signal(write_plain(tmp_path / "t.csv", samples))[0], samples
        )
    for samples in (running, walk[:, :3], G * walk[:, :3]):
        with pytest.raises(OsslError, match="no gravity"):
            read_signal(write_plain(tmp_path / "t.csv", samples - samples.mean(axis=0)))


FAULTS = {
    "ten times too large": lambda part: 10 * part,
    "ten times too small": lambda part: part / 10,
    "at rest at 3 g": lambda part: part / 100 + [3, 0, 0],
    "one axis stuck": lambda part: np.where([0, 1, 0], part[0], part),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_an_impossible_stretch_is_missing_time(tmp_path, walk, fault):
    good = walk[:, :3]
    signal = read_recording(
        write_plain(tmp_path / "t.csv", np.vstack([good, FAULTS[fault](good[:1500]), good]))
    )
    with pytest.warns(OsslWarning, match="first at 60 s"):
        assert sum(len(chunk.samples) for chunk in signal) == 6000
    assert signal.missing == {IMPOSSIBLE: pytest.approx(30)}


@given(
    st.lists(st.integers(1, 2999), unique=True, max_size=9),
    st.integers(0, 2000),
    st.integers(0, 1500),
)
@pytest.mark.filterwarnings("ignore:.*left out")
def test_what_is_left_out_does_not_depend_on_the_blocks(walk, cuts, first, length):
    numbers, samples = np.arange(3000), walk.copy()
    samples[first : first + length] *= 10

    def kept(cuts):
        blocks = zip(np.split(numbers, cuts), np.split(samples, cuts), strict=True)
        screened = Screen(Export("", "", {}, iter(()), []), live=False).run(blocks)
        return [n for some, _ in screened for n in some.tolist()]

    assert kept(sorted(cuts)) == kept([])
    if length < 400:
        assert len(kept([])) == 3000
