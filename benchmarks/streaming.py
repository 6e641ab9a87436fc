"""Classifying a simulated day and week from CSV, and the time per window of a live stream."""

import argparse
import math
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path

import numpy as np
from measure import OURS, measure, parse_arguments, print_table

import moa_ossl
from moa_ossl.datasets.recording import Dataset, Recording
from moa_ossl.io.units import CHANNELS, RATE

DAY, WEEK = 24, 168
LESSONS = 90


def write_day(path: Path, hours: int, channels: int = 6) -> None:
    """Of walking and stairs alone, so that no method gains from rest."""
    data = moa_ossl.simulate(users=20, seconds=120)
    walks = cycle(
        recording.samples[start:stop, :channels]
        for recording in data.recordings
        for activity, start, stop in recording.spans
        if data.activities[activity].startswith("WALKING")
    )
    written, wanted = 0, hours * 3600 * RATE
    with path.open("w") as file:
        file.write(f"time,{','.join(CHANNELS[:channels])}\n")
        while written < wanted:
            samples = next(walks)[: wanted - written]
            rows = np.column_stack([(written + np.arange(len(samples))) / RATE, samples])
            file.write(
                (("%.2f" + ",%.6f" * channels + "\n") * len(rows)) % tuple(rows.ravel().tolist())
            )
            written += len(rows)


def live_milliseconds(model: moa_ossl.Model) -> list[float]:
    """The median and the 99th percentile, pushing one step of samples at a time."""
    samples = moa_ossl.simulate(users=1, seconds=400).recordings[0].samples
    stream, step, times = model.stream(adapt=True), model.method.sliding.step, []
    for first in range(0, len(samples), step):
        began = time.perf_counter()
        stream.push(samples[first : first + step])
        times.append(1000 * (time.perf_counter() - began))
    return [float(value) for value in np.percentile(times, [50, 99])]


def beside_rules(folder: Path) -> None:
    """Both read the same accelerometer's file, and write their results. Five rounds alternate."""
    recording = folder / "accelerometer.csv"
    write_day(recording, DAY, 3)
    ours = (*OURS, "classify", recording, "-o", folder / "out.csv", "--timeline", folder / "t.csv")
    theirs = (
        sys.executable,
        Path(__file__).with_name("rule_based.py"),
        recording,
        folder / "t.csv",
    )
    rounds = [(measure(*ours), measure(*theirs)) for _ in range(5)]
    runs = [sorted(each, key=lambda run: run.seconds)[2] for each in zip(*rounds, strict=True)]
    names = ("classify --timeline", "acti-motus")
    rows = [(name, *run.beside(runs[0])) for name, run in zip(names, runs, strict=True)]
    print_table("A day, Median seconds, Peak MB", rows)


def with_lessons() -> None:
    """Each taught activity is a simulated half minute of its own."""
    data, everyday = moa_ossl.simulate(users=LESSONS // 3, seconds=30), moa_ossl.Model.everyday()
    clips = [r.samples[a:b] for r in data.recordings for _, a, b in r.spans if b - a > 20 * RATE]
    recordings = tuple(
        Recording("", "", clip, np.array([[number, 0, len(clip)]]))
        for number, clip in enumerate(clips[:LESSONS])
    )
    taught = everyday.teach(Dataset("", tuple(f"activity {n}" for n in range(LESSONS)), recordings))
    hour, seconds = np.vstack(clips)[: 3600 * RATE], {everyday: math.inf, taught: math.inf}
    for model in (everyday, taught) * 6:
        stream, began = model.stream(adapt=True), time.perf_counter()
        windows = len(stream.push(hour))
        seconds[model] = min(seconds[model], (time.perf_counter() - began) / windows)
    rows = [
        (len(m.lessons), f"{1e6 * s:.0f} ({s / seconds[everyday]:.1f}x)")
        for m, s in seconds.items()
    ]
    print_table("Taught activities, Microseconds per window", rows)


def main() -> None:
    hapt = moa_ossl.load(parse_arguments(argparse.ArgumentParser(description=__doc__)).data)
    days: list[tuple[object, ...]] = []
    live: list[tuple[object, ...]] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for hours in (DAY, WEEK):
            write_day(folder / f"{hours}.csv", hours)
        beside_rules(folder)
        for model, lengths in (
            (moa_ossl.Model.everyday(), (DAY, WEEK)),
            (moa_ossl.train(hapt, moa_ossl.PersonalMethod()), (DAY,)),
            (moa_ossl.train(hapt, moa_ossl.PaperMethod()), (DAY,)),
        ):
            model.save(folder / "model")
            runs = {}
            for hours in lengths:
                files = (folder / "model", folder / f"{hours}.csv", "-o", folder / "out.csv")
                run = runs[hours] = measure(
                    *OURS, "classify", *files, "--adapt", "--timeline", folder / "t.csv"
                )
                seconds, memory = run.beside(runs[DAY])
                speed = f"{hours * 3600 / run.seconds:,.0f}"
                days.append((model.method.name, hours, seconds, speed, memory))
            live.append((model.method.name, *(f"{ms:.2f}" for ms in live_milliseconds(model))))
    print_table("Method, Hours, Seconds, Times real time, Peak MB", days)
    print_table("Method, Median ms per window, 99th percentile", live)
    with_lessons()


if __name__ == "__main__":
    main()
