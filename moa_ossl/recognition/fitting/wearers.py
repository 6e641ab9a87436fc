"""Simulated wearers: crops of one real person's sensor, all carried in one simulated way."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from moa_ossl.arrays import NO_ANSWER, Floats
from moa_ossl.datasets.recording import Dataset, Recording, plain_name
from moa_ossl.io.units import RATE
from moa_ossl.recognition import activities as a
from moa_ossl.recognition.fitting import simulation as s

Step = Callable[[Generator, Floats], Floats]

CROPS = 20
"""For each wearer."""
REFERENCES = 3
"""The first crops of a wearer are of one gait, and stand for what adapting would have learned."""

_SHARES = {
    **{a.WALKING: 24, a.UPSTAIRS: 8, a.DOWNSTAIRS: 8, a.RUNNING: 7, a.CYCLING: 10},
    **{a.STANDING: 21, a.SITTING: 21, a.UNKNOWN: 4},
}
_LOOSE = {a.WALKING: 1.5, a.UPSTAIRS: 0.3, a.DOWNSTAIRS: 0.3}
"""An arm or a strap hides much of what marks stairs, so the commoner gait should win in doubt."""
_IN_HAND = {**_LOOSE, a.CYCLING: 0}
_ENOUGH = 60 * RATE
"""A person who kept an activity up for less than this gives fewer crops of it."""
_MOST_STANDING = 4
"""One who stood for over this many times as long as they sat gives fewer crops of sitting."""
_OTHER_GAIT_AS_REFERENCE = 0.25
_LENGTH_POWER = 0.6
"""A stretch gives crops by this power of its length, since short bouts are the hard ones."""
_ON_EXERCISE_BIKE = (plain_name("cycling_upright"), plain_name("cycling_recumbent"))


class Carry(NamedTuple):
    """A way to carry a sensor, simulated from where it really was."""

    share: float
    steps: tuple[Step, ...]
    on_thigh: bool
    odds: Mapping[str, float] = {}
    """Factors on the activities' shares of the crops."""


_FROM_THIGH = (
    Carry(1, (s.in_front_pocket,), True),
    Carry(0.35, (s.in_back_pocket,), True),
    Carry(0.25, (s.on_trunk,), False),
    Carry(0.25, (s.on_trunk, s.carried_loosely), False, _LOOSE),
    Carry(0.2, (s.in_swinging_hand,), False, _IN_HAND),
    Carry(0.12, (s.on_trunk, s.held_in_front), False, _IN_HAND),
)
_FROM_THIGH_WITHOUT_GYROSCOPE = (Carry(1, (), True), Carry(0.4, (s.in_front_pocket,), True))
"""Moving a sensor off the thigh takes its swing away, which only a gyroscope measures."""
_FROM_ELSEWHERE = (
    Carry(1, (), False),
    Carry(0.7, (s.carried_loosely,), False, _LOOSE),
    Carry(0.3, (s.held_in_front,), False, _IN_HAND),
)


class Stretch(NamedTuple):
    """The samples of one labelled stretch that a crop can centre on."""

    recording: Recording
    activities: tuple[str, ...]
    start: int
    stop: int
    on_exercise_bike: bool


class Crop(NamedTuple):
    stretch: Stretch
    middle: int
    weight: float
    """How much of the recorded time it stands for, relative to the sensor's other crops."""

    @property
    def samples(self) -> Floats:
        return self.stretch.recording.samples[self.middle - s.CROP // 2 :][: s.CROP].T

    def activity_at(self, offset: int) -> int:
        """The data set's activity so many samples from the middle, or NO_ANSWER."""
        spans, at = self.stretch.recording.spans, self.middle + offset
        activity, start, stop = spans[np.searchsorted(spans[:, 1], at, side="right") - 1]
        return int(activity) if start <= at < stop else NO_ANSWER


@dataclass(frozen=True)
class Sensor:
    """All that one sensor recorded of one person."""

    user: str
    on_thigh: bool
    has_gyroscope: bool
    stretches: dict[tuple[str, ...], list[Stretch]]

    @property
    def length(self) -> int:
        return sum(t.stop - t.start for each in self.stretches.values() for t in each)

    @property
    def carries(self) -> tuple[Carry, ...]:
        from_thigh = _FROM_THIGH if self.has_gyroscope else _FROM_THIGH_WITHOUT_GYROSCOPE
        carries = from_thigh if self.on_thigh else _FROM_ELSEWHERE
        names = [kind[0] for kind in self.stretches]
        return tuple(carry for carry in carries if any(carry.odds.get(name, 1) for name in names))

    def crops(self, rng: Generator, wearers: int, carry: Carry) -> list[Crop]:
        """CROPS for each of so many wearers."""
        kinds = list(self.stretches)
        lengths = [np.array([t.stop - t.start for t in self.stretches[kind]]) for kind in kinds]
        shares = np.array([sum(_SHARES[name] for name in kind) for kind in kinds])
        shares = shares * [carry.odds.get(kind[0], 1) for kind in kinds]
        shares = shares * np.sqrt([min(each.sum() / _ENOUGH, 1) for each in lengths])
        if (a.SITTING,) in kinds and (a.STANDING,) in kinds:
            sat, stood = kinds.index((a.SITTING,)), kinds.index((a.STANDING,))
            # Otherwise one short sit would teach that this person's usual stance is sitting.
            shares[sat] *= min(_MOST_STANDING * lengths[sat].sum() / lengths[stood].sum(), 1)
        chosen = _choose(rng, shares, wearers * CROPS).reshape(wearers, CROPS)
        gaits = np.array([kind[0] in a.GAITS for kind in kinds])
        walking = np.array([kind == (a.WALKING,) for kind in kinds])
        if gaits.any():
            odds = shares * np.where(walking, 1, gaits * _OTHER_GAIT_AS_REFERENCE)
            chosen[:, :REFERENCES] = _choose(rng, odds, wearers)[:, None]
        chances = [each**_LENGTH_POWER / (each**_LENGTH_POWER).sum() for each in lengths]
        picks = [iter(_choose(rng, each, chosen.size).tolist()) for each in chances]
        crops = []
        for number, kind in enumerate(chosen.ravel().tolist()):
            pick = next(picks[kind])
            stretch = self.stretches[kinds[kind]][pick]
            # A reference is learned from the middle of a walk, not from its ends.
            margin = min((stretch.stop - stretch.start - 1) // 2, s.CROP // 2)
            margin *= number % CROPS < REFERENCES
            middle = rng.integers(stretch.start + margin, stretch.stop - margin)
            chance = chances[kind][pick] * shares[kind] / shares.sum()
            crops.append(Crop(stretch, int(middle), lengths[kind][pick] / chance / _ENOUGH))
        return crops


def sensors_of(dataset: Dataset) -> list[Sensor]:
    """Those that recorded some everyday activity."""
    found: dict[tuple[str, str], list[Stretch]] = defaultdict(list)
    meanings = [a.meaning_in_training(name) for name in dataset.activities]
    for recording in dataset.recordings:
        last = len(recording.samples) - s.CROP // 2
        for activity, start, stop in recording.spans.tolist():
            start, stop = max(start, s.CROP // 2), min(stop, last + 1)
            if meanings[activity] and stop > start and meanings[activity][0] in _SHARES:
                indoors = plain_name(dataset.activities[activity]) in _ON_EXERCISE_BIKE
                stretch = Stretch(recording, meanings[activity], start, stop, indoors)
                found[recording.user, recording.sensor].append(stretch)
    return [_sensor(stretches) for stretches in found.values()]


def _sensor(stretches: Sequence[Stretch]) -> Sensor:
    by_activity = defaultdict(list)
    for stretch in stretches:
        by_activity[stretch.activities].append(stretch)
    first = stretches[0].recording
    on_thigh = first.placement in ("thigh", "")
    return Sensor(first.user, on_thigh, bool(first.samples[:, 3:].any()), dict(by_activity))


def _choose(rng: Generator, weights: Any, count: int) -> Any:
    return rng.choice(len(weights), count, p=weights / weights.sum())


class PerWearer(Generator):
    """Gives all crops of a wearer the same draw, wherever a simulation draws once for a crop."""

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        return self._shared(super().uniform, low, high, size)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        return self._shared(super().normal, loc, scale, size)

    @staticmethod
    def _shared(draw: Callable[..., Any], first: Any, second: Any, size: Any) -> Any:
        if size is None or size[-1] != 1:
            return draw(first, second, size)
        return np.repeat(draw(first, second, (size[0] // CROPS, *size[1:])), CROPS, axis=0)
