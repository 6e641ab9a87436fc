"""How much of a logger's recording is lost, and how that is put to the user."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from moa_ossl.arrays import Bools
from moa_ossl.io.moments import DAY, EPOCH
from moa_ossl.io.resampling import LONGEST_HOLE
from moa_ossl.recordings.devices.reader import Ending, FileHeader, Index, Sleeps
from moa_ossl.recordings.devices.times import HEADER_TOLERANCE, RATE_TOLERANCE, jitter

DAMAGED = "blocks of the file are damaged"
_LEAST_SLACK, _MOST_SLACK, _SLACK_AFTER_USB = 30, 600, 3600
"""The seconds by which a sound recording may fall short of its header's span. Between the first
two limits it is a tenth of the span. A device stops recording when it is plugged in, and the end in
its header is the time of the download."""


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
    ending: Ending = field(default_factory=Ending)


def count_losses(index: Index, kept: Bools, sleeps: Sleeps, ending: Ending) -> Losses:
    """Measure each loss by the clock of the sound blocks on either side of it, if there are any."""
    chosen, usual = np.flatnonzero(kept), float(np.median(index["length"]))
    starts = index["start"][chosen]
    ends = starts + index["length"][chosen]
    for block, seconds in sleeps.items():
        ends[np.searchsorted(chosen, block)] += len(seconds)
    # A block that was written twice is no loss, whichever of the two copies is kept.
    twins = np.diff(index["start"]) == 0
    repeated = np.append(False, twins & kept[:-1]) | np.append(twins & kept[1:], False)
    wrong = np.cumsum(~kept & ~repeated)
    # Each of these has a value for the place before every kept block, and one for the file's end.
    mistimed = np.diff(wrong[chosen], prepend=0, append=wrong[-1])
    skipped = np.cumsum(index["skipped"], dtype=float)
    unreadable = np.diff(skipped[chosen], prepend=0, append=skipped[-1] + ending.skipped)
    blocks = mistimed + np.where(unreadable > 0, np.maximum(np.rint(unreadable), 1), 0)
    seconds = blocks * usual
    gaps = starts[1:] - ends[:-1]
    if len(gaps):
        # Blocks that are missing altogether show in the sequence numbers.
        absent = np.diff(index["number"][chosen]) - 1
        counted = (absent > 0) & (np.abs(gaps - absent * usual) <= RATE_TOLERANCE * gaps)
        blocks[1:-1] = np.where(counted, absent, blocks[1:-1])
        suspect = (blocks[1:-1] > 0) | (np.diff(chosen) > 1)
        hole = counted | (suspect & (gaps > jitter(gaps, np.full(len(gaps), usual))))
        gaps = np.where(hole, gaps, 0)
        # Unreadable bytes that cost no time held no readings.
        blocks[1:-1] = np.where(hole, np.maximum(blocks[1:-1], 1), mistimed[1:-1])
        seconds[1:-1] = np.maximum(gaps, mistimed[1:-1] * usual)
    last_sleep = sleeps.get(int(chosen[-1]))
    return Losses(
        first=float(starts[0]),
        last=float(last_sleep.stop if last_sleep else ends[-1]),
        blocks=int(blocks.sum()),
        mistimed=int(mistimed.sum()),
        seconds=float(seconds.sum()),
        gaps=float(gaps[gaps > LONGEST_HOLE].sum()),  # A shorter hole is bridged.
        before_first=float(seconds[0]),
        after_last=float(seconds[-1]),
        first_damage=float(np.append(starts[0], ends)[np.argmax(blocks > 0)]),
        ending=ending,
    )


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
    slack = _SLACK_AFTER_USB if losses.ending.plugged_in else slack
    if last and header.end and header.end - ended > slack:
        yield (
            f"its readings stop {_duration(header.end - losses.last)} before the end that its "
            f"header states, {time_text(header.end)}. Unless the device was plugged in or ran out "
            "of power then, the file is cut off, so download it again."
        )
    if first and last and header.seconds and header.seconds - (ended - began) > slack:
        yield (
            f"its readings cover {_duration(losses.last - losses.first)} of the "
            f"{_duration(header.seconds)} that its header states. The file seems to be cut off, "
            "so copy or download it again."
        )


def time_text(seconds: float) -> str:
    return str(EPOCH + timedelta(seconds=round(seconds)))


def _duration(seconds: float) -> str:
    for unit, size in (("days", DAY), ("hours", 3600)):
        if seconds >= 2 * size:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds / 60:.0f} minutes" if seconds >= 600 else f"{seconds:.0f} s"
