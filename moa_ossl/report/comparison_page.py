"""A comparison as one HTML page, with its learning curves."""

import base64
import math
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from moa_ossl.grids import Document
from moa_ossl.report import plotting
from moa_ossl.report.pages import template

_LINES = {"frozen": plotting.GREY, "labels_only": plotting.ORANGE, "adapted": plotting.BLUE}


def to_html(document: Document, learners: Mapping[str, Mapping[str, Any]]) -> str:
    picture = base64.b64encode(plotting.render(plot_curves(learners), "svg")).decode()
    return template("moa_ossl.report", "comparison.html").render(blocks=document, picture=picture)


def plot_curves(learners: Mapping[str, Mapping[str, Any]]) -> Figure:
    """A panel for each learner. Periods that under half of the users reach are left out."""
    columns = min(len(learners), 2)
    rows = math.ceil(len(learners) / columns)
    with plotting.styled(8, 0.5 + 2.3 * rows) as figure:
        for number, (name, about) in enumerate(learners.items(), 1):
            axes = figure.add_subplot(rows, columns, number)
            curve = [point for point in about["curve"] if 2 * point["users"] >= len(about["users"])]
            for stage, colour in _LINES.items():
                if stage != "labels_only" or about["labels"]:
                    minutes, errors = (
                        [point[key] for point in curve] for key in ("minutes", stage)
                    )
                    axes.plot(minutes, errors, ".-", color=colour, label=stage.replace("_", " "))
            axes.set(title=f"{number}. {plotting.short(name, 44)}", ylim=(0, None))
            axes.set(xlabel="minutes of use", ylabel="error (%)")
        drawn = max(
            (axes.get_legend_handles_labels() for axes in figure.axes), key=lambda p: len(p[0])
        )
        figure.legend(*drawn, loc="outside upper center", ncols=len(_LINES))
    return figure
