"""`lsf-ldws replay`: both functions over recordings, offline."""

from __future__ import annotations

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from proving_ground.commands.bag_options import INPUTS, add_bag_options, named_topics
from proving_ground.errors import BAD_INPUT, GOOD, InputError
from proving_ground.output import add_output_argument, output_folder

if TYPE_CHECKING:
    from proving_ground.replay.settings import Settings

HELP = "run both functions over recordings, without ROS, and write a report and CSV files"
EXAMPLES = """\
lsf-ldws replay my_drive
lsf-ldws replay drive.mcap --params config/truck.yaml --out out/truck
lsf-ldws replay old_drive.db3 --msg-path ~/autoware/src --objects-topic /radar/front
lsf-ldws replay drives/"""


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
    add_bag_options(parser, INPUTS)


def run(arguments: argparse.Namespace) -> int:
    """Replay one bag straight into the folder, or several into a folder each."""
    from proving_ground.bags.layout import find_bags
    from proving_ground.replay.settings import Settings

    settings = Settings.load(arguments.params, arguments.msg_path, arguments.stand_in)
    found = [bag for path in arguments.bags for bag in find_bags(path)]
    paths = list({bag.resolve(): bag for bag in found}.values())
    if len(paths) > 1:
        return _replay_many(paths, arguments, settings)
    return _replay_one(paths[0], arguments, settings)


def _replay_one(path: Path, arguments: argparse.Namespace, settings: Settings) -> int:
    from proving_ground.replay.pages import REPORT, background_writer

    with background_writer() as write:
        from proving_ground.bags.choosing import asking
        from proving_ground.replay.one_bag import replay_bag

        announce = partial(print, flush=True)
        attempt = partial(replay_bag, path, arguments.out, settings, announce=announce, write=write)
        summary = asking(attempt, named_topics(arguments))
    print(*summary.notes, summary.headline, sep="\n")
    for warning in summary.warnings:
        print(f"lsf-ldws: warning: {warning}", file=sys.stderr)
    print(f"Replay is open loop: the vehicle moves as recorded. Report: {summary.folder}/{REPORT}")
    if summary.error:
        raise InputError(summary.error)
    return GOOD


def _replay_many(paths: list[Path], arguments: argparse.Namespace, settings: Settings) -> int:
    from proving_ground.replay.many_bags import FILES, replay_bags

    folder = output_folder(arguments.out, "replay", FILES)
    summaries = replay_bags(paths, folder, settings, named_topics(arguments))
    good = sum(not summary.error for summary in summaries)
    print(f"Replayed {good} of {len(paths)} bags, open loop. Summary: {folder / FILES[0]}")
    return GOOD if good == len(paths) else BAD_INPUT
