"""Each check of the LSF procedures fails, under its own clause, for a controller with that flaw."""

from dataclasses import replace

import pytest
from wrong_controllers import after, always, flawed, in_state, seeing, seeing_only, tapping

from ldws_monitor import LdwsConfig
from lsf_control import Fault, LsfConfig, State
from proving_ground.judges import setups
from proving_ground.procedures.bench import Bench
from proving_ground.procedures.following import (
    activation,
    arbitration,
    deactivation,
    driving_tests,
    faults,
    gap_keeping,
    hold,
    targets,
    track,
)
from proving_ground.procedures.following.situations import MOMENT
from proving_ground.results import Check

BLIND = seeing_only(lambda time, seen: False)
ONE_VEHICLE = seeing_only(lambda time, seen: seen.id == 1)
NEXT_LANE = seeing(y=0.0, vy=0.0)
NEVER_BRAKES = flawed(says=lambda time, out: {"acceleration": max(out.acceleration, 0.0)})
NEVER_LEAVES = after(1.0, state=State.FOLLOWING)
DRIVES_ON = after(MOMENT, state=State.FOLLOWING, active=True, acceleration=1.0)
BRAKES_ON = after(MOMENT, active=True, acceleration=-2.5)
LETS_GO = after(MOMENT, active=False, acceleration=0.0)
FORGETS_FAULTS = flawed(reads={"lsf_on": lambda time: not 4.0 < time < 4.1})


def shifted(metres):
    return flawed(sees=lambda time, scan: [replace(seen, x=seen.x + metres) for seen in scan])


# The flaw, the procedure that must find it, and the checks that must fail.
FLAWS = {
    "follows the next lane": (NEXT_LANE, driving_tests.discrimination, setups.PASSES),
    "does not brake": (NEVER_BRAKES, driving_tests.deceleration, setups.SLOWS),
    "keeps to its first target": (ONE_VEHICLE, driving_tests.retargeting, setups.RETARGETS),
    "coasts in a curve": (NEVER_BRAKES, driving_tests.curve, setups.CURVE_GAP),
    "never engages": (BLIND, gap_keeping.steady_curve, track.ACTIVATES, gap_keeping.IN_CURVE),
    "sees only its centre line": (
        seeing_only(lambda time, seen: abs(seen.y) < 0.3),
        targets.detection_zone,
        targets.FOUND,
    ),
    "misjudges the range": (shifted(1.0), targets.detection_zone, targets.RANGED),
    "runs into what stands": (
        NEVER_BRAKES,
        targets.still_objects,
        targets.STOPPED_TARGET,
        targets.STILL_TARGET,
    ),
    "drives at a still car": (
        seeing_only(lambda time, seen: seen.vx > -3.0),
        targets.still_objects,
        targets.IGNORED,
    ),
    "stops for a bridge": (
        seeing_only(lambda time, seen: seen.id != 1 or time < 1.0),
        targets.passable_objects,
        targets.PASSABLE,
    ),
    "ignores presence": (ONE_VEHICLE, targets.presence, targets.PRESENCE),
    "takes the nearest in any lane": (NEXT_LANE, targets.selection, targets.NEAREST),
    "takes a far target": (shifted(-6.0), targets.selection, targets.HORIZON),
    "is always on": (
        flawed(reads={"lsf_on": True}),
        activation.switching,
        activation.SWITCHES_ON,
        activation.SWITCHES_OFF,
    ),
    "commands in standby": (always(active=True), activation.switching, activation.PASSIVE),
    "engages in reverse": (flawed(reads={"gear": 0}), activation.refusals, activation.REFUSES),
    "is always ready": (always(ready=True), activation.refusals, activation.SHOWS_READY),
    "has no hold": (flawed(hold_enabled=False), activation.refusals, activation.INTO_HOLD),
    "shows nothing": (
        always(target_detected=False, active=False),
        activation.status,
        activation.SHOWS_TARGET,
        activation.SHOWS_ACTIVE,
    ),
    "tailgates": (shifted(3.0), gap_keeping.clearance, gap_keeping.RESTORES, gap_keeping.STEADY),
    "knows no top speed": (DRIVES_ON, gap_keeping.clearance, gap_keeping.UNDER_VMAX),
    "changes no target": (
        ONE_VEHICLE,
        gap_keeping.target_changes,
        gap_keeping.CUT_IN,
        gap_keeping.CUT_OUT,
    ),
    "asks for no help": (
        always(take_over_request=False),
        gap_keeping.limits,
        gap_keeping.TAKE_OVER,
        track.ASKS_FOR_HELP,
    ),
    "saves its brakes": (
        flawed(says=lambda time, out: {"acceleration": max(out.acceleration, -3.0)}),
        gap_keeping.limits,
        track.FULL_BRAKING,
    ),
    "races off": (after(1.0, acceleration=3.2), gap_keeping.pulling_away, gap_keeping.KEENEST),
    "drops the brake": (LETS_GO, gap_keeping.limits, gap_keeping.FADES),
    "rolls in hold": (in_state(State.HOLD, acceleration=0.0), hold.hold, hold.HOLDS),
    "drives off with no go": (flawed(reads={"go": tapping}), hold.hold, hold.STAYS),
    "ignores go": (flawed(reads={"go": False}), hold.hold, hold.GOES),
    "leaves hold in silence": (always(take_over_request=False), hold.hold, hold.ANNOUNCED),
    "ignores the driver": (
        NEVER_LEAVES,
        deactivation.by_driver,
        deactivation.BY_DRIVER,
        deactivation.OVER_VMAX,
    ),
    "stays on at a stop": (
        NEVER_LEAVES,
        deactivation.without_hold,
        deactivation.NO_HOLD,
        deactivation.UNDER_VMIN,
    ),
    "type 1 changes target": (flawed(system_type=2), deactivation.type_1, deactivation.TYPE_1),
    "searches too long": (
        flawed(says=lambda time, out: {"state": State.RETARGETING} if MOMENT < time < 8 else {}),
        deactivation.type_2,
        deactivation.TIMES_OUT,
        deactivation.LOST_PLACE,
    ),
    "takes no new target": (ONE_VEHICLE, deactivation.type_2, deactivation.RESUMES),
    "drives at a vanished target": (
        after(0.6, acceleration=0.5),
        deactivation.too_near,
        deactivation.TOO_NEAR,
        deactivation.NEAR_DRIVE,
    ),
    "lets go at the first touch": (
        LETS_GO,
        arbitration.pedals,
        arbitration.NO_DIP,
        arbitration.RETURNS,
        arbitration.GREATER,
    ),
    "brakes against the driver": (BRAKES_ON, arbitration.pedals, arbitration.RELEASES),
    "brakes harder under ABS": (BRAKES_ON, arbitration.wheel_slip, arbitration.NO_LOCK),
    "spins the wheels": (DRIVES_ON, arbitration.wheel_slip, arbitration.NO_SPIN),
    "shortens the gap": (
        after(1.0, time_gap=0.8),
        arbitration.gap_selection,
        arbitration.WEATHER,
        arbitration.SELECTS,
        arbitration.RESETS,
        arbitration.SHORTEST,
    ),
    "fights other systems": (
        flawed(reads={"acc_active": False}),
        arbitration.other_systems,
        arbitration.YIELDS,
        arbitration.NO_FIGHT,
    ),
    "ignores an engine fault": (
        flawed(reads={"engine_fault": False}),
        faults.reactions,
        faults.TOLD,
        faults.NO_DRIVE,
    ),
    "hides the fault": (always(fault=Fault.NONE), faults.reactions, faults.SHOWN),
    "lets go on any fault": (LETS_GO, faults.reactions, faults.FINISHES),
    "eases off when blind": (
        after(MOMENT + 0.5, acceleration=-0.5),
        faults.reactions,
        faults.KEEPS,
    ),
    "brakes with failed brakes": (BRAKES_ON, faults.reactions, faults.GIVES_UP),
    "never hands back": (BRAKES_ON, faults.taking_over, faults.HANDS_BACK),
    "does not latch": (FORGETS_FAULTS, faults.latch, faults.LATCHES),
    "has no self-test": (after(7.0, state=State.FOLLOWING), faults.latch, faults.SELF_TEST),
}


class FoundError(Exception):
    """Ends a procedure once it has failed every check that it should."""


@pytest.mark.parametrize("flaw", FLAWS)
def test_the_procedure_finds_a_controller_that(flaw):
    controller, procedure, *checks = FLAWS[flaw]
    unfailed = {(check.clause, check.name) for check in checks}

    class Impatient(track.Track):
        def note(self, *results):
            failed = [result for result in results if result.passed is False]
            unfailed.difference_update((result.clause, result.check) for result in failed)
            if not unfailed:
                raise FoundError

    with pytest.raises(FoundError):
        procedure(Impatient(Bench(lsf=LsfConfig(), ldws=LdwsConfig()), controller))
        pytest.fail(f"never failed: {unfailed}")


def test_every_check_of_the_procedures_has_a_flaw_that_fails_it():
    modules = (activation, arbitration, deactivation, faults, gap_keeping, hold, targets, setups)
    declared = {
        value for module in modules for value in vars(module).values() if isinstance(value, Check)
    }
    proven = {check for _, _, *checks in FLAWS.values() for check in checks}
    assert declared <= proven
