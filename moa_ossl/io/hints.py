"""What the user says about a file that does not say it itself."""

import re
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from moa_ossl.errors import OsslError, require_choice
from moa_ossl.io.moments import WallClock
from moa_ossl.io.units import GRAVITY

ACC_UNITS = {"g": 1.0, "m/s2": 1 / GRAVITY, "mg": 1e-3}
GYRO_UNITS = {"rad/s": 1.0, "deg/s": 0.017453292519943295}
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "days": 86_400.0}
_COUNTS = re.compile(r"([1-9]\d{0,8}(?:\.\d+)?)/g(?:,(\d{1,9}(?:\.\d+)?))?")


def size_and_zero(unit: str) -> tuple[float, float]:
    """A unit's size in g or rad/s, and the reading that stands for nothing.

    >>> size_and_zero("mg"), size_and_zero("64/g,128")
    ((0.001, 0), (0.015625, 128.0))
    """
    counts = _COUNTS.fullmatch(unit)
    return (
        (1 / float(counts[1]), float(counts[2] or 0))
        if counts
        else ((ACC_UNITS | GYRO_UNITS)[unit], 0)
    )


@dataclass(frozen=True)
class Hints:
    """Each hint that is given overrules what the file says. Columns are names, or count from 1.

    Args:
        time_column: The column of times.
        acc_columns: The accelerometer's x, y and z columns, gravity included.
        gyro_columns: The gyroscope's x, y and z columns.
        time_unit: `s`, `ms`, `us`, `ns` or `days`.
        acc_unit: `g`, `m/s2`, `mg`, or counts per g, as in `8192/g`. If the count for no
            acceleration is not 0, it follows a comma, as in `64/g,128`.
        gyro_unit: `rad/s` or `deg/s`.
        rate: Rows per second. Any column of times is then ignored.
        sign: `android` if a phone lying face up reads +1 g on z; `apple` if it reads -1 g.
        timezone: Where it was recorded, such as `Europe/Lisbon`: for a file that counts in UTC,
            or whose local times pass a change of the clocks.
    """

    time_column: str | None = None
    acc_columns: tuple[str, ...] = ()
    gyro_columns: tuple[str, ...] = ()
    time_unit: str | None = None
    acc_unit: str | None = None
    gyro_unit: str | None = None
    rate: float | None = None
    sign: str | None = None
    timezone: str | None = None

    def __post_init__(self) -> None:
        acc_units = (*ACC_UNITS, "8192/g")
        for what, value, choices in (
            ("time unit", self.time_unit, TIME_UNITS),
            ("acceleration unit", self.acc_unit, acc_units),
            ("gyroscope unit", self.gyro_unit, GYRO_UNITS),
            ("sign", self.sign, ("android", "apple")),
        ):
            if value is not None and not (choices is acc_units and _COUNTS.fullmatch(value)):
                require_choice(what, value, tuple(choices))
        for columns in (self.acc_columns, self.gyro_columns):
            if columns and (len(columns) != 3 or len(set(columns)) != 3):
                raise OsslError(f"{','.join(columns)!r} is not three columns. Name x, y and z.")
        if self.rate is not None and not 0 < self.rate <= 10_000:
            raise OsslError(f"A rate of {self.rate:g} Hz cannot be used. Give rows per second.")
        if self.rate and (self.time_column or self.time_unit):
            raise OsslError("--rate replaces the column of times. Give one or the other.")
        try:
            ZoneInfo(self.timezone) if self.timezone else None
        except (KeyError, ValueError, OSError):
            raise OsslError(
                f"Unknown time zone {self.timezone!r}. Name one such as Europe/Lisbon."
            ) from None

    def in_zone(self, wall: WallClock) -> WallClock:
        """A clock that already shows local time stays as it is."""
        return replace(wall, zone=ZoneInfo(self.timezone)) if self.timezone and wall.zone else wall
