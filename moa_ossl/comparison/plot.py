"""A comparison's figures. Every learner is drawn on the same scale."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moa_ossl.comparison.design import BLOCK
from moa_ossl.comparison.learners.baseline import LAST_LABEL
from moa_ossl.comparison.summary import Summary
from moa_ossl.comparison.text import labels_given, over_what, percent, what_was_run
from moa_ossl.evaluation.provenance import SIMULATED
from moa_ossl.grids import printable
from moa_ossl.io import colours, plotting

_STAGES = {"frozen": plotting.GREY, "labels_only": plotting.ORANGE, "adapted": plotting.BLUE}
_COLOURS = (0, 5, 2, 4, 3, 1, 6, 7, 8, 9, 10)
"""The palette's colours, with the least alike first."""
_MARKERS = "osD^vP<>Xph"
_WIDTH, _LINE_LENGTH = 6.5, 92
"""A page's text width in inches, and the characters that fit it."""


def together(parts: Sequence[Summary]) -> Figure:
    """Error against time for one label share, and accuracy against the share for several."""
    first, record = parts[0], parts[0].provenance
    names = list(first.with_baseline)
    labels = [_wrapped(name, 80) for name in names]
    columns = 1 if max(map(len, labels)) > 40 else 2 if max(map(len, labels)) > 24 else 3
    lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / columns)
    with plotting.styled(_WIDTH, 3.7 + 0.19 * lines) as figure:
        axes, handles = figure.add_subplot(), []
        for number, name in enumerate(names):
            style: dict[str, Any] = {"color": plotting.INK, "linestyle": "--", "marker": "x"}
            if name != LAST_LABEL:
                colour = colours.colour(_COLOURS[number % len(_COLOURS)])
                style = {"color": colour, "marker": _MARKERS[number % len(_MARKERS)]}
            style |= {"markersize": 4, "linewidth": 1.2}
            if len(parts) > 1:
                offset = (number - (len(names) - 1) / 2) * 0.25 / len(names)
                handles.append(_against_share(axes, parts, name, offset, style))
            else:
                handles.append(_against_time(axes, first.with_baseline[name], style))
        over, given = over_what(record), f", with {labels_given(first)}"
        if len(parts) > 1:
            given = ""
        else:
            axes.set_ylim(bottom=0)
            over = "blocks of each period" if record["design"]["unit"] == BLOCK else over
        count = record["settings"]["repeats"]
        repeats = f"Means of {count} repeats. " if count > 1 else ""
        title = f"{what_was_run(record)}{given}. {repeats}95% intervals over {over}."
        title = f"{SIMULATED} {title}" if record["data"]["simulated"] else title
        figure.suptitle(_wrapped(title, _LINE_LENGTH), fontsize=9)
        axes.grid(axis="y", color="#e4e4e4")
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    return figure


def _against_share(
    axes: Axes, parts: Sequence[Summary], name: str, offset: float, style: dict[str, Any]
) -> Any:
    """The shares are evenly spaced, since they may start at 0 and span decades."""
    parts = sorted(parts, key=lambda part: part.share)
    # With no labels the baseline has nothing to repeat, and would only stretch the scale.
    places = np.flatnonzero([part.share or name != LAST_LABEL for part in parts])
    found = [parts[place].with_baseline[name] for place in places]
    means = np.array([about["adapted"]["accuracy"] for about in found])
    spread = np.abs(np.transpose([about["adapted_interval"] for about in found]) - means)
    how = "at random" if parts[0].provenance["settings"]["ask"] == "random" else "when uncertain"
    axes.set_xticks(range(len(parts)), [percent(part.share) for part in parts])
    axes.set(xlabel=f"share of labels, asked for {how}", ylabel="accuracy (%)")
    return axes.errorbar(places + offset, means, spread, elinewidth=0.7, **style).lines[0]


def _against_time(axes: Axes, about: Mapping[str, Any], style: dict[str, Any]) -> Any:
    times, curve = _curve(axes, about)
    low, high = np.transpose([point["adapted_interval"] for point in curve])
    axes.fill_between(times, low, high, color=style["color"], alpha=0.12, linewidth=0)
    return axes.plot(times, [point["adapted"] for point in curve], **style)[0]


def stages(learners: Mapping[str, Mapping[str, Any]]) -> Figure:
    """A panel for each learner, with its frozen run and its control."""
    columns = min(len(learners), 2)
    rows = math.ceil(len(learners) / columns)
    with plotting.styled(8, 0.5 + 2.3 * rows) as figure:
        drawn = {}
        for number, (name, about) in enumerate(learners.items(), 1):
            axes = figure.add_subplot(rows, columns, number, sharey=next(iter(figure.axes), None))
            times, curve = _curve(axes, about)
            for stage, colour in _STAGES.items():
                if stage != "labels_only" or about["labels"]:
                    (line,) = axes.plot(
                        times, [point[stage] for point in curve], ".-", color=colour
                    )
                    drawn[stage.replace("_", " ")] = line
            axes.set(title=plotting.short(name, 44))
        figure.axes[0].set_ylim(bottom=0)
        figure.legend(drawn.values(), drawn, loc="outside upper center", ncols=len(_STAGES))
    return figure


def _curve(axes: Axes, about: Mapping[str, Any]) -> tuple[list[int], list[Mapping[str, Any]]]:
    """Name the axes, and return the periods that half of the users or more reach."""
    most = max(point["users"] for point in about["curve"])
    curve = [point for point in about["curve"] if 2 * point["users"] >= most]
    unit = "minutes" if "minutes" in curve[0] else "instances"
    axes.set(xlabel="minutes of use" if unit == "minutes" else "instances tested")
    axes.set(ylabel="error in the period (%)")
    return [point[unit] for point in curve], curve


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(
        printable(" ".join(text.split())), width, max_lines=4, break_on_hyphens=False
    )
