"""Java's recogniser for a week on one core, in a 32 MB heap, with no MOA on the class path."""

import argparse
import os
import tempfile
from pathlib import Path

import numpy as np
from measure import measure, parse_arguments, print_table

import moa_ossl
from moa_ossl.bridge.locate import find_java, find_ossl_jar


def main() -> None:
    hapt = moa_ossl.load(parse_arguments(argparse.ArgumentParser(description=__doc__)).data)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    java, program = (
        find_java().home / "bin" / "java",
        Path(__file__).parents[1] / "java" / "benchmark" / "Recognize.java",
    )
    options = ("-Xmx32m", "-XX:+UseSerialGC", "-cp", find_ossl_jar())
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        hapt.recordings[0].samples.astype(">f8").tofile(path := Path(folder, "samples"))
        measure(java.with_name("javac"), "-cp", options[-1], "-d", folder, program)
        for form in ("rows", "readings"):
            run = measure(
                java, *options[:-1], f"{options[-1]}{os.pathsep}{folder}", "Recognize", path, form
            )
            seconds, heap = np.loadtxt(run.output.splitlines()).T
            speed = f"{7 * 86_400 / seconds.sum():,.0f}"
            rows.append(
                (form, speed, f"{heap[0]:.1f}", f"{heap[-1]:.1f} ({heap[-1] / heap[0]:.2f}x)")
            )
    print_table("Input, Times real time, Heap MB after a day, After a week", rows)


if __name__ == "__main__":
    main()
