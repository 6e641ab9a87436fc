"""The owner's phone stays the owner's, whoever else is followed for a while."""

import time
from dataclasses import replace

import pytest
from helpers import on_a_table
from live_runs import sent, start
from phones import NOON

from moa_ossl import OsslError
from moa_ossl.live.clocks import DayClock
from moa_ossl.live.ownership import PHYPHOX, Phones


def ten_seconds(at, device):
    return sent(on_a_table(10), at, device=device, session=str(at), period=5)


def test_another_phone_needs_consent_where_anything_is_kept_and_the_owner_can_return():
    phones = Phones(["mine"], guarded=True)
    assert "agree" in phones.refusal("theirs", 999)
    assert (phones.turned_away(999), phones.followed) == ("theirs", None)
    phones.follow("theirs", 1000)
    assert (phones.refusal("theirs", 1001), phones.turned_away(1001)) == ("", None)
    assert (phones.refusal("mine", 1002), phones.followed) == ("", "mine")
    assert "after 60 s" in phones.refusal("theirs", 1003)
    assert not phones.refusal("theirs", 1063)
    with pytest.raises(OsslError, match="not the one"):
        phones.follow("a third", 1064)
    phones = Phones([], guarded=False)
    said = [phones.refusal(*push) for push in (("a", 0), ("b", 59), ("b", 61), ("a", 62))]
    assert list(map(bool, said)) == [False, True, False, False]


@pytest.mark.parametrize("guarded", [True, False])
def test_a_guest_that_was_dismissed_stays_out_and_the_owner_cannot_be(guarded):
    phones = Phones([], guarded)
    assert (phones.refusal("mine", 0), bool(phones.refusal("theirs", 1))) == ("", True)
    phones.follow("theirs", 2)
    phones.unfollow("theirs")
    assert "agree" in phones.refusal("theirs", 999)
    with pytest.raises(OsslError, match="not a guest"):
        phones.unfollow("mine")


@pytest.mark.parametrize("kept", [{"recording": False}, {"loaded": False, "saving": False}])
def test_a_guest_is_forgotten_by_the_next_run_and_a_new_phone_is_not(tmp_path, kept):
    start(tmp_path, **kept).finish(ten_seconds(0, "mine") + ten_seconds(24 * 3600, "guest"))
    again = start(tmp_path, **kept)
    assert again.phones == ["mine"]
    again.change_owner("new")
    again.finish([])
    assert start(tmp_path, **kept).phones == ["new"]


@pytest.mark.parametrize("kept", [{"recording": False}, {"loaded": False, "saving": False}])
def test_what_was_made_with_phyphox_has_an_owner(tmp_path, kept):
    start(tmp_path, **kept).finish(replace(m, phone="") for m in ten_seconds(0, ""))
    phones = Phones(start(tmp_path, **kept).phones, guarded=True)
    assert (phones.owner, "agree" in phones.refusal("any", 0)) == (PHYPHOX, True)


def test_a_new_record_takes_its_owner_from_the_model_though_that_is_not_saved(tmp_path):
    start(tmp_path, recording=False).finish(ten_seconds(0, "mine"))
    assert start(tmp_path, recording=False, saving=False).phones == []
    start(tmp_path, saving=False).finish(ten_seconds(20, "guest"))
    assert start(tmp_path, loaded=False, saving=False).phones == ["mine"]


@pytest.mark.parametrize("error", [-480, 480, -24 * 3600])
def test_a_guests_clock_moves_none_of_the_owners_bouts(tmp_path, error):
    def times(follower):
        state = follower.state()
        zeros = [(0, state["zero"]), *state["later_zeros"]]
        first, *_, last = state["bouts"]
        return [
            at + [zero for since, zero in zeros if since <= at][-1] - NOON
            for at in (first[0], last[1])
        ]

    follower = start(tmp_path)
    follower.take(ten_seconds(0, "mine") + ten_seconds(20 + error, "guest"))
    assert ("guest is" in str(follower.state()["notices"])) == (error < 0)
    follower.finish(ten_seconds(40, "mine"))
    assert times(follower) == times(start(tmp_path)) == pytest.approx([0, 50], abs=0.1)


def test_a_guests_readings_are_never_placed_in_the_future():
    clock, now = DayClock(None), time.time()
    clock.place(now - 60, 0, "mine")
    assert clock.place_guest(now + 477, now + 480, 500, "guest") == pytest.approx(57 * 50, abs=250)
    assert "ahead" in clock.notices("guest")[0]
