"""The command that draws raw signals."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.cli import options as o
from moa_ossl.cli.opening import load_model
from moa_ossl.datasets.loading import is_data_set, load
from moa_ossl.errors import OsslError
from moa_ossl.files import check_outputs
from moa_ossl.recognition.report.day import Day
from moa_ossl.recordings.labelled import find_labels, read_their_labels
from moa_ossl.recordings.opening import read_recording


def plot(
    recording: Annotated[
        Path, Argument(metavar="RECORDING", help="An app's export or plain table, or a data set.")
    ],
    output: Annotated[
        Path,
        o.file_option(
            "The picture to draw, as .png, .svg or .pdf. Default: plot.png.", "--output", "-o"
        ),
    ] = Path("plot.png"),
    labels: o.Labels = None,
    model: Annotated[
        Path | None,
        o.file_option("Show this model's predictions. Default: everyday, if there are no labels."),
    ] = None,
    adapt: Annotated[
        bool, Option("--adapt", help="Let the model adapt to the recording while it predicts.")
    ] = False,
    start: Annotated[
        float,
        Option(metavar="SECONDS", min=0, help="Where to start drawing, in seconds from the start."),
    ] = 0,
    end: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Where to stop drawing, in seconds from the start."),
    ] = None,
    *,
    hints: o.HintOptions,
) -> None:
    """Draw a recording with its labels or predictions.

    Of a data set, it draws a sample of each activity.

    \b
    Examples:
      moa-ossl plot my-day.zip --start 600 --end 720 -o walk.png
      moa-ossl plot walk.csv --labels notes.csv --model everyday
      moa-ossl plot hapt.zip -o activities.png
    """
    from moa_ossl.io import plotting
    from moa_ossl.recognition.report import plots

    plotting.picture_format(output)
    check_outputs([output], [recording, labels, model])
    if not labels and is_data_set(recording):
        if model or start or end:
            raise OsslError(f"{recording}: is a data set. Leave out --model, --start and --end.")
        plotting.save(plots.plot_samples(load(recording, hints=hints)), output)
        o.show(f"Wrote {output}.")
        return

    signal, labels = read_recording(recording, hints), labels or find_labels(recording)
    bands: dict[str, list[plots.Run]] = {}
    activities: tuple[str, ...] = ()
    if labels:
        found = read_their_labels(signal, recording, labels)
        bands["labels"] = [(label.activity, label.start, label.end) for label in found]
    if model or not labels:
        trained, day = load_model(model or Path("everyday")), Day(keep_runs=True)
        for batch in trained.stream(adapt).read(signal):
            day.add(batch)
        bands["predicted"], activities = day.runs, trained.activities
        # A label that names one of the model's activities takes its colour.
        same = {
            name: trained.contents.right_answers(name, activities)
            for name, *_ in bands.get("labels", ())
        }
        if labels:
            bands["labels"] = [
                (same[n][0] if len(same[n]) == 1 else n, a, b) for n, a, b in bands["labels"]
            ]
    length = signal.timing.length
    if not start < (end := min(length if end is None else end, length)):
        raise OsslError(f"{recording}: is {length:g} s long. Give 0 <= --start < --end within it.")
    names = tuple(dict.fromkeys([*activities, *(name for name, *_ in bands.get("labels", ()))]))
    figure = plots.plot_recording(signal, (start, end), bands, names, recording.name)
    plotting.save(figure, output)
    o.show(f"Wrote {output}.")
