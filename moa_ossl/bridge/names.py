"""What a name stands for among a model's activities. The Java class `ActivityNames` decides."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from moa_ossl.bridge.calls import from_java_text, to_java_text
from moa_ossl.bridge.jvm import ossl_class


def matches(name: str, classes: Sequence[str]) -> tuple[str, ...]:
    """The class with this name, or else those that differ only in case and in marks."""
    return _ask("matches", name, tuple(classes))


def everyday_matches(name: str, classes: Sequence[str]) -> tuple[str, ...]:
    """The same, or else the everyday activities of which it is a synonym."""
    return _ask("everydayMatches", name, tuple(classes))


@lru_cache(maxsize=1024)
def meaning(name: str) -> tuple[str, ...]:
    """The everyday activities that a name stands for: none, one, or both ways on stairs.

    >>> meaning("Jogging"), meaning("rowing")
    (('RUNNING',), ())
    """
    return tuple(map(str, _java().meaning(to_java_text(name))))


def motion_class(name: str) -> int:
    """The kind of motion that an activity is, as the Java class `Exemplars` numbers them."""
    return int(_java().motionClass(to_java_text(name)))


@lru_cache(maxsize=1024)
def _ask(question: str, name: str, classes: tuple[str, ...]) -> tuple[str, ...]:
    found = getattr(_java(), question)(to_java_text(name), list(map(to_java_text, classes)))
    return tuple(map(from_java_text, found))


def _java() -> Any:
    return ossl_class("everyday.ActivityNames")
