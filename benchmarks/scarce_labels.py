"""Measure our classifiers beside MOA's best ensembles on streams with few labels.

    python benchmarks/scarce_labels.py streams.zip --plot scarce-labels.png

The first 5% of a stream is labelled. Each later row is predicted, and then offered with its label
by chance, or else without it. Every run is MOA's own test-then-train task around ossl.LabelBudget.
public_streams.py says where each file comes from.
"""

import argparse
import multiprocessing
import tempfile
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

import pandas as pd
from measure import print_table
from public_streams import GENERATORS, MOST_ROWS, TABLES, UNSEEN, Files, write_stream
from tqdm import tqdm

from moa_ossl.bridge.jvm import java_class
from moa_ossl.evaluation.statistics import assess_gains
from moa_ossl.files import write_text
from moa_ossl.io.plotting import BLUE, GREY, ORANGE, save, styled

OURS, LABELS_ONLY = "AdaptiveEnsemble", "AdaptiveEnsemble, labels only"
PEERS = {
    "SLEADE": "semisupervised.SLEADE -l (StreamingRandomPatches -s 10 -u -q) -m 0.9 -s "
    "-g (trees.HoeffdingTree -g 50 -c 0.01 -z -p)",
    "StreamingRandomPatches": "meta.StreamingRandomPatches -s 10",
    "AdaptiveRandomForest": "meta.AdaptiveRandomForest -s 10",
}
# These members give the votes of the paper's three, sooner.
PAPER = (
    "ossl.ConfidenceEnsemble -l ossl.fast.FastNaiveBayes,ossl.fast.FastHoeffdingTree,ossl.FastKNN"
)
LEARNERS = {
    OURS: "ossl.AdaptiveEnsemble",
    # An ensemble of one member is not semi-supervised, so it keeps the unlabelled rows away.
    LABELS_ONLY: "ossl.ConfidenceEnsemble -l ossl.AdaptiveEnsemble",
    **PEERS,
    "ResidualAdapter": f"ossl.ResidualAdapter -l ({PAPER})",
    "SelfTraining": f"ossl.SelfTraining -l ({PAPER})",
    "ConfidenceEnsemble": PAPER,
    "MeanTracker": "ossl.MeanTracker",
    "The last label": "functions.NoChange",
}
SCARCE_SHARES = (0.01, 0.05)
LABELLED_START = 0.05


@dataclass(frozen=True)
class Stream:
    name: str
    command: str
    rows: int


@dataclass(frozen=True)
class Run:
    stream: Stream
    learner: str
    share: float
    seed: int


def evaluate(run: Run) -> dict[str, object]:
    """Return the accuracy after the labelled start, and the processor time of the whole run."""
    start = int(LABELLED_START * run.stream.rows)
    command = (
        f"EvaluateInterleavedTestThenTrain -s ({run.stream.command}) -i {run.stream.rows} "
        f"-l (ossl.LabelBudget -n {start} -p {run.share} -l ({LEARNERS[run.learner]})) "
        f"-r {run.seed} -f {start}"
    )
    task = java_class("moa.options.ClassOption").cliStringToObject(
        command, java_class("moa.tasks.Task"), None
    )
    task.prepareForUse()
    curve = task.doTask()
    names = str(curve.headerToString()).split(",")

    def measured(entry: int, name: str) -> float:
        return float(curve.getMeasurement(entry, names.index(name)))

    last, accuracy = curve.numEntries() - 1, "classifications correct (percent)"
    rows = measured(last, "classified instances")
    return asdict(run) | {
        "stream": run.stream.name,
        "accuracy": (rows * measured(last, accuracy) - start * measured(0, accuracy))
        / (rows - start),
        "seconds": measured(last, "evaluation time (cpu seconds)"),
    }


def plan(streams: Sequence[Stream], seeds: int) -> list[Run]:
    """With every label or none, a seed changes little or nothing, so those are run once."""
    runs = []
    for stream in streams:
        for share in SCARCE_SHARES:
            runs += [Run(stream, name, share, n + 1) for n in range(seeds) for name in LEARNERS]
        runs += [Run(stream, name, 1, 1) for name in (OURS, *PEERS)]
        runs += [Run(stream, name, 0, 1) for name in (OURS, "MeanTracker", "ConfidenceEnsemble")]
    return runs


def accuracies(results: pd.DataFrame, share: float) -> pd.DataFrame:
    """Average the seeds, and return a row for each stream and a column for each learner."""
    chosen = results[results["share"] == share]
    return chosen.pivot_table("accuracy", "stream", "learner", sort=False)


def print_means(results: pd.DataFrame) -> None:
    means = {share: accuracies(results, share).mean() for share in (0, *SCARCE_SHARES, 1)}
    seconds = results[results["share"].isin(SCARCE_SHARES)].groupby("learner")["seconds"].sum()
    rows = [
        [
            name,
            *(f"{column[name]:.1f}" if name in column else "" for column in means.values()),
            f"{seconds[name] / seconds['SLEADE']:.2f}",
        ]
        for name in LEARNERS
    ]
    print_table("Learner, No labels, 1%, 5%, Every label, Time against SLEADE's", rows)


def print_paired_tests(results: pd.DataFrame) -> None:
    """A stream is one pair, since its seeds are not independent of each other."""
    leads = {}
    for share in SCARCE_SHARES:
        table = accuracies(results, share)
        for other in (*PEERS, LABELS_ONLY):
            leads[f"{other} at {share:.0%}"] = (table[OURS] - table[other]).to_numpy()
    rows = [
        [name, f"{g.mean:+.1f}", f"{g.low:+.1f} to {g.high:+.1f}", g.better, f"{g.corrected_p:.4f}"]
        for name, g in assess_gains(leads).items()
    ]
    print_table(f"{OURS} against, Lead, 95% interval, Streams won, Corrected p", rows)


def print_streams(results: pd.DataFrame) -> None:
    columns = {"MeanTracker with no labels": accuracies(results, 0)["MeanTracker"]}
    for share in SCARCE_SHARES:
        table = accuracies(results, share)
        columns[f"{OURS} at {share:.0%}"] = table[OURS]
        columns[f"Best peer at {share:.0%}"] = table[list(PEERS)].max(axis="columns")
    rows = [[name, *(f"{v:.1f}" for v in row)] for name, row in pd.DataFrame(columns).iterrows()]
    print_table(", ".join(["Stream", *columns]), rows)


def plot(results: pd.DataFrame, path: Path) -> None:
    with styled(8, 6) as figure:
        panels = figure.subplots(1, len(SCARCE_SHARES), sharex=True, sharey=True)
        for axes, share in zip(panels, SCARCE_SHARES, strict=True):
            table = accuracies(results, share)
            names = [f"{name} *" if name in UNSEEN else name for name in table.index]
            best_peer = table[list(PEERS)].max(axis="columns")
            axes.hlines(names, best_peer, table[OURS], color=GREY, linewidth=1, zorder=0)
            axes.plot(
                table["ConfidenceEnsemble"], names, "x", color=GREY, label="The paper's ensemble"
            )
            axes.plot(best_peer, names, "s", color=ORANGE, label="The best of the three peers")
            axes.plot(table[OURS], names, "o", color=BLUE, label=OURS)
            axes.set(title=f"{share:.0%} of the labels", xlabel="Accuracy (%)")
        panels[0].invert_yaxis()
        panels[0].set_ylabel("Stream (* nothing was tuned on it)")
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
        save(figure, path)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", type=Path, help="a folder or a zip of the public files")
    parser.add_argument("--seeds", type=int, default=5, help="how many draws of the labels")
    parser.add_argument("--jobs", type=int, default=2, help="how many runs at once")
    parser.add_argument("--plot", type=Path, help="where to draw each stream's accuracies")
    parser.add_argument("--csv", type=Path, help="where to write every run's result")
    arguments = parser.parse_args()
    files, spawn = Files(arguments.files), multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(arguments.jobs, spawn) as pool,
    ):
        streams = []
        for name in TABLES:
            path = Path(folder, f"{name}.arff")
            streams.append(
                Stream(name, f"ArffFileStream -f ({path})", write_stream(name, files, path))
            )
        streams += [
            Stream(name, command, MOST_ROWS) for name, command in (GENERATORS | UNSEEN).items()
        ]
        runs = plan(streams, arguments.seeds)
        results = pd.DataFrame(tqdm(pool.map(evaluate, runs), total=len(runs), disable=None))
    if arguments.csv:
        write_text(arguments.csv, results.to_csv(index=False))
    unseen = results["stream"].isin(UNSEEN)
    for title, part in (
        ("The streams used in tuning", results[~unseen]),
        ("Others", results[unseen]),
    ):
        print(f"{title}:\n")
        print_means(part)
        print_paired_tests(part)
    print_streams(results)
    if arguments.plot:
        plot(results, arguments.plot)


if __name__ == "__main__":
    main()
