"""Which of the phones that push is followed."""

import math
from collections.abc import Sequence

from moa_ossl.errors import OsslError

HANDOVER_SECONDS = 60


class Phones:
    """The owner's phone is the first that is known, and is never turned away.

    Another is followed once the followed one has been silent for a minute. Where a record or a
    saved model is `guarded`, the owner must agree to it first.
    """

    def __init__(self, known: Sequence[str], guarded: bool) -> None:
        self.owner = self.followed = next(iter(known), None)
        self._agreed, self._guarded = set(known), guarded
        self._heard_at = self._refused_at = -math.inf
        self._refused: str | None = None

    def refusal(self, phone: str, now: float) -> str:
        """What to tell a phone that pushes, or nothing if it is followed."""
        self.owner = phone if self.owner is None else self.owner
        if phone not in (self.owner, self.followed):
            unknown = self._guarded and phone not in self._agreed
            if unknown or now < self._heard_at + HANDOVER_SECONDS:
                self._refused, self._refused_at = phone, now
                return "Another phone is already feeding moa-ossl. " + (
                    "To use this one, agree to it on the page."
                    if unknown
                    else f"Stop its recording, and this one is taken after {HANDOVER_SECONDS} s."
                )
        self.followed, self._heard_at = phone, now
        return ""

    def turned_away(self, now: float) -> str | None:
        lately = now < self._refused_at + HANDOVER_SECONDS
        return self._refused if lately and self._refused != self.followed else None

    def follow(self, phone: str, now: float) -> None:
        if phone not in (self._refused, self.followed):
            raise OsslError("That phone is not the one that is asking. Reload the page.")
        self._agreed.add(phone)
        self.followed, self._heard_at = phone, now
