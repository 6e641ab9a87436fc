"""The everyday method's training windows: real crops, each passed through a simulation."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from moa_ossl.arrays import Bools, Floats, Ints, Strings
from moa_ossl.bridge.motion import MOTION, WINDOW
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema
from moa_ossl.methods.everyday import activities as a
from moa_ossl.methods.everyday import simulation as s

Step = Callable[[Generator, Floats], Floats]

_STAIRS = (a.UPSTAIRS, a.DOWNSTAIRS)
_AT_REST = (a.STANDING, a.SITTING)
_BLOCK = 250


class Recipe(NamedTuple):
    share: float
    """Of the windows, relative to the other recipes."""
    activities: tuple[str, ...]
    """What the real crops show."""
    from_thigh: bool | None
    """Where they were recorded. None is anywhere."""
    steps: tuple[Step, ...]
    on_thigh: bool = False
    """Where the result seems to have been recorded."""
    becomes: str | None = None


def _gait(share: float, *activities: str) -> tuple[Recipe, ...]:
    return (
        Recipe(share, activities, True, (s.in_front_pocket,), True),
        Recipe(share * 0.25, activities, True, (s.in_back_pocket,), True),
        Recipe(share * 0.25, activities, True, (s.on_trunk,)),
        Recipe(share * 0.15, activities, True, (s.on_trunk, s.carried_loosely)),
        Recipe(share * 0.5, activities, False, (s.carried_loosely,)),
    )


RECIPES = (
    *_gait(12, a.WALKING),
    *_gait(14, *_STAIRS),
    *_gait(5, a.RUNNING),
    Recipe(2, (a.CYCLING,), True, (s.in_front_pocket,), True),
    Recipe(3, (a.CYCLING,), True, (s.in_front_pocket, s.on_road), True),
    Recipe(1, (a.CYCLING,), True, (s.in_back_pocket, s.on_road), True),
    Recipe(2, (a.CYCLING,), False, (s.carried_loosely, s.coasting)),
    Recipe(7, _AT_REST, None, (s.pedalling, s.on_road), True, a.CYCLING),
    Recipe(2, _AT_REST, None, (s.coasting,), becomes=a.CYCLING),
    Recipe(7, _AT_REST, None, ()),
    Recipe(8, _AT_REST, None, (s.in_vehicle,)),
    Recipe(2, _AT_REST, None, (s.fidgeting,)),
    Recipe(1, _AT_REST, None, (s.fidgeting, s.in_vehicle)),
    Recipe(1.5, (a.UNKNOWN,), None, ()),
    Recipe(2, _AT_REST, None, (s.shaken,), becomes=a.UNKNOWN),
)


@dataclass(frozen=True, eq=False)
class Examples(Windows):
    """A window of stairs that may be either way counts half for each."""

    on_thigh: Bools


class _Stretch(NamedTuple):
    recording: Recording
    activities: tuple[str, ...]
    start: int
    stop: int


def simulate_examples(dataset: Dataset, count: int, seed: int) -> Examples:
    """About `count` windows. Recipes for which the data has no crops are left out."""
    rng, stretches = np.random.default_rng(seed), list(_stretches(dataset))
    if not stretches:
        raise OsslError(
            f"{dataset.source}: has no everyday activity that lasts over 5 s. Name them as in "
            f"{', '.join(a.ACTIVITIES[:-2])}, or use --method personal."
        )
    total, blocks = sum(recipe.share for recipe in RECIPES), []
    for recipe in RECIPES:
        if fitting := [stretch for stretch in stretches if _fits(stretch, recipe)]:
            picks = rng.choice(
                len(fitting), int(count * recipe.share / total) + 1, p=_odds(fitting)
            )
            for part in np.array_split(picks, len(picks) // _BLOCK + 1):
                blocks.append(_block(rng, recipe, [fitting[pick] for pick in part]))
    features, counts, user, on_thigh = map(np.concatenate, zip(*blocks, strict=True))
    zeros, schema = np.zeros(len(user), dtype=int), Schema.numeric(MOTION.names(6), a.ACTIVITIES)
    return Examples(schema, features, counts, user, zeros, zeros, zeros + WINDOW, on_thigh)


def _stretches(dataset: Dataset) -> Iterator[_Stretch]:
    meanings = [a.meaning_in_training(name) for name in dataset.activities]
    for recording in dataset.recordings:
        for activity, start, stop in recording.spans.tolist():
            if meanings[activity] and stop - start >= s.CROP:
                yield _Stretch(recording, meanings[activity], start, stop)


def _fits(stretch: _Stretch, recipe: Recipe) -> bool:
    on_thigh = stretch.recording.placement in ("thigh", "")
    return stretch.activities[0] in recipe.activities and recipe.from_thigh in (None, on_thigh)


def _odds(stretches: list[_Stretch]) -> Floats:
    """Each person's activity at each placement counts alike, however long they kept it up."""
    keys = [(t.recording.user, t.recording.placement, t.activities) for t in stretches]
    totals: dict[object, int] = defaultdict(int)
    for key, stretch in zip(keys, stretches, strict=True):
        totals[key] += stretch.stop - stretch.start
    odds = np.array([(t.stop - t.start) / totals[k] for k, t in zip(keys, stretches, strict=True)])
    shares: Floats = odds / odds.sum()
    return shares


def _block(
    rng: Generator, recipe: Recipe, stretches: list[_Stretch]
) -> tuple[Floats, Ints, Strings, Bools]:
    starts = [rng.integers(t.start, t.stop - s.CROP + 1) for t in stretches]
    crops = np.stack(
        [t.recording.samples[at : at + s.CROP].T for t, at in zip(stretches, starts, strict=True)]
    )
    for step in (s.other_pace, *recipe.steps, s.on_other_phone):
        crops = step(rng, crops)
    counts = np.zeros((len(crops), len(a.ACTIVITIES)), dtype=np.int32)
    for row, stretch in zip(counts, stretches, strict=True):
        names = (recipe.becomes,) if recipe.becomes else stretch.activities
        row[[a.ACTIVITIES.index(name) for name in names]] = WINDOW // len(names)
    users = np.array([stretch.recording.user for stretch in stretches])
    return MOTION.compute(crops), counts, users, np.full(len(crops), recipe.on_thigh)
