"""Figures of a recording's signals and of its timeline, and of a data set's activities."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from moa_ossl.arrays import Floats
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.io.plotting import BLUE, ORANGE, short, styled, time_unit
from moa_ossl.io.units import RATE
from moa_ossl.recognition.report.colours import colours
from moa_ossl.recognition.report.day import Day
from moa_ossl.recordings.signal import Signal

Run = tuple[str, float, float]
_COLUMNS = 4000
_SAMPLE = 5 * RATE
_AXES = {"x": BLUE, "y": ORANGE, "z": "#009e73"}
_SENSORS = ("Acceleration (g)", "Rotation (rad/s)")


def plot_recording(
    signal: Signal,
    span: tuple[float, float],
    bands: Mapping[str, Sequence[Run]],
    activities: tuple[str, ...],
    title: str,
) -> Figure:
    """The signal from one second to another, under a band for each set of runs."""
    times, low, high = _envelope(signal, *span)
    sensors, (unit, size) = low.shape[1] // 3, time_unit(span[1] - span[0])
    palette = colours(activities)
    with styled(10, 1.6 + 2 * sensors + 0.3 * len(bands)) as figure:
        heights = [0.17 * len(bands) + 0.01, *[1] * sensors]
        top, *panels = figure.subplots(1 + sensors, sharex=True, height_ratios=heights)
        for sensor, axes in enumerate(panels):
            for channel, (name, colour) in enumerate(_AXES.items(), 3 * sensor):
                axes.fill_between(
                    times / size,
                    low[:, channel],
                    high[:, channel],
                    color=colour,
                    lw=0.7,
                    alpha=0.75,
                    label=name,
                )
            axes.set(ylabel=_SENSORS[sensor], xlim=np.divide(span, size))
        panels[0].legend(loc="upper left", bbox_to_anchor=(1, 1))
        panels[-1].set_xlabel(f"{unit} from the start")
        seen = set()
        for row, runs in enumerate(bands.values()):
            inside = [run for run in runs if run[1] < span[1] and run[2] > span[0]]
            bars = [(start / size, (end - start) / size) for _, start, end in inside]
            top.broken_barh(bars, (row - 0.4, 0.8), color=[palette[run[0]] for run in inside], lw=0)
            seen |= {run[0] for run in inside}
        top.set_yticks(range(len(bands)), list(bands))
        top.set(title=short(title, 70), ylim=(len(bands) - 0.5, -0.5), frame_on=False)
        top.tick_params(length=0)
        handles = [Patch(color=c, label=f" {short(n)}") for n, c in palette.items() if n in seen]
        figure.legend(handles=handles, loc="outside lower center", ncols=5)
    return figure


def plot_samples(data: Dataset) -> Figure:
    """The middle of each activity's longest stretch."""
    longest: dict[int, Floats] = {}
    for recording in data.recordings:
        for activity, start, stop in recording.spans.tolist():
            if stop - start > len(longest.get(activity, ())):
                longest[activity] = recording.samples[start:stop]
    columns = min(3, len(longest))
    rows = -(-len(longest) // columns)
    with styled(3.4 * columns + 0.6, 1 + 1.5 * rows) as figure:
        grid = figure.subplots(rows, columns, squeeze=False, sharex=True, sharey=True).ravel()
        for axes, (activity, samples) in zip(grid, sorted(longest.items()), strict=False):
            _draw_sample(axes, samples[max(0, (len(samples) - _SAMPLE) // 2) :][:_SAMPLE])
            axes.set_title(short(data.activities[activity]))
        for place in range(len(longest), len(grid)):
            grid[place].remove()
            grid[place - columns].tick_params(labelbottom=True)
        figure.legend(*grid[0].get_legend_handles_labels(), loc="outside right upper")
        figure.suptitle(f"A sample of each activity in {data.name} data")
        figure.supxlabel("Seconds", fontsize=9)
        figure.supylabel(_SENSORS[0], fontsize=9)
    return figure


def _draw_sample(axes: Axes, samples: Floats) -> None:
    for values, (name, colour) in zip(samples.T, _AXES.items(), strict=False):
        axes.plot(np.arange(len(values)) / RATE, values, color=colour, lw=0.8, label=name)


def _envelope(signal: Signal, start: float, end: float) -> tuple[Floats, Floats, Floats]:
    """The least and the greatest reading in each column of the picture; NaN in a gap."""
    first, stop = int(start * RATE), int(np.ceil(end * RATE))
    width = max(1, -(-(stop - first) // _COLUMNS))
    low, high = np.full((2, (stop - first) // width + 1, 6), np.nan)
    channels = 0
    for chunk in signal:
        if chunk.start >= stop:
            break
        skipped = max(first - chunk.start, 0)
        if len(samples := chunk.samples[skipped : stop - chunk.start]):
            channels = samples.shape[1]
            places = (chunk.start + skipped - first + np.arange(len(samples))) // width
            columns, edges = np.unique(places, return_index=True)
            for bound, pick in ((low, np.fmin), (high, np.fmax)):
                bound[columns, :channels] = pick(
                    bound[columns, :channels], pick.reduceat(samples, edges)
                )
    if not channels:
        raise OsslError(
            f"{signal.where}: has nothing from {start:g} to {end:g} s. Choose other times."
        )
    times = (first + width * np.arange(len(low))) / RATE
    return times, low[:, :channels], high[:, :channels]


def plot_day(day: Day, activities: Sequence[str], title: str) -> Figure:
    """A row for each activity that occurred."""
    palette, runs = colours(tuple(activities)), day.runs
    shown = [name for name in palette if name in day.seconds]
    unit, size = time_unit(runs[-1][2] if runs else 0)
    with styled(9, 1.3 + 0.3 * len(shown)) as figure:
        axes = figure.subplots()
        for row, name in enumerate(shown):
            bars = [(a / size, (b - a) / size) for activity, a, b in runs if activity == name]
            axes.broken_barh(bars, (row - 0.36, 0.72), color=palette[name], lw=0.2)
            axes.axhline(row, color="#eeeeee", zorder=0)
        labels = [f"{short(name)} ({day.seconds[name] / 60:.1f} min)" for name in shown]
        axes.set_yticks(range(len(shown)), labels)
        axes.invert_yaxis()
        axes.margins(x=0.005)
        axes.set(xlabel=f"{unit} from the start", title=short(title, 70))
    return figure
