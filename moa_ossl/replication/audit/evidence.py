"""Running everything that the report rests on."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from moa_ossl.arrays import Floats
from moa_ossl.datasets.recording import Dataset
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.run import Run
from moa_ossl.evaluation.statistics import Gain, assess_gains
from moa_ossl.progress import track
from moa_ossl.replication.audit.sensitivity import variants
from moa_ossl.replication.result import Table
from moa_ossl.replication.tables import TABLES, table

REPRODUCED, NEAR = 1.0, 2.5
"""The largest differences from the paper, in points, that earn each verdict."""


@dataclass(frozen=True, eq=False)
class Evidence:
    dataset: Dataset
    tables: dict[int, Table]
    main: Run
    """Table 5's."""
    user_gains: dict[str, Floats]
    gains: dict[str, Gain]
    variants: dict[str, dict[str, Run]]
    """By group, then name."""


def verdict(ours: float, paper: float, stand_in: bool = False) -> str:
    """A stand-in for missing data reproduces nothing, however close it comes.

    >>> verdict(83.4, 82.6), verdict(87.1, 89.2), verdict(85.2, 100), verdict(60, 60, True)
    ('reproduced', 'near', 'not reproduced', 'not reproduced')
    """
    distance = abs(ours - paper)
    if stand_in or distance > NEAR:
        return "not reproduced"
    return "reproduced" if distance <= REPRODUCED else "near"


def gather(dataset: Dataset, execution: Execution) -> Evidence:
    quiet = replace(execution, progress=False)
    steps: dict[Any, Callable[[], Any]] = {
        number: partial(table, number, dataset, execution=quiet) for number in TABLES
    }
    steps |= {(v.group, v.name): v.run for v in variants(dataset, quiet)}
    results = {key: steps[key]() for key in track(steps, "Audit", len(steps), execution.progress)}

    tables = {number: results.pop(number) for number in TABLES}
    groups: dict[str, dict[str, Run]] = {}
    for (group, name), run in results.items():
        groups.setdefault(group, {})[name] = run
    main = tables[5].findings.run
    gains = main.gains()
    return Evidence(dataset, tables, main, gains, assess_gains(gains), groups)
