"""`lsf-ldws conformance`: every test procedure of both standards, in simulation."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

from proving_ground.commands.params_option import add_params_option
from proving_ground.errors import CHECK_FAILED, GOOD, InputError
from proving_ground.output import add_output_argument, output_folder
from proving_ground.workers import add_cluster_option

if TYPE_CHECKING:
    from proving_ground.procedures.bench import Bench

HELP = "run every test procedure of both standards in simulation, and write a report"
EXAMPLES = """\
lsf-ldws conformance
lsf-ldws conformance --params config/truck.yaml --seeds 20 --out out/truck
lsf-ldws conformance --params my_car.yaml --lag 0.5 --radar-noise 2
lsf-ldws conformance --only lsf --first-seed 7"""

# The fields of `Bench` that are options: meaning, unit, default, and the largest value.
_MODEL_OPTIONS = {
    "dead_time": ("dead time of drive and brakes", "s", 0.1, 5.0),
    "lag": ("first-order lag of drive and brakes", "s", 0.3, 5.0),
    "radar_delay": ("age of a scan on arrival", "s", 0.1, 5.0),
    "radar_noise": ("radar noise", "× reference", 1.0, 100.0),
    "odometry_noise": ("odometry noise", "× reference", 1.0, 100.0),
    "camera_noise": ("lane camera noise", "× reference", 1.0, 100.0),
}
_MOST_SEEDS = 1000
_FUNCTIONS = ("lsf", "ldws")
_SAME_DELAY = 0.05  # s


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the parameter files, the seeds and the vehicle model."""
    add_params_option(parser)
    add_output_argument(parser, "conformance")
    parser.add_argument(
        "--seeds", type=int, default=1, metavar="N", help="repeat over N noise seeds (default: 1)"
    )
    parser.add_argument(
        "--first-seed", type=int, default=0, metavar="N", help="count seeds from N (default: 0)"
    )
    parser.add_argument("--only", choices=_FUNCTIONS, help="test one function alone")
    add_cluster_option(parser)
    model = parser.add_argument_group("the simulated vehicle")
    for name, (meaning, unit, default, _) in _MODEL_OPTIONS.items():
        model.add_argument(
            _option(name),
            type=float,
            default=default,
            metavar="S" if unit == "s" else "TIMES",
            help=f"{meaning} (default: {default:g} {unit})",
        )


def run(arguments: argparse.Namespace) -> int:
    """Run the procedures on all cores, write the report, and print what failed."""
    from proving_ground.procedures.runner import run_procedures
    from proving_ground.report.files import FILES, Report, summary, write_report
    from proving_ground.results import Outcome, verdict

    seeds = _seeds(arguments)
    bench = _bench(arguments)
    functions = [arguments.only] if arguments.only else _FUNCTIONS
    folder = output_folder(arguments.out, "conformance", FILES)
    benches = [replace(bench, seed=seed) for seed in seeds]
    findings = run_procedures(benches, functions, arguments.cluster)
    report = Report(
        title="Conformance in simulation",
        results=findings.results,
        plots=findings.plots,
        facts=_facts(arguments, seeds),
        parameters={f"{name}_node": asdict(getattr(bench, name)) for name in functions},
    )
    remarks = _remarks(bench, functions)
    write_report(folder, report, "conformance.html", remarks=remarks)
    print(*remarks, summary(report), sep="\n")
    print(f"Simulation is not certification. Report: {folder / FILES[0]}")
    return GOOD if verdict(findings.results) is Outcome.PASSED else CHECK_FAILED


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")


def _seeds(arguments: argparse.Namespace) -> range:
    if not 1 <= arguments.seeds <= _MOST_SEEDS:
        raise InputError(f"--seeds is {arguments.seeds}, but must be 1 to {_MOST_SEEDS}")
    if arguments.first_seed < 0:
        raise InputError(f"--first-seed is {arguments.first_seed}, but must be 0 or more")
    return range(arguments.first_seed, arguments.first_seed + arguments.seeds)


def _bench(arguments: argparse.Namespace) -> Bench:
    from ldws_monitor import LdwsConfig
    from lsf_control import LsfConfig
    from lsf_ldws_common.parameter_file import load_config
    from proving_ground.procedures.bench import Bench

    model = {name: getattr(arguments, name) for name in _MODEL_OPTIONS}
    for name, (_, unit, _, most) in _MODEL_OPTIONS.items():
        if not 0 <= model[name] <= most:
            raise InputError(
                f"{_option(name)} is {model[name]:g}, but must be 0 to {most:g} {unit}"
            )
    return Bench(
        lsf=load_config(LsfConfig, arguments.params, "lsf_node"),
        ldws=load_config(LdwsConfig, arguments.params, "ldws_node"),
        **model,
    )


def _remarks(bench: Bench, functions: Sequence[str]) -> list[str]:
    """What a reader of the verdict might otherwise take for granted."""
    remarks = [f"{name.upper()} was not tested." for name in _FUNCTIONS if name not in functions]
    declared, simulated = bench.lsf.actuator_delay, bench.dead_time + bench.lag
    if "lsf" in functions and abs(declared - simulated) > _SAME_DELAY:
        remarks.append(
            f"actuator_delay is {declared:g} s, but the simulated vehicle takes {simulated:g} s; "
            "--dead-time and --lag set that."
        )
    return remarks


def _facts(arguments: argparse.Namespace, seeds: range) -> dict[str, object]:
    from lsf_ldws_common.package_data import version

    return {
        "Parameter files": ", ".join(map(str, arguments.params)) or "none: the default car",
        "Version": f"lsf_ldws {version()}",
        "Noise seeds": f"{seeds[0]} to {seeds[-1]}" if len(seeds) > 1 else str(seeds[0]),
        "Simulated vehicle": "; ".join(
            f"{meaning} {getattr(arguments, name):g} {unit}"
            for name, (meaning, unit, _, _) in _MODEL_OPTIONS.items()
        ),
        "Measuring device": "the simulator's true state, sampled every 20 ms",
    }
