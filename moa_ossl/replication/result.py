"""One of the paper's tables, with our figures beside the published ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from moa_ossl.arrays import Floats
from moa_ossl.datasets.download import HOW_TO_GET
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.provenance import SIMULATED, summary
from moa_ossl.evaluation.run import Run
from moa_ossl.files import to_json
from moa_ossl.grids import Document, Grid, to_terminal
from moa_ossl.io import formats

if TYPE_CHECKING:
    import pandas as pd

Cells = Mapping[str, Mapping[str, float]]
"""Percentages by row, then column."""

GAIN = "OSSL - OSL"


@dataclass(frozen=True, eq=False)
class Findings:
    """What an experiment found."""

    cells: Cells
    notes: tuple[str, ...] = ()
    parts: Mapping[str, Cells] = field(default_factory=dict)
    """Further grids, by title."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Further keys for the JSON."""
    run: Run | None = None
    user_gains: Mapping[str, Floats] = field(default_factory=dict)
    """By column, each user's second row less their first, for a table that has no `run`."""


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """The result of `moa_ossl.table`. Print it, or use a `to_...` method."""

    number: int
    title: str
    findings: Findings
    paper: Cells
    """Empty unless the data is HAPT."""
    provenance: Mapping[str, Any]

    @property
    def cells(self) -> Cells:
        """Our percentages by row, then column."""
        return self.findings.cells

    def per_user(self) -> "pd.DataFrame":
        """Per learner and user: accuracies, windows learned, and those learned wrongly."""
        if self.findings.run is None:
            raise OsslError(f"Table {self.number} has no per-user results. Tables 5 and 6 do.")
        return self.findings.run.per_user()

    def __str__(self) -> str:
        return to_terminal(self._document(summary(self.provenance)))

    def __repr__(self) -> str:
        return f"<Table {self.number} on {self.provenance['data']['name']!r}: {self.title}>"

    def _repr_html_(self) -> str:
        return formats.to_html(self._document(summary(self.provenance)))

    def to_dict(self) -> dict[str, Any]:
        run = self.findings.run
        return {
            "table": self.number,
            "dataset": self.provenance["data"]["name"],
            "cells": {
                row: {
                    column: {"value": value, "paper": self.paper.get(row, {}).get(column)}
                    for column, value in values.items()
                }
                for row, values in self.cells.items()
            },
            "notes": list(self.findings.notes),
            "parts": self.findings.parts,
            **self.findings.details,
            **({"per_user": run.records()} if run else {}),
            "provenance": self.provenance,
        }

    def to_json(self) -> str:
        return to_json(self.to_dict())

    def to_markdown(self) -> str:
        return formats.to_markdown(self._document(*self._full_provenance()))

    def to_latex(self) -> str:
        return formats.to_latex(self._document(*self._full_provenance()))

    def to_csv(self) -> str:
        """A row per cell."""
        origin = formats.origin_columns(self.provenance) | {"notes": " ".join(self.findings.notes)}
        records = []
        for part, cells in {"": self.cells, **self.findings.parts}.items():
            for row, column, value, paper in compare(cells, {} if part else self.paper):
                difference = None if paper is None else value - paper
                where = {"table": self.number, "part": part, "row": row, "column": column}
                records.append(
                    {**where, "value": value, "paper": paper, "difference": difference, **origin}
                )
        return formats.to_csv(records)

    def grids(self) -> list[Grid]:
        main = grid(f"Table {self.number}. {self.title}", self.cells, self.paper)
        return [main, *(grid(title, cells) for title, cells in self.findings.parts.items())]

    def _full_provenance(self) -> tuple[str, str]:
        settings = (f"{name} {value}" for name, value in self.provenance["settings"].items())
        return summary(self.provenance, 64), f"Settings: {'; '.join(settings)}."

    def _document(self, *footer: str) -> Document:
        body: Document = [*self.grids(), *self.findings.notes, *footer]
        if self.provenance["data"]["simulated"]:
            return [SIMULATED, *body, f"{SIMULATED} {HOW_TO_GET}"]
        return body


def compare(ours: Cells, paper: Cells) -> Iterator[tuple[str, str, float, float | None]]:
    for row, values in ours.items():
        for column, value in values.items():
            yield row, column, value, paper.get(row, {}).get(column)


def with_gain(cells: Cells) -> Cells:
    if "OSSL" not in cells:
        return cells
    return {**cells, GAIN: {c: value - cells["OSL"][c] for c, value in cells["OSSL"].items()}}


def grid(title: str, ours: Cells, paper: Cells | None = None) -> Grid:
    """Lay cells out, each row followed by the paper's and the difference if there is one."""
    ours, paper = with_gain(ours), with_gain(paper or {})
    columns = list(next(iter(ours.values())))
    rows = []
    for row, values in ours.items():
        style = "+.2f" if row == GAIN else ".2f"
        mine = [format(values[c], style) for c in columns]
        if not paper:
            rows.append([row, *mine])
            continue
        theirs = paper.get(row, {})
        rows += [
            [row, "ours", *mine],
            ["", "paper", *(format(theirs[c], style) if c in theirs else "" for c in columns)],
            [
                "",
                "difference",
                *(f"{values[c] - theirs[c]:+.2f}" if c in theirs else "" for c in columns),
            ],
        ]
    labels = 2 if paper else 1
    return Grid(title, [""] * labels + columns, rows, labels)
