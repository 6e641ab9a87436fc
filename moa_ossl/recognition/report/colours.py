"""How activities are shown: as words, and each in its own colour."""

import re

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.io.colours import colour
from moa_ossl.recognition.activities import NOT_CARRIED, UNKNOWN

_NO_ACTIVITY = {NOT_CARRIED: "#c8c8c8", UNKNOWN: "#111111", NO_ANSWER_NAME: "#888888"}


def spoken(name: str, base_activities: tuple[str, ...]) -> str:
    """A model's own name as words. What someone typed stays as it is.

    >>> spoken("SITTING_OR_LYING", ("SITTING_OR_LYING",)), spoken("TAI_CHI", ())
    ('Sitting or lying', 'TAI_CHI')
    """
    own = name in base_activities and re.fullmatch("[A-Z_]+", name)
    return name.replace("_", " ").capitalize() if own else name


def colours(activities: tuple[str, ...]) -> dict[str, str]:
    """By name, in the model's order, so that each day's picture has the same. Grey is none."""
    real = [name for name in activities if name not in _NO_ACTIVITY]
    return {name: colour(index) for index, name in enumerate(real)} | _NO_ACTIVITY
