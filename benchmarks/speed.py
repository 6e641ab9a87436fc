"""Whole-process Table 5 against a plain loop over CapyMOA, and over River, in alternating runs."""

import argparse
import json
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

from measure import OURS, Measurement, measure, parse_arguments, print_table

Cells = dict[str, dict[str, float]]

BASELINE = "CapyMOA loop"
WAYS = {  # flags, and whether the cache is warm
    "default, cold cache": ("", False),
    "default, warm cache": ("", True),
    "default, one thread": ("--jobs 1", True),
    "--fast, cold cache": ("--fast", False),
    "--fast, warm cache": ("--fast", True),
    "--fast, one thread": ("--fast --jobs 1", True),
}
LEARNERS = {  # Table 5's columns, as `compare` names them
    "NaiveBayes": "bayes.NaiveBayes",
    "VFDT": "trees.HoeffdingTree",
    "KNN": "lazy.kNN",
    "Democratic": "ossl.DemocraticEnsemble",
    "Confidence": "paper",
}


def check_cell(name: str, row: str, column: str, value: float, expected: Cells) -> None:
    if abs(value - expected[row][column]) > 1e-9:
        sys.exit(f"{name}: {row}, {column} is {value}; the plain loop has {expected[row][column]}")


def through_compare(data: Path, cache: str, expected: Cells) -> Measurement:
    learners = (f"--learner={spec}" for spec in LEARNERS.values())
    options = ("--data", data, "--json", "-", *learners)
    run = measure(*OURS, "compare", *options, env={"MOA_OSSL_CACHE": cache})
    found = json.loads(run.output)["learners"]
    for column, spec in LEARNERS.items():
        for row, stage in (("OSL", "frozen"), ("OSSL", "adapted")):
            check_cell("compare", row, column, found[spec][stage]["accuracy"], expected)
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parse_arguments(parser)
    loop = (sys.executable, Path(__file__).with_name("plain_loop.py"))
    runs: dict[str, list[Measurement]] = defaultdict(list)
    for turn in range(arguments.rounds):
        runs[BASELINE].append(measure(*loop, "capymoa", arguments.data))
        expected = json.loads(runs[BASELINE][-1].output)
        for name, (flags, warm) in WAYS.items():
            if not warm:
                cache = tempfile.TemporaryDirectory()
            options = ("--data", arguments.data, "--json", "-", *flags.split())
            run = measure(*OURS, "table", 5, *options, env={"MOA_OSSL_CACHE": cache.name})
            runs[name].append(run)
            for row, cells in json.loads(run.output)["cells"].items():
                for column, cell in cells.items():
                    check_cell(name, row, column, cell["value"], expected)
        runs["compare, warm cache"].append(through_compare(arguments.data, cache.name, expected))
        runs["River loop"].append(measure(*loop, "river", arguments.data))
        print(f"Round {turn + 1} done", file=sys.stderr)

    seconds = {name: [run.seconds for run in found] for name, found in runs.items()}
    print_table(
        "Run, Median s, Range, Times as fast, Peak MB",
        [
            (
                name,
                f"{median(times):.1f}",
                f"{min(times):.1f} to {max(times):.1f}",
                f"{median(seconds[BASELINE]) / median(times):.2f}",
                f"{max(run.megabytes for run in runs[name]):.0f}",
            )
            for name, times in seconds.items()
        ],
    )
    print("River's cells:", runs["River loop"][0].output)


if __name__ == "__main__":
    main()
