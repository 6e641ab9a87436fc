"""Between the first and the last reading, each second is classified or missing for a reason."""

import json
import warnings

import numpy as np
import pytest
from helpers import here, read_signal, write_plain, write_table
from hypothesis import given, settings
from hypothesis import strategies as st

from moa_ossl import OsslError, OsslWarning, read_recording
from moa_ossl.io.resampling import Resampler
from moa_ossl.recordings.phone import alignment
from moa_ossl.recordings.phone.faults import Sticking
from moa_ossl.recordings.phone.readings import Readings

RATES = {"sound": 50, "fast": 100, "holes": 50, "slow": 5, "slower": 2, "zeros": 50, "gap": 50}
PARTS = st.lists(st.tuples(st.sampled_from(list(RATES)), st.integers(6, 20)), max_size=5)


def walking(times):
    phase = 11 * np.asarray(times)
    return np.column_stack([0.1 * np.cos(phase), 1 + 0.3 * np.sin(phase), 0.2 * np.sin(phase / 2)])


def recording(parts):
    """Each part is a kind of stretch, and its seconds."""
    times, zeros, at = [], [], 0
    for kind, seconds in parts:
        own = np.arange(seconds * RATES[kind]) / RATES[kind]
        own = own[:0] if kind == "gap" else own[own % 3.5 < 3] if kind == "holes" else own
        times.append(at + own)
        zeros.append(np.full(len(own), kind == "zeros"))
        at += seconds
    times = np.concatenate(times)
    return times, walking(times) * ~np.concatenate(zeros)[:, None]


@settings(max_examples=25)
@given(PARTS, PARTS)
def test_every_second_is_classified_or_missing_for_its_reason(tmp_path_factory, before, after):
    parts, folder = [*before, ("sound", 8), *after], tmp_path_factory.mktemp("day")
    times, samples = recording(parts)
    with warnings.catch_warnings(action="ignore"):
        path = write_plain(folder / "a.csv", samples, times)
        summary = json.loads(here("classify", path, "--json", "-", "-o", folder / "rows.csv"))
    found = {gap["reason"]: 60 * gap["minutes"] for gap in summary["not_recorded"]}
    total = 60 * (summary["minutes"] + summary["not_recorded_minutes"])
    assert total == pytest.approx(times[-1] - times[0], abs=0.4)
    assert sum(found.values()) == pytest.approx(60 * summary["not_recorded_minutes"], abs=0.2)
    for reason, kinds in ((alignment.ZEROS, ["zeros"]), (alignment.TOO_SLOW, ["slow", "slower"])):
        lengths = [seconds for kind, seconds in parts if kind in kinds]
        assert found.get(reason, 0) == pytest.approx(sum(lengths), abs=0.3 + 1.5 * len(lengths))


@given(PARTS, st.integers(1, 300))
def test_what_is_bridged_does_not_depend_on_where_blocks_are_cut(parts, size):
    times, samples = recording([("sound", 2), *parts])

    def numbers(cuts):
        resampler = Resampler(0, 50, bridge=True)
        blocks = zip(np.split(times, cuts), np.split(samples, cuts), strict=True)
        found = [resampler.push(*block)[0] for block in blocks] + [resampler.finish()[0]]
        return np.concatenate(found).tolist()

    assert numbers(range(size, len(times), size)) == numbers([])


def test_short_holes_are_bridged_and_said(tmp_path):
    times, samples = recording([("holes", 34)])
    signal = read_recording(write_plain(tmp_path / "a.csv", samples, times))
    assert sum(len(chunk.samples) for chunk in signal) == 1700
    assert "Bridged 4.7 s of holes" in " ".join(signal.recognised)


@pytest.mark.parametrize("step", [1.002, 0.5, 0.2])
def test_a_recording_that_is_slow_throughout_is_refused_for_its_rate(tmp_path, step):
    times = 0.1 + step * np.arange(80)
    with pytest.raises(OsslError, match=rf"rate is {1 / step:.3g} Hz"):
        read_signal(write_plain(tmp_path / "a.csv", walking(times), times))


@pytest.mark.parametrize("size", [7, 100, 5000])
@pytest.mark.parametrize(("rest", "stuck"), [(0, True), (100, False)])
def test_a_value_that_sticks_in_a_walk_is_noted_but_not_one_repeated_at_rest(size, rest, stuck):
    times = np.arange(2000) / 50
    samples, sticking = walking(times), Sticking()
    samples[500 - rest : 500] = np.random.default_rng(0).normal([0, 1, 0], 0.004, (rest, 3))
    samples[500:1500] = samples[500]
    for at in range(0, 2000, size):
        sticking.note(Readings("", times[at : at + size], samples[at : at + size]))
    with warnings.catch_warnings(action="ignore"):
        assert ("first at 10 s, for 20 s" in "".join(sticking.report("a.csv", 0))) == stuck


@pytest.mark.parametrize("shape", ["csv", "json"])
@pytest.mark.parametrize(("late", "said"), [(20, "20 s in which only one"), (9000, "starts only")])
def test_a_gyroscope_that_starts_late_is_not_dropped_in_silence(tmp_path, shape, late, said):
    times = np.arange(10 * (late + 10)) / 10
    names, path = ["time", "ax", "ay", "az", "gx", "gy", "gz"], tmp_path / f"a.{shape}"
    rows = np.column_stack([times, walking(times), walking(times) / 9]).tolist()
    rows = [row if row[0] >= late else row[:4] for row in rows]
    if shape == "json":
        path.write_text(json.dumps([dict(zip(names, row, strict=False)) for row in rows]))
    else:
        write_table(path, ",".join(names), [[*map(str, row), "", "", ""][:7] for row in rows])
    with pytest.warns(OsslWarning) as caught:
        read_signal(path)
    assert any(said in str(warning.message) for warning in caught)
