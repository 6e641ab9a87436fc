"""Checking a signal's units against physics, which also settles those that a file leaves open."""

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.phone.columns import GYRO
from moa_ossl.io.phone.export import NO_GRAVITY, Export
from moa_ossl.io.phone.hints import ACC_UNITS, GYRO_UNITS
from moa_ossl.io.units import RATE

_ONE_G = (0.65, 1.4)
_MOST_G_IN_A_SPRINT = 6.5
"""A swinging limb adds centripetal force, which does not average out. 9.8 would be m/s2."""
_FASTEST_TURNING = 15  # rad/s, kept up
_FAST_TURNING = 4
_SURELY_DEGREES, _PERHAPS_DEGREES = 8, 2.5
"""How many times further the gyroscope says that the phone tilts than gravity does. A phone that
swings as a pendulum does feels little of its tilt."""


def acceleration_scale(export: Export, acc: Floats) -> float:
    """Over each second, movement cancels and leaves gravity. Returns the scale still to apply."""
    sensor = next(iter(export.sensors.values()))
    seconds = np.array_split(acc, max(1, len(acc) // RATE))
    low, level, high = np.quantile(
        [np.linalg.norm(s.mean(axis=0)) for s in seconds], [0.25, 0.5, 0.75]
    )
    motion = float(np.linalg.norm(acc.std(axis=0)))
    for unit in [sensor.unit] if sensor.unit else ["g", "m/s2"]:
        scale = 1.0 if sensor.unit else ACC_UNITS[unit]
        # Without its unit, a sprint in g looks like a walk in m/s2 that lacks gravity.
        violent = motion * scale > 0.5 and (sensor.unit or unit != "g")
        # Nor does any gait average 3 g, though its mean may cancel to about 1.
        wild = not violent and np.median(np.linalg.norm(acc, axis=1)) * scale > 3
        if (
            not wild
            and _ONE_G[0] <= low * scale
            and high * scale <= (_MOST_G_IN_A_SPRINT if violent else _ONE_G[1])
        ):
            export.notes.append(
                f"Acceleration in {unit}{'' if sensor.unit else ', going by its size'}."
            )
            _warn_of_doubts(export, acc * scale, unit)
            return scale
    found = f"{level:.2f} g as {sensor.unit}" if sensor.unit else f"{level:.3g}"
    if level < 1 or (not sensor.unit and level < 5):
        raise OsslError(
            f"{export.where}: there is no gravity in the signal, or its units are wrong: it "
            f"averages {found}, where gravity alone is 1 g. {NO_GRAVITY} Or give --acc-unit."
        )
    raise OsslError(
        f"{export.where}: the acceleration's units cannot be right: it averages {found}, where "
        "gravity is 1 g or 9.8 m/s2. Give the unit with --acc-unit."
    )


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
