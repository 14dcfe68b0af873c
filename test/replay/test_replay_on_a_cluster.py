"""`replay --cluster` with a real Dask scheduler and two workers on this machine."""

import json
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from scripted_bags import FOLLOWING, leader, replay, write_drive

from support.processes import wait_until

pytest.importorskip("distributed")

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def results(folder):
    files = (path for path in folder.rglob("*") if path.suffix in (".csv", ".html"))
    return {path.relative_to(folder): path.read_bytes() for path in files}


def test_the_files_are_those_of_a_local_run_also_when_a_worker_is_killed(
    tmp_path, start, monkeypatch
):
    dask, file = (sys.executable, "-m", "dask"), tmp_path / "scheduler.json"
    start(*dask, "scheduler", *LOCAL, "--port", 0, "--scheduler-file", file)
    words = (*dask, "worker", *LOCAL, "--scheduler-file", file, "--no-nanny", "--nthreads", 1)
    workers = [start(*words, "--local-directory", tmp_path / "scratch") for _ in range(2)]
    # The workers have another working folder, and must still find relative paths.
    monkeypatch.chdir(tmp_path)
    for number in range(4):
        streams = {**FOLLOWING, "/radar": leader(12.0 + number)}
        write_drive(tmp_path / f"fleet/car{number}", streams, 20.0)
    assert replay("local", "fleet", "--closed-loop") == 0
    for worker in workers:
        worker.wait_for_output("Registered to", 90)
    cluster = ("--closed-loop", "--cluster", json.loads(file.read_text())["address"])

    def half_written():
        tables = (tmp_path / "remote").glob("*/lsf.csv")
        return sum(not (table.parent / "report.html").exists() for table in tables)

    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(replay, "remote", "fleet", *cluster)
        wait_until(lambda: half_written() == 2 or running.done(), "both workers at work", 90)
        assert not running.done()
        workers[0].stop(signal.SIGKILL)
        assert running.result() == 0
    assert results(tmp_path / "remote") == results(tmp_path / "local")
    assert len(results(tmp_path / "local")) == 14
    assert replay("one", "fleet/car0", *cluster) == 0
    assert results(tmp_path / "one") == results(tmp_path / "local/car0")
