"""The methods, by name. Nothing outside this package asks which method it has."""

from collections.abc import Mapping
from typing import Any

from moa_ossl.errors import require_choice
from moa_ossl.layers import OnFirstUse
from moa_ossl.methods.interface import Method
from moa_ossl.methods.paper.method import PaperMethod

METHODS = OnFirstUse[str](
    paper=PaperMethod,
    personal="recognition.personal:PersonalMethod",
    everyday="recognition.everyday:EverydayMethod",
)


def register(method: type[Method]) -> None:
    """Let commands and model files name a method."""
    METHODS[method.name] = method


def make_method(name: str, settings: Mapping[str, Any]) -> Method:
    require_choice("method", name, tuple(METHODS))
    method: type[Method] = METHODS[name]
    return method.with_settings(settings)
