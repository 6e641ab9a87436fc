"""Other features than the paper's: any list of the usual statistics, or a function of a window."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, require_choice
from moa_ossl.features.basic import PAPER, SENSORS, FeatureSet, safe_ratio

WindowFunction = Callable[[Floats], Any]
"""From one window, with a row for each sample and a column for each channel, to its features."""

PAPER_FEATURES = "mean,std,pearson"


def _standard_moment(order: int, windows: Floats) -> Floats:
    """It is 0 for an axis that is constant, as Pearson's correlation is."""
    shifted = windows - windows[..., :1]
    centred = shifted - shifted.mean(axis=-1, keepdims=True)
    variance = np.square(centred).mean(axis=-1)
    return safe_ratio((centred**order).mean(axis=-1), variance ** (order / 2))


_OF_EACH_AXIS: dict[str, Callable[[Floats], Floats]] = {
    "median": lambda windows: np.median(windows, axis=-1),
    "min": lambda windows: windows.min(axis=-1),
    "max": lambda windows: windows.max(axis=-1),
    "range": lambda windows: np.ptp(windows, axis=-1),
    "iqr": lambda windows: np.ptp(np.percentile(windows, [25, 75], axis=-1), axis=0),
    "rms": lambda windows: np.sqrt(np.square(windows).mean(axis=-1)),
    "skewness": partial(_standard_moment, 3),
    "kurtosis": partial(_standard_moment, 4),
}
STATISTICS = (*PAPER_FEATURES.split(","), *_OF_EACH_AXIS)


def of_statistics(names: str | Iterable[str]) -> FeatureSet:
    """The paper's columns of those statistics come first, whatever the order of the names.

    >>> of_statistics("median,std").names(3)
    ('acc_std_x', 'acc_std_y', 'acc_std_z', 'acc_median_x', 'acc_median_y', 'acc_median_z')
    """
    given = [str(name).strip() for name in (names.split(",") if isinstance(names, str) else names)]
    for name in given or [""]:
        require_choice("statistic", name, STATISTICS)
    chosen = tuple(name for name in STATISTICS if name in given)
    return FeatureSet(partial(_names, chosen), partial(_compute, chosen), name=",".join(chosen))


def _paper_columns(chosen: tuple[str, ...], channels: int) -> list[int]:
    return [n for n, name in enumerate(PAPER.names(channels)) if name.split("_")[1] in chosen]


def _names(chosen: tuple[str, ...], channels: int) -> tuple[str, ...]:
    names = [PAPER.names(channels)[column] for column in _paper_columns(chosen, channels)]
    for statistic in filter(_OF_EACH_AXIS.__contains__, chosen):
        names += [f"{s}_{statistic}_{axis}" for s in SENSORS[: channels // 3] for axis in "xyz"]
    return tuple(names)


def _compute(chosen: tuple[str, ...], windows: Floats) -> Floats:
    papers = PAPER.compute(windows)[:, _paper_columns(chosen, windows.shape[1])]
    others = [_OF_EACH_AXIS[name](windows) for name in chosen if name in _OF_EACH_AXIS]
    return np.hstack([papers, *others])


def of_function(function: WindowFunction, example: Floats) -> FeatureSet:
    """Call the function on an example window, to learn how many features it gives."""
    name = getattr(function, "__qualname__", type(function).__name__)
    count = len(_call(function, name, example))

    def compute(windows: Floats) -> Floats:
        rows = [_call(function, name, window.T) for window in windows]
        if wrong := {len(row) for row in rows} - {count}:
            raise OsslError(
                f"The function {name} gave {count} features for one window and {min(wrong)} for "
                "another. Return equally many for every window."
            )
        return np.array(rows)

    names = tuple(f"feature_{number}" for number in range(1, count + 1))
    return FeatureSet(lambda channels: names, compute, name=f"the function {name}")


def _call(function: WindowFunction, name: str, window: Floats) -> Floats:
    result = function(window.copy())  # A copy, since the function may change it.
    try:
        values = np.asarray(result, dtype=float).ravel()
    except (TypeError, ValueError):
        values = np.empty(0)
    if not len(values) or not np.isfinite(values).all():
        raise OsslError(
            f"The function {name} gave {' '.join(repr(result).split())[:80]} for a window. Return "
            "a flat list of finite numbers."
        )
    return values
