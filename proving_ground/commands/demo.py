"""`lsf-ldws demo`: both real nodes and a simulated vehicle, over DDS."""

from __future__ import annotations

import argparse
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from proving_ground.errors import CHECK_FAILED, GOOD
from proving_ground.output import add_output_argument, recording_folder

if TYPE_CHECKING:
    from proving_ground.live.drive import Drive

HELP = "drive both real nodes through a simulated jam and a highway drift, and record it"
EXAMPLES = """\
lsf-ldws demo
lsf-ldws demo --leader jam.csv --out out/jam"""

_PLOT, _SUMMARY, _LOG = _FILES = ("demo.png", "summary.txt", "nodes.log")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the leader and the folder."""
    parser.add_argument(
        "--leader",
        type=Path,
        metavar="CSV",
        help="follow this recording: columns t (s) and lead_speed (m/s), and optionally "
        "follower_speed and gap (m), of which the first row sets our start",
    )
    add_output_argument(parser, "demo")


def run(arguments: argparse.Namespace) -> int:
    """Drive, then judge the recording."""
    from proving_ground.live.demo import record_drive
    from proving_ground.live.drive import JAM, Drive
    from proving_ground.live.processes import NodeError
    from proving_ground.simulation.leader_file import read_leader

    drive = Drive(read_leader(arguments.leader) if arguments.leader else JAM)
    folder = recording_folder(arguments.out, "demo", _FILES)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        record_drive(arguments.leader, drive.duration, folder / "bag", folder / _LOG)
    except NodeError as error:
        print(f"lsf-ldws: {error} (see {folder / _LOG})", file=sys.stderr)
        return CHECK_FAILED
    return _conclude(drive, folder)


def _conclude(drive: Drive, folder: Path) -> int:
    from proving_ground.evaluate.evaluation import evaluate_bag
    from proving_ground.live import outcome
    from proving_ground.report.figures import draw
    from proving_ground.report.files import Report, summary
    from proving_ground.results import Outcome, verdict

    found = evaluate_bag(folder / "bag")
    results = [*outcome.drive_results(found, drive), *found.results]
    text = "\n".join([*outcome.figures(found), summary(Report(title="Demo", results=results))])
    (folder / _SUMMARY).write_text(f"{text}\n", encoding="utf-8")
    draw(outcome.plot(found)).savefig(folder / _PLOT)
    print(f"\n{text}\nThis was a simulation, which certifies nothing.")
    print(f"Plot: {folder / _PLOT}\nBag: {folder / 'bag'} (for replay and evaluate)")
    return GOOD if verdict(results) is Outcome.PASSED else CHECK_FAILED
