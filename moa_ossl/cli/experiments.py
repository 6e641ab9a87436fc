"""Commands for replicators."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from moa_ossl.cli import options as o
from moa_ossl.datasets.loading import load
from moa_ossl.errors import OsslError, require_choice
from moa_ossl.evaluation.provenance import SIMULATED, describe
from moa_ossl.evaluation.run import per_user_csv
from moa_ossl.features import windows as cutting
from moa_ossl.features.statistics import PAPER_FEATURES, STATISTICS, of_statistics
from moa_ossl.features.windows import SPLICED
from moa_ossl.files import to_json, write_text
from moa_ossl.io import formats
from moa_ossl.methods import make_method
from moa_ossl.methods.paper.members import split_members
from moa_ossl.methods.paper.method import PaperMethod, Variation

Statistics = Annotated[
    str, Option("--features", metavar="A,B", help=f"Any of: {', '.join(STATISTICS)}.")
]
Splice = Annotated[
    str,
    Option(
        metavar="HOW",
        help="yes drops the unlabelled samples and joins the rest. The others cut whole "
        "recordings, and keep the windows that have any label (no-any), are at least half "
        "labelled (no-half) or are wholly labelled (no-whole).",
    ),
]


def table(
    number: Annotated[
        int, Argument(min=1, max=6, metavar="N", help="The table's number, from 1 to 6.")
    ],
    data: o.Data = o.DEFAULT_DATA,
    json: o.Json = None,
    csv: Annotated[Path | None, o.file_option("Write CSV.")] = None,
    markdown: Annotated[Path | None, o.file_option("Write Markdown.")] = None,
    latex: Annotated[Path | None, o.file_option("Write LaTeX.")] = None,
    per_user: o.PerUser = None,
    *,
    execution: o.ExecutionOptions,
    settings: o.MethodOptions,
    protocol: o.ProtocolOptions,
    features: Statistics = PAPER_FEATURES,
    splice: Splice = SPLICED,
    split: Annotated[
        float,
        Option(
            metavar="SHARE",
            help="For Tables 1 and 2: the share of each activity's instances to learn from.",
        ),
    ] = 0.5,
    recording: Annotated[
        Path | None,
        Option(
            metavar="PATH",
            help="For Table 6: your own labelled recordings, to use in place of the stand-in.",
        ),
    ] = None,
    labels: o.Labels = None,
) -> None:
    """Run one of the paper's tables, and show ours beside it.

    \b
    Examples:
      moa-ossl table 5 --data hapt.zip --fast
      moa-ossl table 5 --scoring strict --latex table5.tex
      moa-ossl table 5 --splice no-half --features median,std
    """
    from moa_ossl.replication import tables

    method = PaperMethod.with_settings(settings)
    if labels and not recording:
        raise OsslError("--labels labels the recording for Table 6. Pass --recording too.")
    if per_user and number < 5:
        raise OsslError(f"Table {number} has no per-user results. Leave out --per-user.")
    outputs = (json, csv, markdown, latex, per_user)
    dataset = o.load_data(
        data, outputs, execution.progress, (recording, labels), simulate_offline=True
    )
    own = load(recording, labels=labels) if recording else None
    result = tables.table(
        number,
        dataset,
        method,
        protocol,
        execution,
        own,
        features=features,
        splice=splice,
        split=split,
    )
    writers = (result.to_json, result.to_csv, result.to_markdown, result.to_latex)
    for path, writer in zip(outputs, writers, strict=False):
        if path:
            write_text(path, writer())
    if per_user and result.findings.run:
        write_text(per_user, per_user_csv(result.findings.run, result.provenance))
    o.show(result, *outputs)


def audit(
    data: o.Data = o.DEFAULT_DATA,
    output: Annotated[
        Path, o.file_option("The HTML report. Default: audit.html.", "--output", "-o")
    ] = Path("audit.html"),
    json: o.Json = None,
    figures: Annotated[
        Path | None, Option(metavar="FOLDER", help="Also write each figure to this folder.")
    ] = None,
    figure_format: Annotated[
        str, Option(metavar="KIND", help="The format of those figures: png, pdf or svg.")
    ] = "png",
    *,
    execution: o.ExecutionOptions,
) -> None:
    """Report how far to trust each of the paper's numbers.

    \b
    Example:
      moa-ossl audit --data hapt.zip --fast -o audit.html
    """
    from moa_ossl.io.plotting import FORMATS, save
    from moa_ossl.replication.audit import evidence, page
    from moa_ossl.replication.audit.figures import draw

    require_choice("kind of picture", figure_format, FORMATS)
    dataset = o.load_data(data, (output, json), execution.progress, simulate_offline=True)
    if figures:
        figures.mkdir(parents=True, exist_ok=True)
    gathered = evidence.gather(dataset, execution)
    found, drawn = page.conclusions(gathered), draw(gathered)
    write_text(output, page.to_html(gathered, found, drawn))
    if json:
        write_text(json, to_json(found))
    if figures:
        for name, figure in drawn.items():
            save(figure, figures / f"{name}.{figure_format}")
    caution = f" {SIMULATED}" if dataset.simulated else ""
    o.show(f"Wrote {output}.{caution}", output, json)


def sweep(
    output: Annotated[
        Path,
        o.file_option("The CSV file to write. Run the command again to resume.", "--output", "-o"),
    ],
    data: o.Data = o.DEFAULT_DATA,
    plot: Annotated[
        Path | None, o.file_option("The picture to draw. Default: the CSV file's name with .png.")
    ] = None,
    window: Annotated[
        str, Option(metavar="LIST", help="The numbers of samples in a window to try.")
    ] = "200",
    overlap: Annotated[str, Option(metavar="LIST", help="The overlaps of windows to try.")] = "0.7",
    gate: Annotated[
        str, Option(metavar="LIST", help="The thresholds for self-training to try.")
    ] = "0.999",
    members: Annotated[
        list[str] | None,
        Option(
            metavar="A,B",
            help="The members of one ensemble. Repeat the option to try several ensembles.",
        ),
    ] = None,
    seed: Annotated[
        str,
        Option(
            metavar="LIST",
            help="The seeds with which to shuffle the training users. 0 keeps the paper's order.",
        ),
    ] = "0",
    users: o.Users = None,
    *,
    execution: o.ExecutionOptions,
) -> None:
    """Run Table 5's ensembles over a grid of settings.

    \b
    Example:
      moa-ossl sweep --window 100,200 --gate 0.9,0.999 --fast -o grid.csv
    """
    from moa_ossl.evaluation import sweep as grids
    from moa_ossl.evaluation.sweep_plot import plot_sweep
    from moa_ossl.io.plotting import picture_format, save

    if not output.name or output.name == "-":
        raise OsslError("A sweep keeps its journal beside the CSV. Name a file with --output.")
    plot, journal = plot or output.with_suffix(".png"), Path(f"{output}.journal")
    picture_format(plot)
    grid = grids.ParameterGrid(
        o.items(window, int),
        o.items(overlap, float),
        o.items(gate, float),
        tuple(dict.fromkeys(map(split_members, members or ()))) or (PaperMethod().members,),
        o.items(seed, int),
    )
    dataset = o.load_data(data, (output, plot, journal), execution.progress)
    records = grids.sweep(dataset, grid, users, execution, journal)
    write_text(output, formats.to_csv(records))
    save(plot_sweep(records, dataset.simulated), plot)
    o.show(f"Wrote {output} ({len(records)} rows) and {plot}. Later sweeps reuse {journal}.")


def features(
    output: Annotated[Path, o.file_option("The ARFF file.", "--output", "-o")],
    data: o.Data = o.DEFAULT_DATA,
    method: o.MethodName = "paper",
    users: Annotated[
        str | None, Option(metavar="LIST", help="Write only these users, such as 1-20,25.")
    ] = None,
    window: o.Window = None,
    overlap: o.Overlap = None,
    uncut: Annotated[
        bool, Option("--uncut", help="Keep the unlabelled windows too, with a missing class.")
    ] = False,
    accelerometer_only: o.AccelerometerOnly = False,
    quiet: o.Quiet = False,
    with_users: Annotated[
        bool,
        Option(
            "--with-users",
            help="Add each window's user and the activities in it, for MOA's task "
            "EvaluateLeaveOneUserOut.",
        ),
    ] = False,
    perfect: Annotated[
        bool, Option("--perfect", help="Write one instance for each label, as in Tables 1 and 2.")
    ] = False,
    statistics: Statistics = PAPER_FEATURES,
    splice: Splice = SPLICED,
) -> None:
    """Write the windows' features as ARFF, the class last.

    \b
    Examples:
      moa-ossl features --users 1-29 -o train.arff
      moa-ossl features --with-users -o hapt.arff
    """
    from moa_ossl.io.arff import write_arff

    chosen = make_method(method, o.given(window=window, overlap=overlap))
    settings = {"method": chosen.name, "window": chosen.window, "overlap": chosen.overlap}
    feature_set = of_statistics(statistics)
    if perfect or splice != SPLICED or feature_set.name != PAPER_FEATURES:
        if chosen.name != PaperMethod.name:
            raise OsslError(
                "--perfect, --splice and --features vary the paper's method. Leave out --method."
            )
        chosen = Variation(chosen.window, chosen.overlap, feature_set=feature_set, splice=splice)
        settings |= {"features": feature_set.name, "splice": splice, "perfect": perfect}
    if perfect and (window or overlap is not None or uncut or splice != SPLICED):
        raise OsslError(
            "--perfect cuts at the labels. Leave out --window, --overlap, --uncut and --splice."
        )
    if with_users and uncut:
        raise OsslError("--with-users needs a class for every window. Use --splice, not --uncut.")
    dataset = o.load_data(data, [output], not quiet, (), accelerometer_only).only(users)
    dataset = chosen.select_channels(dataset)
    if perfect:
        windows = cutting.cut(dataset, cutting.perfect, feature_set)
    else:
        streams = dataset.as_streams() if chosen.sequential or with_users else dataset
        windows = chosen.instances(chosen.windows(streams, uncut))
    schema, rows = cutting.with_users(windows) if with_users else (windows.schema, windows.rows())
    origin = to_json({"data": describe(dataset), "settings": settings | {"uncut": uncut}}, None)
    relation = f"{dataset.name}-{dataset.sha256}"
    write_arff(output, relation, schema, rows.tolist(), origin.strip())
    o.show(f"Wrote {len(windows)} windows of {dataset.name} data to {output}.", output)
