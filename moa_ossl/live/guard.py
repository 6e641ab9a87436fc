"""Who may ask, how often, and for how much."""

import asyncio
import ipaddress
import math
import re
import secrets
import socket
import time
from collections import defaultdict
from contextlib import suppress
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from yarl import URL

from moa_ossl.live.messages import parse_json
from moa_ossl.live.sensor_logger import TellTheAppError

LARGEST_PUSH, LARGEST_REQUEST = 16 << 20, 4 << 10
"""Half a minute of every motion sensor at 400 Hz is about 10 MB."""
SHOWN_IN_THE_APP = 499
"""The status whose text Sensor Logger shows."""
TOKEN_LETTERS, TOKEN_LENGTH = "abcdefghjkmnpqrstuvwxyz23456789", 18
"""Of a random token, which is easy to type on a phone and has 89 bits."""
REQUESTS_PER_SECOND, BURST, MOST_AT_ONCE = 50, 200, 32
_SECONDS_TO_SEND = 15
_WRONG_TOKEN = "Wrong token. Use the whole address that was printed."
_STALE = (
    "The token in the push URL is an earlier run's. Copy the new URL from the page, or start the "
    "command with the old one as --token."
)
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Allowance:
    """A token bucket, and a count of the requests in hand."""

    def __init__(self) -> None:
        self.in_hand = 0
        self._tokens, self._filled_at = 0.0, -math.inf

    def earn(self, seconds: float) -> None:
        self._tokens = min(self._tokens + seconds * REQUESTS_PER_SECOND, BURST)

    def spend(self, now: float) -> bool:
        self.earn(now - self._filled_at)
        self._filled_at, allowed = now, self._tokens >= 1 and self.in_hand < MOST_AT_ONCE
        if allowed:
            self._tokens -= 1
        return allowed


class Guard:
    """The phone and the page have an allowance each, and whoever lacks the token spends neither."""

    def __init__(self, token: str) -> None:
        self._token = token
        self.allowances = defaultdict[bool, Allowance](Allowance)
        """By whether it is the phone's."""

    @web.middleware
    async def check(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        token, _, route = request.rel_url.raw_path[1:].partition("/")
        if not secrets.compare_digest(token.encode(errors="replace"), self._token.encode()):
            stale = len(token) == TOKEN_LENGTH and set(token) <= set(TOKEN_LETTERS)
            if stale and route == "push" and not _from_another_site(request):
                return web.Response(status=SHOWN_IN_THE_APP, text=_STALE)
            raise web.HTTPForbidden(text=_WRONG_TOKEN)
        if not _names_this_computer(request.host):
            raise web.HTTPForbidden(text="Unknown host name. Use the address that was printed.")
        following_a_link = not route and request.headers.get("Sec-Fetch-Dest") == "document"
        if _from_another_site(request) and not following_a_link:
            raise web.HTTPForbidden(text="Other sites' pages may not use this address.")
        allowance = self.allowances[route == "push"]
        if not allowance.spend(time.monotonic()):
            raise web.HTTPTooManyRequests(
                text=f"Too many requests. Send at most {REQUESTS_PER_SECOND} a second.",
                headers={"Retry-After": "1"},
            )
        allowance.in_hand += 1
        try:
            return await handler(request)
        finally:
            allowance.in_hand -= 1


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)


async def read_json(request: web.Request, largest: int) -> Any:
    """Of a body that says that it is too large, only the beginning is read."""
    body, size = bytearray(), request.content_length or 0
    try:
        async with asyncio.timeout(_SECONDS_TO_SEND):
            while size <= largest and (block := await request.content.readany()):
                body += block
                size = max(size, len(body))
    except (TimeoutError, ConnectionError, web.RequestPayloadError):
        raise web.HTTPRequestTimeout(text="The message did not arrive whole and in time.") from None
    if size > largest:
        text = f"The message is over {largest:,} bytes. Send smaller batches, or fewer sensors."
        with suppress(TimeoutError, ConnectionError, web.RequestPayloadError):
            body = body or bytearray(await asyncio.wait_for(request.content.readany(), 1))
        if re.search(rb'"(messageId|payload)"', body[:999]):
            raise TellTheAppError(text)
        raise web.HTTPRequestEntityTooLarge(largest, size, text=text)
    return parse_json(bytes(body))


def _names_this_computer(host: str) -> bool:
    """Any other name could be another site's, pointed at this address: DNS rebinding."""
    own = socket.gethostname().lower()
    try:
        name = URL(f"http://{host}").host or ""
        return name in ("localhost", own, f"{own}.local") or bool(ipaddress.ip_address(name))
    except ValueError:
        return False


def _from_another_site(request: web.Request) -> bool:
    """Browsers send these headers, and no page can forge them. The apps send neither."""
    own = f"http://{request.host}"
    site = request.headers.get("Sec-Fetch-Site", "none")
    return request.headers.get("Origin", own) != own or site not in ("none", "same-origin")
