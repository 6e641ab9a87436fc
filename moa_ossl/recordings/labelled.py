"""People's own recordings and label files, as a data set.

NAME.labels.csv labels NAME.csv, NAME.zip or the folder NAME beside it. A plain labels.csv labels
the rest of its folder, as do Sensor Logger's annotations. A recording may also have a column of
labels. Each folder at the top is one person.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import pairwise
from pathlib import Path, PurePosixPath

import numpy as np

from moa_ossl.arrays import Ints
from moa_ossl.datasets.recording import Dataset, Recording, in_natural_order
from moa_ossl.errors import OsslError, warn
from moa_ossl.files import PathLike
from moa_ossl.io.containers import SUFFIXES, TEXT_SUFFIXES, list_entries, unpack
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import Entry, fingerprint
from moa_ossl.io.units import RATE
from moa_ossl.recordings.devices import SUFFIXES as DEVICE_SUFFIXES
from moa_ossl.recordings.labels import Label, labels_in_column, read_labels, same_name
from moa_ossl.recordings.labels.rows import holds_rows
from moa_ossl.recordings.opening import open_signal
from moa_ossl.recordings.phone.export import has_label_column
from moa_ossl.recordings.record import belongs_to_a_record, with_notes
from moa_ossl.recordings.signal import Chunk, Signal

MAX_ACTIVITIES = 100
CONTEXT = 20 * 60 * RATE
"""The samples on either side of a label from which teaching learns what to leave alone."""
_LABEL_FILE = re.compile(r"(?:(.+)[._ -])?labels\.(?:csv|tsv|txt|xlsx?|ods|eaf)", re.IGNORECASE)
_ANNOTATIONS = "annotation.csv"  # Sensor Logger's, inside its export


@dataclass(frozen=True)
class _Pair:
    name: str
    user: str
    files: Sequence[Entry]
    labels: Entry | None
    """None if they are a column of the recording."""
    resumed_at: float = 0


def read_folder(path: Path, entries: Sequence[Entry], hints: Hints) -> Dataset:
    pairs = list(_pairs(path, entries))
    if not pairs:
        raise OsslError(
            f"{path}: holds neither HAPT, MotionSense, WISDM, DSADS nor HARTH, nor recordings with "
            "label files. Check the path. To label NAME.csv, put NAME.labels.csv beside it."
        )
    used = [entry for pair in pairs for entry in (*pair.files, pair.labels) if entry]
    taken = {entry.where for entry in used}
    spare = [e for e in entries if e.where not in taken and e.name.endswith((".csv", *SUFFIXES))]
    spare = [e for e in spare if e.name.endswith(".csv") or not belongs_to_a_record(e)]
    if spare:
        warn(f"{spare[0].where}: has no label file, and is left out ({len(spare)} such in all).")
    return _dataset(pairs, hints, fingerprint(path, used), str(path))


def read_own_data(
    path: Path, entries: Sequence[Entry], labels: PathLike | None, hints: Hints
) -> Dataset:
    """Read one labelled recording, or a folder of them."""
    if labels := labels or labels_beside(path):
        return read_single(path, Path(labels), hints)
    return read_folder(path, entries, hints)


def read_single(
    path: Path, labels: Path, hints: Hints, only_labelled: bool = False, resumed_at: float = 0
) -> Dataset:
    """`labels` may be the recording itself. `only_labelled` keeps just those and their CONTEXT."""
    files = with_notes(path)
    label_file = _label_file(path, labels)
    pair = _Pair(str(path), path.resolve().stem, files, label_file, resumed_at)
    both = fingerprint(path, files) + fingerprint(labels, [label_file] if label_file else files)
    return _dataset([pair], hints, sha256(both.encode()).hexdigest(), str(path), only_labelled)


def find_labels(path: Path) -> Path | None:
    """A single recording's label file, or the recording itself if it holds its labels."""
    return labels_beside(path) or (path if holds_its_labels(list_entries(path)) else None)


def holds_its_labels(entries: Sequence[Entry]) -> bool:
    """Whether a recording has a plain labels.csv, an app's annotations or a column of labels."""
    return bool(_labels_inside(entries)) or _has_column(entries)


def read_their_labels(signal: Signal, path: Path, labels: Path) -> list[Label]:
    """Reads the signal through, since its length and its clocks decide what the labels mean."""
    return _read(signal, _label_file(path, labels), keep=False)[1]


def is_label_file(name: str) -> bool:
    return bool(_LABEL_FILE.fullmatch(name))


def labelled_name(name: str) -> str:
    """The NAME of NAME.labels.csv, which is empty for a plain labels.csv."""
    return "".join(_LABEL_FILE.findall(name))


def without_suffixes(name: str) -> str:
    """A recording's name without the endings that give its format.

    >>> without_suffixes("p1.2.csv.gz")
    'p1.2'
    """
    stem, dot, ending = name.rpartition(".")
    known = stem and dot + ending.lower() in (*TEXT_SUFFIXES, *SUFFIXES, *DEVICE_SUFFIXES)
    return without_suffixes(stem) if known else name


def holds_several(entries: Sequence[Entry]) -> bool:
    """Whether these are labelled recordings, and not one export with its own labels.csv."""
    named = [match for entry in entries if (match := _LABEL_FILE.fullmatch(entry.name))]
    return len(entries) > 1 and (
        len(named) > 1
        or any(match[1] for match in named)
        or len({e.path.parent for e in entries if has_label_column(e)}) > 1
    )


def _label_file(path: Path, labels: Path) -> Entry | None:
    entries = list_entries(labels)
    if labels.resolve() == path.resolve():
        return _labels_inside(entries)
    return _one(entries, str(labels))


def _one(entries: Sequence[Entry], where: str) -> Entry:
    if len(entries) > 1:  # such as a workbook with a sheet of notes
        entries = list(filter(holds_rows, entries))
    if len(entries) != 1:
        raise OsslError(f"{where}: is not one label file, or one sheet. Name or keep just that.")
    return entries[0]


def _labels_inside(entries: Sequence[Entry]) -> Entry | None:
    plain = [
        entry
        for entry in entries
        if _LABEL_FILE.fullmatch(entry.name) and entry.name.startswith("labels.")
    ]
    found = plain or list(filter(is_annotated, entries))
    return _one(unpack(found[0]), found[0].where) if len(found) == 1 else None


def is_annotated(entry: Entry) -> bool:
    """Whether it is the file in which Sensor Logger keeps annotations, and has some."""
    return entry.name == _ANNOTATIONS and len(entry.read().split()) > 1


def _has_column(entries: Sequence[Entry]) -> bool:
    tables = (
        entries if len(entries) == 1 else [e for e in entries if e.name.endswith(TEXT_SUFFIXES)]
    )
    return any(map(has_label_column, tables))


def labels_beside(path: Path) -> Path | None:
    """The label file of a recording that was named by itself."""
    found = LabelFiles().beside(path)
    if len(found) > 1:
        raise _labelled_twice(str(found[0]), str(found[1]))
    return next(iter(found), None)


def _labelled_twice(first: str, second: str) -> OsslError:
    return OsslError(f"{first} and {second} label the same recording. Keep only one of them.")


class LabelFiles:
    """Finds the label files beside many recordings, and lists each folder only once."""

    def __init__(self) -> None:
        self._by_name: dict[Path, dict[str, list[Path]]] = {}

    def beside(self, path: Path) -> list[Path]:
        """Those that are named for a recording, beside a link or else beside its target."""
        for place in (path.absolute(), Path(os.path.realpath(path))):
            names = {place.name}
            if not place.is_dir():
                names |= {place.stem, without_suffixes(place.name)}
            if found := [file for name in names for file in self._in(place.parent).get(name, ())]:
                return sorted(found)
        return []

    def _in(self, folder: Path) -> dict[str, list[Path]]:
        if folder not in self._by_name:
            self._by_name[folder] = {}
            with suppress(OSError):  # A link may lead to a folder that is gone.
                for file in folder.iterdir():
                    if name := labelled_name(file.name):
                        self._by_name[folder].setdefault(name, []).append(file)
        return self._by_name[folder]


def _pairs(path: Path, entries: Sequence[Entry]) -> Iterator[_Pair]:
    tops = {entry.path.parts[0] if len(entry.path.parts) > 1 else "" for entry in entries}
    if not path.is_dir() and len(tops) == 1 and "" not in tops:  # a folder that was zipped whole
        entries = [replace(e, path=PurePosixPath(*e.path.parts[1:])) for e in entries]
    label_files = {e.path: e for e in entries if _LABEL_FILE.fullmatch(e.name)}
    others = [entry for entry in entries if entry.path not in label_files]

    def user(file: PurePosixPath) -> str:
        return file.parts[0] if len(file.parts) > 1 else path.resolve().stem

    taken: set[PurePosixPath] = set()
    labelled_by: dict[tuple[PurePosixPath, ...], str] = {}
    annotations = {entry.path: entry for entry in others if is_annotated(entry)}
    for group in (label_files, annotations):
        for name in in_natural_order(map(str, group)):
            labels = group[PurePosixPath(name)]
            if labels.path in taken:
                continue
            stem = labelled_name(labels.path.name)
            target = labels.path.parent / stem
            files = [entry for entry in others if _is_named(entry.path, target, bool(stem))]
            if not files:
                raise OsslError(
                    f"{labels.where}: has no recording beside it. Add {stem or 'NAME'}.csv, a zip "
                    "or a folder of that name."
                )
            paths = tuple(entry.path for entry in files)
            if (first := labelled_by.setdefault(paths, labels.where)) != labels.where:
                raise _labelled_twice(first, labels.where)
            taken.update(paths)
            yield _Pair(
                str(path / target), user(labels.path), files, _one(unpack(labels), labels.where)
            )
    for entry in others:
        if (
            entry.path not in taken
            and entry.name.endswith(TEXT_SUFFIXES)
            and has_label_column(entry)
        ):
            yield _Pair(entry.where, user(entry.path), [entry], None)


def _is_named(file: PurePosixPath, target: PurePosixPath, may_be_a_file: bool) -> bool:
    bare = file.with_suffix("")
    names = (file, bare, bare.with_suffix("") if bare.suffix in TEXT_SUFFIXES else bare)
    return target in file.parents or (may_be_a_file and target in names)


def _dataset(
    pairs: Sequence[_Pair], hints: Hints, digest: str, source: str, only_labelled: bool = False
) -> Dataset:
    activities: dict[str, str] = {}
    recordings: list[Recording] = []
    for pair in pairs:
        signal = open_signal(pair.files, pair.name, hints)
        chunks, labels = _read(signal, pair.labels, not only_labelled, pair.resumed_at)
        for label in labels:
            activities.setdefault(same_name(label.activity), label.activity)
            if len(activities) > MAX_ACTIVITIES:
                raise OsslError(
                    f"{label.place}: makes over {MAX_ACTIVITIES} different activities. Give each "
                    "activity the same name every time."
                )
        kinds = [list(activities).index(same_name(label.activity)) for label in labels]
        edges = np.rint([(label.start * RATE, label.end * RATE) for label in labels]).astype(int)
        if only_labelled:
            near = edges + np.array([-CONTEXT, CONTEXT])
            chunks = [chunk for chunk in signal if len(_clipped(kinds, near, chunk))]
        for stretch in _unbroken(chunks):
            spans = _clipped(kinds, edges, stretch)
            recordings.append(
                Recording(pair.name, pair.user, stretch.samples, spans, start=stretch.start)
            )
    if not any(len(recording.spans) for recording in recordings):
        raise OsslError(f"{source}: every label falls in a gap of the recording. Check the times.")
    # Pausing the app between activities counts too, since a gap ends a recording.
    one_activity = any(len(set(r.spans[:, 0])) == 1 for r in recordings)
    return Dataset(
        "own",
        tuple(activities.values()),
        tuple(recordings),
        digest,
        source,
        one_activity_per_recording=one_activity,
    )


def _read(
    signal: Signal, labels: Entry | None, keep: bool, resumed_at: float = 0
) -> tuple[list[Chunk], list[Label]]:
    signal.marks = None if labels else []
    chunks = [chunk for chunk in signal if keep]
    signal.require_window(2)
    timing = replace(signal.timing, resumed_at=resumed_at)
    return chunks, read_labels(labels, timing) if labels else labels_in_column(signal)


def _unbroken(chunks: Sequence[Chunk]) -> Iterator[Chunk]:
    breaks = [
        n for n, (a, b) in enumerate(pairwise(chunks), 1) if a.start + len(a.samples) != b.start
    ]
    for first, stop in pairwise([0, *breaks, len(chunks)] if chunks else ()):
        yield Chunk(chunks[first].start, np.concatenate([c.samples for c in chunks[first:stop]]))


def _clipped(kinds: Sequence[int], edges: Ints, chunk: Chunk) -> Ints:
    """The labels' parts that lie in a chunk, as spans."""
    spans = np.column_stack([kinds, np.clip(edges - chunk.start, 0, len(chunk.samples))])
    inside: Ints = spans[spans[:, 1] < spans[:, 2]]
    return inside
