import warnings
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pytest
from helpers import write_app, write_plain, write_table

from moa_ossl import OsslError, OsslWarning, load

BOTH = [[0, 0, 500], [1, 500, 1000]]
EAF = """<?xml version="1.0"?>
<ANNOTATION_DOCUMENT><TIME_ORDER>{}</TIME_ORDER><TIER>{}</TIER></ANNOTATION_DOCUMENT>""".format(
    "".join(f'<TIME_SLOT TIME_SLOT_ID="t{n}" TIME_VALUE="{n}0000"/>' for n in range(3)),
    "".join(
        f'<ALIGNABLE_ANNOTATION TIME_SLOT_REF1="t{n}" TIME_SLOT_REF2="t{n + 1}">'
        f"<ANNOTATION_VALUE>{name}</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION>"
        for n, name in enumerate("ab")
    ),
)
TYPED = [
    "Label;From;To\na;0;10\nb;10;20",
    "start_ms,stop_ms,class\n0,10000,a\n10000,20000,b",
    "Onset (s),Duration (min),Behaviour\n0,0.1666667,a\n10,0.1666667,b",
    "0,10,a\n10,20,b",
    "a,0,10\nb,10,",
    ",0,a\n,10,b",
    "0-10 a\n10 to 20 b",
    "time,activity\n0,a\n10,b\n20,stop",
    "start,end,activity\n0s,10 sec,a\n0m 10s,,b",
    "start,end,activity\n23:59:50,0:00:00,a\n0:00:00,12:00:10 am,b",
    "start,end,activity\n2026-01-05T23:59:50,2026-01-06T00:00,a\n06.01.2026 00:00:00,,b",
    "0.000\t10.000\ta\n\\\t100.0\t200.0\n10.000\t10.000\tb",
    "tier\t\t00:00:00.000\t0.0\t00:00:10.000\t10.0\t00:00:10.000\t10.0\ta\ntier\t\t10.0\t20.0\tb",
    EAF,
]


@pytest.fixture
def samples(small):
    return small.recordings[0].samples[:1000, :3]


@pytest.fixture
def recording(samples, tmp_path):
    """Twenty seconds across midnight."""
    start = datetime(2026, 1, 5, 23, 59, 50)
    times = [f"{start + timedelta(seconds=n / 50):%Y-%m-%d %H:%M:%S.%f}" for n in range(1000)]
    return write_table(tmp_path / "walk.csv", "time,ax,ay,az", times, samples)


def labelled(recording, text, encoding="utf-8"):
    recording.with_name("notes.txt").write_bytes(text.encode(encoding))
    return load(recording, labels=recording.with_name("notes.txt"))


@pytest.mark.parametrize("text", TYPED)
def test_labels_as_people_type_them(recording, text):
    with warnings.catch_warnings(action="error"):
        data = labelled(recording, text)
    assert (data.activities, data.recordings[0].spans.tolist()) == (("a", "b"), BOTH)


@pytest.mark.parametrize("text", ["0,10,a\n,20,b", "a,0,10\nb,,20", "x\t0\t9\ta\nx\t\t20\tb"])
def test_an_end_is_not_taken_for_a_missing_start(recording, text):
    with pytest.raises(OsslError, match="line 2: has no start"):
        labelled(recording, text)


def test_a_workbook_beside_the_recording_with_times_of_day(recording):
    book = openpyxl.Workbook()
    for row in (["Start", "Activity"], [time(23, 59, 50), "a"], [time(0), "b"]):
        book.active.append(row)
    book.create_sheet("Notes").append(["Recorded in the rain"])
    book.save(recording.with_name("walk.labels.xlsx"))
    assert load(recording).recordings[0].spans.tolist() == BOTH


def test_a_column_of_labels_with_empty_cells(samples, tmp_path):
    names = ["a"] * 400 + [""] * 100 + ["b"] * 500
    path = write_table(
        tmp_path / "a.csv", "time,ax,ay,az,label", 7 + np.arange(1000) / 50, samples, names
    )
    for source in (path, tmp_path):
        assert load(source).recordings[0].spans.tolist() == [[0, 0, 400], [1, 500, 1000]]


def test_sensor_loggers_annotations_are_on_its_own_clock(small, tmp_path):
    samples, times = small.recordings[0].samples[:1000], 2 + np.arange(1000) / 50
    folder = write_app("Sensor Logger on Android", tmp_path, samples, times)
    (folder / "Annotation.csv").write_text("time,seconds_elapsed,text,press\n1,0.5,a,9\n2,12,b,9\n")
    assert load(folder).recordings[0].spans.tolist() == BOTH


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Frühstück", "cp1252"),
        ("leżenie na łóżku", "cp1250"),
        ("ходьба по лестнице", "cp1251"),
        ("ウォーキング", "cp932"),
    ],
)
def test_legacy_code_pages_are_detected_and_named(recording, name, encoding):
    with pytest.warns(OsslWarning, match=encoding):
        assert labelled(recording, f"0,9,{name}", encoding).activities == (name,)
    header, *rows = recording.read_text().splitlines()
    lines = [f"{header},label", *(f"{row},{name}" for row in rows)]
    recording.write_bytes("\n".join(lines).encode(encoding))
    with pytest.warns(OsslWarning, match=f"walk.csv, line 2: .*{encoding}"):
        assert load(recording, labels=recording).activities == (name,)


def test_one_stray_byte_spoils_no_other_name(recording):
    text = "0,5,crème brûlée\n5,9,thé\n".encode() + "9,15,café".encode("cp1252")
    recording.with_name("walk.labels.csv").write_bytes(text)
    with pytest.warns(OsslWarning, match="line 3"):
        assert load(recording).activities == ("crème brûlée", "thé", "café")


def test_slips_in_a_column_of_labels_make_no_new_activity_or_stretch(samples, tmp_path):
    names = ["a", "A", "\uff41", "a\0", "\x1b[32ma\x1b[0m"] * 100 + ["b"] * 500
    path = write_table(
        tmp_path / "a.csv", "time,ax,ay,az,label", np.arange(1000) / 50, samples, names
    )
    assert load(path).recordings[0].spans.tolist() == BOTH


@pytest.mark.parametrize(
    ("first", "text", "warning", "spans"),
    [
        (0, "0,10,a\n10,23,b", "3 s past the recording's end", BOTH),
        (0, "0,10000,a\n10000,20000,b", "only as milliseconds", BOTH),
        (4, "4,14,a", "could be on the file's own clock", [[0, 200, 700]]),
    ],
)
def test_a_doubtful_reading_is_said(samples, tmp_path, first, text, warning, spans):
    path = write_plain(tmp_path / "a.csv", samples, first + np.arange(1000) / 50)
    with pytest.warns(OsslWarning, match=warning):
        assert labelled(path, text).recordings[0].spans.tolist() == spans


def test_nine_colon_nought_stays_minutes_and_says_so(samples, tmp_path):
    minutes = np.repeat([0, 9, 14, 15], 250)
    times = [f"09:{minute:02}:{n % 250 / 50:06.3f}" for n, minute in enumerate(minutes)]
    path = write_table(tmp_path / "a.csv", "time,ax,ay,az", times, samples)
    with pytest.warns(OsslWarning, match="could be times of day"):
        assert labelled(path, "9:00,9:02,a").recordings[1].spans.tolist() == [[0, 0, 100]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("14:00:00,14:00:10,a", "runs from 2026-01-05T23:59:50"),
        ("start,fim,activity\n0,5,a", "'fim' may be one"),
        ("0,5,5,a", "expected a start"),
        ("start,end\n0,10\n10,20", "no column of activities"),
        ("0.0\t10.0\t\n10.0\t20.0\t", "expected a start"),
        ("just words", "found no labels"),
    ],
)
def test_labels_that_cannot_be_trusted_are_refused(recording, text, message):
    with pytest.raises(OsslError, match=rf"notes.txt, line 1: .*{message}"):
        labelled(recording, text)
