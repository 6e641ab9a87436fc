"""Simulated placements, paces, vehicles and phones: the data augmentation of the everyday method.

The public data sets have few people and placements, no road and no real bicycle. Each function
here makes crops of what they lack, from crops of what they have.
"""

import numpy as np
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d

from moa_ossl.arrays import Floats
from moa_ossl.bridge.motion import MIDDLE, WINDOW
from moa_ossl.io.units import RATE
from moa_ossl.recognition.fitting.mechanics import (
    accelerated,
    band_noise,
    log_uniform,
    motion_of,
    moved,
    resampled,
    sometimes,
    sprung,
    swing_of,
    swung,
    uniform,
    up_of,
)

CROP = 256
"""Samples. Enough for a window at the fastest simulated pace."""


def other_pace(rng: Generator, crops: Floats, slowing: Floats | float = 1) -> Floats:
    """Faster or slower, and stronger or weaker, as people of other builds move.

    The crop's middle becomes the middle of the samples that a window's features describe.
    """
    speed = log_uniform(rng, crops, 0.82, 1.2) * slowing
    paced = resampled(crops, CROP / 2 + (np.arange(WINDOW + 8) - MIDDLE) * speed)
    paced[:, 3:] *= speed * log_uniform(rng, crops, 0.85, 1.15)
    strength = speed ** uniform(rng, crops, 0, 2) * log_uniform(rng, crops, 0.8, 1.2)
    return accelerated(paced, motion_of(paced) * (strength - 1))


def in_front_pocket(rng: Generator, crops: Floats) -> Floats:
    """Higher or lower on the thigh, and a little loose."""
    offset = up_of(crops) * uniform(rng, crops, -0.12, 0.2) + _near(rng, crops, 0.03)
    return _rattling(rng, sometimes(rng, 0.7, moved(crops, offset), crops))


def in_back_pocket(rng: Generator, crops: Floats) -> Floats:
    """Near the hip, where the phone follows only a part of the thigh's swing."""
    return _rattling(rng, _steadied(rng, crops, uniform(rng, crops, 0.25, 0.6)))


def on_trunk(rng: Generator, crops: Floats) -> Floats:
    """From the thigh to the belt, which hardly swings and which the pelvis cushions."""
    steady = _steadied(rng, crops, uniform(rng, crops, 0.75, 1))
    return _cushioned(rng, accelerated(steady, -_level(steady) * uniform(rng, crops, 0.1, 0.6)))


def carried_loosely(rng: Generator, crops: Floats) -> Floats:
    """From the trunk or an arm to a hand, a bag or a jacket."""
    sway = band_noise(rng, crops, uniform(rng, crops, 0.6, 2), 0.4)
    loose = swung(_cushioned(rng, crops), sway * log_uniform(rng, crops, 0.005, 0.12))
    return _rattling(rng, sometimes(rng, 0.7, moved(loose, _near(rng, crops, 0.08)), crops))


def held_in_front(rng: Generator, crops: Floats) -> Floats:
    """From the trunk to a hand that holds the screen in view.

    The forearm is a spring. It takes out the heel strike, and may double the bounce or weaken it.
    """
    steady = accelerated(crops, -_level(crops) * uniform(rng, crops, 0.2, 0.75))
    held = sprung(steady, log_uniform(rng, crops, 1.1, 6), uniform(rng, crops, 0.25, 0.6))
    bounce = motion_of(held) - _level(held)
    lean = np.cross(bounce, _near(rng, crops, 0.1), axis=1)
    wobble = band_noise(rng, crops, uniform(rng, crops, 2, 6), 0.6)
    wobble *= np.sqrt(bounce.var(axis=-1, keepdims=True).sum(axis=1, keepdims=True))
    turned = swung(held, gaussian_filter1d(lean, 2) + wobble * log_uniform(rng, crops, 0.02, 0.15))
    return moved(turned, _near(rng, crops, 0.05))


def in_swinging_hand(rng: Generator, crops: Floats) -> Floats:
    """From the thigh to the end of an arm, which swings smoothly in time with the stride."""
    swing = gaussian_filter1d(swing_of(crops), 5) * uniform(rng, crops, 0.3, 1.3)
    at_shoulder = swung(_cushioned(rng, on_trunk(rng, crops)), swing)
    return moved(at_shoulder, -up_of(crops) * uniform(rng, crops, 0.3, 0.65))


def stilled(rng: Generator, crops: Floats) -> Floats:
    """Someone who takes care not to move, which leaves little but the sensor's noise."""
    return _weakened(crops, np.minimum(log_uniform(rng, crops, 0.001, 0.008) / _size(crops), 1))


def shuffling(rng: Generator, crops: Floats) -> Floats:
    """A walk in short steps, in which the leg swings far less."""
    steady = swung(crops, -uniform(rng, crops, 0.3, 0.85) * swing_of(crops))
    return _weakened(steady, log_uniform(rng, crops, 0.4, 1.1))


def in_small_steps(rng: Generator, crops: Floats) -> Floats:
    """The rhythm of a run, with too little force to leave the ground."""
    return _weakened(crops, np.minimum(log_uniform(rng, crops, 0.07, 0.4) / _size(crops), 0.45))


def tripping(rng: Generator, crops: Floats) -> Floats:
    """Light, even steps, 110 to 200 a minute, for someone who stands."""
    phase = 2 * np.pi * uniform(rng, crops, 1.8, 3.4) * np.arange(crops.shape[-1]) / RATE
    phase = phase + 0.2 * band_noise(rng, crops, 0.3, 1)[:, :1] * uniform(rng, crops, 0, 1)
    steps = np.sin(phase) * up_of(crops)
    for multiple, size in ((0.5, 0.4), (1, 0.6), (1.5, 0.15), (2, 0.25), (3, 0.15)):
        steps += _harmonic(rng, multiple * phase, 2) * _near(rng, crops, size)
    steps *= log_uniform(rng, crops, 0.05, 0.2)
    return swung(accelerated(crops, steps), _harmonic(rng, phase / 2, 2) * _near(rng, crops, 0.03))


def pedalling(rng: Generator, crops: Floats) -> Floats:
    """A thigh on a bicycle: a smooth swing of up to 65 degrees, 40 to 105 times a minute."""
    cadence = uniform(rng, crops, 0.65, 1.75) * (1 + 0.04 * band_noise(rng, crops, 0.2, 1)[:, :1])
    phase = 2 * np.pi * np.cumsum(cadence, axis=-1) / RATE + uniform(rng, crops, 0, 7)
    stroke = np.sin(phase) + _harmonic(rng, 2 * phase, 0.2) + _harmonic(rng, 3 * phase, 0.08)
    flexion = stroke * uniform(rng, crops, 0.1, 0.57)
    wobble = np.sin(phase + rng.uniform(0, 7, (len(crops), 3, 1))) * _near(rng, crops, 0.05)
    # The rider rocks from side to side once a turn, and bobs with each push.
    rocking, bobbing = _harmonic(rng, phase, 0.1), _harmonic(rng, 2 * phase, 0.1)
    on_pedals = uniform(rng, crops, 0, 1) < 0.25
    body = (rocking * _axis(1, 0, 0) + bobbing * _axis(0, 0.5, 1)) * np.where(on_pedals, 3, 1)
    at_hip = swung(accelerated(_upright(crops), body), flexion * _axis(1, 0, 0) + wobble)
    raised = uniform(rng, crops, 0.3, 1.3)
    along_thigh = np.sin(raised) * _axis(0, 1, 0) - np.cos(raised) * _axis(0, 0, 1)
    return moved(at_hip, along_thigh * uniform(rng, crops, 0.03, 0.3) + _near(rng, crops, 0.04))


def on_road(rng: Generator, crops: Floats, least: float = 0.02) -> Floats:
    """A bicycle's jolts and its swerves. A rider's body turns the sharp ones into a slow bounce."""
    pitch = log_uniform(rng, crops, 2, 14)
    jolts = band_noise(rng, crops, pitch, 0.7) * _bursts(rng, crops)
    rough = log_uniform(rng, crops, least, 0.3) * np.sqrt(pitch / 8)
    shaken = accelerated(crops, jolts * rough + band_noise(rng, crops, 0.8, 1) * 0.04)
    shudder = band_noise(rng, crops, 6, 0.7) * rough * uniform(rng, crops, 0, 0.06)
    return swung(shaken, shudder + band_noise(rng, crops, 0.3, 1) * uniform(rng, crops, 0.01, 0.08))


def coasting(rng: Generator, crops: Floats) -> Floats:
    """Off the legs, or while they rest, only a ride rougher than a car's shows a bicycle."""
    return on_road(rng, crops, 0.13)


def in_vehicle(rng: Generator, crops: Floats) -> Floats:
    """The suspension's bounce, the engine's hum, bends and braking."""
    bounce = band_noise(rng, crops, uniform(rng, crops, 1, 4), 0.7) * _bursts(rng, crops)
    hum = band_noise(rng, crops, log_uniform(rng, crops, 4, 16), rng.uniform(0.2, 0.8))
    rough = log_uniform(rng, crops, 0.012, 0.125)
    mixed = bounce * log_uniform(rng, crops, 0.2, 1) + hum * log_uniform(rng, crops, 0.3, 2)
    upward = mixed[:, :1] * up_of(crops) * 1.3
    mixed = sometimes(rng, 0.6, upward + mixed * uniform(rng, crops, 0.15, 0.6), mixed)
    bends = band_noise(rng, crops, 0.15, 1) * uniform(rng, crops, 0, 0.06)
    shaken = accelerated(crops, mixed * rough + bends)
    return swung(shaken, band_noise(rng, crops, 2, 1.3) * rough * uniform(rng, crops, 0, 0.08))


def over_bumps(rng: Generator, crops: Floats) -> Floats:
    """A bus on a bad road, where a hand or a seat rings up and down after each bump."""
    ring = band_noise(rng, crops, uniform(rng, crops, 2.5, 7), 0.35)
    ring *= _bursts(rng, crops) * log_uniform(rng, crops, 0.04, 0.25)
    shaken = accelerated(crops, ring[:, :1] * up_of(crops) + ring * uniform(rng, crops, 0.05, 0.3))
    axis = np.cross(up_of(crops), _near(rng, crops, 1), axis=1)
    sway = band_noise(rng, crops, 0.3, 1) * uniform(rng, crops, 0, 0.06)
    return swung(shaken, ring[:, :1] * axis * uniform(rng, crops, 0, 0.15) + sway)


def fidgeting(rng: Generator, crops: Floats) -> Floats:
    """Shifting in a seat, or handling the phone."""
    turns = band_noise(rng, crops, log_uniform(rng, crops, 0.15, 0.7), 1) * _bursts(rng, crops)
    return moved(swung(crops, turns * log_uniform(rng, crops, 0.01, 0.15)), _near(rng, crops, 0.1))


def shaken(rng: Generator, crops: Floats) -> Floats:
    """Violent motion that no gait explains."""
    centre, octaves = log_uniform(rng, crops, 1.5, 14), rng.uniform(0.15, 2)
    jolts = band_noise(rng, crops, centre, octaves) * log_uniform(rng, crops, 0.7, 3)
    turns = band_noise(rng, crops, centre, octaves) / centre * log_uniform(rng, crops, 0.05, 0.8)
    return swung(accelerated(crops, jolts), turns)


def on_other_phone(rng: Generator, crops: Floats) -> Floats:
    """Mirrored as on the other leg, noisier or slower. Returns windows."""
    crops = sometimes(rng, 0.5, crops * _axis(-1, 1, 1, 1, -1, -1), crops)
    crops = crops + rng.normal(size=crops.shape) * log_uniform(rng, crops, 0.0005, 0.012)
    spacing = RATE / uniform(rng, crops, 10, 30)
    readings = resampled(crops, np.minimum(np.arange(WINDOW) * spacing, crops.shape[-1] - 1))
    slow = resampled(readings, np.arange(WINDOW) / spacing)
    windows = sometimes(rng, 0.25, slow, crops[..., :WINDOW])
    windows[:, :3] *= uniform(rng, crops, 0.97, 1.03)
    return windows


def stuttering(rng: Generator, windows: Floats) -> Floats:
    """A phone that saves power may repeat its acceleration, while its gyroscope goes on."""
    shape, times = (len(windows), 1, windows.shape[-1]), np.arange(windows.shape[-1])
    fresh = rng.random(shape) < log_uniform(rng, windows, 0.03, 0.2)
    held = np.take_along_axis(windows, np.maximum.accumulate(fresh * times, axis=-1), axis=-1)
    held = np.concatenate([gaussian_filter1d(held[:, :3], 0.8), windows[:, 3:]], axis=1)
    has_gyroscope = windows[:, 3:].any(axis=(1, 2), keepdims=True)
    return np.where(has_gyroscope, sometimes(rng, 0.05, held, windows), windows)


def _level(crops: Floats) -> Floats:
    motion, up = motion_of(crops), up_of(crops)
    level: Floats = motion - up * (motion * up).sum(axis=1, keepdims=True)
    return level


def _size(crops: Floats) -> Floats:
    """The standard deviation of the acceleration."""
    size: Floats = np.sqrt(crops[:, :3].var(axis=-1, keepdims=True).sum(axis=1, keepdims=True))
    return size + 1e-9


def _weakened(crops: Floats, share: Floats) -> Floats:
    weaker = accelerated(crops, motion_of(crops) * (share - 1))
    weaker[:, 3:] *= share
    return weaker


def _steadied(rng: Generator, crops: Floats, share: Floats) -> Floats:
    at_hip = moved(crops, up_of(crops) * uniform(rng, crops, 0.08, 0.25))
    return swung(at_hip, -share * swing_of(at_hip))


def _cushioned(rng: Generator, crops: Floats) -> Floats:
    share = uniform(rng, crops, 0, 1)
    softened: Floats = crops + share * (gaussian_filter1d(crops, 2.5) - crops)
    return softened


def _rattling(rng: Generator, crops: Floats) -> Floats:
    """Each shock makes a loose phone ring."""
    shock = np.linalg.norm(np.gradient(crops[:, :3], axis=-1), axis=1, keepdims=True)
    ring = gaussian_filter1d(shock, 2) * uniform(rng, crops, 0, 0.7)
    rattled = accelerated(crops, band_noise(rng, crops, 9, 0.6) * ring)
    return sometimes(rng, 0.5, swung(rattled, band_noise(rng, crops, 6, 0.6) * ring / 12), crops)


def _harmonic(rng: Generator, phase: Floats, most: float) -> Floats:
    wave: Floats = np.sin(phase + uniform(rng, phase, 0, 7)) * uniform(rng, phase, 0, most)
    return wave


def _bursts(rng: Generator, crops: Floats) -> Floats:
    return np.exp(band_noise(rng, crops, 0.3, 1)[:, :1] * uniform(rng, crops, 0, 0.7))


def _upright(crops: Floats) -> Floats:
    return np.zeros_like(crops) + _axis(0, 0, 1, 0, 0, 0)


def _near(rng: Generator, crops: Floats, deviation: float) -> Floats:
    return rng.normal(0, deviation, (len(crops), 3, 1))


def _axis(*values: float) -> Floats:
    return np.array(values, dtype=float)[None, :, None]
