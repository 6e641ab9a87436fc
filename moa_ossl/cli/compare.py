"""The commands that compare learners."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.cli import options as o
from moa_ossl.cli.quiet import printing_to_standard_error
from moa_ossl.comparison.streams import holds_instances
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
            metavar="LIST", help="Give this share of the tested labels. List several for a curve."
        ),
    ] = "0",
    ask: Annotated[
        str, Option(metavar="HOW", help="Ask for them at random, or when uncertain.")
    ] = "random",
    delay: Annotated[
        int, Option(metavar="N", help="Predict this many further windows before a label arrives.")
    ] = 0,
    gate: Annotated[
        float, Option(metavar="SHARE", help="The certainty at which the paper's gate opens.")
    ] = 0.999,
    repeats: Annotated[
        int, Option(metavar="N", help="Run so often, with other labels, seeds and training order.")
    ] = 1,
    group: Annotated[
        str | None,
        Option(
            metavar="COLUMN",
            help="If --data is an ARFF or CSV file, the column whose values take the users' place.",
        ),
    ] = None,
    train_share: Annotated[
        float | None,
        Option(
            metavar="SHARE",
            help="With such a file and no --group, how much of its start trains. Default: 0.2.",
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
    """Compare any learners, on recordings or an ARFF or CSV stream.

    A stream's last column is the class. After a kill, the same command resumes from a journal
    beside its first output.

    \b
    Examples:
      moa-ossl compare --learner paper --learner personal --html compared.html
      moa-ossl compare --learner "lazy.kNN -k 5" --learner sklearn.naive_bayes:GaussianNB
      moa-ossl compare --data elec.arff --learner paper --label-share 0.01,0.05 --plot curve.pdf
    """
    from moa_ossl.comparison import compare as comparing
    from moa_ossl.comparison.budget import Budget
    from moa_ossl.comparison.result import Comparisons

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
        check_outputs(outputs, data.paths)
    else:
        source = o.load_data(data, outputs, execution.progress, (), accelerometer_only, hints=hints)
    opened = comparing.open_data(source, group, train_share)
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
    o.show(result, *outputs)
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
        raise OsslError(f"Some learners failed: {', '.join(names)}. The others' results are whole.")
