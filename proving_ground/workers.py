"""Run jobs in worker processes: one for each core, or those of a Dask cluster."""

from __future__ import annotations

import argparse
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from lsf_ldws_common.package_data import version
from proving_ground.errors import InputError, SetupError

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Job = TypeVar("Job")
Done = TypeVar("Done")

_CLUSTER_PATIENCE = 10  # s, for the scheduler and then for its first worker
_JOBS_AHEAD = 512  # submitted and not yet collected; this bounds the memory


def add_cluster_option(parser: argparse.ArgumentParser) -> None:
    """Add `--cluster`, which is None when not given."""
    parser.add_argument(
        "--cluster",
        metavar="ADDRESS",
        help="run on this Dask scheduler, such as tcp://127.0.0.1:8786 (default: on local cores)",
    )


@contextmanager
def worker_pool(size: int | None = None, cluster: str | None = None) -> Iterator[Executor]:
    """A pool that drops its waiting jobs when the block is left early."""
    with _local_pool(size) if cluster is None else _cluster_pool(cluster) as pool:
        yield pool


def in_order(pool: Executor, work: Callable[[Job], Done], jobs: Iterable[Job]) -> Iterator[Done]:
    """As `pool.map`, but it takes the jobs only as their results are used."""
    pending: deque[Future[Done]] = deque()
    for job in jobs:
        pending.append(pool.submit(work, job))
        if len(pending) >= _JOBS_AHEAD:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def _local_pool(size: int | None) -> Iterator[Executor]:
    # Ctrl-C reaches the whole process group; only this process should answer it.
    from concurrent.futures import ProcessPoolExecutor  # a single replay need not load it

    pool = ProcessPoolExecutor(
        size or _cores(), initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    )
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _cluster_pool(address: str) -> Iterator[Executor]:
    """The scheduler gives the jobs of a worker that dies to the others."""
    try:
        import distributed
    except ModuleNotFoundError as error:
        raise SetupError("--cluster needs Dask: pip install 'lsf_ldws[cluster]'") from error
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=_CLUSTER_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        _check_workers(client, address)
        pool = client.get_executor(pure=False)
        try:
            yield pool
        except dask.KilledWorker as error:
            raise SetupError(f"one job ended several workers of {address} in turn") from error
        finally:
            pool.shutdown(wait=False)


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_CLUSTER_PATIENCE)
        versions = client.run(version)
    except TimeoutError as error:
        raise SetupError(f"{address} has no worker; start one: dask worker {address}") from error
    except ImportError as error:
        raise SetupError(f"a worker of {address} lacks lsf_ldws: {error}") from error
    for worker, theirs in versions.items():
        if theirs != version():
            raise SetupError(f"the worker {worker} has lsf_ldws {theirs}, and this is {version()}")
