"""The judges of lane warning fault both silence and noise, and only where the camera allowed."""

from dataclasses import replace

import pytest

from ldws_monitor import LaneDepartureMonitor, LdwsConfig
from proving_ground.simulation.closed_loop import EPOCH
from proving_ground.stress.findings import Kind
from proving_ground.stress.lanes.drive import drive, setup_of
from proving_ground.stress.lanes.generator import draw_scene
from proving_ground.stress.lanes.judge import judge
from proving_ground.stress.lanes.scene import Flaw, LineFault, Scene, Signal, is_possible
from proving_ground.stress.signals import Knot, Span

STRAIGHT = Scene(seed=0, duration=6.0, speed=25.0, lane_width=3.5)
DRIFT = replace(STRAIGHT, path=(Knot(2.0, 0.0), Knot(5.0, 1.5)))  # at the latest line by 4.3 s
AGAIN = (Knot(6.0, 0.7), Knot(8.0, 0.7), Knot(9.5, 1.5))


def warning(start=0.0, end=0.0):
    """A monitor that shows itself able, and warns to the left in this time only."""

    class Scripted(LaneDepartureMonitor):
        def step(self, now):
            warns = start <= now - EPOCH < end
            return replace(
                super().step(now), warn_left=warns, warn_right=False, left_available=True
            )

    return Scripted


def flawed(scene, flaw, *sides, span=(2.0, 6.0), size=0.0):
    faults = (LineFault(flaw=flaw, side=side, span=Span(*span), size=size) for side in sides)
    return replace(scene, faults=tuple(faults))


MISSED, NEEDLESS, UNSEEN = Kind.MISSED_DEPARTURE, Kind.NEEDLESS_WARNING, Kind.UNSEEN_DEPARTURE
CASES = {
    "the real monitor": (DRIFT, LaneDepartureMonitor, None),
    "silence": (DRIFT, warning(), MISSED),
    "a late warning": (DRIFT, warning(4.5, 5.5), MISSED),
    "one warning for two departures": (
        replace(DRIFT, duration=10.0, path=DRIFT.path + AGAIN),
        warning(3.5, 4.5),
        MISSED,
    ),
    "silence with a signal": (
        replace(DRIFT, signals=(Signal(side="left", span=Span(2.0, 3.0)),)),
        warning(),
        None,
    ),
    "silence with no lines": (flawed(DRIFT, Flaw.LOST, "left", "right"), warning(), UNSEEN),
    "silence with a skipped line": (
        flawed(DRIFT, Flaw.SKIPPED, "left", size=3.5),
        warning(),
        MISSED,
    ),
    "a warning in the middle": (STRAIGHT, warning(3.0, 4.0), NEEDLESS),
    "a warning at a seam": (
        flawed(STRAIGHT, Flaw.JUMP, "left", span=(2.8, 3.1), size=-0.8),
        warning(3.0, 4.0),
        NEEDLESS,
    ),
    "a warning at a line that stays near": (
        flawed(STRAIGHT, Flaw.JUMP, "left", size=-0.8),
        warning(3.0, 4.0),
        None,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_verdict_on(case):
    scene, monitor, kind = CASES[case]
    findings = judge(drive(scene, LdwsConfig(), monitor))
    assert [finding.kind for finding in findings] == ([kind] if kind else [])


def test_scenes_repeat_are_possible_and_hold_every_flaw():
    setup = setup_of(LdwsConfig())
    scenes = [draw_scene(seed, setup) for seed in range(60)]
    assert scenes[7] == draw_scene(7, setup)
    assert all(is_possible(scene, setup) for scene in scenes)
    assert {fault.flaw for scene in scenes for fault in scene.faults} == set(Flaw)


@pytest.mark.parametrize("seed", [50338, 50722])
def test_scenes_with_flares_that_once_misled_the_monitor(seed):
    config = LdwsConfig()
    findings = judge(drive(draw_scene(seed, setup_of(config)), config))
    assert {finding.kind for finding in findings} <= {Kind.UNSEEN_DEPARTURE}
