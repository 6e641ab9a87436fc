"""GENEActiv's .bin: a text file with a header, and then pages of 300 readings in hexadecimal.

A page has no checksum. Damage shows only if it breaks the page's form, its rate or its time.
"""

import binascii
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from itertools import compress
from typing import IO, NamedTuple

import numpy as np

from moa_ossl.arrays import Bools
from moa_ossl.errors import OsslError
from moa_ossl.io.moments import EPOCH
from moa_ossl.recordings.devices import reader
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

_READINGS, _DIGITS = 300, 12
"""The readings on a page, and the hexadecimal digits of each: x, y, z, and then the light."""
_PAGE_SIZE, _LONGEST_HEADER = 3800, 1 << 16  # bytes; a page's size varies a little
_FIRST_LINE, _PADDING = b"Recorded Data", b"\0\xff\x1a \t\r\n"
_PAGE = re.compile(
    rb"Sequence Number: *(\d{1,9})\s{1,9}Page Time: *"
    rb"(\d{4})-(\d\d?)-(\d\d?) (\d\d?):(\d\d):(\d\d)(?:[:.,](\d{3}))? *\r?\n"
    rb"(?:[^\n]{0,80}\n){0,6}?Measurement Frequency: *(\d{1,4}(?:[.,]\d{1,9})?)[ Hz]*\r?\n"
)
_NANOSECONDS = 10**9


class _Page(NamedTuple):
    first_byte: int
    last_byte: int
    number: int
    nanoseconds: int
    rate: float
    readings: bytes


class GeneActivReader(BlockReader[list[_Page]]):
    def _scan(self) -> Iterator[tuple[Index, list[_Page]]]:
        rate = 0.0
        with self._entry.open() as file:
            self._header_text = file.read(_LONGEST_HEADER)
            expected = _header_size(self._header_text)
            for pages, written, size in _pages(self._header_text, file):
                if pages and not rate:
                    rate = Counter(page.rate for page in pages).most_common(1)[0][0]
                    self._read_header(rate)
                pages, rows = [page for page in pages if page.rate == rate], []
                for page in pages:
                    start = page.nanoseconds / _NANOSECONDS
                    length = 2 * len(page.readings) / _DIGITS / rate
                    # Rounding discounts the two lines that stand above the sequence number.
                    skipped = max(round((page.first_byte - expected) / _PAGE_SIZE, 1), 0)
                    digest = zlib.crc32(page.readings)
                    rows.append((start, length, page.number, digest, skipped, False))
                    expected = page.last_byte
                    self.ending.cut_off = 2 * len(page.readings) < _READINGS * _DIGITS
                self.ending.skipped = max(round((written - expected) / _PAGE_SIZE, 1), 0)
                self.ending.blank = max(size - max(written, expected), 0) / _PAGE_SIZE
                yield np.array(rows, INDEX_ROW), pages

    def _read_header(self, rate: float) -> None:
        """Fields are found by their names, since a note may take any number of lines."""
        pairs = re.findall(r"(?m)^([\w ]+):(.*)", self._header_text.decode("latin-1"))
        fields = {name: value.strip() for name, value in pairs}

        def calibration(name: str) -> float:
            value = fields.get(name, "").replace(",", ".")
            form = r"[1-9]\d{0,8}" if "gain" in name else r"-?\d{1,9}"
            if not re.fullmatch(rf"{form}(\.\d+)?", value):
                raise OsslError(
                    f"{self._entry.where}: the line {name!r} of its header is missing or damaged, "
                    "so its readings cannot be turned into g. Download it from the device again."
                )
            return float(value)

        def moment(name: str) -> float | None:
            with suppress(ValueError):
                time = datetime.strptime(fields.get(name, ""), "%Y-%m-%d %H:%M:%S:%f")
                return (time - EPOCH).total_seconds()
            return None

        self._gains = np.array([[calibration(f"{axis} gain")] for axis in "xyz"], np.float32)
        self._offsets = np.array([[calibration(f"{axis} offset")] for axis in "xyz"], np.float32)
        self.header = FileHeader(
            zone=parse_zone(fields.get("Time Zone", "").removeprefix("GMT")),
            clock_set=moment("Config Time"),
            downloaded=moment("Extract Time"),
            seconds=_stated_pages(self._header_text) * _READINGS / rate or None,
        )

    def _decode(
        self, payload: list[_Page], piece: slice, index: Index, kept: Bools, sleeps: Sleeps
    ) -> Iterator[Block]:
        pages = list(compress(payload, kept[piece]))
        counts = unpack_12_bits(b"".join(page.readings for page in pages)).reshape(-1, 4)
        hundredths = 100 * np.ascontiguousarray(counts.T[:3], np.float32)
        acceleration = ((hundredths - self._offsets) / self._gains).astype(float).T
        period = int(np.float32(_NANOSECONDS) / np.float32(pages[0].rate))
        starts = np.array([[page.nanoseconds] for page in pages])
        # Only the last page of a file can be short.
        nanoseconds = (starts + period * np.arange(_READINGS)).ravel()[: len(counts)]
        yield Block(nanoseconds / _NANOSECONDS, acceleration)


def _stated_pages(start: bytes) -> int:
    line = re.search(rb"(?m)^Number of Pages: *(\d{1,9})\s*$", start)
    return int(line[1]) if line else 0


def _header_size(start: bytes) -> int:
    last_line = re.search(rb"(?m)^Number of Pages:.{0,20}", start)
    return last_line.end() if last_line else max(start.find(_FIRST_LINE), 0)


def _pages(data: bytes, file: IO[bytes]) -> Iterator[tuple[list[_Page], int, int]]:
    """Yield the well-formed pages of each piece.

    The length of the file so far follows, first without any blank bytes at its end and then whole.
    """
    position, written, stated = 0, 0, _stated_pages(data)
    while data:
        more = file.read(reader.PIECE)
        # A page that begins after this byte may not be whole until the next piece has been read.
        used = max(len(data) - 2 * _PAGE_SIZE, 0) if more else len(data)
        text = data.rstrip(_PADDING)
        written = position + len(text) if text else written
        found = (
            _page(m, position, len(text), stated) for m in _PAGE.finditer(data) if m.start() < used
        )
        yield [page for page in found if page], written, position + len(data)
        data, position = data[used:] + more, position + used


def _page(match: re.Match[bytes], position: int, written: int, stated: int) -> _Page | None:
    """`written` is where any padding at the end begins, and `stated` is the number of pages."""
    data, end = match.string, match.end() + _READINGS * _DIGITS
    digits = data[match.end() : min(end, written)]
    if end > written:  # The file is cut off within this page.
        # An editor may have added a line break to the cut. But a short line that ends the last
        # page, or whose readings no longer end in their bit of 0, has lost digits from its middle.
        in_step = not digits[_DIGITS - 1 :: _DIGITS].strip(b"02468ACEace")
        cut = in_step and int(match[1]) + 1 != stated
        if (after := data[written : written + 1]) and not (after.isspace() and cut):
            return None
        digits = digits[: len(digits) // _DIGITS * _DIGITS]
    elif data[end : end + 1].isalnum():  # The line is too long, so its digits may be out of step.
        return None
    number, year, month, day, hour, minute, second, milliseconds = (
        int(text or 0) for text in match.groups()[:-1]
    )
    rate = float(match.groups()[-1].replace(b",", b"."))
    with suppress(ValueError):
        seconds = int((datetime(year, month, day, hour, minute, second) - EPOCH).total_seconds())
        nanoseconds = seconds * _NANOSECONDS + milliseconds * 10**6
        if digits and rate >= 1 and 0 <= nanoseconds < 2**62:
            place = position + match.start(), position + end
            return _Page(*place, number, nanoseconds, rate, binascii.unhexlify(digits))
    return None
