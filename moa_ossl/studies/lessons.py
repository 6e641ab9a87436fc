"""Which part of a person's recording each of their label files is named for."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from moa_ossl.errors import warn
from moa_ossl.io.containers import list_entries
from moa_ossl.io.source import Entry
from moa_ossl.recordings.labelled import (
    holds_its_labels,
    is_annotated,
    is_label_file,
    labelled_name,
    without_suffixes,
)
from moa_ossl.recordings.phone.names import kind_by_words
from moa_ossl.recordings.record import parts_of

_ANY_RECORDING = ("", "activity", "activities")
"""labels.csv and activity_labels.csv are named for no file, so they label their whole folder."""


def labelled_parts(path: Path, beside: Sequence[Path]) -> list[tuple[Path, Path]]:
    """Each file or folder of a person that has labels, with the path of those labels.

    A label file's times count from the start of the part that it is named for, so each part is
    taught as a recording of its own. A label file that is not used is named in a warning.
    """
    entries = list_entries(path)
    files = [e for e in entries if is_label_file(e.name) and not e.name.startswith("~")]
    if files and path.is_dir() and not beside and parts_of(entries):
        return [(path, path)]  # The record of `live` places each part's labels itself.
    typed = {entry.path.parent for entry in files}
    files += [e for e in entries if e.path.parent not in typed and is_annotated(e)]
    parts = {path: beside[0]} if beside else {}
    for file in files:
        part = _part_on_disk(path, file, entries) if path.is_dir() else _packed(path, file, entries)
        if part in parts:
            warn(f"{file.where}: is not used, since {parts[part].name} labels the same recording.")
        elif part and path.is_dir():
            parts[part] = part if is_annotated(file) else Path(file.where)
        elif part:
            parts[part] = part
    if not (parts or files) and holds_its_labels(entries):
        return [(path, path)]
    return list(parts.items())


def _part_on_disk(path: Path, file: Entry, entries: Sequence[Entry]) -> Path | None:
    folder, name = path / file.path.parent, labelled_name(file.path.name)
    named = defaultdict[str, set[Path]](set)
    for entry in entries:
        if entry.path.is_relative_to(file.path.parent) and not is_label_file(entry.name):
            child = entry.path.relative_to(file.path.parent).parts[0]
            named[child].add(folder / child)
            named[without_suffixes(child)].add(folder / child)
    if len(named[name]) == 1:
        # The files of one export are named for their sensors, and are one recording.
        is_a_sensor = kind_by_words(name.lower()) and not any(map(str.isdigit, name))
        return folder if is_a_sensor else named[name].pop()
    if not named[name] and name.lower() in (*_ANY_RECORDING, folder.name.lower()):
        # A folder that holds only labels, such as p01/notes, labels the person's recording.
        return folder if any(named.values()) else path
    warn(
        f"{file.where}: is not used, since {'several files' if named[name] else 'no files'} beside "
        f"it are called {name}. Name it for one file, or call it labels.csv to label the folder."
    )
    return None


def _packed(path: Path, file: Entry, entries: Sequence[Entry]) -> Path | None:
    """A part of an archive cannot be read alone, so only labels for the whole are used."""
    folder: PurePosixPath = file.path.parent
    if not labelled_name(file.path.name) and all(e.path.is_relative_to(folder) for e in entries):
        return path
    warn(
        f"{file.where}: is not used, since it may label only a part of the archive. Unpack the "
        "archive into a folder for this person."
    )
    return None
