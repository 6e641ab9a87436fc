"""How people spell a length of time."""

import re

from moa_ossl.io.moments import Moment, parse_moment

_NUMBER = r"(?:\d{1,20}(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d\d?)?"
_UNITS = {
    r"ms|msecs?": 1e-3,
    r"s|secs?|seconds?": 1,
    r"m|mins?|minutes?": 60,
    r"h|hrs?|hours?": 3600,
}
_PART = re.compile(rf"({_NUMBER}) ?([a-z]+) ?")
_COLONS = re.compile(r"(?:(\d{1,4}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)")


def read_number(text: str) -> float | None:
    text = text.replace("\N{MINUS SIGN}", "-").lower()
    return float(text.replace(",", ".")) if re.fullmatch(rf"[-+]?{_NUMBER}", text) else None


def read_span(text: str) -> float | None:
    """Seconds, from a number, m:ss, h:mm:ss or units.

    >>> [read_span(text) for text in ("4,5", "1:40", "1m 30s", "250 ms", "noon")]
    [4.5, 100.0, 90.0, 0.25, None]
    """
    text = text.lower()
    if match := _COLONS.fullmatch(text):
        return 3600 * int(match[1] or 0) + 60 * int(match[2]) + float(match[3].replace(",", "."))
    if (number := read_number(text)) is not None or not text or _PART.sub("", text):
        return number
    parts = [
        next(
            (float(n.replace(",", ".")) * s for u, s in _UNITS.items() if re.fullmatch(u, unit)),
            None,
        )
        for n, unit in _PART.findall(text)
    ]
    return None if None in parts else sum(filter(None, parts))


def read_moment(text: str) -> Moment | None:
    try:
        moment = parse_moment(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.seconds <= 86_400 else None


def is_time(text: str) -> bool:
    return read_span(text) is not None or read_moment(text) is not None
