"""Beginning a run from a record: its last day, its owner, and any edits to its label files."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, tzinfo

from moa_ossl.errors import OsslError
from moa_ossl.live.clocks import DayClock
from moa_ossl.live.corrections import Kind
from moa_ossl.live.lessons import Teacher
from moa_ossl.live.ordering import Progress
from moa_ossl.live.ownership import PHYPHOX
from moa_ossl.live.receipts import read_receipts, unclaimed_lessons
from moa_ossl.live.recorder import Recorder, files_of
from moa_ossl.live.today import Today
from moa_ossl.recognition.contents import Contents
from moa_ossl.recordings.record import Part


@dataclass
class Beginning:
    """What a run begins with. With no record, its day is empty."""

    today: Today
    teacher: Teacher
    clock: DayClock
    moment: datetime | None = None
    """When the record's last file began."""
    progress: list[Progress] = field(default_factory=list)
    owner: str | None = None
    """The phone that the record names as the owner's. Formats before 3 name none."""
    signs: dict[str, bool] = field(default_factory=dict)
    """The owner's answers to whether a phone has Apple's sign."""
    lessons_changed: bool = False
    notices: list[str] = field(default_factory=list)

    @classmethod
    def empty(cls, contents: Contents, zone: tzinfo | None, source: str = "") -> "Beginning":
        today = Today(0, contents.method.sliding)
        return cls(today, Teacher(contents, today, source), DayClock(zone))


def restore(recorder: Recorder, contents: Contents, zone: tzinfo | None) -> Beginning:
    """Nothing is learned from the samples again, and no row is written."""
    if not (days := recorder.days(zone)):
        return Beginning.empty(contents, zone)
    notices, changed = [], False
    for parts in days[:-1]:
        try:
            if not _has_changed(parts, contents):
                continue
            day = _read_day(recorder, parts, contents, zone, catch_up=False)
        except OsslError as error:
            notices.append(f"An earlier day's corrections are left as they were. {error}")
            continue
        day.today.close()
        contents, changed = day.teacher.contents, changed or day.lessons_changed
        notices += day.notices
    last = _read_day(recorder, days[-1], contents, zone, catch_up=True)
    last.lessons_changed |= changed
    last.notices[:0] = notices
    earlier = [Progress.read(part.notes) for parts in days[:-1] for part in parts]
    last.progress[:0] = [one._replace(reached=one.message_end) for one in earlier if one.recording]
    for notes in (part.notes for parts in days for part in parts):
        if isinstance(notes.get("owner"), str):
            last.owner = notes["owner"]
    for notes in (part.notes for part in days[-1] if isinstance(part.notes.get("apple"), bool)):
        last.signs[Progress.read(notes).phone] = notes["apple"]
    return last


def _has_changed(parts: Sequence[Part], contents: Contents) -> bool:
    """Whether an earlier day needs to be read: it was edited, or the model has an undone lesson.

    A part of release 0.2.0 has no list with which its label file could be compared.
    """
    taught = {name for name, one in read_receipts(contents).items() if one.lesson is not None}
    for file in (files_of(part) for part in parts if part.notes):
        noted = file.noted()
        undone = {one.id for one in noted if one.kind == Kind.UNDONE}
        if undone & taught or not file.agrees_with(noted):
            return True
    return False


def _read_day(
    recorder: Recorder,
    parts: Sequence[Part],
    contents: Contents,
    zone: tzinfo | None,
    catch_up: bool,
) -> Beginning:
    """Read a day's samples, and bring its list, its label files and the model into line."""
    date = parts[0].start.astimezone(zone).date()
    day = Beginning.empty(contents, zone, str(parts[0].notes.get("lessons", f"live on {date}")))
    day.progress = recorder.restore(parts, lambda chunk: day.today.add(chunk, ()))
    by_path = {files_of(part).path: part for part in parts}
    for file, progress in zip(recorder.files, day.progress, strict=True):
        day.clock.resume(file.first, by_path[file.path].epoch, progress.phone or PHYPHOX)
        day.moment = by_path[file.path].start.astimezone(zone)
    noted = recorder.noted(day.today)
    edited = recorder.edited(noted, day.today)
    day.lessons_changed = day.teacher.restore(edited, noted, catch_up)
    recorder.label(day.today)
    if edited != noted:
        day.notices.append(f"The labels of {date} were edited. The lessons now follow them.")
    day.notices += [
        f"The model's lesson {lesson.number} ({lesson.activity}) is from {date}, but no label of "
        f"that day accounts for it. To remove it, run: moa-ossl model MODEL --forget "
        f"{lesson.number} --save MODEL"
        for lesson in unclaimed_lessons(
            day.teacher.contents, day.teacher.source, day.today.corrections
        )
    ]
    return day
