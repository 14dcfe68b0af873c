"""`lsf-ldws replay`: both functions over recordings, offline."""

from __future__ import annotations

import argparse
import atexit
import gc
import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from proving_ground.commands.bag_options import INPUTS, add_bag_options, named_topics
from proving_ground.errors import BAD_INPUT, CHECK_FAILED, GOOD, InputError
from proving_ground.output import DEFAULT_PARENT, add_output_argument, output_folder
from proving_ground.workers import add_cluster_option, worker_pool

if TYPE_CHECKING:
    from proving_ground.replay.one_bag import Summary
    from proving_ground.replay.settings import Settings

HELP = "run both functions over recordings, without ROS, and write a report and CSV files"
EXAMPLES = """\
lsf-ldws replay my_drive
lsf-ldws replay drive.mcap --params config/truck.yaml --out out/truck
lsf-ldws replay old_drive.db3 --msg-path ~/autoware/src --objects-topic /radar/front
lsf-ldws replay my_drive --closed-loop --bag-out out/what_if
lsf-ldws replay drives/ --cluster tcp://127.0.0.1:8786"""

# A replay makes millions of short-lived objects and few cycles of references among them.
_YOUNG_OBJECTS = 100_000  # between two runs of the garbage collector
_IN_OUTPUT_FOLDER = object()
_LOOPS = {
    False: "Replay is open loop: the vehicle moves as recorded.",
    True: "Replay is closed loop: others do not react, and the sensors saw from elsewhere.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the bags and the ways to steer the choice of topics."""
    parser.add_argument(
        "bags",
        type=Path,
        nargs="+",
        metavar="BAG",
        help="a folder, a bare file, or a folder of bags",
    )
    add_output_argument(parser, "replay")
    parser.add_argument(
        "--stand-in", action="store_true", help="stand in for the driver even if one was recorded"
    )
    parser.add_argument(
        "--closed-loop",
        action="store_true",
        help="let LSF drive a simulated vehicle along the recorded path, in the recorded traffic",
    )
    parser.add_argument(
        "--bag-out",
        type=Path,
        nargs="?",
        const=_IN_OUTPUT_FOLDER,
        metavar="PATH",
        help="also write inputs, outputs and markers as a new MCAP bag (default PATH: DIR/bag)",
    )
    parser.add_argument(
        "--lanelet-map", type=Path, metavar="FILE", help="take the lanes from this Lanelet2 map"
    )
    add_cluster_option(parser)
    add_bag_options(parser, INPUTS)


def run(arguments: argparse.Namespace) -> int:
    """Replay one bag straight into the folder, or several into a folder each."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our arrays are tiny, and idle threads spin
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)  # or Python searches all its modules for garbage as it ends
    from proving_ground.bags.layout import find_bags
    from proving_ground.replay.settings import Settings

    settings = Settings.load(
        arguments.params, arguments.msg_path, arguments.stand_in, arguments.closed_loop
    )
    if lanelet_map := arguments.lanelet_map or settings.bridge.lanelet_map:
        settings = settings.with_map(Path(lanelet_map))
    found = [bag for path in arguments.bags for bag in find_bags(path)]
    paths = list({bag.resolve(): bag for bag in found}.values())
    if len(paths) > 1:
        return _replay_many(paths, arguments, settings)
    return _replay_one(paths[0], arguments, settings)


def _replay_one(path: Path, arguments: argparse.Namespace, settings: Settings) -> int:
    from proving_ground.bags.choosing import asking
    from proving_ground.replay.one_bag import replay_bag
    from proving_ground.replay.pages import REPORT

    folder = arguments.out or DEFAULT_PARENT / "replay"
    bag_out = folder / "bag" if arguments.bag_out is _IN_OUTPUT_FOLDER else arguments.bag_out
    if arguments.cluster is None:
        announce = partial(print, flush=True)
        attempt = partial(replay_bag, path, folder, settings, announce=announce, bag_out=bag_out)
        summary = asking(attempt, named_topics(arguments))
    else:
        summary = _on_a_cluster(path, folder, bag_out, arguments, settings)
    print(*summary.notes, summary.headline, *summary.findings, sep="\n")
    for warning in summary.warnings:
        print(f"lsf-ldws: warning: {warning}", file=sys.stderr)
    print(f"{_LOOPS[settings.closed_loop]} Report: {summary.folder}/{REPORT}")
    if bag_out:
        print(f"Bag: {bag_out}")
    if summary.error:
        raise InputError(summary.error)
    return CHECK_FAILED if summary.failures else GOOD


def _on_a_cluster(
    path: Path,
    folder: Path,
    bag_out: Path | None,
    arguments: argparse.Namespace,
    settings: Settings,
) -> Summary:
    from proving_ground.bags.choosing import Named, asking
    from proving_ground.replay.many_bags import Job

    def attempt(named: Named) -> Summary:
        job = Job(path, folder, bag_out, named)
        return job.summary(job.submit(pool, settings))

    with worker_pool(cluster=arguments.cluster) as pool:
        summary = asking(attempt, named_topics(arguments))
    print(*summary.choices, sep="\n")
    return summary


def _replay_many(paths: list[Path], arguments: argparse.Namespace, settings: Settings) -> int:
    from proving_ground.replay.many_bags import FILES, Job, folder_names, replay_bags

    with worker_pool(cluster=arguments.cluster) as pool:
        folder = output_folder(arguments.out, "replay", FILES)
        jobs = []
        for path, name in zip(paths, folder_names(paths), strict=True):
            bag_out = arguments.bag_out and arguments.bag_out / name
            if arguments.bag_out is _IN_OUTPUT_FOLDER:
                bag_out = folder / name / "bag"
            jobs.append(Job(path, folder / name, bag_out, named_topics(arguments)))
        summaries = replay_bags(jobs, folder, settings, pool)
    good = sum(not summary.error for summary in summaries)
    loop = "closed" if settings.closed_loop else "open"
    print(f"Replayed {good} of {len(paths)} bags, {loop} loop. Summary: {folder / FILES[0]}")
    if good < len(paths):
        return BAD_INPUT
    return CHECK_FAILED if any(summary.failures for summary in summaries) else GOOD
