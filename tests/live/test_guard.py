"""What the server refuses. None of it may reach the model, or end the run."""

import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from helpers import here, on_a_table
from phones import Live, android, pushes

from moa_ossl import OsslError
from moa_ossl.live.guard import BURST, LARGEST_PUSH, MOST_AT_ONCE, REQUESTS_PER_SECOND, Allowance
from moa_ossl.live.server import MOST_CONNECTIONS

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
CORRECTION = {"start": 0, "end": 9, "activity": "rowing"}
ROUTES = {"": None, "page.js": None, "state": None, "correct": CORRECTION, "undo": {"number": 1}}
ROUTES |= {"sign": {"apple": True}, "push": pushes(android(on_a_table(1)))[0]}


@pytest.fixture(scope="module")
def live():
    with Live() as running:
        running.push(pushes(android(on_a_table(10))))
        yield running
        state = running.state()
        assert (state["now"]["end"], state["corrections"]) == (10, [])
        assert all("A push was refused" in line for line in running.stop().splitlines())


def connect(live):
    return socket.create_connection(("127.0.0.1", live.url.port), timeout=30)


def test_strangers_and_other_sites_get_nothing(live):
    assert live.url.hostname == "127.0.0.1"
    assert len(live.url.path) > 16
    for route, body in ROUTES.items():
        for prefix in ("/", "/wrong/", live.url.path[:-2] + "/", "/%ff%00/"):
            assert live.ask(route, body, prefix=prefix)[0] == 403
        for headers in (
            {"Origin": "http://other.example"},
            {"Origin": "null"},
            {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
            {"Host": "other.example"},
        ):
            assert live.ask(route, body, headers)[0] == 403
    assert live.ask("correct", CORRECTION, {"Content-Type": "text/plain"})[0] == 415
    a_link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert [live.ask(route, None, a_link)[0] for route in ("", "state")] == [200, 403]


def test_bad_requests_are_refused_with_the_reason(live):
    good = ROUTES["push"]

    def with_reading(**changes):
        return good | {"payload": [good["payload"][0] | changes]}

    for route, body, reason in [
        ("push", b"[" * 100_000, "nested over 32"),
        ("push", b'{"payload": [', "not JSON"),
        ("push", b"\xff\xfe{\0}\0", "not JSON"),
        ("push", b"1" * 9999, "not JSON"),
        ("push", [], "no list of readings"),
        ("push", good | {"payload": [1]}, "no list of readings"),
        ("push", good | {"messageId": "0"}, "messageId"),
        ("push", good | {"sessionId": "x" * 999}, "sessionId"),
        ("push", with_reading(name=None), "Reading 1"),
        ("push", with_reading(values=[1, 2, 3]), "Reading 1"),
        ("push", with_reading(time=10**400), "Reading 1"),
        ("push", with_reading(time=10**19), "2100"),
        ("push", with_reading(values={"x": 1e308, "y": 0, "z": 0}), "more than any phone"),
        ("correct", CORRECTION | {"end": float("nan")}, "'end'"),
        ("correct", CORRECTION | {"start": 1e308}, "needs 4 s"),
        ("correct", CORRECTION | {"end": -1e308}, "needs 4 s"),
        ("correct", CORRECTION | {"end": 3}, "needs 4 s"),
        ("correct", CORRECTION | {"activity": " \n"}, "a name"),
        ("correct", CORRECTION | {"activity": "x" * 61}, "a name"),
        ("undo", {"number": 7}, "no correction 7"),
        ("sign", {"apple": "yes"}, "'apple'"),
    ]:
        status, text = live.ask(route, body)
        assert (status, reason in text) == (400, True), text


def test_a_body_that_is_too_large_or_no_http_is_refused_at_once(live):
    start = f"POST {live.url.path}push HTTP/1.1\r\nHost: {live.url.netloc}\r\n"
    for request, status in [
        (f"{start}Content-Length: {LARGEST_PUSH + 1}\r\n\r\n", b" 413 "),
        ("\x16\x03\x01 no HTTP\r\n\r\n", b" 400 "),
    ]:
        with connect(live) as connection:
            connection.sendall(request.encode())
            assert status in connection.recv(99)
    with connect(live) as connection:  # The phone leaves the network in the middle of a message.
        connection.sendall(f"{start}Content-Length: 99\r\n\r\n[".encode())
    assert live.ask("push", iter([b" " * LARGEST_PUSH, b"{}"]))[0] == 413


def test_idle_connections_cannot_pile_up(live):
    with ExitStack() as stack:
        idle = [stack.enter_context(connect(live)) for _ in range(MOST_CONNECTIONS + 1)]
        assert idle[0].recv(1) == b""
        assert live.ask("")[0] == 200


def test_a_flood_is_refused_and_leaves_the_page_its_own_allowance():
    with Live() as live, ThreadPoolExecutor(4) as pool:
        assert 429 in pool.map(lambda _: live.ask("push", b"{}")[0], range(4 * BURST))
        assert live.ask("")[0] == 200


def test_the_allowance_refills_with_time_and_with_new_readings():
    allowance = Allowance()
    assert sum(allowance.spend(0) for _ in range(999)) == BURST
    assert sum(allowance.spend(1) for _ in range(999)) == REQUESTS_PER_SECOND
    allowance.earn(2)
    assert sum(allowance.spend(1) for _ in range(999)) == 2 * REQUESTS_PER_SECOND
    allowance.in_hand = MOST_AT_ONCE
    assert not allowance.spend(99)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--token", "a/b"], "letters, digits"),
        (["--token", ""], "letters, digits"),
        (["--phyphox", "https://127.0.0.1"], "no phone's address"),
        (["--phyphox", "127.0.0.1:port"], "no phone's address"),
        (["--phyphox", "127.0.0.1", "--sign", "apple"], "Leave out --sign"),
        (["--sign", "both"], "Unknown sign"),
        (["--save", "-"], "Name a file"),
        (["--record", __file__], "not a folder"),
        ([__file__, "-o", __file__], "would overwrite"),
    ],
)
def test_bad_options_are_refused(options, reason):
    with pytest.raises(OsslError, match=reason):
        here("live", "--port", "0", *options)
