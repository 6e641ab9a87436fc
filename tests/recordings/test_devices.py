"""Axivity's, GENEActiv's and ActiGraph's own files."""

import gzip
import json
import re
import shutil
import sys
import zipfile

import numpy as np
import pytest
from helpers import here, read_signal
from logger_files import cwa_block, gt3x_block, record, write_cwa, write_gt3x

from moa_ossl import Hints, OsslError, OsslWarning, read_recording
from moa_ossl.errors import collecting_warnings
from moa_ossl.io.source import list_files
from moa_ossl.recordings.devices import actigraph, devices_in, reader
from moa_ossl.recordings.phone.logger import DAMAGED


@pytest.fixture
def real(real_data):
    return real_data / "devices"


@pytest.mark.parametrize(
    ("name", "seconds", "channels", "size", "start"),
    [
        ("ax3_testfile.cwa", 176, 3, 0.98, "2019-02-26T10:55:06"),
        ("ax6_testfile.cwa", 114, 6, 1.54, "2019-12-23T21:04:06"),
        ("GENEActiv_testfile.bin", 58.7, 3, 1.02, "2013-05-30T10:12:54+01:00"),
        ("ISM_Enabled.gt3x", 300, 3, 1.04, "2021-03-19T15:57:00-05:00"),
        ("ISM_Disabled.gt3x", 300, 3, 1.04, "2021-03-19T15:57:00-05:00"),
        ("neo.gt3x", 600, 3, 1.01, "2021-12-20T11:55:00-06:00"),
    ],
)
def test_a_real_file_is_read_whole_in_pieces_of_any_size(
    real, monkeypatch, name, seconds, channels, size, start
):
    signal = read_recording(real / name)
    with collecting_warnings() as said:
        samples = np.vstack([chunk.samples for chunk in signal])
    # The GENEActiv file is the start of a recording of nine days.
    assert ["59 s of the 9.0 days" in text for text in said] == ([True] if ".bin" in name else [])
    assert samples.shape == (pytest.approx(50 * seconds, abs=25), channels)
    assert np.linalg.norm(samples[:, :3], axis=1).mean() == pytest.approx(size, abs=0.02)
    assert (signal.timing.wall.text(0), signal.missing) == (start, {})
    monkeypatch.setattr(reader, "PIECE", 3001)
    monkeypatch.setattr(actigraph, "_SECONDS_AT_ONCE", 8)
    with collecting_warnings():
        np.testing.assert_allclose(read_signal(real / name)[0], samples, atol=1e-12)


def decoded(path):
    """The times, the acceleration and any rotation, as the file has them."""
    (device,) = devices_in(list_files(path))
    columns = zip(*device.blocks(), strict=True)
    return [np.concatenate(parts) for parts in columns if parts[0] is not None]


@pytest.mark.parametrize("name", ["ax3_testfile.cwa", "ax6_testfile.cwa", "GENEActiv_testfile.bin"])
def test_the_readings_are_those_of_actfast(real, name):
    theirs = pytest.importorskip("actfast").read(real / name)["timeseries"]["high_frequency"]
    seconds, *sensors = decoded(real / name)
    assert len(sensors) == 1 + ("gyroscope" in theirs)
    for ours, sensor in zip(sensors, ("acceleration", "gyroscope"), strict=False):
        assert np.array_equal(ours, theirs[sensor])
    # Within an Axivity's block, actfast uses the nominal rate and not the true one.
    assert np.abs(seconds - theirs["datetime"] / 1e9).max() <= (0.02 if ".cwa" in name else 0)


def rewritten(source, path, **changes):
    """A copy of a .gt3x file, in which `log` or `info` has passed through a function."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for name in ("log.bin", "info.txt"):
            new.writestr(name, changes.get(name.split(".")[0], bytes)(old.read(name)))
    return path


def assert_as_pygt3x_reads(path):
    with pytest.importorskip("pygt3x.reader").FileReader(path) as library:
        theirs = library.to_pandas()
    seconds, acceleration = decoded(path)
    np.testing.assert_allclose(acceleration, theirs[["X", "Y", "Z"]], atol=1e-6)
    if not library.nhanes:  # whose start the library gets wrong
        np.testing.assert_allclose(seconds, theirs.index, rtol=0, atol=1e-6)


@pytest.mark.parametrize("name", ["ISM_Enabled.gt3x", "ISM_Disabled.gt3x", "neo.gt3x"])
def test_the_readings_are_those_of_pygt3x(real, name):
    assert_as_pygt3x_reads(real / name)


@pytest.mark.parametrize(("kind", "rate"), [(0, 30), (0, 100), (27, 32)])
def test_readings_of_12_bits_are_those_of_pygt3x(tmp_path, kind, rate):
    rng = np.random.default_rng(0)
    log = [record(kind, second, rng.bytes((36 * rate + 7) // 8)) for second in range(9)]
    assert_as_pygt3x_reads(write_gt3x(tmp_path / "a.gt3x", log, 9, rate))


def test_raw_counts_are_calibrated_by_the_makers_library(tmp_path, monkeypatch):
    constants = {"isCalibrated": False, "calibrationMethod": 2}
    constants |= {f"offset{axis}_30": 7 for axis in "XYZ"}
    constants |= {f"sensitivity{axes}_30": 25_000 for axes in ("XX", "YY", "ZZ")}
    constants |= {f"sensitivity{axes}_30": 90 for axes in ("XY", "XZ", "YZ")}
    path = write_gt3x(tmp_path / "a.gt3x", [gt3x_block(n) for n in range(9)], 9)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("calibration.json", json.dumps(constants))
    assert_as_pygt3x_reads(path)
    monkeypatch.setitem(sys.modules, "pygt3x.calibration", None)
    with pytest.raises(OsslError, match=r"pip install '.\[devices\]'"):
        read_signal(path)


def test_any_one_record_of_a_real_log_costs_at_most_a_second(real, tmp_path):
    source, at = real / "ISM_Enabled.gt3x", 0
    with zipfile.ZipFile(source) as archive:
        log = archive.read("log.bin")
    while at < len(log):
        damaged = log[: at + 7] + b"\xf0" + log[at + 8 :]
        path = rewritten(source, tmp_path / "a.gt3x", log=lambda _, damaged=damaged: damaged)
        is_a_reading = log[at + 1] == 26
        assert len(decoded(path)[0]) == 30 * (300 - is_a_reading), at
        at += 9 + int.from_bytes(log[at + 6 : at + 8], "little")


def test_a_scale_that_info_lacks_comes_from_the_log_or_the_serial_number(real, tmp_path):
    source, path = real / "ISM_Disabled.gt3x", tmp_path / "a.gt3x"
    expected, readings = decoded(source)[1], b"\x1e\x1a"

    def scaled(serial, log=bytes):
        def info(text):
            return re.sub(rb"Acceleration.*\n", b"", text).replace(b"TAS", serial)

        return decoded(rewritten(source, path, info=info, log=log))[1]

    def without_parameters(log):
        return log[log.index(readings) :]

    assert np.array_equal(scaled(b"XYZ"), expected)
    np.testing.assert_allclose(scaled(b"CLE", without_parameters), expected * 256 / 341)
    with pytest.raises(OsslError, match="how many counts make 1 g"):
        scaled(b"XYZ", without_parameters)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (rb"((?:Frequency|Temperature|voltage):\d+)\.", rb"\1,"),
        (b"Config Notes:Notes", b"Config Notes:Recorded Data\r\nof the caf\xe9\r\n\r\nx gain:7"),
        (b"\r\n", b"\n"),
        (b"Device Identity", b"Dev\0\0\0 Identity"),
    ],
)
def test_geneactivs_dialects_give_the_same_readings(real, tmp_path, old, new):
    source, path = real / "GENEActiv_testfile.bin", tmp_path / "a.bin"
    path.write_bytes(re.sub(old, new, source.read_bytes()))
    assert all(map(np.array_equal, decoded(path), decoded(source)))


def test_a_geneactiv_file_with_no_calibration_is_refused(real, tmp_path):
    data = (real / "GENEActiv_testfile.bin").read_bytes().replace(b"y gain:25734", b"y gain:2?734")
    (path := tmp_path / "a.bin").write_bytes(data)
    with pytest.raises(OsslError, match="'y gain' of its header"):
        read_signal(path)


def test_an_axivity_keeps_the_offset_from_utc_at_which_it_was_set(tmp_path):
    blocks = [cwa_block(n, 26 * 86_400 + n * 0.8) for n in range(9)]  # on 30 March, in summer time
    for set_at, start in ((0, "11:00:00+01:00"), (26 * 86_400 - 60, "10:00:00+01:00")):
        path = write_cwa(tmp_path / "a.cwa", blocks, None, set_at)
        with collecting_warnings():
            list(signal := read_recording(path, Hints(timezone="Europe/London")))
        assert signal.timing.wall.text(0) == f"2026-03-30T{start}"


def test_a_damaged_block_is_missing_time_with_its_reason(real):
    signal = read_recording(next(real.glob("*corrupt*")))
    with pytest.warns(OsslWarning, match="about 7 s are left out, since 6 blocks"):
        assert sum(len(chunk.samples) for chunk in signal) == pytest.approx(50 * 168.7, abs=10)
    assert signal.missing == {DAMAGED: pytest.approx(2.4, abs=0.1)}
    seconds, acceleration = decoded(next(real.glob("*corrupt*")))
    sound = np.delete(np.arange(145 * 120).reshape(-1, 120), [0, 13, 14, 142, 143, 144], 0).ravel()
    whole = decoded(real / "ax3_testfile.cwa")
    assert np.array_equal(acceleration, whole[1][sound])
    assert np.abs(seconds - whole[0][sound]).max() < 0.01


@pytest.mark.parametrize("name", ["ax3_testfile.cwa", "GENEActiv_testfile.bin"])
@pytest.mark.parametrize("seed", range(4))
def test_random_damage_costs_only_its_own_blocks(real, tmp_path, name, seed):
    data, rng = bytearray((real / name).read_bytes()), np.random.default_rng(seed)
    at = rng.integers(9000, len(data) - 9000)
    data[at : at + 700] = rng.bytes(700) if seed else b"?" * 700
    (path := tmp_path / name).write_bytes(data)
    with collecting_warnings() as said:
        lost = len(read_signal(real / name)[0]) - len(read_signal(path)[0])
    (reported,) = re.findall(r"about (\d+) s are left out", " ".join(said))
    assert int(reported) == pytest.approx(lost / 50, abs=0.6)
    assert 50 < lost < 50 * 8


@pytest.mark.parametrize(("name", "kept"), [("neo.gt3x", 9000), ("ax3_testfile.cwa", 1100)])
def test_a_file_with_nothing_left_is_refused(real, tmp_path, name, kept):
    (path := tmp_path / name).write_bytes((real / name).read_bytes()[:kept])
    with pytest.raises(OsslError, match="again"):
        read_signal(path)


def test_they_are_read_in_a_zip_in_a_zone_and_with_labels(real, tmp_path):
    path = shutil.copy(real / "ax3_testfile.cwa", tmp_path / "p.cwa")
    with zipfile.ZipFile(tmp_path / "p.zip", "w") as archive:
        archive.write(real / "ISM_Enabled.gt3x", "p.gt3x")
    assert len(read_signal(tmp_path / "p.zip")[0]) == 14_999
    (tmp_path / "p.gt3x.gz").write_bytes(gzip.compress((real / "ISM_Enabled.gt3x").read_bytes()))
    assert len(read_signal(tmp_path / "p.gt3x.gz")[0]) == 14_999
    list(signal := read_recording(path, Hints(timezone="Europe/Berlin")))
    assert signal.timing.wall.text(0) == "2019-02-26T10:55:06+01:00"
    (labels := tmp_path / "labels.csv").write_text("start,end,activity\n10:56:00,10:56:30,waving\n")
    here(
        "classify",
        path,
        "--labels",
        labels,
        "--clock-times",
        "--timeline",
        tmp_path / "b.csv",
        "-o",
        tmp_path / "o",
    )
    assert re.search("waving,[.0-9]+,2019-02-26T10:56:00.000,", (tmp_path / "b.csv").read_text())


def test_two_files_of_one_time_are_refused(real, tmp_path):
    for name in "ab":
        shutil.copy(real / "ax3_testfile.cwa", tmp_path / f"{name}.cwa")
    with pytest.raises(OsslError, match="same time as another"):
        read_signal(tmp_path)
