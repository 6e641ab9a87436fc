"""Judging the time of each block of a logger's file against the others, and against the header."""

import math
from bisect import bisect_left

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.io.moments import DAY
from moa_ossl.io.resampling import GAP, LONGEST_HOLE
from moa_ossl.recordings.devices.reader import FileHeader, Index
from moa_ossl.recordings.phone.clock import MAX_DAYS

RATE_TOLERANCE = 0.1
"""A logger's true rate differs from its setting by a few per cent, and never by this share."""
HEADER_TOLERANCE = 60
"""The seconds by which a sound recording may pass the start or the end in its header."""
_FEW_BLOCKS = 5
_LONGEST_SLIP = 60
"""A stretch whose clock is off by less than its own length is left out only up to this many
seconds. A clock may gain a second and lose it hours later, and those hours are sound."""
_MOST_CLOCKS = 1000


def copied_blocks(index: Index) -> Bools:
    """Find the spare copies of blocks that are in the file more than once.

    The copy in the longest unbroken stretch counts as the original.
    """
    copies, steps = np.zeros(len(index), dtype=bool), np.diff(index["start"])
    if not (steps > 0).all():
        stretches = np.append(0, np.cumsum(np.abs(steps / index["length"][:-1] - 1) > 0.5))
        order = np.lexsort((-np.bincount(stretches)[stretches], index["digest"], index["start"]))
        same = (np.diff(index["start"][order]) == 0) & (np.diff(index["digest"][order]) == 0)
        copies[order[1:][same]] = True
        # A copy of a distant block at an end of the file has taken the place of another.
        first, last = np.flatnonzero(~copies)[[0, -1]]
        copies[:first] &= index["start"][0] == index["start"][first]
        copies[last:] &= index["start"][-1] == index["start"][last]
    return copies


def trusted_blocks(index: Index, header: FileHeader, candidates: Bools) -> Bools:
    """Choose the blocks whose times can be believed. Their times rise, and there is at least one.

    Each rule judges the blocks that the rules before it have left.
    """
    chosen = np.flatnonzero(candidates)
    steps = _Steps(index, chosen, header) if len(chosen) > 1 else None
    for rule in (
        _on_the_clock_around_it,
        _not_alone,
        _not_astray_at_an_end,
        _in_the_stated_span,
        _rising,
        _not_overlapping,
        _in_one_month,
    ):
        if steps and not (passed := rule(steps)).all():
            chosen = chosen[passed]
            steps = _Steps(index, chosen, header) if len(chosen) > 1 else None
    kept = np.zeros(len(index), dtype=bool)
    kept[chosen] = True
    return kept


def jitter(gaps: Floats, lengths: Floats) -> Floats:
    """The largest gap or overlap between two blocks that is usual for this file."""
    usual = 4 * float(np.median(np.abs(gaps)))
    return np.maximum(GAP, np.minimum(usual, lengths / 2))


def would_fill(blocks: Ints, length: Floats | float, gaps: Floats) -> Bools:
    """Whether each gap is as long as that many blocks."""
    misfit = np.abs(gaps - blocks * length)
    return np.asarray((blocks != 0) & (misfit <= RATE_TOLERANCE * np.abs(gaps)))


class _Steps:
    """The steps from each of the chosen blocks to the next."""

    def __init__(self, index: Index, chosen: Ints, header: FileHeader) -> None:
        self.header, self.starts = header, index["start"][chosen]
        self.lengths = index["length"][chosen]
        lengths = self.lengths[:-1]
        self.gaps = np.diff(self.starts) - lengths
        self.tolerance = jitter(self.gaps, lengths)
        # Blocks that are unreadable, or were left out already, explain a gap of their own length.
        between = np.diff(np.cumsum(np.ceil(index["skipped"]), dtype=float)[chosen] + chosen) - 1
        # So do sequence numbers that show blocks to be missing or out of place.
        numbered = would_fill(np.diff(index["number"][chosen]) - 1, lengths, self.gaps)
        self.back = (self.gaps < -self.tolerance) & ~numbered
        ahead = (self.gaps > self.tolerance + (1 + RATE_TOLERANCE) * between * lengths) & ~numbered
        paused = np.diff(np.cumsum(index["paused"])[chosen]) > 0
        self.jumps = self.back | ahead
        self.unexplained = self.back | (ahead & ~(paused & (self.gaps < DAY)))
        self.shifts = np.where(self.jumps, self.gaps - between * lengths, 0)
        """By how many seconds the clock jumps."""


def _on_the_clock_around_it(steps: _Steps) -> Bools:
    """A stretch is wrong if the clock jumps away for it, and afterwards jumps back as far.

    Stretches share a clock if the jumps between them add up to nothing. Where two clocks take
    turns, the one with more blocks is believed.
    """
    if not steps.back.any():
        return np.ones(len(steps.starts), dtype=bool)
    firsts = np.append(0, np.flatnonzero(steps.jumps) + 1)
    offsets = np.append(0, np.cumsum(steps.shifts))[firsts]
    seconds, order = np.add.reduceat(steps.lengths, firsts), np.argsort(offsets)
    clocks = np.zeros(len(firsts), dtype=int)
    clocks[order[1:]] = np.cumsum(np.diff(offsets[order]) > np.median(steps.tolerance))
    weights, shared = np.bincount(clocks, seconds), np.flatnonzero(np.bincount(clocks) > 1)
    wrong = np.zeros(len(firsts), dtype=bool)
    for clock in shared[np.argsort(-weights[shared])[:_MOST_CLOCKS]]:
        own = np.flatnonzero(clocks == clock)
        if not wrong[own].any():
            within = slice(own[0], own[-1])
            longest = np.maximum(np.abs(offsets[within] - offsets[own[0]]), _LONGEST_SLIP)
            outweighed = weights[clocks[within]] < weights[clock]
            wrong[within] |= outweighed & (seconds[within] <= longest)
    return np.repeat(~wrong, np.diff(firsts, append=len(steps.starts)))


def _not_alone(steps: _Steps) -> Bools:
    """A block is wrong if it follows on from neither neighbour, and overlaps or passes one."""
    alone = steps.jumps[:-1] & steps.jumps[1:] & (steps.back[:-1] | steps.back[1:])
    return np.concatenate([[True], ~alone, [True]])


def _not_astray_at_an_end(steps: _Steps) -> Bools:
    """The first or last few blocks are wrong if the clock jumps between them and the rest."""
    count, cuts = len(steps.starts), np.flatnonzero(steps.unexplained) + 1
    kept = np.ones(count, dtype=bool)
    # Where the clock jumps every few blocks, a jump near an end is no evidence.
    if np.diff(cuts, prepend=0, append=count).max() <= _FEW_BLOCKS:
        return kept
    # Nor is a jump ahead, if the blocks begin or end just when the header says.
    back, header = steps.back[cuts - 1], steps.header
    begins = abs(steps.starts[0] - (header.start or math.inf)) < GAP
    ends = abs(steps.starts[-1] + steps.lengths[-1] - (header.end or math.inf)) < GAP
    kept[: cuts[(cuts <= _FEW_BLOCKS) & (back | (not begins))].max(initial=0)] = False
    kept[cuts[(cuts >= count - _FEW_BLOCKS) & (back | (not ends))].min(initial=count) :] = False
    return kept


def _in_the_stated_span(steps: _Steps) -> Bools:
    """A stretch is wrong if the clock jumps to it, and it lies outside the header's span.

    The header may be what is wrong. So a stretch is left out only if most blocks agree with the
    header, or if some do and the stretch is over a month away from the span.
    """
    header = steps.header
    # The computer that set the device up, or read it, may have been in another time zone.
    start = header.start or (header.clock_set or -math.inf) - DAY
    end = header.end or (header.downloaded or math.inf) + DAY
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


def _not_overlapping(steps: _Steps) -> Bools:
    """A clock that is set back by less than a block costs that block."""
    overlaps = steps.gaps < -np.maximum(steps.tolerance, LONGEST_HOLE)
    # If it happens often, the rate is not what the file says, and the blocks are sound.
    return np.append(True, ~overlaps | (overlaps.mean() > RATE_TOLERANCE))


def _in_one_month(steps: _Steps) -> Bools:
    """If the clock leaps by more than a recording may last, keep the largest part."""
    parts = np.append(0, np.cumsum(steps.gaps > MAX_DAYS * DAY))
    return np.asarray(parts == np.bincount(parts).argmax())
