"""Run several nodes as processes that never outlive this one."""

from __future__ import annotations

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path

_POLL_PERIOD = 0.1  # s
_STOP_TIMEOUT = 15.0  # s for a node to end after SIGINT
_SET_PARENT_DEATH_SIGNAL = 1  # of Linux's prctl


class NodeError(Exception):
    """A node ended too soon, or badly, or never did its work."""


class Processes:
    """A context manager. The processes share one log, and are stopped in the order started."""

    def __init__(self, variables: Mapping[str, str], log: Path) -> None:
        self._variables = variables
        self._running: dict[str, subprocess.Popen[bytes]] = {}
        self._log = log
        log.write_text("")

    def __enter__(self) -> Processes:
        return self

    def __exit__(self, *exception: object) -> None:
        # A second Ctrl-C must not keep the recorder from completing its bag.
        before = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            self.stop()
        finally:
            signal.signal(signal.SIGINT, before)

    def start(self, module: str, *arguments: str, shown: bool = False) -> None:
        """Run `python -m module`. With `shown`, its standard output is ours."""
        with self._log.open("a") as log:
            self._running[module] = subprocess.Popen(
                [sys.executable, "-m", module, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=None if shown else log,
                stderr=log,
                env=self._variables,
                preexec_fn=partial(_end_with_parent, os.getpid()),
            )

    def wait_for(self, words: str, timeout: float) -> str:
        """The log's line with these words. Raises `NodeError` if a process ends before it comes."""
        deadline = time.monotonic() + timeout
        while time.monotonic() < deadline:
            for line in self._log.read_text(errors="replace").split("\n")[:-1]:
                if words in line:
                    return line
            for module, process in self._running.items():
                if (code := process.poll()) is not None:
                    raise NodeError(f"{module} ended too soon, with exit code {code}")
            time.sleep(_POLL_PERIOD)
        raise NodeError(f'no node said "{words}" within {timeout:.0f} s')

    def stop(self) -> dict[str, int]:
        """End every process, and return the exit codes."""
        for process in self._running.values():
            process.send_signal(signal.SIGINT)
            try:
                process.wait(_STOP_TIMEOUT)
            except subprocess.TimeoutExpired:
                process.kill()
        return {name: process.wait() for name, process in self._running.items()}


def _end_with_parent(parent: int) -> None:
    """Runs in the child between fork and exec, at any point of which the parent may be killed."""
    if sys.platform != "linux":
        return
    # A handler inherited from the parent would only note the signal, and exec would forget it.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGTERM)
    if os.getppid() != parent:  # it died before we asked, so no signal will come
        os._exit(1)
