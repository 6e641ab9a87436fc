"""Where the phone, the page and the follower meet."""

import asyncio
import math
import secrets
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from moa_ossl.errors import warn
from moa_ossl.live.follower import Follower
from moa_ossl.live.messages import Message

T = TypeVar("T")
SOURCE = "source"
"""The topic of what an app lacks. It is the cause of any problem further on, and hides that."""
_LONGEST_POLL, _REFUSAL_SHOWN = 1.5, 60  # seconds
_LONGEST_LAG = 5
"""Readings that begin more seconds than this after the last answer come after a break."""


class Hub:
    """The follower runs on a thread of its own, so that the server can always answer at once."""

    def __init__(self, follower: Follower) -> None:
        self.follower = follower
        self.failure: Exception | None = None
        self.run = secrets.token_hex(4)
        """By it, a page that was open over a restart knows that its times may have moved."""
        self.stopped = False
        """Whether the app is known to be sending nothing, however lately it did."""
        self._slow_calls = 0
        self._known: asyncio.Future[dict[str, Any]] | None = None
        """The follower's state from before the slow calls that are under way."""
        self._notices: dict[str, str] = {}
        self._refusal, self._refused_at, self._heard_from = "", -math.inf, -math.inf
        self._heard_at, self._batch_seconds = -math.inf, 0.0
        self._thread = ThreadPoolExecutor(1)
        self._version, self._changed = 0, asyncio.Event()

    def hear(self, message: Message) -> None:
        """Note that readings have arrived, though they may have to wait for earlier ones."""
        if message.sensors:
            self._heard_at, self._batch_seconds = time.monotonic(), message.seconds
            self._heard_from = message.start

    def refuse(self, reason: str) -> None:
        """Say why a push was refused, for a minute. The terminal is told once in that time."""
        now = time.monotonic()
        if now > self._refused_at + _REFUSAL_SHOWN:
            warn(f"A push was refused. {reason}")
        self._refusal, self._refused_at = f"A push was refused. {reason}", now

    def tell(self, topic: str, notice: str, is_warning: bool = True) -> None:
        """Show a notice on the page, in place of the last on its topic. An empty one clears it."""
        if self._notices.get(topic, "") != notice:
            self._notices[topic] = notice
            self.wake()
            if notice and is_warning:
                warn(notice)

    async def take(self, messages: Sequence[Message] = ()) -> None:
        """Classify these, and save what is due. If that fails, the run ends.

        The phone does not wait for a slow change of the owner's, or its later pushes would pile up
        and be refused.
        """

        def work() -> None:
            try:
                self.follower.take(messages)
                self.follower.save_if_due()
            except Exception as error:
                self.failure = self.failure or error

        done = self.call(work)
        if messages:
            done.add_done_callback(lambda _: self.wake())
        if not (messages and self._slow_calls):
            await done

    async def change(self, action: Callable[[], T]) -> T:
        """Do what the owner asked for, and save it."""
        try:
            return await self.call_slowly(action)
        finally:
            await self.take()

    async def call_slowly(self, action: Callable[[], T]) -> T:
        """As `call`, for what may take many seconds. Meanwhile the state says that it is busy."""
        self._slow_calls += 1
        before, done = self.call(self.follower.state), self.call(action)
        self._known = self._known if self._slow_calls > 1 else before
        self.wake()
        try:
            return await done
        finally:
            self._slow_calls -= 1
            self.wake()

    async def state(self, seen: str | None) -> dict[str, Any]:
        """If the caller has seen the latest version, wait a little for another: a long poll."""
        if seen == str(self._version):
            with suppress(TimeoutError):
                await asyncio.wait_for(self._changed.wait(), _LONGEST_POLL)
        version, busy = self._version, self._slow_calls > 0
        asked = self._known if busy and self._known else self.call(self.follower.state)
        state = dict(await asyncio.shield(asked))
        silence = time.monotonic() - self._heard_at
        problem = state.pop("problem")
        notices = (self._notices | {SOURCE: self._notices.get(SOURCE) or problem}).values()
        refusal = self._refusal if time.monotonic() < self._refused_at + _REFUSAL_SHOWN else ""
        if (
            state["now"]
            and not busy
            and self._heard_from > state["now"]["phone_time"] + _LONGEST_LAG
        ):
            state["now"] = None
        return state | {
            "version": version,
            "run": self.run,
            "silence": silence if math.isfinite(silence) else None,
            "busy": busy,
            "arriving": not self.stopped and silence < 3 + 2 * min(self._batch_seconds, 30),
            "notices": list(filter(None, [*notices, refusal, *state["notices"]])),
        }

    def call(self, action: Callable[[], T]) -> "asyncio.Future[T]":
        """Calls run in the order in which they were made, even if their caller is cancelled."""
        return asyncio.shield(asyncio.wrap_future(self._thread.submit(action)))

    def close(self) -> None:
        self._thread.shutdown(wait=False)

    def wake(self) -> None:
        """Answer the long polls."""
        self._changed.set()
        self._version, self._changed = self._version + 1, asyncio.Event()
