"""Everyday bases that are fitted as the built-in one is, but without the people who test them."""

import argparse
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

import moa_ossl
from moa_ossl.datasets.pooling import prefixes
from moa_ossl.features.windows import Windows

SETS = {
    "MotionSense": "motionsense-1-12.zip",
    "WISDM": "wisdm-phone-21.zip",
    "DSADS": "dsads-first-minute.zip",
    "HARTH": "harth-16.zip",
    "Lendt": "lendt-odd.zip",
    "GeoTec": "geotec-odd.zip",
    "HAPT": "hapt.zip",
}
FOLDS, SET_ASIDE = 3, 1
"""Each set's people are dealt into three folds in order. Nothing was tuned on the second."""
_METHOD = moa_ossl.EverydayMethod(examples=530_000)
"""Less HAPT's share, that is half as many as the built-in base has, to save time."""


@dataclass
class Bases:
    folder: Path
    kept: Path | None

    @classmethod
    def from_arguments(cls, description: str | None) -> "Bases":
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("folder", type=Path, help="holds the data sets' zips")
        parser.add_argument("--models", type=Path, help="a folder to keep the bases in and reuse")
        arguments = parser.parse_args()
        warnings.filterwarnings("ignore", ".*loses detail")  # Lendt's sensor runs at 12.5 Hz.
        return cls(arguments.folder, arguments.models)

    def without_set(self, name: str) -> moa_ossl.Model:
        """Fitted to all of the other sets. For HAPT, that is the built-in model."""
        if name == "HAPT":
            return moa_ossl.Model.everyday()
        return self._fitted(name, lambda set_name, _: set_name == name)

    def without_fold(self, fold: int) -> moa_ossl.Model:
        """Fitted to the built-in model's sets, less a third of HARTH's, Lendt's and GeoTec's."""
        people = {
            (name, user)
            for name in ("HARTH", "Lendt", "GeoTec")
            for user in moa_ossl.load(self.folder / SETS[name]).users[fold::FOLDS]
        }
        return self._fitted(f"fold {fold + 1}", lambda *who: who[0] == "HAPT" or who in people)

    def _fitted(self, name: str, left_out: Callable[[str, str], bool]) -> moa_ossl.Model:
        if self.kept and (self.kept / f"{name}.model").exists():
            return moa_ossl.Model.load(self.kept / f"{name}.model")
        examples, people = self._examples
        kept = [user for user, who in people.items() if not left_out(*who)]
        contents = moa_ossl.Model.everyday().contents
        base, arrays = (
            replace(contents.base, name=f"without {name}"),
            _METHOD.fit(examples[np.isin(examples.user, kept)]),
        )
        model = moa_ossl.Model(replace(contents, base=base, learner=arrays, provenance={}))
        if self.kept:
            model.save(self.kept / f"{name}.model")
        return model

    @cached_property
    def _examples(self) -> tuple[Windows, dict[str, tuple[str, str]]]:
        """Simulated once for all. Each window comes from one person, who can then be left out."""
        data = moa_ossl.load([self.folder / file for file in SETS.values()], placement="all")
        people = {
            prefix + user: (name, user)
            for name, part, prefix in zip(SETS, data.parts, prefixes(data.parts), strict=True)
            for user in part.users
        }
        return _METHOD.training_windows(_METHOD.select_channels(data), True), people
