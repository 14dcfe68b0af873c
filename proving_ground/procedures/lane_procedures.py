"""The tests of PNST 386-2019 clause 4 and of EU 2021/646, on the user's parameters."""

from __future__ import annotations

import math
import random
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from ldws_monitor import LdwsConfig
from ldws_monitor.config import EARLIEST_THRESHOLD
from proving_ground.judges import lane_limits as limits
from proving_ground.judges.lane_events import find_warnings
from proving_ground.judges.lane_plots import grouped_warning_plot
from proving_ground.judges.lane_regulation import judge_regulation
from proving_ground.judges.lane_setups import judge_lane_procedure
from proving_ground.judges.lane_trace import LaneTrace
from proving_ground.procedures.bench import Bench, Findings, Job
from proving_ground.procedures.lane_functions import function_cases
from proving_ground.procedures.lane_runs import Track
from proving_ground.results import EU_2021_646, PNST_386, Check, Result, in_case
from proving_ground.simulation.lane_paths import LEFT, RIGHT, wander
from proving_ground.simulation.lane_world import LaneScenario
from proving_ground.simulation.road import Road

# The kind that the user's parameters do not describe is tried in this size.
OTHER_VEHICLE: dict[str, dict[str, Any]] = {
    "car": {"wheel_base": 2.8, "wheel_tread": 1.6, "wheel_width": 0.2},
    "truck": {"wheel_base": 4.5, "wheel_tread": 2.1, "wheel_width": 0.35},
}
WARNING_RATES = ((0.1, 0.39), (0.41, 0.79))  # m/s, drawn from
REPEATED_RATES = (0.2, 0.7)  # m/s: our V1 and V2
RATE_SCATTER = 0.024  # m/s; no run is then further than the tolerance from the median
ZONE_REACH = 0.3  # m of no-warning zone to each side of the middle
ZONE_EDGE = 0.001  # m kept from its edge
SETTLING = 1.0  # s
WIDEST_MARKING = 0.3  # m; the wider, the sooner the regulation's limit is reached

RECORDED = Check(PNST_386, "4.5.1", "Each warning is recorded with its true place, rate and speed")
RECORDER = "the simulator's exact positions every 20 ms, so within 16 mm at 0.8 m/s"
ON_THE_VEHICLE = (
    (PNST_386, "3.3.3", "The warning is heard or felt, and distinct", "try it in the cab"),
    (PNST_386, "3.3.3", "Failure and incapability use standard symbols", "inspect the display"),
    (PNST_386, "4", "A real camera finds the markings, −20 to 40 °C", "run 4.5.2 on a track"),
    (EU_2021_646, "power-on", "On again at each power-on", "the vehicle's switch sets ldws_on"),
)


def jobs(bench: Bench) -> list[Job]:
    """Everything for lane departure warning on one seed."""
    own = bench.ldws
    systems = {f"{own.vehicle_kind}, class {own.system_class}, as configured": own}
    for kind, number in product(OTHER_VEHICLE, limits.CLASS_SPEEDS):
        for setting, config in _at_both_settings(_variant(own, kind, number)).items():
            systems[f"{kind}, class {number}, {setting}"] = config
    return [
        *(
            partial(_standard_tests, bench, name, config, 50 * index)
            for index, (name, config) in enumerate(systems.items())
        ),
        partial(_regulation_tests, bench),
        partial(function_cases, bench),
        _on_the_vehicle,
    ]


def _variant(own: LdwsConfig, kind: str, number: int) -> LdwsConfig:
    """The user's parameters, changed only as far as this kind and class require."""
    min_speed = min(own.min_speed, limits.CLASS_SPEEDS[number][0])
    config = replace(own, system_class=number, min_speed=min_speed)
    if kind == own.vehicle_kind:
        return config
    size = OTHER_VEHICLE[kind]
    return replace(
        config, vehicle_kind=kind, warning_threshold=LdwsConfig().warning_threshold, **size
    )


def _at_both_settings(config: LdwsConfig) -> dict[str, LdwsConfig]:
    """4.4: with an adjustable threshold, each test runs at both ends."""
    return {
        "earliest setting": replace(config, warning_threshold=EARLIEST_THRESHOLD),
        "latest setting": replace(config, warning_threshold=config.latest_threshold),
    }


def warning_runs(track: Track) -> list[LaneTrace]:
    """4.5.2.2: eight runs, with speed and radius at the ends of their tolerances."""
    chance, number = random.Random(track.seed), track.config.system_class
    traces = []
    for curve, side, rates in product((LEFT, RIGHT), (LEFT, RIGHT), WARNING_RATES):
        share = 1 + chance.choice((-1, 1)) * limits.RADIUS_TOLERANCE
        road = Road.circle(curve * share * limits.CLASS_RADIUS[number])
        speed = chance.choice(limits.CLASS_SPEEDS[number])
        scenario = track.drift(side, chance.uniform(*rates), road=road, speed=speed)
        traces.append(track.drive(scenario).trace)
    return traces


def repeatability_runs(track: Track) -> list[LaneTrace]:
    """4.5.2.3: four runs for each side and each of two rates."""
    chance, speeds = random.Random(track.seed), limits.CLASS_SPEEDS[track.config.system_class]
    traces = []
    for side, rate, _ in product((LEFT, RIGHT), REPEATED_RATES, range(limits.RUNS_IN_GROUP)):
        driven = rate + chance.uniform(-RATE_SCATTER, RATE_SCATTER)
        traces.append(track.drive(track.drift(side, driven, speed=chance.uniform(*speeds))).trace)
    return traces


def false_alarm_runs(track: Track) -> list[LaneTrace]:
    """4.5.2.4: 1000 m, wandering from one edge of the no-warning zone to the other."""
    speed = limits.CLASS_SPEEDS[track.config.system_class][0]
    duration = limits.FALSE_ALARM_DISTANCE / speed + SETTLING
    scenario = LaneScenario(
        duration=duration,
        speed=speed,
        path=wander(ZONE_REACH - ZONE_EDGE, duration, track.seed),
        lane_width=2 * (track.config.wheel_edge + limits.NEAREST_EARLIEST_LINE + ZONE_REACH),
    )
    return [track.drive(scenario).trace]


RUNS = {"4.5.2.2": warning_runs, "4.5.2.3": repeatability_runs, "4.5.2.4": false_alarm_runs}


def _standard_tests(bench: Bench, name: str, config: LdwsConfig, first_run: int) -> Findings:
    track = Track(bench, config, first_run)
    results, warnings = [], []
    for clause, runs in RUNS.items():
        traces = runs(track)
        results += judge_lane_procedure(clause, traces, track.declared)
        warnings += [warning for trace in traces for warning in find_warnings(trace)]
    whole = [math.isfinite(point.distance + point.rate + point.speed) for point in warnings]
    results.append(RECORDED.holds(all(whole), RECORDER) if whole else RECORDED.not_judged("none"))
    setting = name.rpartition(", ")[2]
    return Findings(
        in_case(name, results), [grouped_warning_plot({setting: warnings}, config.vehicle_kind)]
    )


def _regulation_tests(bench: Bench) -> Findings:
    """The regulation is for cars and vans, so a truck's parameters are tried on a car."""
    car = _variant(bench.ldws, "car", bench.ldws.system_class)
    results: list[Result] = []
    for setting, config in {"as configured": car, **_at_both_settings(car)}.items():
        track = Track(bench, config, first_run=500 + 20 * len(results))
        for clause, speeds in (
            ("warning test", limits.EU_TEST_SPEEDS),
            ("65 to 130 km/h", limits.EU_ACTIVE_SPEEDS),
        ):
            traces = [
                track.drive(track.drift(side, rate, speed=speed)).trace
                for side, rate, speed in product((LEFT, RIGHT), limits.EU_RATES, speeds)
            ]
            results += in_case(
                f"car, {setting}", [judge_regulation(clause, traces, WIDEST_MARKING)]
            )
    return Findings(results)


def _on_the_vehicle() -> Findings:
    return Findings(
        [
            Check(standard, clause, name).needs_vehicle(how)
            for standard, clause, name, how in ON_THE_VEHICLE
        ]
    )
