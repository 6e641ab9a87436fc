import threading

from moa_ossl.recognition.windowing import ahead


def test_abandoning_items_made_ahead_waits_for_no_thread():
    started, released, finished = (threading.Event() for _ in range(3))

    def items():
        yield 1
        started.set()
        released.wait(10)
        finished.set()
        yield 2

    made = ahead(items())
    assert next(made) == 1
    assert started.wait(10)
    made.close()
    assert not finished.is_set()
    released.set()
