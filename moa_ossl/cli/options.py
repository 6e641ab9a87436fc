"""Options that several commands share."""

import gc
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

from typer import Option

from moa_ossl.bridge.jvm import start_jvm_meanwhile
from moa_ossl.cli.groups import Group
from moa_ossl.datasets.loading import find_data, load
from moa_ossl.datasets.recording import Dataset
from moa_ossl.errors import OsslError
from moa_ossl.evaluation.execution import Execution
from moa_ossl.evaluation.protocol import Protocol
from moa_ossl.files import check_outputs, is_standard_output
from moa_ossl.grids import printable
from moa_ossl.io.hints import Hints
from moa_ossl.methods import METHODS
from moa_ossl.methods.paper.members import split_members
from moa_ossl.progress import working

T = TypeVar("T")


def _text(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, show_default=False)


def file_option(text: str, *names: str) -> Any:
    return Option(*names, metavar="FILE", help=text, show_default=False, readable=False)


@dataclass(frozen=True)
class Sources:
    """The data sets that a command line names."""

    paths: tuple[Path, ...] = ()
    placement: str | None = None

    def find(self) -> list[Path | None]:
        return [find_data(path) for path in self.paths or (None,)]

    def load(self, **options: Any) -> Dataset:
        return load(self.paths or None, placement=self.placement, **options)


def _sources(
    data: Annotated[
        list[Path] | None,
        _text(
            "PATH",
            "A zip or folder of HAPT, MotionSense, WISDM, DSADS, HARTH, HAR70+ or your own "
            "labelled recordings, or the word 'simulated'. Repeat the option to pool data "
            "sets. Default: MOA_OSSL_DATA, or else HAPT, which is downloaded once.",
        ),
    ] = None,
    placement: Annotated[
        str | None,
        _text(
            "WHERE",
            "Which of a data set's sensors to use: thigh (default), torso or arm in DSADS, "
            "back in HARTH, or all.",
        ),
    ] = None,
) -> Sources:
    return Sources(tuple(data or ()), placement)


DEFAULT_DATA = Sources()
Data = Annotated[Sources, Group(_sources)]
Labels = Annotated[
    Path | None,
    file_option("The labels of a single recording, in a file with the columns start,end,activity."),
]
Rows = Annotated[
    Path, file_option("The CSV file to write. Default: standard output.", "--output", "-o")
]
Json = Annotated[Path | None, file_option("Write JSON ('-' for standard output).", "--json")]
PerUser = Annotated[Path | None, file_option("Write each user's results as CSV.")]
AccelerometerOnly = Annotated[bool, Option("--accelerometer-only", help="Ignore the gyroscope.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress.")]
MethodName = Annotated[
    str, Option("--method", metavar="NAME", help=f"One of: {', '.join(METHODS)}.")
]
Window = Annotated[
    int | None, _text("N", "The number of samples in a window. Default: 200, which is 4 s.")
]
Overlap = Annotated[
    float | None, _text("SHARE", "The share of a window that overlaps the next one. Default: 0.7.")
]
Users = Annotated[str | None, _text("LIST", "Users to test on, each in turn, such as 1-20,25.")]


def _settings(
    window: Window = None,
    overlap: Overlap = None,
    gate: Annotated[
        float | None,
        _text(
            "SHARE",
            "How sure a prediction must be for the learner to train on it. Default: 0.999, "
            "or 0.9 for the personal method.",
        ),
    ] = None,
    members: Annotated[
        str | None,
        _text(
            "A,B",
            "The ensemble's members, as MOA's command line names them. Default: "
            "bayes.NaiveBayes,trees.HoeffdingTree,lazy.kNN.",
        ),
    ] = None,
    agreement: Annotated[
        str | None,
        _text(
            "WHO",
            "Whether all members must be that sure (unanimous, the default) or most of them "
            "(majority).",
        ),
    ] = None,
    rule: Annotated[
        str | None, _text("NAME", "Voting rule: confidence (default) or democratic.")
    ] = None,
    without: Annotated[
        str | None,
        _text(
            "A,B",
            "Parts of the personal method to leave out: filter (the forward filter), "
            "borders (the border states), bearings (the gravity references) or shift (MAP "
            "adaptation of the means).",
        ),
    ] = None,
    orientation: Annotated[
        str | None,
        _text(
            "HOW",
            "Whether the personal method should use or ignore the phone's angle in "
            "training. Default: ignore for public data sets, and use for your own "
            "recordings.",
        ),
    ] = None,
) -> dict[str, Any]:
    return given(
        window=window,
        overlap=overlap,
        gate=gate,
        members=None if members is None else split_members(members),
        agreement=agreement,
        rule=rule,
        without=None if without is None else items(without, str),
        orientation=orientation,
    )


def _protocol(
    scoring: Annotated[
        str,
        Option(
            metavar="RULE",
            help="When a prediction is right: its activity is anywhere in the window (present, as "
            "in the paper), fills 30% of it (thirty), or fills more than any other (strict).",
        ),
    ] = "present",
    users: Users = None,
    train_users: Annotated[
        str | None, _text("LIST", "Users to train on. Default: all the others.")
    ] = None,
    tilt: Annotated[
        float | None,
        _text("DEGREES", "Turn each tested user's phone by this angle, about a random axis."),
    ] = None,
    uncut: Annotated[
        bool,
        Option(
            "--uncut",
            help="Give the learner whole recordings, with their unlabelled parts. Windows that "
            "are at least half labelled are scored.",
        ),
    ] = False,
    shuffle: Annotated[
        bool, Option("--shuffle", help="Put each tested user's activities in a random order.")
    ] = False,
    order: Annotated[
        int,
        Option(
            metavar="SEED",
            help="Shuffle the training users with this seed. 0 keeps the paper's order.",
        ),
    ] = 0,
    seed: Annotated[
        int,
        Option(
            metavar="N",
            help="The seed for --tilt, for --shuffle and for any learner that is random.",
        ),
    ] = 0,
) -> Protocol:
    return Protocol(scoring, users, train_users, tilt, uncut, shuffle, order, seed)


def _execution(
    fast: Annotated[
        bool,
        Option(
            "--fast",
            help="Use our faster versions of MOA's three learners, which give the same votes.",
        ),
    ] = False,
    jobs: Annotated[
        int | None,
        _text("N", "How many users to test at the same time. Default: one for each core."),
    ] = None,
    scheduler: Annotated[
        str | None, _text("ADDRESS", "Run the folds on this Dask scheduler.")
    ] = None,
    quiet: Quiet = False,
) -> Execution:
    return Execution(jobs, fast, scheduler, not quiet)


def _hints(
    time_column: Annotated[str | None, _text("COLUMN", "The time column's name or number.")] = None,
    acc_columns: Annotated[str | None, _text("X,Y,Z", "The accelerometer's columns.")] = None,
    gyro_columns: Annotated[str | None, _text("X,Y,Z", "The gyroscope's columns.")] = None,
    time_unit: Annotated[
        str | None, _text("UNIT", "The unit of the times: s, ms, us, ns or days.")
    ] = None,
    acc_unit: Annotated[
        str | None,
        _text("UNIT", "The accelerometer's unit: g, m/s2, mg, or counts such as 8192/g."),
    ] = None,
    gyro_unit: Annotated[str | None, _text("UNIT", "The gyroscope's unit: rad/s or deg/s.")] = None,
    rate: Annotated[
        float | None, _text("HZ", "The number of rows per second, for a file with no time column.")
    ] = None,
    sign: Annotated[
        str | None,
        _text(
            "WHOSE",
            "The accelerometer's sign: android if z is +1 g when the phone lies face up, or "
            "apple if it is -1 g.",
        ),
    ] = None,
    timezone: Annotated[
        str | None,
        _text(
            "NAME",
            "The time zone in which to show times that were recorded in UTC, such as "
            "Europe/Lisbon.",
        ),
    ] = None,
) -> Hints:
    acc, gyro = (
        tuple(name.strip() for name in text.split(",")) if text else ()
        for text in (acc_columns, gyro_columns)
    )
    return Hints(time_column, acc, gyro, time_unit, acc_unit, gyro_unit, rate, sign, timezone)


MethodOptions = Annotated[dict[str, Any], Group(_settings)]
"""The method's settings that were given."""
ProtocolOptions = Annotated[Protocol, Group(_protocol)]
ExecutionOptions = Annotated[Execution, Group(_execution)]
HintOptions = Annotated[Hints, Group(_hints)]


def given(**settings: Any) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def load_data(
    data: Sources,
    outputs: Iterable[Path | None],
    progress: bool,
    other_inputs: Iterable[Path | None] = (),
    accelerometer_only: bool = False,
    **options: Any,
) -> Dataset:
    """Check the outputs, then load."""
    check_outputs(outputs, [*data.find(), options.get("labels"), *other_inputs])
    start_jvm_meanwhile()
    # A download has a bar of its own.
    with working("Reading", progress and data.find() != [None]):
        dataset = data.load(progress=progress, **options)
    gc.freeze()  # as in `main`, for what loading and the JVM have imported
    return dataset.without_gyroscope() if accelerometer_only else dataset


def items(text: str, kind: Callable[[str], T]) -> tuple[T, ...]:
    """The distinct values in a comma-separated list."""
    try:
        return tuple(dict.fromkeys(kind(item.strip()) for item in text.split(",")))
    except ValueError:
        raise OsslError(
            f"{text!r} is not a list of {'whole ' if kind is int else ''}numbers. "
            "Separate them with commas."
        ) from None


def show(result: object, *outputs: Path | None) -> None:
    """Print for the reader, keeping out of the way of an output sent to standard output."""
    print(
        printable(str(result)),
        file=sys.stderr if any(map(is_standard_output, outputs)) else sys.stdout,
        flush=True,
    )
