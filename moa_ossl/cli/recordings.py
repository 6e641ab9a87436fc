"""Commands that clean a recording, and that train on labelled ones."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.cli import options as o
from moa_ossl.cli.opening import UntilFault, open_recording
from moa_ossl.features.windows import Sliding
from moa_ossl.files import STANDARD_STREAM, atomic, check_outputs
from moa_ossl.grids import to_terminal
from moa_ossl.io.units import RATE, SIGNAL_HEADER
from moa_ossl.methods import make_method
from moa_ossl.progress import working
from moa_ossl.recognition import model as models
from moa_ossl.recordings.signal import signal_rows

Recording = Annotated[
    Path,
    Argument(
        metavar="RECORDING",
        help="An app's export or plain table: a file, folder or zip. '-' reads standard input.",
    ),
]


def convert(
    recording: Recording,
    output: o.Rows = STANDARD_STREAM,
    quiet: o.Quiet = False,
    *,
    hints: o.HintOptions,
) -> None:
    """Write a recording as one clean 50 Hz signal.

    \b
    Examples:
      moa-ossl convert export.zip -o clean.csv
      moa-ossl convert log.csv --acc-columns 2,3,4 --rate 100 -o clean.csv
    """
    check_outputs([output], [recording])
    signal = open_recording(recording, hints)
    chunks = UntilFault(signal, signal.live)
    with atomic(output) as file, working("Converting", not quiet and not signal.live) as reach:
        header = SIGNAL_HEADER
        for chunk in chunks:
            file.write((header + signal_rows(chunk)).encode())
            header = ""
            reach((chunk.start + len(chunk.samples)) / RATE)
        if not chunks.fault:
            signal.require_window(Sliding().size)
    chunks.report(output)
    o.show("\n".join(signal.recognised), output)


def train(
    output: Annotated[Path, o.file_option("The model file.", "--output", "-o")],
    data: o.Data = o.DEFAULT_DATA,
    labels: o.Labels = None,
    method: o.MethodName = "personal",
    users: Annotated[str | None, Option(metavar="LIST", help="Train on only these users.")] = None,
    accelerometer_only: o.AccelerometerOnly = False,
    *,
    settings: o.MethodOptions,
    hints: o.HintOptions,
    quiet: o.Quiet = False,
) -> None:
    """Train a model on labelled recordings.

    \b
    Examples:
      moa-ossl train --data hapt.zip -o generic.model
      moa-ossl train --data walk.csv --labels notes.csv -o mine.model
    """
    chosen = make_method(method, settings)
    dataset = o.load_data(
        data, [output], not quiet, (), accelerometer_only, labels=labels, hints=hints
    ).only(users)
    with working("Training", not quiet):
        trained = models.train(dataset, chosen)
    trained.save(output)
    summary = (
        f"Wrote {output}: the {chosen.name} method, trained on {dataset.name} data. "
        f"Users: {len(dataset.users)}. Gyroscope: {'yes' if dataset.channels > 3 else 'no'}. "
        f"Activities: {', '.join(trained.activities)}."
    )
    o.show(to_terminal([summary]), output)
