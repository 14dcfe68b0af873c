"""`lsf-ldws stress`: search random scenes for unsafe and nervous behaviour."""

from __future__ import annotations

import argparse
import os
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import Any

from lsf_ldws_common.package_data import version
from proving_ground.commands.params_option import add_params_option
from proving_ground.errors import CHECK_FAILED, GOOD, InputError
from proving_ground.output import add_output_argument, output_folder, recording_folder
from proving_ground.workers import add_cluster_option, worker_pool

HELP = "search random scenes for unsafe and nervous behaviour, and write a report"
EXAMPLES = """\
lsf-ldws stress
lsf-ldws stress --params config/truck.yaml --scenes 3000 --out out/truck
lsf-ldws stress --first-seed 4711 --scenes 1"""

_FUNCTIONS = ("lsf", "ldws")
_BAGS = ("bag", "lane_bag")  # the second only where both functions run
_PER_CENT = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the parameter files, the seeds and the limits."""
    add_params_option(parser)
    add_output_argument(parser, "stress")
    for option, default, meaning in (
        ("--scenes", 300, "scenes for each function; a single one is also recorded as a bag"),
        ("--first-seed", 0, "count seeds from N"),
        ("--shrink", 12, "shrink and draw up to N failures"),
    ):
        described = f"{meaning} (default: {default})"
        parser.add_argument(option, type=int, default=default, metavar="N", help=described)
    parser.add_argument(
        "--max-nervous",
        type=float,
        default=1.0,
        metavar="PERCENT",
        help="share of nervous scenes that still passes (default: 1)",
    )
    parser.add_argument("--only", choices=_FUNCTIONS, help="search one function alone")
    add_cluster_option(parser)


def run(arguments: argparse.Namespace) -> int:
    """Search, shrink what failed, and write the report."""
    from proving_ground.report.files import FILES, Report, write_report
    from proving_ground.results import Outcome, verdict
    from proving_ground.stress import summary
    from proving_ground.stress.search import explain, search

    seeds, configs = _seeds(arguments), _configs(arguments)
    claim = recording_folder if len(seeds) == 1 else output_folder
    folder = claim(arguments.out, "stress", FILES)
    if len(seeds) == 1:
        _record(configs, seeds[0], folder)
    with worker_pool(cluster=arguments.cluster) as pool:
        tally = search(pool, configs, seeds)
        print(summary.table(tally), flush=True)
        cases = explain(pool, configs, tally, arguments.shrink)
    files = [str(path) for path in arguments.params]
    report = Report(
        title="Stress search in simulation",
        results=summary.results_of(tally, arguments.max_nervous),
        facts={
            "Parameter files": ", ".join(files) or "none: the default car",
            "Version": f"lsf_ldws {version()}",
            "Seeds": f"{seeds[0]} to {seeds[-1]}",
        },
        parameters={f"{name}_node": asdict(config) for name, config in configs.items()},
        records=summary.records_of(tally, cases),
    )
    write_report(
        folder,
        report,
        "stress.html",
        tally=tally,
        cases=cases,
        titles=summary.TITLES,
        seeds_of=summary.seeds_of,
        most_nervous=arguments.max_nervous,
        repeat=shlex.join(["lsf-ldws", "stress", *(f"--params={file}" for file in files)]),
    )
    outcome = verdict(report.results)
    print(f"{outcome.value.upper()}. Simulation is not certification. Report: {folder / FILES[0]}")
    return GOOD if outcome is Outcome.PASSED else CHECK_FAILED


def _seeds(arguments: argparse.Namespace) -> range:
    for name, least in (("scenes", 1), ("first_seed", 0), ("shrink", 0)):
        if (value := getattr(arguments, name)) < least:
            raise InputError(f"--{name.replace('_', '-')} is {value}, but must be {least} or more")
    if not 0 <= arguments.max_nervous <= _PER_CENT:
        raise InputError(f"--max-nervous is {arguments.max_nervous:g}, but must be 0 to 100")
    return range(arguments.first_seed, arguments.first_seed + arguments.scenes)


def _configs(arguments: argparse.Namespace) -> dict[str, Any]:
    from ldws_monitor import LdwsConfig
    from lsf_control import LsfConfig
    from lsf_ldws_common.parameter_file import load_config

    configs = {
        "lsf": load_config(LsfConfig, arguments.params, "lsf_node"),
        "ldws": load_config(LdwsConfig, arguments.params, "ldws_node"),
    }
    return {name: configs[name] for name in ([arguments.only] if arguments.only else _FUNCTIONS)}


def _record(configs: dict[str, Any], seed: int, folder: Path) -> None:
    from proving_ground.stress.recording import record
    from proving_ground.stress.search import run_seed

    bags = {function: folder / name for function, name in zip(configs, _BAGS, strict=False)}
    for path in bags.values():
        if os.path.lexists(path):
            raise InputError(f"{path} exists, and a recording is never overwritten; use --out")
    for function, path in bags.items():
        record(function, seed, configs[function], path)
        print(run_seed(function, seed, configs[function]), f"Bag: {path}\n", sep="\n")
