"""What moves Table 5: one choice changed at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from moa_ossl.bridge.committee import Gate
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.leave_one_out import run_folds
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.evaluation.run import Run
from moa_ossl.features.windows import UNSPLICED, Windows, cut, labelled_enough
from moa_ossl.methods.interface import Column
from moa_ossl.methods.paper.folds import PaperFolds, all_columns
from moa_ossl.methods.paper.method import PaperMethod
from moa_ossl.methods.prequential import Unlabelled

ORDERS = range(1, 7)
MEMORIES = (250, 4000, 100_000)
GATES = (0.5, 0.7, 0.9, 0.99, 0.999, 0.9999, 1.0)
SPLICING, ORDER, MEMORY, GATE = "splicing", "order", "memory", "gate"
_METHOD = PaperMethod()


@dataclass(frozen=True)
class Variant:
    group: str
    name: str
    run: Callable[[], Run]


def variants(dataset: Dataset, execution: Execution) -> list[Variant]:
    """All use our kNN, whose votes are MOA's."""
    spliced = cut(dataset, _METHOD.sliding)
    whole = cut(dataset, _METHOD.sliding, splice=False)
    frozen = all_columns(_METHOD.members)

    def run(windows: Windows, columns: dict[str, Column], order: int = 0) -> Run:
        protocol = Protocol(order=order)
        train = protocol.in_order(windows)
        folds = PaperFolds(train, Unlabelled.of(windows), columns, fast=True)
        return run_folds(folds, train, windows, protocol, execution)

    adapting = all_columns(_METHOD.members, _METHOD.admission)
    found = [
        Variant(SPLICING, name, partial(run, labelled_enough(whole, reading), adapting))
        for reading, name in UNSPLICED.items()
    ]
    found += [Variant(ORDER, f"Random order {n}", partial(run, spliced, frozen, n)) for n in ORDERS]
    for size in MEMORIES:
        members = (*_METHOD.members[:2], f"lazy.kNN -w {size}")
        columns = dict(zip(frozen, all_columns(members, _METHOD.admission).values(), strict=True))
        found.append(Variant(MEMORY, f"kNN keeps {size:,} windows", partial(run, spliced, columns)))
    gated = {
        gate_column(name, gate): column
        for gate in GATES
        for name, column in all_columns(_METHOD.members, Gate(gate)).items()
    }
    return [*found, Variant(GATE, "Gates", partial(run, spliced, gated))]


def gate_column(learner: str, gate: float) -> str:
    return f"{learner} at {gate}"
