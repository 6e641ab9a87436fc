"""Keeps the module paths and names of earlier releases working, for programs and pickles."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

_PACKAGE = "moa_ossl"


def _each(former: str, present: str, modules: str) -> dict[str, tuple[str, ...]]:
    """Some modules that moved from one package to another, and kept their names."""
    return {f"{former}.{name}": (f"{present}.{name}",) for name in modules.split()}


def _joined(former: str, present: str, modules: str) -> dict[str, tuple[str, ...]]:
    """Some modules of one package whose names are now all in one module."""
    return {f"{former}.{name}": (present,) for name in modules.split()}


_APPS = "recordings.phone.apps"

MOVED: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("data", "data.phone", "signals", "paper", "paper.audit"), ()),
    **dict.fromkeys(("models", "report", "io.phone", "methods.everyday", "methods.learners"), ()),
    **_each("data", "io", "arff csvtable instances labels numbers text"),
    **_each("data", "datasets", "cache download hapt motionsense simulated"),
    **_each("data.phone", "io.phone", "clock columns export hints readings sidecars"),
    **_each("signals", "features", "invariant orientation segments windows"),
    **_each("paper", "replication", "experiment published tables"),
    **_each("paper", "replication", "table1 table2 table3 table4 table5 table6"),
    **_each("paper.audit", "replication.audit", "diagnosis evidence figures page sensitivity"),
    **_each("io", "recordings", "devices labels labels.rows labels.spelling labels.times"),
    **_each("io.phone", "recordings.phone", "alignment batches calibration clock columns export"),
    **_each("io.phone", "recordings.phone", "completeness faults files impossible logger names"),
    **_each("io.phone", "recordings.phone", "apps readings wall"),
    **_each("io.phone.apps", _APPS, "app phyphox sensor_logger"),
    **_joined("io.phone.apps", f"{_APPS}.platforms", "physics_toolbox sensorlog studies"),
    **_joined("io.phone.apps", f"{_APPS}.research", "actigraph geneactiv wisdm"),
    **_each("models", "recognition", "contents lesson_book migration model modelfile novelty"),
    **_each("models", "recognition", "running saving stream teaching timeline windowing"),
    **_each("methods", "recognition", "personal sequence"),
    **_each("methods.everyday", "recognition.fitting", "contexts examples mechanics network"),
    **_each("methods.everyday", "recognition.fitting", "perceptron postures simulation wearers"),
    **_each("methods.learners", "comparison.learners", "baseline capymoa making python"),
    **_each("evaluation", "comparison", "batches budget design fold_runners"),
    **_each("replication", "comparison", "beyond compare"),
    **_each("report", "io", "pages plotting"),
    **_each("report", "evaluation", "confusion_plot sweep_plot"),
    **_each("report", "recognition.report", "colours day day_page day_summary doubts"),
    **_joined("report", "recognition.report.plots", "day_plot signal_plot"),
    **_joined("live", "live.outputs", "attempts logs"),
    "cli.standard_input": ("cli.opening",),
    "data.recording": ("datasets.recording", "io.units"),
    "data.source": ("io.source", "io.containers"),
    "datasets.instances": ("comparison.streams", "comparison.stream_files"),
    "datasets.own": ("recordings.labelled",),
    "evaluation.comparing": ("comparison.running",),
    "evaluation.comparison": ("comparison.scores",),
    "evaluation.folds": ("methods.paper.folds",),
    "evaluation.seconds": ("recognition.seconds",),
    "features.motion": ("bridge.motion",),
    "io.containers.generated": ("io.source",),
    "io.nesting": ("io.text",),
    "io.phone.hints": ("io.hints",),
    "io.phone.series": ("recordings.phone.files",),
    "io.phone.sidecars": ("recordings.phone.apps.app",),
    "io.record": ("recordings.record", "recordings.opening"),
    "io.signal": ("recordings.signal", "recordings.opening"),
    "live.day_clock": ("live.clocks",),
    "live.day_report": ("live.today",),
    "live.phones": ("live.ownership",),
    "live.repeats": ("live.ordering",),
    "methods.everyday.activities": ("recognition.activities",),
    "methods.everyday.method": ("recognition.everyday",),
    "methods.learners.java": ("methods.moa_engine", "comparison.learners.taught"),
    "models.learner": ("bridge.learner",),
    "models.methods": ("methods",),
    "models.paper": ("methods.paper.method", "methods.paper.members"),
    "models.personal": ("methods.personal", "methods.sequence"),
    "models.provenance": ("evaluation.provenance",),
    "report.comparison": ("comparison.result",),
    "report.comparison_page": ("comparison.page",),
    "report.comparison_plot": ("comparison.plot",),
    "report.comparison_text": ("comparison.text", "comparison.sentences"),
    "report.evaluation": ("evaluation.result", "evaluation.evaluate"),
    "report.formats": ("io.formats", "recognition.report.rows", "evaluation.run", "io.units"),
    "report.provenance": ("evaluation.provenance",),
    "report.table": ("replication.result",),
    "signals.alignment": ("io.phone.alignment",),
    "signals.cleaning": ("io.signal",),
    "signals.features": ("features.basic",),
    "signals.labelled": ("datasets.own",),
    "signals.loading": ("datasets.loading",),
    "signals.resampling": ("io.resampling",),
}
"""Each former module, and the modules that hold its names now."""

RENAMED: dict[str, dict[str, str]] = {
    "cli.experiments": {"evaluate": "cli.evaluate.evaluate"},
    "cli.options": {
        "Settings": "cli.options.MethodOptions",
        "load_model": "cli.opening.load_model",
        "open_recording": "cli.opening.open_recording",
    },
    "cli.recordings": {"Rows": "cli.options.Rows", "classify": "cli.classify.classify"},
    "evaluation.batches": {
        "Batch": "comparison.batches.LearnerGroup",
        "Batches": "comparison.batches.LearnerGroups",
    },
    "evaluation.budget": {
        "Outcome": "comparison.budget.BudgetRun",
        "Ask": "methods.prequential.Ask",
    },
    "evaluation.sweep": {"Grid": "evaluation.sweep.ParameterGrid"},
    "io.csvtable": {"split_fields": "io.cells.split_fields"},
    "io.devices": {"GENEACTIV": "io.containers.GENEACTIV"},
    "io.table": {"Table": "io.table.SourceTable"},
    "live.follower": {"Settings": "live.follower.LiveSettings"},
    "live.today": {"Correction": "live.corrections.BoutCorrection"},
    "methods": {
        "EverydayMethod": "recognition.everyday.EverydayMethod",
        "PersonalMethod": "recognition.personal.PersonalMethod",
    },
    "methods.engine": {
        "Trace": "methods.prequential.Trace",
        "Unlabelled": "methods.prequential.Unlabelled",
    },
    "report.day_summary": {"Clock": "recognition.report.day_summary.ReportClock"},
    "report.formats": {
        "signal_rows": "recordings.signal.signal_rows",
        "to_json": "files.to_json",
        "to_terminal": "grids.to_terminal",
    },
    "report.plotting": {"colour": "io.colours.colour"},
    "studies.diary": {"Entry": "studies.diary.DiaryInterval"},
    "studies.outcome": {
        "Classifier": "studies.outcome.PersonClassifier",
        "Outcome": "studies.outcome.PersonResult",
    },
}
"""By module, each single name that it has lost, and the full name that replaces it."""


def _add_former_names(module: ModuleType) -> None:
    """Let a module find its former names on first use, so that it imports nothing more."""
    name = module.__name__.partition(".")[2]

    def find(attribute: str) -> Any:
        if present := RENAMED.get(name, {}).get(attribute):
            home, _, attribute = present.rpartition(".")
            return getattr(import_module(f"{_PACKAGE}.{home}"), attribute)
        for home in () if attribute.startswith("_") else MOVED.get(name, ()):
            if hasattr(holder := import_module(f"{_PACKAGE}.{home}"), attribute):
                return getattr(holder, attribute)
        raise AttributeError(f"module {module.__name__!r} has no attribute {attribute!r}")

    vars(module)["__getattr__"] = find


class _RenamedLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_former_names(module)


class _Finder(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        if package != _PACKAGE:
            return None
        if name in MOVED:
            has_modules = any(other.startswith(f"{name}.") for other in MOVED)
            return ModuleSpec(fullname, self, is_package=has_modules)
        spec = PathFinder.find_spec(fullname, path) if name in RENAMED else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _RenamedLoader(fullname, spec.loader.path)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__.partition(".")[2]]:
            names = vars(import_module(f"{_PACKAGE}.{home}"))
            vars(module).update({name: names[name] for name in names if name[0] != "_"})
        _add_former_names(module)


def install() -> None:
    # First, or a folder of stale bytecode would be taken for the package that was there.
    sys.meta_path.insert(0, _Finder())
