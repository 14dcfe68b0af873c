"""`lsf-ldws exec`: run any command where the messages can be imported."""

from __future__ import annotations

import argparse
import os
import sys

from lsf_ldws_setup.messages import ros_variables
from lsf_ldws_setup.system import become
from proving_ground.errors import InputError, SetupError

HELP = "run any command with ROS and the built messages on its search paths"
EXAMPLES = """\
lsf-ldws exec python -m lsf_control --ros-args -p time_gap:=2.0
lsf-ldws exec ros2 launch lsf_ldws vehicle.launch.py"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Take the rest of the line as it is."""
    parser.add_argument("words", nargs=argparse.REMAINDER, metavar="CMD", help="the command")


def run(arguments: argparse.Namespace) -> int:
    """Become the command, so that signals reach it and its exit code is ours."""
    words = arguments.words[1:] if arguments.words[:1] == ["--"] else arguments.words
    if not words:
        raise InputError("exec needs a command, such as: exec python -m lsf_control")
    try:
        variables = ros_variables()
    except SetupError as error:
        print(f"lsf-ldws: going on without ROS: {error}", file=sys.stderr)
        variables = dict(os.environ)
    become(words, variables)
