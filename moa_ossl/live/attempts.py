"""Writing a live run's outputs so that one which fails costs the others nothing."""

import math
import time
from collections.abc import Callable

from moa_ossl.errors import OsslError

_BETWEEN_TRIES, _LONGEST_HELD, _LONGEST_HELD_AT_THE_END = 1.0, 600, 15  # seconds


class Attempts:
    """Windows refuses a file that another program has open, so that is tried again.

    Any other failure is kept, and raised once every output has had its turn.
    """

    def __init__(self) -> None:
        self._held: dict[str, tuple[float, float]] = {}
        """When each output was first and last refused."""
        self._failure: Exception | None = None
        self._patience: float = _LONGEST_HELD

    def run(self, name: object, write: Callable[[], None]) -> bool:
        """Return whether it was written. If not, the caller must come again."""
        name, now = str(name), time.monotonic()
        since, last = self._held.get(name, (now, -math.inf))
        if now < last + _BETWEEN_TRIES:
            return False
        self._held.pop(name, None)
        try:
            write()
        except PermissionError:
            if now < since + self._patience:
                self._held[name] = since, time.monotonic()
            else:
                self._failure = self._failure or OsslError(
                    f"{name}: cannot be written. Close the program that has it open, or check its "
                    "permissions."
                )
            return False
        except (OSError, OsslError) as error:
            self._failure = self._failure or error
            return False
        return True

    def notices(self) -> list[str]:
        return [
            f"{name}: cannot be written just now. If another program has it open, close that."
            for name in self._held
        ]

    def check(self) -> None:
        if self._failure:
            raise self._failure

    def insist(self, write_all: Callable[[], None]) -> None:
        """At the end of a run, wait a little for whatever is still held."""
        self._held, self._patience = {}, _LONGEST_HELD_AT_THE_END
        write_all()
        while self._held:
            time.sleep(_BETWEEN_TRIES)
            held = dict(self._held)
            write_all()
            if held == self._held:
                break
        self.check()
