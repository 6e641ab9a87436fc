"""What all figures share. They use no global state of matplotlib's, and need no display."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from moa_ossl.errors import OsslError
from moa_ossl.files import atomic
from moa_ossl.grids import printable

BLUE, ORANGE, GREY, INK = "#0072b2", "#d55e00", "#9a9a9a", "#222222"
FORMATS = ("png", "svg", "pdf")
_STYLE: Any = {
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "moa-ossl",
}


@contextmanager
def styled(width: float, height: float) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE):
        yield Figure(figsize=(width, height), layout="constrained")


def time_unit(seconds: float) -> tuple[str, int]:
    """The name and size of a unit that suits an axis of this length."""
    return (
        ("Hours", 3600)
        if seconds > 10_800
        else ("Minutes", 60)
        if seconds > 180
        else ("Seconds", 1)
    )


def short(name: str, length: int = 30) -> str:
    name = printable(" ".join(name.split()))
    return name if len(name) <= length else f"{name[: length - 1]}\N{HORIZONTAL ELLIPSIS}"


def picture_format(path: Path) -> str:
    if (kind := path.suffix[1:].lower()) not in FORMATS:
        raise OsslError(f"{path}: is not a kind of picture. End it in .{', .'.join(FORMATS)}.")
    return kind


def render(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        figure.savefig(out, format=kind, dpi=130, metadata=undated)
    return out.getvalue()


def save(figure: Figure, path: Path) -> None:
    picture = render(figure, picture_format(path))
    with atomic(path) as file:
        file.write(picture)
