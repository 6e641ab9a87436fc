"""The command that turns a study's folder into tables of people and days."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.bridge.jvm import start_jvm_meanwhile
from moa_ossl.cli import options as o
from moa_ossl.cli.opening import load_model
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.grids import Grid, to_terminal


def study(
    folder: Annotated[
        Path, Argument(metavar="FOLDER", help="Each file or folder at its top is one person.")
    ],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FOLDER", help="Where to write the results.")
    ],
    diary: Annotated[
        Path | None, o.file_option("Times in bed and not worn, such as person,start,end,what.")
    ] = None,
    valid_minutes: Annotated[
        float, Option(metavar="N", help="The least worn minutes of a valid day.")
    ] = 600,
    model: Annotated[Path, o.file_option("A model file. Default: the built-in model.")] = Path(
        "everyday"
    ),
    jobs: Annotated[
        int | None, Option(metavar="N", help="People to run side by side. Default: every core.")
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Run them on this Dask scheduler, which must see FOLDER."),
    ] = None,
    quiet: o.Quiet = False,
    *,
    hints: o.HintOptions,
) -> None:
    """Turn a folder of people into one table of people and days.

    Run it again to resume, or after a change. It redoes only what has changed.

    \b
    Examples:
      moa-ossl study recordings -o results
      moa-ossl study recordings -o results --diary diary.csv --valid-minutes 1200
    """
    start_jvm_meanwhile()
    from moa_ossl.studies import run

    execution = Execution(jobs, scheduler=scheduler, progress=not quiet)
    result = run.study(folder, output, load_model(model), diary, valid_minutes, hints, execution)
    checks, columns = result.checks, ["person", "status", "days", "valid_days"]
    rows = [list(map(str, row)) for row in checks[columns].to_numpy()]
    title = f"People: {len(checks)}. Unchanged since an earlier run: {result.reused}."
    closing = f"Wrote days.csv, checks.csv and index.html in {output}."
    o.show(to_terminal([Grid(title, columns, rows), closing]))
    if len(errors := checks.error[checks.status == run.FAILED]):
        raise OsslError("\nerror: ".join(errors))
