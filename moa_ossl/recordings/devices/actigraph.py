"""ActiGraph's .gt3x: a zip that holds info.txt, and the readings in log.bin.

The oldest devices write activity.bin in place of log.bin. It has only readings, with no times.
"""

import json
import math
import re
import struct
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from moa_ossl.arrays import Bools, Floats
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers.compressed import seekable
from moa_ossl.io.source import Entry
from moa_ossl.recordings.devices import reader
from moa_ossl.recordings.devices.actigraph_log import (
    ACTIVITY,
    ACTIVITY2,
    BATTERY,
    BITS_PER_READING,
    DAMAGE,
    EVENT_SIZE,
    FALLS_ASLEEP,
    LONGEST_SILENCE,
    OTHER,
    PARAMETERS,
    PLUGGED_IN,
    WAKES,
    Mark,
    Record,
    RecordFinder,
    idle_sleep,
    mark_of,
    record_size,
    sleep_in_a_block,
)
from moa_ossl.recordings.devices.actigraph_zip import LOG, OLDEST_LOG, Archive
from moa_ossl.recordings.devices.losses import time_text
from moa_ossl.recordings.devices.reader import (
    INDEX_ROW,
    Block,
    BlockReader,
    FileHeader,
    Index,
    Sleeps,
    parse_zone,
    unpack_12_bits,
)

_TICKS_PER_SECOND, _SECONDS_TO_1970 = 10**7, 62_135_596_800
_SECONDS_AT_ONCE = 600
_COUNTS_PER_G = {"NEO": 341, "CLE": 341, "MRA": 341, "MOS": 256, "TAS": 256}
"""By the start of the serial number, for a file that states its scale nowhere."""
_SCALE_PARAMETER = (0, 55)
_MOST_COUNTS = 8192
"""32 g at 256 counts per g. The devices measure up to 8 g or 16 g."""

Counts = NDArray[np.int16]


class ActiGraphReader(BlockReader[list[tuple[int, bytes]]]):
    """The payload of a piece is the type and the bytes of each of its records of readings."""

    def __init__(self, entry: Entry) -> None:
        super().__init__(entry)
        self._logged_scale, self._logs_battery = 0.0, False
        self._rate, self._serial, self._stated_scale = 0, "", 0.0
        self._marks: dict[int, list[Mark]] = {}
        """By the number of the block that they follow."""
        self._lost_events: set[int] = set()
        """The blocks after which a record with the size of an event is unreadable."""

    def _scan(self) -> Iterator[tuple[Index, list[tuple[int, bytes]]]]:
        with self._entry.open() as file, seekable(file, self._entry.where) as source:
            archive = Archive(source, self._entry.where)
            self._oldest_layout = LOG not in archive
            if not self._rate:
                self._describe(archive)
            if self._oldest_layout:
                size = _SECONDS_AT_ONCE * self._rate * BITS_PER_READING[ACTIVITY] // 8
                yield from self._scan_untimed(archive.pieces(OLDEST_LOG, size))
            else:
                yield from self._scan_log(archive.pieces(LOG, reader.PIECE))
            self.ending.altered = archive.altered

    def _describe(self, archive: Archive) -> None:
        """Find the rate, the scale and the span."""
        try:
            calibration = (
                archive.text("calibration.json") if "calibration.json" in archive else "{}"
            )
            self._calibration = dict(json.loads(calibration or ""))
        except (ValueError, TypeError):
            raise archive.refusal("its calibration.json cannot be read") from None
        with suppress(ValueError, OverflowError):
            self._read_info(archive.text("info.txt") or "")
            return
        # info.txt comes after the log, so a copy that is cut off loses it first.
        self._rate, scale = 0, 0.0
        pieces = iter(()) if self._oldest_layout else archive.pieces(LOG, reader.PIECE)
        for records in RecordFinder(0, None).records(pieces):
            scale = max([scale, *(_scale_in(r[2]) for r in records if r[0] == PARAMETERS)])
            if sizes := Counter(filter(None, (_readings_in(r[0], r[2]) for r in records))):
                self._rate = sizes.most_common(1)[0][0]
                break
        if not (self._rate and scale):
            raise archive.refusal("its info.txt cannot be read")
        self._serial, self._stated_scale = "", scale
        warn(
            f"{self._entry.where}: is cut off or damaged, and has lost its info.txt. Its log is "
            "read as far as it goes, but its time zone and the length of the recording are not "
            "known. Copy or download it again."
        )

    def _read_info(self, text: str) -> None:
        def moment(name: str) -> float | None:
            seconds = int(info.get(name) or 0) / _TICKS_PER_SECOND - _SECONDS_TO_1970
            return seconds if 0 < seconds < 2**32 else None

        info = {k: v.strip() for k, v in re.findall(r"(?m)^([\w ]+):(.*)", text)}
        self._rate, self._serial = int(info.get("Sample Rate") or 0), info.get("Serial Number", "")
        if not 0 < self._rate < 10_000:
            raise ValueError("info.txt has no sample rate")
        self._stated_scale = float(info.get("Acceleration Scale", "").replace(",", ".") or 0)
        ends = (moment("Last Sample Time") or moment("Download Date"), moment("Stop Date"))
        self.header = FileHeader(
            zone=parse_zone(info.get("TimeZone", "")[:-3]),
            start=moment("Start Date"),
            end=min(filter(None, ends), default=None),
        )

    def _scan_untimed(
        self, pieces: Iterator[bytes]
    ) -> Iterator[tuple[Index, list[tuple[int, bytes]]]]:
        for number, piece in enumerate(pieces):
            start = (self.header.start or 0) + number * _SECONDS_AT_ONCE
            if length := _readings_in(ACTIVITY, piece) / self._rate:
                row = (start, length, number, 0, 0, False)
                yield np.array([row], INDEX_ROW), [(ACTIVITY, piece)]

    def _scan_log(self, pieces: Iterator[bytes]) -> Iterator[tuple[Index, list[tuple[int, bytes]]]]:
        finder, self._marks = RecordFinder(self._rate, self.header.start), defaultdict(list)
        number, skipped, paused, block_size = 0, 0.0, False, record_size(ACTIVITY2, self._rate)
        sizes = {kind: record_size(kind, self._rate) for kind in BITS_PER_READING}
        for records in finder.records(pieces):
            rows, payloads = [], []
            # Checking the whole piece first saves a check of every record.
            suspect = _beyond_range(records)
            for record in records:
                kind, time, payload, unreadable = record
                count = _readings_in(kind, payload)
                if garbled := suspect and _beyond_range([record]):
                    unreadable += block_size
                if unreadable:
                    self._marks[number - 1].append(Mark(DAMAGE, unreadable / block_size))
                    skipped, paused = skipped + unreadable / block_size, True
                if unreadable == EVENT_SIZE:
                    self._lost_events.add(number - 1)
                if count and not garbled:
                    digest = zlib.crc32(payload)
                    rows.append((time, count / self._rate, number, digest, skipped, paused))
                    payloads.append((kind, payload))
                    number, skipped, paused = number + 1, 0, False
                    block_size = sizes[kind]
                elif not count:
                    self._marks[number - 1].append(mark := mark_of(kind, time, payload))
                    paused = paused or mark.kind != OTHER
                    self._logs_battery |= kind == BATTERY
                    if kind == PARAMETERS:
                        self._logged_scale = _scale_in(payload)
            yield np.array(rows, INDEX_ROW), payloads
        self.ending.skipped = skipped + finder.bytes_left_over / block_size
        self.ending.blank = finder.blank_bytes / block_size
        self.ending.plugged_in = any(mark.kind == PLUGGED_IN for mark in self._marks[number - 1])

    def contradicted(self, index: Index) -> Bools:
        """A block beside a sleep is wrong if the mark and the block on its other side agree."""
        starts, wrong = index["start"], super().contradicted(index)
        for block, marks in self._marks.items():
            for kind, time in marks:
                if kind == FALLS_ASLEEP and block > 0 and starts[block - 1] == time - 2:
                    wrong[block] |= starts[block] > time
                elif kind == WAKES and block + 2 < len(index) and starts[block + 2] == time + 1:
                    wrong[block + 1] |= starts[block + 1] < time - 1
        return wrong

    def sleeps(self, index: Index, kept: Bools) -> Sleeps:
        """In idle sleep the device lies still and stores no readings."""
        blocks, sleeps = np.flatnonzero(kept), {}
        starts = index["start"][blocks]
        per_block = sleep_in_a_block(self._rate) if self._logs_battery else math.inf
        for at in np.flatnonzero(np.diff(starts, append=np.inf) > 1).tolist():
            resumes, first = at + 1 < len(blocks), int(starts[at]) + 1
            marks = []
            for number in range(blocks[at], blocks[at + 1] if resumes else len(index)):
                marks += [] if kept[number] else [Mark(DAMAGE, 1)]
                marks += self._marks.get(number, [])
            end = self.header.end if self.header.end and self.header.end >= first - 1 else math.inf
            if not resumes and end < math.inf and self._lost_its_last_sleep(int(blocks[at])):
                marks.insert(0, Mark(FALLS_ASLEEP, first))
            limit = starts[at + 1] if resumes else end
            # A log with no battery records is always silent in sleep. The next readings and the
            # header together then vouch for the length of the sleep.
            vouched = resumes and limit <= end < math.inf and not self._logs_battery
            silence = math.inf if vouched else LONGEST_SILENCE
            seconds, silent = idle_sleep(marks, first, limit, resumes, silence, per_block)
            if seconds:
                sleeps[int(blocks[at])] = seconds
            if silent:
                warn(
                    f"{self._entry.where}: the device was asleep at {time_text(seconds.stop)}, and "
                    "its next record is dated over a day later. That time is left empty, and is "
                    "not counted as stillness."
                )
        return sleeps

    def _lost_its_last_sleep(self, last_block: int) -> bool:
        """Whether the mark of falling asleep is damaged. No mark of waking follows to prove it."""
        sleeps = any(mark.kind == FALLS_ASLEEP for some in self._marks.values() for mark in some)
        return sleeps and last_block in self._lost_events

    def _decode(
        self,
        payload: list[tuple[int, bytes]],
        piece: slice,
        index: Index,
        kept: Bools,
        sleeps: Sleeps,
    ) -> Iterator[Block]:
        calibrate, numbers = self._calibrator(), piece.start + np.flatnonzero(kept[piece])
        cuts = [at + 1 for at, number in enumerate(numbers.tolist()) if number in sleeps]
        for first, stop in pairwise(sorted({0, *cuts, len(numbers)})):
            own = numbers[first:stop]
            values = calibrate(_counts([payload[at] for at in (own - piece.start).tolist()]))
            sizes = np.rint(index["length"][own] * self._rate).astype(int)
            places = np.arange(len(values)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
            yield Block(np.repeat(index["start"][own], sizes) + places / self._rate, values)
            asleep = sleeps.get(int(own[-1]), range(0))
            for at in range(0, len(asleep), _SECONDS_AT_ONCE):
                whole = np.array(asleep[at : at + _SECONDS_AT_ONCE])
                seconds = (whole[:, None] + np.arange(self._rate) / self._rate).ravel()
                yield Block(seconds, np.repeat(values[-1:].T, len(seconds), axis=1).T)

    def _calibrator(self) -> Callable[[Counts], Floats]:
        """The function that turns counts into g."""
        if self._oldest_layout:
            return lambda counts: np.round(counts / _COUNTS_PER_G["NEO"], 3)
        if not self._calibration.get("isCalibrated", True):
            return self._makers_calibration()
        scales = (self._stated_scale, self._logged_scale, _COUNTS_PER_G.get(self._serial[:3], 0))
        if not (scale := next((scale for scale in scales if 0 < scale < math.inf), 0)):
            raise OsslError(
                f"{self._entry.where}: does not say how many counts make 1 g, and its kind of "
                "device is not known. Export it from ActiLife as a raw CSV file."
            )
        return lambda counts: counts / scale

    def _makers_calibration(self) -> Callable[[Counts], Floats]:
        """Some devices store raw counts, and the constants that correct them beside the log."""
        try:
            library = import_module("pygt3x.calibration")
            if self._calibration["calibrationMethod"] == 2:
                service = library.CalibrationV2Service(self._calibration, self._rate)
                return lambda counts: np.asarray(service.calibrate_samples(counts))
        except ImportError:
            raise OsslError(
                f"{self._entry.where}: its readings need ActiGraph's own library to calibrate "
                "them. In the project's folder, under Python 3.12 or older, run: "
                "pip install '.[devices]'"
            ) from None
        except (KeyError, TypeError, ValueError, ZeroDivisionError):
            pass
        raise OsslError(
            f"{self._entry.where}: its calibration.json is damaged or of an unknown kind. Export "
            "the recording from ActiLife as a raw CSV file."
        )


def _readings_in(kind: int, payload: bytes) -> int:
    return 8 * len(payload) // BITS_PER_READING[kind] if kind in BITS_PER_READING else 0


def _beyond_range(records: list[Record]) -> bool:
    """Whether 16-bit readings hold a count that only damage can have made."""
    payloads = (data for kind, _, data, _ in records if kind == ACTIVITY2 and len(data) % 6 == 0)
    counts = np.frombuffer(b"".join(payloads), "<i2")
    return bool(counts.min(initial=0) < -_MOST_COUNTS or counts.max(initial=0) > _MOST_COUNTS)


def _counts(records: list[tuple[int, bytes]]) -> Counts:
    """The x, y and z of every reading in these records."""
    parts = []
    for (kind, size), group in groupby(records, lambda record: (record[0], len(record[1]))):
        count = 8 * size // BITS_PER_READING[kind]
        if kind == ACTIVITY2:
            counts = np.frombuffer(b"".join(payload[: 6 * count] for _, payload in group), "<i2")
        else:  # Padding to a multiple of three bytes makes every record start on a whole number.
            padded = [payload + bytes(-size % 3) for _, payload in group]
            counts = unpack_12_bits(b"".join(padded)).reshape(len(padded), -1)[:, : 3 * count]
        parts.append(counts.reshape(-1, 3).T[[1, 0, 2] if kind == ACTIVITY else [0, 1, 2]])
    return np.concatenate(parts, axis=1).T


def _scale_in(parameters: bytes) -> float:
    """The counts per g among the device's parameters, or 0.

    ActiGraph writes a real number as a fraction of 24 bits and an exponent of 8 bits.
    """
    whole = parameters[: len(parameters) // 8 * 8]
    for space, key, fraction, exponent in struct.iter_unpack("<HH3sb", whole):
        if (space, key) == _SCALE_PARAMETER:
            return math.ldexp(int.from_bytes(fraction, "little", signed=True), exponent - 23)
    return 0
