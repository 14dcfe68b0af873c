"""The command line: parse, run one command, and turn its errors into a sentence."""

from __future__ import annotations

import argparse
import importlib
import sys
import textwrap
from collections.abc import Sequence

from lsf_ldws_common.package_data import version
from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_setup import NEEDING_ROS
from lsf_ldws_setup.messages import enter_ros
from proving_ground import commands
from proving_ground.errors import BAD_INPUT, INTERRUPTED, InputError, SetupError

_DESCRIPTION = "Low speed following (ISO 22178) and lane departure warning (ISO 17361) for ROS 2."
_EPILOG = """\
examples:
  lsf-ldws demo
  lsf-ldws conformance --params config/truck.yaml
  lsf-ldws stress --scenes 1000
  lsf-ldws replay my_drive
  lsf-ldws evaluate out/demo/bag

In a checkout, ./run stands for lsf-ldws, and ./run test runs the tests.
Exit codes: 0 good, 1 a check failed, 2 bad input."""


def main(words: Sequence[str] | None = None) -> int:
    """Run the command that `words`, or else the process's arguments, name."""
    words = sys.argv[1:] if words is None else list(words)
    try:
        return _run(words)
    except (InputError, ParameterError) as error:
        return _refuse(str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _refuse(f"{place}{error.strerror or error}")
    except KeyboardInterrupt:
        print("\nlsf-ldws: interrupted", file=sys.stderr)
        return INTERRUPTED


def _run(words: list[str]) -> int:
    try:
        arguments = _parser(words).parse_args(words)
        if arguments.command in NEEDING_ROS:
            enter_ros([sys.executable, "-m", "proving_ground", *words])
        return int(arguments.run_command(arguments))
    except ModuleNotFoundError as error:
        missing = str(error.name).partition(".")[0]
        raise SetupError(
            f"the Python package {missing} is missing; install it, or use ./run in a checkout"
        ) from error


def _parser(words: list[str]) -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="lsf-ldws", description=_DESCRIPTION, epilog=_EPILOG, formatter_class=layout
    )
    parser.add_argument("--version", action="version", version=f"lsf-ldws {version()}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    # A command does not wait for the imports of the others.
    for name in [word for word in words[:1] if word in commands.NAMES] or commands.NAMES:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        examples = textwrap.indent(textwrap.dedent(module.EXAMPLES).strip("\n"), "  ")
        subparser = subparsers.add_parser(
            name,
            help=module.HELP,
            description=module.HELP,
            epilog=f"examples:\n{examples}",
            formatter_class=layout,
        )
        module.add_arguments(subparser)
        subparser.set_defaults(run_command=module.run)
    return parser


def _refuse(sentence: str) -> int:
    print(f"lsf-ldws: {sentence}", file=sys.stderr)
    return BAD_INPUT
