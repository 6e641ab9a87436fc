"""Rebuild the built-in everyday model from MotionSense, WISDM, DSADS, HARTH, Lendt and GeoTec."""

import argparse
import warnings
from dataclasses import replace
from pathlib import Path

import moa_ossl
from moa_ossl.recognition.model import EVERYDAY

SETS = (
    "motionsense-1-12.zip",
    "wisdm-phone-21.zip",
    "dsads-first-minute.zip",
    "harth-16.zip",
    "lendt-odd.zip",
    "geotec-odd.zip",
)
"""Not HAPT, whose README forbids commercial use."""
CREDIT = (
    "Fitted to MotionSense (Malekzadeh and others; MIT), WISDM 2019 (Weiss and the WISDM Lab), "
    "DSADS (Barshan and Altun), HARTH (Logacjov and others) and the thigh recordings of Lendt and "
    "others (these four reported as CC BY 4.0), to GeoTec (Matey-Sanz, Casteleyn and Granell; "
    "CC BY 4.0), and to simulated variations of them."
)
EXAMPLES, SEED = 800_000, 3
"""Of the seeds 0 to 3, this one had the fewest weak figures in scorecard.py --people tuning."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"holds {', '.join(SETS)}")
    folder = parser.parse_args().folder
    warnings.filterwarnings("ignore", ".*loses detail")  # Lendt's sensor runs at 12.5 Hz.
    data = moa_ossl.load([folder / name for name in SETS], placement="all")
    # Where the files lay is no part of the model.
    parts = tuple(replace(part, source=Path(part.source).name) for part in data.parts)
    data = replace(data, source=", ".join(SETS), parts=parts)
    contents = moa_ossl.train(data, moa_ossl.EverydayMethod(examples=EXAMPLES, seed=SEED)).contents
    credited = replace(
        contents,
        base=replace(contents.base, name="everyday", version=3),
        provenance={**contents.provenance, "credit": CREDIT},
    )
    moa_ossl.Model(credited).save(EVERYDAY)
    print(f"Wrote {EVERYDAY}: {EVERYDAY.stat().st_size / 1e6:.2f} MB.")


if __name__ == "__main__":
    main()
