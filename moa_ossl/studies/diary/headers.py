"""What the name of a diary's column says that the column holds."""

import re
from functools import lru_cache
from typing import NamedTuple

from moa_ossl.recordings.phone.names import plain
from moa_ossl.studies.diary.intervals import IN_BED, NOT_WORN
from moa_ossl.studies.diary.spelling import NAP

PERSON, KIND, TIME, DATE, NIGHT, WAKE_DATE = "person", "kind", "time", "date", "night", "morning"
ANY_KIND = "any kind"
"""The role of the columns `start` and `end`, whose kind another column gives."""
START, END = "start", "end"
LAST_NIGHT = "(last|previous).?(night|evening)|yesterday"
"""In the name of a column of bedtimes, these words say that the row has the morning's date."""

_PLAIN_ROLES = {
    PERSON: (
        "(person|participant|subject|subj|user|patient)(id|code|number|no|name)?",
        "p?id",
        "(study|record)id|name|who|file(name)?",
    ),
    KIND: ("what|kind|type|event", "activity|state|status|label|period|category", "reason"),
    TIME: ("(date)?time(stamp)?",),
    NIGHT: ("(dateof)?(night|evening)(of|date)?",),
    WAKE_DATE: ("(dateof)?morning(of|date)?",),
    DATE: ("(calendar|diary)?date", "(week)?day|dayofweek"),
}
_STARTS, _ENDS = "start(ed)?|begin|from", "end(ed)?|stop|finish|to|until"
_NON_WEAR = "(not?|non)(wear|worn)"
_SIDES = {
    (ANY_KIND, START): (_STARTS,),
    (ANY_KIND, END): (_ENDS,),
    (IN_BED, START): (
        f"(into|(go|went|got)?(in)?to)?bed|(in)?bed({_STARTS})",
        "inbed",
        "lights?(out|off)",
        f"(sleep)?onset|(fell)?asleep|sleep({_STARTS})|(went|go)tosleep",
        "sleep",
        ".*(inbed|tobed|bedstart|lightsout|onset).*",
    ),
    (IN_BED, END): (
        f"(got|get)?out(of)?bed|(got|get)(up)?|up|a?rise|(in)?bed({_ENDS})",
        "lights?on",
        f"(final)?(a?wake|woke|waking|awakening)(up)?|sleep(offset|{_ENDS})",
        ".*(outbed|bedend|lightson|wakeup).*",
    ),
    (NOT_WORN, START): (
        f"(taken?|took|device|sensor)?off|removed|{_NON_WEAR}(off|{_STARTS})|wear({_ENDS})",
    ),
    (NOT_WORN, END): (
        f"(put|device|sensor)?(back)?on|replaced|{_NON_WEAR}(on|{_ENDS})|wear({_STARTS})",
    ),
    (NOT_WORN, ""): (_NON_WEAR,),
    (NAP, START): (f"nap(on|onset|{_STARTS})|({_STARTS})nap",),
    (NAP, END): (f"nap(off|offset|wakeup|{_ENDS})|({_ENDS})nap",),
    (NAP, ""): ("nap",),
}
"""Patterns of each role's name, from the most to the least preferred."""
_AMOUNT = re.compile("latency|after|duration|total|minutes|hours|number|quality|impute")
_ORDINAL = re.compile(r"(?<![a-z])(again|first|second|third|\d(st|nd|rd|th))(?![a-z])")
_NUMBERED = re.compile(r"(?<![a-z])(?:n|d|night|day)[ _]?([0-9]{1,3})")


class Heading(NamedTuple):
    role: str = ""
    """Empty if the name is unknown."""
    side: str = ""
    rank: int = 0
    """Of two columns with one role, such as `bedtime` and `asleep`, the lower rank is used."""
    is_date: bool = False
    """Whether it has the date of a start or an end whose time is in another column."""
    number: int | None = None
    """The day or night that the name gives, as in `onset_N2`."""


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """Read the name of a column.

    >>> read_heading("D2_nonwear1_off")
    Heading(role='not worn', side='start', rank=0, is_date=False, number=2)
    """
    text = text[:200].lower()
    if re.fullmatch(r"date\W+(of )?(the )?(morning|waking)\W*", text):
        return Heading(WAKE_DATE)
    text = re.sub(rf"\(.*?\)|\[.*?\]|{LAST_NIGHT}|this.?morning|tonight", "", text)
    text = text.replace("2bed", "tobed")
    number = int(found[1]) if (found := _NUMBERED.search(text)) else None
    name = re.sub(r"\d", "", plain(_ORDINAL.sub("", _NUMBERED.sub("", text))))
    for role, patterns in _PLAIN_ROLES.items():
        if (rank := _rank(patterns, name)) is not None:
            return Heading(role, rank=rank, number=number)
    core = re.sub("(timestamp|time|date)(of(?!f))?|(at|day)$", "", name)
    is_date = bool(re.search("date(?!time)|day$", name))
    ranked = [
        Heading(role, side, rank, is_date, number)
        for (role, side), patterns in _SIDES.items()
        if (rank := _rank(patterns, core)) is not None and not _AMOUNT.search(name)
    ]
    return min(ranked, key=lambda heading: heading.rank, default=Heading(number=number))


def _rank(patterns: tuple[str, ...], name: str) -> int | None:
    return next((n for n, pattern in enumerate(patterns) if re.fullmatch(pattern, name)), None)
