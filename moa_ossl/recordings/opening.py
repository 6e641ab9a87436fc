"""Opening a recording, whether it is an export or the record of a live run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

from moa_ossl.errors import warn
from moa_ossl.files import PathLike
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import Entry
from moa_ossl.recordings.record import Record, belongs_to_a_record, parts_of, with_notes
from moa_ossl.recordings.signal import Signal


def read_recording(path: PathLike, hints: Hints | None = None) -> Signal:
    """Open a phone app's export or a plain table. Iterate over it for chunks of samples.

    Args:
        path: A file, a folder or a zip. The folder of `live --record` is one recording.
        hints: Columns, units or rate, for a file that does not say.
    """

    return open_signal(with_notes(Path(path)), str(path), hints or Hints())


def open_signal(entries: Sequence[Entry], where: str, hints: Hints) -> Signal:
    """A record if that is what the files are, or else an app's export or a plain table."""
    parts = parts_of(entries, ZoneInfo(hints.timezone) if hints.timezone else None)
    others = [e for e in entries if e.name.endswith(".csv") and not belongs_to_a_record(e)]
    plain = replace(hints, timezone=None) == Hints()
    if not parts or (len(parts) == 1 and (others or not plain)):
        return Signal([parts[0].signal] if parts and not others else entries, where, hints)
    if others:
        warn(f"{others[0].where}: is no part of the record, and is left out.")
    if not plain:
        warn(f"{where}: is a record of live, for which only --timezone has any effect.")
    return Record(parts, where, hints)
