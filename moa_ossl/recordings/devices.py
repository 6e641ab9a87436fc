"""The files of body-worn loggers: Axivity's .cwa, GENEActiv's .bin and ActiGraph's .gt3x.

actfast and pygt3x decode them. They are given a piece at a time, so that memory stays flat.
"""

import logging
import math
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import timedelta, timezone
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError
from moa_ossl.io.containers import ACTIGRAPH, AXIVITY, maker_of
from moa_ossl.io.moments import parse_moment
from moa_ossl.io.source import Entry

SUFFIXES = (".cwa", ".bin", ".gt3x")
_PIECE = 1 << 20
_CWA_BLOCK, _PAGE = 512, b"Recorded Data"
_CLOCK_TOLERANCE = 0.1
"""An Axivity's true rate differs from its setting by a few per cent."""
_TICKS_PER_SECOND, _SECONDS_TO_1970 = 10**7, 62_135_596_800
_ENTER_IDLE_SLEEP, _LEAVE_IDLE_SLEEP, _SECONDS_AT_ONCE = b"\x08", b"\x09", 600


class Block(NamedTuple):
    seconds: Floats
    """On the device's local clock, counted from 1970."""
    acceleration: Floats
    """In g."""
    rotation: Floats | None = None
    """In degrees per second."""


@dataclass
class Device:
    """One file. What it says of itself is known once its first block has been read."""

    entry: Entry
    maker: str
    zone: timezone | None = None
    damaged: int = 0
    """How many of its blocks could not be read."""
    block_seconds: float = 1
    _folder: Path = field(init=False)

    def blocks(self) -> Iterator[Block]:
        with tempfile.TemporaryDirectory() as folder, self.entry.open() as file:
            self._folder = Path(folder)
            yield from self._actigraph(file) if self.maker == ACTIGRAPH else self._paged(file)

    def _library(self, name: str) -> Any:
        try:
            return import_module(name)
        except ImportError:
            raise OsslError(
                f"{self.entry.where}: needs the extra `devices`, as {self.maker}'s files do. "
                "In the project's folder, run: pip install '.[devices]'"
                + (", under Python 3.12 or older" if self.maker == ACTIGRAPH else "")
            ) from None

    def _paged(self, file: IO[bytes]) -> Iterator[Block]:
        rest = file.read(_PIECE)
        size = 2 * _CWA_BLOCK if self.maker == AXIVITY else max(rest.find(_PAGE), 0)
        header, rest = rest[:size], rest[size:]
        while rest:
            more = file.read(_PIECE)
            if self.maker == AXIVITY:
                pages = [rest[at : at + _CWA_BLOCK] for at in range(0, len(rest), _CWA_BLOCK)]
            else:
                pages = re.split(b"(?=%s)" % _PAGE, rest)
            rest = pages.pop() + more if more else b""
            yield from self._decode(header, [page for page in pages if page.strip(b"\0\xff\r\n")])

    def _decode(self, header: bytes, pages: Sequence[bytes]) -> Iterator[Block]:
        """A piece with any fault is halved, until the damaged blocks stand alone."""
        actfast, path, found = self._library("actfast"), self._folder / "piece", None
        path.write_bytes(header + b"".join(pages))
        with suppress(ValueError, OSError):
            found = actfast.read(path)
        series = found["timeseries"] if found else {}
        starts = series.get("low_frequency", {}).get("datetime", np.empty(0)) / 1e9
        # A page of text has no checksum, so its time may be damaged unseen.
        if found and len(starts) == len(pages) > 0 and (np.diff(starts) > 0).all():
            stated = found["metadata"].get("Configuration Info", {}).get("Time Zone", "")
            self.zone = _zone(stated.removeprefix("GMT"))
            yield self._block(series["high_frequency"], starts)
        elif len(pages) > 1:
            yield from self._decode(header, pages[: len(pages) // 2])
            yield from self._decode(header, pages[len(pages) // 2 :])
        else:
            self.damaged += len(pages)

    def _block(self, samples: Any, starts: Floats) -> Block:
        seconds = samples["datetime"] / 1e9
        each, left = divmod(len(seconds), len(starts))
        if each > 1:
            self.block_seconds = (seconds[each - 1] - seconds[0]) * each / (each - 1)
        if self.maker == AXIVITY and each > 1 and not left and len(starts) > 1:
            lengths = np.diff(starts, append=2 * starts[-1] - starts[-2])
            lengths[abs(lengths / self.block_seconds - 1) > _CLOCK_TOLERANCE] = self.block_seconds
            seconds = (starts[:, None] + lengths[:, None] * np.arange(each) / each).ravel()
        rotation = samples["gyroscope"].astype(float) if "gyroscope" in samples else None
        return Block(seconds, samples["acceleration"].astype(float), rotation)

    def _actigraph(self, file: IO[bytes]) -> Iterator[Block]:
        library, path = self._library("pygt3x.reader"), self._folder / "whole.gt3x"
        logging.getLogger("pygt3x").setLevel(logging.CRITICAL)
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        with self._any_fault(), ExitStack() as stack:
            reader = stack.enter_context(library.FileReader(path, num_rows=0))
            self.zone, rate = _zone(str(reader.info.timezone)[:-3]), reader.info.sample_rate
            if reader.nhanes:  # The oldest layout has no times, and the library reads it whole.
                start = reader.info.start_date / _TICKS_PER_SECOND - _SECONDS_TO_1970
                for at in range(0, len(reader.acceleration), _SECONDS_AT_ONCE * rate):
                    rows = reader.acceleration[at : at + _SECONDS_AT_ONCE * rate, 1:4]
                    yield Block(start + (at + np.arange(len(rows))) / rate, rows)
                return
            held: list[Floats] = []
            for rows in chain(self._seconds(reader), [None]):
                held += [] if rows is None else [rows]
                if held and (rows is None or len(held) >= _SECONDS_AT_ONCE):
                    table, held = np.vstack(held), []
                    yield Block(table[:, 0], reader.calibrate_acceleration(table[:, 1:4]))

    def _seconds(self, reader: Any) -> Iterator[Floats]:
        """Rows of time, x, y and z. In idle sleep the device lies still, and stores nothing."""
        kinds, payloads = self._library("pygt3x").Types, self._library("pygt3x.activity_payload")
        decoders = {
            kinds.Activity.value: payloads.read_activity1_payload,
            kinds.Activity2.value: payloads.read_activity2_payload,
            kinds.Activity3.value: payloads.read_activity3_payload,
        }
        rate, last, asleep, now = reader.info.sample_rate, None, False, 0

        def slept(until: int) -> Iterator[Floats]:
            nonlocal last
            while asleep and last is not None and (second := math.floor(last[0]) + 1) < until:
                rows = np.column_stack(
                    [second + np.arange(rate) / rate, np.tile(last[1:], (rate, 1))]
                )
                last = rows[-1]
                yield rows

        for event in reader.read_events():
            if not event.is_checksum_valid:
                self.damaged += 1
                continue
            kind, now = event.header.event_type, event.header.timestamp
            if kind == kinds.Event.value and event.payload in (
                _ENTER_IDLE_SLEEP,
                _LEAVE_IDLE_SLEEP,
            ):
                yield from slept(now)
                asleep = event.payload == _ENTER_IDLE_SLEEP
            elif kind in decoders and len(event.payload) > 1:  # One byte marks a USB connection.
                yield from slept(now)
                rows = decoders[kind](event.payload, now, rate)[:, :4]
                last, asleep = rows[-1], False
                yield rows
        yield from slept(now)

    @contextmanager
    def _any_fault(self) -> Iterator[None]:
        try:
            yield
        except OsslError:
            raise
        except Exception as error:  # The library has no error of its own.
            raise OsslError(
                f"{self.entry.where}: this {self.maker} file is damaged ({str(error)[:80]}). Copy "
                "or download it again."
            ) from None


def devices_in(entries: Sequence[Entry]) -> list[Device]:
    devices = []
    for entry in entries:
        if not entry.live and (len(entries) == 1 or entry.name.endswith(SUFFIXES)):
            with entry.open() as file:
                maker = maker_of(entry, file.read(512))
            devices += [Device(entry, maker)] if maker else []
    return devices


def _zone(offset: str) -> timezone | None:
    with suppress(ValueError):
        signed = offset.strip() if offset.strip().startswith(("+", "-")) else f"+{offset.strip()}"
        return timezone(timedelta(seconds=parse_moment(f"0:00{signed}").offset or 0))
    return None
