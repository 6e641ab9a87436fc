"""The `moa-ossl` command. Commands are thin, and each is imported only when it runs."""

import gc
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from importlib import import_module
from typing import Any, NoReturn

import typer
from typer.core import TyperGroup
from typer.main import get_command

from moa_ossl.cli.groups import expand_groups
from moa_ossl.cli.interrupts import ending_on_signals, exit_now, interrupted
from moa_ossl.errors import OsslError, OsslWarning
from moa_ossl.grids import Document, printable, to_terminal
from moa_ossl.version import __version__

INTERRUPTED = 130
"""The exit status after Ctrl-C."""

COMMANDS = {
    "table": "experiments",
    "audit": "experiments",
    "evaluate": "evaluate",
    "compare": "compare",
    "beyond": "compare",
    "sweep": "experiments",
    "features": "experiments",
    "convert": "recordings",
    "train": "recordings",
    "classify": "classify",
    "study": "study",
    "live": "live",
    "model": "model",
    "plot": "plot",
    "doctor": "doctor",
}
"""Each command, and the module of this package that has a function of that name."""


class _Commands(TyperGroup):
    """Imports a command only when it is asked for."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        # An unknown name loads them all, so that typer can suggest one.
        for name in [cmd_name] if cmd_name in COMMANDS else COMMANDS:
            function = getattr(import_module(f"{__name__}.{COMMANDS[name]}"), name)
            single = typer.Typer(add_completion=False, rich_markup_mode=None)
            single.command()(expand_groups(function))
            self.commands[name] = get_command(single)
        return self.commands.get(cmd_name)


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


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


def run_table(number: int, **settings: object) -> None:
    """Run `moa-ossl table NUMBER` with these settings, unless the command line gives others."""
    options = []
    for name, value in settings.items():
        option = "--" + name.replace("_", "-")
        if value is True:
            options.append(option)
        elif isinstance(value, list | tuple):
            options += [option, ",".join(map(str, value))]
        elif value is not None and value is not False:
            options += [option, str(value)]
    # Of an option that is given twice, the last counts.
    main(["table", str(number), *options, *sys.argv[1:]])


def run_script(experiment: Callable[[], Document], usage: str) -> None:
    """Print what an experiment finds, and report a fault as a command does."""
    if any(word.startswith("-") for word in sys.argv[1:]):
        print(usage)
        sys.exit(0 if sys.argv[1:] in (["-h"], ["--help"]) else 2)
    with _as_a_command():
        print(to_terminal(experiment()))


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command line, by default the process's own, and exit."""
    with _as_a_command():
        app(arguments, prog_name="moa-ossl")


@contextmanager
def _as_a_command() -> Iterator[None]:
    """Show warnings and errors as plain sentences, and end cleanly on a signal."""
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
            yield
        except OsslError as error:
            _fail(error)
        except ModuleNotFoundError as error:  # `make table5` installs only what the table needs.
            _fail(
                f"This command needs the module {error.name}, which is not installed. In the "
                "project's folder, run `make install` or `pip install .`"
            )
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
