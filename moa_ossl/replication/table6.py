"""Table 6: train on everyone, then adapt to someone recorded under other conditions."""

from dataclasses import replace

import numpy as np

from moa_ossl.bridge.committee import Gate
from moa_ossl.datasets.recording import Dataset, plain_name
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.leave_one_out import leave_one_user_out, run_folds
from moa_ossl.evaluation.provenance import describe
from moa_ossl.methods.interface import Column
from moa_ossl.methods.paper.folds import PaperFolds, lone_columns
from moa_ossl.methods.prequential import Unlabelled
from moa_ossl.replication.experiment import Experiment, osl_and_ossl
from moa_ossl.replication.result import Findings

TITLE = "Adapting to other conditions (mean accuracy over users, %)"
SETTINGS = (
    "window",
    "overlap",
    "features",
    "splice",
    "members",
    "scoring",
    "users",
    "tilt",
    "uncut",
    "seed",
)
STAND_IN_TILT = 30.0


def run(e: Experiment) -> Findings:
    columns = lone_columns(e.method.members[:1], Gate(0.9999))
    gates = f"Gates: {next(iter(columns))} 99.99%, Confidence 100%."
    columns["Confidence"] = Column(e.method.members, Gate(1))
    if e.recording is None:
        degrees = STAND_IN_TILT if e.protocol.tilt is None else e.protocol.tilt
        protocol = replace(e.protocol, tilt=degrees)
        result = leave_one_user_out(e.dataset, e.method, columns, protocol, e.execution)
        note = (
            "STAND-IN: the author's recording is not available. Each left-out user's phone is "
            f"turned by {degrees:g} degrees instead. To test on a recording of your own, run "
            "`moa-ossl table 6 --recording PATH`."
        )
        details = {"stand_in": True, "tilt": degrees}
        return Findings(osl_and_ossl(result), (gates, note), details=details, run=result)

    newcomers = _in_activities_of(
        e.dataset, e.protocol.tested(e.method.select_channels(e.recording))
    )
    trainers = e.dataset
    note = f"Tested on {e.recording.source}; the paper used its first author's recording."
    if trainers.channels != newcomers.channels:
        trainers, newcomers = trainers.without_gyroscope(), newcomers.without_gyroscope()
        note += " Accelerometer only, for want of a gyroscope."
    train = e.method.windows(trainers)
    test = e.method.windows(newcomers, e.protocol.uncut)
    folds = PaperFolds(
        train,
        Unlabelled.of(test),
        columns,
        seed=e.protocol.seed,
        fast=e.execution.fast,
        leave_out=False,
    )
    result = run_folds(folds, train, test, e.protocol, e.execution)
    own = {"stand_in": False, "recording": describe(e.recording)}
    return Findings(osl_and_ossl(result), (gates, note), details=own, run=result)


def _in_activities_of(trained: Dataset, own: Dataset) -> Dataset:
    """Match activities by name, whatever their case and punctuation."""
    known = [plain_name(name) for name in trained.activities]
    for name in own.activities:
        if plain_name(name) not in known:
            raise OsslError(
                f"{own.source}: the activity {name!r} was never trained on. Label with: "
                f"{', '.join(trained.activities)}."
            )
    index = np.array([known.index(plain_name(name)) for name in own.activities])
    return replace(own, activities=trained.activities).with_recordings(
        r.relabelled(index) for r in own.recordings
    )
