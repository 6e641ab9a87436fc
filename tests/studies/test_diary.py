"""From a diary as it was typed to the intervals and the days that it gives."""

from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from moa_ossl import OsslError, OsslWarning
from moa_ossl.errors import collecting_warnings
from moa_ossl.studies.days import Days
from moa_ossl.studies.diary import read_diary
from moa_ossl.studies.diary.names import Names
from moa_ossl.studies.diary.placing import clock_text
from moa_ossl.studies.outcome import PersonResult

NOON = datetime(2026, 3, 3, 12, tzinfo=UTC).timestamp()
NAMES = ["SITTING_OR_LYING", "STANDING", "WALKING", "NOT_CARRIED"]
NIGHTS = ["03 22:30 to 04 07:00 in bed", "05 00:15 to 05 07:30 in bed"]
OFF = "04 13:00 to 04 13:30 not worn"


def recording(edges=(0, 48), activities=(0,), start=NOON):
    """By default two days of sitting from noon on Tuesday 3 March. Times are in hours."""
    edges = 3600 * np.array(edges, dtype=float)
    bouts = [edges[:-1].tolist(), edges[1:].tolist(), list(activities), [1] * len(activities)]
    midnights = np.arange(-(start % 86_400), edges[-1], 86_400)
    pieces = [[midnight, midnight + 86_400, start] for midnight in midnights]
    return PersonResult(activities=NAMES, bouts=bouts, pieces=pieces, dated=True, timed=True)


def written(folder, text):
    (path := folder / "diary.csv").write_text(text, encoding="utf-8")
    return path


def understand(path, outcome=None, **options):
    """The days of p01, the intervals that were used, and all that was said."""
    with collecting_warnings() as said:
        entries = [e for e in read_diary(path, ["p01", "p02"], **options) if e.person == "p01"]
        days = Days(outcome or recording(), entries)
    used = [
        f"{clock_text(p.start, True)[8:16]} to {clock_text(p.end, True)[8:16]} {p.entry.kind}"
        for p in days.diary
        if p.used
    ]
    return days, sorted(used), " | ".join(said)


LAYOUTS = {
    "intervals": "person,start,end,what\np01,2026-03-03 22:30,07:00,in bed\n"
    "p01,2026-03-05 00:15,07:30,in bed\np01,2026-03-04 13:00,13:30,not worn",
    "other spellings": "ID;Date;From;To;Event\nP1;3/3/2026;10:30 pm;7am;Sleep\n"
    "P1;04.03.2026;13.00;1330;non-wear\nP1;Thu March 5th, 2026;12:15 AM;7h30;bed",
    "nights, with R's NA": "person,night,bedtime,got up,taken off,put on\n"
    "p01,3 March 2026,22h30,7:00,NA,NA\np01,4 March 2026,00:15,7:30,1pm,1:30 PM",
    "a night with a start": "person,night,start,end,what\np01,2026-03-03,22:30,07:00,in bed\n"
    "p01,2026-03-04,00:15,07:30,in bed\np01,2026-03-04,13:00,13:30,off",
    "dates beside times": "person,start date,start time,end date,end time,what\n"
    "p01,2026-03-03,22:30,2026-03-04,07:00,bed\np01,2026-03-05,00:15,2026-03-05,07:30,bed\n"
    "p01,2026-03-04,13:00,2026-03-04,13:30,off",
    "a second removal, and weekdays": "person,day,date,bedtime,got up,off,on,off,on\n"
    "p01,Tue,2026-03-03,22:30,07:00\np01,Wednesday,2026-03-04,00:15,07:30,,,13:00,13:30",
    "mornings": "person,morning,bedtime,got up,off,on\n"
    "p01,2026-03-04,22:30,07:00,13:00,13:30\np01,2026-03-05,00:15,07:30",
    "am and pm in columns": "id,night,bed,am/pm,up,am/pm,off,am/pm,on,am/pm,off again,on again\n"
    "p01,2026-03-03,10:30,PM,7,AM,n.a.,,<NA>,,999,999\n"
    "p01,2026-03-04,12:15,am,7:30,am,,,,,13:00,13:30",
    "a spreadsheet's numbers": "id,start,end,what\np\uff11,46084.9375,46085.291667,bed\n"
    "p1,46086.010417,46086.3125,bed\np1,46085.541667,46085.5625,off",
    "columns out of order": "on,off,bed,up,night,id\n,,22:30,7:00,2026-03-03,p1\n"
    "13:30,13:00,0:15,7:30,2026-03-04,p1",
    "fractions of a day": "id,night,bed,up,off,on\np01,2026-03-03,0.9375,0.291667\n"
    "p01,2026-03-04,0.010417,0.3125,0.541667,0.5625",
    "last night": "id,date,bedtime last night,got up this morning,off,on\n"
    "p01,2026-03-04,22:30,07:00,13:00,13:30\np01,2026-03-05,00:15,07:30",
    "a kind for each pair": "id,night,start,end,what,start,end,what\n"
    "p01,2026-03-03,22:30,7:00,bed\np01,2026-03-04,0:15,7:30,bed,13:00,13:30,off",
    "two tables": "person,date,bedtime,date,got up\np01,2026-03-03,22:30,2026-03-04,07:00\n"
    "p01,2026-03-05,00:15,2026-03-05,07:30\n\nid,off,on\np01,13:00,2026-03-04 13:30",
    "GGIR's advanced": "ID,"
    + ",".join(
        f"D{n}_date,D{n}_wakeup,D{n}_inbed,D{n}_nap_start,D{n}_nap_end,"
        f"D{n}_nonwear1_off,D{n}_nonwear1_on"
        for n in (1, 2, 3, 4)
    )
    + "\np01,03/03/2026,08:00:00,22:30:00,,,,,04/03/2026,07:00:00,00:15:00,,,13:00:00,13:30:00,"
    "05/03/2026,07:30:00,23:00:00",
    "ActiPASS": "ID,Date,Time,Event,Comment\np01,03/03/2026,11:00:00,Start\n"
    "p01,04/03/2026,07:00:00,Work\np01,03/03/2026,22:30:00,Night\np02,03/03/2026,23:00:00,Work\n"
    "p01,04/03/2026,13:00:00,MNW\np01,04/03/2026,13:30:00,Leisure\n"
    "p01,05/03/2026,00:15:00,Bed\np01,05/03/2026,07:30:00,NE",
    "pyActigraphy": "SUBJECT ID,P01,,\n,,,\nTYPE,START,END,DURATION (min)\n"
    "NIGHT,2026-03-03 22:30:00,2026-03-04 07:00:00,\n"
    "NOWEAR,2026-03-04 13:00:00,2026-03-04 13:30:00,\n"
    "NIGHT,2026-03-05 00:15:00,2026-03-05 07:30:00,",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_intervals_with_no_warning(tmp_path, layout):
    _, used, said = understand(written(tmp_path, LAYOUTS[layout]))
    assert used == sorted([*NIGHTS, OFF])
    assert said == ""


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("ID,onset_N1,wakeup_N1,onset_N2,wakeup_N2\np01,22:30:00,07:00:00,00:15:00,07:30:00", ""),
        ("ID,onset,wakeup,onset,wakeup,onset,wakeup\np01,22:30,07:00,00:15,07:30,,", ""),
        ("V1,V2,V3,V4,V5\np01,22:30,07:00,00:15,07:30", "people are taken from column 1"),
        ("ID,bed2,up2,bed1,up1\np01,00:15,07:30,22:30,07:00", ""),
        (
            "ID,participant,night,bed,up\n1,p01,2026-03-03,22:30,7:00\n2,p01,2026-03-04,0:15,7:30",
            "column 1 ('ID') is not used",
        ),
        (
            "id,night,bed,up,start,end\np01,2026-03-03,22:30,7:00\n"
            "p01,2026-03-04,0:15,7:30,9:00,23:00",
            "column 5 ('start') is not used",
        ),
        (
            "id,start,end\np01,2026-03-03 22:30,7:00\np01,2026-03-05 0:15,7:30\n"
            "p01,2026-03-04 13:00,13:30",
            "line 4: is not like a night",
        ),
        (
            "id,start,end,Art\np01,2026-03-03 22:30,7:00,bed\np01,2026-03-05 0:15,7:30,bed\n"
            "p01,2026-03-04 20:00,23:00,wear",
            "kinds of interval are taken from column 4",
        ),
        (
            "id,time,event\np01,2026-03-03 22:30,bed\np01,2026-03-04 6:00,awake\n"
            "p01,2026-03-04 7:00,got up\np01,2026-03-05 0:15,bed\np01,2026-03-05 7:30,awake",
            "line 3: 'awake' ends no interval",
        ),
        (
            "id,date,got up,bedtime\np01,2026-03-03,,22:30\np01,2026-03-04,7:00,0:15\n"
            "p01,2026-03-05,7:30,\np01,2025-03-06,7:30,",
            "line 5: lies outside the recording",
        ),
        ("ID,a,b,c,d\np01,22:30,07:00,00:15,07:30", "read as GGIR's basic sleep log"),
        (
            "ID,date,bed_N1,up_N1,bed_N2,up_N2\np01,2026-03-03,22:30,07:00,00:15,07:30",
            "date of the first night",
        ),
        (
            "userId,date,go2bed,asleep,wakeup\np01,2026-03-03,22:30,23:00,07:00\n"
            "p01,2026-03-04,00:15,00:40,07:30",
            "column 4 ('asleep') is not used",
        ),
        (
            "id,Datum,bedtime,got up\np01,2026-03-03,22:30,07:00\np01,2026-03-04,00:15,07:30",
            "dates are taken from column 2 ('Datum')",
        ),
        (
            "id,date,got up,bedtime\np01,2026-03-03,8:00,22:30\np01,2026-03-04,7:00,0:15\n"
            "p01,2026-03-05,7:30,",
            "getting up stands before bedtime",
        ),
        (
            "id,night,bedtime,got up\np01,2026-03-03,10:30,7:00\np01,2026-03-04,12:15,7:30",
            "line 3: a bedtime of 12:15 would give 19.2 hours in bed, so it is read as 00:15",
        ),
        (
            "id,night,date,bed,up\np01,1,2026-03-03,22:30,7:00\n,2,2026-03-04,0:15,7:30",
            "line 3: names no person, and is taken for 'p01'",
        ),
    ],
)
def test_nights_are_read_and_whatever_was_assumed_is_said(tmp_path, text, warning):
    _, used, said = understand(written(tmp_path, text))
    assert used == NIGHTS
    assert warning in said if warning else not said


def test_nights_can_be_dated_by_their_morning(tmp_path):
    path = written(tmp_path, "id,date,bed,up\np1,2026-03-04,22:30,7:00\np1,2026-03-05,0:15,7:30")
    assert understand(path, nights_dated="morning")[1:] == (NIGHTS, "")
    assert "--nights-dated morning" in understand(path)[2]
    path = written(tmp_path, LAYOUTS["intervals"])
    assert "has no effect" in understand(path, nights_dated="morning")[2]


def test_night_1_is_under_way_if_the_recording_starts_in_the_small_hours(tmp_path):
    path = written(tmp_path, "ID,onset_N1,wakeup_N1\np01,22:30:00,07:00:00")
    _, used, said = understand(path, recording((0, 12), start=NOON + 13 * 3600))
    assert (used, "starts before 04:00" in said) == (NIGHTS[:1], True)


def test_actipass_trims_the_recording_and_a_wear_log_gives_the_times_between(tmp_path):
    events = ("03,14:00,Start", "04,13:00,Ref", "04,15:00,Gym", "05,09:00,Stop")
    text = "ID,Date,Time,Event\n" + "".join(f"p01,2026-03-{event}\n" for event in events)
    _, used, said = understand(written(tmp_path, text))
    assert used == ["03 12:00 to 03 14:00 not worn", "05 09:00 to 05 12:00 not worn"]
    assert ("line 3: 'Ref'" in said, "line 4: each event 'Gym'" in said) == (True, True)
    text = "id,date,put on,taken off\np1,2026-03-03,9:00,22:00\np1,2026-03-04,6:30,"
    assert understand(written(tmp_path, text))[1:] == (["03 22:00 to 04 06:30 not worn"], "")


@pytest.mark.parametrize(
    "text",
    [
        "id,date,put on,taken off\np1,3/3/2026,9:00,0:30\np1,4/3/2026,6:30,13:00\n"
        "p1,4/3/2026,13:30,",
        "Subject Name,On Date,On Time,Off Date,Off Time\np1,3/4/2026,1:30 PM,3/6/2026,9:00 AM\n"
        "p1,3/2/2026,9:00 AM,3/4/2026,12:30 AM\np1,3/4/2026,6:30 AM,3/4/2026,1:00 PM",
        "id,wear start,wear end\np1,2026-03-03 9:00,0:30\np1,2026-03-04 6:30,13:00\n"
        "p1,2026-03-04 13:30,2026-03-06 9:00",
    ],
)
def test_a_wear_log_may_have_several_rows_for_a_day_and_several_days_in_a_row(tmp_path, text):
    assert understand(written(tmp_path, text))[1:] == (["04 00:30 to 04 06:30 not worn", OFF], "")


def test_a_wear_log_assumes_nothing_of_a_day_that_it_skips(tmp_path):
    text = "id,date,on,off\np1,2026-03-03,9:00,22:00\np1,2026-03-05,9:30,9:00"
    _, used, said = understand(written(tmp_path, text))
    assert (used, "line 2: this time not worn has no end" in said) == ([], True)
    assert "line 3: is read as worn from 9:30 until 9:00 on the next day" in said


def test_events_of_the_sensor_and_of_the_bed_do_not_end_each_other(tmp_path):
    events = ("03 22:30,bed", "04 2:00,off", "04 2:10,put on", "04 7:00,got up", "04 13:00,X")
    events += ("04 13:30,NE", "04 23:00,off", "05 0:15,bed", "05 7:30,got up", "05 8:00,on")
    text = "id,time,event\n" + "".join(f"p01,2026-03-{event}\n" for event in events)
    _, used, said = understand(written(tmp_path, text))
    off = ["04 02:00 to 04 02:10 not worn", "04 23:00 to 05 08:00 not worn", OFF]
    assert (used, "line 6: 'X'" in said, " | " in said) == (sorted([*NIGHTS, *off]), True, False)


@pytest.mark.parametrize(
    "day", ["when,3 March", "Datum,3.3.", "Tag,Wed", "study day,2", "night number,1", "x,Mar 3"]
)
def test_a_row_whose_day_cannot_be_read_does_not_hold_for_every_day(tmp_path, day):
    name, cell = day.split(",")
    _, used, said = understand(written(tmp_path, f"id,{name},off,on\np01,{cell},13:00,13:30"))
    assert (used, "line 2: has no date" in said, f"{name!r}) is not" in said) == ([], True, True)


def test_a_long_walk_in_bed_casts_doubt_on_the_diary(tmp_path):
    path = written(tmp_path, "id,night,bed,up\np01,2026-03-03,22:30,7:00")
    assert not understand(path, recording((0, 10, 10.75, 24), (0, 2, 0)))[2]
    said = understand(path, recording((0, 10, 11.5, 24), (0, 2, 0)))[2]
    assert "line 2: the recording shows 60 minutes of walking" in said


def test_a_day_has_minutes_in_bed_if_the_diary_has_either_of_its_nights(tmp_path):
    path = written(tmp_path, "id,start,end,what\np01,2026-03-04 1:00,1:30,bed")
    days, _, said = understand(path)
    assert [row["in_bed_minutes"] for row, _ in days.rows(600)] == [0, 30, None]
    assert "under four hours in bed in the night after 2026-03-03" in said
    assert "lacks the night after 2026-03-04." in said


@pytest.mark.parametrize(
    ("row", "used", "warning"),
    [
        ("p01,,13:00,13:30,off", ["05 13:00 to 05 13:30 not worn"], "taken to have the one above"),
        ("p02,,13:00,13:30,off", [], "has no date, though the diary tells its days apart"),
        ("p01,2026-03-04,13:00,,off", [], "the interval at 13:00 has no end"),
        ("p01,2026-03-04,13:00,14:00,gym", [], "'gym' is neither"),
        ("p01,2026-03-04,0:00,0:00,off", [], "starts and ends at the same time"),
        ("p01,2026-03-04,NA,NA,NA", [], "has no times"),
        ("p01,2025-01-01,13:00,14:00,off", [], "lies outside the recording"),
        ("p01,4/2/2026,13:00,14:00,off", [], "lies outside the recording"),
        ("p9,2026-03-04,13:00,14:00,off", [], "nobody in the folder is called 'p9'"),
        ("p01,2026-03-04,11:30,1:00,off", ["04 11:30 to 05 01:00 not worn"], "is 13.5 hours"),
        ("p01,2026-03-04,5:00,8:00,bed", ["04 05:00 to 04 08:00 in bed"], "overlaps that of"),
        ("p01,2026-03-09,2026-03-04 13:00,13:30,off", [OFF], "has two dates that disagree"),
        ("p01,2026-03-03,13:00,2026-03-05 9:00,off", ["03 13:00 to 05 09:00 not worn"], "is 44.0"),
        ("p01,2026-03-04,0:00,24:00,off", ["04 00:00 to 05 00:00 not worn"], "is 24.0 hours"),
        ("p01,2026-03-04,13:00Z,13:30Z,off", [OFF], "names a time zone"),
    ],
)
def test_a_doubtful_row_is_named_with_its_line(tmp_path, row, used, warning):
    text = "id,date,start,end,what\np01,2026-03-03,22:30,7:00,bed\np01,2026-03-05,0:15,7:30,bed\n"
    _, found, said = understand(written(tmp_path, text + row), recording((0, 56)))
    assert found == sorted([*NIGHTS, *used])
    assert warning in said.partition("line 4: ")[2]


def test_a_row_holds_for_every_day_only_in_a_diary_with_no_dates(tmp_path):
    text = "person,start,end,what\np01,13:00,13:30,not worn\n"
    assert understand(written(tmp_path, text))[1:] == (["03 13:00 to 03 13:30 not worn", OFF], "")
    _, used, said = understand(written(tmp_path, text + "p02,2026-03-03 22:30,7:00,bed"))
    assert (used, "line 2: has no date" in said) == ([], True)


def test_a_date_is_read_in_the_order_of_the_others(tmp_path):
    """Alone, 3/4/2026 would be 4 March, which is in the recording."""
    text = "id,date,off,on\np01,3/4/2026,13:00,13:30\n"
    assert understand(written(tmp_path, text))[1] == [OFF]
    assert understand(written(tmp_path, text + "p02,13/4/2026,13:00,13:30"))[1] == []


def test_every_sheet_and_every_file_of_a_folder_is_used_or_named(tmp_path):
    book, day = Workbook(), datetime(2026, 3, 3)
    book.active.append(["My study"])
    book.active.append(["person", "night", "bedtime", "got up"])
    book.active.append(
        ["p01", day, day.replace(hour=22, minute=30).time(), day - datetime(2026, 3, 2, 17)]
    )
    book.create_sheet("Notes").append(["Ask p01 about Friday"])
    book.create_sheet("Empty")
    for row in (["off", "on"], [datetime(2026, 3, 4, 13), "13:30"]):
        (book["P01"] if "P01" in book else book.create_sheet("P01")).append(row)
    book.save(tmp_path / "a.xlsx")
    written(tmp_path, "person,night,bedtime,got up\np01,2026-03-04,00:15,07:30")
    (tmp_path / "scan.pdf").write_bytes(b"%PDF-1.4")
    (tmp_path / "~$a.xlsx").write_text("lock")
    _, used, said = understand(tmp_path)
    assert used == sorted([*NIGHTS, OFF])
    parts = ("Sheet, line 1: stands above", "Notes, line 1: has no header", "scan.pdf")
    assert [part in said for part in parts] == [True] * said.count(" | ") + [True]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("person,start,end,what\np01,late,07:00,in bed", "line 2: 'late' is not a time"),
        ("id,start,end\np01,2026-03-04 22:00,2026-03-04 07:00", "line 2: does not end after"),
        ("id,day,bedtime,got up\np01,Wed,22:00,07:00", "line 2: 'Wed' is not a date"),
        ("id,night,bedtime,got up\np01,1,22:00,07:00", "line 2: '1' is not a date"),
        ("start,end,what\n22:00,07:00,in bed", "line 1: has no column of people"),
        ("id,age,height\np01,30,170", "line 1: has no columns of start and end"),
        ("id,D1_wakeup,D1_inbed,D2_wakeup,D2_inbed\np01,7:00,22:00,7:00,22:00", "no date for each"),
        ("id,time,event\np01,22:00,night", "line 2: has no date"),
        ("id,night,bed,up\np01,2026-03-03,22:30 am,7:00", "line 2: '22:30 am' is not a time"),
        ("id,night,bed,up\np01,9999-12-31,22:30,7:00", "line 2: '9999-12-31' is not a date"),
        ("id,bed,up,id,off,on\np01,22:00,7:00,p02,9:00,10:00", "line 2: names two people"),
        ("id,start,end\np01,2026-03-03,2026-03-09", "line 1: has dates of start and end, but no"),
        ("", "is empty"),
    ],
)
def test_a_bad_diary_is_refused_with_its_line(tmp_path, text, reason):
    with pytest.raises(OsslError, match=reason):
        understand(written(tmp_path, text))


def workbook(path, sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_may_be_named_for_a_person_and_its_sheets_for_what_they_hold(tmp_path):
    midnight = datetime(2026, 3, 4)
    sheets = {
        "Body": [["id", "age", "height", "weight"], ["p01", 40, 150, 100]],
        "Visits": [["id", "start", "end"], ["p01", midnight, datetime(2026, 3, 9)]],
        "Nights": [["start", "end", "what"], [midnight, midnight.replace(hour=7), "in bed"]],
        "Non-wear": [["start", "end", "reason"], [midnight.replace(hour=13), "13:30", "nap"]],
    }
    _, used, said = understand(workbook(tmp_path / "P01 diary.xlsx", sheets), recording((0, 30)))
    assert used == ["04 00:00 to 04 07:00 in bed", OFF]
    parts = ("Body, line 1", "Visits, line 1", "('reason') is not used")
    assert [part in said for part in parts] == [True] * (said.count(" | ") + 1)


@pytest.mark.parametrize("day", ["2026-03-04", "Wednesday", "Day 2", "Log of 4 March"])
def test_a_day_in_a_title_keeps_a_row_from_holding_for_every_day(tmp_path, day):
    rows = [["id", "off", "on"], ["p01", "13:00", "13:30"]]
    above = written(tmp_path, "\n".join([day, *map(",".join, rows)]))
    for path in (above, workbook(tmp_path / "a.xlsx", {day: rows})):
        _, used, said = understand(path)
        assert (used, "has no date, though" in said) == ([], True)


def test_a_removal_at_night_says_which_day_it_was_put_on(tmp_path):
    header = "id,date,bed,up,off,on\np01,2026-03-04,22:30,7:00,"
    _, used, said = understand(written(tmp_path, header + "22:00,7:10"), nights_dated="morning")
    assert (used[0], "the evening before" in said) == ("03 22:00 to 04 07:10 not worn", True)
    _, used, said = understand(written(tmp_path, header + "0:30,1:00"))
    assert (used[0], "early on the row's date" in said) == ("04 00:30 to 04 01:00 not worn", True)


def test_a_removal_with_no_end_leaves_its_days_figure_empty(tmp_path):
    text = "id,date,off,on\np01,2026-03-03,13:00,13:30\np01,2026-03-04,13:00,"
    days, _, said = understand(written(tmp_path, text))
    assert [row["diary_not_worn_minutes"] for row, _ in days.rows(600)] == [30, None, 0]
    assert said.count("has no end") == 1


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("id,night,bed,up\np01,2026-03-03,22.50,7.25", "decimal hours"),
        ("id,night,bed,up\np01,2026-03-03,20:00,22:30", "under four hours in bed"),
        ("id,Nacht,off,on\np01,1,13:00,13:30\np01,2,15:00,15:30", "line 3: has no date"),
        ("id,start,end,what\np01,2026-03-04 13:00,15:00,off", "60 minutes of walking"),
        ("ID,Date,Time,Event\np01,2026-04-03,12:00,Start", "makes the whole recording"),
    ],
)
def test_a_likely_slip_gets_a_warning(tmp_path, text, warning):
    assert warning in understand(written(tmp_path, text), recording((0, 25, 26, 30), (0, 2, 0)))[2]


def test_an_id_that_may_be_a_housemates_gets_a_warning(tmp_path):
    path = written(tmp_path, "id,bed,up\n7,22:00,7:00\n8,22:00,7:00")
    with collecting_warnings() as said:
        read_diary(path, ["7-2", "8_left thigh_054321"])
    assert ["'7' are used for '7-2'" in message for message in said] == [True]


def test_an_id_goes_only_to_the_one_person_whom_it_fits():
    names = Names(["1_hip", "1_thigh", "7-2", "p1", "p1.2", "08_left"])
    ids = ["1", "7", "7-2", "p1.2", "P01.cwa", "8.0", ""]
    assert names.match_all(ids) == {"7-2": "7-2", "p1.2": "p1.2", "P01.cwa": "p1", "8.0": "08_left"}


def test_the_diary_sets_waking_sitting_apart_from_the_night(tmp_path):
    outcome = recording([0, 0.4, 2, 10, 19, 20, 20.4, 21], [0, 2, 1, 0, 1, 0, 2])
    path = written(tmp_path, "id,night,bed,up,off,on\np01,2026-03-03,22:30,7:00,13:00,13:30")
    (first, minutes), (second, _) = understand(path, outcome)[0].rows(600)
    assert list(first.values()) == ["2026-03-03", 1, 720, 690, True, 90, 30, 54, 1, 0]
    assert list(second.values()) == ["2026-03-04", 2, 540, 540, False, 420, 0, 24, 2, 0]
    assert minutes == dict(zip(NAMES, [144, 480, 66, 30], strict=True))
    assert [row["long_sitting_minutes"] for row, _ in Days(outcome, []).rows(600)] == [120, 420]


@given(st.sets(st.integers(3, 8), min_size=1), st.sampled_from(["23:00,07:00", "08:00,15:00"]))
def test_a_missing_night_never_counts_as_waking_sitting(tmp_path_factory, nights, times):
    """The person sits for six days, and sleeps by night or, on shifts, by day."""
    rows = "".join(f"p01,2026-03-0{night},{times}\n" for night in nights)
    path = written(tmp_path_factory.mktemp("d"), f"id,night,bedtime,got up\n{rows}")
    days, _, said = understand(path, recording((0, 144)))
    sitting = {row["day"] + 2: row["waking_sitting_minutes"] for row, _ in days.rows(600)}
    assert all(minutes is None or minutes <= 17 * 60 for minutes in sitting.values())
    assert ("lacks the night" in said) == (None in sitting.values())
    for day in set(range(5, 9)):
        if {day - 2, day - 1, day} <= nights:
            assert sitting[day] >= 16 * 60


def test_a_nap_is_no_night_and_a_day_with_no_data_has_no_figures(tmp_path):
    text = "id,start,end,what\np1,2026-03-03 22:30,7:00,bed\np1,2026-03-04 21:30,22:30,nap"
    rows = understand(written(tmp_path, text))[0].rows(600)
    assert [(row["in_bed_minutes"], row["waking_sitting_minutes"]) for row, _ in rows] == [
        (90, 630),
        (480, None),
        (None, None),
    ]
    outcome = recording((0, 1, 47, 48), (0, 0, 0))
    outcome.bouts = [column[::2] for column in outcome.bouts]
    row, _ = Days(outcome, []).rows(600)[1]
    assert (row["date"], row["recorded_minutes"], row["rises"]) == ("2026-03-04", 0, None)


def test_the_released_reader_warns_by_itself(tmp_path):
    with pytest.warns(OsslWarning, match="line 2: nobody"):
        assert read_diary(written(tmp_path, "id,start,end,what\np9,1:00,2:00,bed"), ["p1"]) == []


@given(st.lists(st.tuples(st.integers(1, 200), st.integers(0, 3)), min_size=1, max_size=10))
def test_a_days_minutes_add_up(bouts):
    lengths, activities = zip(*bouts, strict=True)
    rows = Days(recording(np.cumsum([0, *lengths]) / 60, list(activities)), []).rows(600)
    assert sum(row["recorded_minutes"] for row, _ in rows) == pytest.approx(sum(lengths))
    for row, minutes in rows:
        assert sum(minutes.values()) == pytest.approx(row["recorded_minutes"])
        assert row["worn_minutes"] + minutes["NOT_CARRIED"] == pytest.approx(
            row["recorded_minutes"]
        )
        assert row["long_sitting_minutes"] <= minutes["SITTING_OR_LYING"]
