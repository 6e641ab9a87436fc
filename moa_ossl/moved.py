"""Keeps the module paths of release 0.1.0 importable, for programs and pickles that name them."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = "moa_ossl"
_IN_IO = ("arff", "csvtable", "instances", "labels", "numbers", "text")
_IN_PHONE = ("clock", "columns", "export", "hints", "readings", "sidecars")
_IN_DATASETS = ("cache", "download", "hapt", "motionsense", "simulated")
_IN_FEATURES = ("invariant", "orientation", "segments", "windows")
_IN_REPLICATION = ("experiment", "published", "tables", *(f"table{n}" for n in range(1, 7)))
_IN_AUDIT = ("diagnosis", "evidence", "figures", "page", "sensitivity")

MOVED: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("data", "data.phone", "signals", "paper", "paper.audit"), ()),
    **{f"data.{name}": (f"io.{name}",) for name in _IN_IO},
    **{f"data.phone.{name}": (f"io.phone.{name}",) for name in _IN_PHONE},
    **{f"data.{name}": (f"datasets.{name}",) for name in _IN_DATASETS},
    **{f"signals.{name}": (f"features.{name}",) for name in _IN_FEATURES},
    **{f"paper.{name}": (f"replication.{name}",) for name in _IN_REPLICATION},
    **{f"paper.audit.{name}": (f"replication.audit.{name}",) for name in _IN_AUDIT},
    "data.recording": ("datasets.recording", "io.units"),
    "data.source": ("io.source", "io.containers"),
    "evaluation.folds": ("methods.paper.folds",),
    "features.motion": ("bridge.motion",),
    "models.learner": ("bridge.learner",),
    "models.methods": ("methods",),
    "models.paper": ("methods.paper.method", "methods.paper.members"),
    "models.personal": ("methods.personal", "methods.sequence"),
    "report.evaluation": ("evaluation.result", "evaluation.evaluate"),
    "report.provenance": ("models.provenance",),
    "signals.alignment": ("io.phone.alignment",),
    "signals.cleaning": ("io.signal",),
    "signals.features": ("features.basic",),
    "signals.labelled": ("datasets.own",),
    "signals.loading": ("datasets.loading",),
    "signals.resampling": ("io.resampling",),
}
"""Each former module, and those that hold its names now."""


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        if package != _PACKAGE or name not in MOVED:
            return None
        return ModuleSpec(fullname, self, is_package=not MOVED[name])

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"{_PACKAGE}.{home}"))
            vars(module).update({name: names[name] for name in names if name[0] != "_"})


def install() -> None:
    # First, or a folder of stale bytecode would be taken for the package that was there.
    sys.meta_path.insert(0, _Finder())
