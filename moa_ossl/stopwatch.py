"""Processor time, by what it was spent on."""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager


class Stopwatch:
    """It counts the calling thread's time, in Java too, so folds beside it do not add to it."""

    def __init__(self) -> None:
        self._seconds = defaultdict[Hashable, float](float)

    @contextmanager
    def timing(self, key: Hashable = None) -> Iterator[None]:
        began = time.thread_time()
        yield
        self._seconds[key] += time.thread_time() - began

    def total(self, *keys: Hashable) -> float:
        """Of these keys, or else of all."""
        return sum(self._seconds[key] for key in keys or list(self._seconds))
