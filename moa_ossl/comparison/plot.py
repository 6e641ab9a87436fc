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
from moa_ossl.comparison.sentences import labels_given, percent
from moa_ossl.comparison.summary import Summary
from moa_ossl.comparison.text import over_what, what_was_run
from moa_ossl.evaluation.provenance import SIMULATED
from moa_ossl.grids import printable
from moa_ossl.io import colours, plotting

_STAGES = {"frozen": plotting.GREY, "labels_only": plotting.ORANGE, "adapted": plotting.BLUE}
_COLOURS = (0, 5, 2, 4, 3, 1, 6, 7, 8, 9, 10)
"""The palette's colours, with the least alike first."""
_MARKERS = "osD^vP<>Xph"
PAPER_WIDTH, PHONE_WIDTH = 6.5, 3.6
"""In inches."""
_LETTERS_PER_INCH = 13


def together(parts: Sequence[Summary], width: float = PAPER_WIDTH) -> Figure:
    """Error against time for one label share, and accuracy against the share for several."""
    first, letters = parts[0], int(width * _LETTERS_PER_INCH)
    names, title = list(first.with_baseline), _wrapped(_title(parts), letters, 8)
    labels = _distinct([name + _unanswered(parts, name) for name in names], letters - 8)
    columns = max(1, min(3, letters // (max(map(len, labels)) + 4)))
    lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / columns) + title.count("\n")
    with plotting.styled(width, 1.2 + 0.36 * width + 0.19 * lines) as figure:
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
        if len(parts) == 1:
            axes.set_ylim(bottom=0)
        figure.suptitle(title, fontsize=9)
        axes.grid(axis="y", color="#e4e4e4")
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    return figure


def _title(parts: Sequence[Summary]) -> str:
    record = parts[0].provenance
    over, given = over_what(record), f", with {labels_given(parts[0])}"
    if len(parts) > 1:
        given = ""
    elif record["design"]["unit"] == BLOCK:
        over = "blocks of each period"
    count = record["settings"]["repeats"]
    repeats = f"Means of {count} repeats. " if count > 1 else ""
    title = f"{what_was_run(record)}{given}. {repeats}95% intervals over {over}."
    return f"{SIMULATED} {title}" if record["data"]["simulated"] else title


def _unanswered(parts: Sequence[Summary], name: str) -> str:
    """A figure may be published without its tables, so its legend says this too."""
    part = max(parts, key=lambda one: one.with_baseline[name]["adapted"]["no_answer"])
    adapted = part.with_baseline[name]["adapted"]
    if not adapted["no_answer"]:
        return ""
    at = f"at {percent(part.share)} of labels, " if len(parts) > 1 else ""
    return (
        f" ({at}no answer for {adapted['no_answer']:.3g}%: accuracy {adapted['accuracy']:.1f}%, "
        f"or {adapted['moa_accuracy']:.1f}% in MOA)"
    )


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


def stages(learners: Mapping[str, Mapping[str, Any]], width: float = 8) -> Figure:
    """A panel for each learner, with its frozen run and its control."""
    columns = min(len(learners), 1 if width <= PHONE_WIDTH else 2)
    rows = math.ceil(len(learners) / columns)
    titles = _distinct(list(learners), int((width / columns - 0.7) * _LETTERS_PER_INCH))
    height = 2.3 + 0.15 * max(title.count("\n") for title in titles)
    with plotting.styled(width, 0.5 + height * rows) as figure:
        drawn = {}
        for number, (title, about) in enumerate(zip(titles, learners.values(), strict=True), 1):
            axes = figure.add_subplot(rows, columns, number, sharey=next(iter(figure.axes), None))
            times, curve = _curve(axes, about)
            for stage, colour in _STAGES.items():
                if stage != "labels_only" or about["labels"]:
                    (line,) = axes.plot(
                        times, [point[stage] for point in curve], ".-", color=colour
                    )
                    drawn[stage.replace("_", " ")] = line
            axes.set_title(title, fontsize=9)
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
    axes.locator_params(axis="x", nbins=5)  # More numbers would overlap on a phone.
    return [point[unit] for point in curve], curve


def _distinct(names: Sequence[str], letters: int) -> list[str]:
    """Names wrapped over a few lines. If cutting their ends makes two alike, all are numbered."""
    shown = [_wrapped(name, letters) for name in names]
    if len(set(shown)) == len(shown):
        return shown
    return [_wrapped(f"{number}. {name}", letters) for number, name in enumerate(names, 1)]


def _wrapped(text: str, letters: int, lines: int = 6) -> str:
    return textwrap.fill(
        printable(" ".join(text.split())), letters, max_lines=lines, break_on_hyphens=False
    )
