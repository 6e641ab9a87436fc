"""The personal method's floors, on the real data."""

import pytest

from moa_ossl import PersonalMethod, Protocol, evaluate, load

HELD_OUT = "21-30"


def scores(data, method=None, **protocol):
    return evaluate(data, method or PersonalMethod(), Protocol(**protocol)).to_dict()


def gains(result):
    users = result["users"].values()
    return [
        user["adapted"]["strict_accuracy"] - user["frozen"]["strict_accuracy"] for user in users
    ]


def test_hapt_with_every_phone_turned_by_90_degrees(hapt):
    result = scores(hapt, tilt=90)
    assert result["adapted"]["accuracy"] >= 98.8
    assert result["adapted"]["strict_accuracy"] >= 96.5
    assert result["adapted"]["macro_f1"] >= 91
    assert sum(gains(result)) / 30 >= 0.5
    assert min(gains(result)) >= -1


def test_hapt_uncut(hapt):
    assert scores(hapt, uncut=True, users=HELD_OUT)["adapted"]["strict_accuracy"] >= 95


def test_motionsense(real_data):
    result = scores(load(real_data / "motionsense-1-12.zip"))
    assert result["adapted"]["accuracy"] >= max(97.5, result["frozen"]["accuracy"])
    assert min(gains(result)) >= -2.5


@pytest.mark.parametrize("stage", ["frozen", "adapted"])
def test_the_filter_has_not_just_learned_the_script(shuffled, stage):
    filtered, alone = shuffled
    for measure in ("accuracy", "strict_accuracy"):
        assert filtered[stage][measure] >= alone[stage][measure]


@pytest.fixture(scope="module")
def shuffled(hapt):
    methods = (PersonalMethod(), PersonalMethod(without=("filter",)))
    return [scores(hapt, method, shuffle=True, users=HELD_OUT) for method in methods]
