"""Predictions and timelines as CSV."""

from collections.abc import Sequence
from functools import cache

from moa_ossl.errors import OsslError
from moa_ossl.io.formats import csv_lines
from moa_ossl.io.moments import WallClock
from moa_ossl.recognition.stream import Prediction
from moa_ossl.recognition.timeline import Spans
from moa_ossl.recordings.signal import Signal

_CLOCK_COLUMNS = ("start_time", "end_time")


class PredictionRows:
    """Predictions as CSV, a batch at a time. The first has the header.

    Given the signal, it adds clock times. The signal begins `offset` seconds into the stream.
    """

    def __init__(self, signal: Signal | None = None, offset: float = 0) -> None:
        self._signal, self._offset = signal, offset
        more = _CLOCK_COLUMNS if signal else ()
        self._header = csv_lines([(*Prediction._fields, *more)])
        self._cell = cache(lambda name: csv_lines([("", name)])[1:-1])

    def text(self, batch: Sequence[Prediction]) -> str:
        lines = [
            f"{start:.2f},{end:.2f},{self._cell(activity)},{confidence:.4f},{learned:d}"
            f"{self._clock_times(start, end)}\n"
            for start, end, activity, confidence, learned in batch
        ]
        header, self._header = self._header, ""
        return header + "".join(lines)

    def _clock_times(self, *times: float) -> str:
        if not self._signal:
            return ""
        if not (wall := self._signal.timing.wall):
            raise OsslError(
                f"{self._signal.where}: has no dates or times of day. Leave out --clock-times."
            )
        return "".join(f",{wall.text(time - self._offset, 'milliseconds')}" for time in times)


def timeline_csv(bouts: Spans, names: Sequence[str], wall: WallClock | None = None) -> str:
    """It is also a label file for the recording. Given a clock, it adds clock times."""
    rows = (
        (
            *(f"{start:.2f}", f"{end:.2f}", names[activity], f"{confidence:.4f}"),
            *(wall.text(time, "milliseconds") for time in (start, end) if wall),
        )
        for start, end, activity, confidence in zip(*bouts, strict=True)
    )
    header = (*Spans._fields, *_CLOCK_COLUMNS) if wall else Spans._fields
    return csv_lines([header, *rows])
