"""The report's figures."""

import numpy as np
from matplotlib.figure import Figure

from moa_ossl.arrays import NO_ANSWER
from moa_ossl.evaluation.confusion_plot import draw_confusion
from moa_ossl.evaluation.scoring import confusion, correct
from moa_ossl.io.colours import colour
from moa_ossl.io.plotting import BLUE, GREY, INK, ORANGE, short, styled
from moa_ossl.io.units import RATE
from moa_ossl.replication.audit.evidence import Evidence
from moa_ossl.replication.audit.sensitivity import GATE, GATES, gate_column
from moa_ossl.replication.result import GAIN, with_gain

SHOWN = ("Confidence", "KNN")
"""The paper's best learner, and the one that self-training harms."""

_STREAM_PARTS = 20


def draw(evidence: Evidence) -> dict[str, Figure]:
    drawn = (gains, confusions, stream, gates, timeline)
    figures = {plot.__name__: plot(evidence) for plot in drawn}
    if evidence.dataset.simulated:
        for figure in figures.values():
            figure.suptitle("SIMULATED recordings")
    return figures


def gains(evidence: Evidence) -> Figure:
    published = with_gain(evidence.tables[5].paper).get(GAIN, {})
    with styled(8, 3.3) as figure:
        panels = figure.subplots(1, len(evidence.gains))
        for axes, (name, gain) in zip(panels, evidence.gains.items(), strict=True):
            values = np.sort(evidence.user_gains[name])
            axes.axhline(0, color=INK, linewidth=0.8)
            axes.plot(np.linspace(0, 1, len(values)), values, ".", color=GREY, label="one user")
            reach = [[gain.mean - gain.low], [gain.high - gain.mean]]
            label = "our mean, with its 95% interval"
            axes.errorbar(
                1.25, gain.mean, np.abs(reach), fmt="o", ms=4, color=BLUE, capsize=3, label=label
            )
            if name in published:
                axes.plot(1.5, published[name], "D", ms=4, color=ORANGE, label="the paper's mean")
            limit = 1.1 * max(np.abs(values).max(), 0.1)
            title = f"{name}\n{gain.mean:+.2f}, p = {gain.corrected_p:.2g}"
            axes.set(title=title, xticks=[], xlim=(-0.1, 1.65), ylim=(-limit, limit))
            axes.spines["bottom"].set_visible(False)
        panels[0].set_ylabel("Gain from self-training (points)")
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def confusions(evidence: Evidence) -> Figure:
    run = evidence.main
    names = run.windows.schema.classes
    with styled(9, 5) as figure:
        for axes, learner in zip(figure.subplots(1, 2, sharey=True), SHOWN, strict=True):
            counts = confusion(run.windows, run.traces[learner].adapted)
            draw_confusion(axes, counts, names, names)
            axes.set_title(f"{learner}, self-training")
        figure.axes[0].set_ylabel("Majority activity")
    return figure


def stream(evidence: Evidence) -> Figure:
    run = evidence.main
    middles = (np.arange(_STREAM_PARTS) + 0.5) * 100 / _STREAM_PARTS
    with styled(8, 3.2) as figure:
        for axes, learner in zip(figure.subplots(1, 2, sharey=True), SHOWN, strict=True):
            sizes = [len(windows) for _, windows, _ in run.by_user(learner)]
            part = np.concatenate([np.arange(n) * _STREAM_PARTS // n for n in sizes])
            counts = np.maximum(np.bincount(part, minlength=_STREAM_PARTS), 1)
            for stage, label, shade in (("frozen", "OSL", GREY), ("adapted", "OSSL", BLUE)):
                right = correct(run.windows, run.traces[learner].stage(stage), run.scoring)
                share = 100 * np.bincount(part, right, _STREAM_PARTS) / counts
                axes.plot(middles, share, color=shade, label=label, lw=3 if shade == GREY else 1.3)
            axes.set(title=learner, xlabel="Way through each user's windows (%)")
        figure.axes[0].set_ylabel("Accuracy (%)")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def gates(evidence: Evidence) -> Figure:
    (run,) = evidence.variants[GATE].values()
    with styled(8, 3.4) as figure:
        left, right = figure.subplots(1, 2)
        for index, learner in enumerate(evidence.gains):
            columns = [gate_column(learner, gate) for gate in GATES]
            gain = [run.accuracy(c, "adapted") - run.accuracy(c, "frozen") for c in columns]
            share = [100 * np.mean(run.traces[c].learned != NO_ANSWER) for c in columns]
            # The two ensembles learn the same windows, so one line would hide the other.
            dashes = "--" if learner == "Confidence" else "-"
            for axes, values in ((left, gain), (right, share)):
                axes.plot(values, dashes, marker=".", color=colour(index + 1), label=learner)
        for axes, label in ((left, "Gain (points)"), (right, "Windows learned (%)")):
            axes.set_xticks(range(len(GATES)), [f"{100 * gate:g}" for gate in GATES])
            axes.set(xlabel="Gate (%)", ylabel=label)
        left.axhline(0, color=INK, linewidth=0.8)
        figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def timeline(evidence: Evidence) -> Figure:
    run = evidence.main
    rows = run.windows.recording == run.windows.recording[0]
    windows = run.windows[rows]
    minutes = (windows.start + windows.length / 2) / RATE / 60
    names = [short(name, 20) for name in windows.schema.classes]
    with styled(8, 6) as figure:
        for axes, learner in zip(figure.subplots(2, 1, sharex=True), SHOWN, strict=True):
            trace = run.traces[learner][rows]
            let_in = trace.learned != NO_ANSWER
            wrong = let_in & ~correct(windows, trace.learned, run.scoring)
            axes.plot(minutes, windows.label, "s", color="#dddddd", ms=8, label="truth")
            for shown, marker, shade, label in (
                (~let_in & (trace.adapted != NO_ANSWER), ".", INK, "predicted"),
                (let_in & ~wrong, "|", BLUE, "predicted and learned"),
                (wrong, "x", ORANGE, "learned wrongly"),
            ):
                size = 2.5 if marker == "." else 5
                axes.plot(
                    minutes[shown], trace.adapted[shown], marker, color=shade, ms=size, label=label
                )
            axes.set_yticks(range(len(names)), names, size=7)
            axes.set(title=learner, ylim=(len(names) - 0.4, -0.6))
        name = evidence.dataset.recordings[windows.recording[0]].name
        axes.set_xlabel(f"Minutes into {short(name, 60)}, spliced")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
