"""phyphox's remote access, in which we call the phone. It is only ever read, never controlled."""

import asyncio
import math
from itertools import zip_longest
from typing import Any
from urllib.parse import quote, urlencode

import aiohttp
import numpy as np
from yarl import URL

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, warn
from moa_ossl.live.hub import SOURCE, Hub
from moa_ossl.live.messages import Message, choose_sensors, parse_json, to_readings
from moa_ossl.recordings.phone.apps.phyphox import pauses_between
from moa_ossl.recordings.phone.columns import ACC, GRAVITY, GYRO, LINEAR

LARGEST_ANSWER = 32 << 20
_SOURCES = {
    "accelerometer": ACC,
    "linear_acceleration": LINEAR,
    "gravity": GRAVITY,
    "gyroscope": GYRO,
}
_BETWEEN_POLLS, _BETWEEN_REQUESTS, _BETWEEN_TRIES = 0.1, 0.01, 1.0  # seconds
_TIMEOUT = aiohttp.ClientTimeout(total=120, sock_connect=3, sock_read=10)

Event = tuple[str, float, float]
"""START or PAUSE, its experiment time, and its system time."""


class _TooLargeError(OsslError):
    pass


def phone_address(text: str) -> URL:
    """From what the app shows. With no port, it is an iPhone's: 80.

    >>> str(phone_address("192.168.0.7:8080/"))
    'http://192.168.0.7:8080'
    """
    try:
        url = URL(text.strip() if "://" in text else f"http://{text.strip()}")
        if url.scheme == "http" and url.host and " " not in url.host and url.path_qs == "/":
            return url.origin()
    except ValueError:
        pass
    raise OsslError(f"{text!r} is no phone's address. Give it as phyphox does: 192.168.0.7:8080.")


class Poller:
    def __init__(self, address: URL, hub: Hub) -> None:
        self._address, self._hub = address, hub
        self._buffers: dict[str, list[str]] = {}
        """Each sensor's buffers of time, x, y and z."""
        self._experiment: object = None
        self._begin_recording()

    async def run(self) -> None:
        """Poll until cancelled. Whatever goes wrong is shown on the page, and tried again."""
        where = f"phyphox at {self._address}"
        async with aiohttp.ClientSession(timeout=_TIMEOUT) as self._client:
            while True:
                problem = ""
                try:
                    await self._poll()
                except (aiohttp.ClientError, OSError):
                    problem = (
                        f"{where}: does not answer. Turn on 'Allow remote access' in its menu, and "
                        "check the address and the network."
                    )
                except OsslError as error:
                    problem, self._buffers = f"{where}: {error}", {}
                except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
                    problem = f"{where}: answers as phyphox does not. Check the address."
                    self._buffers = {}
                if problem:
                    self._hub.stopped = True
                    self._hub.tell("paused", "")
                self._hub.tell(SOURCE, problem)
                await asyncio.sleep(_BETWEEN_TRIES if problem else _BETWEEN_POLLS)

    def _begin_recording(self) -> None:
        self._first_event: Event | None = None
        self._reached: dict[str, float] = {}
        """Each sensor's latest experiment time."""

    async def _poll(self) -> None:
        self._buffers = self._buffers or _buffers_in(await self._get("config"))
        if not self._first_event and not self._reached:
            self._resume(await self._events())
        try:
            answer = await self._get("get", self._query())
        except _TooLargeError:
            await self._skip_ahead()
            return
        if self._experiment != (experiment := answer["status"]["session"]):
            known, self._experiment = self._experiment, experiment
            if known is not None:
                # An iPhone begins a session whenever the app returns, and keeps its readings.
                self._buffers = {}
                return
        # Asked second, so that it has every pause that lies before these readings.
        events = await self._events()
        measuring = answer["status"]["measuring"]
        self._hub.stopped = not measuring
        self._hub.tell("paused", "" if measuring else "phyphox is paused. Press play.", False)
        tables = {kind: _table(answer["buffer"], names) for kind, names in self._buffers.items()}
        if self._was_cleared(events, tables):
            self._begin_recording()
        elif events:
            self._first_event = events[0]
            message = self._message(events, tables)
            self._hub.hear(message)
            await self._hub.take([message] if message.sensors else [])

    async def _events(self) -> list[Event]:
        return [
            (str(event["event"]), float(event["experimentTime"]), float(event["systemTime"]))
            for event in await self._get("time")
        ]

    def _resume(self, events: list[Event]) -> None:
        """Ask only for what an earlier run has not had of this recording."""
        reached = self._hub.follower.repeats.reached(repr(events[0])) if events else 0
        for (kind, at, system), after in zip_longest(events, events[1:]):
            if kind == "START" and system <= reached:
                time = min(at + reached - system, after[1] if after else math.inf)
                # The record's last sample may lie a little after the last reading.
                self._first_event, self._reached = events[0], dict.fromkeys(self._buffers, time - 1)

    def _query(self) -> dict[str, str]:
        """Android takes a negative threshold to mean the last value alone."""
        query: dict[str, str] = {}
        for kind, (times, *axes) in self._buffers.items():
            if (reached := self._reached.get(kind, -1)) < 0:
                query |= dict.fromkeys([times, *axes], "full")
            else:
                query |= {times: repr(reached)} | dict.fromkeys(axes, f"{reached!r}|{times}")
        return query

    def _was_cleared(self, events: list[Event], tables: dict[str, Floats]) -> bool:
        """Only the first client to ask is sent whole buffers, so the events are watched too."""
        went_back = (
            table[-1, 0] < self._reached.get(kind, -math.inf)
            for kind, table in tables.items()
            if len(table)
        )
        return bool(self._first_event) and (events[:1] != [self._first_event] or any(went_back))

    def _message(self, events: list[Event], tables: dict[str, Floats]) -> Message:
        """The app's clock stands still in a pause, so each pause is put back as a gap."""
        pauses = pauses_between(events)
        shifts = np.cumsum([events[0][2] - events[0][1], *(length for _, length in pauses)])
        # A reading timed after a pause began belongs to the next part, whose start is not known.
        limit = events[-1][1] if events[-1][0] == "PAUSE" else math.inf
        fresh = {}
        for kind, table in tables.items():
            times = table[:, 0]
            rows = table[(times > self._reached.get(kind, -math.inf)) & (times <= limit)]
            if len(rows):
                self._reached[kind] = float(rows[-1, 0])
                rows[:, 0] += shifts[np.searchsorted([at for at, _ in pauses], rows[:, 0])]
                fresh[kind] = rows
        return Message(repr(events[0]), to_readings(fresh), apple=False)

    async def _skip_ahead(self) -> None:
        times = {kind: names[0] for kind, names in self._buffers.items()}
        last = (await self._get("get", dict.fromkeys(times.values(), "")))["buffer"]
        self._reached = {kind: float(last[name]["buffer"][-1]) for kind, name in times.items()}
        warn(
            f"phyphox at {self._address}: has over {LARGEST_ANSWER >> 20} MB waiting, which is "
            "passed over. To classify it, export it from the app."
        )

    async def _get(self, path: str, query: dict[str, str] | None = None) -> Any:
        await asyncio.sleep(_BETWEEN_REQUESTS)
        text = f"{self._address}/{path}?{urlencode(query or {}, quote_via=quote)}".rstrip("?")
        async with self._client.get(URL(text, encoded=True), allow_redirects=False) as response:
            if response.status != 200:
                raise OsslError(
                    f"answers /{path} with the status {response.status}. Check the address, and "
                    "that the app is version 1.1.8 or later."
                )
            body = bytearray()
            async for block in response.content.iter_any():
                body += block
                if len(body) > LARGEST_ANSWER:
                    raise _TooLargeError(f"its /{path} is too large. Check the address.")
        return parse_json(bytes(body))


def _buffers_in(config: Any) -> dict[str, list[str]]:
    """Experiments with and without gravity name their buffers alike, so only the source tells."""
    found = {}
    for sensor in config["inputs"]:
        outputs = {key: name for one in sensor.get("outputs", ()) for key, name in one.items()}
        if sensor["source"] in _SOURCES and outputs.keys() >= set("txyz"):
            found[_SOURCES[sensor["source"]]] = [str(outputs[key]) for key in "txyz"]
    if not (chosen := choose_sensors(found)):
        raise OsslError(
            "its experiment has no acceleration with gravity. Open 'Acceleration with g', or add a "
            "simple experiment with the accelerometer and the gyroscope."
        )
    exported = {one["buffer"] for group in config.get("export", ()) for one in group["sources"]}
    if exported and not all(exported.issuperset(found[kind]) for kind in chosen):
        warn(
            "phyphox's experiment does not export its raw readings, and may discard them before "
            "they are read. Prefer a simple experiment."
        )
    return {kind: found[kind] for kind in chosen}


def _table(buffers: Any, names: list[str]) -> Floats:
    """Rows of time, x, y and z. Unknown buffers are left out, as after a change of experiment."""
    columns = [np.array(buffers[name]["buffer"], dtype=float) for name in names]
    table = np.column_stack([column[: min(map(len, columns))] for column in columns])
    rows: Floats = table.reshape(-1, 4)[np.isfinite(table[:, 0])]
    return rows
