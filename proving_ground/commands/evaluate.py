"""`lsf-ldws evaluate`: judge a recorded drive against the standards."""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from proving_ground.commands.bag_options import INPUTS, add_bag_options, named_topics
from proving_ground.errors import CHECK_FAILED, GOOD, InputError
from proving_ground.output import add_output_argument

if TYPE_CHECKING:
    from proving_ground.evaluate.evaluation import Evaluation

HELP = "judge a recorded drive against both standards, without ROS, and write a report"
EXAMPLES = """\
lsf-ldws evaluate out/demo/bag
lsf-ldws evaluate track_run --procedure 7.5 --params config/truck.yaml
lsf-ldws evaluate track_run --ground-truth /rtk/objects --ground-truth /rtk/odometry"""

_PROCEDURES = ("7.4", "7.5", "7.6", "7.7", "4.5.2.2", "4.5.2.3", "4.5.2.4")
_OUTPUTS = ("command", "lsf_status", "brake_light", "warning", "ldws_status")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the bag, the procedure and the topics."""
    parser.add_argument("bag", type=Path, metavar="BAG", help="a folder or a bare file")
    add_output_argument(parser, "evaluate")
    parser.add_argument(
        "--procedure",
        choices=_PROCEDURES,
        metavar="CLAUSE",
        help=f"also check the set-up and the criterion of one of {', '.join(_PROCEDURES)}",
    )
    parser.add_argument(
        "--ground-truth",
        "--ground-truth-topic",
        dest="ground_truth_topic",
        action="append",
        default=[],
        metavar="TOPIC",
        help="objects, odometry or lanes from a measuring device, to judge by; may be repeated",
    )
    add_bag_options(parser, (*_OUTPUTS, *INPUTS))


def run(arguments: argparse.Namespace) -> int:
    """Write the report. A drive with too little to judge is bad input, never a pass."""
    from proving_ground.bags.choosing import asking
    from proving_ground.bags.layout import folder_beside
    from proving_ground.evaluate.evaluation import evaluate_bag
    from proving_ground.replay.settings import Settings
    from proving_ground.report.files import FILES, Report, summary, write_report
    from proving_ground.results import Outcome, verdict

    settings = Settings.load(arguments.params, arguments.msg_path)
    attempt = partial(evaluate_bag, arguments.bag, settings, procedure=arguments.procedure or "")
    found = asking(attempt, named_topics(arguments))
    folder = folder_beside(arguments.bag, arguments.out, "evaluate", FILES)
    results, episodes = found.results + found.procedure_results, found.episodes
    undecided = [each for each in found.procedure_results if each.passed is None]
    if undecided and verdict(results) is Outcome.PASSED:
        # What was asked about is open, so the checks that passed must not make the verdict a pass.
        results = [each for each in results if not each.passed]
    report = Report(
        title=f"Evaluation of {arguments.bag.absolute().name}",
        results=results,
        plots=found.plots,
        facts={"Bag": str(arguments.bag), **_facts(found), "Parameter files": settings.file_names},
        parameters=settings.by_node(),
    )
    write_report(folder, report, "evaluate.html", episodes=episodes, warnings=found.warnings)
    for warning in found.warnings:
        print(f"lsf-ldws: warning: {warning}", file=sys.stderr)
    for name, topics in found.topics.in_words.items():
        print(f"{name}: {topics}")
    counts = Counter(episode.kind for episode in episodes)
    print("Stops: {stop}, brake events: {braking}, departures: {departure}".format_map(counts))
    print(summary(report), f"Report: {folder / FILES[0]}", sep="\n")
    if verdict(results) is Outcome.NOT_JUDGED:
        raise InputError(f"not judged: {(undecided or results)[0].detail}")
    return GOOD if verdict(results) is Outcome.PASSED else CHECK_FAILED


def _facts(found: Evaluation) -> dict[str, str]:
    return {**found.topics.in_words, "Times count from": f"{found.origin:.3f} s on the bag's clock"}
