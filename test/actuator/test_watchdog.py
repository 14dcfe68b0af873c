"""What the vehicle is told in each way that LSF's control can end."""

import itertools
import math

import pytest
from pytest import approx

from vehicle_bridge.outgoing.config import WatchdogConfig
from vehicle_bridge.outgoing.demand import Demand
from vehicle_bridge.outgoing.watchdog import Phase, Watchdog

PERIOD = 0.02
SILENT = "silent"
DRIVING, BRAKING, HOLD = Demand(8.0, 0.8), Demand(5.0, -2.5), Demand(0.0, -2.0, hold=True)
FADING = Demand(8.0, -0.04, drive=False)
ACTIONS = {"brake": 0.3, "cancel": True, "lsf_on": False, "accelerator": 0.3}


class Bench:
    def __init__(self, speed=8.0):
        self.watchdog, self.now, self.speed = Watchdog(WatchdogConfig()), 0.0, speed
        self.run(0.1, None)

    def run(self, duration, lsf, *, pull=None, brake=0.0, accelerator=0.0, **switches):
        """Each cycle's demand. With `pull`, the speed follows that and the demand."""
        demands = []
        for _ in range(round(duration / PERIOD)):
            self.now += PERIOD
            if self.speed is not None:
                self.watchdog.update_speed(self.now, self.speed)
            self.watchdog.update_pedals(self.now, accelerator, brake)
            self.watchdog.update_switches(self.now, **{"lsf_on": True, "cancel": False, **switches})
            if lsf is not SILENT:
                self.watchdog.update_lsf(self.now, lsf)
            demands.append(self.watchdog.step(self.now))
            if pull is not None:
                self.speed = max(self.speed + (demands[-1].acceleration + pull) * PERIOD, 0.0)
        return demands


@pytest.mark.parametrize("demand", [None, DRIVING, BRAKING, HOLD])
def test_a_living_lsf_is_passed_on_unchanged(demand):
    assert set(Bench().run(1.0, demand)) == {demand}


@pytest.mark.parametrize("end", [None, SILENT, Demand(0.0, math.nan), Demand(0.0, 1e6)])
@pytest.mark.parametrize("speed", [0.0, None])
def test_a_hold_outlasts_any_end_of_lsf_and_its_restart(end, speed):
    bench = Bench(speed)
    bench.run(1.0, HOLD)
    demands = bench.run(2.0, end) + bench.run(10.0, None)
    assert {(demand.acceleration, demand.hold) for demand in demands} == {(-2.0, True)}


@pytest.mark.parametrize("end", [None, SILENT])
@pytest.mark.parametrize("braking", [-0.3, -3.0])
def test_braking_is_kept_to_the_stop_and_becomes_a_hold(end, braking):
    bench = Bench(5.0)
    bench.run(1.0, Demand(5.0, braking))
    demands = bench.run(20.0, end, pull=0.0)
    assert all(b.acceleration <= a.acceleration for a, b in itertools.pairwise(demands))
    assert (demands[-1].hold, demands[-1].acceleration) == (True, min(braking, -2.0))


def test_silence_cuts_the_drive_within_100_ms_and_stops_gently():
    bench = Bench()
    bench.run(1.0, DRIVING)
    demands = bench.run(8.0, SILENT, pull=0.0)[3:]
    assert not any(demand.drive or demand.acceleration > 0 for demand in demands)
    assert (demands[100].acceleration, demands[-1].hold, bench.speed) == (-1.5, True, 0.0)


def test_a_stall_of_our_own_cuts_the_drive_but_is_no_loss_of_lsf():
    bench = Bench()
    bench.run(1.0, DRIVING)
    bench.now += 0.5
    assert bench.run(PERIOD, SILENT) + bench.run(PERIOD, DRIVING) == [
        DRIVING.without_drive(),
        DRIVING,
    ]


def test_a_hold_made_during_our_stall_outlasts_lsfs_stale_commands():
    bench = Bench()
    bench.run(1.0, DRIVING)
    bench.now, bench.speed = bench.now + 10.0, 0.0
    bench.watchdog.carry_on(HOLD)
    demands = bench.run(0.06, DRIVING) + bench.run(1.0, None)
    assert max(demand.acceleration for demand in demands) < -1.5 and demands[-1].hold


def test_a_stop_downhill_is_firmed_up_until_it_is_one():
    bench = Bench()
    bench.run(1.0, DRIVING)
    assert bench.run(15.0, SILENT, pull=2.2)[-1].hold and bench.speed == 0.0


def test_let_go_at_speed_we_coast_and_at_a_crawl_we_stop():
    bench = Bench()
    bench.run(1.0, DRIVING)
    assert set(bench.run(5.0, None)) == {Demand(8.0, 0.0, drive=False)}
    bench.speed = 1.0
    assert bench.run(3.0, None, pull=0.3)[-1].hold


@pytest.mark.parametrize("action", ["cancel", "lsf_on"])
@pytest.mark.parametrize("end", [None, SILENT])
@pytest.mark.parametrize(("last", "speed"), [(HOLD, 0.0), (HOLD, None), (Demand(1.0, -1.0), 1.0)])
def test_no_button_ends_our_braking_where_the_car_would_creep(action, end, last, speed):
    bench = Bench(speed)
    bench.run(1.0, last)
    bench.run(0.5, end)
    demands = bench.run(0.1, end, **{action: ACTIONS[action]}) + bench.run(5.0, end)
    assert all(demand and demand.acceleration <= last.acceleration for demand in demands)


@pytest.mark.parametrize("action", ["cancel", "lsf_on"])
@pytest.mark.parametrize("end", [None, SILENT])
def test_at_speed_a_button_fades_our_braking_out(action, end):
    bench = Bench()
    bench.run(1.0, BRAKING)
    before = bench.run(1.0, end)[-1].acceleration
    assert bench.run(0.1, end, **{action: ACTIONS[action]})[-1].acceleration == approx(before + 0.2)
    assert bench.run(1.5, end)[-1] is None


def test_a_button_that_lsf_answered_before_we_heard_of_it_ends_the_hold():
    bench = Bench(0.0)
    bench.run(1.0, HOLD)
    bench.run(0.04, None)
    assert bench.run(1.5, None, lsf_on=False)[-1] is None


@pytest.mark.parametrize("action", ["brake", "accelerator"])
@pytest.mark.parametrize("end", [None, SILENT])
def test_the_driver_ends_our_hold_gently_but_the_accelerator_at_once(action, end):
    bench = Bench(0.0)
    bench.run(1.0, HOLD)
    bench.run(1.0, end)
    demands = bench.run(0.1, end, **{action: ACTIONS[action]}) + bench.run(1.0, end)
    braked = [demand.acceleration for demand in demands if demand]
    fade = [] if action == "accelerator" else [-2.0 + 0.04 * step for step in range(1, 50)]
    assert braked == approx(fade) and demands[-1] is None


@pytest.mark.parametrize("action", ["brake", "cancel", "lsf_on"])
def test_a_disengagement_by_the_driver_is_left_to_lsf(action):
    bench = Bench()
    bench.run(1.0, BRAKING)
    bench.run(0.04, BRAKING, **{action: ACTIONS[action]})
    bench.run(2.0, FADING)
    assert set(bench.run(1.0, None)) == {None}


@pytest.mark.parametrize("action", ["brake", "accelerator"])
@pytest.mark.parametrize("end", [None, SILENT])
def test_a_pedal_that_lsf_has_outlived_is_no_take_over(action, end):
    bench = Bench(0.0)
    bench.run(1.0, HOLD)
    bench.run(0.1, HOLD, **{action: 0.3})
    bench.run(PERIOD, HOLD)
    assert bench.run(3.0, end)[-1].hold


@pytest.mark.parametrize("parked", [False, True])
def test_a_hold_that_lsf_fades_out_is_kept_unless_the_driver_has_parked(parked):
    bench = Bench(0.0)
    bench.watchdog.update_parked(bench.now, False)
    bench.run(1.0, HOLD)
    bench.watchdog.update_parked(bench.now, parked)
    fade = [Demand(0.0, -0.04 * step, drive=False) for step in range(49, 0, -1)] + [None]
    demands = [bench.run(PERIOD, demand)[0] for demand in fade]
    assert demands == (fade if parked else [HOLD.without_drive()] * len(fade))


def test_a_cancel_from_before_the_engagement_is_no_take_over():
    bench = Bench()
    bench.run(0.1, None, cancel=True)
    bench.run(0.1, Demand(8.0, -2.0, drive=False))
    assert bench.run(1.0, None)[-1].acceleration == -2.0


def test_an_accelerator_that_never_reads_as_released_is_no_take_over():
    bench = Bench(0.0)
    bench.watchdog = Watchdog(WatchdogConfig())
    bench.run(1.0, HOLD, accelerator=0.07)
    assert bench.run(1.0, SILENT, accelerator=0.07)[-1].hold


def test_cancel_held_by_a_restarted_bridge_is_no_take_over():
    bench = Bench()
    bench.run(1.0, BRAKING)
    bench.run(1.0, None)
    bench.now += 0.8
    bench.run(0.1, None, cancel=True)
    assert bench.run(2.0, None)[-1].brakes


@pytest.mark.parametrize("spike", [40.0, 655.35, 1e30])
@pytest.mark.parametrize("first", [False, True])
def test_one_wild_reading_of_the_speed_is_soon_forgotten(spike, first):
    bench = Bench(None if first else 1.0)
    bench.speed = spike
    bench.run(PERIOD, None)
    bench.speed = 1.0
    bench.run(4.0 if first else 0.1, None)
    assert bench.watchdog.speed(bench.now) == 1.0


def test_a_drop_out_of_the_speed_is_no_standstill():
    bench = Bench()
    bench.run(1.0, DRIVING)
    bench.speed = 0.0
    assert set(bench.run(0.3, None)) == {DRIVING.without_drive()}


def test_the_last_reading_of_a_dead_pedal_source_does_not_release_the_brake():
    bench = Bench()
    bench.run(1.0, DRIVING, accelerator=0.3)
    for _ in range(50):
        bench.now += PERIOD
        bench.watchdog.update_lsf(bench.now, BRAKING)
    bench.watchdog.step(bench.now + 0.18)
    assert bench.watchdog.step(bench.now + 0.2).acceleration == BRAKING.acceleration
    assert bench.watchdog.phase is Phase.LOST


@pytest.mark.parametrize(("demand", "left"), [(DRIVING, -1.5), (BRAKING, -2.5), (None, None)])
def test_the_parting_demand_is_a_stop_unless_the_driver_drives(demand, left):
    bench = Bench()
    bench.run(1.0, demand)
    parting = bench.watchdog.parting_demand(bench.now)
    assert (parting and parting.acceleration) == left
