"""Checking a signal's units against physics, which also settles those that a file leaves open."""

from itertools import product

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.hints import ACC_UNITS, GYRO_UNITS, size_and_zero
from moa_ossl.io.units import RATE
from moa_ossl.recordings.phone.columns import GYRO
from moa_ossl.recordings.phone.export import NO_GRAVITY, Export

_ONE_G = (0.65, 1.4)
MOST_G_IN_A_SPRINT = 6.5
"""A swinging limb adds centripetal force, which does not average out. 9.8 would be m/s2."""
_AT_REST, _CALIBRATED, _STEADY_SIZE, _LEAST_MEAN_IN_A_RUN = 0.05, 0.12, 0.15, 0.3
"""As shares of the acceleration's size."""
_FASTEST_TURNING = 15  # rad/s, kept up
_FAST_TURNING = 4
_SURELY_DEGREES, _PERHAPS_DEGREES = 8, 2.5
"""How many times further the gyroscope says that the phone tilts than gravity does. A phone that
swings as a pendulum does feels little of its tilt."""


def acceleration_scale(export: Export, acc: Floats) -> float:
    """Find gravity in the signal, and return the scale that is still to apply."""
    stated = next(iter(export.sensors.values())).unit
    units = [stated] if stated else ["g", "m/s2"]
    for shows_gravity, unit in product((_in_the_means, _at_rest, _throughout), units):
        scale = 1.0 if stated else ACC_UNITS[unit]
        if shows_gravity(acc * scale, bool(stated) or unit != "g"):
            export.notes.append(f"Acceleration in {unit}{'' if stated else ', going by its size'}.")
            _warn_of_doubts(export, acc * scale, unit)
            return scale
    level = float(np.median(np.linalg.norm(_by_seconds(acc, 1).mean(axis=1), axis=1)))
    found = f"{level:.2f} g as {stated}" if stated else f"{level:.3g}"
    size, zero = size_and_zero(stated or "g")
    fitting = _fitting_unit(acc / size + zero)
    if not fitting and (level < 1 or (not stated and level < 5)):
        raise OsslError(
            f"{export.where}: there is no gravity in the signal, or its units are wrong: it "
            f"averages {found}, where gravity alone is 1 g. {NO_GRAVITY}"
        )
    remedy = f"It would fit --acc-unit {fitting}." if fitting else "Check --acc-columns."
    raise OsslError(
        f"{export.where}: the acceleration's units cannot be right: it averages {found}, where "
        f"gravity is 1 g or 9.8 m/s2. {remedy}"
    )


def _by_seconds(acc: Floats, seconds: int) -> Floats:
    length = min(seconds * RATE, len(acc))
    return acc[: len(acc) // length * length].reshape(-1, length, 3)


def _in_the_means(acc: Floats, may_be_violent: bool) -> bool:
    """Over each second, most movement cancels and leaves gravity.

    Without its unit, a sprint in g looks like a walk in m/s2 that lacks gravity.
    """
    low, high = np.quantile(np.linalg.norm(_by_seconds(acc, 1).mean(axis=1), axis=1), [0.25, 0.75])
    violent = may_be_violent and np.linalg.norm(acc.std(axis=0)) > 0.5
    # No gait averages 3 g, though its mean may cancel to about 1.
    wild = not violent and np.median(np.linalg.norm(acc, axis=1)) > 3
    return not wild and _ONE_G[0] <= low and high <= (MOST_G_IN_A_SPRINT if violent else _ONE_G[1])


def _at_rest(acc: Floats, _: bool) -> bool:
    """A few seconds of rest show gravity alone, whatever the others hold."""
    seconds = _by_seconds(acc, 1)
    sizes = np.linalg.norm(seconds.mean(axis=1), axis=1)
    sizes = sizes[np.linalg.norm(seconds.std(axis=1), axis=1) < _AT_REST * sizes]
    return len(sizes) > 2 and np.mean((sizes > _ONE_G[0]) & (sizes < _ONE_G[1])) > 0.5


def _throughout(acc: Floats, _: bool) -> bool:
    """A tumbling sensor keeps gravity's size, and a running leg some of its direction."""
    low, size, high = np.quantile(np.linalg.norm(acc, axis=1), [0.25, 0.5, 0.75])
    if _ONE_G[0] < size < _ONE_G[1] and high - low < 2 * _STEADY_SIZE * size:
        return True
    mean = np.median(np.linalg.norm(_by_seconds(acc, 5).mean(axis=1), axis=1))
    return bool(1 < size < 3 and _LEAST_MEAN_IN_A_RUN * min(size, 1.4) < mean < _ONE_G[1])


def _fitting_unit(raw: Floats) -> str | None:
    """A unit in which the readings show gravity. Counts per g are mostly a power of two."""
    unsigned = bool(raw.min() >= 0 and raw.mean(axis=0).min() > raw.mean() / 2 > 8)
    zero = 2 ** round(np.log2(np.median(raw.mean(axis=0)))) if unsigned else 0
    level = float(np.median(np.linalg.norm(_by_seconds(raw - zero, 1).mean(axis=1), axis=1)))
    units = ["g", "m/s2", "mg"]
    if level > 14:
        per_g = f"/g,{zero}" if unsigned else "/g"
        units += [f"{n}{per_g}" for n in (2 ** round(np.log2(level)), round(level))]
    for unit in units:
        size, zero = size_and_zero(unit)
        acc = (raw - zero) * size
        near = unit in ("g", "m/s2") or abs(level * size - 1) < _CALIBRATED
        if near and (_in_the_means(acc, False) or _at_rest(acc, False)):
            return unit
    return None


def _warn_of_doubts(export: Export, acc: Floats, unit: str) -> None:
    if np.linalg.norm(acc, axis=1).std() < 0.002 * min(1, 20 * acc.std(axis=0).max() - 1):
        warn(
            f"{export.where}: the acceleration turns but never changes in size, so it may be the "
            f"gravity sensor's, which has no motion. {NO_GRAVITY}"
        )
    # Android writes m/s2, and whoever starts a recording is looking down at the screen.
    if export.sign_assumed and unit == "g" and acc[:RATE, 2].mean() < -0.6:
        warn(
            f"{export.where}: is in g and seems to start face down, as an iPhone's recording does. "
            "It is read with Android's sign. Pass --sign apple or --sign android."
        )


class Rotation:
    """Checks the gyroscope against how gravity turns, at the start and whenever it reads high."""

    def __init__(self, export: Export, probe: Floats) -> None:
        self._where, self._warned = export.where, False
        self.scale = 1.0
        gyro = probe[:, 3:]
        self._settled = not gyro.size or bool(export.sensors[GYRO].unit)
        if not gyro.size:
            export.notes.append("No gyroscope.")
            return
        unit, overstated = export.sensors[GYRO].unit, _tilt_overstated(probe)
        if not unit and overstated > _SURELY_DEGREES:
            self.scale, self._settled, unit = GYRO_UNITS["deg/s"], True, "deg/s, by its size"
            warn(
                f"{self._where}: the gyroscope turns {overstated:.0f} times as far as gravity, "
                "so it is taken to be in degrees. To say so, or otherwise, pass --gyro-unit."
            )
        elif np.quantile(np.abs(gyro).max(axis=1), 0.9) > _FASTEST_TURNING and (
            not unit or overstated > _SURELY_DEGREES
        ):
            raise self._refusal()
        if not gyro.any():
            warn(
                f"{self._where}: the gyroscope reads only zeros at the start. If the phone has "
                "none, use the everyday model, or one trained with --accelerometer-only."
            )
        export.notes.append(f"Rotation in {unit or 'rad/s, by default'}.")

    def watch(self, samples: Floats) -> None:
        """A phone that lay still at the start showed nothing then."""
        if self._settled or np.abs(samples[:, 3:]).max() < _FAST_TURNING:
            return
        overstated = _tilt_overstated(samples, _FAST_TURNING)
        if overstated > _SURELY_DEGREES:
            raise self._refusal()
        if overstated > _PERHAPS_DEGREES and not self._warned:
            self._warned = True
            warn(
                f"{self._where}: the gyroscope turns {overstated:.0f} times as far as gravity. "
                "It is read as rad/s. If it is in degrees, pass --gyro-unit deg/s."
            )

    def _refusal(self) -> OsslError:
        return OsslError(
            f"{self._where}: the gyroscope's units cannot be right: it turns faster than people "
            "do, or far further than gravity does. If it is in degrees, pass --gyro-unit deg/s."
        )


def _tilt_overstated(samples: Floats, least_rate: float = 0) -> float:
    """The median over the seconds in which the gyroscope shows a clear tilt; 0 with under three."""
    seconds = samples[: len(samples) // RATE * RATE].reshape(-1, RATE, 6)
    acc, gyro = seconds[..., :3], seconds[..., 3:]
    directions = acc / (np.linalg.norm(acc, axis=-1, keepdims=True) + 1e-9)
    up = directions.mean(axis=1, keepdims=True)
    claimed = np.linalg.norm(np.cross(np.cumsum(gyro, axis=1) / RATE, up).std(axis=1), axis=-1)
    felt = np.linalg.norm(directions.std(axis=1), axis=-1) + 1e-3
    clear = (claimed > 0.1) & (np.linalg.norm(gyro, axis=-1).mean(axis=1) >= least_rate)
    return float(np.median(claimed[clear] / felt[clear])) if clear.sum() >= 3 else 0
