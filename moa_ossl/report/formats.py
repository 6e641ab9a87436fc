"""Grids of text as Markdown, LaTeX and CSV. Users' text stays text in each."""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np

from moa_ossl.errors import OsslError
from moa_ossl.evaluation.run import Run
from moa_ossl.grids import Document, Grid, printable
from moa_ossl.io.moments import WallClock
from moa_ossl.io.signal import Chunk, Signal
from moa_ossl.io.units import CHANNELS, RATE
from moa_ossl.io.units import SIGNAL_HEADER as SIGNAL_HEADER
from moa_ossl.models.stream import Prediction
from moa_ossl.models.timeline import Spans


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
        starts.append(r"\raggedright " * long)
    rows = (
        " & ".join(start + _latex(cell) for start, cell in zip_longest(starts, row, fillvalue=""))
        for row in grid.rows
    )
    lines = [
        rf"\medskip\noindent\textbf{{{_latex(grid.title)}}}\nopagebreak" + "\n",
        r"{\noindent" + r"\footnotesize\setlength{\tabcolsep}{3pt}" * any(starts),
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


class PredictionRows:
    """Predictions as CSV, a batch at a time. The first has the header.

    Given the signal, it adds clock times. The signal begins `offset` seconds into the stream.
    """

    def __init__(self, signal: Signal | None = None, offset: float = 0) -> None:
        self._signal, self._offset = signal, offset
        more = ("start_time", "end_time") if signal else ()
        self._header = csv_lines([(*Prediction._fields, *more)])
        self._cell = cache(lambda name: csv_lines([("", name)])[1:-1])

    def text(self, batch: Sequence[Prediction]) -> str:
        lines = [
            f"{start:.2f},{end:.2f},{self._cell(activity)},{confidence:.4f},{learned:d}"
            f"{self._clock_times(start, end)}\n"
            for start, end, activity, confidence, learned in batch
        ]
        header, self._header = self._header, ""
        return header + "".join(lines)

    def _clock_times(self, *times: float) -> str:
        if not self._signal:
            return ""
        if not (wall := self._signal.timing.wall):
            raise OsslError(
                f"{self._signal.where}: has no dates or times of day. Leave out --clock-times."
            )
        return "".join(f",{wall.text(time - self._offset, 'milliseconds')}" for time in times)


def signal_rows(chunk: Chunk) -> str:
    """The lines that follow SIGNAL_HEADER. With no gyroscope, its cells are empty."""
    count, channels = map(int, chunk.samples.shape)
    times = np.arange(chunk.start, chunk.start + count) / RATE
    # Adding zero turns -0.0 into 0.0.
    values = np.column_stack([times, chunk.samples.round(6) + 0]).ravel().tolist()
    row = "%.2f" + ",%.6f" * channels + "," * (len(CHANNELS) - channels) + "\n"
    return (row * count) % tuple(values)


def timeline_csv(bouts: Spans, names: Sequence[str], wall: WallClock | None = None) -> str:
    """It is also a label file for the recording. Given a clock, it adds clock times."""
    rows = (
        (
            *(f"{start:.2f}", f"{end:.2f}", names[activity], f"{confidence:.4f}"),
            *(wall.text(time, "milliseconds") for time in (start, end) if wall),
        )
        for start, end, activity, confidence in zip(*bouts, strict=True)
    )
    return csv_lines([(*Spans._fields, *["start_time", "end_time"] * bool(wall)), *rows])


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


def per_user_csv(run: Run, provenance: Mapping[str, Any]) -> str:
    return to_csv([record | origin_columns(provenance) for record in run.records()])


def _inert(value: object) -> object:
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
