"""The records in an ActiGraph's log.bin, and the idle sleep that they tell of.

A record has a separator, a type, a time in whole seconds, a size, a payload and a checksum. The
layout is described in ActiGraph's repository GT3X-File-Format.
"""

import math
import struct
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from moa_ossl.io.moments import DAY
from moa_ossl.recordings.devices.reader import is_blank
from moa_ossl.recordings.phone.clock import MAX_DAYS

ACTIVITY, BATTERY, EVENT, PARAMETERS, ACTIVITY2, ACTIVITY3 = 0, 2, 3, 21, 26, 27
BITS_PER_READING = {ACTIVITY: 36, ACTIVITY2: 48, ACTIVITY3: 36}
"""By the types of record that hold a second of readings."""
FALLS_ASLEEP, WAKES, PLUGGED_IN, DAMAGE, OTHER = "asleep", "awake", "USB", "damage", "other"
"""The kinds of `Mark`."""
_RESUMES = "readings"
_BATTERY_INTERVAL, LONGEST_SILENCE = 60, DAY
"""A sleeping device still logs its battery every minute, so a day of silence is not sleep."""

_HEAD = struct.Struct("<BBIH")
_SEPARATOR, _FRAME = 0x1E, _HEAD.size + 1
EVENT_SIZE, _BATTERY_SIZE = _FRAME + 1, _FRAME + 2
_LONGEST_RECORD, _SHORT_PAYLOAD, _TYPES = _FRAME + 0xFFFF, 16, 64
_SHORTEST_WAKING = 10
"""A device falls asleep only when it has stored this many seconds of stillness."""

Record = tuple[int, int, bytes, int]
"""Its type, its time, its payload, and the number of unreadable bytes just before it."""


class Mark(NamedTuple):
    """Something in the log that is not a reading."""

    kind: str
    value: float
    """Its time. For `DAMAGE`, the seconds of readings that the unreadable bytes could have held."""


def record_size(kind: int, rate: int) -> int:
    """The bytes in a record of this type that holds a whole second of readings."""
    return _FRAME + math.ceil(rate * BITS_PER_READING[kind] / 8)


class RecordFinder:
    """Follows the records by their sizes, and searches for the next sound one after damage."""

    def __init__(self, rate: int, start: float | None) -> None:
        self._usual_sizes = {kind: record_size(kind, rate) for kind in BITS_PER_READING}
        self._start = self._latest = start
        self._skipped, self._only_padding = 0, True

    @property
    def bytes_left_over(self) -> int:
        """How many unreadable bytes follow the last sound record."""
        return 0 if self._only_padding else self._skipped

    @property
    def blank_bytes(self) -> int:
        """How many bytes follow the last sound record, if they are all blank."""
        return self._skipped - self.bytes_left_over

    def records(self, pieces: Iterator[bytes]) -> Iterator[list[Record]]:
        data = b""
        for more in chain(pieces, [b""]):
            data += more
            found, used = self._walk(data, len(data) - (_LONGEST_RECORD if more else 0))
            data = data[used:]
            yield found

    def _walk(self, data: bytes, stop: int) -> tuple[list[Record], int]:
        """Return the records that begin before `stop`, and the byte at which to go on."""
        # The bytes from a to b have the exclusive-or `running[a] ^ running[b]`.
        running = b"\0" + np.bitwise_xor.accumulate(np.frombuffer(data, np.uint8)).tobytes()
        found, at, length = [], 0, len(data)
        while at < stop:
            if data[at] == _SEPARATOR and at + _FRAME <= length:
                _, kind, time, size = _HEAD.unpack_from(data, at)
                end = at + _FRAME + size
                # A checksum of one byte holds by chance once in 256 times, so the record
                # must also have a likely size, or be followed by another or by padding.
                if (
                    end <= length
                    and running[at] ^ running[end] == 0xFF
                    and (self._only_padding or self._is_plausible(kind, time))
                    and (
                        end - at == self._usual_sizes.get(kind)
                        or size <= _SHORT_PAYLOAD
                        or end == length
                        or data[end] == _SEPARATOR
                        or is_blank(data[end : end + _HEAD.size].split(b"\x1e")[0])
                    )
                ):
                    found.append((kind, time, data[at + _HEAD.size : end - 1], self._skipped))
                    at, self._latest, self._skipped, self._only_padding = end, time, 0, True
                    continue
            following = data.find(_SEPARATOR, at + 1, stop)
            following = stop if following < 0 else following
            self._only_padding = self._only_padding and is_blank(data[at:following])
            at, self._skipped = following, self._skipped + following - at
        return found, at

    def _is_plausible(self, kind: int, time: int) -> bool:
        known = [moment for moment in (self._start, self._latest) if moment]
        near = not known or any(abs(time - moment) < MAX_DAYS * DAY for moment in known)
        return near and kind < _TYPES


def sleep_in_a_block(rate: int) -> float:
    """The seconds of sleep whose battery records take as many bytes as a second of readings."""
    return _BATTERY_INTERVAL * record_size(ACTIVITY2, rate) / _BATTERY_SIZE


def mark_of(kind: int, time: int, payload: bytes) -> Mark:
    if kind in BITS_PER_READING:  # A record of this type with no reading marks a USB connection.
        return Mark(PLUGGED_IN, time)
    events = {b"\x08": FALLS_ASLEEP, b"\x09": WAKES} if kind == EVENT else {}
    return Mark(events.get(payload, OTHER), time)


def idle_sleep(
    marks: Sequence[Mark],
    first: int,
    limit: float,
    resumes: bool,
    longest_silence: float,
    sleep_per_block: float,
) -> tuple[range, bool]:
    """Find the seconds of a gap in which the device lay as it did at its last reading.

    Args:
        marks: All that the log holds between that reading and the next.
        first: The first second of the gap.
        limit: The time of the next reading, or else the latest time at which the recording ends.
        resumes: Whether there is a next reading.
        longest_silence: The most seconds between two marks that can still be sleep.
        sleep_per_block: The seconds of sleep whose marks fit in the bytes of one block.

    Returns:
        Those seconds, and whether a silence that is too long for sleep cut them short.
    """
    last_waking = max((at for at, mark in enumerate(marks) if mark.kind == WAKES), default=-1)
    asleep = slept = damaged = silent = False
    start, until, hidden, unmarked = first, first, 0, 0.0
    for at, (kind, time) in enumerate([*marks, *([Mark(_RESUMES, limit)] if resumes else [])]):
        if kind == DAMAGE:
            damaged, hidden, unmarked = True, hidden + int(time), unmarked + time * sleep_per_block
            if hidden >= _SHORTEST_WAKING:  # The device may have been moved meanwhile.
                break
            continue
        # If damage hides the mark of falling asleep, a mark of waking still proves the sleep.
        if not slept and (kind == FALLS_ASLEEP or (damaged and at <= last_waking)):
            late = max(int(time) - first, 0)
            later = [mark.value for mark in marks[at + 1 :] if mark.kind != DAMAGE]
            if kind != FALLS_ASLEEP or time > min([limit, *later[:1]]) or late > LONGEST_SILENCE:
                late = min(hidden, late)
            elif damaged and late >= _SHORTEST_WAKING:  # Readings have gone, bytes and all.
                break
            elif not damaged and late < _SHORTEST_WAKING:
                late = 0
            start = until = first + late
            asleep, slept, hidden = True, True, 0
        asleep = asleep or kind == FALLS_ASLEEP
        if not resumes and time <= limit + _BATTERY_INTERVAL:
            time = min(time, limit)
        if not asleep or not until <= time <= limit:
            continue  # A mark with a wrong time proves nothing, but later marks may.
        if unmarked and time - until > unmarked + 2 * _BATTERY_INTERVAL:
            break  # More marks are missing than the damage can have held, so bytes were lost.
        if not (silent := time - until > longest_silence):
            until = max(until, int(time) - (hidden if kind == _RESUMES else 0))
            asleep, hidden, unmarked = kind != WAKES, 0, 0
    return range(start, until), silent
