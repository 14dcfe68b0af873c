"""A real Dask scheduler and two workers on 127.0.0.1 give the results of the local cores."""

import json
import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from ldws_monitor import LdwsConfig
from proving_ground import workers
from proving_ground.cli import main
from proving_ground.procedures import runner
from proving_ground.procedures.following import deactivation
from proving_ground.procedures.following.procedures import jobs
from proving_ground.stress.recording import record
from support.processes import wait_until

distributed = pytest.importorskip("distributed")

# The scheduler opens an HTTP port even without a dashboard.
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def results(folder, *words):
    assert main([*map(str, words), "--out", str(folder)]) in (0, 1)
    return json.loads((folder / "results.json").read_text())


@pytest.fixture
def client(start, tmp_path):
    dask = (sys.executable, "-m", "dask")
    shared = ("--scheduler-file", tmp_path / "scheduler.json", *LOCAL)
    start(*dask, "scheduler", "--port", 0, *shared)
    for _ in range(2):
        start(*dask, "worker", "--nthreads", 1, "--no-nanny", *shared)
    with distributed.Client(scheduler_file=str(shared[1]), timeout=60) as client:
        client.wait_for_workers(2, timeout=60)
        yield client


def test_each_command_gives_the_local_results_also_when_a_worker_is_killed(
    client, tmp_path, monkeypatch
):
    cluster = ("--cluster", client.scheduler.address)

    def few_jobs(bench):
        return [job for job in jobs(bench)[:-1] if job.args[0] is deactivation.too_near]

    monkeypatch.setitem(runner._JOBS, "lsf", few_jobs)
    conformance = ("conformance", "--only", "lsf", "--seeds", 2)
    assert results(tmp_path / "a", *conformance, *cluster) == results(tmp_path / "b", *conformance)

    bags = [tmp_path / "one", tmp_path / "two"]
    for seed, bag in enumerate(bags):
        record("ldws", seed, LdwsConfig(), bag)
    tables = []
    for folder, words in ((tmp_path / "e", cluster), (tmp_path / "f", ())):
        assert main(["replay", *map(str, bags), "--out", str(folder), *words]) == 0
        tables.append([path.read_text() for path in sorted(folder.glob("*/ldws.csv"))])
    assert tables[0] == tables[1] and len(tables[0]) == 2

    stress = ("stress", "--only", "ldws", "--scenes", 12, "--shrink", 0)
    processes = client.run(os.getpid)
    with ThreadPoolExecutor(1) as background:
        remote = background.submit(results, tmp_path / "c", *stress, *cluster)
        busy = wait_until(
            lambda: [
                worker
                for worker, tasks in client.processing().items()
                if any("search_batch" in str(task) for task in tasks)
            ]
        )
        os.kill(processes[busy[0]], signal.SIGKILL)
    assert len(client.nthreads()) == 1
    assert remote.result() == results(tmp_path / "d", *stress)


def test_an_address_with_no_scheduler_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(workers, "_CLUSTER_PATIENCE", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        assert main(["stress", "--out", str(tmp_path), "--cluster", address]) == 2
    assert f"no Dask scheduler answers at {address}" in capsys.readouterr().err
