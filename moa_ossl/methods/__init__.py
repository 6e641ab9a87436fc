"""The methods, by name. Nothing outside this package asks which method it has."""

from collections.abc import Mapping
from typing import Any

from moa_ossl.errors import require_choice
from moa_ossl.methods.everyday.method import EverydayMethod
from moa_ossl.methods.interface import Method
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.methods.personal import PersonalMethod

METHODS: dict[str, type[Method]] = {}


def register(method: type[Method]) -> None:
    """Let commands and model files name a method."""
    METHODS[method.name] = method


register(PaperMethod)
register(PersonalMethod)
register(EverydayMethod)


def make_method(name: str, settings: Mapping[str, Any]) -> Method:
    require_choice("method", name, tuple(METHODS))
    return METHODS[name].with_settings(settings)
