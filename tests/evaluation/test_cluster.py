import os
import signal
import socket

import pytest
from distributed import Client, LocalCluster
from helpers import write_plain

from moa_ossl import (
    Execution,
    OsslError,
    OsslWarning,
    PaperMethod,
    PersonalMethod,
    compare,
    evaluate,
    simulate,
    study,
    table,
)
from moa_ossl.evaluation import execution


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as connected:
        yield connected


def test_cells_are_identical_though_a_worker_is_killed_part_way(client, monkeypatch):
    data = simulate(users=12, seconds=8)
    expected = table(5, data).cells
    victims = list(client.run(os.getpid).values())

    def kill_after_two(results, *_):
        for count, result in enumerate(results):
            if count == 2:
                os.kill(victims.pop(), signal.SIGKILL)
            yield result

    monkeypatch.setattr(execution, "track", kill_after_two)
    assert table(5, data, execution=Execution(scheduler=client.scheduler.address)).cells == expected
    assert len(victims) == 1


def test_other_work_runs_there_too(client, small):
    remote = Execution(scheduler=client.scheduler.address)
    for number in (2, 3, 4):
        assert table(number, small, execution=remote).cells == table(number, small).cells
    there, here = (evaluate(small, PersonalMethod(), None, e).to_dict() for e in (remote, None))
    assert there == here
    learners = ["paper", "personal", "sklearn.naive_bayes:GaussianNB", "rules.RuleClassifier -x"]
    with pytest.warns(OsslWarning, match="failed"):
        there, here = (compare(small, learners, None, e, label_share=0.1) for e in (remote, None))
    assert (there.to_dict(), len(there.learners)) == (here.to_dict(), 3)
    with pytest.raises(OsslError, match=r"^Cannot make the learner"):
        table(5, small, PaperMethod(members=("nope",)), execution=remote)


def test_an_absent_scheduler_is_explained(small, monkeypatch):
    monkeypatch.setattr("moa_ossl.evaluation.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(OsslError, match="no Dask scheduler answers"):
            table(5, small, execution=Execution(scheduler=address))


def test_a_study_is_the_same_on_a_cluster(client, tmp_path):
    for recording in simulate(users=2, seconds=8).recordings:
        write_plain(tmp_path / "in" / f"{recording.user}.csv", recording.samples)
    there = Execution(scheduler=client.scheduler.address)
    local, remote = (
        study(tmp_path / "in", tmp_path / str(bool(e)), execution=e) for e in (None, there)
    )
    assert (local.days.equals(remote.days), local.checks.equals(remote.checks)) == (True, True)
    assert list(remote.checks.status) == ["warning"] * 2
