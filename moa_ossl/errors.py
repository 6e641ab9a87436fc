"""What goes wrong in ways that the user can mend."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("collected warnings", default=None)


class OsslError(Exception):
    """Bad input or a broken set-up. The message says where, what, and what to do."""


class SetupError(OsslError):
    """Java or the machine cannot do the work. No input is to blame."""


class MissingClassError(SetupError):
    """The class path lacks something."""


class OsslWarning(UserWarning):
    """The work went on, but the user should know."""


def warn(message: str) -> None:
    if (collected := _collected.get()) is None:
        warnings.warn(message, OsslWarning, stacklevel=2)
    else:
        collected.append(message)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Keep this task's warnings in a list. `warnings.catch_warnings` would take every thread's."""
    token = _collected.set(collected := list[str]())
    try:
        yield collected
    finally:
        _collected.reset(token)


def require_choice(what: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise OsslError(f"Unknown {what} {value!r}. Choose one of: {', '.join(choices)}.")
