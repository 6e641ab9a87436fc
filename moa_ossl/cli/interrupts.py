"""Ctrl-C, SIGTERM and a terminal that closes, which the commands treat alike."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from moa_ossl.files import discard_partial_files

_HANG_UP = getattr(signal, "SIGHUP", None)
_SIGNALS = [signal.SIGINT, signal.SIGTERM]
if _HANG_UP and signal.getsignal(_HANG_UP) != signal.SIG_IGN:  # nohup asks to go on
    _SIGNALS.append(_HANG_UP)
_received: list[int] = []


@contextmanager
def ending_on_signals() -> Iterator[None]:
    """Unwind on any of the signals, then exit with the shell's status for it and no traceback."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers, hook = [signal.getsignal(number) for number in _SIGNALS], sys.unraisablehook
    _handle_with(_interrupt)
    # An interrupt that lands in a finaliser would be printed, and lost.
    sys.unraisablehook = lambda lost: exit_now(1) if _received else hook(lost)
    try:
        yield
    finally:
        if _received:  # whatever a library has turned the interrupt into
            exit_now(1)
        sys.unraisablehook = hook
        for number, handler in zip(_SIGNALS, handlers, strict=True):
            signal.signal(number, handler or signal.SIG_DFL)


def on_first_signal(action: Callable[[], None]) -> None:
    """Do this in place of being interrupted, once."""

    def handle(*_: object) -> None:
        _handle_with(_interrupt)
        if _HANG_UP:  # A closing terminal and its shell each send one.
            signal.signal(_HANG_UP, signal.SIG_IGN)
        action()

    _handle_with(handle)


def interrupted() -> bool:
    return bool(_received)


def exit_now(status: int) -> NoReturn:
    """Do not wait for folds that are still inside Java."""
    try:
        discard_partial_files()
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(128 + _received[0] if _received else status)


def _interrupt(number: int, _: object) -> None:
    _received.append(number)
    if len(_received) > 1:
        discard_partial_files()
        os._exit(128 + number)
    raise KeyboardInterrupt


def _handle_with(handler: Callable[[int, object], None]) -> None:
    for number in _SIGNALS:
        signal.signal(number, handler)
