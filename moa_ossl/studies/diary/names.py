"""Which of the study's people an ID in the diary stands for."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence

from moa_ossl.recordings.labelled import without_suffixes


class Names:
    """An ID is a person's whole name, or else the first words of just one person's name.

    >>> Names(["p01", "101_left thigh", "1012"]).match_all(["P1", "101", "10"])
    {'P1': 'p01', '101': '101_left thigh'}
    """

    def __init__(self, people: Sequence[str]) -> None:
        self._people = set(people)
        self._whole = defaultdict[str, list[str]](list)
        self._beginning = defaultdict[str, list[str]](list)
        for name in people:
            self._whole[loose := _loose(name)].append(name)
            for gap in re.finditer(r"[-_ (]+", loose):
                self._beginning[loose[: gap.start()]].append(name)

    def match_all(self, ids: Collection[str]) -> dict[str, str]:
        """Map each ID that fits exactly one person to that person."""
        matches = {}
        for typed in ids:
            alike = [typed] if typed in self._people else self._whole.get(_loose(typed), [])
            if len(alike) == 1:
                matches[typed] = alike[0]
        # If the diary has both 7 and 7-2, the rows of 7 are not those of the person 7-2.
        taken, claims = set(matches.values()), defaultdict[str, list[str]](list)
        for typed in ids:
            alike = self._beginning.get(_loose(typed), [])
            if typed and _loose(typed) not in self._whole and len(alike) == 1:
                claims[alike[0]].append(typed)
        for person, claimants in claims.items():
            longest = max(map(_loose, claimants), key=len)
            if person not in taken:
                matches |= {typed: person for typed in claimants if _loose(typed) == longest}
        return matches

    @staticmethod
    def doubt(typed: str, person: str) -> str:
        """The person 7-2 may be a housemate of 7, or their second visit."""
        rest = _loose(person).removeprefix(_loose(typed))
        if not re.fullmatch(r"[-_ (]+[a-z]{0,5}\d\d?\)?", rest):
            return ""
        return f"the rows of {typed!r} are used for {person!r}. If that is right, write that name."

    def why_not(self, typed: str) -> str:
        if not typed:
            return "names no person"
        alike = self._whole.get(_loose(typed)) or self._beginning.get(_loose(typed), [])
        if len(alike) > 1:
            return f"{typed[:40]!r} could be {alike[0]!r} or {alike[1]!r}"
        return f"nobody in the folder is called {typed[:40]!r}"


def _loose(name: str) -> str:
    """People ignore capitals. A spreadsheet drops leading zeros, and pandas writes 7 as 7.0."""
    name = unicodedata.normalize("NFKC", name).strip()
    name = re.sub(r"^(\d+)\.0$", r"\1", without_suffixes(name).casefold())
    return re.sub(r"(?<!\d)0+(?=\d)", "", name)
