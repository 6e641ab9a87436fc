"""Each person's results in the output folder, so that a run redoes only what has changed."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from moa_ossl.errors import OsslError
from moa_ossl.files import make_folder, to_json, write_text
from moa_ossl.studies.outcome import PersonResult
from moa_ossl.studies.people import Person

PEOPLE = "people"
OUTCOME, BOUTS, REPORT = "outcome.json", "bouts.csv", "report.html"
FORMAT = 2
"""Of outcome.json. Format 1 states no format and no person, and has less for the report."""


class Store:
    """`settings` has all that bears on a result besides the person's own files."""

    def __init__(self, output: Path, settings: object) -> None:
        self._folder, self._settings = output / PEOPLE, repr(settings)
        make_folder(self._folder)

    def key(self, person: Person) -> str:
        """It goes by sizes and times of change, as make does, so no recording is read for it."""
        try:
            found = [(_name(path, person), path.stat()) for path in person.files()]
        except (OSError, OsslError):
            return ""
        files = [(name, about.st_size, about.st_mtime_ns) for name, about in found]
        return sha256(ascii((files, self._settings)).encode()).hexdigest()

    def is_done(self, person: Person, key: str) -> bool:
        """Someone who failed is tried again, since the cause may have passed."""
        folder = self._folder / person.name
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads((folder / OUTCOME).read_bytes())
            if key and stored["key"] == key and (folder / BOUTS).is_file():
                outcome = PersonResult(**stored["outcome"])
                # In format 1, a label file may have been taught on another of the person's files.
                doubtful = "format" not in stored and outcome.facts["lessons"]
                return not (outcome.error or doubtful)
        return False

    def get(self, person: Person) -> PersonResult:
        stored = json.loads((self._folder / person.name / OUTCOME).read_bytes())
        return PersonResult(**stored["outcome"])

    def put(
        self, person: Person, key: str, outcome: PersonResult, files: Mapping[str, str]
    ) -> None:
        """The outcome goes last, and so vouches for the other files."""
        make_folder(folder := self._folder / person.name)
        (folder / OUTCOME).unlink(missing_ok=True)
        for name in (BOUTS, REPORT):
            if name in files:
                write_text(folder / name, files[name])
            else:
                (folder / name).unlink(missing_ok=True)
        stored = {"key": key, "format": FORMAT, "person": person.name, "outcome": vars(outcome)}
        write_text(folder / OUTCOME, to_json(stored, None))

    def put_report(self, person: Person, made_from: object, render: Callable[[], str]) -> None:
        """Render it only if it would change. Its last line has a hash of what it was made from."""
        path = self._folder / person.name / REPORT
        stamp = f"\n<!-- {sha256(ascii(made_from).encode()).hexdigest()} -->\n"
        if not (path.is_file() and path.read_bytes().endswith(stamp.encode())):
            write_text(path, render() + stamp)


def _name(path: Path, person: Person) -> str:
    """Within a person's folder, it matters which subfolder a label file is in."""
    inside = path != person.path and path.is_relative_to(person.path)
    return path.relative_to(person.path).as_posix() if inside else path.name
