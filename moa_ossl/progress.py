"""Progress bars, on standard error."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TypeVar

T = TypeVar("T")
_PATIENCE = 2  # seconds before work counts as long
_BAR_LOCK = threading.RLock()


def track(items: Iterable[T], label: str, total: int, show: bool) -> Iterable[T]:
    if not show:
        return items
    from tqdm import tqdm

    # tqdm's own lock is a semaphore for several processes. From Python 3.14 on, that is reported
    # as leaked when a command fails. The subclass leaves the lock of the user's own bars alone.
    bar: type[tqdm[T]] = type("Bar", (tqdm,), {})
    bar.set_lock(_BAR_LOCK)
    live = sys.stderr.isatty()
    return bar(
        items,
        desc=label,
        total=total,
        ncols=79,
        leave=not live,
        mininterval=0.1 if live else 5,
        bar_format="{desc}: {bar} {n_fmt}/{total_fmt} [{elapsed}<{remaining}]",
    )


@contextmanager
def working(label: str, show: bool) -> Iterator[Callable[[float], None]]:
    """Show that long work of unknown size goes on. Yields a way to say how far into a recording."""
    began, done, reached = time.monotonic(), threading.Event(), [0.0]
    live = sys.stderr.isatty()

    def report() -> None:
        wait: float = _PATIENCE
        while not done.wait(wait):
            far = f"{timedelta(seconds=round(reached[0]))} of the recording, " if reached[0] else ""
            line = f"{label}: {far}{time.monotonic() - began:.0f} s so far"
            print(line, end="\r" if live else "\n", file=sys.stderr, flush=True)
            wait = 0.5 if live else 5
        if live and wait != _PATIENCE:
            print(" " * 79, end="\r", file=sys.stderr, flush=True)

    def reach(seconds: float) -> None:
        reached[0] = seconds

    thread = threading.Thread(target=report, daemon=True)
    if show:
        thread.start()
    try:
        yield reach
    finally:
        done.set()
        if show:
            thread.join()
