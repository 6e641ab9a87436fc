"""Finding a data set, recognising it and loading it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from moa_ossl.datasets.cache import cached
from moa_ossl.datasets.download import OfflineError, cached_hapt, download_hapt
from moa_ossl.datasets.pooling import pool
from moa_ossl.datasets.recording import Dataset
from moa_ossl.datasets.simulated import simulate
from moa_ossl.errors import OsslError, warn
from moa_ossl.files import PathLike
from moa_ossl.io.containers import list_entries
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import fingerprint
from moa_ossl.layers import LAYERS, OnFirstUse

PUBLIC_DATA_SETS = OnFirstUse[str](
    hapt="datasets.hapt",
    motionsense="datasets.motionsense",
    wisdm="datasets.wisdm",
    dsads="datasets.dsads",
    harth="datasets.harth",
).values()
"""Modules with `select(entries)`, which picks their files, and `read(entries)`."""

_SIMULATED = Path("simulated")
_DESCRIBES_ITSELF = (
    "is a data set with its own labels, columns and units. Leave out the options that describe a "
    "recording."
)


def find_data(path: PathLike | None = None) -> Path | None:
    """The path given, else MOA_OSSL_DATA, else an earlier download."""
    if path is not None:
        return Path(path).expanduser()
    if named := os.environ.get("MOA_OSSL_DATA"):
        if not Path(named).expanduser().exists() and Path(named) != _SIMULATED:
            raise OsslError(f"{named}: no such file or folder. Mend or unset MOA_OSSL_DATA.")
        return Path(named).expanduser()
    return cached_hapt() if cached_hapt().exists() else None


def load(
    path: PathLike | Sequence[PathLike] | None = None,
    *,
    labels: PathLike | None = None,
    hints: Hints | None = None,
    simulate_offline: bool = False,
    progress: bool = False,
    placement: str | None = None,
) -> Dataset:
    """Load HAPT, MotionSense, WISDM, DSADS, HARTH, HAR70+ or your own labelled recordings.

    Args:
        path: A zip or a folder, or several to pool. Defaults to MOA_OSSL_DATA, then the cache, then
            a download of HAPT. The word `simulated` gives simulated recordings.
        labels: The label file, if `path` is a single recording.
        hints: Columns, units or rate, for your own files if they do not say.
        simulate_offline: Return simulated recordings if that download cannot start.
        progress: Show the download's progress.
        placement: For data with several sensors, which: `thigh` (the default), DSADS's `torso`
            or `arm`, HARTH's `back`, or `all`.
    """
    paths = [path] if path is None or isinstance(path, str | os.PathLike) else list(path)
    if labels and len(paths) > 1:
        raise OsslError(f"{labels}: can label only one recording. Name one with --data.")
    parts = [_load(one, labels, hints or Hints(), simulate_offline, progress) for one in paths]
    if hints and hints != Hints() and all(part.for_other_people for part in parts):
        raise OsslError(f"{parts[0].source}: {_DESCRIBES_ITSELF}")
    return pool([_worn_at(part, placement, len(parts) == 1) for part in parts])


def as_dataset(data: Dataset | PathLike) -> Dataset:
    """Take what `load` returns, or load a path."""
    if not isinstance(data, Dataset | str | os.PathLike):
        raise OsslError(
            f"A {type(data).__name__} is not a data set. Pass what `load` returns, or a path."
        )
    return data if isinstance(data, Dataset) else load(data)


def is_data_set(path: Path) -> bool:
    """Whether it is several labelled recordings, and not one."""
    if path == _SIMULATED and not path.exists():
        return True
    entries = list_entries(path)
    public = any(reader.select(entries) for reader in PUBLIC_DATA_SETS)
    return public or bool(LAYERS["holds_several"](entries))


def _load(
    path: PathLike | None,
    labels: PathLike | None,
    hints: Hints,
    simulate_offline: bool,
    progress: bool,
) -> Dataset:
    try:
        found = find_data(path) or download_hapt(progress)
    except OfflineError as error:
        if simulate_offline:
            warn(str(error))
            return simulate()
        raise
    if found == _SIMULATED and not found.exists():
        return simulate()
    entries = list_entries(found)
    for reader in PUBLIC_DATA_SETS:
        if files := reader.select(entries):
            if labels:
                raise OsslError(f"{found}: {_DESCRIBES_ITSELF}")
            sha256 = fingerprint(found, files)
            dataset = cached(sha256, partial(reader.read, files))
            return _labelled_part(replace(dataset, sha256=sha256, source=str(found)))
    own: Dataset = LAYERS["read_own_data"](found, entries, labels, hints)
    return own


def _worn_at(dataset: Dataset, placement: str | None, alone: bool) -> Dataset:
    found = sorted({recording.placement for recording in dataset.recordings})
    if placement == "all" or (len(found) == 1 and not (placement and alone)):
        return dataset
    placement = placement or "thigh"
    if placement not in found:
        choices = ", ".join([*filter(None, found), "all"])
        raise OsslError(f"{dataset.source}: has no placement {placement!r}. Choose: {choices}.")
    return dataset.with_recordings(r for r in dataset.recordings if r.placement == placement)


def _labelled_part(dataset: Dataset) -> Dataset:
    for recording in dataset.recordings:
        if not len(recording.spans):
            warn(f"{dataset.source}: {recording.name} has no labels, and is left out.")
    return dataset.with_recordings(r for r in dataset.recordings if len(r.spans))
