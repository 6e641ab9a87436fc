"""Whether a learner is the one whose folds the journal holds."""

import hashlib
import inspect
import io
import os
import pickle
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from moa_ossl.comparison.fold_runners import InPython
from moa_ossl.comparison.learners.capymoa import is_capymoa


def identity(resolved: Any) -> str | None:
    """A hash of a learner's settings and code, or None if it might change without the hash.

    The settings are read from the untrained learner itself, and not from the callable that made it,
    so they include any value that a lambda captured.
    """
    learner, named_module = resolved, None
    try:
        if isinstance(resolved, InPython):
            if isinstance(source := resolved.factory.source, str):
                named_module = source.partition(":")[0]
            learner = resolved.factory()
            learner = (type(learner), learner.get_params()) if is_capymoa(learner) else learner
        settings, used = _pickled(learner)
        own = [module for module in used if _is_users_own(module)]
        # A class that was defined in a script or a notebook may read any variable there.
        if (own and not named_module) or b"file:" in settings:
            return None
        code = [_stamp(_file_of(module)) for module in used if module not in own]
        code += map(_content, _with_own_imports(own))
    except Exception:  # Other people's objects can refuse to be pickled in any way.
        return None
    return hashlib.sha256(settings + repr([code, list(_class_path())]).encode()).hexdigest()


def _pickled(value: Any) -> tuple[bytes, list[ModuleType]]:
    """A pickle names classes and functions without their code, so also return their modules."""
    modules = set[str]()

    class Noting(pickle.Pickler):
        def persistent_id(self, obj: Any) -> None:
            if isinstance(obj, type | FunctionType):
                modules.update(one.__module__ for one in getattr(obj, "__mro__", [obj]))

    Noting(out := io.BytesIO()).dump(value)
    return out.getvalue(), [sys.modules[name] for name in sorted(modules)]


def _file_of(module: ModuleType) -> Path | None:
    return Path(file) if (file := getattr(module, "__file__", None)) else None


def _is_users_own(module: ModuleType) -> bool:
    """Whether it is neither Python's, nor ours, nor an installed library's."""
    package, file = module.__name__.partition(".")[0], _file_of(module)
    installed = file and not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return not installed and package not in (*sys.stdlib_module_names, "moa_ossl")


def _with_own_imports(modules: Iterable[ModuleType]) -> list[ModuleType]:
    found = list(modules)
    for module in found:  # The list grows while it is read.
        for value in vars(module).values():
            other = inspect.getmodule(value)
            if other and other not in found and _is_users_own(other):
                found.append(other)
    return found


def _content(module: ModuleType) -> str:
    """A module's code as it was loaded, and the values that it and its classes hold now.

    The file is not enough, since it may have been edited after the module was imported.
    """
    classes = [value for value in vars(module).values() if isinstance(value, type)]
    holders = (module, *(one for one in classes if one.__module__ == module.__name__))
    values = [
        (name, _state(value))
        for holder in holders
        for name, value in vars(holder).items()
        if callable(value) or not name.startswith(("__", "_abc_"))
    ]
    return hashlib.sha256(inspect.getsource(module).encode() + pickle.dumps(values)).hexdigest()


def _state(value: Any) -> Any:
    """What can be pickled of a value. A pickle of a function would hold only its name."""
    if isinstance(value, property):
        return _state(value.fget)
    if isinstance(value, staticmethod | classmethod):
        return _state(value.__func__)
    if isinstance(value, FunctionType):
        return _state(value.__code__), value.__defaults__, value.__kwdefaults__
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, [_state(constant) for constant in value.co_consts]
    if isinstance(value, frozenset):  # Its order differs from one process to the next.
        return sorted(map(repr, value))
    return value.__name__ if isinstance(value, ModuleType | type) else value


def _class_path() -> Iterator[str]:
    """A Java developer may compile a learner again between two runs."""
    for entry in filter(None, os.environ.get("CLASSPATH", "").split(os.pathsep)):
        path = Path(entry)
        files = path.parent.glob("*.jar") if path.name == "*" else [path]
        yield from map(_stamp, sorted(path.rglob("*.class") if path.is_dir() else files))


def _stamp(file: Path | None) -> str:
    """It changes when the file is installed or compiled again."""
    return (
        f"{file} {file.stat().st_size} {file.stat().st_mtime_ns}" if file and file.exists() else ""
    )
