import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from moa_ossl.live.messages import Message
from moa_ossl.live.ordering import LEAST_WAIT, LONGEST_WAIT, ReorderBuffer
from moa_ossl.recordings.phone.readings import Readings


def message(number, recording="a", start=0):
    readings = Readings("gravity", start + number + np.array([0, 0.9]), np.ones((2, 3)))
    return Message(recording, {"gravity": readings}, number=number)


def passed(buffer, now, *messages):
    for one in messages:
        buffer.add(one, now)
    return [one.start for one in buffer.release(now)]


@given(st.lists(st.tuples(st.integers(0, 25), st.floats(0, 4)), max_size=80))
def test_each_message_passes_once_and_in_order_or_is_counted_as_too_late(arrivals):
    buffer, now, released, refused = ReorderBuffer(), 0, [], []
    for number, pause in arrivals:
        now += pause
        refused += [number] * (not buffer.add(message(number), now))
        released += passed(buffer, now)
    released += passed(buffer, math.inf)
    assert released == sorted(set(released))
    assert {number for number, _ in arrivals} == {*released, *refused}
    assert buffer.too_late == sum(number not in released for number in refused)


@given(st.permutations(range(40)))
def test_no_message_is_lost_to_any_shuffle_of_a_burst(order):
    buffer = ReorderBuffer()
    released = [s for at, n in enumerate(order) for s in passed(buffer, at / 10, message(n))]
    assert released == list(range(40))


def test_a_missing_message_is_waited_for_longer_after_others_were_late():
    buffer = ReorderBuffer()
    assert passed(buffer, 0, message(0), message(2)) == [0]
    assert passed(buffer, LEAST_WAIT - 0.1, message(3)) == []
    assert passed(buffer, LEAST_WAIT) == [2, 3]
    assert passed(buffer, 10, message(1), message(3), message(5)) == []
    assert (buffer.too_late, passed(buffer, 10 + LEAST_WAIT)) == (1, [])
    assert passed(buffer, 10 + LONGEST_WAIT) == [5]


def test_a_new_recording_waits_only_for_the_end_of_the_one_before():
    buffer = ReorderBuffer()
    assert passed(buffer, 0, message(0)) == [0]
    assert passed(buffer, 1, message(0, "b", 50)) == []
    assert passed(buffer, 2, message(1)) == [1]
    assert passed(buffer, 7, message(1, "b", 50)) == [50, 51]
    assert passed(buffer, 20, message(1), message(2), message(0, "c", 90)) == [90]
    assert buffer.too_late == 1


def test_a_recording_that_is_joined_late_or_numbered_anew_goes_on():
    buffer = ReorderBuffer()
    assert passed(buffer, 0, message(701), message(700)) == []
    assert passed(buffer, LEAST_WAIT) == [700, 701]
    assert passed(buffer, 6, message(0, start=900)) + passed(buffer, 6 + LEAST_WAIT) == [900]
    assert passed(buffer, 12, message(1, start=900)) == [901]
