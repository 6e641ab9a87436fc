"""The everyday method's training windows: real crops, each passed through a simulation."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from moa_ossl.arrays import NO_ANSWER, Bools, Floats, Ints
from moa_ossl.bridge.motion import MIDDLE, MOTION_2, WINDOW
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.features.windows import Windows
from moa_ossl.io.instances import Schema
from moa_ossl.io.units import RATE
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.fitting import postures
from moa_ossl.recognition.fitting import simulation as s
from moa_ossl.recognition.fitting.mechanics import log_uniform, uniform
from moa_ossl.recognition.fitting.wearers import (
    CROPS,
    REFERENCES,
    Carry,
    Crop,
    PerWearer,
    Sensor,
    Step,
    sensors_of,
)

_WEARERS_AT_ONCE = 12
_AMPLE = 300 * RATE
"""A sensor that recorded less than this gives fewer wearers."""
_SLOW_WALKERS = _WITHOUT_GYROSCOPE = 0.3
_SPLICED = 0.15
"""The share of crops that begin or end with another, since clips hold no change of activity."""


class Recipe(NamedTuple):
    """Something that happens to a person, simulated on crops of what they really did."""

    share: float
    """Of the crops that it applies to."""
    steps: tuple[Step, ...]
    becomes: str | None = None


RECIPES = (
    Recipe(0.22, (s.in_vehicle,)),
    Recipe(0.07, (s.in_vehicle, s.over_bumps)),
    Recipe(0.05, (s.fidgeting,)),
    Recipe(0.05, (s.fidgeting, s.in_vehicle)),
    Recipe(0.04, (s.shaken,), a.UNKNOWN),
    Recipe(0.02, (s.tripping,), a.WALKING),
    Recipe(0.025, (s.coasting,), a.CYCLING),
    Recipe(0.16, (s.pedalling, s.on_road), a.CYCLING),
)
"""For crops of rest. The others stay as they were recorded."""
_STOCK_STILL = Recipe(0.22, (s.stilled,))
"""Few people in the data stand without swaying, so stillness alone would come to mean sitting."""
_OF_GAITS = {
    a.WALKING: Recipe(0.1, (s.shuffling,)),
    a.RUNNING: Recipe(0.15, (s.in_small_steps,), a.WALKING),
}


@dataclass(frozen=True, eq=False)
class Examples(Windows):
    """Each wearer's CROPS windows, in a row. A window counts as the activity in its middle.

    A window of stairs that may be either way counts half for each.
    """

    on_thigh: Bools
    following: Ints
    """The activity one step later, where the recording shows how activities follow each other."""
    weight: Floats
    """How much of the recorded time a window stands for, in no unit."""


def simulate_examples(dataset: Dataset, count: int, seed: int, step: int = 60) -> Examples:
    """About `count` windows, for streams whose windows start every `step` samples."""
    rng, sensors = np.random.default_rng(seed), sensors_of(dataset)
    if not sensors:
        raise OsslError(
            f"{dataset.source}: has no everyday activity that lasts over 5 s. Name them as in "
            f"{', '.join(a.ACTIVITIES[:-2])}, or use --method personal."
        )
    meanings = [a.meaning_in_training(name) for name in dataset.activities]
    index = [a.ACTIVITIES.index(m[0]) if len(m) == 1 else NO_ANSWER for m in meanings]
    blocks = []
    for sensor, carry, wearers in _cast(sensors, count / CROPS):
        crops = sensor.crops(rng, wearers, carry)
        features, counts = _simulate(rng, sensor, carry, crops)
        real = counts.argmax(axis=1) == [a.ACTIVITIES.index(c.stretch.activities[0]) for c in crops]
        continuous = np.array([len(c.stretch.recording.spans) > 1 for c in crops])
        continuous &= np.arange(len(crops)) % CROPS >= REFERENCES
        later = np.array([*index, NO_ANSWER])[[crop.activity_at(step) for crop in crops]]
        following = np.where(real & continuous, later, NO_ANSWER)
        about = (np.full(len(crops), value) for value in (sensor.user, carry.on_thigh))
        blocks.append((features, counts, *about, following, [crop.weight for crop in crops]))
    features, counts, user, *more = map(np.concatenate, zip(*blocks, strict=True))
    zeros, schema = np.zeros(len(user), dtype=int), Schema.numeric(MOTION_2.names(6), a.ACTIVITIES)
    return Examples(schema, features, counts, user, zeros, zeros, zeros + WINDOW, *more)


def _cast(sensors: list[Sensor], wearers: float) -> Iterator[tuple[Sensor, Carry, int]]:
    """Share the wearers out. A person's further sensors add less than another person does."""
    worn = Counter(sensor.user for sensor in sensors)
    shares = np.array([min(one.length / _AMPLE, 1) / np.sqrt(worn[one.user]) for one in sensors])
    owed = 0.999
    for sensor, own in zip(sensors, wearers * shares / shares.sum(), strict=True):
        for carry in sensor.carries:
            owed += own * carry.share / sum(other.share for other in sensor.carries)
            while owed >= 1:
                yield sensor, carry, (count := min(int(owed), _WEARERS_AT_ONCE))
                owed -= count


def _simulate(rng: Generator, sensor: Sensor, carry: Carry, crops: list[Crop]) -> tuple[Any, Ints]:
    """Return the features, and the count of samples for each activity."""
    alike = PerWearer(rng.bit_generator)
    names = [crop.stretch.activities for crop in crops]
    signal = np.stack([crop.samples for crop in crops])
    # Older people walk at down to two thirds of the usual pace, but nobody runs that slowly.
    walks = np.array([name[0] in a.GAITS[:3] for name in names])[:, None, None]
    slow_pace = log_uniform(alike, signal, 0.72, 1)
    is_slow = uniform(alike, signal, 0, 1) < _SLOW_WALKERS
    slowing = np.where(walks & is_slow, slow_pace, 1) * log_uniform(rng, signal, 0.94, 1)
    signal = s.other_pace(alike, signal, slowing)

    turning = (uniform(alike, signal, 0, 1) >= _WITHOUT_GYROSCOPE) & sensor.has_gyroscope
    recipes = [
        None
        if row % CROPS < REFERENCES and name[0] in a.GAITS
        else _recipe(rng, sensor, carry, crop)
        for row, (name, crop) in enumerate(zip(names, crops, strict=True))
    ]
    # With no gyroscope, stillness is all that shows sitting to a sensor on the side of the thigh.
    recipes = [
        r if r != _STOCK_STILL or t else None for r, t in zip(recipes, turning.flat, strict=True)
    ]
    for recipe in dict.fromkeys(filter(None, recipes)):
        rows = [row for row, own in enumerate(recipes) if own == recipe]
        for step in recipe.steps:
            signal[rows] = step(rng, signal[rows])
    names = [(r.becomes,) if r and r.becomes else n for r, n in zip(recipes, names, strict=True)]
    seated_rides = np.array([r is not None and r.becomes == a.CYCLING for r in recipes])
    _splice(rng, signal, np.flatnonzero(~seated_rides))
    for step in (*carry.steps, s.on_other_phone):
        signal = step(alike, signal)
    signal[:, 3:] *= turning
    signal = s.stuttering(alike, signal)

    counts = np.zeros((len(crops), len(a.ACTIVITIES)), dtype=np.int32)
    for row, own in zip(counts, names, strict=True):
        row[[a.ACTIVITIES.index(name) for name in own]] = WINDOW // len(own)
    features = MOTION_2.compute(signal).astype(np.float32)
    off_thigh = sensor.on_thigh and not carry.on_thigh
    postures.pose(rng, features, counts.argmax(axis=1), seated_rides, carry.on_thigh, off_thigh)
    if carry.on_thigh and sensor.has_gyroscope:  # The others are taped to the skin.
        postures.slip(rng, features)
    postures.mount(rng, features)
    return features, counts


def _recipe(rng: Generator, sensor: Sensor, carry: Carry, crop: Crop) -> Recipe | None:
    (activity, *_), draw = crop.stretch.activities, rng.random()
    if activity == a.CYCLING:
        if crop.stretch.on_exercise_bike and not sensor.on_thigh:
            return Recipe(1, (s.coasting,))
        on_road = 0.7 if crop.stretch.on_exercise_bike else 0.3
        return Recipe(on_road, (s.on_road,)) if draw < on_road else None
    if activity in _OF_GAITS:
        return _OF_GAITS[activity] if draw < _OF_GAITS[activity].share else None
    if activity not in (a.STANDING, a.SITTING):
        return None
    recipes = (*RECIPES, _STOCK_STILL) if activity == a.STANDING else RECIPES
    for recipe in recipes:
        if (draw := draw - recipe.share) < 0:
            steady = crop.activity_at(-MIDDLE) == crop.activity_at(MIDDLE) == crop.activity_at(0)
            possible = carry.on_thigh or s.pedalling not in recipe.steps
            possible &= recipe.becomes != a.WALKING or activity == a.STANDING
            possible &= carry.odds.get(recipe.becomes or activity) != 0
            return recipe if steady and possible else None
    return None


def _splice(rng: Generator, signal: Floats, rows: Ints) -> None:
    """Give some crops the head or the tail of another of the same wearer. The middle stays."""
    source = signal.copy()
    for row in rows[(rows % CROPS >= REFERENCES) & (rng.random(len(rows)) < _SPLICED)]:
        other = rng.choice(rows[rows // CROPS == row // CROPS])
        distance = rng.integers(8, MIDDLE - 8)
        part = slice(MIDDLE + distance, None) if rng.random() < 0.5 else slice(MIDDLE - distance)
        signal[row, :, part] = source[other, :, part]
