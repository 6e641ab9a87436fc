"""Who is in a study's folder, and which of its files are theirs."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from moa_ossl.datasets.recording import in_natural_order
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers import SUFFIXES, TEXT_SUFFIXES
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import is_clutter, list_files
from moa_ossl.recordings.devices import SUFFIXES as DEVICE_SUFFIXES
from moa_ossl.recordings.labelled import find_labels, is_label_file, labels_beside
from moa_ossl.recordings.phone.files import holds_a_sensor
from moa_ossl.recordings.phone.names import kind_by_words
from moa_ossl.recordings.record import parts_of

_RECORDINGS = (*TEXT_SUFFIXES, *SUFFIXES, *DEVICE_SUFFIXES)
_NOTES = re.compile(r"(readme|licen[cs]e|thumbs\.db|desktop\.ini).*|.*\.(md|pdf|docx?|html?)", re.I)


@dataclass(frozen=True)
class Person:
    name: str
    path: Path

    def labels(self) -> Path | None:
        """Beside their recording or in it, or else the one label file in their folder."""
        entries = list_files(self.path)
        inside = [entry for entry in entries if self.path.is_dir() and is_label_file(entry.name)]
        if inside and parts_of(entries):
            return self.path
        if (found := find_labels(self.path)) or not inside:
            return found
        if len(inside) > 1:
            raise OsslError(f"{self.path}: has {len(inside)} label files. Join them into one.")
        return Path(inside[0].where)

    def files(self) -> list[Path]:
        """Those on which their results depend."""
        own = [Path(entry.where) for entry in list_files(self.path)]
        beside = labels_beside(self.path)
        return [*own, beside] if beside else own


def people_in(folder: Path, not_people: Iterable[Path | None] = ()) -> list[Person]:
    if not folder.is_dir():
        raise OsslError(f"{folder}: is not a folder. Name one with a recording for each person.")
    skipped, paths = {path.resolve() for path in not_people if path}, []
    for path in _at_the_top(folder):
        if _NOTES.fullmatch(path.name):
            warn(f"{path}: is taken for a note, and not for a person.")
        elif path.resolve() not in skipped:
            paths.append(path)
    if not paths:
        raise OsslError(
            f"{folder}: has no recording. Put a file or a folder in it for each person."
        )
    used = set(map(labels_beside, paths))
    for path in folder.absolute().iterdir():
        if is_label_file(path.name) and path not in used and not is_clutter(path.name):
            warn(f"{path}: labels nobody. To label NAME.csv, call it NAME.labels.csv.")
    # Some file systems do not tell capitals apart, and each person gets a folder.
    uses = Counter(_stem(path).casefold() for path in paths)
    names = [_stem(path) if uses[_stem(path).casefold()] == 1 else path.name for path in paths]
    people = dict(zip(names, paths, strict=True))
    return [Person(name, people[name].absolute()) for name in in_natural_order(people)]


def looks_like_a_study(folder: Path) -> bool:
    """Whether several recordings at its top are named neither for a sensor nor for a time."""
    paths = _at_the_top(folder) if folder.is_dir() else []
    names = [path.name.lower() for path in paths]
    if any(
        re.match(r"[\d\W_t]{6}|meta|raw data", name) or name[:3] in ("acc", "gyr") for name in names
    ):
        return False
    others = (path for path in paths if not re.search(r"\d{4}\W?\d\d\W?\d\d", path.name))
    return sum(map(_is_a_recording, others)) > 1 and not all(map(kind_by_words, names))


def _is_a_recording(path: Path) -> bool:
    packed = (*SUFFIXES, *DEVICE_SUFFIXES)
    return any(e.name.endswith(packed) or holds_a_sensor(e, Hints()) for e in list_files(path))


def _at_the_top(folder: Path) -> list[Path]:
    return [p for p in folder.iterdir() if not is_clutter(p.name) and not is_label_file(p.name)]


def _stem(path: Path) -> str:
    name = Path(path.name)
    while not path.is_dir() and name.suffix.lower() in _RECORDINGS:
        name = Path(name.stem)
    return str(name)
