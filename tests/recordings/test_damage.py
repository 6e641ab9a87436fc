"""A damaged block of a logger's file costs only itself, and the loss is reported rightly."""

import gzip
import json
import re
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import logger_files as files
import numpy as np
import pytest
from logger_files import ZERO, gt3x_block, record, write_gt3x

from moa_ossl import Model, OsslError, read_recording
from moa_ossl.errors import SetupError, collecting_warnings
from moa_ossl.io.source import list_files
from moa_ossl.recordings.devices import devices_in, reader
from moa_ossl.recordings.phone.logger import DAMAGED

FORMATS = {
    "cwa": (files.cwa_block, files.write_cwa, 0.8, 80),
    "bin": (files.bin_block, files.write_bin, 3, 300),
    "gt3x": (files.gt3x_block, files.write_gt3x, 1, 30),
}
"""How to make a block and a file, and the seconds and the readings in a block."""
BLOCKS, DAY, YEAR = 100, 86_400, 365 * 86_400
FAULTS = ["noise", "zeros", "cut", "inserted", "length", "clock", "clocks", "repeated"]
ASLEEP, AWAKE = b"\x08", b"\x09"


@cache
def sound_blocks(kind):
    return tuple(FORMATS[kind][0](number) for number in range(BLOCKS))


def read(path):
    """The signal, its seconds of samples, and its warnings."""
    with collecting_warnings() as said:
        signal = read_recording(path)
        seconds = sum(len(chunk.samples) for chunk in signal) / 50
    return signal, seconds, " ".join(said)


def blocks_read(path, kind):
    """The numbers of the blocks that were read. Each must have its own readings and time."""
    (device,), (*_, length, size) = devices_in(list_files(path)), FORMATS[kind]
    times, values, _ = zip(*device.blocks(), strict=True)
    times = np.concatenate(times).reshape(-1, size) - ZERO
    numbers = np.rint(times[:, 0] / length).astype(int)
    np.testing.assert_allclose(
        times, length * (numbers[:, None] + np.arange(size) / size), atol=1e-5
    )
    expected = np.concatenate([files.counts(number, size) for number in numbers])
    assert np.array_equal(np.concatenate(values), expected / 256)
    return numbers


def damage(kind, fault, blocks, at, rng):
    """Change `blocks` in place from number `at` on, and return the numbers that may be lost."""
    make, _, length, _ = FORMATS[kind]
    size, count = len(blocks[at]), int(rng.integers(2, 5))
    if fault in ("clock", "clocks"):
        wrong = [3600, DAY, YEAR, 20 * YEAR, *([7, 90] if fault == "clock" else [])]
        shift, count = (
            int(rng.choice(wrong) * rng.choice([-1, 1])),
            1 if fault == "clock" else count,
        )
        for number in range(at, min(at + count, BLOCKS)):
            blocks[number] = make(number, number * length + shift)
        return range(at, at + count)
    if fault == "repeated":
        blocks[at] *= 2
        return []
    if fault == "length":  # the high byte of a block's length, or the end of a page's time
        place = {"cwa": 3, "gt3x": 7, "bin": blocks[at].find(b"\r\nUnassigned")}[kind]
        blocks[at] = blocks[at][:place] + rng.choice([b"\xf0", b"\x02"]) + blocks[at][place + 1 :]
        return [at]
    data, start = b"".join(blocks[at : at + count]), int(rng.integers(size))
    span = int(rng.integers(1, (count - 1) * size))
    new = {"zeros": bytes(span), "cut": b""}.get(fault, rng.bytes(span))
    stop = start if fault == "inserted" else start + span
    if fault == "cut":  # A file that is cut off has its own test.
        start, stop = min(start, len(data) - 4), min(stop, len(data) - 3)
    changed = [data[:start] + new + data[stop:], *[b""] * count]
    blocks[at : at + count] = changed[: len(blocks[at : at + count])]
    return range(at, at + 1 + stop // size)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("seed", range(40))
def test_the_loss_is_near_the_damage_and_is_reported_rightly(tmp_path, monkeypatch, kind, seed):
    rng, blocks = np.random.default_rng(seed), list(sound_blocks(kind))
    _, write, length, _ = FORMATS[kind]
    monkeypatch.setattr(reader, "PIECE", int(rng.integers(4000, 100_000)))
    places = [rng.choice([0, 1, 20]), rng.integers(30, 70), rng.choice([80, 98, 99])]
    near = set()
    for at in rng.permutation(places)[: rng.integers(1, 4)].tolist():
        # A sound block between wrong times and the end of the file cannot be told from them.
        near |= {*damage(kind, rng.choice(FAULTS), blocks, at, rng), *({0, 99} & {at - 1, at + 1})}
    path = write(tmp_path / f"a.{kind}", blocks, BLOCKS * length)

    numbers = blocks_read(path, kind)
    lost = set(range(BLOCKS)) - set(numbers.tolist())
    assert lost <= near

    signal, seconds, said = read(path)
    assert seconds == pytest.approx(len(numbers) * length, abs=0.2)
    gaps = (numbers[-1] + 1 - numbers[0] - len(numbers)) * length
    assert signal.missing == ({DAMAGED: pytest.approx(gaps, abs=0.2)} if gaps else {})
    # Before the first sound block and after the last, only the count of bytes tells the loss.
    reported = sum(map(int, re.findall(r"about (\d+) s are left out", said)))
    slack = 4 * length * sum(end in near for end in (0, 99))
    assert reported == pytest.approx(len(lost) * length, abs=0.6 + slack)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("stated", [True, False])
@pytest.mark.parametrize(("wrong", "shift"), [((0, 30), -YEAR), ((30, 60), DAY), ((80, 100), YEAR)])
def test_a_long_stretch_with_a_wrong_clock_costs_only_itself(tmp_path, kind, stated, wrong, shift):
    (make, write, length, _), blocks = FORMATS[kind], list(sound_blocks(kind))
    blocks[slice(*wrong)] = [make(n, n * length + shift) for n in range(*wrong)]
    path = write(tmp_path / f"a.{kind}", blocks, BLOCKS * length if stated else None)
    assert set(range(BLOCKS)) - set(blocks_read(path, kind)) == set(range(*wrong))
    assert f"In {wrong[1] - wrong[0]} of them the device's clock" in read(path)[2]


@pytest.mark.parametrize("kind", FORMATS)
def test_a_real_pause_is_a_gap_and_no_damage(tmp_path, kind):
    (make, write, length, _), blocks = FORMATS[kind], list(sound_blocks(kind))
    blocks[60:] = [make(n, n * length + 7200) for n in range(60, BLOCKS)]
    stated = BLOCKS * length + (0 if kind == "bin" else 7200)
    signal, _, said = read(write(tmp_path / f"a.{kind}", blocks, stated))
    assert (signal.missing, said) == ({"there are no readings": pytest.approx(7200, abs=0.1)}, "")


@pytest.mark.parametrize("kind", FORMATS)
def test_the_readings_are_checked_against_the_span_in_the_header(tmp_path, kind):
    (_, write, length, _), blocks, path = FORMATS[kind], sound_blocks(kind), tmp_path / f"a.{kind}"
    assert read(write(path, blocks, BLOCKS * length + 20))[2] == ""
    assert "cut off" in read(write(path, blocks[:40], BLOCKS * length))[2]
    assert "download it again" in read(write(path, blocks[60:], BLOCKS * length))[2]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("at", [0, 50, 99])
def test_a_block_that_was_written_twice_is_no_loss(tmp_path, kind, at):
    (_, write, length, _), blocks = FORMATS[kind], list(sound_blocks(kind))
    blocks[at] *= 2
    path = write(tmp_path / f"a.{kind}", blocks, BLOCKS * length)
    assert (blocks_read(path, kind).tolist(), read(path)[2]) == (list(range(BLOCKS)), "")


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(("at", "count"), [(1, 2), (3, 3), (50, 2), (50, 8), (95, 3)])
@pytest.mark.parametrize("shift", [1, -1, 5, -40])
def test_neighbours_that_are_wrong_by_seconds_cost_only_themselves(
    tmp_path, kind, at, count, shift
):
    (make, write, length, _), blocks = FORMATS[kind], list(sound_blocks(kind))
    blocks[at : at + count] = [make(n, n * length + shift) for n in range(at, at + count)]
    path = write(tmp_path / f"a.{kind}", blocks, BLOCKS * length)
    assert set(range(BLOCKS)) - set(blocks_read(path, kind)) == set(range(at, at + count))
    assert f"about {count * length:.0f} s are left out" in read(path)[2]


def test_a_clock_that_gains_a_second_and_loses_it_later_costs_that_second(tmp_path):
    log = [gt3x_block(n, n + (100 <= n < 200)) for n in range(300)]
    _, seconds, said = read(write_gt3x(tmp_path / "a.gt3x", log, 300))
    assert seconds == pytest.approx(299, abs=0.1)
    assert "about 1 s are left out" in said


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("at", [0, 1, 50, 92])
def test_repeated_blocks_are_no_loss_and_swapped_ones_are_counted_once(tmp_path, kind, at):
    (_, write, length, _), sound, path = FORMATS[kind], sound_blocks(kind), tmp_path / f"a.{kind}"
    write(path, sound[: at + 4] + sound[at:], BLOCKS * length)
    assert (blocks_read(path, kind).tolist(), read(path)[2]) == (list(range(BLOCKS)), "")
    swapped = sound[:at] + sound[at + 3 : at + 6] + sound[at : at + 3] + sound[at + 6 :]
    lost = set(range(BLOCKS)) - set(blocks_read(write(path, swapped, BLOCKS * length), kind))
    assert lost <= set(range(at, at + 6))
    assert f"about {len(lost) * length:.0f} s are left out" in read(path)[2]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("at", [0, 50, 99])
def test_a_block_that_a_copy_of_another_has_replaced_is_reported(tmp_path, kind, at):
    (_, write, length, _), blocks = FORMATS[kind], list(sound_blocks(kind))
    blocks[at] = blocks[30]
    path = write(tmp_path / f"a.{kind}", blocks, BLOCKS * length)
    assert set(range(BLOCKS)) - set(blocks_read(path, kind)) == {at}
    assert "1 block is damaged" in read(path)[2]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("blank", [b"\0", b"\xff"])
def test_a_blank_end_is_damage_only_if_the_header_has_readings_there(tmp_path, kind, blank):
    (_, write, length, _), sound, path = FORMATS[kind], sound_blocks(kind), tmp_path / f"a.{kind}"
    blocks = [*sound[:96], blank * 4 * len(sound[99])]
    assert "4 blocks of the file are damaged" in read(write(path, blocks, BLOCKS * length))[2]
    assert read(write(path, blocks, 96 * length))[2] == ""


@pytest.mark.parametrize(("kind", "header"), [("cwa", 1024), ("bin", 170)])
def test_bytes_that_are_lost_across_the_end_of_the_header_are_reported(tmp_path, kind, header):
    (_, write, length, _), blocks = FORMATS[kind], sound_blocks(kind)
    data = (path := write(tmp_path / f"a.{kind}", blocks, BLOCKS * length)).read_bytes()
    path.write_bytes(data[: header - 25] + data[header - 25 + len(blocks[0]) :])
    assert blocks_read(path, kind).tolist() == list(range(1, BLOCKS))
    assert f"about {length:.0f} s are left out" in read(path)[2]


@pytest.mark.parametrize("ending", [b"", b"\r\n", b" \n", b"\n" * 4000])
def test_a_last_page_that_is_cut_off_is_read_as_far_as_it_goes(tmp_path, ending):
    pages = [*sound_blocks("bin")[:9], sound_blocks("bin")[9][:-1795] + ending]
    _, seconds, said = read(files.write_bin(tmp_path / "a.bin", pages, 33))
    assert seconds == pytest.approx(28.5, abs=0.03)
    assert "cut off" in said


def test_the_header_of_a_bin_tells_which_side_of_a_reset_is_right(tmp_path):
    pages = [files.bin_block(n, 3 * n - 20 * YEAR * (n >= 30)) for n in range(BLOCKS)]
    path = files.write_bin(
        tmp_path / "a.bin", [b"Config Time:2026-03-01 09:00:00:000\n", *pages], 300
    )
    assert blocks_read(path, "bin").tolist() == list(range(30))
    assert "about 210 s are left out" in read(path)[2]


@pytest.mark.parametrize(
    ("at", "length", "new", "lost"),
    [
        (9600, 1, b"", {50}),
        (9600, 0, b"?" * 9, {50}),
        (0, 200, b"\xff" * 200, {0}),
        (-9, 9, b"", set()),
    ],
)
def test_a_gt3x_is_read_though_its_zip_is_damaged(tmp_path, at, length, new, lost):
    data = bytearray(
        (path := write_gt3x(tmp_path / "a.gt3x", sound_blocks("gt3x"), 100)).read_bytes()
    )
    data[at : at + length or None] = new
    path.write_bytes(data)
    assert set(range(BLOCKS)) - set(blocks_read(path, "gt3x")) == lost
    assert ("about 1 s are left out" in read(path)[2]) == bool(lost)


@pytest.mark.parametrize("compression", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_gt3x_that_is_cut_off_is_read_if_its_log_states_the_scale(tmp_path, compression):
    def cut_off(log):
        data = write_gt3x(path, log, BLOCKS, compression=compression).read_bytes()
        path.write_bytes(data[: len(data) // 2])
        return path

    path, scale = tmp_path / "a.gt3x", record(21, 0, bytes.fromhex("0000370000004009"))
    _, seconds, said = read(cut_off([scale, *sound_blocks("gt3x")]))
    assert 45 < seconds < 55
    assert "has lost its info.txt" in said
    with collecting_warnings():
        assert blocks_read(path, "gt3x").tolist() == list(range(round(seconds)))
    with pytest.raises(OsslError, match="cut off or damaged"):
        read(cut_off(sound_blocks("gt3x")))


def test_a_wrong_header_costs_no_readings(tmp_path):
    blocks = [files.cwa_block(n, YEAR + 0.8 * n) for n in range(50)]
    _, seconds, said = read(files.write_cwa(tmp_path / "a.cwa", blocks, 40))
    assert seconds == 40
    assert "its header says that the recording starts at 2026-03-04 10:00:00" in said


def test_a_sound_file_may_end_early_at_a_usb_connection(tmp_path):
    log, path = sound_blocks("gt3x"), tmp_path / "a.gt3x"
    assert read(write_gt3x(path, [*log, record(0, 100, b"\0")], 400))[2] == ""
    assert "stop 300 s before the end" in read(write_gt3x(path, log, 400))[2]


def night():
    """A log in which the device sleeps from 20 s to 260 s, and notes its battery meanwhile."""
    return [
        *map(gt3x_block, range(20)),
        record(3, 20, ASLEEP),
        *(record(2, second, b"\0\x10") for second in range(60, 260, 60)),
        record(3, 260, AWAKE),
        *map(gt3x_block, range(260, 280)),
    ]


@pytest.mark.parametrize(("at", "lost"), [(19, 1), (20, 0), (22, 0), (25, 0), (26, 1)])
@pytest.mark.parametrize("fault", ["length", "clock"])
def test_a_damaged_record_does_not_cost_the_sleep_beside_it(tmp_path, at, lost, fault):
    log = night()
    wrong_time = record(log[at][1], YEAR, log[at][8:-1])
    log[at] = wrong_time if fault == "clock" else log[at][:7] + b"\xf0" + log[at][8:]
    signal, seconds, said = read(write_gt3x(tmp_path / "a.gt3x", log, 280))
    assert seconds == pytest.approx(280 - lost, abs=0.1)
    assert signal.missing == ({DAMAGED: pytest.approx(1, abs=0.1)} if lost else {})
    assert bool(said) == bool(lost)


@pytest.mark.parametrize(("at", "second"), [(19, 49), (26, 230)])
def test_a_wrong_time_within_a_sleep_costs_only_its_block(tmp_path, at, second):
    log = night()
    log[at] = gt3x_block(0, second)
    signal, seconds, _ = read(write_gt3x(tmp_path / "a.gt3x", log, 280))
    assert seconds == pytest.approx(279, abs=0.1)
    assert signal.missing == {DAMAGED: pytest.approx(1, abs=0.1)}


@pytest.mark.parametrize(("first", "stop", "kept"), [(5, 20, 25), (22, 30, 76)])
def test_time_whose_bytes_are_gone_is_not_filled_with_stillness(tmp_path, first, stop, kept):
    log = night()
    log[first:stop] = [log[first][:5]]
    signal, seconds, _ = read(write_gt3x(tmp_path / "a.gt3x", log, 280))
    assert seconds == pytest.approx(kept, abs=0.1)
    assert signal.missing == {DAMAGED: pytest.approx(280 - kept, abs=0.1)}


def test_damage_that_could_hide_a_movement_is_not_filled_with_stillness(tmp_path):
    log = night()
    log[23:23] = [np.random.default_rng(0).bytes(4000)]
    signal, seconds, _ = read(write_gt3x(tmp_path / "a.gt3x", log, 280))
    assert seconds == pytest.approx(140, abs=0.1)
    assert signal.missing == {DAMAGED: pytest.approx(140, abs=0.1)}


@pytest.mark.parametrize("stated", [None, 240, YEAR])
@pytest.mark.parametrize("mark", [(3, AWAKE), (3, ASLEEP), (2, b"\0\x10"), (0, b"\0")])
@pytest.mark.parametrize("when", [3 * DAY, YEAR])
def test_a_mark_long_after_the_last_reading_is_not_filled(tmp_path, stated, mark, when):
    log = [*night()[:25], record(mark[0], when, mark[1])]
    _, seconds, said = read(write_gt3x(tmp_path / "a.gt3x", log, stated))
    assert seconds == pytest.approx(240, abs=0.1)
    assert ("is not counted as stillness" in said) == (stated != 240)


@pytest.mark.parametrize(
    ("battery", "stated", "filled"),
    [(0, True, True), (0, False, False), (60, True, False), (2 * DAY, False, True)],
)
def test_a_long_sleep_is_filled_only_if_the_file_vouches_for_it(tmp_path, battery, stated, filled):
    log = [
        *night()[:21],
        *(record(2, second, b"\0\x10") for second in range(60, battery + 1, 600)),
        record(3, 2 * DAY, AWAKE),
        *(gt3x_block(n, 2 * DAY + n) for n in range(20)),
    ]
    path = write_gt3x(tmp_path / "a.gt3x", log, 2 * DAY + 20 if stated else None)
    with collecting_warnings() as said:
        readings = sum(len(block.seconds) for block in devices_in(list_files(path))[0].blocks())
    assert readings / 30 == (2 * DAY + 20 if filled else 80 if battery else 40)
    assert bool(said) != filled


def test_zeros_between_records_are_no_damage(tmp_path):
    log = [block + bytes(n % 7 * 50) for n, block in enumerate(night())]
    assert read(write_gt3x(tmp_path / "a.gt3x", log, 280))[1:] == (pytest.approx(280, abs=0.1), "")


def test_damage_that_fails_the_zips_checksum_costs_only_its_record(tmp_path):
    path = write_gt3x(tmp_path / "a.gt3x", sound_blocks("gt3x"), BLOCKS)
    sound, block = path.read_bytes(), sound_blocks("gt3x")[50]
    path.write_bytes(sound.replace(block, b"?" * len(block)))
    assert set(range(BLOCKS)) - set(blocks_read(path, "gt3x")) == {50}
    # Swapping two readings passes the record's own checksum.
    path.write_bytes(sound.replace(block[8:20], block[14:20] + block[8:14]))
    assert "fails the checksum of its zip" in read(path)[2]


def test_damage_to_a_deflated_log_is_reported(tmp_path):
    log = [gt3x_block(n) for n in range(600)]
    path = write_gt3x(tmp_path / "a.gt3x", log, 600, compression=zipfile.ZIP_DEFLATED)
    data = bytearray(path.read_bytes())
    data[len(data) // 2 : len(data) // 2 + 20_000] = b"\xff" * 20_000
    path.write_bytes(data)
    _, seconds, said = read(path)
    assert 200 < seconds < 500
    assert re.search("damaged|checksum", said)


def test_a_file_that_grows_while_it_is_read_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "PIECE", 4096)
    path = files.write_cwa(tmp_path / "a.cwa", sound_blocks("cwa")[:90], None)
    next(blocks := devices_in(list_files(path))[0].blocks())
    with path.open("ab") as file:
        file.write(sound_blocks("cwa")[90])
    with pytest.raises(OsslError, match="changed while it was being read"):
        list(blocks)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_temporary_folder_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    def on_a_full_disk(mode="w+b", **options):
        return Path("/dev/full").open(mode, **options)

    monkeypatch.setattr(tempfile, "TemporaryFile", on_a_full_disk)
    for kind, (_, write, length, _) in FORMATS.items():  # These need no temporary file.
        assert read(write(tmp_path / f"a.{kind}", sound_blocks(kind), BLOCKS * length))[2] == ""
    (tmp_path / "b.gt3x.gz").write_bytes(gzip.compress((tmp_path / "a.gt3x").read_bytes()))
    for name, count in (("short.json", 9), ("long.json", 900)):
        rows = [{"time": n / 50, "x": 0, "y": 0, "z": 1} for n in range(count)]
        (tmp_path / name).write_text(json.dumps(rows))
    for name in ("b.gt3x.gz", "short.json", "long.json"):
        with pytest.raises(SetupError, match=r"^The temporary folder.*No space left.*TMPDIR"):
            read(tmp_path / name)
    with pytest.raises(SetupError, match=r"^The temporary folder.*the model learns.*TMPDIR"):
        Model.load(Path(__file__).parents[1] / "models/stored/format3-paper.model").engine()
