import shutil

import numpy as np
import pytest
from helpers import write_app, write_own, write_plain, zipped

from moa_ossl import OsslError, OsslWarning, load


@pytest.fixture
def recording(small, tmp_path):
    return write_plain(tmp_path / "walk.csv", small.recordings[0].samples[:1000])


def test_a_folder_or_zip_of_people_is_a_data_set(small, tmp_path):
    folder = write_own(tmp_path / "mine", small)
    for dataset in (load(folder), load(zipped(folder))):
        assert dataset.users == tuple(f"person {user}" for user in small.users)
        for ours, theirs in zip(dataset.recordings, small.recordings, strict=True):
            assert np.array_equal(ours.spans[:, 1:], theirs.spans[:, 1:])
            names = np.take(dataset.activities, ours.spans[:, 0])
            assert np.array_equal(names, np.take(small.activities, theirs.spans[:, 0]))


def test_labels_go_beside_a_zip_or_inside_an_export(small, tmp_path):
    samples = small.recordings[0].samples[:500]
    shutil.rmtree(write_app("phyphox", tmp_path / "a", samples).with_suffix(""))
    inside = write_app("Sensor Logger on iOS", tmp_path / "b", samples)
    write_plain(tmp_path / "b" / "forgotten.csv", samples)
    for path in (tmp_path / "a" / "export.labels.csv", inside / "labels.csv"):
        path.write_text("start,end,activity\n0,9,rest\n")
    with pytest.warns(OsslWarning, match="forgotten.csv: has no label file"):
        assert load(tmp_path).users == ("a", "b")


@pytest.mark.parametrize("other", ["walk.labels.txt", "walk.csv.labels.csv"])
def test_two_label_files_for_one_recording_are_refused(recording, other):
    for name in ("walk.labels.csv", "~$walk.labels.csv"):
        recording.with_name(name).write_text("start,end,activity\n0,9,rest\n")
    assert len(load(recording.parent).recordings) == 1  # Office's lock file is no label file.
    recording.with_name(other).write_text("start,end,activity\n0,9,rowing\n")
    for path in (recording, recording.parent):
        with pytest.raises(OsslError, match=f"{other}.* label the same recording"):
            load(path)


def test_label_files_as_people_save_them(recording):
    text = (
        "My walk\n\nActivity;START;End\r\nCafé\xa0 stop;0;4,5\r\n;;\r\nCAFÉ STOP;0:10;0:00:20,4\r\n"
    )
    recording.with_name("walk.labels.csv").write_bytes(text.encode("cp1252"))
    with pytest.warns(OsslWarning, match="line 4: is not UTF-8"):
        dataset = load(recording)
    assert dataset.activities == ("Café stop",)
    assert dataset.recordings[0].spans.tolist() == [[0, 0, 225], [0, 500, 1000]]


def test_a_gap_splits_a_recording_and_its_label(small, tmp_path):
    times = np.append(np.arange(300), np.arange(500, 800)) / 50
    path = write_plain(tmp_path / "a.csv", small.recordings[0].samples[:600], times)
    (tmp_path / "notes.csv").write_text("start,end,activity\n1,15,rest\n")
    parts = load(path, labels=tmp_path / "notes.csv").recordings
    assert [part.spans.tolist() for part in parts] == [[[0, 50, 300]], [[0, 0, 250]]]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("3,9,b", "overlaps .*line 2"),
        ("6,90,b", "past the recording's end"),
        ("9,6,b", "start < end"),
        ("six,9,b", "'six'"),
        ("6,9", "expected a start, an end and an activity"),
        ("6,5,9,b", "expected a start"),
    ],
)
def test_a_bad_label_is_named(recording, row, message):
    recording.with_name("walk.labels.csv").write_text(f"start,end,activity\n0,5,a\n{row}\n")
    with pytest.raises(OsslError, match=rf"walk\.labels\.csv, line 3: .*{message}"):
        load(recording)
