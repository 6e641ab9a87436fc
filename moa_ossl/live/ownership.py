"""Whose phone is followed: the owner's, or a guest's that the owner has agreed to."""

import math
from collections.abc import Sequence
from typing import Any

from moa_ossl.errors import OsslError

HANDOVER_SECONDS = 60
PHYPHOX = "phyphox"
"""It stands for the phone of a run with --phyphox, since that app sends no id."""


class Phones:
    """The owner's phone is the first that is known, and is never turned away.

    Another is followed once the followed one has been silent for a minute. Where a record or a
    saved model is `guarded`, the owner must agree to it first. That agreement ends with the run.
    """

    def __init__(self, known: Sequence[str], guarded: bool) -> None:
        self.owner = next(iter(known), None)
        self.followed: str | None = None
        """It is None until a phone pushes, or is agreed to."""
        self._guarded = guarded
        self._agreed: dict[str, bool] = {}
        """The owner's last word on each guest."""
        self._heard_at: dict[str | None, float] = {}
        """When each phone's push was last taken."""
        self._chosen_at = self._refused_at = -math.inf
        self._refused: str | None = None

    def refusal(self, phone: str, now: float) -> str:
        """What to tell a phone that pushes, or nothing if it is followed."""
        self.owner = phone if self.owner is None else self.owner
        if phone not in (self.owner, self.followed):
            if not self._is_welcome(phone):
                self._refused, self._refused_at = phone, now
                return "Another phone is the owner's. To use this one, agree to it on the page."
            if now < self._chosen_at + HANDOVER_SECONDS:
                self._refused, self._refused_at = phone, now
                return (
                    "Another phone is already feeding moa-ossl. Stop its recording, and this one "
                    f"is taken after {HANDOVER_SECONDS} s."
                )
        self.followed, self._chosen_at, self._heard_at[phone] = phone, now, now
        return ""

    def turned_away(self, now: float) -> str | None:
        lately = now < self._refused_at + HANDOVER_SECONDS
        return self._refused if lately and self._refused != self.followed else None

    def follow(self, phone: str, now: float) -> None:
        """Agree to a guest. It is followed at once, until the owner's phone pushes again."""
        if phone not in (self._refused, self.followed, *self._agreed):
            raise OsslError("That phone is not the one that is asking. Reload the page.")
        if phone != self.owner:
            self._agreed[phone] = True
        self.followed, self._chosen_at = phone, now

    def unfollow(self, phone: str) -> None:
        """Turn a guest away until the owner agrees to it again."""
        if phone == self.owner or phone not in (self._refused, self.followed, *self._agreed):
            raise OsslError("That phone is not a guest in this run. Reload the page.")
        self._agreed[phone] = False
        if phone == self.followed:
            self.followed, self._chosen_at = None, -math.inf

    def make_owner(self, phone: str, now: float) -> None:
        """For someone who has changed their phone. The former one becomes a guest."""
        self.follow(phone, now)
        self.owner = phone
        self._agreed.pop(phone, None)

    def state(self, now: float) -> dict[str, Any]:
        """What the page shows. `sending` has the phones that were taken in the last minute."""
        return {
            "phone": self.followed,
            "owner": self.owner,
            "other_phone": self.turned_away(now),
            "guests": [
                phone
                for phone in dict.fromkeys([self.followed, *self._agreed])
                if phone is not None and phone != self.owner and self._is_welcome(phone)
            ],
            "sending": [p for p, at in self._heard_at.items() if now < at + HANDOVER_SECONDS],
        }

    def _is_welcome(self, phone: str) -> bool:
        return self._agreed.get(phone, not self._guarded)
