"""The lane procedures and their simulator."""

from dataclasses import replace

import numpy as np
import pytest
from lane_drives import CAR, TRUCK

from ldws_monitor import LaneDepartureMonitor
from lsf_control import LsfConfig
from proving_ground.judges.signals import spans
from proving_ground.procedures import lane_procedures, lane_runs
from proving_ground.procedures.bench import Bench
from proving_ground.procedures.lane_functions import function_cases
from proving_ground.results import Outcome
from proving_ground.simulation.lane_camera import Camera, CameraModel, LaneView
from proving_ground.simulation.lane_paths import Move, moves
from proving_ground.simulation.lane_world import LaneScenario, LaneWorld
from proving_ground.simulation.road import Road


def bench(config):
    return Bench(lsf=LsfConfig(), ldws=config, seed=3)


def test_a_truck_passes_everything_but_what_needs_the_vehicle():
    results = [found for job in lane_procedures.jobs(bench(TRUCK)) for found in job().results]
    assert {result.outcome for result in results} == {Outcome.PASSED, Outcome.NEEDS_VEHICLE}
    assert len({result.case for result in results if result.clause == "4.5.2.3"}) == 9


def test_the_functions_are_tried_even_where_the_user_has_turned_them_off():
    config = replace(CAR, suppress_on_brake=False, min_speed=0.0, warning_threshold=-0.05)
    assert {result.passed for result in function_cases(bench(config)).results} == {True}


class IgnoresTheDriver(LaneDepartureMonitor):
    def update_switches(self, stamp, *_):
        super().update_switches(stamp)

    def update_pedals(self, stamp, **_):
        super().update_pedals(stamp)


def test_a_monitor_that_ignores_the_driver_fails_those_functions(monkeypatch):
    monkeypatch.setattr(lane_runs, "LaneDepartureMonitor", IgnoresTheDriver)
    failed = [result for result in function_cases(bench(CAR)).results if not result.passed]
    assert {result.clause for result in failed} == {"3.4"}
    for words in ("Switched off", "turn signal suppresses", "tap", "Braking"):
        assert any(words in result.check for result in failed)


def test_the_reference_camera_has_its_stated_noise_and_losses():
    count = 30_000
    frames = Camera(CameraModel(lost_as="none"), 2.8, 0).frames(
        count / 30, lambda _: LaneView(0.0, 0.0)
    )
    error = np.array([frame.left.offset if frame.left else np.nan for frame in frames])
    lost, outlier = np.isnan(error), np.abs(error) > 0.13
    usual = np.where(outlier, np.nan, error)
    assert lost.mean() == pytest.approx(0.1, abs=0.01)
    assert {end - start for start, end in spans(lost)} == {1, 2, 3, 4, 5}
    assert outlier.sum() / count == pytest.approx(0.003 / 2, rel=0.4)  # half are on the right
    assert np.nanstd(usual) == pytest.approx(0.03, rel=0.04)
    assert np.nanmean(usual[1:] * usual[:-1]) / np.nanvar(usual) == pytest.approx(0.73, abs=0.03)


def test_the_yaw_rate_adds_up_to_the_turn_of_road_and_drift():
    scenario = LaneScenario(
        duration=4, speed=20, road=Road.circle(250), path=moves(Move(1, 9, 0.8))
    )
    world, turned = LaneWorld(scenario, CAR), 0.0
    for _ in range(200):
        world.advance()
        turned += world.yaw_rate * 0.02
    assert turned == pytest.approx(4 * 20 / 250 + 0.8 / 20, abs=1e-3)
