"""Who is in a study's folder, and which of its files are theirs."""

import os
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from moa_ossl.datasets.recording import in_natural_order
from moa_ossl.errors import OsslError, warn
from moa_ossl.io.containers import SUFFIXES
from moa_ossl.io.hints import Hints
from moa_ossl.io.source import is_clutter, list_files
from moa_ossl.recordings.devices import SUFFIXES as DEVICE_SUFFIXES
from moa_ossl.recordings.labelled import LabelFiles, is_label_file, labels_beside, without_suffixes
from moa_ossl.recordings.phone.files import holds_a_sensor
from moa_ossl.recordings.phone.names import kind_by_words
from moa_ossl.studies.lessons import labelled_parts

_LEFT_BY_PROGRAMS = re.compile(
    r"~.*|.*~|\$recycle\.bin|system volume information|lost\+found", re.I
)
"""Office's lock files and temporary files, editors' backups, and the folders of a disk itself."""
_NOTES = re.compile(r"(readme|licen[cs]e|thumbs\.db|desktop\.ini).*|.*\.(md|pdf|docx?|html?)", re.I)


@dataclass(frozen=True)
class Person:
    name: str
    path: Path
    beside: tuple[Path, ...] | None = field(default=None, compare=False)
    """The label files beside their recording that are theirs. None has them looked for."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """These name the label files beside their recording that are not used."""

    def lessons(self) -> list[tuple[Path, Path]]:
        """Each of their recordings or files that has labels, with the path of those labels."""
        return labelled_parts(self.path, self._beside())

    def labels(self) -> Path | None:
        """The first of their label files, or their recording if it holds its labels."""
        return next((labels for _, labels in self.lessons()), None)

    def files(self) -> list[Path]:
        """Those on which their results depend."""
        own = (e for e in list_files(self.path) if not is_left_by_a_program(e.path.name))
        return [*(Path(entry.where) for entry in own), *self._beside()]

    def _beside(self) -> tuple[Path, ...]:
        if self.beside is None:
            return tuple(filter(None, [labels_beside(self.path)]))
        return self.beside


def people_in(folder: Path, not_people: Iterable[Path | None] = ()) -> list[Person]:
    if not folder.is_dir():
        raise OsslError(f"{folder}: is not a folder. Name one with a recording for each person.")
    skipped, paths = {real_path(path) for path in not_people if path}, []
    for path in _at_the_top(folder):
        if _NOTES.fullmatch(path.name):
            warn(f"{path}: is taken for a note, and not for a person.")
        elif real_path(path) not in skipped:
            paths.append(path.absolute())
    if not paths:
        raise OsslError(
            f"{folder}: has no recording. Put a file or a folder in it for each person."
        )
    finder = LabelFiles()
    labels = {path: finder.beside(path) for path in paths}
    claims = Counter(file for files in labels.values() for file in files)
    for path in sorted(folder.absolute().iterdir()):
        if is_label_file(path.name) and path not in claims and not is_left_by_a_program(path.name):
            warn(f"{path}: labels nobody. To label NAME.csv, call it NAME.labels.csv.")
    # Some file systems do not tell capitals apart, and each person gets a folder.
    uses = Counter(_stem(path).casefold() for path in paths)
    names = [_stem(path) if uses[_stem(path).casefold()] == 1 else path.name for path in paths]
    people = dict(zip(names, paths, strict=True))
    return [
        _person(name, people[name], labels[people[name]], claims)
        for name in in_natural_order(people)
    ]


def real_path(path: Path) -> Path:
    """As `Path.resolve`, which before Python 3.13 fails on a link that leads to itself."""
    return Path(os.path.realpath(path))


def is_left_by_a_program(name: str) -> bool:
    return is_clutter(name) or bool(_LEFT_BY_PROGRAMS.fullmatch(name))


def _person(name: str, path: Path, labels: list[Path], claims: Counter[Path]) -> Person:
    """With p01.csv and p01.zip in one folder, p01.labels.csv could be for either."""
    own = [file for file in labels if claims[file] == 1]
    warnings = [
        f"{file}: could label more than one person, and is not used. If it labels {path.name}, "
        f"call it {path.name}.labels{file.suffix}."
        for file in labels
        if file not in own
    ]
    warnings += [f"{file}: is not used, since {own[0].name} is. Join the two." for file in own[1:]]
    return Person(name, path, tuple(own[:1]), tuple(warnings))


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
    files = list_files(path) if path.exists() else []
    return any(e.name.endswith(packed) or holds_a_sensor(e, Hints()) for e in files)


def _at_the_top(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir())
    return [p for p in paths if not is_left_by_a_program(p.name) and not is_label_file(p.name)]


def _stem(path: Path) -> str:
    return path.name if path.is_dir() else without_suffixes(path.name)
