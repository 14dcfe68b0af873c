"""Real processes for tests: started, watched and always ended."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DEADLINE = 120.0  # s; generous, since it is only waited out by a test that fails
# Not a new session where that can be helped: Linux would schedule it without regard to `nice`.
OWN_GROUP = {"process_group": 0} if sys.version_info >= (3, 11) else {"start_new_session": True}


def wait_until(condition, what="the condition", timeout=DEADLINE):
    """Return the condition's first true value. `what` may be a function, called on failure."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout:g} s for {what() if callable(what) else what}")
        time.sleep(0.02)
    return value


def has_ended(pid):
    try:
        return not Path(f"/proc/{pid}/cmdline").read_text()
    except OSError:
        return True


def lsf_ldws(*words):
    """The command that runs the command line in this interpreter."""
    return [sys.executable, "-m", "proving_ground", *map(str, words)]


class Process:
    """A command in a process group of its own, which leaving the `with` block ends."""

    def __init__(self, *command, env=None, cwd=None):
        self.command = [str(word) for word in command]
        descriptor, name = tempfile.mkstemp(suffix=".log")
        self._log = Path(name)
        self.popen = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            stdout=descriptor,
            stderr=descriptor,
            env={**(os.environ if env is None else env), "PYTHONUNBUFFERED": "1"},
            cwd=cwd,
            **OWN_GROUP,
        )
        os.close(descriptor)
        self.pid = self.popen.pid

    @property
    def output(self):
        """All that it has printed so far, on either stream."""
        return self._log.read_text(errors="replace")

    @property
    def running(self):
        return self.popen.poll() is None

    def wait_for_output(self, text, timeout=DEADLINE):
        wait_until(lambda: text in self.output or not self.running, repr(text), timeout)
        assert text in self.output, f"{self.command} ended without printing {text!r}"

    def wait(self, timeout=DEADLINE):
        """Its exit code."""
        return self.popen.wait(timeout)

    def stop(self, signal_number=signal.SIGINT, timeout=DEADLINE):
        """Signal the process itself, and return its exit code."""
        self.popen.send_signal(signal_number)
        return self.wait(timeout)

    def signal_group(self, signal_number=signal.SIGINT):
        """Signal it and its children, as Ctrl-C in a terminal does."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, signal_number)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        # Politely first: a killed DDS participant leaves its shared memory behind.
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.signal_group()
            self.wait(5.0)
        self.signal_group(signal.SIGKILL)
        self.wait()
        print(f"--- {' '.join(self.command)}\n{self.output}")  # shown if the test failed
        self._log.unlink()
