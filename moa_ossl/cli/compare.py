"""The commands that compare learners."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.cli import options as o
from moa_ossl.errors import OsslError
from moa_ossl.files import to_json, write_text
from moa_ossl.grids import to_terminal


def compare(
    learner: Annotated[
        list[str],
        Option(
            metavar="SPEC",
            help="A MOA command line, a method's name, or module:callable. Repeat it for each.",
        ),
    ],
    data: o.Data = o.DEFAULT_DATA,
    label_share: Annotated[
        float, Option(metavar="SHARE", help="Give this share of each tested user's labels.")
    ] = 0,
    ask: Annotated[
        str, Option(metavar="HOW", help="Ask for them at random, or when uncertain.")
    ] = "random",
    delay: Annotated[
        int, Option(metavar="N", help="Predict this many further windows before a label arrives.")
    ] = 0,
    gate: Annotated[
        float, Option(metavar="SHARE", help="The certainty at which the paper's gate opens.")
    ] = 0.999,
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
    """Compare any learners under the paper's protocol.

    \b
    Examples:
      moa-ossl compare --learner paper --learner personal --html compared.html
      moa-ossl compare --learner "lazy.kNN -k 5" --learner sklearn.naive_bayes:GaussianNB
      moa-ossl compare --learner paper --learner mine:MyLearner --label-share 0.05
    """
    from moa_ossl.evaluation.budget import Budget
    from moa_ossl.replication import compare as comparing

    Budget(label_share, ask, delay)  # checks its own values, before the data is read
    outputs = (json, csv, markdown, latex, html)
    dataset = o.load_data(data, outputs, execution.progress, (), accelerometer_only, hints=hints)
    result = comparing.compare(
        dataset,
        learner,
        protocol,
        execution,
        label_share=label_share,
        ask=ask,
        delay=delay,
        gate=gate,
    )
    writers = (result.to_json, result.to_csv, result.to_markdown, result.to_latex, result.to_html)
    for path, writer in zip(outputs, writers, strict=True):
        if path:
            write_text(path, writer())
    o.show(result, *outputs)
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
    """Compare six learners, with 0, 1 and 5% of labels.

    \b
    Example:
      moa-ossl beyond hapt.zip harth.zip --json beyond.json
    """
    from moa_ossl.replication import beyond as experiment

    found = []
    for source in [o.Sources((path,)) for path in data or ()] or [o.DEFAULT_DATA]:
        dataset = o.load_data(source, [json], execution.progress, data or ())
        # The faster learners give the same votes.
        comparisons = experiment.run(dataset, protocol, replace(execution, fast=True))
        o.show(to_terminal(experiment.document(comparisons)) + "\n", json)
        found += comparisons
    if json:
        write_text(json, to_json({"comparisons": [one.to_dict() for one in found]}))
    _require_no_failure({name for one in found for name in one.failures})


def _require_no_failure(names: Collection[str]) -> None:
    if names:
        raise OsslError(f"Some learners failed: {', '.join(names)}. The others' results are whole.")
