import sqlite3
import subprocess
import time
from contextlib import closing, suppress

import pandas as pd
import pytest
from helpers import COMMAND, succeed

from moa_ossl import Execution, OsslWarning, PaperMethod, Protocol, evaluate
from moa_ossl.evaluation.sweep import ParameterGrid, sweep

MEMBERS = [PaperMethod().members, ("bayes.NaiveBayes", "lazy.kNN -k 3")]


def test_each_point_equals_an_evaluation_of_its_own(small, tmp_path):
    grid = ParameterGrid([150], [0.5, 0.7], [0.6, 0.999], MEMBERS, [0, 3])
    frame = pd.DataFrame(sweep(small, grid, None, Execution(), tmp_path / "journal"))
    assert len(frame) == 16 * 2 * 4
    for key, rows in frame.groupby(["overlap", "gate", "members", "seed", "rule"]):
        overlap, gate, members, seed, rule = key
        method = PaperMethod(150, overlap, tuple(members.split(",")), gate, rule=rule)
        expected = evaluate(small, method, Protocol(order=seed, seed=int(seed))).per_user()
        columns = ["user", "frozen", "adapted", "learned", "learned_wrong"]
        assert rows[columns].to_numpy().tolist() == expected[columns].to_numpy().tolist()


def test_a_damaged_journal_is_set_aside(small, tmp_path):
    (tmp_path / "journal").write_bytes(b"not a database" * 100)
    with pytest.warns(OsslWarning, match="damaged"):
        records = sweep(
            small,
            ParameterGrid([200], [0.7], [0.9], MEMBERS, [0]),
            "1",
            Execution(),
            tmp_path / "journal",
        )
    assert len(records) == 4


def folds(journal):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{journal}?mode=rw", uri=True)) as db,
    ):
        return db.execute("SELECT rowid, key FROM folds ORDER BY rowid").fetchall()
    return []


def test_a_killed_sweep_resumes_and_runs_no_finished_fold_again(small_folder, tmp_path):
    options = ["sweep", "--data", small_folder, "--window", "100,150,200", "--seed", "0,1,2,3"]
    output, journal = tmp_path / "grid.csv", tmp_path / "grid.csv.journal"
    with subprocess.Popen([*COMMAND, *options, "-q", "-o", output]) as process:
        while len(folds(journal)) < 5 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    kept = folds(journal)
    assert 5 <= len(kept) < 48
    assert not output.exists()
    succeed(*options, "-o", output)
    assert folds(journal)[: len(kept)] == kept  # a fold written again would get a new row id
    succeed(*options, "-o", tmp_path / "unbroken.csv")
    assert output.read_text() == (tmp_path / "unbroken.csv").read_text()
    assert (tmp_path / "grid.png").read_bytes().startswith(b"\x89PNG")
