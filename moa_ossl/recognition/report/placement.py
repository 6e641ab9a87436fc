"""What the figures can be trusted for, given where on the body the sensor was worn."""

import re
from typing import NamedTuple

from moa_ossl.errors import require_choice
from moa_ossl.recognition.model import Model

_MEASURED = {
    "thigh": "on the thigh",
    "back": "on the lower back",
    "pocket": "in a trouser pocket",
    "waist": "at the waist",
}
_WALKING_ONLY = {"hand": "in the hand", "bag": "in a bag"}
_UNSUITED = {
    "wrist": "on the wrist",
    "arm": "on the arm",
    "chest": "on the chest",
    "ankle": "on the ankle",
    "other": "somewhere else",
}
_WHERE = _MEASURED | _WALKING_ONLY | _UNSUITED
PLACEMENTS = tuple(_WHERE)

_HOLDS_FOR = (
    "The figures hold for a sensor on the thigh or the lower back, or for a phone in a trouser "
    "pocket or at the waist."
)
_WRIST = (
    "The model is not made for the wrist, where it often mistakes sitting, lying and standing for "
    "each other."
)


class Notice(NamedTuple):
    text: str
    is_warning: bool = False


def check_placement(placement: str | None) -> None:
    if placement is not None:
        require_choice("placement", placement, PLACEMENTS)


def placement_notice(model: Model, placement: str | None, recording: str = "") -> Notice:
    """With no `placement`, a recording whose name has the word "wrist" gets the wrist's warning."""
    check_placement(placement)
    worn = f"The sensor was worn {_WHERE[placement]}." if placement else ""
    if not placement and re.search(r"(?<![a-z])(left|right)?wrist", recording.lower()):
        placement, worn = "wrist", "The recording's name says that the sensor was on the wrist."
    if model.contents.base.name != "everyday":
        own = "The figures hold only for the placements in the data that this model was trained on."
        return Notice(f"{worn} {own}".strip(), placement == "wrist")
    if not placement:
        return Notice(
            f"{_HOLDS_FOR} They do not hold for a wrist. Say where the sensor was worn with "
            "--placement."
        )
    if placement in _MEASURED:
        return Notice(f"{worn} The model's accuracy was measured for that placement.")
    if placement in _WALKING_ONLY:
        return Notice(f"{worn} Only walking was measured for that placement. {_HOLDS_FOR}", True)
    doubt = _WRIST if placement == "wrist" else "The model is not made for that placement."
    return Notice(f"{worn} {doubt} {_HOLDS_FOR}", True)
