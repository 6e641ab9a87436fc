"""The command that classifies a recording, and teaches a model."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.bridge.jvm import start_jvm_meanwhile
from moa_ossl.cli import options as o
from moa_ossl.datasets.own import read_single
from moa_ossl.errors import OsslError
from moa_ossl.files import STANDARD_STREAM, atomic, check_outputs, to_json, write_text
from moa_ossl.grids import Document, to_terminal
from moa_ossl.io.signal import Signal
from moa_ossl.models.stream import Prediction
from moa_ossl.progress import working
from moa_ossl.report.day import Day
from moa_ossl.report.day_summary import Clock, summarise_day
from moa_ossl.report.formats import PredictionRows, timeline_csv
from moa_ossl.version import __version__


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
    adapt: Annotated[bool, Option("--adapt", help="Self-train along the way.")] = False,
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
        bool, Option("--clock-times", help="Add the columns start_time and end_time.")
    ] = False,
    resume: Annotated[
        bool, Option("--resume", help="The recording goes on from where the model was saved.")
    ] = False,
    quiet: o.Quiet = False,
    timeline: Annotated[
        Path | None,
        o.file_option("Write a row per bout, judged with hindsight from the whole recording."),
    ] = None,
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
    model, recording = [Path("everyday"), *inputs][-2:]
    check_outputs([output, timeline, report, json, plot, save], [recording, labels])
    check_outputs([output, timeline, report, json, plot], [model])
    if labels and recording == STANDARD_STREAM:
        raise OsslError("Labels cannot be learned from standard input. Name the recording's file.")
    if plot:
        from moa_ossl.report import day_plot, plotting

        plotting.picture_format(plot)
    start_jvm_meanwhile()
    signal, trained = o.open_recording(recording, hints), o.load_model(model)
    notes = []
    if labels:
        with working("Learning the labels", not quiet):
            trained = trained.teach(read_single(recording, labels, hints, only_labelled=True))
        notes.append(f"Taught: {', '.join(trained.provenance['taught'][-1]['activities'])}.")
        notes += [] if save else ["To keep that, pass --save."]

    stream, day = trained.stream(adapt, resume), Day(keep_runs=any((timeline, plot, report, json)))
    follower = stream.follow(lambda spans: day.extend(spans, follower.names))
    targets = (
        {output, STANDARD_STREAM}
        if signal.live and STANDARD_STREAM not in (json, timeline)
        else {output}
    )
    offset = trained.contents.next_sample_seconds if resume else 0
    rows = PredictionRows(signal if clock_times else None, offset)
    _write_rows(stream.read(signal), signal, rows, day, targets, not quiet)
    if save:
        stream.save(save)
    follower.finish()
    if timeline:
        write_text(timeline, timeline_csv(day.spans.bouts(), list(day.seconds)))
    if report or json:
        if not day.windows:
            raise OsslError(f"{signal.where}: completes no window. Leave out --report and --json.")
        clock = Clock(signal.timing.wall)
        about = {"recording": recording.name, "model": trained.source, "adapting": adapt}
        origin = {
            "recognised": " ".join(signal.recognised),
            "base": trained.base,
            "moa_ossl": __version__,
        }
        summary = about | summarise_day(day, clock) | origin
        if json:
            write_text(json, to_json(summary))
        if report:
            from moa_ossl.report.day_page import to_html

            write_text(report, to_html(day, clock, trained.activities, summary))
    if plot:
        plotting.save(day_plot.plot_day(day, trained.activities, recording.name), plot)
    said: Document = [" ".join([*signal.recognised, *notes]), day.grid(), *day.worth_labelling()]
    o.show(to_terminal(said), *targets, save, timeline, report, json)


def _write_rows(
    batches: Iterable[list[Prediction]],
    signal: Signal,
    rows: PredictionRows,
    day: Day,
    targets: set[Path],
    progress: bool,
) -> None:
    with ExitStack() as stack:
        files = [stack.enter_context(atomic(target)) for target in targets]
        reach = stack.enter_context(working("Classifying", progress and not signal.live))
        for batch in batches:
            day.count(batch)
            text = rows.text(batch).encode()
            for file in files:
                file.write(text)
                file.flush()
            if batch:
                reach(batch[-1].end)
