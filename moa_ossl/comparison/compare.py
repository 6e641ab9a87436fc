"""The paper's protocol, for any learners and any stream."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moa_ossl.comparison.budget import Budget
from moa_ossl.comparison.design import Design
from moa_ossl.comparison.learners.baseline import LAST_LABEL
from moa_ossl.comparison.result import Comparison, Comparisons
from moa_ossl.comparison.running import name_of, run_comparison
from moa_ossl.comparison.scores import summarise
from moa_ossl.comparison.stream_files import holds_instances
from moa_ossl.comparison.streams import Instances, read_instances
from moa_ossl.datasets.loading import load
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError, warn
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.journal import Journal
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.provenance import provenance
from moa_ossl.files import PathLike
from moa_ossl.methods.paper.method import PaperMethod

if TYPE_CHECKING:
    import pandas as pd

_BASELINE = f"{LAST_LABEL} as the baseline"


def compare(
    data: "Dataset | PathLike | pd.DataFrame",
    learners: Iterable[Any] | Mapping[str, Any],
    protocol: Protocol | None = None,
    execution: Execution | None = None,
    *,
    label_share: float | Sequence[float] = 0,
    ask: str = "random",
    delay: int = 0,
    gate: float = 0.999,
    repeats: int = 1,
    group: str | None = None,
    train_share: float | None = None,
    journal: PathLike | None = None,
    class_column: str | None = None,
    ignore_columns: Sequence[str] = (),
    labels: PathLike | None = None,
) -> Any:
    """Test each learner on each user in turn, frozen and adapting, and test the differences.

    It returns a `Comparison`, or for a list of label shares a sequence of them that prints and
    plots as one. A learner that fails gets a warning and an entry in the result's `failures`.

    Args:
        data: Recordings, from `load`. Or any stream: an ARFF file, a text table such as CSV, or a
            frame.
        learners: A list, or a dictionary that names them. Each is a MOA command line, a method or
            its name, `last-label`, a scikit-learn, River or CapyMOA classifier, a `StreamLearner`,
            a callable that makes one of these, or `module:callable`.
        protocol: Other conditions than the paper's.
        execution: Threads, the fast learners, a cluster or a progress bar.
        label_share: The share of each tested user's windows whose labels a learner is given.
        ask: For which: `random` windows, or those of which it is most `uncertain`.
        delay: How many further windows are predicted before a label arrives.
        gate: For a learner with no step of its own, the probability that makes a pseudo-label.
        repeats: How many times to run, each with other labels, seeds and training order.
        group: The column of a stream whose values take the users' place.
        train_share: With no `group`, how much of the stream's start trains. The default is 0.2.
        journal: A file that keeps finished folds, so that the same call resumes after a kill.
        class_column: The name of a stream's class, or its number from 1. The default is the last.
        ignore_columns: The columns of a stream that no learner is to be given.
        labels: A file with a stream's classes, one on each line, if the stream has no such column.

    >>> from sklearn.naive_bayes import GaussianNB
    >>> from moa_ossl import simulate
    >>> result = compare(simulate(users=3, seconds=8), ["bayes.NaiveBayes", GaussianNB()])
    >>> [(name, about["adapts_by"]) for name, about in result.learners.items()]
    [('bayes.NaiveBayes', "the paper's gate"), ('GaussianNB()', "the paper's gate")]
    """
    several = isinstance(label_share, Iterable)
    shares = dict.fromkeys(label_share if isinstance(label_share, Iterable) else [label_share])
    budgets = tuple(Budget(share, ask, delay) for share in shares)
    if not budgets:
        raise OsslError("There is no label share. Give one or more, such as 0.05.")
    opened = open_data(
        data,
        group,
        train_share,
        class_column=class_column,
        ignore_columns=ignore_columns,
        labels=labels,
    )
    found = compare_budgets(opened, learners, budgets, protocol, execution, gate, repeats, journal)
    return Comparisons(tuple(found)) if several else found[0]


def open_data(
    data: Any, group: str | None, train_share: float | None, **columns: Any
) -> Dataset | Instances:
    """`columns` are the keyword arguments of `read_instances`."""
    import pandas as pd

    if isinstance(data, str | os.PathLike) and not holds_instances(Path(data).expanduser()):
        with naming_the_kinds_of_stream():
            data = load(data)
    if isinstance(data, Dataset):
        if group is not None or train_share is not None or any(columns.values()):
            raise OsslError(
                f"{data.source}: holds recordings, and not a stream. Leave out --group, "
                "--train-share, --class-column, --ignore-columns and --labels, or name a stream."
            )
        return data
    if not isinstance(data, str | os.PathLike | pd.DataFrame):
        raise OsslError(
            f"A {type(data).__name__} is not data for a comparison. Pass what `load` returns, "
            "the path of "
            "an ARFF or CSV file, or a pandas frame."
        )
    return read_instances(data, group, train_share, **columns)


@contextmanager
def naming_the_kinds_of_stream() -> Iterator[None]:
    """A path that holds no recordings may have been meant as a stream."""
    try:
        yield
    except OsslError as error:
        if "holds neither" not in str(error):
            raise
        raise OsslError(
            f"{error} To compare on a stream, name one table: an .arff, .csv, .tsv, .data, .dat or "
            ".txt file, or a zip of one."
        ) from None


def compare_budgets(
    data: Dataset | Instances,
    learners: Iterable[Any] | Mapping[str, Any],
    budgets: tuple[Budget, ...],
    protocol: Protocol | None = None,
    execution: Execution | None = None,
    gate: float = PaperMethod.gate,
    repeats: int = 1,
    journal: PathLike | None = None,
) -> list[Comparison]:
    """A comparison for each budget. Each fold is trained once for them all."""
    design = Design(data, protocol or Protocol(), budgets, repeats, PaperMethod(gate=gate))
    named, execution = _named(learners), execution or Execution()
    baseline = {_BASELINE: LAST_LABEL} if any(budget.share for budget in design.budgets) else {}
    shared = {"gate": design.paper.gate, "fast": execution.fast, "repeats": int(design.repeats)}
    record = provenance(design.data, asdict(design.protocol) | shared) | {
        "design": design.describe()
    }
    with closing(Journal(Path(journal), _origin(record))) if journal else nullcontext() as kept:
        results, failures = run_comparison(design, named | baseline, execution, kept)
    last = results.pop(_BASELINE, None)
    reasons = [f"{name} failed. {reason}" for name, reason in failures.items()]
    if not results:
        raise OsslError(" ".join(reasons))
    for reason in reasons:
        warn(reason)
    comparisons = []
    for number, budget in enumerate(design.budgets):
        labels = {"label_share": float(budget.share), "ask": budget.ask, "delay": int(budget.delay)}
        own = record | {"settings": record["settings"] | labels}
        each = {name: by_budget[number] for name, by_budget in results.items()}
        figures = summarise(each, last[number] if last else None, design, own)
        comparisons.append(Comparison(**figures, failures=failures, provenance=own))
    return comparisons


def _origin(record: Mapping[str, Any]) -> dict[str, Any]:
    """All that a fold depends on but its learner. Where the file lies, and `fast`, change none."""
    data, settings = (
        record["data"] | {"source": ""},
        record["settings"] | {"fast": "", "repeats": ""},
    )
    return {**record, "data": data, "settings": settings}


def _named(learners: Any) -> dict[str, Any]:
    if isinstance(learners, Mapping):
        named = {str(name): learner for name, learner in learners.items()}
    else:
        # Some learners are sequences themselves, as a pipeline is.
        alone = (
            isinstance(learners, str)
            or hasattr(learners, "predict")
            or hasattr(learners, "learn_one")
        )
        named = {}
        for learner in [learners] if alone or not isinstance(learners, Iterable) else learners:
            if (name := name_of(learner)) in named:
                raise OsslError(
                    f"{name!r} is among the learners twice. Name each once, or pass a dictionary."
                )
            named[name] = learner
    if not named:
        raise OsslError("There is no learner to compare. Name one or more.")
    return named
