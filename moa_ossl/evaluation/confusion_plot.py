"""Confusion matrices."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moa_ossl.arrays import Ints
from moa_ossl.evaluation.printout import title
from moa_ossl.evaluation.result import Evaluation
from moa_ossl.evaluation.run import STAGES
from moa_ossl.io.plotting import INK, short, styled


def plot_evaluation(result: Evaluation) -> Figure:
    content = result.to_dict()
    matrices = [content[stage]["confusion"] for stage in STAGES]
    rows = list(matrices[0])
    columns = list(dict.fromkeys([*rows, *(name for m in matrices for name in m[rows[0]])]))
    with styled(max(8, 3 + 0.6 * len(columns)), 2.8 + 0.28 * len(rows)) as figure:
        panels = figure.subplots(1, 2, sharey=True)
        for axes, stage, matrix in zip(panels, STAGES, matrices, strict=True):
            counts = np.array([[matrix[row].get(name, 0) for name in columns] for row in rows])
            draw_confusion(axes, counts, rows, columns)
            balanced = content[stage]["balanced_accuracy"]
            axes.set_title(f"{stage.capitalize()}: balanced accuracy {balanced:.1f}%")
        panels[0].set_ylabel("True activity (% of its windows)")
        banner = "SIMULATED. " if result.provenance["data"]["simulated"] else ""
        figure.suptitle(banner + short(title(content), 90))
    return figure


def draw_confusion(axes: Axes, counts: Ints, rows: Sequence[str], columns: Sequence[str]) -> None:
    """Show each row's shares. Columns that have no name count toward the row, but are not shown."""
    shares = (100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1))[:, : len(columns)]
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        if share >= 1:
            ink = "white" if share > 55 else INK
            axes.text(column, row, f"{share:.0f}", ha="center", va="center", color=ink, size=7)
    axes.set_xticks(range(len(columns)), [short(n, 20) for n in columns], rotation=90, size=7)
    axes.set_yticks(range(len(rows)), [short(name, 20) for name in rows], size=7)
    axes.set_xlabel("Predicted")
