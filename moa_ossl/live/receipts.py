"""A model's receipts, which say which correction each of its lessons came from.

They are part of the model's history of teaching, under `taught` in its provenance. Forgetting a
lesson leaves its receipt, and so a forgotten correction is told from one that was never taught.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from moa_ossl.io.units import RATE
from moa_ossl.live.corrections import BoutCorrection, Kind, Span, length, long_enough, to_teach
from moa_ossl.recognition.contents import Contents, Lesson

_OLDEST_SOURCE = re.compile(r"live on [\d-]+")


class Receipt(NamedTuple):
    lesson: int | None
    """Its number. It is None if the lesson was forgotten, or if a later one displaced it."""
    source: str
    """The lesson's, since the number of a forgotten lesson may be given to another."""
    extent: list[list[int]]
    """Which of the correction's samples were taught, as `extent_of` gives them."""
    forgotten: bool = False


def extent_of(one: BoutCorrection, spans: Iterable[Span]) -> list[list[int]]:
    """Counted from the correction's start, since a restart numbers the day's samples anew."""
    return [[first - one.spans[0][0], stop - one.spans[0][0]] for first, stop in spans]


def read_receipts(contents: Contents) -> dict[str, Receipt]:
    """By the id of the correction. A lesson that has left the model since was forgotten."""
    receipts, present = {}, {(one.number, one.source) for one in contents.lessons}
    for entry in _history(contents):
        if isinstance(name := entry.get("correction"), str) and entry.keys() >= {*Receipt._fields}:
            receipt = Receipt(*(entry[field] for field in Receipt._fields))
            missing = receipt.lesson is not None and (receipt.lesson, receipt.source) not in present
            receipts[name] = receipt._replace(lesson=None, forgotten=True) if missing else receipt
    return receipts


def with_receipts(contents: Contents, receipts: Mapping[str, Receipt | None]) -> Contents:
    """Replace these receipts. None takes a correction out of the history."""
    history = []
    for entry in _history(contents):
        if (name := str(entry.get("correction"))) not in receipts:
            history.append(entry)
        elif receipt := receipts[name]:
            history.append(entry | receipt._asdict())
    return _with_history(contents, history)


def with_new_receipt(contents: Contents, name: str, receipt: Receipt, sha256: str) -> Contents:
    """Add a receipt to the history's latest entry for the data with that fingerprint."""
    history = _history(contents)
    own = [e for e in history if e.get("sha256") == sha256 and "correction" not in e]
    entry = own[-1] if own else {"sha256": sha256}
    signed = entry | {"correction": name} | receipt._asdict()
    return _with_history(contents, [*(e for e in history if e is not entry), signed])


def spare_receipts(contents: Contents, ids: Collection[str]) -> dict[str, str]:
    """The ids of the receipts other than these, by the fingerprint of what was taught."""
    spare = read_receipts(contents).keys() - {*ids}
    entries = ((str(e.get("sha256")), str(e.get("correction"))) for e in _history(contents))
    return {sha256: name for sha256, name in entries if name in spare}


def unclaimed_lessons(
    contents: Contents, source: str, corrections: Iterable[BoutCorrection]
) -> list[Lesson]:
    """The lessons from a source for which none of these corrections has a receipt."""
    receipts = read_receipts(contents)
    claimed = {receipts[one.id][:2] for one in corrections if one.id in receipts}
    return [n for n in contents.lessons if n.source == source and (n.number, source) not in claimed]


def with_inferred_receipts(
    contents: Contents,
    source: str,
    corrections: Sequence[BoutCorrection],
    fingerprint: Callable[[BoutCorrection], str],
) -> Contents:
    """Work out a day's receipts for a model of release 0.2.0 or 0.3.0, which wrote none.

    A lesson of that day belongs to the correction with its activity and its length. A correction
    with no lesson was forgotten if the history has its fingerprint.
    """
    unsigned = [entry for entry in _history(contents) if "correction" not in entry]
    had, wanted = read_receipts(contents), to_teach(corrections)
    waiting = [
        one
        for one in corrections
        if unsigned and one.id not in had and (one.id in wanted or one.kind == Kind.UNDONE)
    ]
    lessons, found = unclaimed_lessons(contents, source, corrections), dict[str, Lesson]()
    # An undone correction gets a lesson only if no standing one of the same length needs it.
    for one in sorted(waiting, key=lambda one: (one.kind == Kind.UNDONE, -one.number)):
        size = one.activity, length(long_enough(one.spans))
        free = (lesson for lesson in reversed(lessons) if lesson not in found.values())
        if lesson := next((n for n in free if (n.activity, round(n.seconds * RATE)) == size), None):
            found[one.id] = lesson
    # Release 0.2.0 put no time in the source, and took its fingerprints otherwise. It kept only the
    # label file, in which one lesson may have several rows.
    oldest = _OLDEST_SOURCE.fullmatch(source)
    for one in waiting:
        digest, alike = fingerprint(one), [n for n in lessons if n.activity == one.activity]
        taught = any(entry.get("sha256") == digest for entry in unsigned)
        if oldest and one.id in wanted and one.id not in found and not taught:
            if alike:
                found[one.id] = next((n for n in alike if n not in found.values()), alike[-1])
            named = any(entry.get("activities") == [one.activity] for entry in unsigned)
            elsewhere = any(lesson.activity == one.activity for lesson in contents.lessons)
            taught = named and (bool(lessons) or not elsewhere)
        if (lesson := found.get(one.id)) or (taught and one.id in wanted):
            extent = extent_of(one, wanted.get(one.id, ()))
            receipt = Receipt(lesson.number if lesson else None, source, extent, not lesson)
            contents = with_new_receipt(contents, one.id, receipt, digest)
    return contents


def _history(contents: Contents) -> list[dict[str, Any]]:
    history = contents.provenance.get("taught")
    return [one for one in history if isinstance(one, dict)] if isinstance(history, list) else []


def _with_history(contents: Contents, history: list[dict[str, Any]]) -> Contents:
    return replace(contents, provenance={**contents.provenance, "taught": history})
