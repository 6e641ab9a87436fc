"""The commands that compare learners."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.cli import options as o
from moa_ossl.cli.quiet import printing_to_standard_error
from moa_ossl.comparison.stream_files import holds_instances
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.files import check_outputs, names_a_file, write_text
from moa_ossl.grids import to_terminal
from moa_ossl.io.hints import Hints


def compare(
    learner: Annotated[
        list[str],
        Option(
            metavar="SPEC",
            help="A MOA command line, a method's name, last-label, or module:callable. Repeat it "
            "for each.",
        ),
    ],
    data: o.Data = o.DEFAULT_DATA,
    label_share: Annotated[
        str,
        Option(
            metavar="LIST",
            help="The share of the tested labels that a learner gets. List several for a curve.",
        ),
    ] = "0",
    ask: Annotated[
        str, Option(metavar="HOW", help="Which labels to ask for: random or uncertain.")
    ] = "random",
    delay: Annotated[
        int, Option(metavar="N", help="Predict this many further windows before a label arrives.")
    ] = 0,
    gate: Annotated[
        float,
        Option(
            metavar="SHARE", help="How sure a prediction must be for the learner to train on it."
        ),
    ] = 0.999,
    repeats: Annotated[
        int, Option(metavar="N", help="Run N times, with other labels, seeds and training orders.")
    ] = 1,
    group: Annotated[
        str | None,
        Option(
            metavar="COLUMN",
            help="For a stream: test on each value of this column in turn, as on a user.",
        ),
    ] = None,
    train_share: Annotated[
        float | None,
        Option(
            metavar="SHARE",
            help="For a stream with no --group: train on this share of its start. Default: 0.2.",
        ),
    ] = None,
    class_column: Annotated[
        str | None,
        Option(
            metavar="COLUMN",
            help="For a stream: the name of the class, or its number from 1. Default: the last.",
        ),
    ] = None,
    ignore_columns: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="For a stream: columns that no learner is to be given."),
    ] = None,
    labels: Annotated[
        Path | None,
        o.file_option(
            "For a stream: its classes, one on each line. Default: NAME.labels beside NAME.data."
        ),
    ] = None,
    plot: Annotated[
        Path | None, o.file_option("Draw the learners together, as PNG, PDF or SVG.")
    ] = None,
    json: o.Json = None,
    csv: Annotated[Path | None, o.file_option("Write each user's results as CSV.")] = None,
    markdown: Annotated[Path | None, o.file_option("Write Markdown.")] = None,
    latex: Annotated[Path | None, o.file_option("Write LaTeX.")] = None,
    html: Annotated[
        Path | None, o.file_option("Write a page with the learning curves.", "--html", "--report")
    ] = None,
    accelerometer_only: o.AccelerometerOnly = False,
    *,
    protocol: o.ProtocolOptions,
    execution: o.ExecutionOptions,
    hints: o.HintOptions,
) -> None:
    """Compare any learners, on recordings or a stream.

    A stream is one table, named with --data: an ARFF file, or text such as CSV, which may be
    zipped. If a run is interrupted, the same command resumes from a journal beside its first
    output file.

    \b
    Examples:
      moa-ossl compare --learner paper --learner personal --html compared.html
      moa-ossl compare --learner "lazy.kNN -k 5" --learner sklearn.naive_bayes:GaussianNB
      moa-ossl compare --data elec.arff --learner paper --label-share 0.01,0.05 --plot curve.pdf
    """
    from moa_ossl.comparison import compare as comparing
    from moa_ossl.comparison.budget import Budget
    from moa_ossl.comparison.result import Comparisons
    from moa_ossl.comparison.sentences import how_it_was_read

    # These check their own values, before the data is read.
    budgets = tuple(Budget(share, ask, delay) for share in o.items(label_share, float))
    if plot:
        from moa_ossl.io.plotting import picture_format

        picture_format(plot)
    texts = (json, csv, markdown, latex, html)
    files = [path for path in (*texts, plot) if path and names_a_file(path)]
    journal = Path(f"{files[0]}.journal") if files else None
    outputs = (*texts, plot, journal)
    source: Path | Dataset
    if len(data.paths) == 1 and holds_instances(source := data.paths[0]):
        if accelerometer_only or data.placement or hints != Hints():
            raise OsslError(
                f"{source}: is read as a stream of instances. Leave out the options that describe "
                "a recording, or name a folder with two people's recordings."
            )
        check_outputs(outputs, [*data.paths, labels])
    else:
        with comparing.naming_the_kinds_of_stream():
            source = o.load_data(
                data, outputs, execution.progress, (), accelerometer_only, hints=hints
            )
    opened = comparing.open_data(
        source,
        group,
        train_share,
        class_column=class_column,
        ignore_columns=ignore_columns or (),
        labels=labels,
    )
    if not isinstance(opened, Dataset):  # This comes first, so that a wrong run can be stopped.
        o.show(to_terminal(how_it_was_read(opened.describe())) + "\n", *outputs)
    with printing_to_standard_error():
        found = comparing.compare_budgets(
            opened, learner, budgets, protocol, execution, gate, repeats, journal
        )
    result = found[0] if len(found) == 1 else Comparisons(tuple(found))
    writers = (result.to_json, result.to_csv, result.to_markdown, result.to_latex, result.to_html)
    for path, writer in zip(texts, writers, strict=True):
        if path:
            write_text(path, writer())
    if plot:
        result.plot(plot)
    o.show(to_terminal(result.document(reading=False)), *outputs)
    if journal:
        journal.unlink(missing_ok=True)
    _require_no_failure(result.failures)


def beyond(
    data: Annotated[
        list[Path] | None,
        Argument(metavar="[DATA]...", help="Data sets to run in turn. Default: HAPT."),
    ] = None,
    json: o.Json = None,
    *,
    protocol: o.ProtocolOptions,
    execution: o.ExecutionOptions,
) -> None:
    """Compare eight learners, with 0, 1 and 5% of labels.

    \b
    Example:
      moa-ossl beyond hapt.zip harth.zip --json beyond.json
    """
    from moa_ossl.comparison import beyond as experiment
    from moa_ossl.comparison.result import Comparisons

    found = []
    for source in [o.Sources((path,)) for path in data or ()] or [o.DEFAULT_DATA]:
        dataset = o.load_data(source, [json], execution.progress, data or ())
        # The faster learners give the same votes.
        with printing_to_standard_error():
            comparisons = experiment.run(dataset, protocol, replace(execution, fast=True))
        o.show(to_terminal(experiment.document(comparisons)) + "\n", json)
        found += comparisons
    if json:
        write_text(json, Comparisons(tuple(found)).to_json())
    _require_no_failure({name for one in found for name in one.failures})


def _require_no_failure(names: Collection[str]) -> None:
    if names:
        raise OsslError(
            f"Some learners failed: {', '.join(names)}. The other results are complete."
        )
