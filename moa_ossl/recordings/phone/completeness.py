"""Which rows of a table hold a whole reading of a sensor."""

import numpy as np

from moa_ossl.arrays import Bools, Floats, Ints
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.table import WRITTEN_NAN, SourceTable

_ONE_READING = 0.02  # seconds


class Completeness:
    """Three empty cells mean that the sensor did not report in that row.

    A reading's axes may lie on rows of their own, a moment apart, as Science Journal writes them.
    Any other part of a reading is an error, but in the rows that end a file, which phyphox pads,
    and but for the first row's time.
    """

    def __init__(self, table: SourceTable) -> None:
        self._table, self._started, self._splits = table, False, False
        self._broken: tuple[str, str] | None = None
        self._part: tuple[float, Floats] | None = None
        self._began_at, self._dropped = "", list[str]()

    def rows_with_a_reading(self, seconds: Floats, values: Floats, lines: Ints) -> Ints:
        """A row that completes a reading is given the other axes, in place."""
        known, timed = np.isfinite(values), np.isfinite(seconds)
        if self._started and not self._broken and known.all() and timed.all():
            return np.arange(len(values))
        whole = known.all(axis=1) & timed
        broken = known.any(axis=1) & ~whole
        if not self._started and known[0].all() and np.isnan(seconds[0]):
            warn(f"{self._table.where}, line {lines[0]}: has no time, and is left out.")
            broken[0] = False
        self._started, since = True, 0
        self._join(seconds, values, lines, broken, whole)
        if broken.any() and not self._broken:
            since = int(broken.argmax())
            nan = WRITTEN_NAN in (*values[since], seconds[since])
            fault = "'NaN' is no reading" if nan else "a value is missing"
            self._broken = f"{self._table.where}, line {lines[since]}", fault
        if self._broken and whole[since:].any():
            place, fault = self._broken
            if not self._table.live:
                raise OsslError(f"{place}: {fault}. Mend or remove the line.")
            warn(f"{place}: {fault}. It is left out.")
            self._broken = None
        return np.flatnonzero(whole)

    def _join(
        self, seconds: Floats, values: Floats, lines: Ints, broken: Bools, whole: Bools
    ) -> None:
        """In a file that splits its readings, one that never gets its last axis is dropped."""
        parts = np.flatnonzero(broken & np.isfinite(seconds) & ~np.isinf(values).any(axis=1))
        for row in parts.tolist():
            began, held = self._part or (-np.inf, values[row])
            fits = 0 <= seconds[row] - began <= _ONE_READING
            if fits and (np.isnan(held) | np.isnan(values[row])).all():
                values[row] = np.fmin(held, values[row])
            else:
                if self._part:
                    self._dropped.append(self._began_at)
                began, self._began_at = seconds[row], f"{self._table.where}, line {lines[row]}"
            whole[row] = np.isfinite(values[row]).all()
            self._part = None if whole[row] else (began, values[row].copy())
            if whole[row] and not self._splits:
                self._splits, self._broken = True, None
        broken[parts] = not self._splits

    def finish(self) -> None:
        dropped = [*self._dropped, self._began_at] if self._part else self._dropped
        if self._splits and dropped:
            warn(f"{dropped[0]}: a value is missing. It is left out ({len(dropped)} such in all).")
        if self._broken:
            place, fault = self._broken
            warn(f"{place}: {fault}. The recording is taken to end before it.")
