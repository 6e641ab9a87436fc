"""A classified recording in figures, on its own clock: what `--json` and `--report` both show."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from moa_ossl.arrays import NO_ANSWER_NAME, Bools, Floats
from moa_ossl.io.moments import DAY, EPOCH, WallClock
from moa_ossl.recognition.activities import NOT_CARRIED, UNKNOWN
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.day import SURE, Day
from moa_ossl.recordings.phone.alignment import NO_READINGS
from moa_ossl.recordings.signal import Signal
from moa_ossl.version import __version__

_HOUR, _LEAST_CHANGE = 3600, 1800
_LONGEST_BOUTS = 10


@dataclass(frozen=True)
class ReportClock:
    """Names the moments of a recording, by its wall clock if it has one."""

    wall: WallClock | None

    def time(self, seconds: float) -> str:
        if self.wall:
            return f"{self.wall.at(seconds):%H:%M:%S}"
        return str(timedelta(seconds=round(seconds) % DAY)).zfill(8)

    def day(self, seconds: float) -> str:
        wall = self.wall or WallClock(0, dated=False)
        date = wall.at(seconds).date()
        return date.isoformat() if wall.dated else f"day {(date - wall.at(0).date()).days + 1}"

    def into_day(self, seconds: float) -> float:
        return self.local(seconds) % DAY

    def local(self, seconds: float) -> float:
        """What the clock showed, in seconds since it showed 1970."""
        moment = (self.wall or WallClock(0)).at(seconds)
        return (moment.replace(tzinfo=None) - EPOCH).total_seconds()

    def edges(self, step: float, end: float) -> Floats:
        """Round times from the start or before, to the end or after."""
        parts = []
        for start, stop in pairwise([0, *(at for at in self._jumps(end) if 0 < at < end), end]):
            first = start - self.into_day(start) % step
            edges = first + step * np.arange(np.ceil((stop - first) / step) + 1)
            parts.append(edges.clip(start or -np.inf, stop if stop < end else np.inf))
        edges = np.sort(np.concatenate(parts).round(3))
        # Summer time changes on the hour, so that moment comes twice, up to a sample apart.
        return edges[np.diff(edges, append=np.inf) > 0.05]

    def _jumps(self, end: float) -> list[float]:
        """Where the clock was set anew. Most pauses leave it running, and so split no hour."""

        def jumps(start: float, stop: float) -> bool:
            return abs(self.local(stop) - self.local(start) - (stop - start)) > 0.5

        changes = self.wall.changes() if self.wall else []
        found = [at for at in changes if jumps(at - 0.002, at + 0.002)]
        # A named zone changes by itself, and not always by an hour.
        if self.wall and isinstance(self.wall.zone, ZoneInfo):
            for start, stop in pairwise(sorted({*np.arange(0, end, DAY).tolist(), *found, end})):
                start, stop = start + 0.002, stop - 0.002
                if stop > start and jumps(start, stop):
                    while stop - start > 0.002:
                        middle = (start + stop) / 2
                        start, stop = (start, middle) if jumps(start, middle) else (middle, stop)
                    found.append(stop)
        return sorted(found)

    def describe(self) -> str:
        if not self.wall:
            return "from the start; the recording has no clock"
        zone = self.wall.at(0).tzname()
        return f"on the recording's clock{f', {zone}' if zone else ''}"


def summarise_recording(day: Day, signal: Signal, model: Model) -> dict[str, Any]:
    """With what the figures came from. Call it once the signal has been read."""
    origin = {
        "recognised": " ".join(signal.recognised),
        "base": model.base,
        "moa_ossl": __version__,
    }
    return summarise_day(day, ReportClock(signal.timing.wall), signal.missing) | origin


def summarise_day(
    day: Day, clock: ReportClock, missing: Mapping[str, float] | None = None
) -> dict[str, Any]:
    """Durations are in minutes, and `start` and `end` in seconds from the recording's start.

    `missing` is the signal's. Without it, only the gaps between the spans are known.
    """
    names, spans = list(day.seconds), day.spans
    bouts, end = spans.bouts(), float(spans.end[-1])
    lengths, total = bouts.end - bouts.start, sum(day.seconds.values())

    def stretch(start: float, stop: float, activity: str, **more: float) -> dict[str, Any]:
        when = {"day": clock.day(start), "time": clock.time(start)}
        times = {"start": round(start, 2), "end": round(stop, 2)}
        return {"activity": activity, **when, **times, "minutes": _minutes(stop - start), **more}

    def mean(values: Floats | Bools, chosen: Bools | bool = True) -> float:
        return round(float(np.average(values, weights=(spans.end - spans.start) * chosen)), 4)

    activities = {
        name: {
            "minutes": _minutes(day.seconds[name]),
            "share": round(day.seconds[name] / total, 4),
            "bouts": int((bouts.activity == index).sum()),
            "longest_bout_minutes": _minutes(lengths[bouts.activity == index].max()),
            "confidence": mean(spans.confidence, spans.activity == index),
        }
        for index, name in sorted(enumerate(names), key=lambda pair: -day.seconds[pair[1]])
    }
    hours, days = _by_hour_and_day(day, clock)
    missing = missing or ({NO_READINGS: end - total} if end - total > 0.01 else {})
    return {
        "clock": clock.describe(),
        "start": clock.wall and clock.wall.text(0),
        "windows": day.windows,
        "learned": day.learned,
        "minutes": _minutes(total),
        "not_recorded_minutes": _minutes(sum(missing.values())),
        "not_recorded": [{"reason": r, "minutes": _minutes(s)} for r, s in missing.items()],
        "not_carried_minutes": _minutes(day.seconds.get(NOT_CARRIED, 0)),
        "not_carried_in_doubt_minutes": _minutes(day.doubtful_non_wear),
        "unknown_minutes": _minutes(sum(day.seconds.get(n, 0) for n in (UNKNOWN, NO_ANSWER_NAME))),
        "confidence": mean(spans.confidence),
        "sure_share": mean(spans.confidence >= SURE),
        "activities": activities,
        "days": days,
        "hours": hours,
        "longest_bouts": [
            stretch(
                float(bouts.start[i]),
                float(bouts.end[i]),
                names[bouts.activity[i]],
                confidence=round(float(bouts.confidence[i]), 4),
            )
            for i in np.sort(np.argsort(-lengths, kind="stable")[:_LONGEST_BOUTS])
        ],
        "worth_labelling": [stretch(d.start, d.end, d.guess) for d in day.doubts.best()],
    }


def seconds_by_activity(day: Day, edges: Floats) -> Floats:
    """By activity, then by the time from each edge to the next."""
    bouts = day.spans.bouts()
    return np.array([bouts.totals(edges, bouts.activity == a) for a in range(len(day.seconds))])


def _by_hour_and_day(day: Day, clock: ReportClock) -> tuple[list[Any], list[Any]]:
    edges = clock.edges(_HOUR, day.spans.end[-1])
    hours: dict[tuple[str, int, int], Floats] = defaultdict(lambda: np.zeros(len(day.seconds)))
    days = defaultdict[str, Floats](lambda: np.zeros(len(day.seconds)))

    def minutes(seconds: Floats) -> dict[str, float]:
        return {n: _minutes(s) for n, s in zip(day.seconds, seconds, strict=True) if s > 1e-3}

    middles = (edges[:-1] + edges[1:]) / 2
    for middle, seconds in zip(middles, seconds_by_activity(day, edges).T, strict=True):
        if seconds.sum() > 1e-3:
            days[clock.day(middle)] += seconds
            # The hour that summer time's end repeats is listed twice.
            offset = round((clock.local(middle) - middle - clock.local(0)) / _LEAST_CHANGE)
            hours[clock.day(middle), int(clock.into_day(middle) // _HOUR), offset] += seconds
    return (
        [
            {"day": name, "hour": hour, "minutes": minutes(s)}
            for (name, hour, _), s in hours.items()
        ],
        [{"day": name, "minutes": minutes(seconds)} for name, seconds in days.items()],
    )


def _minutes(seconds: float) -> float:
    return round(max(float(seconds), 0) / 60, 3)
