"""The server's routes. Each lies under the token."""

import math
import time
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import segno
from aiohttp import web
from aiohttp.typedefs import Handler

from moa_ossl.errors import OsslError
from moa_ossl.io.pages import template
from moa_ossl.live.guard import (
    LARGEST_PUSH,
    LARGEST_REQUEST,
    SHOWN_IN_THE_APP,
    Guard,
    add_headers,
    read_json,
)
from moa_ossl.live.hub import Hub
from moa_ossl.live.lessons import LONGEST_NAME
from moa_ossl.live.ownership import Phones
from moa_ossl.live.sensor_logger import Receiver, ShownAlreadyError, TellTheAppError

_REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)


class _Shown(web.Response):
    """A refusal of which the page has its own notice."""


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
        shown = await hub.state(request.query.get("seen"))
        phones = receiver.phones if receiver else Phones((), guarded=True)
        return web.json_response(shown | phones.state(time.monotonic()))

    async def report(_: web.Request) -> web.Response:
        headers = {"Content-Security-Policy": _REPORT_POLICY}
        text = await hub.call_slowly(follower.report)
        return web.Response(text=text, content_type="text/html", headers=headers)

    async def chosen_phone(request: web.Request) -> tuple[Phones, str]:
        [phone] = await _fields(request, hub, phone=str)
        if not receiver:
            raise OsslError("This run reads phyphox, and follows no other phone.")
        return receiver.phones, phone

    async def follow(request: web.Request) -> web.Response:
        phones, phone = await chosen_phone(request)
        phones.follow(phone, time.monotonic())
        hub.wake()
        return _done(hub)

    async def unfollow(request: web.Request) -> web.Response:
        phones, phone = await chosen_phone(request)
        phones.unfollow(phone)
        hub.wake()
        return _done(hub)

    async def owner(request: web.Request) -> web.Response:
        phones, phone = await chosen_phone(request)
        phones.make_owner(phone, time.monotonic())
        await hub.change(lambda: follower.change_owner(phone))
        return _done(hub)

    @web.middleware
    async def show_refusals(request: web.Request, handler: Handler) -> web.StreamResponse:
        """The app shows little of an answer, so the page says why any push was refused."""
        if request.method != "POST" or not request.path.rstrip("/").endswith("/push"):
            return await handler(request)
        try:
            response = await handler(request)
        except web.HTTPException as error:
            hub.refuse(error.text or error.reason)
            raise
        if type(response) is web.Response and response.status not in (200, 500):
            hub.refuse(response.text or "")
        return response

    async def correct(request: web.Request) -> web.Response:
        start, end, label = await _fields(request, hub, start=float, end=float, activity=str)
        kind = await hub.change(lambda: follower.correct(start, end, label))
        response = _done(hub)
        response.headers["Correction-Kind"] = kind
        return response

    async def undo(request: web.Request) -> web.Response:
        [number] = await _fields(request, hub, number=int)
        await hub.change(lambda: follower.undo(number))
        return _done(hub)

    async def sign(request: web.Request) -> web.Response:
        [apple] = await _fields(request, hub, apple=bool)
        await hub.change(lambda: follower.answer_sign(apple))
        return _done(hub)

    async def add_slash(_: web.Request) -> web.Response:
        raise web.HTTPFound(f"/{token}/")

    code = segno.make_qr(about["address"]).svg_data_uri(scale=5, light="white")
    page = template(__package__, "page.html").render(about, code=code, longest_name=LONGEST_NAME)
    script, style = (files(__package__).joinpath(n).read_bytes() for n in ("page.js", "page.css"))
    app = web.Application(middlewares=[show_refusals, guard.check, _explain])
    app.on_response_prepare.append(add_headers)
    app.add_routes(
        [
            web.get(f"/{token}", add_slash),
            web.get(f"/{token}/", _constant(page.encode(), "text/html")),
            web.get(f"/{token}/page.js", _constant(script, "text/javascript")),
            web.get(f"/{token}/page.css", _constant(style, "text/css")),
            web.get(f"/{token}/state", state),
            web.get(f"/{token}/report", report),
            *(
                web.post(f"/{token}/{one.__name__}", one)
                for one in (push, correct, undo, sign, follow, unfollow, owner)
            ),
        ]
    )
    return app


@web.middleware
async def _explain(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except OsslError as error:
        status = SHOWN_IN_THE_APP if isinstance(error, TellTheAppError) else 400
        kind = _Shown if isinstance(error, ShownAlreadyError) else web.Response
        return kind(status=status, text=str(error))


def _done(hub: Hub) -> web.Response:
    if hub.failure:
        return web.Response(status=500, text="moa-ossl has failed. Its terminal says why.")
    return web.Response(text="OK")


def _constant(body: bytes, kind: str) -> Handler:
    async def handle(_: web.Request) -> web.Response:
        return web.Response(body=body, content_type=kind, charset="utf-8")

    return handle


async def _fields(request: web.Request, hub: Hub, **kinds: type) -> list[Any]:
    """No other site can send JSON's content type without asking first, which is refused."""
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Send application/json.")
    body, values = await read_json(request, LARGEST_REQUEST), []
    if isinstance(body, dict) and body.get("run", hub.run) != hub.run:
        raise OsslError("The command was started again since that was chosen. Choose it again.")
    for name, kind in kinds.items():
        value = body.get(name) if isinstance(body, dict) else None
        if kind is float and type(value) is int and abs(value) < 2**53:
            value = float(value)
        if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
            raise OsslError(f"The request needs {name!r}, of the type {kind.__name__}.")
        values.append(value)
    return values
