"""The phone and the page are served while the follower is busy."""

import asyncio
import threading

from helpers import on_a_table
from live_runs import sent, start

from moa_ossl.live.hub import Hub


def test_a_slow_change_holds_up_neither_the_phone_nor_the_page(tmp_path):
    async def run():
        hub, may_end = Hub(start(tmp_path, recording=False, saving=False)), threading.Event()
        change = asyncio.create_task(hub.change(lambda: may_end.wait(30)))
        await asyncio.sleep(0)
        await hub.take(sent(on_a_table(10)))
        during = await hub.state(None)
        may_end.set()
        assert await change
        after = await hub.state(None)
        hub.close()
        return [(state["busy"], bool(state["bouts"])) for state in (during, after)]

    assert asyncio.run(run()) == [(True, False), (False, True)]
