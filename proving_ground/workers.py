"""Worker processes, by default one for each core."""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager


@contextmanager
def worker_pool(size: int | None = None) -> Iterator[ProcessPoolExecutor]:
    """A pool that drops its waiting jobs when the block is left early."""
    # Ctrl-C reaches the whole process group; only this process should answer it.
    pool = ProcessPoolExecutor(
        size or _cores(), initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
