"""Intervals over users, and whether their gains are statistically significant."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from moa_ossl.arrays import Floats

RESAMPLES = 10_000
ALPHA = 0.05


@dataclass(frozen=True)
class Gain:
    mean: float
    low: float
    high: float
    """With `low`, a 95% percentile bootstrap interval over users."""
    p: float
    """Two-sided paired Wilcoxon signed-rank test. Users with no change are dropped."""
    corrected_p: float
    """Holm's correction for all the comparisons made together."""
    better: int
    worse: int

    @property
    def significant(self) -> bool:
        return self.corrected_p < ALPHA


def assess_gains(gains: Mapping[str, Floats], seed: int = 0) -> dict[str, Gain]:
    """Assess each learner's per-user gains."""
    from scipy import stats

    # Rounding lets gains that are equal but for floating point tie in rank.
    rounded = {name: np.round(values, 9) for name, values in gains.items()}
    p = np.array([stats.wilcoxon(v[v != 0]).pvalue if v.any() else 1.0 for v in rounded.values()])
    results = {}
    for (name, values), raw, corrected in zip(rounded.items(), p, holm(p), strict=True):
        low = high = values[0]
        if np.ptp(values) > 0:
            low, high = stats.bootstrap(
                (values,), np.mean, n_resamples=RESAMPLES, method="percentile", rng=seed
            ).confidence_interval
        results[name] = Gain(
            mean=float(values.mean()),
            low=float(low),
            high=float(high),
            p=float(raw),
            corrected_p=float(corrected),
            better=int((values > 0).sum()),
            worse=int((values < 0).sum()),
        )
    return results


def interval(parts: Floats, wholes: Floats, seed: int) -> list[float]:
    """A 95% percentile bootstrap interval over users, for the sum of parts over that of wholes."""
    count = len(parts)
    draws = np.random.default_rng(seed).multinomial(
        count, np.full(count, 1 / count), RESAMPLES // 5
    )
    return list(np.percentile((draws @ parts) / (draws @ wholes), [2.5, 97.5]).tolist())


def holm(p: Floats) -> Floats:
    """Correct p-values for being tested together.

    >>> holm(np.array([0.01, 0.04, 0.03]))
    array([0.03, 0.06, 0.06])
    """
    order = np.argsort(p)
    corrected = np.empty_like(p)
    corrected[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(corrected, 1)
