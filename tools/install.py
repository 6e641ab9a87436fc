"""Install this checkout, as an editable package, into the environment that runs this script.

This is quicker than `pip install --editable .`, which installs capymoa and all its dependencies
a second time to build in isolation, and byte-compiles thousands of modules that never get imported.
Every version bound is read from pyproject.toml.
"""

import argparse
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent

TABLE5 = ("jpype1", "numpy", "platformdirs", "pooch", "pyarrow", "tqdm", "typer")
"""The dependencies that Table 5 imports. It also needs capymoa, but only for MOA's jar."""

EDITABLES = "editables~=0.3"
"""Hatchling needs this for an editable install. Pip adds it only to an isolated build."""


def package_name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement, maxsplit=1)[0].lower()


def extra_requirements(project: dict[str, Any], extras: Iterable[str]) -> list[str]:
    """List what the extras need, following references such as `moa-ossl[docs]`."""
    found = []
    for extra in extras:
        for requirement in project["optional-dependencies"][extra.strip()]:
            if own := re.fullmatch(rf"{project['name']}\[(.*)\]", requirement):
                found += extra_requirements(project, own[1].split(","))
            else:
                found.append(requirement)
    return found


def pip_steps(pyproject: dict[str, Any], selection: str) -> list[list[str]]:
    """The arguments of each `pip install`, for `table5`, `package` or the name of an extra."""
    project = pyproject["project"]
    needed = [*pyproject["build-system"]["requires"], EDITABLES, *project["dependencies"]]
    if selection == "table5":
        capymoa = [item for item in needed if package_name(item) == "capymoa"]
        unused = {package_name(item) for item in project["dependencies"]} - set(TABLE5)
        used = [item for item in needed if package_name(item) not in unused]
        # On a second run, pip would report the packages that are left out as conflicts.
        steps = [["--no-warn-conflicts", *used], ["--no-deps", *capymoa]]
    else:
        steps = [needed + extra_requirements(project, {selection} - {"package"})]
    # Only our own build goes without isolation, since some dependencies are built from source.
    return [*steps, ["--no-deps", "--no-build-isolation", "--editable", str(ROOT)]]


def main() -> None:
    pyproject = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "selection",
        choices=["table5", "package", *pyproject["project"]["optional-dependencies"]],
        help="What Table 5 needs, what every command needs, or that and an extra.",
    )
    for step in pip_steps(pyproject, parser.parse_args().selection):
        command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", *step]
        if status := subprocess.call(command):
            sys.exit(status)


if __name__ == "__main__":
    main()
