"""Grids of text, which results print themselves as."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

WIDTH = 79
_LONGEST_CELL = 36
_UNPRINTABLE = re.compile(
    "[\\x00-\\x09\\x0b-\\x1f\\x7f-\\x9f\\u2028-\\u202e\\u2066-\\u2069\\ud800-\\udfff\\ufffe\\uffff]"
)
"""Control characters, those that reorder a line, and the bytes of a name that is not Unicode."""


@dataclass(frozen=True)
class Grid:
    title: str
    header: Sequence[str]
    """A heading may have several lines."""
    rows: Sequence[Sequence[str]]
    labels: int = 1
    """How many leading columns hold text, not numbers."""


Document = Sequence[Grid | str]
"""Grids and paragraphs."""


def to_terminal(document: Document) -> str:
    blocks = (_wrap(b) if isinstance(b, str) else _terminal_grid(b) for b in document)
    return "\n\n".join(blocks)


def printable(text: str) -> str:
    """Keep control characters in a name from acting on the terminal."""
    return _UNPRINTABLE.sub("?", text)


def _wrap(text: str) -> str:
    return textwrap.fill(printable(text), WIDTH, break_on_hyphens=False)


def _terminal_grid(grid: Grid) -> str:
    columns, depth = [], 1 + max(heading.count("\n") for heading in grid.header)
    headings = zip(*(([""] * depth + h.split("\n"))[-depth:] for h in grid.header), strict=True)
    for index, cells in enumerate(zip(*headings, *grid.rows, strict=True)):
        texts = [_shorten(printable(cell)) for cell in cells]
        align = str.ljust if index < grid.labels else str.rjust
        columns.append([align(text, max(map(len, texts))) for text in texts])
    # Columns that would pass the margin continue below, beside the same labels.
    labels = columns[: grid.labels]
    pages = [list(labels)]
    for column in columns[grid.labels :]:
        too_wide = sum(len(c[0]) + 2 for c in pages[-1]) + len(column[0]) > WIDTH
        if too_wide and len(pages[-1]) > len(labels):
            pages.append(list(labels))
        pages[-1].append(column)
    blocks = [_wrap(grid.title)] if grid.title else []
    for page in pages:
        lines = ["  ".join(cells) for cells in zip(*page, strict=True)]
        lines.insert(depth, "-" * len(lines[0]))
        blocks.append("\n".join(line.rstrip() for line in lines))
    return "\n\n".join(blocks)


def _shorten(text: str) -> str:
    half = _LONGEST_CELL // 2
    return text if len(text) <= _LONGEST_CELL else f"{text[: half - 3]}...{text[-half:]}"
