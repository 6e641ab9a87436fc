"""The Java pipeline, which takes each window past a learner and a person's lessons."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import in_short_calls, to_java, translate_java_errors
from moa_ossl.bridge.jvm import ossl_class


def as_java_learner(predict: Callable[[Floats, int], Floats], learn: Callable[[int], int]) -> Any:
    """An `OnlineLearner` that calls back into Python."""
    import jpype

    def predict_row(attributes: Any) -> Any:
        values = np.array(attributes)
        return to_java(predict(values[2:], int(values[1])))

    methods = {"predict": predict_row, "learn": lambda answer: int(learn(int(answer)))}
    return jpype.JProxy(ossl_class("online.OnlineLearner"), dict=methods)


def as_java_evidence(
    take: Callable[[], Floats], transitions: Floats, priors: Floats, delay: float
) -> Any:
    """An `Evidence` that asks Python for its probabilities when the recording has ended."""
    import jpype

    methods = {
        "take": lambda: to_java(take()),
        "takeSettled": lambda: to_java(np.empty(0)),
        "transitions": lambda: to_java(transitions),
        "priors": lambda: to_java(priors),
        "delay": lambda: float(delay),
    }
    return jpype.JProxy(ossl_class("online.Evidence"), dict=methods)


def as_java(interface: str, implementation: object) -> Any:
    """One of our Java interfaces, whose methods are those of a Python object."""
    import jpype

    return jpype.JProxy(ossl_class(interface), inst=implementation)


def reading_arrays() -> AbstractContextManager[None]:
    """For Java code that checks a model's arrays as it reads them."""
    return translate_java_errors("The model's arrays cannot be used", "Restore its file.")


def new_pipeline(learner: Any, lessons: Any | None, learner_width: int) -> Any:
    return ossl_class("online.Pipeline")(learner, lessons, learner_width)


def run_pipeline(pipeline: Any, rows: Floats) -> Floats:
    """Take a prequential step for each row, as `Pipeline.run` describes."""
    with translate_java_errors("The learner failed", "Check its options, or its model file."):
        flat = in_short_calls(lambda part: pipeline.run(part, rows.shape[1]), rows)
    return flat.reshape(len(rows), -1)
