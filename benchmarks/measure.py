"""Timing whole processes."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from moa_ossl.datasets.download import download_hapt
from moa_ossl.datasets.loading import find_data

OURS = (sys.executable, "-m", "moa_ossl")

# Linux charges a new process with its parent's memory, so a small process does the starting.
_STARTER = (
    "import resource, subprocess, sys; status = subprocess.call(sys.argv[2:]); "
    "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
    "print(used.ru_maxrss, used.ru_utime + used.ru_stime, file=open(sys.argv[1], 'w')); "
    "sys.exit(status)"
)


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    """Peak resident memory, the JVM's included."""
    output: str
    processor_seconds: float

    def beside(self, base: "Measurement") -> tuple[str, str]:
        """Its time and its memory, each with its ratio to the base's."""
        return (
            f"{self.seconds:.1f} ({self.seconds / base.seconds:.1f}x)",
            f"{self.megabytes:.0f} ({self.megabytes / base.megabytes:.2f}x)",
        )


def measure(*command: object, env: Mapping[str, str] | None = None) -> Measurement:
    with tempfile.NamedTemporaryFile("r") as peak:
        began = time.perf_counter()
        run = subprocess.run(
            [sys.executable, "-S", "-c", _STARTER, peak.name, *map(str, command)],
            capture_output=True,
            text=True,
            env={**os.environ, **(env or {})},
            check=False,
        )
        seconds = time.perf_counter() - began
        if run.returncode:
            sys.exit(f"{command} failed:\n{run.stderr}")
        unit = 2**20 if sys.platform == "darwin" else 2**10
        memory, processor = map(float, peak.read().split())
        return Measurement(seconds, memory / unit, run.stdout, processor)


def parse_arguments(parser: argparse.ArgumentParser) -> argparse.Namespace:
    parser.add_argument("--data", help="HAPT as a zip; found as the product finds it by default")
    arguments = parser.parse_args()
    arguments.data = find_data(arguments.data) or download_hapt(progress=True)
    return arguments


def print_table(header: str, rows: Sequence[Sequence[object]]) -> None:
    names = header.split(", ")
    for row in [names, ["---"] * len(names), *rows]:
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)
