"""All the procedures of ISO 22178, as jobs for the runner."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lsf_control import LowSpeedFollower
from proving_ground.procedures.bench import Bench, Findings, Job
from proving_ground.procedures.following import (
    activation,
    arbitration,
    deactivation,
    driving_tests,
    faults,
    gap_keeping,
    hold,
    targets,
)
from proving_ground.procedures.following.track import ControllerFactory, Track
from proving_ground.results import ISO_22178, Check

Procedure = Callable[[Track], None]

_MODULES = (
    driving_tests,
    targets,
    activation,
    gap_keeping,
    hold,
    deactivation,
    arbitration,
    faults,
)
PROCEDURES: list[Procedure] = [procedure for module in _MODULES for procedure in module.PROCEDURES]

# Clause, check, and why no simulation can show it.
_ON_THE_VEHICLE = (
    ("6.4.2.3", "No wheel lock beyond what ABS allows", "the simulated vehicle has no tyres"),
    ("6.4.2.4", "No wheel spin beyond what traction control allows", "as for wheel lock"),
    ("6.4.3", "The driver can see the indications", "it depends on the display as installed"),
    ("6.4.4", "Symbols follow ISO 2575", "it depends on the display as installed"),
    ("6.6", "The lamps light within 350 ms", "only the signal to them is simulated"),
    ("7.2", "Test targets and ambient conditions", "lsf-ldws reflector sizes the radar target"),
    ("7.3", "Detection zone of the real sensor", "the simulated radar has no antenna or height"),
)


def jobs(bench: Bench) -> list[Job]:
    """One job for each procedure, the longest first."""
    return [*(partial(run_procedure, procedure, bench) for procedure in PROCEDURES), _on_vehicle]


def run_procedure(
    procedure: Procedure, bench: Bench, controller: ControllerFactory = LowSpeedFollower
) -> Findings:
    """Drive one procedure's cases."""
    track = Track(bench, controller)
    procedure(track)
    return track.findings(procedure.__name__.replace("_", " "))


def _on_vehicle() -> Findings:
    return Findings(
        [Check(ISO_22178, clause, name).needs_vehicle(why) for clause, name, why in _ON_THE_VEHICLE]
    )
