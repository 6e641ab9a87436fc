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


def write_real_day(path: Path, harth: Dataset) -> None:
    """HARTH's thighs in free living, end to end and repeated."""
    samples = np.vstack([recording.samples[:, :3] for recording in harth.recordings])
    samples = np.resize(samples, (DAY * 3600 * RATE, 3))
    rows = np.column_stack([np.arange(len(samples)) / RATE, samples])
    header = f"time,{','.join(CHANNELS[:3])}"
    np.savetxt(path, rows, ["%.2f", *["%.6f"] * 3], ",", header=header, comments="")


def beside_rules(title: str, recording: Path) -> None:
    """Both read the same accelerometer's file, and write their results. Five rounds alternate."""
    rows, bouts = recording.with_name("out.csv"), recording.with_name("t.csv")
    ours = (*OURS, "classify", recording, "-o", rows, "--timeline", bouts)
    theirs = (sys.executable, Path(__file__).with_name("rule_based.py"), recording, bouts)
    rounds = [(measure(*ours), measure(*theirs)) for _ in range(5)]
    medians = np.median(
        [[(run.seconds, run.processor_seconds, run.megabytes) for run in pair] for pair in rounds],
        axis=0,
    )
    figures = {"classify": medians[0], "acti-motus": medians[1], "Ratio": medians[1] / medians[0]}
    print_table(
        f"{title}, Seconds, Processor seconds, Peak MB",
        [(name, *(f"{value:.4g}" for value in row)) for name, row in figures.items()],
    )


def with_lessons() -> None:
    """Each lesson is a simulated half minute. A correction gives it another everyday activity."""
    data, everyday = moa_ossl.simulate(users=LESSONS // 3, seconds=30), moa_ossl.Model.everyday()
    clips = [r.samples[a:b] for r in data.recordings for _, a, b in r.spans if b - a > 20 * RATE]

    def lessons(names: list[str], first: int = 0) -> Dataset:
        known = tuple(dict.fromkeys(names))
        recordings = (
            Recording("", "", clip, np.array([[known.index(name), 0, len(clip)]]))
            for name, clip in zip(names, clips[first:], strict=False)
        )
        return Dataset("", known, tuple(recordings))

    wrong = ["cycling", "running", "walking", "standing", "sitting"]
    new = [f"activity {n}" for n in range(LESSONS)]
    taught = {
        "5 corrections": wrong,
        "50 corrections": wrong * 10,
        "5 new activities": new[:5],
        f"{LESSONS} new activities": new,
    }
    models = {"None": everyday} | {row: everyday.teach(lessons(n)) for row, n in taught.items()}
    hour = np.vstack(clips)[: 3600 * RATE]
    window, lesson = dict.fromkeys(models, math.inf), dict.fromkeys(models, math.inf)
    for row, model in [*models.items()] * 6:
        stream, began = model.stream(adapt=True), time.perf_counter()
        windows = len(stream.push(hour))
        pushed = time.perf_counter()
        model.teach(lessons(["cycling"], LESSONS))
        window[row] = min(window[row], (pushed - began) / windows)
        lesson[row] = min(lesson[row], time.perf_counter() - pushed)
    rows = [
        (row, f"{1e6 * s:.0f}", f"{s / window['None']:.1f}", f"{lesson[row]:.2f}")
        for row, s in window.items()
    ]
    print_table("Lessons, Microseconds per window, Ratio, Seconds for one more lesson", rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--harth", help="HARTH as a zip, to time a day of real free living too")
    arguments = parse_arguments(parser)
    hapt = moa_ossl.load(arguments.data)
    days: list[tuple[object, ...]] = []
    live: list[tuple[object, ...]] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for hours in (DAY, WEEK):
            write_day(folder / f"{hours}.csv", hours)
        write_day(day := folder / "accelerometer.csv", DAY, 3)
        beside_rules("A simulated day of walking", day)
        if arguments.harth:
            write_real_day(day, moa_ossl.load(arguments.harth))
            beside_rules("A day of free living", day)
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
