"""Grids of text as HTML, Markdown, LaTeX and CSV. Users' text stays text in each."""

import csv
import html
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from moa_ossl.grids import Document, Grid, printable


def to_html(document: Document) -> str:
    """A fragment for a notebook."""
    blocks = (f"<p>{_html(b)}</p>" if isinstance(b, str) else _html_table(b) for b in document)
    # These two classes keep a notebook from reading text between dollar signs as a formula.
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(blocks) + "\n</div>"


def _html_table(grid: Grid) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        sides = ["left"] * grid.labels + ["right"] * (len(cells) - grid.labels)
        return "".join(
            f'<{tag} style="text-align: {side}">{_html(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )

    body = "\n".join(f"<tr>{row('td', cells)}</tr>" for cells in grid.rows)
    return (
        f"<p><b>{_html(grid.title)}</b></p>\n<table>\n"
        f"<thead><tr>{row('th', grid.header)}</tr></thead>\n<tbody>\n{body}\n</tbody>\n</table>"
    )


def _html(text: str) -> str:
    return html.escape(printable(text))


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
    escaped = re.sub(r"([\\`*_\[\]|#~$])", r"\\\1", printable(" ".join(text.split())))
    return escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


_LONGEST_LABEL, _EMS_PER_LETTER = 28, 0.49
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
    # Paragraphs are ragged, since a justified line could not make room for a whole hash.
    blocks = (
        rf"{{\noindent\raggedright {_latex(b)}\par}}" if isinstance(b, str) else _latex_table(b)
        for b in document
    )
    return "\n\n".join(blocks) + "\n"


def _latex_table(grid: Grid) -> str:
    """Long names are set smaller, and wrapped at their spaces, so that the table fits the page."""
    layout, starts = "", []
    for column in range(grid.labels):
        cells = [row[column] for row in grid.rows]
        long = max(map(len, cells), default=0) > _LONGEST_LABEL // grid.labels
        letters = max([_LONGEST_LABEL, *(len(word) for cell in cells for word in cell.split())])
        layout += f"p{{{letters * _EMS_PER_LETTER:.1f}em}}" if long else "l"
        starts.append(r"\raggedright " if long else "")
    rows = (
        " & ".join(start + _latex(cell) for start, cell in zip_longest(starts, row, fillvalue=""))
        for row in grid.rows
    )
    lines = [
        rf"\medskip\noindent\textbf{{{_latex(grid.title)}}}\nopagebreak" + "\n",
        r"{\noindent" + (r"\footnotesize\setlength{\tabcolsep}{3pt}" if any(starts) else ""),
        rf"\begin{{tabular}}{{{layout}{'r' * (len(grid.header) - grid.labels)}}}",
        r"\hline",
        " & ".join(map(_latex_heading, grid.header)) + r" \\",
        r"\hline",
        *(rf"{row} \\" for row in rows),
        r"\hline",
        r"\end{tabular}\par}\medskip",
    ]
    return "\n".join(lines)


def _latex_heading(text: str) -> str:
    lines = r"\\".join(map(_latex, text.split("\n")))
    return rf"\shortstack[r]{{\strut {lines}}}" if "\n" in text else lines


def _latex(text: str) -> str:
    escaped = "".join(_LATEX.get(char, char) for char in printable(" ".join(text.split())))
    return re.sub(r"(?<=-)(?=-)|(?<=[!?])(?=`)", "{}", escaped)  # These pairs would be ligatures.


def csv_lines(rows: Iterable[Iterable[object]]) -> str:
    """CSV in which a spreadsheet reads no text as a formula."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return out.getvalue()


def to_csv(records: Sequence[Mapping[str, object]]) -> str:
    return csv_lines([records[0].keys(), *(record.values() for record in records)])


def origin_columns(provenance: Mapping[str, Any]) -> dict[str, str]:
    """What every row of a result's CSV ends with."""
    return {
        "dataset": provenance["data"]["name"],
        "sha256": provenance["data"]["sha256"],
        **provenance["versions"],
        "settings": json.dumps(provenance["settings"]),
        **{f"base_{key}": value for key, value in provenance.get("base", {}).items()},
    }


def _inert(value: object) -> object:
    if not isinstance(value, str):
        return value
    looks_like_a_formula = value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{printable(value)}" if looks_like_a_formula else printable(value)
