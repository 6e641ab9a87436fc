"""The model file: a zip of one JSON document and raw arrays of numbers. Nothing in it is run."""

import json
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.datasets.own import MAX_ACTIVITIES
from moa_ossl.errors import OsslError, SetupError
from moa_ossl.files import PathLike, atomic
from moa_ossl.io.containers.zip import unpack
from moa_ossl.io.source import MAX_WHOLE_BYTES, list_files
from moa_ossl.methods import make_method
from moa_ossl.methods.interface import Method
from moa_ossl.models.contents import REFERENCE, Base, Contents, Lesson
from moa_ossl.models.migration import to_format_3

FORMAT = "moa-ossl model"
FORMAT_VERSION = 3
_MAX_DOCUMENT = 1 << 22
_BASE, _PERSON = "learner/", "learner/person/"
"""Everything that `EverydayClassifier.importState` takes lies under one folder."""
_TEACHING = (
    "lesson_clips",
    "lesson_samples",
    "exemplars",
    "claims",
    "taught_recording",
    *REFERENCE,
)
"""The person's arrays that belong to the teaching layer. The others are the adaptation."""


def write_model(path: PathLike, contents: Contents) -> None:
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "base": asdict(contents.base),
        "method": contents.method.name,
        "settings": asdict(contents.method),
        "activities": contents.activities,
        "channels": contents.channels,
        "features": describe_features(contents.method),
        "provenance": contents.provenance,
        "person": {"lessons": list(map(asdict, contents.lessons))},
        "stream": {"recording": contents.recording, "position": contents.position},
    }
    folders = {
        _BASE: contents.learner,
        _PERSON: {**contents.adaptation, **contents.teaching},
        "novelty/": contents.novelty,
        "stream/": {"pending": contents.pending},
    }
    arrays = {at + name: values for at, group in folders.items() for name, values in group.items()}
    if 8 * sum(values.size for values in arrays.values()) > MAX_WHOLE_BYTES - _MAX_DOCUMENT:
        raise OsslError(f"{path}: the model has outgrown 1 GiB. Use the personal method instead.")
    with atomic(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo("model.json"), json.dumps(document, indent=2))
        for name, values in arrays.items():
            data = values.astype("<f8").tobytes()
            archive.writestr(zipfile.ZipInfo(f"{name}.f64"), data, zipfile.ZIP_DEFLATED, 1)


def describe_features(method: Method) -> dict[str, Any]:
    """The hash of the columns' names catches a change that was not given a new version."""
    features = method.features
    return {
        "name": features.name or method.name,
        "version": features.version,
        "columns": sha256(" ".join(features.names(6)).encode()).hexdigest()[:16],
    }


@contextmanager
def as_corrupt_model(path: PathLike) -> Iterator[None]:
    """Report whatever goes wrong as damage to the file."""
    try:
        yield
    except SetupError:
        raise
    except (OsslError, ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise OsslError(
            f"{path}: is damaged, or is not a moa-ossl model file ({reason.split('. ')[0]}). "
            "Restore it, or make one with `moa-ossl train`."
        ) from None


def read_model(path: PathLike) -> Contents:
    if not Path(path).is_file():
        raise OsslError(f"{path}: no such file. Make a model with `moa-ossl train`.")
    with as_corrupt_model(path):
        entries = {str(entry.path): entry for entry in unpack(list_files(Path(path))[0])}
        if sum(entry.size for entry in entries.values()) > MAX_WHOLE_BYTES:
            raise ValueError("it unpacks to over the limit of 1 GiB")
        if entries["model.json"].size > _MAX_DOCUMENT:
            raise ValueError("model.json is too large")
        document = json.loads(entries.pop("model.json").read())
        if document["format"] != FORMAT or _whole(document["format_version"]) < 1:
            raise ValueError("its format is unknown")
    if document["format_version"] > FORMAT_VERSION:
        raise OsslError(
            f"{path}: is in format version {document['format_version']}, from a newer moa-ossl; "
            f"this one reads up to {FORMAT_VERSION}. Upgrade moa-ossl."
        )
    with as_corrupt_model(path):
        arrays = {}
        for name, entry in entries.items():
            values = arrays[name.removesuffix(".f64")] = np.frombuffer(entry.read(), "<f8")
            if not np.isfinite(values).all():
                raise ValueError(f"{name} holds a number that is not finite")
        if document["format_version"] < FORMAT_VERSION:
            document, arrays = to_format_3(document, arrays)
        contents = _contents(document, arrays)
        ours = describe_features(contents.method)
        theirs = ours | dict(document["features"])
    if theirs != ours:
        named, own = (f"{str(f['name'])[:40]!r}, version {f['version']}" for f in (theirs, ours))
        raise OsslError(
            f"{path}: was made with the feature set {named}, which this release does not have: its "
            f"{'columns differ' if named == own else f'{contents.method.name} method uses {own}'}. "
            "Open it with the release that made it, or a newer one."
        )
    return contents


def _contents(document: Mapping[str, Any], arrays: Mapping[str, Floats]) -> Contents:
    method = make_method(document["method"], dict(document["settings"]))
    method = method.for_feature_version(dict(document["features"]).get("version"))
    method.require_storable()
    activities, channels = document["activities"], _whole(document["channels"])
    names = isinstance(activities, list) and all(isinstance(name, str) for name in activities)
    if not names or not 1 <= len(set(activities)) == len(activities) <= MAX_ACTIVITIES:
        raise ValueError("its activities are not distinct names")
    if channels not in (3, 6):
        raise ValueError(f"it has {channels} channels")
    pending = arrays["stream/pending"].reshape(-1, channels)
    if len(pending) >= _whole(method.window):
        raise ValueError("it has more pending samples than a window")
    about = document["base"]
    base = Base(str(about["name"]), _whole(about["version"]), _whole(about["activities"]))
    lessons = tuple(
        Lesson(_whole(one["number"]), one["activity"], str(one["source"]), float(one["seconds"]))
        for one in document["person"]["lessons"]
    )
    taught = {lesson.activity for lesson in lessons}
    if not set(activities[base.activities :]) <= taught <= set(activities):
        raise ValueError("its lessons are not of its activities")
    if not 1 <= base.activities <= len(activities):
        raise ValueError("its base has other activities")

    def folder(prefix: str) -> dict[str, Floats]:
        return {
            name.removeprefix(prefix): v for name, v in arrays.items() if name.startswith(prefix)
        }

    person = folder(_PERSON)
    teaching = {name: person.pop(name) for name in _TEACHING if lessons and name in person}
    if lessons and not teaching.keys() & {"lesson_clips", "exemplars"}:
        raise ValueError("its lessons' samples are missing")
    return Contents(
        method,
        tuple(activities),
        channels,
        dict(document["provenance"]),
        {name: values for name, values in folder(_BASE).items() if not name.startswith("person/")},
        folder("novelty/"),
        base,
        person,
        lessons,
        teaching,
        _whole(document["stream"]["recording"]),
        _whole(document["stream"]["position"]),
        pending,
    )


def _whole(value: object) -> int:
    if type(value) is not int or not 0 <= value < 2**53:
        raise ValueError(f"{str(value)[:40]!r} is not a whole number")
    return value
