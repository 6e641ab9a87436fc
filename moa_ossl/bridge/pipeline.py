"""The Java pipeline, which takes each window past a learner and a person's lessons."""

from contextlib import AbstractContextManager
from typing import Any, Protocol

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.bridge.calls import in_short_calls, to_java, translate_java_errors
from moa_ossl.bridge.jvm import ossl_class


class PythonLearner(Protocol):
    def predict(self, features: Floats, recording: int) -> Floats: ...

    def learn(self, answer: int) -> int: ...


def as_java_learner(learner: PythonLearner) -> Any:
    """An `OnlineLearner` that calls back into Python."""
    import jpype

    def predict(attributes: Any) -> Any:
        values = np.array(attributes)
        return to_java(learner.predict(values[2:], int(values[1])))

    methods = {"predict": predict, "learn": lambda answer: int(learner.learn(int(answer)))}
    return jpype.JProxy(ossl_class("online.OnlineLearner"), dict=methods)


def reading_arrays() -> AbstractContextManager[None]:
    """For Java code that checks a model's arrays as it reads them."""
    return translate_java_errors("The model's arrays cannot be used", "Restore its file.")


def new_pipeline(learner: Any, lessons: Any | None, learner_width: int) -> Any:
    return ossl_class("online.Pipeline")(learner, lessons, learner_width)


def run_pipeline(pipeline: Any, rows: Floats) -> Floats:
    """Take a prequential step for each row, as `Pipeline.run` describes."""
    with translate_java_errors("Classifying failed", "Check the model."):
        flat = in_short_calls(lambda part: pipeline.run(part, rows.shape[1]), rows)
    return flat.reshape(len(rows), -1)


def smooth(
    transitions: Floats, priors: Floats, power: float, evidence: Floats, continuities: Floats
) -> Floats:
    """Each window's posteriors, as `HiddenMarkovModel.smooth` describes."""
    with translate_java_errors("Smoothing failed", "Check the model."):
        java = ossl_class("online.HiddenMarkovModel")
        chain = java(to_java(transitions), to_java(priors), float(power))
        posteriors = chain.smooth(to_java(evidence), to_java(continuities))
    return np.array(posteriors).reshape(evidence.shape)
