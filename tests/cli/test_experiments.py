import ast
import json
import resource
import signal
import subprocess
import sys
from dataclasses import asdict

import pandas as pd
import pytest
from helpers import COMMAND, ROOT, fail, here, succeed, write_own

from moa_ossl import Model, PaperMethod, Protocol
from moa_ossl.replication.tables import TABLES, table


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
        assert list(scores)[:3] == ["accuracy", "strict_accuracy", "macro_f1"]
        assert scores["accuracy"] > 70


def test_results_record_their_sensors_users_and_settings(small_folder, tmp_path):
    def origin(*options):
        outputs = ("--json", "-", "--per-user", tmp_path / "users.csv")
        content = json.loads(here("evaluate", "--data", small_folder, *outputs, *options))
        (settings,) = set(pd.read_csv(tmp_path / "users.csv")["settings"])
        assert json.loads(settings) == content["provenance"]["settings"]
        return content["provenance"]

    both, one = origin(), origin("--accelerometer-only")
    assert (both["data"]["gyroscope"], one["data"]["gyroscope"]) == ("all", "none")
    here("train", "--data", small_folder, "--users", "2,4", "-o", tmp_path / "m")
    assert Model.load(tmp_path / "m").provenance["data"]["user_names"] == ["2", "4"]


def test_a_full_disk_stops_a_sweep_with_a_message(small_folder, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    options = ("--data", small_folder, "--gate", "0.5,0.6,0.7,0.8,0.9", "--seed", "0,1,2")
    message = fail("sweep", *options, "-o", tmp_path / "grid.csv", preexec_fn=limit)
    assert "grid.csv.journal: cannot be written" in message


def test_help_is_whole_and_has_examples():
    overview = here("--help")
    assert "...\n" not in overview.split("Commands:")[1]
    for line in overview.split("Commands:\n")[1].splitlines():
        command = line.split()[0]
        assert f"  moa-ossl {command} " in here(command, "--help").split("Example")[1]
    assert "fills 30% of it (thirty)" in " ".join(here("table", "--help").split())


def test_doctor_takes_simulated_data():
    assert "simulated, 8 users" in here("doctor", "--data", "simulated")


@pytest.mark.parametrize("number", range(1, 7))
def test_a_script_shows_the_papers_settings_and_no_others(number):
    tree = ast.parse((ROOT / "experiments" / f"table{number}.py").read_text(encoding="utf-8"))
    (call,) = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    shown = {setting.arg: ast.literal_eval(setting.value) for setting in call.keywords}
    defaults = asdict(PaperMethod()) | asdict(Protocol()) | {"members": list(PaperMethod().members)}
    defaults |= table.__kwdefaults__
    assert ast.literal_eval(call.args[0]) == number
    assert shown.items() <= defaults.items()
    assert shown.keys() <= set(TABLES[number].SETTINGS)


def test_a_setting_changed_in_the_script_counts_unless_an_option_overrules_it(
    small_folder, tmp_path
):
    text = (ROOT / "experiments" / "table5.py").read_text(encoding="utf-8")
    text = text.replace("gate=0.999", "gate=0.9").replace("window=200", "window=100")
    (tmp_path / "mine.py").write_text(text.replace(', "lazy.kNN"', ""), encoding="utf-8")
    options = ("--data", small_folder, "--window", 150, "--json", "-")
    result = succeed(*options, command=[sys.executable, tmp_path / "mine.py"])
    used = json.loads(result.stdout)["provenance"]["settings"]
    assert (used["gate"], used["window"], len(used["members"])) == (0.9, 150, 2)
    assert "Changed from the defaults: window, members, gate" in result.stderr


def test_a_misspelt_setting_in_a_script_is_refused(small_folder, tmp_path):
    text = (ROOT / "experiments" / "table5.py").read_text(encoding="utf-8")
    (tmp_path / "mine.py").write_text(text.replace("gate=", "gat="), encoding="utf-8")
    assert "--gat" in fail("--data", small_folder, command=[sys.executable, tmp_path / "mine.py"])
