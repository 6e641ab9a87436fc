"""Grids of text for the terminal, Markdown, LaTeX and CSV. Users' text stays text in each."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

WIDTH = 79
_LONGEST_CELL = 36


@dataclass(frozen=True)
class Grid:
    title: str
    header: Sequence[str]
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
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)


def _wrap(text: str) -> str:
    return textwrap.fill(printable(text), WIDTH, break_on_hyphens=False)


def _terminal_grid(grid: Grid) -> str:
    columns = []
    for index, cells in enumerate(zip(grid.header, *grid.rows, strict=True)):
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
        head, *rows = ("  ".join(cells) for cells in zip(*page, strict=True))
        blocks.append("\n".join(line.rstrip() for line in [head, "-" * len(head), *rows]))
    return "\n\n".join(blocks)


def _shorten(text: str) -> str:
    half = _LONGEST_CELL // 2
    return text if len(text) <= _LONGEST_CELL else f"{text[: half - 3]}...{text[-half:]}"


def to_markdown(document: Document) -> str:
    blocks = []
    for block in document:
        if isinstance(block, str):
            blocks.append(_markdown(block))
            continue
        rule = ["---"] * block.labels + ["---:"] * (len(block.header) - block.labels)
        head, *rows = ([_markdown(cell) for cell in row] for row in [block.header, *block.rows])
        blocks.append(f"**{_markdown(block.title)}**")
        blocks.append("\n".join(f"| {' | '.join(row)} |" for row in [head, rule, *rows]))
    return "\n\n".join(blocks) + "\n"


def _markdown(text: str) -> str:
    escaped = re.sub(r"([\\`*_\[\]|#~$])", r"\\\1", " ".join(text.split()))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


_LATEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ these two would be read as arguments
    "*": "{*}",
}


def to_latex(document: Document) -> str:
    """A fragment for `\\input` that needs no package."""
    blocks = []
    for block in document:
        if isinstance(block, str):
            blocks.append(_latex(block))
            continue
        layout = "l" * block.labels + "r" * (len(block.header) - block.labels)
        head, *rows = (" & ".join(map(_latex, r)) + r" \\" for r in [block.header, *block.rows])
        lines = [rf"\begin{{tabular}}{{{layout}}}", r"\hline", head, r"\hline", *rows, r"\hline"]
        blocks.append(rf"\textbf{{{_latex(block.title)}}}")
        blocks.append("\n".join([*lines, r"\end{tabular}"]))
    return "\n\n".join(blocks) + "\n"


def _latex(text: str) -> str:
    return "".join(_LATEX.get(char, char) for char in " ".join(text.split()))


def csv_lines(rows: Iterable[Iterable[object]]) -> str:
    """CSV in which a spreadsheet reads no text as a formula."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return out.getvalue()


def to_csv(records: Sequence[Mapping[str, object]]) -> str:
    return csv_lines([records[0].keys(), *(record.values() for record in records)])


def _inert(value: object) -> object:
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def to_json(content: Mapping[str, Any]) -> str:
    return json.dumps(content, indent=2, allow_nan=False) + "\n"
