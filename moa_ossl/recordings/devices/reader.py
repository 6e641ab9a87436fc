"""What the readers of the three formats have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta, timezone
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from moa_ossl.arrays import Bools, Floats
from moa_ossl.errors import OsslError
from moa_ossl.io.moments import parse_moment
from moa_ossl.io.source import Entry

PIECE = 1 << 18
"""How many bytes are read at once."""

INDEX_ROW = np.dtype(
    [
        ("start", float),  # the time of the block's first reading
        ("length", float),  # the seconds that its readings cover, at the nominal rate
        ("number", np.int64),  # the sequence number that the device gave it
        ("digest", np.uint32),  # a checksum of its readings, by which a copy of it is known
        ("skipped", np.float32),  # the unreadable bytes just before it, counted in blocks
        ("paused", bool),  # whether the file gives a reason for a gap just before it
    ]
)
Index = NDArray[np.void]
"""An `INDEX_ROW` for each sound block, in the order of the file."""
Sleeps = dict[int, range]
"""The seconds in which the device lay still and stored nothing, by the block that they follow."""
Payload = TypeVar("Payload")


class Block(NamedTuple):
    seconds: Floats
    """On the device's local clock, counted from 1970."""
    acceleration: Floats
    """In g."""
    rotation: Floats | None = None
    """In degrees per second."""


@dataclass(frozen=True)
class FileHeader:
    """What a file says about its recording. Times are on the device's clock, or None if unknown."""

    zone: timezone | None = None
    clock_set: float | None = None
    start: float | None = None
    end: float | None = None
    seconds: float | None = None
    """The length of the recording, for a format that states it in place of the end."""
    downloaded: float | None = None


@dataclass
class Ending:
    """What a reader knows only when it has reached the end of the file."""

    skipped: float = 0
    """The unreadable bytes after the last sound block, counted in blocks."""
    blank: float = 0
    """The blank bytes after those, counted in blocks. They are padding, or blocks wiped out."""
    cut_off: bool = False
    """Whether the file ends in the middle of a block."""
    plugged_in: bool = False
    """Whether the device was connected by USB after its last reading."""
    altered: bool = False
    """Whether the file fails a checksum that covers all of it."""


class BlockReader(ABC, Generic[Payload]):
    """A format's reader finds the sound blocks in `_scan`, and decodes them in `_decode`."""

    def __init__(self, entry: Entry) -> None:
        self._entry, self.header, self.ending = entry, FileHeader(), Ending()

    def index(self) -> Index:
        """The first pass, which also fills in `header` and `ending`."""
        return np.concatenate([np.empty(0, INDEX_ROW), *(rows for rows, _ in self._scan())])

    def contradicted(self, index: Index) -> Bools:
        """The blocks whose times are disproved by other records of the file."""
        return np.zeros(len(index), dtype=bool)

    def sleeps(self, index: Index, kept: Bools) -> Sleeps:
        return {}

    def read(self, index: Index, kept: Bools, sleeps: Sleeps) -> Iterator[Block]:
        """The second pass, which decodes the blocks that are `kept`."""
        piece = slice(0, 0)
        for rows, payload in self._scan():
            piece = slice(piece.stop, piece.stop + len(rows))
            if not np.array_equal(rows["start"], index["start"][piece]):
                raise self._changed()
            if kept[piece].any():
                yield from self._decode(payload, piece, index, kept, sleeps)
        if piece.stop != len(index):
            raise self._changed()

    def _changed(self) -> OsslError:
        return OsslError(
            f"{self._entry.where}: changed while it was being read. Wait until it has been "
            "copied, and try again."
        )

    @abstractmethod
    def _scan(self) -> Iterator[tuple[Index, Payload]]:
        """Yield the sound blocks of each piece of the file, and their undecoded readings."""

    @abstractmethod
    def _decode(
        self, payload: Payload, piece: slice, index: Index, kept: Bools, sleeps: Sleeps
    ) -> Iterator[Block]:
        """Yield the readings of one piece, whose blocks are `index[piece]`."""


def is_blank(data: bytes) -> bool:
    """Whether the bytes are only padding, or flash memory that was never written."""
    return not data.strip(b"\0\xff\r\n\x1a")


def unpack_12_bits(data: bytes) -> NDArray[np.int16]:
    """Signed 12-bit numbers, with the most significant bit first.

    >>> unpack_12_bits(bytes.fromhex("006008EBD0")).tolist()
    [6, 8, -323]
    """
    padded, pairs = data + bytes(3), (len(data) + 2) // 3
    numbers = np.empty((pairs, 2), np.int16)
    # Every three bytes hold two numbers. Each is moved to the top of 16 bits to give it its sign.
    numbers[:, 0] = np.ndarray(pairs, ">i2", padded, 0, 3)
    numbers[:, 1] = np.ndarray(pairs, ">i2", padded, 1, 3) << 4
    return numbers.ravel()[: 2 * len(data) // 3] >> 4


def parse_zone(offset: str) -> timezone | None:
    """Read an offset from UTC such as `+01:00` or `5`."""
    with suppress(ValueError):
        signed = offset.strip() if offset.strip().startswith(("+", "-")) else f"+{offset.strip()}"
        return timezone(timedelta(seconds=parse_moment(f"0:00{signed}").offset or 0))
    return None
