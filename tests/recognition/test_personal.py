"""The personal method's floors, on the real data."""

import numpy as np

from moa_ossl import PersonalMethod, Protocol, evaluate, load, train

HELD_OUT = "21-30"
STAGES, MEASURES = ("frozen", "adapted"), ("accuracy", "strict_accuracy")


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


def test_the_filter_has_not_just_learned_the_script(hapt):
    """All 30 users, shuffled, each tested by a model of the other half.

    Over seeds 0 to 5 the filter always helps, but in adapted strict accuracy, where it is level:
    from -1.0 to +1.5 on one half.
    """
    helps = []
    for trained, tested in (("1-15", "16-30"), ("16-30", "1-15")):
        spliced = hapt.with_recordings(r.splice() for r in hapt.only(trained).recordings)
        models = (train(spliced, PersonalMethod(without=parts)) for parts in ((), ("filter",)))
        filtered, alone = (scores(hapt, m, shuffle=True, users=tested) for m in models)
        helps.append([filtered[s][k] - alone[s][k] for s in STAGES for k in MEASURES])
    frozen, frozen_strict, adapted, adapted_strict = np.mean(helps, axis=0)
    assert min(frozen, frozen_strict, adapted) > 0.5
    assert adapted_strict > -0.5
