"""The timeline skips windows in a long rest or bout, with or without rows beside it."""

import numpy as np
import pytest
from helpers import on_a_table, stretch

import moa_ossl
from moa_ossl.recognition.stream import read_timeline
from moa_ossl.recognition.timeline import Spans
from moa_ossl.recordings.opening import read_recording

SEATED = (0, 0.5, 0.87)


@pytest.fixture(scope="module")
def walk():
    data = moa_ossl.simulate(users=1, seconds=90)
    return stretch(data.recordings[0], data.activities.index("WALKING"))


def followed(model, feed):
    stream, parts = model.stream(), []
    timeline = stream.follow(parts.append)
    feed(stream)
    timeline.finish()
    return Spans.joined(parts)


@pytest.mark.parametrize("channels", [3, 6])
def test_a_timeline_alone_is_the_one_that_is_made_beside_rows(everyday, walk, tmp_path, channels):
    samples = np.vstack([walk, on_a_table(200, up=SEATED), walk[:900], on_a_table(200), walk])
    times = np.arange(len(samples)) / 50
    times += 40 * (times > 150) + 7 * (times > 152) + 90 * (times > 400)
    header = ",".join(["time", "ax", "ay", "az", "gx", "gy", "gz"][: channels + 1])
    table, path = np.c_[times, samples[:, :channels]], tmp_path / "a.csv"
    np.savetxt(path, table, "%.4f", ",", header=header, comments="")
    rows, parts = [], []
    beside = followed(everyday, lambda s: [rows.extend(b) for b in s.read(read_recording(path))])
    windows = read_timeline(everyday.stream(), read_recording(path), lambda s, _: parts.append(s))
    assert windows == len(rows)
    np.testing.assert_array_equal(Spans.joined(parts), beside)


def test_the_chunks_do_not_change_which_windows_are_skipped(everyday, walk):
    samples = np.vstack([walk, on_a_table(240, up=SEATED)])
    cuts = np.sort(np.random.default_rng(0).integers(len(samples), size=40))
    in_chunks = followed(everyday, lambda s: [s.push(part) for part in np.split(samples, cuts)])
    np.testing.assert_array_equal(in_chunks, followed(everyday, lambda s: s.push(samples)))


@pytest.mark.parametrize("second", range(200, 220, 4))
def test_a_short_walk_is_found_wherever_it_falls_in_a_long_rest(everyday, walk, second):
    rest = on_a_table(260, up=SEATED)
    samples = np.vstack([rest[: 50 * second], walk[:500], rest[50 * second :]])
    bouts = followed(everyday, lambda stream: stream.push(samples)).bouts()
    moving = [everyday.activities[a].startswith("WALKING") for a in bouts.activity]
    assert bouts.start[moving][0] == pytest.approx(second, abs=2)
    assert bouts.end[moving][-1] == pytest.approx(second + 10, abs=2)


def test_windows_that_repeat_exactly_give_one_timeline_with_or_without_rows(
    everyday, walk, tmp_path
):
    samples = np.vstack([walk[:1000], np.tile(walk[1000:1060], (30, 1))])
    table, path = np.c_[np.arange(len(samples)) / 50, samples], tmp_path / "a.csv"
    np.savetxt(path, table, "%.4f", ",", header="time,ax,ay,az,gx,gy,gz", comments="")
    parts = []
    read_timeline(everyday.stream(), read_recording(path), lambda s, _: parts.append(s))
    beside = followed(everyday, lambda stream: list(stream.read(read_recording(path))))
    np.testing.assert_array_equal(Spans.joined(parts), beside)
