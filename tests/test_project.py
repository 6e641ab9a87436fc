"""Promises about the project as a whole."""

import dataclasses
import inspect
import re
import sys
import zipfile

import pytest
from helpers import ROOT, succeed

import moa_ossl
from moa_ossl.bridge.locate import find_java


@pytest.mark.parametrize("name", [name for name in moa_ossl.__all__ if name != "__version__"])
def test_every_public_name_and_setting_is_documented(name):
    public = getattr(moa_ossl, name)
    text = inspect.getdoc(public)
    assert is_shown_as_code(name, (ROOT / "docs/guides/python.md").read_text(encoding="utf-8"))
    if dataclasses.is_dataclass(public) or "Args:" in text:
        described = re.findall(r"(?m)^ {4}(\w+):", text)
        assert set(inspect.signature(public).parameters) <= set(described)


def is_shown_as_code(name, page):
    """Whether the page's prose has a code span that begins with this whole name."""
    prose = re.sub(r"(?s)```.*?```", "", page)
    spans = re.findall(r"`([^`]+)`", prose)
    return any(re.match(rf"(moa_ossl\.)?{name}\b", span) for span in spans)


def test_a_name_is_not_documented_by_a_word_or_a_method_that_contains_it():
    assert is_shown_as_code("load", "Call `load(path)`.")
    assert not is_shown_as_code("load", "We load a download with `Model.load` or `load_all`.")


def test_java_and_python_have_one_version():
    texts = [ROOT / "README.md", ROOT / "docs/guides/java.md", *(ROOT / "java").rglob("pom.xml")]
    naming = r"(?:moa-ossl(?:-\w+)?</artifactId>\s*<version>|moa-ossl[-:])(\d[\d.]*\d)"
    found = {v for path in texts for v in re.findall(naming, path.read_text(encoding="utf-8"))}
    assert found == {moa_ossl.__version__}


def test_a_wheel_built_from_the_sdist_runs_from_an_accented_folder_with_no_compiler(tmp_path):
    succeed("--no-isolation", "-o", tmp_path, ROOT, command=[sys.executable, "-m", "build"])
    site = tmp_path / "mes bibliothèques"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert [path.name for path in site.rglob("*.jar")] == ["moa-ossl.jar"]
    assert (site / "moa_ossl" / "replication" / "audit" / "report.html").exists()
    tools = tmp_path / "bin"
    tools.mkdir()
    (tools / "java").symlink_to(find_java().home / "bin" / "java")
    environment = {"PYTHONPATH": str(site), "PATH": str(tools), "JAVA_HOME": ""}
    assert str(site / "moa_ossl" / "lib") in succeed("doctor", env=environment, cwd=tools).stdout
    assert "Confidence" in succeed("table", 5, "--fast", env=environment, cwd=tools).stdout


def test_nothing_asks_which_method_or_data_set_it_has():
    asking = r"isinstance\([^)]*\wMethod|(==|in \() ?.(hapt|motionsense|simulated|paper|personal)\b"
    sources = (ROOT / "moa_ossl").rglob("*.py")
    assert not [path for path in sources if re.search(asking, path.read_text(encoding="utf-8"))]
