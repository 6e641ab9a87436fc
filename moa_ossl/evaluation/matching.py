"""Scoring a model on data that has other activities, or names them otherwise."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from moa_ossl.arrays import NO_ANSWER
from moa_ossl.evaluation.run import Run
from moa_ossl.io.instances import Schema
from moa_ossl.methods.prequential import Trace


class _NamesActivities(Protocol):
    """A method, or a saved model's contents."""

    def right_answers(self, activity: str, classes: Sequence[str], /) -> tuple[str, ...]: ...


def match_by_name(
    run: Run, method: _NamesActivities, classes: Sequence[str]
) -> tuple[Run, tuple[str, ...]]:
    """Put a run's labels, and its predictions of `classes`, in one list of activities.

    Where one side tells apart what the other does not, such as up and down stairs, they merge. Also
    returns the activities that occur and that the model lacks, and so can never get right.
    """
    windows = run.windows
    activities = windows.schema.classes
    right = [set(method.right_answers(activity, classes)) for activity in activities]
    # Each activity goes under the first of those with the widest set of answers that has its own.
    widest = sorted(range(len(right)), key=lambda index: -len(right[index]))
    homes = [next((w for w in widest if r and r <= right[w]), i) for i, r in enumerate(right)]
    name_of = {
        home: min(right[home])
        if len(right[home]) == 1 and homes.count(home) > 1
        else activities[home]
        for home in homes
    }
    class_names = [
        next((name_of[home] for home in name_of if name in right[home]), name) for name in classes
    ]
    names = tuple(dict.fromkeys([*name_of.values(), *class_names]))

    merge = np.eye(len(names), dtype=np.int32)[[names.index(name_of[home]) for home in homes]]
    schema = Schema.numeric(windows.schema.names[:-1], names)
    index = np.array([*map(names.index, class_names), NO_ANSWER])
    traces = {
        learner: Trace(index[trace.frozen], index[trace.adapted], index[trace.learned])
        for learner, trace in run.traces.items()
    }
    occurs = windows.counts.sum(axis=0)
    missing = tuple(
        a for a, r, seen in zip(activities, right, occurs, strict=True) if seen and not r
    )
    merged = replace(windows, schema=schema, counts=windows.counts @ merge)
    return Run(merged, traces, run.scoring), missing
