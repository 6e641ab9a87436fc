"""The paper's protocol, for any learners."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError, warn
from moa_ossl.evaluation.budget import Budget
from moa_ossl.evaluation.comparing import name_of, run_comparison
from moa_ossl.evaluation.comparison import summarise
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.models.provenance import provenance
from moa_ossl.report.comparison import Comparison


def compare(
    data: Dataset,
    learners: Iterable[Any] | Mapping[str, Any],
    protocol: Protocol | None = None,
    execution: Execution | None = None,
    *,
    label_share: float = 0,
    ask: str = "random",
    delay: int = 0,
    gate: float = 0.999,
) -> Comparison:
    """Leave one user out for each learner, frozen and adapting, and test the differences.

    A learner that fails gets a warning and an entry in the result's `failures`.

    Args:
        data: From `load`.
        learners: A list, or a dictionary that names them. Each is a MOA command line, a method or
            its name, a scikit-learn or River classifier, a `StreamLearner`, a callable that makes
            one of these, or `module:callable`. All but the methods get the paper's features.
        protocol: Other conditions than the paper's.
        execution: Threads, the fast learners, a cluster or a progress bar.
        label_share: The share of each tested user's windows whose labels a learner is given.
        ask: For which: `random` windows, or those of which it is most `uncertain`.
        delay: How many further windows are predicted before a label arrives.
        gate: For a learner with no step of its own, the probability that makes a pseudo-label.

    >>> from sklearn.naive_bayes import GaussianNB
    >>> from moa_ossl import simulate
    >>> result = compare(simulate(users=3, seconds=8), ["bayes.NaiveBayes", GaussianNB()])
    >>> [(name, about["adapts_by"]) for name, about in result.learners.items()]
    [('bayes.NaiveBayes', "the paper's gate"), ('GaussianNB()', "the paper's gate")]
    """
    budgets = (Budget(label_share, ask, delay),)
    return compare_budgets(data, learners, budgets, protocol, execution, gate)[0]


def compare_budgets(
    data: Dataset,
    learners: Iterable[Any] | Mapping[str, Any],
    budgets: tuple[Budget, ...],
    protocol: Protocol | None = None,
    execution: Execution | None = None,
    gate: float = PaperMethod.gate,
) -> list[Comparison]:
    """A comparison for each budget. Each fold is trained once for them all."""
    protocol, execution, paper = (
        protocol or Protocol(),
        execution or Execution(),
        PaperMethod(gate=gate),
    )
    results, failures = run_comparison(data, _named(learners), paper, protocol, budgets, execution)
    reasons = [f"{name} failed. {reason}" for name, reason in failures.items()]
    if not results:
        raise OsslError(" ".join(reasons))
    for reason in reasons:
        warn(reason)
    comparisons = []
    for number, budget in enumerate(budgets):
        labels = {"label_share": budget.share, "ask": budget.ask, "delay": int(budget.delay)}
        record = provenance(
            data, asdict(protocol) | labels | {"gate": gate, "fast": execution.fast}
        )
        figures = summarise({name: each[number] for name, each in results.items()}, record)
        comparisons.append(Comparison(**figures, failures=failures, provenance=record))
    return comparisons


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
