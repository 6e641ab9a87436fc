"""`study` beside acti-motus on twelve person-days, and the memory of a study and of a week's file.

The days are HARTH's thighs in free living, end to end and repeated. Both tools read the same files
and are held to the same two cores. It exits with 1 if the ratio of their times misses the target.
"""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import OURS, measure, print_table
from streaming import write_real_day

import moa_ossl
from moa_ossl.arrays import Floats

PEOPLE, JOBS, ROUNDS = 12, 2, 3
TARGET, GOAL = 1.5, 3
_CWA_RATE, _CWA_SAMPLES = 100, 80
_BLOCK = np.dtype(
    [
        *(("mark", "S2"), ("length", "<u2"), ("fraction", "<u2"), ("session", "<u4")),
        *(("sequence", "<u4"), ("time", "<u4"), ("sensors", "V6"), ("rate", "u1"), ("axes", "u1")),
        *(("offset", "<i2"), ("count", "<u2"), ("samples", "<i2", (_CWA_SAMPLES, 3))),
        ("checksum", "<u2"),
    ]
)


def write_cwa(path: Path, samples: Floats, days: int) -> None:
    """An Axivity AX3's file at 100 Hz, in which the samples repeat."""
    hour = np.resize(np.repeat(256 * samples, 2, axis=0), (3600 * _CWA_RATE, 3))
    firsts = np.arange(0, len(hour), _CWA_SAMPLES)
    seconds, blocks = firsts // _CWA_RATE, np.zeros(len(firsts), _BLOCK)
    blocks["samples"], blocks["offset"] = hour.reshape(-1, _CWA_SAMPLES, 3), -(firsts % _CWA_RATE)
    for field, value in {"mark": b"AX", "length": 508, "rate": 0x4A, "axes": 0x32}.items():
        blocks[field] = value
    blocks["count"] = _CWA_SAMPLES
    with path.open("wb") as file:
        file.write((b"MD\xfc\x03".ljust(36, b"\0") + b"\x4a").ljust(1024, b"\0"))
        for number in range(24 * days):
            day = 26 << 26 | 3 << 22 | (1 + number // 24) << 17 | number % 24 << 12
            blocks["time"], blocks["checksum"] = day | seconds // 60 << 6 | seconds % 60, 0
            blocks["checksum"] = -blocks.view("<u2").reshape(-1, 256).sum(axis=1, dtype="<u2")
            file.write(blocks.tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("harth", type=Path, help="HARTH as a zip")
    harth = moa_ossl.load(parser.parse_args().harth)
    if hasattr(os, "sched_setaffinity"):  # Or the threads of either tool would use more cores.
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:JOBS])
    with tempfile.TemporaryDirectory() as name:
        folder, out = Path(name), Path(name, "out")
        write_real_day(day := folder / "day.csv", harth)
        for count in (PEOPLE // 3, PEOPLE):
            (folder / str(count)).mkdir()
            for person in range(count):
                (folder / f"{count}/p{person}.csv").hardlink_to(day)

        def ours(people: object) -> tuple[float, float, float]:
            shutil.rmtree(out, ignore_errors=True)
            run = measure(*OURS, "study", folder / str(people), "-o", out, "--jobs", JOBS)
            return run.seconds, run.processor_seconds, run.megabytes

        def theirs() -> tuple[float, float, float]:
            rules = Path(__file__).with_name("rule_based.py")
            run = measure(sys.executable, rules, folder / str(PEOPLE), folder / "t", "--jobs", JOBS)
            return run.seconds, run.processor_seconds, run.megabytes

        first, second = np.median([(ours(PEOPLE), theirs()) for _ in range(ROUNDS)], axis=0)
        measure(*OURS, "classify", day, "-o", folder / "rows.csv", "--timeline", folder / "b.csv")
        if not pd.read_csv(folder / "b.csv").equals(pd.read_csv(out / "people/p7/bouts.csv")):
            sys.exit("A person's bouts differ from those of classify.")
        (folder / "week").mkdir()
        write_cwa(folder / "week/p.cwa", np.vstack([r.samples[:, :3] for r in harth.recordings]), 7)
        figures = {
            f"`study` of {PEOPLE} people": first,
            "acti-motus": second,
            "Ratio": second / first,
            f"`study` of {PEOPLE // 3} people": ours(PEOPLE // 3),
            "`study` of one week's `.cwa` at 100 Hz": ours("week"),
        }
    rows = [(row, *(f"{value:.4g}" for value in values)) for row, values in figures.items()]
    print_table("Run, Seconds, Processor seconds, Peak MB of a process", rows)
    ratio = second[0] / first[0]
    print(f"`study` is {ratio:.2f} times as fast. The target is {TARGET}, and the goal is {GOAL}.")
    sys.exit(int(ratio < TARGET))


if __name__ == "__main__":
    main()
