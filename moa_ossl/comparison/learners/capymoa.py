"""What it takes to run CapyMOA's learners. It is imported only once one of them is named."""

from importlib import import_module
from typing import Any

from moa_ossl.bridge.calls import batch
from moa_ossl.io.instances import Schema


def is_capymoa(learner: object) -> bool:
    """Whether it is an object of one of CapyMOA's classifiers, or of a subclass."""
    bases = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(learner).__mro__)
    return ("capymoa", "Classifier") in bases


def capymoa_schema(schema: Schema) -> Any:
    """A new one for each call, since a learner may store rows in its header."""
    header = batch(schema).header()
    return import_module("capymoa.stream").Schema(header)


def instance(schema: Any, features: Any, label: int | None = None) -> Any:
    core = import_module("capymoa.core")
    if label is None:
        return core.Instance.from_array(schema, features)
    return core.LabeledInstance.from_array(schema, features, label)


def command_line(learner: Any) -> str | None:
    """That of the MOA classifier which a learner only wraps. None if it does more in Python."""
    base = import_module("capymoa.base")
    plain = base.MOAClassifierSSL if hasattr(learner, "train_on_unlabeled") else base.MOAClassifier
    calls = ("train", "predict", "predict_proba", "train_on_unlabeled")
    if any(getattr(type(learner), name, None) is not getattr(plain, name, None) for name in calls):
        return None
    java = learner.moa_learner
    return f"{java.getClass().getName()} {java.getOptions().getAsCLIString()}"


def rebuilt(learner: Any, schema: Schema, seed: int) -> Any:
    """An untrained learner with an object's settings, for this data in place of its own."""
    if command_line(learner):
        return learner
    from sklearn.base import clone

    settings = {
        name: clone(value) if hasattr(value, "partial_fit") else value
        for name, value in learner.get_params().items()
    }
    return type(learner).from_params(capymoa_schema(schema), settings, seed)
