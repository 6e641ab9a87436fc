"""The figures of docs/explanation/personal.md, beside two baselines, and what each part adds."""

import argparse
from collections.abc import Sequence
from typing import Any

import numpy as np
from measure import parse_arguments, print_table
from sklearn.ensemble import RandomForestClassifier

import moa_ossl
from moa_ossl import Execution, PaperMethod, PersonalMethod, Protocol
from moa_ossl.arrays import NO_ANSWER
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.evaluate import run_method
from moa_ossl.evaluation.leave_one_out import prepare
from moa_ossl.evaluation.run import STAGES, Run
from moa_ossl.evaluation.scoring import macro_f1
from moa_ossl.methods.prequential import Trace
from moa_ossl.recognition.personal import PARTS

EXECUTION = Execution(fast=True)


def forests(dataset: Dataset, protocols: Sequence[Protocol]) -> list[Run]:
    """Runs that differ only in what is tested, so that each fold's forest is grown once.

    It gets the personal method's features, gravity's direction included. Windows overlap by 70%,
    so each of its 100 trees draws 30% of them.
    """
    trains, tests = zip(*(prepare(dataset, PersonalMethod(), p) for p in protocols), strict=True)

    def fold(user: str) -> list[dict[str, Trace]]:
        others = trains[0][trains[0].user != user]
        model = RandomForestClassifier(max_samples=0.3, random_state=0)
        model.fit(others.features, others.label)
        found = (model.predict(test.features[test.user == user]) for test in tests)
        return [{"forest": Trace(f, f, np.full_like(f, NO_ANSWER))} for f in found]

    folds = dict(EXECUTION.map(fold, dataset.users, ""))
    return [
        Run.gather(test, {user: traces[index] for user, traces in folds.items()}, "present")
        for index, test in enumerate(tests)
    ]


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
    }
    for seed in range(4):
        shuffled = Protocol(shuffle=True, seed=seed)
        variants[f"shuffled, seed {seed}"] = (PersonalMethod(), shuffled)
        variants[f"seed {seed}, without filter"] = (PersonalMethod(without=("filter",)), shuffled)
    rows: list[tuple[Any, ...]] = [
        (name, *summary(run_method(hapt, method, protocol, EXECUTION)))
        for name, (method, protocol) in variants.items()
    ]
    print_table(f"HAPT, {header}", rows)

    rows = []
    for names in (("HAPT", "HAPT turned 30", "HAPT turned 90"), ("HAPT uncut",), ("MotionSense",)):
        dataset, protocols = conditions[names[0]][0], [conditions[name][1] for name in names]
        for name, protocol, trees in zip(
            names, protocols, forests(dataset, protocols), strict=True
        ):
            paper = run_method(dataset, PaperMethod(), protocol, EXECUTION)
            rows.append((name, scores(paper, "adapted"), scores(trees, "frozen")))
    print_table("Data, Paper's method, Random forest", rows)

    rows = []
    for source, target in ((hapt, pocket), (pocket, hapt)):
        for method in (PersonalMethod(), PaperMethod()):
            result = moa_ossl.evaluate(target, moa_ossl.train(source, method)).to_dict()
            balanced = (f"{result[stage]['balanced_accuracy']:.1f}" for stage in STAGES)
            rows.append((source.name, target.name, method.name, *balanced))
    print_table("Trained on, Tested on, Method, Frozen balanced, Adapted balanced", rows)


if __name__ == "__main__":
    main()
