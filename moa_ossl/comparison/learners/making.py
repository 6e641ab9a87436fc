"""From what a user names as a Python learner to an untrained one, with its randomness seeded."""

import copy
import inspect
import random
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, MutableMapping, MutableSequence, MutableSet
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import reduce
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from moa_ossl.bridge.jvm import start_jvm
from moa_ossl.comparison.learners.capymoa import capymoa_schema, is_capymoa, rebuilt
from moa_ossl.comparison.learners.python import kind_of_learner
from moa_ossl.errors import warn
from moa_ossl.io.instances import Schema

_SEED_NAMES = ("seed", "random_state")
_WAYS_TO_LEARN = ("fit", "learn", "learn_one", "train")
_CONTAINERS = (MutableMapping, MutableSequence, MutableSet, np.ndarray)
_DEEPEST = 6
_global_generators = threading.Lock()


@dataclass(frozen=True)
class Factory:
    """Makes an untrained learner for each fold: by a call, or as a copy of an object."""

    source: Any
    """An object, a class, a callable or `module:callable`."""
    schema: Schema
    seed: int
    copies: bool = False
    """Whether to copy what the callable returns, because its learners share what they hold."""

    def found(self) -> Any:
        return _imported(self.source) if isinstance(self.source, str) else self.source

    def __call__(self) -> Any:
        found = self.found()
        if isinstance(found, type) or (callable(found) and not kind_of_learner(found)):
            made = self._call(found)
            made = self._untrained_copy(made) if self.copies else made
        else:
            made = self._untrained_copy(found)
        if not is_capymoa(made):
            _seed_parts(made, np.random.default_rng(self.seed))
        return made

    def independent(self, made: Any) -> "Factory":
        """A factory whose learners share nothing that learns. `made` is one of this factory's.

        With `lambda: model` or `lambda: Learner(memory)`, one fold would otherwise train what the
        next one tests.
        """
        other = self()
        theirs = set(map(id, _parts(other)))
        shared = [part for part in _parts(made) if id(part) in theirs]
        if any(map(_learns, shared)):
            return replace(self, copies=True)
        if is_capymoa(made) or not any(isinstance(part, _CONTAINERS) for part in shared):
            return self
        try:
            self._untrained_copy(made)
        except Exception:  # Other people's objects can refuse to be copied in any way.
            warn(
                f"{type(made).__name__} cannot be copied, and its folds share a list, a dictionary "
                "or an array. If it stores what it learns there, its scores are too high."
            )
            return self
        return replace(self, copies=True)

    def _untrained_copy(self, learner: Any) -> Any:
        """Both scikit-learn and River can copy a learner's settings without what it has learned."""
        if is_capymoa(learner):
            return rebuilt(learner, self.schema, self.seed)
        if hasattr(learner, "__sklearn_clone__") or hasattr(learner, "_get_params"):
            # Cloning fails for a subclass that does not store its parameters under their names.
            with suppress(AttributeError, KeyError, RuntimeError, TypeError):
                return (getattr(learner, "__sklearn_clone__", None) or learner.clone)()
        return copy.deepcopy(learner)

    def _call(self, make: Callable[..., Any]) -> Any:
        """CapyMOA's learners need its schema, and so may a callable that makes one."""
        try:
            parameters = inspect.signature(make).parameters
        except ValueError:  # A class that is written in C may have no signature.
            return make()
        given: dict[str, Any] = {
            name: self.seed
            for name, parameter in parameters.items()
            if name == "random_seed" or (name in _SEED_NAMES and parameter.default is None)
        }
        needed = [
            name
            for name, parameter in parameters.items()
            if parameter.default is parameter.empty
            and parameter.kind is parameter.POSITIONAL_OR_KEYWORD
            and name not in given
        ]
        if "schema" in parameters:
            given["schema"] = capymoa_schema(self.schema)
        elif len(needed) == 1 and not isinstance(make, type):
            given[needed[0]] = capymoa_schema(self.schema)
        return make(**given)


def _imported(name: str) -> Any:
    """A module may also lie in the current folder, as it would for `python -m`."""
    start_jvm()  # Importing CapyMOA would start one without our classes.
    module, _, attribute = name.partition(":")
    if not find_spec(module.partition(".")[0]) and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    return reduce(getattr, attribute.split("."), import_module(module))


def _parts(part: Any, seen: set[int] | None = None, depth: int = _DEEPEST) -> Iterator[Any]:
    """A learner, and the objects that it holds."""
    seen = set() if seen is None else seen
    if id(part) in seen or not depth or isinstance(part, type) or inspect.ismodule(part):
        return
    seen.add(id(part))
    yield part
    held = part.values() if isinstance(part, Mapping) else part
    held = held if isinstance(part, Mapping | list | tuple) else ()
    for inner in (*getattr(part, "__dict__", {}).values(), *held):
        yield from _parts(inner, seen, depth - 1)


def _learns(part: Any) -> bool:
    return any(callable(getattr(type(part), name, None)) for name in _WAYS_TO_LEARN)


def _seed_parts(learner: Any, seeds: np.random.Generator) -> None:
    """Give a seed to a learner, and to each of its parts, whose own is None."""
    for part in _parts(learner):
        own = getattr(part, "__dict__", {})
        for name in _SEED_NAMES:
            if own.get(name, 0) is None:
                own[name] = seed = int(seeds.integers(2**31))
                for key, value in own.items():  # River makes its generators at once.
                    if isinstance(value, random.Random | np.random.RandomState):
                        value.seed(seed)
                    elif isinstance(value, np.random.Generator):
                        own[key] = np.random.default_rng(seed)


@contextmanager
def own_global_generators(seed: int) -> Iterator[Callable[[], None]]:
    """Lend Python's and NumPy's global generators to one fold. It yields a call that seeds them."""

    def reseed() -> None:
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002

    with _global_generators:
        before = random.getstate(), np.random.get_state()  # noqa: NPY002
        try:
            yield reseed
        finally:
            random.setstate(before[0])
            np.random.set_state(before[1])  # noqa: NPY002
