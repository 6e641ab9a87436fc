"""Axivity's .cwa: a header of 1,024 bytes, and then blocks of 512 bytes with a checksum each.

The layout is described in Docs/ax3/ax3-technical.md of the Open Movement project.
"""

from collections.abc import Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.io.moments import DAY
from moa_ossl.recordings.devices import reader
from moa_ossl.recordings.devices.reader import (
    INDEX_ROW,
    Block,
    BlockReader,
    FileHeader,
    Index,
    Sleeps,
    is_blank,
)
from moa_ossl.recordings.devices.times import RATE_TOLERANCE

_HEADER_SIZE, _BLOCK_SIZE, _MARK = 1024, 512, b"AX\xfc\x01"
_HEADER_TIMES = (13, 17, 37)
"""The bytes at which the header has the start, the end, and the time when the device was set up."""
_BLOCK = np.dtype(
    [
        ("mark", "S4"),
        ("fraction", "<u2"),  # of a second, in the low 15 bits, if the top bit is set
        ("session", "<u4"),
        ("number", "<u4"),
        ("time", "<u4"),
        ("scales", "<u2"),  # the accelerometer's in bits 13 to 15, the gyroscope's in 10 to 12
        ("temperature", "<u2"),
        ("events", "u1"),  # bit 0 is set when logging starts or resumes
        ("battery", "u1"),
        ("rate", "u1"),
        ("layout", "u1"),  # the number of axes, then the bytes for each; 0 bytes means packed
        ("offset", "<i2"),  # the reading to which the time belongs
        ("count", "<u2"),
        ("readings", "<i2", 240),
        ("checksum", "<u2"),
    ]
)
_PACKED = 0x30
_CAPACITY = {_PACKED: 120, 0x32: 80, 0x62: 40, 0x92: 26}
"""The readings that fit in a block, by its layout."""
_NANOSECONDS = 10**9

Blocks = NDArray[np.void]


class AxivityReader(BlockReader[Blocks]):
    def _scan(self) -> Iterator[tuple[Index, Blocks]]:
        layout, expected = 0, _HEADER_SIZE
        with self._entry.open() as file:
            self.header = _read_header(start := file.read(_HEADER_SIZE))
            for places, blocks, written, size in _checked_blocks(start, file):
                layout = layout or _usual_layout(blocks)
                starts = _first_reading(blocks)
                sound = np.isfinite(starts) & (blocks["layout"] == layout)
                sound &= (blocks["count"] > 0) & (blocks["count"] <= _CAPACITY.get(layout, 0))
                if not sound.all():
                    places, blocks, starts = places[sound], blocks[sound], starts[sound]
                if len(blocks):
                    rows = np.empty(len(blocks), INDEX_ROW)
                    rows["start"], rows["number"] = starts, blocks["number"]
                    rows["length"] = blocks["count"] * _period(blocks) / _NANOSECONDS
                    rows["digest"] = blocks["checksum"]
                    steps = np.diff(places, prepend=expected - _BLOCK_SIZE)
                    rows["skipped"] = np.maximum(steps / _BLOCK_SIZE - 1, 0)
                    rows["paused"], expected = blocks["events"] & 1, places[-1] + _BLOCK_SIZE
                    yield rows, blocks
                self.ending.skipped = max(written - expected, 0) / _BLOCK_SIZE
                self.ending.blank = (size - max(written, expected)) / _BLOCK_SIZE
                self.ending.cut_off = written > expected and (size - expected) % _BLOCK_SIZE > 0

    def _decode(
        self, payload: Blocks, piece: slice, index: Index, kept: Bools, sleeps: Sleeps
    ) -> Iterator[Block]:
        own = kept[piece]
        blocks = payload if own.all() else payload[own]
        starts, lengths = index["start"][piece][own], _true_lengths(index, piece)[own]
        counts, places = blocks["count"][:, None], np.arange(_CAPACITY[blocks["layout"][0]])
        seconds = starts[:, None] + lengths[:, None] * places / counts
        filled = slice(None) if (counts == len(places)).all() else (places < counts).ravel()
        sensors = (values.reshape(3, -1)[:, filled].T for values in _sensors(blocks))
        yield Block(seconds.ravel()[filled], *sensors)


def _read_header(data: bytes) -> FileHeader:
    times = _seconds(np.array([int.from_bytes(data[at:][:4], "little") for at in _HEADER_TIMES]))
    start, end, clock_set = (float(time) if np.isfinite(time) else None for time in times)
    if start and clock_set:  # A start that had already passed means "at once".
        start = max(start, clock_set)
    return FileHeader(clock_set=clock_set, start=start, end=end)


def _checked_blocks(data: bytes, file: IO[bytes]) -> Iterator[tuple[Ints, Blocks, int, int]]:
    """Yield the blocks whose checksums hold, and their places in the file.

    The length of the file so far follows, first without any blank bytes at its end and then whole.
    """
    position = written = 0
    while more := file.read(reader.PIECE):
        data += more
        blocks = np.frombuffer(data, _BLOCK, len(data) // _BLOCK_SIZE)
        places = _BLOCK_SIZE * np.arange(len(blocks))
        if not len(blocks) or not ((blocks["mark"] == _MARK) & _checksums_hold(blocks)).all():
            places = np.array(list(_search(data)), dtype=np.int64)
            blocks = np.frombuffer(b"".join(data[at : at + _BLOCK_SIZE] for at in places), _BLOCK)
        end = int(places[-1]) + _BLOCK_SIZE if len(places) else 0
        if end or not is_blank(data):
            written = position + end + len(data[end:].rstrip(b"\0\xff"))
        yield position + places, blocks, written, position + len(data)
        used = max(end, len(data) - _BLOCK_SIZE + 1)
        data, position = data[used:], position + used


def _search(data: bytes) -> Iterator[int]:
    """Find blocks at any byte, since a bad copy may have lost or gained some bytes."""
    at = data.find(_MARK)
    while 0 <= at <= len(data) - _BLOCK_SIZE:
        if sound := _checksums_hold(np.frombuffer(data, _BLOCK, 1, at))[0]:
            yield at
        at = data.find(_MARK, at + (_BLOCK_SIZE if sound else 1))


def _checksums_hold(blocks: Blocks) -> Bools:
    words = blocks.view("<u2").reshape(-1, _BLOCK_SIZE // 2)
    return np.asarray(words.sum(axis=1, dtype=np.uint16) == 0)


def _usual_layout(blocks: Blocks) -> int:
    layouts = blocks["layout"][np.isin(blocks["layout"], list(_CAPACITY))]
    return int(np.bincount(layouts, minlength=1).argmax())


def _seconds(packed: Ints) -> Floats:
    """Unpack dates and times to seconds since 1970. One that does not exist becomes NaN."""
    year, month, day = packed >> 26, packed >> 22 & 15, packed >> 17 & 31
    hour, minute, second = packed >> 12 & 31, packed >> 6 & 63, packed & 63
    months = np.datetime64("2000-01") + (12 * year + month - 1)
    dates = months.astype("datetime64[D]") + (day - 1)
    exists = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    exists &= (hour < 24) & (minute < 60) & (second < 60)
    seconds = DAY * dates.astype(np.int64) + 3600 * hour + 60 * minute + second
    return np.where(exists, seconds, np.nan)


def _period(blocks: Blocks) -> Ints:
    """The nanoseconds between readings. The rate is 3200 / 2^(15 - code) Hz."""
    codes: Ints = (blocks["rate"] & 15).astype(np.int64)
    return (_NANOSECONDS // 3200) << (15 - codes)


def _first_reading(blocks: Blocks) -> Floats:
    """The time of each block's first reading, or NaN if its date does not exist."""
    whole, period = _seconds(blocks["time"].astype(np.int64)), _period(blocks)
    fraction = np.where(blocks["fraction"] >> 15, blocks["fraction"] & 0x7FFF, 0).astype(np.int64)
    # The device takes the fraction out of the offset, for readers that know only whole seconds.
    offset = blocks["offset"] + (fraction * (_NANOSECONDS // period) >> 15)
    nanoseconds = np.nan_to_num(whole).astype(np.int64) * _NANOSECONDS
    nanoseconds += (fraction * _NANOSECONDS >> 15) - offset * period
    return np.where(np.isnan(whole), np.nan, nanoseconds / _NANOSECONDS)


def _true_lengths(index: Index, piece: slice) -> Floats:
    """A block lasts until the next one starts, since the true rate differs from the setting.

    A block before a gap is taken to last as long as the block before it.
    """
    first = max(piece.start - 1, 0)
    rows = index[first : piece.stop + 1]
    steps = np.diff(rows["start"], prepend=np.nan, append=np.nan)
    before, after = (abs(s / rows["length"] - 1) <= RATE_TOLERANCE for s in (steps[:-1], steps[1:]))
    lengths = np.select([after, before], [steps[1:], steps[:-1]], rows["length"])
    return lengths[piece.start - first : piece.stop - first]


def _sensors(blocks: Blocks) -> list[Floats]:
    """The acceleration and any rotation, each indexed by axis, block and reading."""
    layout, scales = int(blocks["layout"][0]), blocks["scales"][:, None].astype(np.int64)
    if layout == _PACKED:  # Three signed numbers of 10 bits share an exponent of 2 bits.
        words = np.ascontiguousarray(blocks["readings"]).view("<i4")
        counts = np.stack([words << shift >> 22 for shift in (22, 12, 2)]) << (words >> 30 & 3)
    else:
        shape = (len(blocks), _CAPACITY[layout], layout >> 4)
        counts = blocks["readings"][:, : shape[1] * shape[2]].reshape(shape).transpose(2, 0, 1)
    g_per_count, degrees_per_count = (
        1 / (256 << (scales >> 13)),
        8000 / (32768 << (scales >> 10 & 7)),
    )
    if len(counts) == 3:
        return [np.multiply(counts, g_per_count, order="C")]
    return [
        np.multiply(counts[3:6], g_per_count, order="C"),
        np.multiply(counts[:3], degrees_per_count, order="C"),
    ]
