"""The command that scores a method or a saved model."""

from pathlib import Path
from typing import Annotated

from typer import Option

from moa_ossl.cli import options as o
from moa_ossl.cli.opening import load_model
from moa_ossl.errors import OsslError
from moa_ossl.evaluation import evaluate as evaluation
from moa_ossl.evaluation.run import per_user_csv
from moa_ossl.files import write_text
from moa_ossl.methods import METHODS, make_method


def evaluate(
    data: o.Data = o.DEFAULT_DATA,
    method: Annotated[
        str | None,
        Option(metavar="NAME", help=f"One of: {', '.join(METHODS)}. Default: paper."),
    ] = None,
    model: Annotated[
        Path | None, o.file_option("Score this saved model, or 'everyday', and train nothing.")
    ] = None,
    labels: o.Labels = None,
    json: o.Json = None,
    per_user: o.PerUser = None,
    plot: Annotated[
        Path | None, o.file_option("Draw the confusion matrices: .png, .svg or .pdf.")
    ] = None,
    accelerometer_only: o.AccelerometerOnly = False,
    *,
    protocol: o.ProtocolOptions,
    settings: o.MethodOptions,
    execution: o.ExecutionOptions,
    hints: o.HintOptions,
) -> None:
    """Score a method or a saved model, frozen and adapting.

    A method is trained on all users but one, and tested on that one, for each user in turn. That
    says little about other phones and placements: for those, score a model on other data.

    \b
    Examples:
      moa-ossl evaluate --data hapt.zip --method personal --plot confusion.png
      moa-ossl evaluate --data my-data --model everyday
    """
    if model and (method or settings):
        option = "method" if method else next(iter(settings))
        raise OsslError(f"{model}: keeps its own method and settings. Leave out --{option}.")
    if plot:
        from moa_ossl.evaluation import confusion_plot
        from moa_ossl.io import plotting

        plotting.picture_format(plot)
    subject = load_model(model) if model else make_method(method or "paper", settings)
    outputs = (json, per_user, plot)
    dataset = o.load_data(
        data, outputs, execution.progress, [model], accelerometer_only, labels=labels, hints=hints
    )
    result = evaluation.evaluate(dataset, subject, protocol, execution)
    if json:
        write_text(json, result.to_json())
    if per_user:
        write_text(per_user, per_user_csv(result.run, result.provenance))
    if plot:
        plotting.save(confusion_plot.plot_evaluation(result), plot)
    o.show(result, *outputs)
