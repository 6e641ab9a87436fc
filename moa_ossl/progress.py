"""Progress bars, on standard error."""

import sys
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def track(items: Iterable[T], label: str, total: int, show: bool) -> Iterable[T]:
    if not show:
        return items
    from tqdm import tqdm

    live = sys.stderr.isatty()
    return tqdm(
        items,
        desc=label,
        total=total,
        ncols=79,
        leave=not live,
        mininterval=0.1 if live else 5,
        bar_format="{desc}: {bar} {n_fmt}/{total_fmt} [{elapsed}<{remaining}]",
    )
