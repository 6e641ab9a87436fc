"""Any stream of instances, from an ARFF file, a CSV file or a frame."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from moa_ossl.arrays import Floats, Strings
from moa_ossl.datasets.recording import in_natural_order
from moa_ossl.errors import OsslError, warn
from moa_ossl.features.windows import PRESENT
from moa_ossl.files import PathLike
from moa_ossl.io.arff import read_weighted_arff
from moa_ossl.io.containers import list_entries
from moa_ossl.io.csvframe import read_csv_frame
from moa_ossl.io.instances import Schema, native, nominal_text
from moa_ossl.io.source import fingerprint

if TYPE_CHECKING:
    import pandas as pd

TRAIN_SHARE = 0.2
FIRST_PART, REST = "first part", "stream"
"""The two groups of a stream that has none of its own."""
_MOST_VALUES = 1000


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

    @property
    def users(self) -> tuple[str, ...]:
        return in_natural_order(np.unique(self.groups).tolist())

    def describe(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "source": self.source,
            "sha256": self.sha256,
            "instances": len(self.rows),
            "attributes": len(self.schema.names) - 1,
            "class": self.schema.names[-1],
            "classes": len(self.schema.classes),
            "group": self.group,
            "simulated": False,
        }


def holds_instances(path: Path) -> bool:
    """Whether it is one ARFF or CSV file. One recording alone would leave nobody to train on."""
    return path.name.lower().removesuffix(".gz").endswith((".arff", ".csv", ".tsv"))


def read_instances(
    data: "PathLike | pd.DataFrame", group: str | None = None, train_share: float | None = None
) -> Instances:
    """With no `group`, the first `train_share` of the rows are one group and the rest another."""
    if isinstance(data, str | os.PathLike):
        path = Path(data).expanduser()
        where, name = str(path), path.name
        frame, sha256 = _read(path, group), fingerprint(path, [])
    else:
        frame, where, name, sha256 = native(data).infer_objects(), "The frame", "a frame", ""
    frame = frame.rename(columns=str)
    if answers := [column for column in frame.columns[:-1] if column.startswith(PRESENT)]:
        warn(f"{where}: its columns named {PRESENT}... give the class away, and are left out.")
        frame = frame.drop(columns=answers)
    if group is None:
        groups = _two_parts(len(frame), TRAIN_SHARE if train_share is None else train_share, where)
    elif train_share is not None:
        raise OsslError("Each group is trained on the others. Leave out --train-share or --group.")
    else:
        groups, frame = _groups(frame, str(group), where), frame.drop(columns=str(group))
    schema = Schema.of(frame, where)
    for column, values in zip(schema.names, schema.values, strict=True):
        _require_nominal(column, values, len(frame), column == schema.names[-1], where)
    rows = schema.encode(frame, where)
    if unlabelled := set(groups.tolist()) - set(groups[~np.isnan(rows[:, -1])].tolist()):
        raise OsslError(
            f"{where}: no row of {min(unlabelled)!r} has a class. Label some, or remove them."
        )
    sha256 = sha256 or hashlib.sha256(repr(schema).encode() + rows.data + groups.data).hexdigest()
    return Instances(name, where, sha256, schema, rows, groups, group and str(group))


def _read(path: Path, group: str | None) -> "pd.DataFrame":
    if ".arff" in path.name.lower():
        frame, weights = read_weighted_arff(path)
        if (weights != 1).any():
            warn(f"{path}: its instance weights are left out. Each row counts once.")
        return frame
    if len(entries := list_entries(path)) != 1:
        raise OsslError(f"{path}: is not one CSV file. Name the file.")
    return read_csv_frame(entries[0], str(path), group)


def _two_parts(count: int, share: float, where: str) -> Strings:
    if not 0 < share < 1:
        raise OsslError(f"A training share of {share:g} cannot be used. Give 0 to 1, as 0.2.")
    if not 0 < (first := round(share * count)) < count:
        raise OsslError(f"{where}: has {count} rows, too few to both train and test. Add rows.")
    return np.where(np.arange(count) < first, FIRST_PART, REST)


def _groups(frame: "pd.DataFrame", group: str, where: str) -> Strings:
    if list(frame.columns).count(group) != 1:
        names = ", ".join(frame.columns[:30])
        raise OsslError(f"{where}: has no one column {group!r} to group by. Choose from: {names}.")
    if (missing := frame[group].isna().to_numpy()).any():
        raise OsslError(f"{where}, row {missing.argmax() + 1}: has no {group!r}. Fill it in.")
    groups = np.array([nominal_text(value) for value in frame[group]], dtype=str)
    if len(np.unique(groups)) < 2:
        raise OsslError(f"{where}: {group!r} makes fewer than two groups. Leave out --group.")
    return groups


def _require_nominal(
    name: str, values: tuple[str, ...], rows: int, is_class: bool, where: str
) -> None:
    """Text that hardly repeats is a name, a date or a measurement, and nothing can be learned."""
    if len(values) > _MOST_VALUES or len(values) > max(rows / 2, 50):
        remedy = "Put a nominal class last." if is_class else "Drop it, or make it a number."
        raise OsslError(f"{where}: {name!r} has {len(values):,} different values. {remedy}")
