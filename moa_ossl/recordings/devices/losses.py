"""How much of a logger's recording is lost, and how that is put to the user."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.io.moments import DAY, EPOCH
from moa_ossl.io.resampling import GAP, LONGEST_HOLE
from moa_ossl.recordings.devices.reader import Ending, FileHeader, Index, Sleeps
from moa_ossl.recordings.devices.times import HEADER_TOLERANCE, jitter, would_fill

DAMAGED = "blocks of the file are damaged"
_LEAST_SLACK, _MOST_SLACK, _SLACK_AFTER_USB = 30, 600, 3600
"""The seconds by which a sound recording may fall short of its header's span. Between the first
two limits it is a tenth of the span. A device stops recording when it is plugged in, and the end in
its header is the time of the download."""
_FEW = 3  # blocks


@dataclass(frozen=True)
class Losses:
    """Times are on the device's clock."""

    first: float = 0
    last: float = 0
    """When the readings that are kept begin and end."""
    blocks: int = 0
    """How many blocks are left out."""
    mistimed: int = 0
    """How many of those are sound, except for their times."""
    seconds: float = 0
    """How long the blocks that are left out would have lasted."""
    gaps: float = 0
    """The seconds of the gaps that they leave between the first and the last reading."""
    before_first: float = 0
    after_last: float = 0
    """The seconds of those that lay before the first reading, and after the last."""
    first_damage: float = 0
    missing_start: float = 0
    """The seconds of any blocks before those, which only the sequence numbers tell of."""
    ending: Ending = field(default_factory=Ending)


def count_losses(
    index: Index, kept: Bools, wrong: Bools, sleeps: Sleeps, header: FileHeader, ending: Ending
) -> Losses:
    """Measure each loss by the clock of the sound blocks on either side of it, if there are any.

    A block that is neither `kept` nor `wrong` in its time is a copy of another, and is no loss.
    """
    chosen, usual = np.flatnonzero(kept), float(np.median(index["length"]))
    starts, numbers = index["start"][chosen], index["number"][chosen]
    ends = starts + index["length"][chosen]
    for block, sleep in sleeps.items():
        ends[np.searchsorted(chosen, block)] += len(sleep)
    gaps, last_sleep = starts[1:] - ends[:-1], sleeps.get(int(chosen[-1]))
    last = float(last_sleep.stop if last_sleep else ends[-1])
    # Each of these has a value for the place before every kept block, and one for the file's end.
    mistimed = _mistimed(index, chosen, np.flatnonzero(wrong), gaps, usual)
    skipped = np.cumsum(index["skipped"], dtype=float)
    unreadable = np.diff(skipped[chosen], prepend=0, append=skipped[-1] + ending.skipped)
    unreadable = np.where(unreadable > 0, np.maximum(np.rint(unreadable), 1), 0)
    # Unreadable bytes cannot have held readings from before the start.
    room = (starts[0] - header.start + GAP) / usual if header.start else math.inf
    unreadable[0] = min(unreadable[0], np.floor(room) if room >= 0 else math.inf)
    # Blank bytes at the end are lost blocks if the header has just that many still to come.
    to_come = (header.seconds or 0) / usual - numbers[-1] - 1
    to_come = (header.end - last) / usual if header.end else to_come
    if to_come - unreadable[-1] > 0.25 and abs(to_come - ending.blank) < _FEW + unreadable[-1]:
        unreadable[-1] += 0 if ending.plugged_in else round(ending.blank)
    blocks = mistimed + unreadable
    seconds = blocks * usual
    if len(gaps):
        # Blocks that are missing altogether show in the sequence numbers.
        counted = would_fill(absent := np.diff(numbers) - 1, usual, gaps) & (absent > 0)
        blocks[1:-1] = np.where(counted, absent, blocks[1:-1])
        suspect = (blocks[1:-1] > 0) | (np.diff(chosen) > 1)
        hole = counted | (suspect & (gaps > jitter(gaps, np.full(len(gaps), usual))))
        gaps = np.where(hole, gaps, 0)
        # Unreadable bytes that cost no time held no readings.
        blocks[1:-1] = np.where(hole, np.maximum(blocks[1:-1], 1), mistimed[1:-1])
        seconds[1:-1] = np.maximum(gaps, mistimed[1:-1] * usual)
    # Blocks that are lost just before the last sleep leave a gap too.
    before_sleep = min(last - ends[-1], seconds[-1])
    gaps = np.append(gaps, before_sleep)
    return Losses(
        first=float(starts[0]),
        last=last,
        blocks=int(blocks.sum()),
        mistimed=int(mistimed.sum()),
        seconds=float(seconds.sum()),
        gaps=float(gaps[gaps > LONGEST_HOLE].sum()),  # A shorter hole is bridged.
        before_first=float(seconds[0]),
        after_last=float(seconds[-1] - before_sleep),
        first_damage=float(np.append(starts[0], ends)[np.argmax(blocks > 0)]),
        missing_start=0
        if blocks[0] or numbers[0] > room
        else float(numbers[0] - chosen[0]) * usual,
        ending=ending,
    )


def _mistimed(index: Index, chosen: Ints, wrong: Ints, gaps: Floats, usual: float) -> Ints:
    """Count the wrong blocks before each chosen one, and after the last.

    Blocks that are only out of place in the file are counted in the gap that their times fill.
    """
    places, room = len(chosen) + 1, np.pad(gaps, 1)
    by_file = np.searchsorted(chosen, wrong)
    by_time = np.searchsorted(index["start"][chosen], index["start"][wrong])
    intruding = room[by_file] < usual / 2
    filled = would_fill(np.bincount(by_time[intruding], minlength=places), usual, room)
    return np.bincount(np.where(intruding & filled[by_time], by_time, by_file), minlength=places)


def damage_warnings(losses: Losses) -> Iterator[str]:
    if losses.blocks:
        blocks = f"{losses.blocks} {DAMAGED}" if losses.blocks > 1 else "1 block is damaged"
        clock = (
            f" In {losses.mistimed} of them the device's clock went back or jumped ahead."
            if losses.blocks > 1
            else " The device's clock went back or jumped ahead in it."
        )
        yield (
            f"about {max(losses.seconds, 1):.0f} s are left out, since {blocks}."
            f"{clock if losses.mistimed else ''} The first damage is at "
            f"{time_text(losses.first_damage)} on the device's clock. The other blocks are read."
        )
    elif losses.ending.altered:
        yield (
            "fails the checksum of its zip, so some of its readings may be wrong or missing. "
            "Copy or download it again."
        )


def span_warnings(losses: Losses, header: FileHeader, first: bool, last: bool) -> Iterator[str]:
    """Compare the readings with the span that the header states.

    `first` and `last` say whether this file begins and ends the recording, which may have several.
    """
    began, ended = losses.first - losses.before_first, losses.last + losses.after_last
    stated = header.seconds or (header.end or ended) - (header.start or began)
    slack = min(max(stated / 10, _LEAST_SLACK), _MOST_SLACK)
    readings = f"its readings run from {time_text(losses.first)} to {time_text(losses.last)}"
    if (header.start and losses.first < header.start - HEADER_TOLERANCE) or (
        header.end and losses.last > header.end + max(HEADER_TOLERANCE, slack)
    ):
        limits = (("starts", header.start), ("ends", header.end))
        span = " and ".join(f"{verb} at {time_text(time)}" for verb, time in limits if time)
        yield (
            f"{readings}, but its header says that the recording {span}. The readings' own times "
            "are used. Check the dates, since the device's clock may have been wrong."
        )
        return
    if first and header.start and began - header.start > slack:
        yield (
            f"its readings begin {_duration(losses.first - header.start)} after the start that its "
            f"header states, {time_text(header.start)}. Unless the device was still plugged in "
            "then, part of the file is missing, so download it again."
        )
    elif first and losses.missing_start > 0:
        yield (
            f"about {losses.missing_start:.0f} s are left out, since its first blocks are missing. "
            "Copy or download it again."
        )
    slack = _SLACK_AFTER_USB if losses.ending.plugged_in else slack
    slack = 1 if losses.ending.cut_off else slack
    if last and header.end and header.end - ended > slack:
        yield (
            f"its readings stop {_duration(header.end - losses.last)} before the end that its "
            f"header states, {time_text(header.end)}. Unless the device was plugged in or ran out "
            "of power then, the file is cut off, so download it again."
        )
    elif first and last and header.seconds and header.seconds - (ended - began) > slack:
        yield (
            f"its readings cover {_duration(losses.last - losses.first)} of the "
            f"{_duration(header.seconds)} that its header states. The file seems to be cut off, "
            "so copy or download it again."
        )
    elif losses.ending.cut_off and not losses.after_last:
        yield "ends in the middle of a block. It seems to be cut off, so copy or download it again."


def time_text(seconds: float) -> str:
    return str(EPOCH + timedelta(seconds=round(seconds)))


def _duration(seconds: float) -> str:
    for unit, size in (("days", DAY), ("hours", 3600)):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds / 60:.0f} minutes" if seconds >= 600 else f"{seconds:.0f} s"
