"""The figures in docs/personal.md: accuracy beside two baselines, and what each part adds."""

import argparse
from typing import Any

import numpy as np
from measure import parse_arguments, print_table
from sklearn.ensemble import RandomForestClassifier

import moa_ossl
from moa_ossl import Execution, PaperMethod, PersonalMethod, Protocol
from moa_ossl.arrays import NO_ANSWER
from moa_ossl.data.recording import Dataset
from moa_ossl.evaluation.evaluate import run_method
from moa_ossl.evaluation.leave_one_out import prepare, run_folds
from moa_ossl.evaluation.run import Run, Trace
from moa_ossl.evaluation.scoring import macro_f1
from moa_ossl.models.personal import PARTS

EXECUTION = Execution(fast=True)


def forest(dataset: Dataset, protocol: Protocol) -> Run:
    """scikit-learn's defaults on the personal method's features, gravity's direction included."""
    train, test = prepare(dataset, PersonalMethod(), protocol)
    features = slice(2, None)  # not the person and the recording

    def fold(user: str) -> dict[str, Trace]:
        others = train[train.user != user]
        model = RandomForestClassifier(random_state=0).fit(
            others.features[:, features], others.label
        )
        found = model.predict(test.features[test.user == user, features])
        return {"forest": Trace(found, found, np.full_like(found, NO_ANSWER))}

    return run_folds(fold, train, test, protocol, EXECUTION, "")


def scores(run: Run, stage: str) -> str:
    (name,) = run.traces
    f1 = macro_f1(run.windows, run.traces[name].stage(stage))
    return f"{run.accuracy(name, stage):.2f} / {run.accuracy(name, stage, 'strict'):.2f} / {f1:.1f}"


def summary(run: Run) -> tuple[str, ...]:
    gains = [record["gain"] for record in Run(run.windows, run.traces, "strict").records()]
    return (
        scores(run, "frozen"),
        scores(run, "adapted"),
        f"{np.mean(gains):+.2f}",
        f"{min(gains):+.2f}",
    )


def only(run: Run, dataset: Dataset, users: str) -> Run:
    rows = np.isin(run.windows.user, dataset.only(users).users)
    return Run(run.windows[rows], {n: trace[rows] for n, trace in run.traces.items()}, run.scoring)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--motionsense", required=True, help="its zip or folder")
    parser.add_argument("--no-forest", action="store_true", help="it takes most of the time")
    arguments = parse_arguments(parser)
    hapt, pocket = moa_ossl.load(arguments.data), moa_ossl.load(arguments.motionsense)
    conditions: dict[str, tuple[Dataset, Protocol, tuple[str, ...]]] = {
        "HAPT": (hapt, Protocol(), ("1-20", "21-30")),
        "HAPT uncut": (hapt, Protocol(uncut=True), ("21-30",)),
        "HAPT turned 30": (hapt, Protocol(tilt=30), ()),
        "HAPT turned 90": (hapt, Protocol(tilt=90), ()),
        "MotionSense": (pocket, Protocol(), ("1-6", f"7-{len(pocket.users)}")),
        "HAPT, no gyroscope": (hapt.without_gyroscope(), Protocol(), ()),
    }
    ours: list[tuple[Any, ...]] = []
    for name, (dataset, protocol, groups) in conditions.items():
        run = run_method(dataset, PersonalMethod(), protocol, EXECUTION)
        ours.append((name, *summary(run)))
        ours += [(f"{name}, users {g}", *summary(only(run, dataset, g))) for g in groups]
    header = "Frozen, Adapted, Strict gain, Worst user"
    print_table(f"Data, {header}", ours)

    variants = {f"without {p}": (PersonalMethod(without=(p,)), Protocol()) for p in PARTS}
    variants |= {
        "orientation used": (PersonalMethod(orientation="use"), Protocol()),
        "orientation used, turned 30": (PersonalMethod(orientation="use"), Protocol(tilt=30)),
        "shuffled": (PersonalMethod(), Protocol(shuffle=True)),
        "shuffled, without filter": (PersonalMethod(without=("filter",)), Protocol(shuffle=True)),
    }
    rows: list[tuple[Any, ...]] = [
        (name, *summary(run_method(hapt, method, protocol, EXECUTION)))
        for name, (method, protocol) in variants.items()
    ]
    print_table(f"HAPT, {header}", rows)

    rows = []
    for name, (dataset, protocol, _) in list(conditions.items())[:5]:
        paper = scores(run_method(dataset, PaperMethod(), protocol, EXECUTION), "adapted")
        trees = "" if arguments.no_forest else scores(forest(dataset, protocol), "frozen")
        rows.append((name, paper, trees))
    print_table("Data, Paper's method, Random forest", rows)


if __name__ == "__main__":
    main()
