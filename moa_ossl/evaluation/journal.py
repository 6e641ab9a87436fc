"""Finished folds, kept so that a run that was killed can resume."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from moa_ossl.errors import OsslError, warn


class Journal:
    """JSON values in SQLite, which keeps each write whole or not at all.

    `origin` is part of every key, so that folds of other data or other versions are not reused.
    """

    def __init__(self, path: Path, origin: Mapping[str, Any]) -> None:
        self._path, self._origin = path, origin
        with self._translate_errors():
            try:
                self._open(path)
            except sqlite3.OperationalError:
                raise
            except sqlite3.DatabaseError:
                self._db.close()
                aside = path.replace(path.with_name(f"{path.name}.damaged"))
                warn(f"{path}: is damaged. It is now {aside.name}, and its folds run again.")
                self._open(path)

    def get(self, key: Mapping[str, Any]) -> Any:
        """None if it was never put."""
        stored = self._folds.get(self._text(key))
        return json.loads(stored) if stored else None

    def put(self, key: Mapping[str, Any], results: Any) -> None:
        text = self._text(key)
        self._folds[text] = json.dumps(results)
        with self._translate_errors():
            self._db.execute(
                "INSERT OR REPLACE INTO folds VALUES (?, ?)", (text, self._folds[text])
            )

    def close(self) -> None:
        self._db.close()

    def _open(self, path: Path) -> None:
        self._db = sqlite3.connect(path, isolation_level=None)
        self._db.execute("CREATE TABLE IF NOT EXISTS folds (key TEXT PRIMARY KEY, results TEXT)")
        self._folds: dict[str, str] = dict(self._db.execute("SELECT key, results FROM folds"))

    def _text(self, key: Mapping[str, Any]) -> str:
        return json.dumps({**key, **self._origin})

    @contextmanager
    def _translate_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise OsslError(
                f"{self._path}: cannot be written ({error}). Free some space and run again, which "
                "keeps the finished folds, or choose another output."
            ) from None
