"""Whose files are whose, and what a study may write and remove."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import on_a_table, stretch, write_plain, zipped

from moa_ossl import OsslError, OsslWarning, simulate, study
from moa_ossl.errors import collecting_warnings
from moa_ossl.files import sole_writer
from moa_ossl.studies import run
from moa_ossl.studies.diary import load_diary
from moa_ossl.studies.people import Person, people_in

STORED = Path(__file__).with_name("stored") / "results-0.3.0"
"""Written by release 0.3.0 from `record_as_for_the_stored_results`. Never make it again."""
START = 1_772_668_790
LABELS = "start,end,activity\n0,20,rowing\n"
NIGHTS = "person,night,bedtime,got up\np01,2026-03-04,22:00,07:00\np02,2026-03-04,22:00,07:00\n"
pytestmark = pytest.mark.filterwarnings("ignore::moa_ossl.OsslWarning")


def record(path, start=START):
    samples = stretch(simulate(users=1, seconds=61).recordings[0], 0)[:1500]
    write_plain(path, samples.round(5), start + np.arange(1500) / 50)


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(LABELS if "labels" in name else "time,ax,ay,az\n")


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


@pytest.fixture
def folder(tmp_path):
    for name in ("p01.csv", "p02.csv"):
        record(tmp_path / "in" / name)
    return tmp_path / "in"


def test_labels_teach_the_day_that_they_are_named_for(tmp_path):
    write_plain(tmp_path / "in/p01/day1.csv", on_a_table(30), START + np.arange(1500) / 50)
    record(tmp_path / "in/p01/day2.csv", START + 3 * 86_400 - 600)
    (tmp_path / "in/p01/day2.labels.csv").write_text(LABELS)
    result = study(tmp_path / "in", tmp_path / "out")
    assert (result.days.rowing > 0.3).tolist() == [False, False, False, True]
    report = (tmp_path / "out/people/p01/report.html").read_text()
    assert ("<h3>2026-03-06</h3>" in report, report.count("Not recorded")) == (True, 1)


@pytest.mark.parametrize(
    ("files", "taught", "warning"),
    [
        ("a/1.csv a/2.csv a/1.labels.csv a/2.labels.csv", ["a/1.csv", "a/2.csv"], ""),
        ("a/1/acc.csv a/2/acc.csv a/2/labels.csv", ["a/2"], ""),
        ("a/1/acc.csv a/2/acc.csv a/2.labels.csv", ["a/2"], ""),
        ("a/acc.csv a/gyro.csv a/acc.labels.csv", ["a"], ""),
        ("a/1.csv a/a.labels.csv a/~$a.labels.csv", ["a"], ""),
        ("a/1.csv a/b.labels.csv", [], "no files beside it are called b"),
        ("a/1.csv a/labels.csv a.labels.csv", ["a"], "a.labels.csv labels the same"),
        ("a.csv a.2.csv a.labels.csv", ["a.csv"], ""),
        ("a.csv a.txt a.labels.csv", [], "could label more than one person"),
        ("a.csv a.labels.csv a_labels.txt", ["a.csv"], "a_labels.txt: is not used"),
    ],
)
def test_labels_reach_only_what_they_are_named_for(tmp_path, files, taught, warning):
    touch(tmp_path, *files.split())
    with collecting_warnings() as said:
        people = people_in(tmp_path)
        parts = [part for person in people for part, _ in person.lessons()]
    said += [message for person in people for message in person.warnings]
    assert [part.relative_to(tmp_path).as_posix() for part in parts] == taught
    assert warning in " ".join(said) if warning else not said


def test_labels_for_a_part_of_an_archive_are_not_taught_on_the_whole(tmp_path):
    touch(tmp_path, "a/1/acc.csv", "a/2/acc.csv", "a/2/labels.csv", "b/acc.csv", "b/labels.csv")
    with pytest.warns(OsslWarning, match="only a part of the archive"):
        assert Person("a", zipped(tmp_path / "a")).labels() is None
    assert Person("b", zipped(tmp_path / "b")).labels() == tmp_path / "b.zip"


def test_a_withdrawn_person_leaves_the_results_and_the_users_files_stay(folder, tmp_path):
    out, diary = tmp_path / "out", tmp_path / "nights.csv"
    diary.write_text(NIGHTS)
    record(folder / "p03.csv")
    study(folder, out, diary=diary)
    shutil.copytree(out / "people/p01", out / "people/p01 as published")
    touch(out, "people/p03/notes.txt", "people/mine/bouts.csv", "people/p02/.0123456789ab.part")
    (out / "people/link").symlink_to(out / "people/p01")
    for name in ("p02.csv", "p03.csv"):
        (folder / name).unlink()
    diary.write_text(NIGHTS.rpartition("p02")[0])
    before = contents(out)
    with pytest.warns(OsslWarning, match="p02 is no longer in the study"):
        assert study(folder, out, diary=diary).removed == ("p02", "p03")
    after = contents(out)
    assert not (out / "people/p02").exists()
    assert not [name for name, data in after.items() if b"p02" in data or b"p03" in data]
    assert {name for name in before.keys() - after.keys() if "p02" not in name} == {
        f"people/p03/{name}" for name in ("bouts.csv", "outcome.json", "report.html")
    }
    study(folder, out)
    assert not (out / "diary.csv").exists()


def test_a_diary_in_the_results_folder_is_never_replaced(folder, tmp_path):
    (diary := tmp_path / "diary.csv").write_text(NIGHTS)
    for _ in range(2):
        with pytest.warns(OsslWarning, match=r"is in diary\.understood\.csv"):
            study(folder, tmp_path, diary=diary)
    assert "2026-03-04 22:00:00" in (tmp_path / "diary.understood.csv").read_text()
    study(folder, tmp_path)
    assert (diary.read_text(), (tmp_path / "diary.understood.csv").exists()) == (NIGHTS, False)


@pytest.mark.parametrize(
    ("inputs", "output"),
    [("people", "."), ("out/people/x", "out"), ("in", "in"), ("in", "in/new/out"), ("in", "link")],
)
def test_results_are_never_written_among_the_inputs(tmp_path, inputs, output):
    touch(tmp_path, f"{inputs}/p01/acc.csv", f"{inputs}/p02.csv", "link/people/.keep")
    (tmp_path / "link/people/p01").symlink_to(tmp_path / inputs / "p01")
    before = set(tmp_path.rglob("*"))
    with pytest.raises(OsslError, match="among the recordings"):
        study(tmp_path / inputs, tmp_path / output)
    assert set(tmp_path.rglob("*")) == before


def test_one_run_at_a_time_writes_to_a_folder(folder, tmp_path):
    (out := tmp_path / "out").mkdir()
    with sole_writer(out), pytest.raises(OsslError, match="another run is writing"):
        study(folder, out)
    assert list(contents(out)) == [".lock"]
    assert len(study(folder, out).checks) == 2


def test_a_link_to_itself_fails_one_person_and_a_lock_file_is_nobody(folder, tmp_path):
    (folder / "p03.csv").symlink_to("p03.csv")
    touch(folder, "~$diary.xlsx", "p01.csv~", "$RECYCLE.BIN/x.csv")
    assert study(folder, tmp_path / "out").checks.status.tolist() == ["ok", "ok", "failed"]


def test_each_folder_is_listed_as_often_for_many_people_as_for_few(tmp_path, monkeypatch):
    listings, iterdir = [], Path.iterdir
    monkeypatch.setattr(Path, "iterdir", lambda path: listings.append(path) or iterdir(path))
    for count in (2, 40):
        folder, names = tmp_path / str(count), [f"p{n}" for n in range(count)]
        touch(folder, *(f"{name}{end}" for name in names for end in (".csv", ".labels.csv")))
        (diary := tmp_path / "d.csv").write_text("id,bed,up\n" + ",22:00,7:00\n".join([*names, ""]))
        assert {len(person.files()) for person in people_in(folder)} == {2}
        assert len(load_diary(diary, names).intervals) == count
    assert listings.count(tmp_path / "2") == listings.count(tmp_path / "40") > 0


def record_as_for_the_stored_results(folder):
    """A result is reused if its files have the same names, sizes and times of change."""
    rows = (
        f"{START + n / 50:.2f},{0.1 * np.sin(n / 9):+.3f},{1 + 0.3 * np.sin(n / 4.5):.3f},0.100\n"
        for n in range(1000)
    )
    data = ("time,ax,ay,az\n" + "".join(rows)).encode()
    for path in (folder / "p01.csv", folder / "p02/day.csv"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        os.utime(path, (START, START))


def test_the_results_of_release_0_3_0_resume(tmp_path, monkeypatch):
    record_as_for_the_stored_results(folder := tmp_path / "in")
    out = Path(shutil.copytree(STORED, tmp_path / "out"))
    # A later release classifies everybody again, which the end of this test shows.
    monkeypatch.setattr(run, "__version__", "0.3.0")
    assert study(folder, out).reused == 2
    assert (out / "days.csv").read_text() == (STORED / "days.csv").read_text()
    (diary := tmp_path / "d.csv").write_text("id,off,on\np01,2026-03-04 23:00,23:59:56")
    shutil.rmtree(folder / "p02")
    result = study(folder, out, diary=diary)
    assert (result.reused, result.removed) == (1, ("p02",))
    assert "<dt>Not carried</dt><dd>6 s" in (out / "people/p01/report.html").read_text()
    monkeypatch.setattr(run, "__version__", "later")
    result = study(folder, out)
    assert (result.reused, result.checks.recorded_minutes.tolist()) == (0, [0.333])
