import sys

import pytest

from support.processes import has_ended, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's prctl")

# Its child kills it between fork and exec, just before or just after asking for a signal.
PARENT = """
import os, signal, sys, time
from pathlib import Path
from proving_ground.live import processes

parent, ask = os.getpid(), processes._end_with_parent

def kill_parent():
    print(os.getpid(), flush=True, file=report)
    os.kill(parent, signal.SIGKILL)
    while os.getppid() == parent:
        time.sleep(0.01)

def ask_and_kill(*arguments):
    for step in (kill_parent, lambda: ask(*arguments))[::int(sys.argv[1])]:
        step()

report = open("child", "w")
signal.signal(signal.SIGTERM, lambda *_: None)
processes._end_with_parent = ask_and_kill
processes.Processes(os.environ, Path("log")).start("endless")
"""


@pytest.mark.parametrize("order", [1, -1], ids=["before it asks", "after it has asked"])
def test_a_node_ends_with_a_parent_that_is_killed_while_starting_it(start, tmp_path, order):
    (tmp_path / "endless.py").write_text("import time; time.sleep(600)")
    assert start(sys.executable, "-c", PARENT, order, cwd=tmp_path).wait() == -9
    child = int((tmp_path / "child").read_text())
    wait_until(lambda: has_ended(child), "the node to end", timeout=20.0)
