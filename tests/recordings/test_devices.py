"""Axivity's, GENEActiv's and ActiGraph's own files."""

import re
import shutil
import sys
import zipfile

import numpy as np
import pytest
from helpers import here, read_signal

from moa_ossl import Hints, OsslError, OsslWarning, read_recording
from moa_ossl.recordings import devices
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
    samples = np.vstack([chunk.samples for chunk in signal])
    assert samples.shape == (pytest.approx(50 * seconds, abs=25), channels)
    assert np.linalg.norm(samples[:, :3], axis=1).mean() == pytest.approx(size, abs=0.02)
    assert (signal.timing.wall.text(0), signal.missing) == (start, {})
    monkeypatch.setattr(devices, "_PIECE", 1 << 13)
    monkeypatch.setattr(devices, "_SECONDS_AT_ONCE", 7)
    assert np.median(np.abs(read_signal(real / name)[0][:2900] - samples[:2900])) < 1e-4


def test_a_damaged_block_is_missing_time_with_its_reason(real):
    signal = read_recording(next(real.glob("*corrupt*")))
    with pytest.warns(OsslWarning, match="about 7 s are left out, since 6 blocks"):
        assert sum(len(chunk.samples) for chunk in signal) == pytest.approx(50 * 168.7, abs=10)
    assert signal.missing == {DAMAGED: pytest.approx(2.4, abs=0.1)}


@pytest.mark.parametrize("name", ["ax3_testfile.cwa", "GENEActiv_testfile.bin"])
@pytest.mark.parametrize("seed", range(4))
def test_random_damage_costs_only_its_own_blocks(real, tmp_path, name, seed):
    data, rng = bytearray((real / name).read_bytes()), np.random.default_rng(seed)
    at = rng.integers(9000, len(data) - 9000)
    data[at : at + 700] = rng.bytes(700) if seed else b"?" * 700
    (path := tmp_path / name).write_bytes(data)
    with pytest.warns(OsslWarning, match="damaged"):
        lost = len(read_signal(real / name)[0]) - len(read_signal(path)[0])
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


def test_two_files_of_one_time_are_refused_and_so_is_a_missing_library(real, tmp_path, monkeypatch):
    for name in "ab":
        shutil.copy(real / "ax3_testfile.cwa", tmp_path / f"{name}.cwa")
    with pytest.raises(OsslError, match="same time as another"):
        read_signal(tmp_path)
    monkeypatch.setitem(sys.modules, "actfast", None)
    with pytest.raises(OsslError, match=r"pip install '.\[devices\]'"):
        read_signal(tmp_path / "a.cwa")
