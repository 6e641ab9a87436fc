"""Model files of formats 1 and 2, which do not keep the base apart from the person."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.methods import make_method
from moa_ossl.recognition.contents import REFERENCE, describe_features

_EXEMPLAR_WIDTH = 248
"""An exemplar is a row of its activity, five more values, and 242 standard scores."""

_FEATURE_SETS = {
    "paper": {"name": "paper", "version": 1, "columns": "76b296ee4a793640"},
    "personal": {"name": "invariant", "version": 1, "columns": "36bfcd386ccdfd8d"},
    "everyday": {"name": "motion", "version": 1, "columns": "cab3ab30186e6744"},
}
_FIRST_BUILT_IN_DATA = "5d2a2dc8377da3c5197b5f8a76ed135e31c917e362dae752cb1fc66502163798"
_RENAMED = {"taught_exemplars": "exemplars", "taught_claims": "claims"}


def to_format_3(
    document: Mapping[str, Any], arrays: Mapping[str, Floats]
) -> tuple[dict[str, Any], dict[str, Floats]]:
    """What a paper or personal model had learned by adapting stays in its base: it was added in."""
    method, settings, activities = document["method"], document["settings"], document["activities"]
    known = len(activities)
    if method == "taught":
        method, settings, known = settings["base_name"], settings["base"], settings["known"]
    data = dict(dict(document["provenance"]).get("data", {}))
    built_in = data.get("sha256") == _FIRST_BUILT_IN_DATA and "credit" in document["provenance"]
    name = method if built_in else f"{method} on {data.get('name')}"

    moved = {}
    for path, values in arrays.items():
        folder, _, array = path.partition("/")
        if folder != "learner":
            personal = False
        elif method == "everyday":
            personal = array not in REFERENCE and not array.startswith("network_")
        else:
            personal = array in REFERENCE or array.startswith("taught_")
        # The everyday classifier had a teaching layer of its own, which model files never used.
        if not (personal and array in _RENAMED.values()):
            moved[f"learner/person/{_RENAMED.get(array, array)}" if personal else path] = values
    labels = arrays.get("learner/taught_exemplars", np.empty(0))[::_EXEMPLAR_WIDTH].astype(int)
    lessons = [
        {"number": number, "activity": activities[label], "source": "", "seconds": 0}
        for number, label in enumerate(np.unique(labels).tolist(), 1)
    ]
    return {
        **document,
        "method": method,
        "settings": settings,
        "base": {"name": name, "version": 1, "activities": known},
        "features": _FEATURE_SETS.get(method) or describe_features(make_method(method, settings)),
        "person": {"lessons": lessons},
    }, moved
