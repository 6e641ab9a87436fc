"""Running a live stream from its start to its end."""

import asyncio
import errno
import logging
import socket
from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from typing import Any

from aiohttp import web
from aiohttp.http import HttpProcessingError
from yarl import URL

from moa_ossl.errors import OsslError, warn
from moa_ossl.live.follower import Follower
from moa_ossl.live.hub import Hub
from moa_ossl.live.phyphox import Poller
from moa_ossl.live.routes import make_app
from moa_ossl.live.sensor_logger import Receiver

LOOPBACK = "127.0.0.1"
MOST_CONNECTIONS = 128
_REASONS = {errno.EADDRINUSE: "Address already in use"}
_TICK = 0.1  # seconds
_FOR_DOCUMENTATION = ("192.0.2.1", 9)
"""An address that no host has (RFC 5737)."""


def listen(port: int, lan: bool) -> tuple[socket.socket, str]:
    """Return the socket, and the host and port at which to reach it."""
    try:
        listener = socket.create_server(("" if lan else LOOPBACK, port))
    except OSError as error:
        # On Windows, os.strerror does not know the sockets' numbers.
        reason = _REASONS.get(error.errno or 0) or (error.strerror or "").partition(" (while")[0]
        raise OsslError(
            f"Cannot listen on port {port} ({reason}). Choose another with "
            "--port, or stop what is using it."
        ) from None
    return listener, f"{_lan_address() if lan else LOOPBACK}:{listener.getsockname()[1]}"


def _lan_address() -> str:
    """Connecting a UDP socket sends nothing, but makes the system choose an interface."""
    with suppress(OSError), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect(_FOR_DOCUMENTATION)
        return str(probe.getsockname()[0])
    warn("This computer's address on the network is not known. Put it in place of the host's name.")
    return socket.gethostname()


async def serve(
    follower: Follower,
    listener: socket.socket,
    token: str,
    phyphox: URL | None,
    about: Mapping[str, Any],
    should_end: Callable[[], bool],
) -> None:
    """Serve until told to end, or until an output fails. Either way, save what there is."""
    hub = Hub(follower)
    receiver = Receiver(hub, guarded=bool(about["saved"] or about["record"]))
    hub.tell("start", about["notice"], is_warning=False)
    logger = logging.getLogger(__name__)
    logger.addFilter(_is_our_fault)
    runner = web.AppRunner(
        make_app(hub, None if phyphox else receiver, token, about),
        access_log=None,
        logger=logger,
        auto_decompress=False,
        keepalive_timeout=75,
        shutdown_timeout=2,
    )
    await runner.setup()
    await web.SockSite(runner, listener).start()
    polling = asyncio.create_task(Poller(phyphox, hub).run()) if phyphox else None
    try:
        # Polling, because a signal that reaches one of Java's threads does not wake the loop.
        while not (should_end() or hub.failure or (polling and polling.done())):
            await hub.take(receiver.release())
            # Idle connections need no token, and must not take the files that saving needs.
            for oldest in runner.server.connections[:-MOST_CONNECTIONS] if runner.server else ():
                oldest.force_close()
            await asyncio.sleep(_TICK)
    finally:
        if polling:
            polling.cancel()
        hub.wake()
        await runner.cleanup()
        last = receiver.release(everything=True)
        # The first failure is the cause, so a later one must not hide it.
        with suppress(Exception) if hub.failure else nullcontext():
            await hub.call(lambda: follower.finish(last))
        hub.close()
    if receiver.too_late:
        warn(f"Messages that came too late to be used, and so left gaps: {receiver.too_late}.")
    if polling:
        with suppress(asyncio.CancelledError):
            await polling
    if hub.failure:
        raise hub.failure


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A request that is not HTTP gets its refusal, and no traceback on the terminal."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))
