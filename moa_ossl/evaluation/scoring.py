"""When a prediction is right, and the scores that follow. Scores are percentages."""

import numpy as np

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints
from moa_ossl.features.windows import Windows

SCORING_RULES = ("present", "thirty", "strict")


def correct(windows: Windows, predictions: Ints, scoring: str) -> Bools:
    """Judge each window. No answer is always wrong."""
    samples = windows.counts[np.arange(len(windows)), predictions]
    right: Bools = (predictions != NO_ANSWER) & (samples > 0)
    if scoring == "thirty":
        right &= 10 * samples >= 3 * windows.length
    if scoring == "strict":
        right &= predictions == windows.label
    return right


def accuracy(windows: Windows, predictions: Ints, scoring: str) -> float:
    """Over the windows that are at least half labelled."""
    return 100 * float(correct(windows, predictions, scoring)[windows.scored].mean())


def confusion(windows: Windows, predictions: Ints) -> Ints:
    """Counts by majority label (rows) and prediction (columns). The last column is no answer."""
    classes = len(windows.schema.classes)
    counts = np.zeros((classes, classes + 1), dtype=np.int64)
    np.add.at(counts, (windows.label[windows.scored], predictions[windows.scored]), 1)
    return counts


def macro_f1(windows: Windows, predictions: Ints) -> float:
    """Against the majority label, over the activities that occur or are predicted."""
    counts = confusion(windows, predictions)
    both = counts.sum(axis=1) + counts.sum(axis=0)[:-1]
    return 100 * float(np.mean(2 * np.diagonal(counts)[both > 0] / both[both > 0]))


def recalls(counts: Ints) -> Floats:
    """From a confusion matrix. NaN for an activity that does not occur."""
    return _percent(np.diagonal(counts), counts.sum(axis=1))


def precisions(counts: Ints) -> Floats:
    """From a confusion matrix. NaN for an activity that is never predicted."""
    return _percent(np.diagonal(counts), counts.sum(axis=0)[:-1])


def balanced_accuracy(counts: Ints) -> float:
    """The mean recall of the activities that occur."""
    return float(np.nanmean(recalls(counts)))


def kappa(counts: Ints) -> float:
    """Cohen's: how far accuracy goes from chance agreement to 100. 0 if chance is always right."""
    shares = counts / counts.sum()
    chance = float(shares.sum(axis=1) @ shares.sum(axis=0)[:-1])
    return 100 * (float(np.trace(shares)) - chance) / (1 - chance) if chance < 1 else 0.0


def kappa_temporal(windows: Windows, predictions: Ints) -> float:
    """How far accuracy goes from that of repeating the previous true label to 100.

    It is from Zliobaite and others (2015). As in MOA, the first class comes before the first label.
    It is 0 if the label never changes.
    """
    labels, said = windows.label[windows.scored], predictions[windows.scored]
    repeating = float(np.mean(labels == np.append(0, labels[:-1])))
    return (
        100 * (float(np.mean(labels == said)) - repeating) / (1 - repeating)
        if repeating < 1
        else 0.0
    )


def _percent(part: Ints, whole: Ints) -> Floats:
    shares: Floats = np.divide(100 * part, whole, out=np.full(len(part), np.nan), where=whole > 0)
    return shares
