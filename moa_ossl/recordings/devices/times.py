"""Judging the time of each block of a logger's file against the others, and against the header."""

import math
from bisect import bisect_left

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.io.moments import DAY
from moa_ossl.io.resampling import GAP
from moa_ossl.recordings.devices.reader import FileHeader, Index
from moa_ossl.recordings.phone.clock import MAX_DAYS

RATE_TOLERANCE = 0.1
"""A logger's true rate differs from its setting by a few per cent, and never by this share."""
HEADER_TOLERANCE = 60
"""The seconds by which a sound recording may pass the start or the end in its header."""
_FEW_BLOCKS = 5


def trusted_blocks(index: Index, header: FileHeader) -> Bools:
    """Choose the blocks whose times can be believed. Their times rise, and there is at least one.

    Each rule judges the blocks that the rules before it have left.
    """
    chosen = np.arange(len(index))
    for rule in (_not_alone, _not_astray_at_an_end, _in_the_stated_span, _rising, _in_one_month):
        if len(chosen) > 1:
            chosen = chosen[rule(_Steps(index, chosen, header))]
    kept = np.zeros(len(index), dtype=bool)
    kept[chosen] = True
    return kept


def jitter(gaps: Floats, lengths: Floats) -> Floats:
    """The largest gap or overlap between two blocks that is usual for this file."""
    usual = 4 * float(np.median(np.abs(gaps)))
    return np.maximum(GAP, np.minimum(usual, lengths / 2))


class _Steps:
    """The steps from each of the chosen blocks to the next."""

    def __init__(self, index: Index, chosen: Ints, header: FileHeader) -> None:
        self.header, self.starts, lengths = header, index["start"][chosen], index["length"][chosen]
        self.gaps = np.diff(self.starts) - lengths[:-1]
        # Blocks that are unreadable, or were left out already, explain a gap of their own length.
        between = np.diff(np.cumsum(np.ceil(index["skipped"]), dtype=float)[chosen] + chosen) - 1
        tolerance = jitter(self.gaps, lengths[:-1])
        self.back = self.gaps < -tolerance
        ahead = self.gaps > tolerance + (1 + RATE_TOLERANCE) * between * lengths[:-1]
        paused = np.diff(np.cumsum(index["paused"])[chosen]) > 0
        self.jumps = self.back | ahead
        self.unexplained = self.back | (ahead & ~(paused & (self.gaps < DAY)))


def _not_alone(steps: _Steps) -> Bools:
    """A block is wrong if it follows on from neither neighbour, and overlaps or passes one."""
    alone = steps.jumps[:-1] & steps.jumps[1:] & (steps.back[:-1] | steps.back[1:])
    return np.concatenate([[True], ~alone, [True]])


def _not_astray_at_an_end(steps: _Steps) -> Bools:
    """The first or last few blocks are wrong if the clock jumps between them and the rest."""
    count, cuts = len(steps.starts), np.flatnonzero(steps.unexplained) + 1
    kept = np.ones(count, dtype=bool)
    # Where the clock jumps every few blocks, a jump near an end is no evidence.
    if np.diff(cuts, prepend=0, append=count).max() > _FEW_BLOCKS:
        kept[: cuts[cuts <= _FEW_BLOCKS].max(initial=0)] = False
        kept[cuts[cuts >= count - _FEW_BLOCKS].min(initial=count) :] = False
    return kept


def _in_the_stated_span(steps: _Steps) -> Bools:
    """A stretch is wrong if the clock jumps to it, and it lies outside the header's span.

    The header may be what is wrong. So a stretch is left out only if most blocks agree with the
    header, or if some do and the stretch is over a month away from the span.
    """
    start, end = steps.header.start or -math.inf, steps.header.end or math.inf
    cuts = np.flatnonzero(steps.unexplained & (np.abs(steps.gaps) > HEADER_TOLERANCE)) + 1
    outside = np.maximum(start - steps.starts, steps.starts - end)
    distances = np.repeat(
        np.minimum.reduceat(outside, np.append(0, cuts)),
        np.diff(cuts, prepend=0, append=len(outside)),
    )
    inside = distances <= HEADER_TOLERANCE
    if inside.mean() >= 0.5:
        return inside
    return distances <= (MAX_DAYS * DAY if inside.sum() > _FEW_BLOCKS else math.inf)


def _rising(steps: _Steps) -> Bools:
    """Keep as many blocks as can be kept with rising times: the longest increasing subsequence.

    It is found by patience sorting. Of two blocks with the same time, the first is kept.
    """
    if (np.diff(steps.starts) > 0).all():
        return np.ones(len(steps.starts), dtype=bool)
    last_times: list[float] = []
    last_blocks, previous = list[int](), np.full(len(steps.starts), -1)
    for block, time in enumerate(steps.starts.tolist()):
        length = bisect_left(last_times, time)
        if last_times[length : length + 1] != [time]:
            previous[block] = last_blocks[length - 1] if length else -1
            last_times[length : length + 1], last_blocks[length : length + 1] = [time], [block]
    kept, block = np.zeros(len(steps.starts), dtype=bool), last_blocks[-1]
    while block >= 0:
        kept[block], block = True, previous[block]
    return kept


def _in_one_month(steps: _Steps) -> Bools:
    """If the clock leaps by more than a recording may last, keep the largest part."""
    parts = np.append(0, np.cumsum(steps.gaps > MAX_DAYS * DAY))
    return np.asarray(parts == np.bincount(parts).argmax())
