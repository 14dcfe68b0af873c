"""`lsf-ldws doctor`: check the inputs of a running system, in the user's own domain."""

from __future__ import annotations

import argparse
import sys

from proving_ground.errors import CHECK_FAILED, GOOD, InputError
from vehicle_doctor.survey import FUNCTIONS

HELP = "listen to a running system and tell what keeps LSF from engaging or LDWS from warning"
EXAMPLES = """\
lsf-ldws doctor
lsf-ldws doctor --namespace /car_1 --duration 10
lsf-ldws doctor --only ldws"""

DURATIONS = (2.0, 60.0)  # s; the shortest is sure to hold a report from each node


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add where, for how long and to which function to listen."""
    parser.add_argument(
        "--namespace", metavar="NAME", help="of the nodes (default: the one that they run in)"
    )
    parser.add_argument(
        "--duration",
        type=float,
        default=3.0,
        metavar="SECONDS",
        help="how long to listen, 2 to 60 (default: %(default)g)",
    )
    parser.add_argument(
        "--only",
        choices=[function.name for function in FUNCTIONS],
        help="check one function, on a vehicle that lacks the other",
    )


def run(arguments: argparse.Namespace) -> int:
    """Listen, and print the findings."""
    from vehicle_doctor.listener import listen
    from vehicle_doctor.text import findings

    shortest, longest = DURATIONS
    if not shortest <= arguments.duration <= longest:
        raise InputError(
            f"--duration is {arguments.duration:g}, but must be {shortest:g} to {longest:g} s"
        )
    namespace = None if arguments.namespace is None else f"/{arguments.namespace.strip('/')}"
    functions = [function for function in FUNCTIONS if arguments.only in (None, function.name)]
    print(f"Listening for {arguments.duration:g} s...", file=sys.stderr, flush=True)
    survey = listen(functions, namespace, arguments.duration)
    others = {other for node in survey.nodes for other in node.elsewhere}
    if namespace is None and others and survey.namespace != "/":
        names = ", ".join(sorted({survey.namespace, *others}))
        raise InputError(f"the nodes run in several namespaces; give --namespace, one of {names}")
    text, failed = findings(survey)
    print(text)
    return CHECK_FAILED if failed else GOOD
