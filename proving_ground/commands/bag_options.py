"""The options that `replay` and `evaluate` share."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path

from proving_ground.commands.params_option import add_params_option

INPUTS = ("objects", "odometry", "lanes", "pedals", "switches", "vehicle")


def add_bag_options(parser: argparse.ArgumentParser, purposes: Iterable[str]) -> None:
    """Add `--params`, `--msg-path`, and `--<purpose>-topic` for each purpose."""
    add_params_option(parser)
    parser.add_argument(
        "--msg-path",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="folder with .msg files that the bag lacks, at any depth; may be repeated",
    )
    group = parser.add_argument_group("topics, where the choice by type is not the one you want")
    for purpose in purposes:
        option = f"--{purpose}-topic".replace("_", "-")
        group.add_argument(option, action="append", default=[], metavar="TOPIC")


def named_topics(arguments: argparse.Namespace) -> dict[str, list[str]]:
    """The topics that the options name, by purpose."""
    given = vars(arguments).items()
    return {
        name.removesuffix("_topic"): topics for name, topics in given if name.endswith("_topic")
    }
