"""The paper's code is a core that stands alone, and former names still lead to it."""

import ast
import graphlib
import importlib
import pickle
import sys

import pytest
from helpers import ROOT, succeed

import moa_ossl
from moa_ossl.moved import RENAMED

UPPER_LAYERS = ["cli", "live", "studies", "comparison", "recognition", "recordings"]
CORE = ["replication", "evaluation", "methods", "bridge", "features", "datasets", "io"]
LAYERS = UPPER_LAYERS + CORE
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "moa_ossl").rglob("*.py")
}


def imports_of(module):
    """Every module that it imports, also inside a function or only for its types."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


def rank(module):
    """The small modules at the top of the package serve every layer, and so are the lowest."""
    layer = f"{module}.".split(".")[1]
    return LAYERS.index(layer) if layer in LAYERS else len(LAYERS)


def test_imports_run_down_the_layers_and_only_the_bridge_knows_jpype():
    for module in MODULES.keys() - {"moa_ossl", "moa_ossl.__main__"}:
        for imported in imports_of(module):
            if imported.startswith("moa_ossl"):
                assert imported in MODULES, f"{module} uses the former path {imported}"
                assert rank(imported) >= rank(module), f"{module} imports {imported}"
            elif imported.startswith("jpype"):
                assert module.startswith("moa_ossl.bridge.")


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports_of(module)) & MODULES.keys() for module in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_table_5_runs_on_the_core_alone(small_folder):
    script = (
        "import runpy, sys\n"
        "try: runpy.run_path(sys.argv.pop(1), run_name='__main__')\n"
        "finally: print(*(name for name in sys.modules if name.startswith('moa_ossl')))"
    )
    table5 = ROOT / "experiments" / "table5.py"
    result = succeed(script, table5, "--data", small_folder, command=[sys.executable, "-c"])
    loaded = result.stdout.splitlines()[-1].split()
    assert "moa_ossl.replication.table5" in loaded
    assert len(loaded) <= 80
    assert not [name for name in loaded if 0 < rank(name) < len(UPPER_LAYERS)]


def test_every_released_module_and_name_still_imports():
    lines = (ROOT / "tests" / "released-names.txt").read_text(encoding="utf-8").splitlines()
    assert len(lines) > 200
    for path, *names in map(str.split, lines):
        module = importlib.import_module(path)
        assert not [name for name in names if not hasattr(module, name)], path


@pytest.mark.parametrize("path", RENAMED)
def test_a_former_name_is_the_present_object_but_an_unknown_name_is_an_error(path):
    module = importlib.import_module(f"moa_ossl.{path}")
    for former, present in RENAMED[path].items():
        home, _, name = f"moa_ossl.{present}".rpartition(".")
        assert getattr(module, former) is getattr(importlib.import_module(home), name)
    assert not hasattr(module, "never_released")


def test_pickles_of_earlier_releases_find_their_classes():
    assert pickle.loads(b"cmoa_ossl.models.paper\nPaperMethod\n.") is moa_ossl.PaperMethod
    assert pickle.loads(b"cmoa_ossl.models.model\nModel\n.") is moa_ossl.Model
    assert pickle.loads(b"cmoa_ossl.io.phone.hints\nHints\n.") is moa_ossl.Hints
