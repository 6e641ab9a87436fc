"""Each person's results in the output folder, so that a run redoes only what has changed."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path

from moa_ossl.errors import OsslError
from moa_ossl.files import make_folder, to_json, write_text
from moa_ossl.studies.outcome import PersonResult
from moa_ossl.studies.people import Person

PEOPLE = "people"
_OUTCOME, _FILES = "outcome.json", ("bouts.csv", "report.html")


class Store:
    """`settings` has all that bears on a result besides the person's own files."""

    def __init__(self, output: Path, settings: object) -> None:
        self._folder, self._settings = output / PEOPLE, repr(settings)
        make_folder(self._folder)

    def key(self, person: Person) -> str:
        """It goes by sizes and times of change, as make does, so no recording is read for it."""
        try:
            found = [(path.name, path.stat()) for path in person.files()]
        except (OSError, OsslError):
            return ""
        files = [(name, about.st_size, about.st_mtime_ns) for name, about in found]
        return sha256(ascii((files, self._settings)).encode()).hexdigest()

    def is_done(self, person: Person, key: str) -> bool:
        """Someone who failed is tried again, since the cause may have passed."""
        folder = self._folder / person.name
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads((folder / _OUTCOME).read_bytes())
            whole = all((folder / name).is_file() for name in _FILES)
            if key and stored["key"] == key and whole:
                return not PersonResult(**stored["outcome"]).error
        return False

    def get(self, person: Person) -> PersonResult:
        stored = json.loads((self._folder / person.name / _OUTCOME).read_bytes())
        return PersonResult(**stored["outcome"])

    def put(
        self, person: Person, key: str, outcome: PersonResult, files: Mapping[str, str]
    ) -> None:
        """The outcome goes last, and so vouches for the other files."""
        make_folder(folder := self._folder / person.name)
        (folder / _OUTCOME).unlink(missing_ok=True)
        for name in _FILES:
            if files:
                write_text(folder / name, files[name])
            else:
                (folder / name).unlink(missing_ok=True)
        write_text(folder / _OUTCOME, to_json({"key": key, "outcome": asdict(outcome)}, None))
