import json
import signal
import subprocess
import sys

import pandas as pd
import pytest
from helpers import COMMAND, ROOT, fail, succeed, write_own


def test_with_no_data_and_no_network_it_runs_on_simulated_recordings(tmp_path):
    script = [sys.executable, ROOT / "experiments" / "table5.py"]
    lines = succeed("--json", "t.json", command=script, cwd=tmp_path).stdout.splitlines()
    end = max(index for index, line in enumerate(lines) if line.startswith("OSSL"))
    assert "SIMULATED" in lines[0]
    assert "SIMULATED" in " ".join(lines[end:])
    assert "--data" in " ".join(lines[end:])
    assert not any(line.split()[:1] == ["paper"] for line in lines)
    content = json.loads((tmp_path / "t.json").read_text())
    assert content["dataset"] == "simulated"
    assert content["cells"]["OSL"]["KNN"]["paper"] is None


def test_every_format_carries_the_cells_and_their_provenance(small_folder, tmp_path):
    kinds = ("json", "csv", "markdown", "latex", "per-user")
    outputs = [item for kind in kinds for item in (f"--{kind}", kind)]
    result = succeed("table", 5, *outputs, cwd=tmp_path, env={"MOA_OSSL_DATA": str(small_folder)})
    assert "4/4" in result.stderr
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "This data has 4 users" in result.stdout
    content = json.loads((tmp_path / "json").read_text())
    cell, origin = content["cells"]["OSSL"]["VFDT"], content["provenance"]
    assert cell["paper"] == 83.47
    assert origin["settings"]["gate"] == 0.999
    for kind in ("markdown", "latex", "csv"):
        text = (tmp_path / kind).read_text()
        assert (repr(cell["value"]) if kind == "csv" else f"{cell['value']:.2f}") in text
        assert origin["data"]["sha256"] in text
        assert origin["versions"]["moa"] in text
    users = pd.read_csv(tmp_path / "per-user")
    assert set(users["dataset"]) == {content["dataset"]}
    assert users[users["learner"] == "VFDT"]["adapted"].mean() == pytest.approx(cell["value"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--members", "bayes.Nope"], "Class not found: bayes.Nope"),
        (["--gate", "99.9"], "Give 0 to 1"),
        (["--overlap", "70"], "such as 0.7"),
        (["--window", "20000"], "shorter --window"),
        (["--scoring", "kind"], "present, thirty, strict"),
        (["--jobs", "0"], "1 or more"),
        (["--colour"], "No such option"),
        (["--csv", "absent/t.csv"], "does not exist"),
        (["--data", "absent.zip"], "absent.zip: no such file"),
    ],
)
def test_bad_options_get_one_message_and_write_nothing(small_folder, tmp_path, arguments, message):
    assert message in fail(
        "table", 5, "--data", small_folder, "--json", "t.json", *arguments, cwd=tmp_path
    )
    assert not list(tmp_path.iterdir())


def test_ctrl_c_does_not_wait_for_java(small_folder, tmp_path):
    """One fold of this learner takes minutes, so only a prompt stop ends within the timeout."""
    slow = "meta.OzaBag -s 3000 -l (trees.HoeffdingTree -g 1)"
    arguments = ["table", "5", "--data", small_folder, "--overlap", "0.99", "--members", slow]
    command = [*COMMAND, *arguments, "--json", "t.json"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as process:
        try:
            assert b"Users" in process.stderr.read(8)
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1)
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 130
            assert b"Traceback" not in process.stderr.read()
        finally:
            process.kill()
    assert not list(tmp_path.iterdir())


def test_evaluate_takes_a_folder_of_own_recordings(small, tmp_path):
    options = ["--method", "personal", "--users", "person 2", "--json", "-"]
    content = json.loads(succeed("evaluate", "--data", write_own(tmp_path, small), *options).stdout)
    assert list(content["users"]) == ["person 2"]
    for scores in (content["frozen"], content["users"]["person 2"]["adapted"]):
        assert list(scores) == ["accuracy", "strict_accuracy", "macro_f1"]
        assert scores["accuracy"] > 70
