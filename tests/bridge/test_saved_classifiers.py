"""Classifiers as MOA saves them. Released code wrote the files: never make them again."""

import json

import numpy as np
import pytest
from helpers import ROOT

from moa_ossl.bridge.classifier import Classifier
from moa_ossl.bridge.jvm import java_class
from moa_ossl.io.instances import Schema

STORED = ROOT / "tests" / "models" / "stored"
EXPECTED = {
    name: group
    for path in sorted(STORED.glob("released-moa*.json"))
    for group in [json.loads(path.read_text())]
    for name in group["learners"]
}


@pytest.mark.parametrize("name", EXPECTED)
def test_a_released_moa_file_opens_and_goes_on_as_it_did(name):
    file, group = java_class("java.io.File")(str(STORED / f"released-{name}.moa")), EXPECTED[name]
    schema = Schema.numeric(tuple(group["attributes"]), tuple(group["classes"]))
    learner = Classifier(name, schema, java_class("moa.core.SerializeUtils").readFromFile(file))
    rows, expected = np.array(group["rows"]), group["learners"][name]
    np.testing.assert_allclose(learner.copy().votes(rows), expected["votes"], atol=1e-6)
    if "learned" in expected:
        predicted, _, learned = learner.adapt(rows)
        assert (predicted.tolist(), learned.tolist()) == (
            expected["predicted"],
            expected["learned"],
        )
