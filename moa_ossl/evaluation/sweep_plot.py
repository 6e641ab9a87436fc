"""A sweep's picture."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moa_ossl.evaluation.sweep import Record
from moa_ossl.io.plotting import BLUE, GREY, ORANGE, short, styled
from moa_ossl.methods.paper.members import MEMBER_NAMES, split_members

SETTINGS = ["window", "overlap", "gate", "members", "seed"]


def by_setting(records: Sequence[Record]) -> pd.DataFrame:
    """Means over users, for each setting and voting rule."""
    groups = pd.DataFrame(records).groupby([*SETTINGS, "rule"], sort=False)
    return groups[["frozen", "adapted", "gain"]].mean().reset_index()


def plot_sweep(records: Sequence[Record], simulated: bool = False) -> Figure:
    """A column for each setting that varies. Dots are grid points; lines join their means."""
    means = by_setting(records)
    varied = [name for name in SETTINGS if means[name].nunique() > 1] or ["gate"]
    with styled(max(5.5, 1 + 2.6 * len(varied)), 5.4) as figure:
        axes = figure.subplots(2, len(varied), sharex="col", sharey="row", squeeze=False)
        for column, name in enumerate(varied):
            codes, values = pd.factorize(means[name])
            for offset, rule, shade in ((-0.06, "confidence", BLUE), (0.06, "democratic", ORANGE)):
                rows = (means["rule"] == rule).to_numpy()
                for panel, measure in zip(axes[:, column], ("adapted", "gain"), strict=True):
                    points = means[measure][rows]
                    panel.plot(codes[rows] + offset, points, ".", color=shade, alpha=0.35)
                    line = points.groupby(codes[rows]).mean()
                    panel.plot(line.index + offset, line, "o-", color=shade, label=rule)
            labels = [_members(v) if name == "members" else str(v) for v in values]
            axes[1, column].set_xticks(np.arange(len(values)), labels)
            axes[1, column].set(xlabel=name, xlim=(-0.5, len(values) - 0.5))
            axes[1, column].axhline(0, color=GREY, linewidth=0.8)
        axes[0, 0].set_ylabel("Accuracy while adapting (%)")
        axes[1, 0].set_ylabel("Gain from adapting (points)")
        figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
        data = "SIMULATED data" if simulated else records[0]["dataset"]
        figure.suptitle(f"Mean over users ({data}); faint dots are single settings")
    return figure


def _members(text: str) -> str:
    return "\n".join(short(MEMBER_NAMES.get(member, member), 18) for member in split_members(text))
