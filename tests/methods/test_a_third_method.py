"""A method that exists only here works everywhere."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from helpers import here, write_plain

from moa_ossl import Model, evaluate, methods, train
from moa_ossl.features.basic import PAPER
from moa_ossl.methods.engine import Engine, Steps
from moa_ossl.methods.interface import Method


@dataclass(frozen=True)
class NearestMean(Method):
    name = "nearest-mean"
    features = PAPER

    pull: float = 0.05
    probabilities: bool = True

    def fit(self, windows):
        labels = range(len(windows.schema.classes))
        return {"means": np.array([windows.features[windows.label == k].mean(0) for k in labels])}

    def engine(self, schema, arrays):
        return (Means if self.probabilities else SteppingMeans)(
            arrays["means"].reshape(len(schema.classes), -1).copy(), self.pull
        )


@dataclass
class Means(Engine):
    means: np.ndarray
    pull: float

    def predict(self, features, recording):
        self.latest = features
        closeness = 1 / np.square(self.means - features).sum(axis=1)
        return closeness / closeness.sum()

    def learn(self, answer):
        if answer >= len(self.means):
            return -1
        self.means[answer] += self.pull * (self.latest - self.means[answer])
        return answer

    def arrays(self):
        return {"means": self.means}


@dataclass
class SteppingMeans(Engine):
    """An engine as release 0.1.0 asked for them."""

    means: np.ndarray
    pull: float

    def step(self, features, recording, adapt):
        found = []
        for row in features:
            found.append(np.linalg.norm(self.means - row, axis=1).argmin())
            self.means[found[-1]] += adapt * self.pull * (row - self.means[found[-1]])
        return Steps(np.array(found), np.ones(len(found)), np.where(adapt, found, -1))

    def arrays(self):
        return {"means": self.means}


@pytest.fixture(autouse=True)
def _registered():
    methods.register(NearestMean)
    yield
    del methods.METHODS[NearestMean.name]


@pytest.mark.parametrize("probabilities", [True, False])
def test_it_is_evaluated_trained_taught_saved_loaded_and_resumed(small, tmp_path, probabilities):
    method = NearestMean(pull=0.2, probabilities=probabilities)
    result = evaluate(small, method).to_dict()
    assert result["frozen"]["accuracy"] > 70
    assert result["frozen"] != result["adapted"]
    model, samples = train(small.only("1-3"), method), small.recordings[3].samples
    renamed = replace(small.only("4"), activities=("strolling", *small.activities[1:]))
    taught = model.teach(renamed).stream(adapt=True).push(samples)
    assert {p.learned for p in taught if p.activity == "strolling"} == {False}
    assert any(p.learned for p in taught)
    stream = model.stream(adapt=True)
    before = stream.push(samples[:3000])
    stream.save(tmp_path / "m")
    loaded = Model.load(tmp_path / "m")
    assert loaded.method == method
    after = loaded.stream(adapt=True, resume=True).push(samples[3000:])
    assert before + after == model.stream(adapt=True).push(samples)


def test_the_commands_take_it_by_name(small, small_folder, tmp_path):
    data, model = ("--data", small_folder), tmp_path / "m"
    assert "nearest-mean method" in here("evaluate", *data, "--method", "nearest-mean")
    here("train", *data, "--method", "nearest-mean", "-o", model)
    scores = json.loads(here("evaluate", *data, "--model", model, "--json", "-"))
    assert scores["frozen"]["accuracy"] > 70
    day = write_plain(tmp_path / "day.csv", small.recordings[0].samples)
    here("classify", model, day, "--adapt", "-o", tmp_path / "out.csv")
    assert {"WALKING", "LAYING"} <= set(pd.read_csv(tmp_path / "out.csv")["activity"])
