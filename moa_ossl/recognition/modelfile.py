"""The model file: a zip of one JSON document and raw arrays of numbers. Nothing in it is run."""

import json
import os
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from hashlib import file_digest
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import numpy as np

from moa_ossl.arrays import Floats
from moa_ossl.errors import OsslError, SetupError
from moa_ossl.files import PathLike, atomic
from moa_ossl.io.source import MAX_WHOLE_BYTES, ZIP_ERRORS, is_clutter
from moa_ossl.methods import make_method
from moa_ossl.recognition.contents import (
    REFERENCE,
    Base,
    Contents,
    Lesson,
    Lineage,
    describe_features,
)
from moa_ossl.recognition.migration import to_format_3
from moa_ossl.recordings.labelled import MAX_ACTIVITIES

T = TypeVar("T")
FORMAT = "moa-ossl model"
FORMAT_VERSION = 4
_MAX_DOCUMENT = 1 << 22
_BASE, _PERSON = "learner/", "learner/person/"
"""Everything that `EverydayClassifier.importState` takes lies under one folder."""
_TEACHING = (
    *("lesson_clips", "lesson_samples", "lesson_starts", "lesson_votes", "lesson_marks"),
    *("adapter_classes", "adapter_centres", "adapter_anchors"),
    *("new_rivals", "new_spared", "exemplars", "claims", "taught_recording", *REFERENCE),
)
"""The person's arrays that belong to the teaching layer. The others are the adaptation."""
_FAULTS = (OsslError, ValueError, TypeError, LookupError, OverflowError, RecursionError)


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
    try:
        text = json.dumps(document, indent=2, allow_nan=False)
        _contents(_document(text.encode()), arrays)
    except _FAULTS as error:
        raise OsslError(
            f"{path}: is not written, since it could not be opened again ({_reason(error)}). "
            "Any earlier file is as it was."
        ) from None
    with atomic(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo("model.json"), text)
        for name, values in arrays.items():
            data = values.astype("<f8").tobytes()
            archive.writestr(zipfile.ZipInfo(f"{name}.f64"), data, zipfile.ZIP_DEFLATED, 1)


@contextmanager
def as_corrupt_model(path: PathLike) -> Iterator[None]:
    """Report whatever goes wrong as damage to the file."""
    try:
        yield
    except SetupError:
        raise
    except (*_FAULTS, *ZIP_ERRORS) as error:
        raise OsslError(
            f"{path}: is damaged, or is not a moa-ossl model file ({_reason(error)}). "
            "Restore it, or make one with `moa-ossl train`."
        ) from None


def _reason(error: BaseException) -> str:
    return f"{error} is missing" if isinstance(error, KeyError) else str(error).split(". ")[0]


def read_model(path: PathLike) -> Contents:
    if not Path(path).is_file():
        raise OsslError(f"{path}: no such file. Make a model with `moa-ossl train`.")
    with Path(path).open("rb") as file, as_corrupt_model(path):
        lineage = Lineage(Path(path).resolve(), file_digest(file, "sha256").digest())
        files = _unpacked(file)
        document = _document(files.pop("model.json"))
    if document["format_version"] > FORMAT_VERSION:
        raise OsslError(
            f"{path}: is in format version {document['format_version']}, from a newer moa-ossl; "
            f"this one reads up to {FORMAT_VERSION}. Upgrade moa-ossl."
        )
    with as_corrupt_model(path):
        if odd := [name for name in files if not name.endswith(".f64")]:
            raise ValueError(f"{odd[0]} is not an array of numbers")
        arrays = {name[: -len(".f64")]: np.frombuffer(data, "<f8") for name, data in files.items()}
        if document["format_version"] < 3:  # Format 4 only adds arrays to format 3.
            document, arrays = to_format_3(document, arrays)
        contents = replace(_contents(document, arrays), lineage=lineage)
        ours = describe_features(contents.method)
        theirs = {key: document["features"][key] for key in ours}
    if theirs != ours:
        named, own = (f"{str(f['name'])[:40]!r}, version {f['version']}" for f in (theirs, ours))
        raise OsslError(
            f"{path}: was made with the feature set {named}, which this release does not have: its "
            f"{'columns differ' if named == own else f'{contents.method.name} method uses {own}'}. "
            "Open it with the release that made it, or a newer one."
        )
    return contents


def _unpacked(file: BinaryIO) -> dict[str, bytes]:
    """Beyond `zipfile`'s own checks, it makes those that the Java class `Archive` does."""
    with zipfile.ZipFile(file) as archive:
        members = sorted(archive.infolist(), key=lambda member: member.header_offset)
        file.seek(-12 - len(archive.comment), os.SEEK_END)
        if len(members) != int.from_bytes(file.read(2), "little"):
            raise ValueError("its directory is incomplete")
        if sum(member.file_size for member in members) > MAX_WHOLE_BYTES:
            raise ValueError("it unpacks to over the limit of 1 GiB")
        files: dict[str, bytes] = {}
        ends = [*(member.header_offset for member in members), archive.start_dir][1:]
        for member, end in zip(members, ends, strict=True):
            name = member.filename
            with archive.open(member) as entry:
                data = entry.read(member.file_size + 1)
            overlaps = member.header_offset + 30 + len(name) + member.compress_size > end
            if overlaps or len(data) != member.file_size or name in files:
                raise ValueError(f"{name} is damaged")
            if not (member.is_dir() or any(map(is_clutter, name.split("/")))):
                files[name] = data
    return files


def _document(text: bytes) -> dict[str, Any]:
    if len(text) > _MAX_DOCUMENT:
        raise ValueError("model.json is too large")
    document = _as(dict, json.loads(text, parse_constant=_whole))
    if document["format"] != FORMAT or _whole(document["format_version"]) < 1:
        raise ValueError("its format is unknown")
    return document


def _contents(document: Mapping[str, Any], arrays: Mapping[str, Floats]) -> Contents:
    for name, values in arrays.items():
        if not np.isfinite(values).all():
            raise ValueError(f"{name} holds a number that is not finite")
    method = make_method(document["method"], _as(dict, document["settings"]))
    method = method.for_feature_version(_whole(document["features"]["version"]))
    method.require_storable()
    activities, channels = document["activities"], _whole(document["channels"])
    names = isinstance(activities, list) and all(isinstance(name, str) for name in activities)
    if not names or not 1 <= len(set(activities)) == len(activities) <= MAX_ACTIVITIES:
        raise ValueError("its activities are not distinct names")
    if channels not in ((3, 6) if method.needs_gyroscope else (6,)):
        raise ValueError(f"it has {channels} channels")
    pending = arrays["stream/pending"].reshape(-1, channels)
    if len(pending) >= _whole(method.window):
        raise ValueError("it has more pending samples than a window")
    about = document["base"]
    base = Base(_as(str, about["name"]), _whole(about["version"]), _whole(about["activities"]))
    lessons = tuple(
        Lesson(
            _whole(one["number"], 2**31),
            one["activity"],
            _as(str, one["source"]),
            float(_as(float if type(one["seconds"]) is float else int, one["seconds"])),
        )
        for one in _as(list, document["person"]["lessons"])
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
        _as(dict, document["provenance"]),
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


def _whole(value: object, limit: int = 10**15) -> int:
    if type(value) is not int or not 0 <= value < limit:
        raise ValueError(f"{str(value)[:40]!r} is not a whole number")
    return value


def _as(kind: type[T], value: object) -> T:
    if type(value) is not kind:
        raise ValueError(f"its document has {str(value)[:40]!r} in the wrong place")
    return value
