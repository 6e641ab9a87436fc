"""Activity recognition with online semi-supervised learning, on MOA.

Importing this package starts no JVM. Each name below is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moa_ossl import moved
from moa_ossl.version import __version__

if TYPE_CHECKING:
    from moa_ossl.bridge.estimator import MoaClassifier
    from moa_ossl.bridge.jvm import start_jvm
    from moa_ossl.bridge.learner import Learner
    from moa_ossl.comparison.compare import compare
    from moa_ossl.comparison.learners.python import StreamLearner
    from moa_ossl.datasets.loading import load
    from moa_ossl.datasets.simulated import simulate
    from moa_ossl.errors import OsslError, OsslWarning
    from moa_ossl.evaluation.evaluate import evaluate
    from moa_ossl.evaluation.execution import Execution
    from moa_ossl.evaluation.frames import window_frame
    from moa_ossl.evaluation.protocol import Protocol
    from moa_ossl.io.arff import read_arff
    from moa_ossl.io.hints import Hints
    from moa_ossl.methods.paper.method import PaperMethod
    from moa_ossl.recognition.everyday import EverydayMethod
    from moa_ossl.recognition.model import Model, train
    from moa_ossl.recognition.personal import PersonalMethod
    from moa_ossl.recordings.opening import read_recording
    from moa_ossl.replication.tables import table
    from moa_ossl.studies.run import study

__all__ = [
    "EverydayMethod",
    "Execution",
    "Hints",
    "Learner",
    "MoaClassifier",
    "Model",
    "OsslError",
    "OsslWarning",
    "PaperMethod",
    "PersonalMethod",
    "Protocol",
    "StreamLearner",
    "__version__",
    "compare",
    "evaluate",
    "load",
    "read_arff",
    "read_recording",
    "simulate",
    "start_jvm",
    "study",
    "table",
    "train",
    "window_frame",
]

_HOMES = {
    "EverydayMethod": "recognition.everyday",
    "Execution": "evaluation.execution",
    "Hints": "io.hints",
    "Learner": "bridge.learner",
    "MoaClassifier": "bridge.estimator",
    "Model": "recognition.model",
    "OsslError": "errors",
    "OsslWarning": "errors",
    "PaperMethod": "methods.paper.method",
    "PersonalMethod": "recognition.personal",
    "Protocol": "evaluation.protocol",
    "StreamLearner": "comparison.learners.python",
    "compare": "comparison.compare",
    "evaluate": "evaluation.evaluate",
    "load": "datasets.loading",
    "read_arff": "io.arff",
    "read_recording": "recordings.opening",
    "simulate": "datasets.simulated",
    "start_jvm": "bridge.jvm",
    "study": "studies.run",
    "table": "replication.tables",
    "train": "recognition.model",
    "window_frame": "evaluation.frames",
}

moved.install()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
