"""The command that classifies a recording, and teaches a model."""

import gc
import os
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any, BinaryIO, NamedTuple

from typer import Argument, Option

from moa_ossl.bridge.jvm import start_jvm_meanwhile
from moa_ossl.cli import options as o
from moa_ossl.cli.opening import UntilFault, load_model, open_recording
from moa_ossl.cli.saving import Saver
from moa_ossl.errors import OsslError, warn
from moa_ossl.files import (
    STANDARD_STREAM,
    atomic,
    check_outputs,
    is_standard_output,
    names_a_file,
    to_json,
    write_text,
)
from moa_ossl.grids import Document, to_terminal
from moa_ossl.progress import working
from moa_ossl.recognition.model import Model
from moa_ossl.recognition.report.day import Day
from moa_ossl.recognition.report.day_summary import ReportClock, summarise_recording
from moa_ossl.recognition.report.placement import PLACEMENTS, check_placement, placement_notice
from moa_ossl.recognition.report.rows import PredictionRows, timeline_csv
from moa_ossl.recordings.labelled import read_single
from moa_ossl.recordings.signal import Signal
from moa_ossl.studies.people import looks_like_a_study

Placement = Annotated[
    str | None,
    Option(
        metavar="PLACE",
        help=f"Where the sensor was worn: {', '.join(PLACEMENTS)}. It changes no figure, but you "
        "are warned if the model is not made for that place.",
    ),
]


def classify(
    inputs: Annotated[
        list[Path],
        Argument(
            metavar="[MODEL] RECORDING",
            help="A model file, or else the built-in everyday model is used. Then an app's export "
            "or plain table: a file, folder or zip. '-' reads standard input.",
        ),
    ],
    output: o.Rows = STANDARD_STREAM,
    adapt: Annotated[
        bool, Option("--adapt", help="Adapt the model to this person, by self-training as it goes.")
    ] = False,
    labels: Annotated[
        Path | None,
        o.file_option("First learn these labelled stretches: corrections, or new activities."),
    ] = None,
    save: Annotated[
        Path | None, o.file_option("Write the model as it is at the end. It may replace MODEL.")
    ] = None,
    report: Annotated[Path | None, o.file_option("Write the day as an HTML page.")] = None,
    json: o.Json = None,
    plot: Annotated[Path | None, o.file_option("Draw the timeline: .png, .svg or .pdf.")] = None,
    clock_times: Annotated[
        bool,
        Option("--clock-times", help="Add start_time and end_time to the rows and the timeline."),
    ] = False,
    resume: Annotated[
        bool,
        Option(
            "--resume",
            help="Say that this recording continues from the sample at which MODEL was saved.",
        ),
    ] = False,
    quiet: o.Quiet = False,
    timeline: Annotated[
        Path | None,
        o.file_option("Write a row for each bout of activity, smoothed over the whole recording."),
    ] = None,
    placement: Placement = None,
    *,
    hints: o.HintOptions,
) -> None:
    """Say what was done when in a recording.

    \b
    Examples:
      moa-ossl classify my-day.zip -o windows.csv --timeline bouts.csv --report my-day.html
      moa-ossl classify monday.zip --labels notes.csv --save mine.model -o monday.csv
      moa-ossl classify mine.model tuesday.zip --adapt --save mine.model -o tuesday.csv
    """
    if len(inputs) > 2:
        raise OsslError(f"{inputs[2]}: is one file too many. Name a model, and one recording.")
    check_placement(placement)
    model, recording = [Path("everyday"), *inputs][-2:]
    check_outputs([output, timeline, report, json, plot, save], [recording, labels])
    check_outputs([output, timeline, report, json, plot], [model])
    if labels and recording == STANDARD_STREAM:
        raise OsslError("Labels cannot be learned from standard input. Name the recording's file.")
    if plot:
        from moa_ossl.io import plotting

        plotting.picture_format(plot)
    start_jvm_meanwhile()
    if looks_like_a_study(recording):
        warn(
            f"{recording}: is read as one person's recording. If it holds several people's, run: "
            f"moa-ossl study {recording} -o results"
        )
    saver = Saver(save)
    signal, trained = open_recording(recording, hints), load_model(model)
    notes, offset = [], trained.contents.next_sample_seconds if resume else 0
    notice = placement_notice(trained, placement, recording.name)
    if notice.is_warning:
        warn(notice.text)
    if labels:
        with working("Learning the labels", not quiet):
            trained = trained.teach(read_single(recording, labels, hints, True, offset))
        notes.append(f"Taught: {', '.join(trained.provenance['taught'][-1]['activities'])}.")
        if not save:
            notes.append("To keep that, pass --save.")

    views = _Views(timeline, report, json, plot)
    stream, day = trained.stream(adapt, resume), Day(keep_runs=any(views))
    follower = stream.follow(lambda spans: day.extend(spans, follower.names))
    echo = signal.live and not any(map(is_standard_output, (output, save, *views)))
    targets = [output, STANDARD_STREAM] if echo else [output]
    rows = PredictionRows(signal if clock_times else None, offset)
    source = UntilFault(stream.read(signal), signal.live)
    with saver:
        with ExitStack() as stack:
            files = [stack.enter_context(atomic(target)) for target in targets]
            reach = stack.enter_context(working("Classifying", not quiet and not signal.live))
            for batch in source:
                if batch and not day.windows:
                    gc.freeze()  # as in `main`, for what reading and the JVM have imported
                day.count(batch)
                source.fault = _write(rows.text(batch).encode(), targets, files, signal.live)
                if source.fault:
                    break
                if batch:
                    reach(batch[-1].end - offset)
                if batch and signal.live:
                    saver.save_now_and_then(stream.save, batch[-1].end - offset)
        if signal.live:
            saver.save(stream.save)
        follower.finish()
        about = {"recording": recording.name, "model": trained.source, "adapting": adapt}
        _write_views(views, day, signal, trained, about, clock_times, placement)
        source.report(output, *views)
        said: Document = [
            " ".join([*signal.recognised, *notes]),
            day.grid(),
            *day.cautions(),
            *([] if notice.is_warning else [notice.text]),
            *day.worth_labelling(),
        ]
        o.show(to_terminal(said), *targets, save, *views)
        sys.stdout.flush()
    # The model comes last, so that a run which fails can be repeated without learning twice.
    if not signal.live:
        saver.save(stream.save)


class _Views(NamedTuple):
    """The outputs that are made from the timeline."""

    timeline: Path | None
    report: Path | None
    json: Path | None
    plot: Path | None


def _write_views(
    views: _Views,
    day: Day,
    signal: Signal,
    model: Model,
    about: dict[str, Any],
    clock_times: bool,
    placement: str | None,
) -> None:
    if views.timeline:
        wall = signal.timing.wall if clock_times else None
        write_text(views.timeline, timeline_csv(day.spans.bouts(), list(day.seconds), wall))
    if views.report or views.json:
        if not day.windows:
            raise OsslError(f"{signal.where}: completes no window. Leave out --report and --json.")
        summary = about | summarise_recording(day, signal, model)
        clock = ReportClock(signal.timing.wall)
        if views.json:
            write_text(views.json, to_json(summary))
        if views.report:
            from moa_ossl.recognition.report.day_page import to_html

            write_text(views.report, to_html(day, clock, model, summary, placement))
    if views.plot:
        from moa_ossl.io import plotting
        from moa_ossl.recognition.report import plots

        plotting.save(plots.plot_day(day, model.activities, about["recording"]), views.plot)


def _write(text: bytes, targets: list[Path], files: list[BinaryIO], live: bool) -> OsslError | None:
    """Return the fault if a live run's reader has gone, so that its files can still be kept."""
    for target, file in zip(targets, files, strict=True):
        try:
            file.write(text)
            file.flush()
        except OSError as error:
            if not live or names_a_file(target):
                raise
            # What is still buffered would fail again when the file is closed.
            os.dup2(os.open(os.devnull, os.O_WRONLY), file.fileno())
            return OsslError(f"The rows' reader has gone ({error.strerror}), so the run ends.")
    return None
