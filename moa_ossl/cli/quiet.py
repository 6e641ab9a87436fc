"""Keeping what other people's code prints out of our results."""

import atexit
import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stdout, suppress
from pathlib import Path

from moa_ossl.bridge.jvm import java_class


@contextmanager
def printing_to_standard_error() -> Iterator[None]:
    """Send there whatever Python, Java or C prints, and undo any change of the current folder."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr), chdir(Path.cwd()):
            yield
    finally:
        with suppress(Exception):  # Java may be gone, and Windows has no one C library.
            sys.stdout.flush()
            java_class("java.lang.System").out.flush()
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
        # Handlers run last first, so this comes before any that a learner has registered.
        atexit.register(_divert_for_good)


def _divert_for_good() -> None:
    with suppress(OSError, ValueError):
        sys.stdout.flush()
        os.dup2(2, 1)
