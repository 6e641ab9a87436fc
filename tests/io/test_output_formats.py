import csv
import io

import pytest

from moa_ossl import OsslError
from moa_ossl.files import atomic, check_outputs
from moa_ossl.grids import Grid, to_terminal
from moa_ossl.io import formats

GRID = Grid("50% <b>", ["", "a&b_c"], [["[x]|\\input{y}", "-1.00"]])


def test_text_stays_text_in_latex_and_markdown():
    latex = formats.to_latex([GRID])
    assert r"50\% \textless{}b\textgreater{}" in latex
    assert r"{[}x]\textbar{}\textbackslash{}input\{y\} & -1.00 \\" in latex
    assert r"a\&b\_c" in latex
    markdown = formats.to_markdown([GRID])
    assert "50% &lt;b&gt;" in markdown
    assert r"| \[x\]\|\\input{y} | -1.00 |" in markdown


def test_text_is_no_formula_in_csv_and_numbers_stay_numbers():
    text = formats.csv_lines([["=1+1", "@a", " -b", 'c,"d"\n', -1.5]])
    assert next(csv.reader(io.StringIO(text))) == ["'=1+1", "'@a", "' -b", 'c,"d"\n', "-1.5"]


def test_a_wide_grid_continues_below_and_cannot_drive_the_terminal():
    names = [f"learner \x1b[2J number {index} " * 3 for index in range(6)]
    text = to_terminal([Grid("t", ["", *names], [["row", *map(str, range(100, 106))]])])
    assert max(map(len, text.splitlines())) < 80
    assert all(str(value) in text for value in range(100, 106))
    assert "\x1b" not in text


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")

    def write():
        with atomic(path) as file:
            file.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write()
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("out", "old")]


def test_an_output_never_overwrites_an_input(tmp_path):
    source = tmp_path / "in.csv"
    source.write_text("data")
    (tmp_path / "link.csv").symlink_to(source)
    for output, given in ((source, source), (tmp_path / "link.csv", source), (source, tmp_path)):
        with pytest.raises(OsslError, match="would overwrite the input"):
            check_outputs([output], [given])
    with pytest.raises(OsslError, match="two outputs"):
        check_outputs([tmp_path / "new", tmp_path / "x" / ".." / "new"])
