"""Finding a stream's table in a file or a zip, and its classes if they have a file of their own."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from moa_ossl.errors import OsslError, warn
from moa_ossl.io.arff import is_arff, parse_arff
from moa_ossl.io.cells import split_line
from moa_ossl.io.column_types import is_number
from moa_ossl.io.containers import compressed, excel, list_entries, parquet
from moa_ossl.io.csvframe import TextTable, read_text_table
from moa_ossl.io.source import Entry
from moa_ossl.io.text import read_lines

if TYPE_CHECKING:
    import pandas as pd

MOST_SPARSE_VALUES = 20_000_000
"""Rows times attributes. A comparison holds a few dense copies, which then take about 1 GB."""

_TABLES = (".arff", ".csv", ".tsv", ".data", ".dat", ".txt")
_LABELS = (".labels", ".label")
_LEARNS_SEVERAL_LABELS = re.compile(r"(?i)\s*@relation\s.*:.*-C\s+-?\d+")
"""MEKA writes how many of the attributes are labels into the relation's name."""


def holds_instances(path: Path) -> bool:
    """Whether it is one table. One recording alone would leave nobody to train on."""
    name = path.name.lower()
    if path.is_dir():
        return False
    if name.endswith(".zip"):
        return path.is_file() and len(_tables(list_entries(path))) == 1
    return _unpacked_name(name).endswith((*_TABLES, *excel.SUFFIXES, *parquet.SUFFIXES))


def read_table(path: Path, has_class_column: bool) -> "TextTable | pd.DataFrame":
    """An ARFF file, which is known by its content, declares its types and so gives a frame."""
    entries = list_entries(path)
    if len(tables := entries if len(entries) == 1 else _tables(entries)) != 1:
        names = ", ".join(str(entry.path) for entry in tables[:5])
        raise OsslError(
            f"{path}: holds {len(tables)} tables ({names}). Save one alone, and name it."
        )
    if others := [e for e in entries if e is not tables[0] and not e.name.endswith(_LABELS)]:
        warn(f"{path}: only {tables[0].path} is read, and not {others[0].path} or any other file.")
    lines, where = read_lines(tables[0]), tables[0].where
    if not is_arff(lines) and not tables[0].name.endswith(".arff"):
        return read_text_table(lines, where)
    if not has_class_column and any(map(_LEARNS_SEVERAL_LABELS.match, lines[:1000])):
        raise OsslError(
            f"{where}: has several labels for each row, as the -C in its @relation says. Name one "
            "with --class-column, and leave the others out with --ignore-columns."
        )
    frame, weights = parse_arff(lines, where, MOST_SPARSE_VALUES)
    if (weights != 1).any():
        warn(f"{where}: its instance weights are left out. Each row counts once.")
    return frame


def labels_beside(path: Path) -> Entry | None:
    """NAME.labels, beside NAME.data or in the same zip."""
    if path.suffix.lower() == ".zip":
        return next((e for e in list_entries(path) if e.name.endswith(_LABELS)), None)
    stem = Path(_unpacked_name(path.name)).stem
    beside = (path.with_name(stem + end + z) for end in _LABELS for z in ("", *compressed.SUFFIXES))
    return next((labels_file(file) for file in beside if file != path and file.is_file()), None)


def labels_file(path: Path) -> Entry:
    if len(entries := list_entries(path)) != 1:
        raise OsslError(f"{path}: is not one file of labels. Name the file.")
    return replace(entries[0], where=str(path))


def read_labels(entry: Entry, rows: int, table: str) -> list[str]:
    """One class on each line, for each of the table's rows in turn."""
    lines = read_lines(entry)
    while len(lines) > rows and not lines[-1].strip():
        lines.pop()
    split = [split_line(line, ",") or [""] for line in lines]
    if wide := next((n for n, cells in enumerate(split, 1) if any(cells[1:])), 0):
        raise OsslError(
            f"{entry.where}, line {wide}: has several cells. Write one class on each line."
        )
    labels = [cells[0] for cells in split]
    if len(labels) == rows + 1 and labels[0] not in labels[1:] and not is_number(labels[0]):
        del labels[0]  # It is a header.
    if len(labels) != rows or not labels[-1]:
        raise OsslError(
            f"{entry.where}: has {len(labels) - (not labels[-1]):,} labels, but {table} has "
            f"{rows:,} rows. Give one label for each row, and write ? where the class is not known."
        )
    return labels


def _unpacked_name(name: str) -> str:
    return Path(name).stem if name.lower().endswith(compressed.SUFFIXES) else name


def _tables(entries: list[Entry]) -> list[Entry]:
    return [e for e in entries if e.name.endswith(_TABLES) and not e.name.startswith("readme")]
