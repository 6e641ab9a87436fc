"""Cutting samples into windows as they come, apart from the learner."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from moa_ossl.arrays import Floats, Ints
from moa_ossl.features.windows import Sliding

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Place:
    """How far a stream has come."""

    recording: int
    """How many unbroken stretches it has begun."""
    position: int
    """The number of the first pending sample."""
    pending: Floats
    """Samples that the next window starts with."""

    @property
    def end(self) -> int:
        """The number of the next sample."""
        return self.position + len(self.pending)

    def after_gap(self, samples: int) -> "Place":
        return self.after_break(self.end + samples)

    def after_break(self, position: int) -> "Place":
        return Place(self.recording + 1, position, self.pending[:0])

    def cut(self, samples: Floats, sliding: Sliding) -> tuple[Floats, Ints, "Place"]:
        """The pending samples with these, where whole windows start in them, and the next place."""
        joined = np.concatenate([self.pending, samples])
        starts = sliding.starts(len(joined))
        used = len(starts) * sliding.step
        return joined, starts, Place(self.recording, self.position + used, joined[used:].copy())


def ahead(items: Iterator[T]) -> Iterator[T]:
    """Make each item on another thread while the one before is in use. None ends them."""
    pool, context = ThreadPoolExecutor(1), copy_context()  # which knows where warnings go

    def make() -> T | None:
        return context.run(lambda: next(items, None))

    try:
        coming = pool.submit(make)
        while (item := coming.result()) is not None:
            coming = pool.submit(make)
            yield item
    finally:
        # The collector may close this while it holds a lock that waiting for a thread needs.
        pool.shutdown(wait=False)
