"""The report of a live day so far, from its smoothed timeline."""

from moa_ossl.errors import OsslError
from moa_ossl.io.moments import WallClock
from moa_ossl.io.units import RATE
from moa_ossl.live.today import Today
from moa_ossl.recognition.contents import Contents
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_page import to_html
from moa_ossl.recognition.report.day_summary import ReportClock, summarise_day
from moa_ossl.recognition.timeline import Spans
from moa_ossl.version import __version__


def day_report(today: Today, contents: Contents, wall: WallClock) -> str:
    """`wall` is the clock of the stream's seconds."""
    if not today.answered:
        raise OsslError("There is nothing to report yet. Wait for the first answer.")
    model, day, parts = Model(contents), Day(keep_runs=True), list[Spans]()
    stream, start = model.stream(), today.first / RATE
    timeline = stream.follow(parts.append)
    for predictions in today.replay(stream):
        day.count(predictions)
    timeline.finish()
    names = list(timeline.names)
    day.extend(today.corrected(Spans.joined(parts), names, start), names)
    clock = ReportClock(wall.shifted(start))
    about = {
        "recording": f"the live day of {clock.day(0)}",
        "model": "that of this run",
        "adapting": False,
        "recognised": "",
        "base": model.base,
        "moa_ossl": __version__,
    }
    return to_html(day, clock, model, about | summarise_day(day, clock))
