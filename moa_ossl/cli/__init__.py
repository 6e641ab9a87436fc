"""The `moa-ossl` command. Commands are thin, and import heavy libraries only when they run."""

import gc
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from typing import NoReturn

import typer

from moa_ossl.cli import (
    classify,
    compare,
    doctor,
    evaluate,
    experiments,
    live,
    model,
    plot,
    recordings,
    study,
)
from moa_ossl.cli.groups import expand_groups
from moa_ossl.cli.interrupts import ending_on_signals, exit_now, interrupted
from moa_ossl.errors import OsslError, OsslWarning
from moa_ossl.grids import printable
from moa_ossl.version import __version__

INTERRUPTED = 130
"""The exit status after Ctrl-C."""

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    experiments.table,
    experiments.audit,
    evaluate.evaluate,
    compare.compare,
    compare.beyond,
    experiments.sweep,
    experiments.features,
    recordings.convert,
    recordings.train,
    classify.classify,
    study.study,
    live.live,
    model.model,
    plot.plot,
    doctor.doctor,
):
    app.command()(expand_groups(command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"moa-ossl {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Activity recognition with online semi-supervised learning, on MOA.

    Each command's --help has examples.
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command line, by default the process's own, and exit."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    warnings.simplefilter("always", OsslWarning)
    say_once = cache(partial(_say, "warning"))  # a recording may be read several times
    warnings.showwarning = lambda message, *_, **__: say_once(str(message))
    # JPype runs Python's collector after each of Java's. This spares it the imported modules.
    gc.freeze()
    with ending_on_signals():
        try:
            app(arguments, prog_name="moa-ossl")
        except OsslError as error:
            _fail(error)
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            _fail(f"{where}{error.strerror or error}. Check the path, its rights and the disk.")


def _say(kind: str, message: object) -> None:
    with suppress(OSError):  # A closed terminal must not stop the results from being saved.
        print(f"{kind}: {printable(str(message))}", file=sys.stderr)


def _fail(message: object) -> NoReturn:
    if not interrupted():
        _say("error", message)
    exit_now(1)
