"""The installer that the Makefile uses, tools/install.py."""

import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from helpers import ROOT, succeed

INSTALL = runpy.run_path(str(ROOT / "tools" / "install.py"))
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
DEPENDENCIES = PYPROJECT["project"]["dependencies"]
name_of = INSTALL["package_name"]


def requested(selection):
    return [argument for step in INSTALL["pip_steps"](PYPROJECT, selection) for argument in step]


def test_table_5_takes_its_version_bounds_from_the_project():
    chosen = {name_of(item) for item in requested("table5") if item in DEPENDENCIES}
    assert chosen == {*INSTALL["TABLE5"], "capymoa"}


def test_every_other_selection_installs_every_dependency():
    for selection in ("package", *PYPROJECT["project"]["optional-dependencies"]):
        assert set(DEPENDENCIES) <= set(requested(selection))


def test_an_extra_that_names_other_extras_gets_their_packages():
    names = set(map(name_of, requested("dev")))
    assert {"pytest", "sphinx", "dask"} <= names
    assert "moa-ossl" not in names  # Pip would look for it in the registry.


@pytest.mark.parametrize("source", ["folder", "failed download"])
def test_table_5_runs_without_the_packages_that_are_left_out(source, small_folder, tmp_path):
    # Pooch brings charset-normalizer, by way of requests.
    left_out = set(map(name_of, DEPENDENCIES)) - {
        *INSTALL["TABLE5"],
        "capymoa",
        "charset-normalizer",
    }
    modules = [
        module
        for module, packages in packages_distributions().items()
        if {package.lower().replace("_", "-") for package in packages} <= left_out
    ]
    assert {"pandas", "scipy", "sklearn"} <= set(modules)
    # Python refuses to import a module whose entry in sys.modules is None.
    script = (
        f"import runpy, sys; sys.modules.update(dict.fromkeys({modules}));"
        f"runpy.run_path({str(ROOT / 'experiments' / 'table5.py')!r}, run_name='__main__')"
    )
    options = ["--data", small_folder] if source == "folder" else []
    result = succeed(
        *("--fast", "--csv", "table.csv", "--json", "table.json", *options),
        command=[sys.executable, "-c", script],
        cwd=tmp_path,
        env={"MOA_OSSL_CACHE": str(tmp_path / "cache")},
    )
    assert "Confidence" in result.stdout
