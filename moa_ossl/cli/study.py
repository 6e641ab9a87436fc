"""The command that turns a study's folder into tables of people and days."""

import gc
from importlib import import_module
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.bridge.jvm import start_jvm_meanwhile
from moa_ossl.cli import options as o
from moa_ossl.cli.classify import Placement
from moa_ossl.cli.opening import load_model
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.grids import Grid, to_terminal
from moa_ossl.recognition.report.placement import placement_notice


def study(
    folder: Annotated[
        Path, Argument(metavar="FOLDER", help="Each file or folder at its top is one person.")
    ],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FOLDER", help="Where to write the results.")
    ],
    diary: Annotated[
        Path | None,
        o.file_option(
            "The times in bed and not worn, in a CSV file, a workbook or a folder of those. Use "
            "the columns person,start,end,what, or a layout of GGIR, ActiPASS or pyActigraphy."
        ),
    ] = None,
    valid_minutes: Annotated[
        float,
        Option(metavar="N", help="A day is valid if the sensor was worn for this many minutes."),
    ] = 600,
    model: Annotated[Path, o.file_option("A model file. Default: the built-in model.")] = Path(
        "everyday"
    ),
    jobs: Annotated[
        int | None,
        Option(
            metavar="N", help="How many people to classify at once. Default: one for each core."
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Use this Dask scheduler, whose workers must see FOLDER."),
    ] = None,
    quiet: o.Quiet = False,
    placement: Placement = None,
    nights_dated: Annotated[
        str | None,
        Option(
            metavar="evening|morning",
            help="Give morning if the diary dates each night by the day on which the person got "
            "up. Default: evening.",
        ),
    ] = None,
    *,
    hints: o.HintOptions,
) -> None:
    """Turn a folder of people into one table of people and days.

    Run it again to resume, or after a change. It redoes only what has changed, and it removes the
    results of anybody who is no longer in FOLDER.

    \b
    Examples:
      moa-ossl study recordings -o results --placement thigh
      moa-ossl study recordings -o results --diary diary.csv --valid-minutes 1200
    """
    start_jvm_meanwhile()
    from moa_ossl.studies import run

    import_module("pandas")  # The tables need it later, and it is imported while Java starts.
    gc.freeze()  # as in `main`
    execution = Execution(jobs, scheduler=scheduler, progress=not quiet)
    trained = load_model(model)
    result = run.study(
        folder, output, trained, diary, valid_minutes, hints, execution, placement, nights_dated
    )
    checks, columns = result.checks, ["person", "status", "days", "valid_days"]
    rows = [list(map(str, row)) for row in checks[columns].to_numpy()]
    title = f"People: {len(checks)}. Unchanged since an earlier run: {result.reused}."
    notice, names = placement_notice(trained, placement), [path.name for path in result.written]
    closing = [] if notice.is_warning else [notice.text]
    if (checks.status == run.WARNING).any():
        closing.append("Read each person's warnings in index.html before you use their figures.")
    closing.append(f"Wrote {', '.join(names[:-1])} and {names[-1]} in {output}.")
    o.show(to_terminal([Grid(title, columns, rows), *closing]))
    if len(errors := checks.error[checks.status == run.FAILED]):
        raise OsslError("\nerror: ".join(errors))
