"""A classified recording's timeline."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from moa_ossl.io.plotting import short, styled, time_unit
from moa_ossl.recognition.report.colours import colours
from moa_ossl.recognition.report.day import Day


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
