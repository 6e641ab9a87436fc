"""Colours that colour-blind people can tell apart."""

_PALETTE = (
    *("#0072b2", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#d55e00"),
    *("#332288", "#999933", "#882255", "#44aa99", "#661100", "#555555"),
)


def colour(activity: int) -> str:
    return _PALETTE[activity % len(_PALETTE)]
