"""How activities are shown: as words, and in colours that colour-blind people can tell apart."""

import re

from moa_ossl.arrays import NO_ANSWER_NAME
from moa_ossl.methods.everyday.activities import NOT_CARRIED, UNKNOWN

_PALETTE = (
    *("#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#d55e00"),
    *("#332288", "#999933", "#882255", "#44aa99", "#661100", "#555555"),
)
_NO_ACTIVITY = {NOT_CARRIED: "#c8c8c8", UNKNOWN: "#111111", NO_ANSWER_NAME: "#888888"}


def colour(activity: int) -> str:
    return _PALETTE[activity % len(_PALETTE)]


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
