"""The results folder: where it may lie, and removing from it only what a study wrote."""

import json
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from moa_ossl.errors import OsslError, warn
from moa_ossl.files import atomic, to_json, write_text
from moa_ossl.studies.people import Person, is_left_by_a_program, real_path
from moa_ossl.studies.store import BOUTS, OUTCOME, PEOPLE, REPORT

DAYS, CHECKS, PAGE = "days.csv", "checks.csv", "index.html"
_DIARY_NAMES = ("diary.csv", "diary.understood.csv")
_WRITTEN = ".written.json"
"""It has the hash of the diary.csv that a study wrote, since users call their own files that."""
_SIGNATURES = {
    OUTCOME: rb'\{"key": "[0-9a-f]*", "(format|outcome)": ',
    BOUTS: rb"start,end,activity,confidence[,\r\n]",
    REPORT: rb"\s*<!doctype html>.*<title>Activities in ",
}
_PARTIAL = re.compile(r"\.[0-9a-f]{12}\.part")


def is_a_results_folder(output: Path) -> bool:
    """Any other folder among the recordings is somebody's."""
    return output.is_dir() and ((output / PEOPLE).is_dir() or not any(output.iterdir()))


def check_apart(output: Path, folder: Path, people: Sequence[Person], diary: Path | None) -> None:
    """Refuse results that would be written among the inputs, or over one."""
    out, top = real_path(output), real_path(folder)
    inputs = {real_path(path) for p in people for path in (p.path, *(p.beside or ()))}
    inputs |= {real_path(diary)} if diary and diary.is_dir() else set()
    written = {real_path(output / PEOPLE), *(real_path(output / PEOPLE / p.name) for p in people)}
    # One folder deeper, the results' parent would be a person in the next run.
    too_deep = out == top or top in out.parents[1:]
    among_inputs = any(inputs.intersection((path, *path.parents)) for path in (out, *written))
    over_inputs = any(written.intersection((path, *path.parents)) for path in (top, *inputs))
    if too_deep or among_inputs or over_inputs:
        raise OsslError(
            f"{output}: would lie among the recordings, or write into their folder. Choose a "
            "folder of its own for the results."
        )


def remove_others(output: Path, names: Collection[str], inputs: Collection[Path]) -> list[str]:
    """Remove the results of everybody who is no longer in the study, and return their names."""
    removed, kept = [], set(map(real_path, inputs))
    for folder in sorted((output / PEOPLE).iterdir()):
        if folder.name in names or is_left_by_a_program(folder.name) or not folder.is_dir():
            continue
        ours = [file for file in _written_in(folder) if real_path(file) not in kept]
        if ours:
            # The tables go first, so that they cannot outlive the person if this run is stopped.
            for name in (DAYS, CHECKS, PAGE):
                (output / name).unlink(missing_ok=True)
            for file in _our_diaries(output, inputs):
                file.unlink()
            for file in ours:
                file.unlink()
            removed.append(folder.name)
            warn(f"{folder.name} is no longer in the study, so their results were removed.")
        if folder.is_symlink() or any(folder.iterdir()):
            warn(
                f"{folder}: is nobody's in the study, but has files that the study did not write "
                "there. They are kept, so delete them yourself if that person has withdrawn."
            )
        elif ours:
            folder.rmdir()
    return removed


def _written_in(folder: Path) -> list[Path]:
    """Files are told by their content. A link, or a user's copy of a person's folder, has none."""
    if folder.is_symlink():
        return []
    with suppress(OSError, ValueError, AttributeError):
        if json.loads((folder / OUTCOME).read_bytes()).get("person", folder.name) != folder.name:
            return []
    found = []
    for file in sorted(folder.iterdir()):
        if file.is_file() and not file.is_symlink():
            with file.open("rb") as opened:
                signature, start = _SIGNATURES.get(file.name), opened.read(1000)
            if _PARTIAL.fullmatch(file.name) or (signature and re.match(signature, start, re.S)):
                found.append(file)
    return found


def diary_path(output: Path, inputs: Collection[Path]) -> Path:
    """Where the diary as understood can go without replacing a file of the user's."""
    ours = _our_diaries(output, inputs)
    paths = [output / name for name in _DIARY_NAMES]
    free = [path for path in paths if path in ours or not (path.exists() or path.is_symlink())]
    if not free:
        raise OsslError(
            f"{paths[0]} and {paths[1].name}: are your own files, or were changed after the study "
            "wrote them. Move one away, so that the diary as it was understood can be written."
        )
    if free[0] != paths[0]:
        warn(
            f"{paths[0]}: is your own file, or was changed after the study wrote it, so it is kept "
            f"as it is. The diary as it was understood is in {free[0].name}."
        )
    return free[0]


def replace_diary(output: Path, path: Path | None, text: str, inputs: Collection[Path]) -> None:
    """Write the diary as understood to `path`, and remove any other that a study wrote."""
    ours = _our_diaries(output, inputs)
    if path:
        data = text.encode(errors="backslashreplace")
        # The earlier file stays listed, in case this run is stopped before it is replaced.
        hashes = [sha256(one).hexdigest() for one in (data, *map(Path.read_bytes, ours))]
        write_text(output / _WRITTEN, to_json({"diary_sha256": hashes}))
        with atomic(path) as file:
            file.write(data)
    for other in set(ours) - {path}:
        other.unlink()
        warn(f"{other}: was written by an earlier run and is out of date, so it was removed.")


def _our_diaries(output: Path, inputs: Collection[Path]) -> list[Path]:
    hashes = []
    with suppress(OSError, ValueError, LookupError, TypeError):
        hashes = list(json.loads((output / _WRITTEN).read_bytes())["diary_sha256"])
    return [
        path
        for path in (output / name for name in _DIARY_NAMES)
        if path.is_file()
        and sha256(path.read_bytes()).hexdigest() in hashes
        and not any(other.exists() and path.samefile(other) for other in inputs)
    ]
