"""The streams of the benchmark with few labels, and where each public file comes from."""

import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from moa_ossl.io.arff import write_arff
from moa_ossl.io.instances import Schema

MOST_ROWS = 20_000

_REAL_WORLD = "ogozuacik/concept-drift-datasets-scikit-multiflow/tree/fcbad97/real-world"
SOURCES = {
    "elec.csv": "scikit-multiflow/streaming-datasets/tree/f1eb9f0",
    "weather.csv": "scikit-multiflow/streaming-datasets/tree/f1eb9f0",
    "outdoorStream.csv": _REAL_WORLD,
    "phishing.csv": _REAL_WORLD,
    "keystroke.": "vlosing/driftDatasets/tree/01d08de/artificial/souza",
    "occupancy/": "LuisM78/Occupancy-detection-data/tree/ba2b1d7",
    "gas/": "BrechtDewilde1/BDProject/tree/92224f3/data",
    "UG_2C_2D.txt": "ATISLabs/SCARGC.jl/tree/84368f3/src/datasets/synthetic",
    "2CDT.txt": "ATISLabs/SCARGC.jl/tree/84368f3/src/datasets/synthetic",
}
"""The folder on GitHub that holds each file, by the start of the file's name."""


def _abrupt_drift(before: str, after: str) -> str:
    return f"ConceptDriftStream -s (generators.{before}) -d (generators.{after}) -p 10000 -w 50"


GENERATORS = {
    "SEA": "generators.SEAGenerator",
    "SEA drift": _abrupt_drift("SEAGenerator -f 3", "SEAGenerator -f 4"),
    "Agrawal drift": _abrupt_drift("AgrawalGenerator -f 1", "AgrawalGenerator -f 3"),
    "LED drift": _abrupt_drift("LEDGeneratorDrift -d 1", "LEDGeneratorDrift -d 7"),
    "RBF drift": "generators.RandomRBFGeneratorDrift -s 0.0001 -c 5",
    "Hyperplane": "generators.HyperplaneGenerator -k 10 -t 0.001",
}
"""MOA's command line for each of the generated streams among the 15."""

UNSEEN = {
    "Random tree": "generators.RandomTreeGenerator",
    "Agrawal 2 to 7": _abrupt_drift("AgrawalGenerator -f 2", "AgrawalGenerator -f 7"),
    "Sine drift": _abrupt_drift("SineGenerator -f 3", "SineGenerator -f 2"),
    "STAGGER drift": _abrupt_drift("STAGGERGenerator -f 1", "STAGGERGenerator -f 2"),
    "Mixed drift": _abrupt_drift("MixedGenerator -f 1", "MixedGenerator -f 2"),
    "Asset negotiation": "generators.AssetNegotiationGenerator",
    "Waveform": "generators.WaveformGeneratorDrift -d 10 -n",
}
"""More generated streams, on which no setting of ours was chosen."""


class Files:
    """A folder or a zip that holds the public files under their own names."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.root = zipfile.Path(path) if zipfile.is_zipfile(path) else path

    def read(self, name: str, **options: Any) -> pd.DataFrame:
        if not (self.root / name).exists():
            source = next(place for start, place in SOURCES.items() if name.startswith(start))
            sys.exit(f"{self.path}: has no {name}. Get it from https://github.com/{source}")
        with (self.root / name).open("rb") as file:
            table: pd.DataFrame = pd.read_csv(file, **options)
        return table


def _keystroke(files: Files) -> pd.DataFrame:
    timings = files.read("keystroke.data", header=None, sep=" ")
    return timings.assign(typist=files.read("keystroke.labels", header=None)[0])


def _occupancy(files: Files) -> pd.DataFrame:
    parts = [files.read(f"occupancy/data{part}.txt") for part in ("test", "training", "test2")]
    return pd.concat(parts).sort_values("date").drop(columns="date")


def _gas(files: Files) -> pd.DataFrame:
    """Take every fourth feature. The first two columns are the gas and its concentration."""
    batches = [files.read(f"gas/batch{n}.dat", header=None) for n in (1, 2, 3, 4, 5, 6, 8, 9)]
    table = pd.concat(batches, ignore_index=True)
    return table.iloc[:, 2::4].assign(gas=table[0])


TABLES: dict[str, Callable[[Files], pd.DataFrame]] = {
    "Electricity": lambda files: files.read("elec.csv"),
    "Weather": lambda files: files.read("weather.csv"),
    "Outdoor": lambda files: files.read("outdoorStream.csv"),
    "Phishing": lambda files: files.read("phishing.csv"),
    "Keystroke": _keystroke,
    "Occupancy": _occupancy,
    "Gas": _gas,
    "UG_2C_2D": lambda files: files.read("UG_2C_2D.txt", header=None).iloc[::5],
    "2CDT": lambda files: files.read("2CDT.txt", header=None),
}
"""How to read each stream that is a file. The class is the table's last column."""


def write_stream(name: str, files: Files, target: Path) -> int:
    """Write one of the tables as ARFF, and return its number of rows."""
    table = TABLES[name](files).head(MOST_ROWS)
    labels, classes = pd.factorize(table.iloc[:, -1], sort=True)
    features = table.iloc[:, :-1].astype(float)
    names = (*(f"x{n}" for n in range(features.shape[1])), "class")
    values = (*(() for _ in features.columns), tuple(map(str, classes)))
    write_arff(
        target, name, Schema(names, values), features.assign(label=labels).to_numpy().tolist()
    )
    return len(table)
