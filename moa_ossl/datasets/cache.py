"""Parsed data sets, kept by the hash of their content."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import platformdirs

from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.errors import OsslError
from moa_ossl.files import atomic
from moa_ossl.version import __version__

_KEPT = 8


def cache_folder() -> Path:
    return Path(os.environ.get("MOA_OSSL_CACHE") or platformdirs.user_cache_path("moa-ossl"))


def cached(sha256: str, parse: Callable[[], Dataset]) -> Dataset:
    """Return the data set with this hash, parsing it unless a sound copy is cached."""
    path = cache_folder() / "parsed" / f"{sha256}.npz"
    # The zip's checksums catch damage, and the key inside catches another release or a swap.
    key = f"{__version__} {sha256}"
    with suppress(Exception):  # whatever is wrong with the copy, parsing again mends it
        return _read(path, key)
    dataset = parse()
    with suppress(OSError, OsslError):  # a full or read-only cache costs only time
        path.parent.mkdir(parents=True, exist_ok=True)
        _write(path, key, dataset)
        for old in sorted(path.parent.glob("*.npz"), key=lambda p: p.stat().st_mtime)[:-_KEPT]:
            old.unlink()
    return dataset


def _write(path: Path, key: str, dataset: Dataset) -> None:
    index = {
        "key": key,
        "dataset": {**vars(dataset), "recordings": None},
        "recordings": [
            (r.name, r.user, r.spans.tolist(), r.placement, r.start) for r in dataset.recordings
        ],
    }
    with atomic(path) as file:
        np.savez(file, *(r.samples for r in dataset.recordings), index=json.dumps(index))


def _read(path: Path, key: str) -> Dataset:
    with ZipFile(path) as archive:

        def array(name: str) -> Any:
            # Read whole, since NumPy alone may stop before a member's checksum is verified.
            return np.load(BytesIO(archive.read(f"{name}.npy")))

        index = json.loads(str(array("index")))
        if index["key"] != key:
            raise ValueError("stale")
        recordings = tuple(
            Recording(name, user, array(f"arr_{i}"), np.array(spans, int).reshape(-1, 3), *more)
            for i, (name, user, spans, *more) in enumerate(index["recordings"])
        )
    activities = tuple(index["dataset"]["activities"])
    return Dataset(
        **index["dataset"] | {"activities": activities, "recordings": recordings, "parts": ()}
    )
