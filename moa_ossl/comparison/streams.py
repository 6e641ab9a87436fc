"""Any stream of instances, from an ARFF file, a text table or a frame."""

import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from moa_ossl.arrays import Floats, Strings
from moa_ossl.comparison import stream_checks, stream_files
from moa_ossl.datasets.recording import in_natural_order
from moa_ossl.errors import OsslError, warn
from moa_ossl.features.windows import PRESENT
from moa_ossl.files import PathLike
from moa_ossl.io.column_types import (
    is_measurement,
    is_missing_number,
    is_number,
    nominal_values,
    numeric_columns,
)
from moa_ossl.io.csvframe import ROW_NAMES, TextTable
from moa_ossl.io.instances import Schema, native, nominal_text
from moa_ossl.io.source import fingerprint

if TYPE_CHECKING:
    import pandas as pd

TRAIN_SHARE = 0.2
FIRST_PART, REST = "first part", "stream"
"""The two groups of a stream that has none of its own."""


@dataclass(frozen=True, eq=False)
class Instances:
    name: str
    source: str
    sha256: str
    schema: Schema
    rows: Floats
    """In the stream's order. The class is last, and NaN is a missing value."""
    groups: Strings
    group: str | None
    """The column that the groups came from."""
    left_out: tuple[str, ...] = ()
    """The columns that no learner is given."""
    labels: str | None = None
    """The name of the file that the classes came from, if they had one of their own."""

    @property
    def users(self) -> tuple[str, ...]:
        return in_natural_order(np.unique(self.groups).tolist())

    def describe(self) -> dict[str, Any]:
        attributes = list(zip(self.schema.names[:-1], self.schema.values, strict=False))
        labels = self.rows[:, -1]
        counts = np.bincount(labels[~np.isnan(labels)].astype(int), None, len(self.schema.classes))
        return {
            "name": self.name,
            "source": self.source,
            "sha256": self.sha256,
            "instances": len(self.rows),
            "attributes": len(attributes),
            "class": self.schema.names[-1],
            "classes": len(self.schema.classes),
            "class_counts": dict(zip(self.schema.classes, counts.tolist(), strict=True)),
            "labels": self.labels,
            "numeric": [name for name, values in attributes if not values],
            "nominal": [name for name, values in attributes if values],
            "left_out": list(self.left_out),
            "missing_cells": int(np.isnan(self.rows[:, :-1]).sum()),
            "group": self.group,
            "simulated": False,
        }


def read_instances(
    data: "PathLike | pd.DataFrame",
    group: str | None = None,
    train_share: float | None = None,
    *,
    class_column: str | None = None,
    ignore_columns: Sequence[str] = (),
    labels: PathLike | None = None,
) -> Instances:
    """With no `group`, the first `train_share` of the rows are one group and the rest another."""
    if group is not None and train_share is not None:
        raise OsslError("Each group is trained on the others. Leave out --train-share or --group.")
    if labels and class_column is not None:
        raise OsslError("The class can come from one place. Leave out --labels or --class-column.")
    own_file = stream_files.labels_file(Path(labels).expanduser()) if labels else None
    if isinstance(data, str | os.PathLike):
        path = Path(data).expanduser()
        if not own_file and class_column is None:
            own_file = stream_files.labels_beside(path)
        table = stream_files.read_table(path, class_column is not None)
        where, name, sha256 = str(path), path.name, fingerprint(path, [])
    else:
        table, where, name, sha256 = native(data).infer_objects(), "The frame", "a frame", ""
    if not isinstance(table, TextTable):
        table = table.set_axis(list(map(str, table.columns)), axis=1).reset_index(drop=True)
    giveaways = _giveaways(table)
    if "present" in giveaways and class_column is None and not own_file:
        class_column = "activity"
    roles = _Roles.among(list(table.columns), group, class_column, ignore_columns, giveaways, where)
    if own_file:
        roles = roles.with_class_elsewhere()
    frame = _typed(table, roles, where)
    if own_file:
        classes = stream_files.read_labels(own_file, len(frame), where)
        frame[roles.class_name] = np.array(nominal_values(classes), dtype=object)
        sha256 = sha256 and hashlib.sha256(sha256.encode() + own_file.read()).hexdigest()
    if roles.group is None:
        groups = _two_parts(len(frame), TRAIN_SHARE if train_share is None else train_share, where)
    else:
        groups = _groups(frame, roles.group, where)
    frame = frame[[*roles.attributes, roles.class_name]]
    schema, rows = _encoded(frame, groups, class_column is not None or bool(own_file), where)
    sha256 = sha256 or hashlib.sha256(repr(schema).encode() + rows.data + groups.data).hexdigest()
    labels_name = own_file.path.name if own_file else None
    return Instances(
        name, where, sha256, schema, rows, groups, roles.group, roles.left_out, labels_name
    )


@dataclass(frozen=True)
class _Roles:
    """What each of a table's columns is used for."""

    attributes: tuple[str, ...]
    class_name: str
    group: str | None
    left_out: tuple[str, ...]

    @classmethod
    def among(
        cls,
        names: list[str],
        group: str | None,
        class_name: str | None,
        ignored: Sequence[str],
        giveaways: Sequence[str],
        where: str,
    ) -> "_Roles":
        if len(set(names)) < len(names):
            raise OsslError(f"{where}: two columns share a name. Rename one.")
        group = None if group is None else _column(str(group), names, "to group by", where)
        if class_name is not None:
            class_name = _column(str(class_name), names, "to take the class from", where)
        lists = map(str, [ignored] if isinstance(ignored, str) else ignored)
        each = (one for text in lists for one in ([text] if text in names else text.split(",")))
        left_out = [_column(one.strip(), names, "to leave out", where) for one in each]
        if answers := [name for name in giveaways if name not in (*left_out, class_name, group)]:
            warn(
                f"{where}: columns such as {answers[0]!r} can give the class away, and are left "
                "out."
            )
        rest = [name for name in names if name not in {group, *left_out, *answers}]
        if group in left_out or class_name not in (None, *rest):
            raise OsslError(f"{where}: a column is named by two options. Give each column one use.")
        if not rest:
            raise OsslError(f"{where}: no column is left to learn from. Leave fewer out.")
        class_name = class_name or rest[-1]
        attributes = tuple(name for name in rest if name != class_name)
        return cls(attributes, class_name, group, tuple(dict.fromkeys([*left_out, *answers])))

    def with_class_elsewhere(self) -> "_Roles":
        attributes, name = (*self.attributes, self.class_name), "class"
        while name in (*attributes, self.group):
            name += "_"
        return replace(self, attributes=attributes, class_name=name)


def _giveaways(table: "TextTable | pd.DataFrame") -> list[str]:
    """The row numbers that pandas saved, and the lists of a window's activities.

    `window_frame` has a set of those in `present`, and `features --with-users` a column for each.
    """
    names = [name for name in table.columns if name.startswith(PRESENT) or name in ROW_NAMES]
    if "activity" in table.columns and "present" in table.columns:
        cells = table.columns["present"] if isinstance(table, TextTable) else table["present"]
        if all(re.match(r"(frozenset)?[({\[]", str(cell)) for cell in cells):
            names.append("present")
    return names


def _column(given: str, names: Sequence[str], use: str, where: str) -> str:
    """A column is chosen by its name, or else by its number from 1."""
    if given in names:
        return given
    if given.isdecimal() and 1 <= int(given) <= len(names):
        return names[int(given) - 1]
    raise OsslError(
        f"{where}: has no column {given!r} {use}. Choose from: {', '.join(names[:30])}."
    )


def _typed(table: "TextTable | pd.DataFrame", roles: _Roles, where: str) -> "pd.DataFrame":
    """The columns that are used, with numbers as numbers and with None for a missing value."""
    import pandas as pd

    used, nominal = [n for n in table.columns if n not in roles.left_out], roles.class_name
    if isinstance(table, TextTable):
        kept = replace(table, columns={name: table.columns[name] for name in used})
        return kept.to_frame([nominal, roles.group])
    # pandas keeps a column as text if a single cell, such as "-", is not a number to it.
    texts = {
        name: _as_text(table[name], where)
        for name in used
        if not isinstance(table[name].dtype, pd.CategoricalDtype)
        and pd.api.types.infer_dtype(table[name]) in ("string", "mixed", "mixed-integer")
    }
    measured = {n: c for n, c in texts.items() if n in roles.attributes and _are_numbers(c)}
    changed: dict[str, Any] = {n: np.array(nominal_values(c), object) for n, c in texts.items()}
    changed |= numeric_columns(measured, lambda row: f"{where}, row {row + 1}")
    return pd.DataFrame({name: changed.get(name, table[name]) for name in used})


def _are_numbers(cells: Sequence[str]) -> bool:
    """A few whole numbers that a frame holds as text are codes, and stay nominal."""
    known = {cell for cell in cells if not is_missing_number(cell)}
    has_fraction = any(not cell.lstrip("-").isdigit() for cell in known)
    return is_measurement(known) or (has_fraction and all(map(is_number, known)))


def _as_text(column: "pd.Series[Any]", where: str) -> list[str]:
    import pandas as pd

    if several := [cell for cell in column if pd.api.types.is_list_like(cell)]:
        raise OsslError(
            f"{where}: the column {column.name!r} holds collections, such as "
            f"{str(several[0])[:40]}. Leave it out with ignore_columns."
        )
    return ["" if pd.isna(cell) else nominal_text(cell).strip() for cell in column]


def _encoded(
    frame: "pd.DataFrame", groups: Strings, class_was_named: bool, where: str
) -> tuple[Schema, Floats]:
    stream_checks.check_class(frame, class_was_named, where)
    schema = Schema.of(frame, where)
    stream_checks.require_few_values(schema, len(frame), where)
    stream_checks.warn_of_two_spellings(frame, schema, where)
    rows = schema.encode(frame, where)
    if unlabelled := set(groups.tolist()) - set(groups[~np.isnan(rows[:, -1])].tolist()):
        raise OsslError(
            f"{where}: no row of {min(unlabelled)!r} has a class. Label some, or remove them."
        )
    stream_checks.warn_of_giveaways(schema, rows, where)
    return schema, rows


def _two_parts(count: int, share: float, where: str) -> Strings:
    if not 0 < share < 1:
        raise OsslError(f"A training share of {share:g} cannot be used. Give 0 to 1, such as 0.2.")
    if not 0 < (first := round(share * count)) < count:
        raise OsslError(f"{where}: has {count} rows, too few to both train and test. Add rows.")
    return np.where(np.arange(count) < first, FIRST_PART, REST)


def _groups(frame: "pd.DataFrame", group: str, where: str) -> Strings:
    if (missing := frame[group].isna().to_numpy()).any():
        raise OsslError(f"{where}, row {missing.argmax() + 1}: has no {group!r}. Fill it in.")
    groups = np.array([nominal_text(value) for value in frame[group]], dtype=str)
    if len(np.unique(groups)) < 2:
        raise OsslError(f"{where}: {group!r} makes fewer than two groups. Leave out --group.")
    return groups
