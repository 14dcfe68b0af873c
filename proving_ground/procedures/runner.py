"""Run the procedures' jobs on all cores, or on a cluster."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from tqdm import tqdm

from proving_ground.procedures import lane_procedures
from proving_ground.procedures.bench import Bench, Findings, Job
from proving_ground.procedures.following import procedures as following_procedures
from proving_ground.results import Outcome, Result
from proving_ground.workers import worker_pool

_JOBS = {"lsf": following_procedures.jobs, "ldws": lane_procedures.jobs}


def run_procedures(
    benches: Sequence[Bench], functions: Iterable[str], cluster: str | None = None
) -> Findings:
    """Every job of these functions on every bench. The order of results is fixed."""
    work = [
        (bench.seed, job) for name in functions for bench in benches for job in _JOBS[name](bench)
    ]
    with worker_pool(cluster=cluster) as pool:
        pending = pool.map(_run_job, work)
        found = list(tqdm(pending, total=len(work), unit="job", leave=False, mininterval=0.5))
    results = [result for findings in found for result in findings.results]
    return Findings(_once(results), [plot for findings in found for plot in findings.plots])


def _run_job(seeded: tuple[int, Job]) -> Findings:
    seed, job = seeded
    findings = job()
    results = [
        result if result.outcome is Outcome.NEEDS_VEHICLE else replace(result, seed=seed)
        for result in findings.results
    ]
    return replace(findings, results=results)


def _once(results: list[Result]) -> list[Result]:
    """What needs the vehicle is the same on every seed, and is listed once."""
    on_vehicle = [result for result in results if result.outcome is Outcome.NEEDS_VEHICLE]
    simulated = [result for result in results if result.outcome is not Outcome.NEEDS_VEHICLE]
    return simulated + list(dict.fromkeys(on_vehicle))
