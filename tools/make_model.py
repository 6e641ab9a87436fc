"""Rebuild the built-in everyday model from MotionSense, WISDM and DSADS."""

import argparse
from dataclasses import replace
from pathlib import Path

import moa_ossl
from moa_ossl.models.model import EVERYDAY

SETS = ("motionsense-1-12.zip", "wisdm-phone-21.zip", "dsads-first-minute.zip")
"""Not HAPT, whose README forbids commercial use."""
CREDIT = (
    "Fitted to MotionSense (Malekzadeh and others; MIT), WISDM 2019 (Weiss and the WISDM Lab; "
    "reported as CC BY 4.0) and DSADS (Barshan and Altun; reported as CC BY 4.0), and to simulated "
    "variations of them."
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"holds {', '.join(SETS)}")
    folder = parser.parse_args().folder
    data = moa_ossl.load([folder / name for name in SETS], placement="all")
    # Where the files lay is no part of the model.
    parts = tuple(replace(part, source=Path(part.source).name) for part in data.parts)
    data = replace(data, source=", ".join(SETS), parts=parts)
    contents = moa_ossl.train(data, moa_ossl.EverydayMethod()).contents
    credited = replace(
        contents,
        base=replace(contents.base, name="everyday", version=1),
        provenance={**contents.provenance, "credit": CREDIT},
    )
    moa_ossl.Model(credited).save(EVERYDAY)
    print(f"Wrote {EVERYDAY}: {EVERYDAY.stat().st_size / 1e6:.2f} MB.")


if __name__ == "__main__":
    main()
