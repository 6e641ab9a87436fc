"""Tables of names whose modules are imported on first use.

The paper's code never imports a layer above it. Where a user's choice needs one, as
`--method personal` and `--data my-folder` do, it goes through such a table.
"""

from collections import UserDict
from importlib import import_module
from typing import Any, TypeVar

Key = TypeVar("Key")


class OnFirstUse(UserDict[Key, Any]):
    """A value that is text names one of our modules, or a name in one, as `module:name`."""

    def __getitem__(self, key: Key) -> Any:
        if not isinstance(value := self.data[key], str):
            return value
        path, _, name = value.partition(":")
        module = import_module(f"moa_ossl.{path}")
        return getattr(module, name) if name else module


LAYERS = OnFirstUse[str](
    Model="recognition.model:Model",
    evaluate_model="recognition.scoring:evaluate_model",
    evaluate_learner="comparison.running:evaluate_learner",
    holds_several="recordings.labelled:holds_several",
    read_own_data="recordings.labelled:read_own_data",
)
"""All that the core takes from the layers, apart from the methods in `methods.METHODS`."""
