"""The server's routes. Each lies under the token."""

import math
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import segno
from aiohttp import web
from aiohttp.typedefs import Handler

from moa_ossl.errors import OsslError
from moa_ossl.live.guard import LARGEST_PUSH, LARGEST_REQUEST, Guard, add_headers, read_json
from moa_ossl.live.hub import Hub
from moa_ossl.live.lessons import LONGEST_NAME
from moa_ossl.live.sensor_logger import Receiver, TellTheAppError
from moa_ossl.report.pages import template

_SHOWN_IN_THE_APP = 499
"""The status whose text Sensor Logger shows."""


def make_app(
    hub: Hub, receiver: Receiver | None, token: str, about: Mapping[str, Any]
) -> web.Application:
    """`about` fills the page's template. With no `receiver`, pushes are turned away."""
    guard, follower = Guard(token), hub.follower

    async def push(request: web.Request) -> web.Response:
        if not receiver:
            raise TellTheAppError("Another phone is already feeding moa-ossl, through phyphox.")
        seconds = await receiver.push(await read_json(request, LARGEST_PUSH))
        # New readings earn what their time would, so a phone that catches up is never refused.
        guard.allowances[True].earn(seconds)
        return _done(hub)

    async def state(request: web.Request) -> web.Response:
        return web.json_response(await hub.state(request.query.get("seen")))

    async def correct(request: web.Request) -> web.Response:
        start, end, label = await _fields(request, start=float, end=float, activity=str)
        await hub.change(lambda: follower.correct(start, end, label))
        return _done(hub)

    async def undo(request: web.Request) -> web.Response:
        [number] = await _fields(request, number=int)
        await hub.change(lambda: follower.undo(number))
        return _done(hub)

    async def sign(request: web.Request) -> web.Response:
        [apple] = await _fields(request, apple=bool)
        await hub.change(lambda: follower.answer_sign(apple))
        return _done(hub)

    async def add_slash(_: web.Request) -> web.Response:
        raise web.HTTPFound(f"/{token}/")

    code = segno.make_qr(about["address"]).svg_data_uri(scale=5, light="white")
    page = template(__package__, "page.html").render(about, code=code, longest_name=LONGEST_NAME)
    script, style = (files(__package__).joinpath(n).read_bytes() for n in ("page.js", "page.css"))
    app = web.Application(middlewares=[guard.check, _explain])
    app.on_response_prepare.append(add_headers)
    app.add_routes(
        [
            web.get(f"/{token}", add_slash),
            web.get(f"/{token}/", _constant(page.encode(), "text/html")),
            web.get(f"/{token}/page.js", _constant(script, "text/javascript")),
            web.get(f"/{token}/page.css", _constant(style, "text/css")),
            web.get(f"/{token}/state", state),
            *(web.post(f"/{token}/{one.__name__}", one) for one in (push, correct, undo, sign)),
        ]
    )
    return app


@web.middleware
async def _explain(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except OsslError as error:
        status = _SHOWN_IN_THE_APP if isinstance(error, TellTheAppError) else 400
        return web.Response(status=status, text=str(error))


def _done(hub: Hub) -> web.Response:
    if hub.failure:
        return web.Response(status=500, text="moa-ossl has failed. Its terminal says why.")
    return web.Response(text="OK")


def _constant(body: bytes, kind: str) -> Handler:
    async def handle(_: web.Request) -> web.Response:
        return web.Response(body=body, content_type=kind, charset="utf-8")

    return handle


async def _fields(request: web.Request, **kinds: type) -> list[Any]:
    """No other site can send JSON's content type without asking first, which is refused."""
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Send application/json.")
    body, values = await read_json(request, LARGEST_REQUEST), []
    for name, kind in kinds.items():
        value = body.get(name) if isinstance(body, dict) else None
        if kind is float and type(value) is int and abs(value) < 2**53:
            value = float(value)
        if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
            raise OsslError(f"The request needs {name!r}, of the type {kind.__name__}.")
        values.append(value)
    return values
