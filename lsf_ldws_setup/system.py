"""What set-up asks of the operating system: locks, logged steps and search paths."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NoReturn

from lsf_ldws_common.errors import InputError, SetupError


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder, and keep every other set-up out of it meanwhile."""
    import fcntl  # not on Windows, where the commands that need no set-up still work

    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            announce("Waiting for another set-up to finish")
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def announce(step: str) -> None:
    """Say what takes time, apart from the command's own output."""
    print(f"{step} ...", file=sys.stderr, flush=True)


def run_logged(
    commands: Sequence[Sequence[str | Path]],
    log: Path,
    failure: str,
    variables: Mapping[str, str] | None = None,
) -> None:
    """Run commands in turn with their output in `log`; if one fails, say `failure`."""
    with log.open("w") as output:
        for command in commands:
            finished = subprocess.run(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=variables
            )
            if finished.returncode:
                raise SetupError(f"{failure} (see {log})")


def prepend(variables: dict[str, str], name: str, folder: Path) -> None:
    """Put a folder first on a search path, and keep the rest."""
    rest = [part for part in variables.get(name, "").split(os.pathsep) if part]
    variables[name] = os.pathsep.join(dict.fromkeys([str(folder), *rest]))


def become(command: Sequence[str], variables: Mapping[str, str]) -> NoReturn:
    """Replace this process with the command."""
    sys.stdout.flush()
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and that would be inherited
    try:
        os.execvpe(command[0], list(command), variables)
    except OSError as error:
        raise InputError(f"cannot run {command[0]}: {error.strerror}") from error
