"""Each lane judge passes a right trace and fails a wrong one, with the right clause."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from proving_ground.judges.lane_events import find_departures, find_warnings
from proving_ground.judges.lane_limits import earliest_line
from proving_ground.judges.lane_regulation import judge_regulation
from proving_ground.judges.lane_setups import LANE_PROCEDURES, judge_lane_procedure
from proving_ground.judges.lane_trace import LaneDeclared, LaneMode, LaneTrace
from proving_ground.judges.lane_warnings import judge_lane_drive
from proving_ground.results import Outcome, verdict

CAR, TRUCK = LaneDeclared(), LaneDeclared(vehicle_kind="truck")
ROOM = 1.0
NEVER = -9.0


def trace_of(place, warn_at=0.1, speed=18.0, curvature=0.0, state=LaneMode.ACTIVE):
    """A system that warns while a wheel is nearer to its marking than `warn_at`."""
    count = len(place)
    return LaneTrace(
        t=np.arange(count) * 0.02,
        speed=np.full(count, speed),
        left_distance=ROOM - place,
        right_distance=ROOM + place,
        warn_left=ROOM - place <= warn_at,
        warn_right=ROOM + place <= warn_at,
        state=np.full(count, state),
        curvature=np.full(count, curvature),
        turn_left=np.zeros(count, bool),
        turn_right=np.zeros(count, bool),
        brake_pedal=np.zeros(count),
    )


def there_and_back(side=1, rate=0.5, reach=2.2, origin=0.0):
    out = np.arange(origin, reach, rate * 0.02)
    return side * np.concatenate([np.full(50, origin), out, out[::-1]])


def failures(results):
    return [(result.clause, result.check) for result in results if result.passed is False]


def assert_fails_only(results, clause, words):
    ((failed_clause, check),) = failures(results)
    assert failed_clause == clause and words in check


def test_the_earliest_line_follows_the_rate():
    assert [earliest_line(rate) for rate in (-1, 0.5, 0.8, 1.0, 3)] == pytest.approx(
        [0.75, 0.75, 1.2, 1.5, 1.5]
    )


def test_a_warning_is_measured_where_it_began():
    (warning,) = find_warnings(trace_of(there_and_back(side=-1, rate=0.3), warn_at=0.2))
    assert warning.side == "right"
    assert (warning.distance, warning.rate, warning.speed) == pytest.approx(
        (0.2, 0.3, 18), abs=0.01
    )


@pytest.mark.parametrize(
    ("declared", "rate", "warn_at", "words"),
    [
        (CAR, 0.4, 0.8, "too early"),
        (CAR, 0.4, -0.35, "too late"),
        (CAR, 0.4, NEVER, "too late"),
        (TRUCK, 0.4, -1.05, "too late"),
        (CAR, 0.4, 0.7, None),
        (CAR, 0.8, 0.8, None),
        (CAR, 0.4, -0.25, None),
        (TRUCK, 0.4, -0.95, None),
    ],
)
def test_a_drive_fails_only_outside_the_two_lines(declared, rate, warn_at, words):
    results = judge_lane_drive(trace_of(there_and_back(rate=rate), warn_at), declared)
    if words:
        assert_fails_only(results, "3.3.2", words)
    else:
        assert [result.passed for result in results] == [True, True]


def test_a_warning_to_the_wrong_side_fails():
    trace = trace_of(there_and_back())
    swapped = replace(trace, warn_left=trace.warn_right, warn_right=trace.warn_left)
    assert len(failures(judge_lane_drive(swapped, CAR))) == 2


def test_an_earlier_warning_does_not_cover_a_second_departure():
    trace = trace_of(np.concatenate([there_and_back(reach=0.95), there_and_back()]))
    only_first = replace(trace, warn_left=trace.warn_left & (trace.t < 5.0))
    assert_fails_only(judge_lane_drive(only_first, CAR), "3.3.2", "too late")


def test_a_lane_change_is_one_departure_even_if_the_markings_swap_before_the_latest_line():
    place = (np.arange(0, 3.6, 0.01) + 1.8) % 3.6 - 1.8
    (departure,) = find_departures(trace_of(place, NEVER), TRUCK)
    assert (departure.side, departure.warning) == ("left", None)


@pytest.mark.parametrize(
    ("field", "value", "excused"),
    [
        ("turn_left", True, True),
        ("turn_right", True, False),
        ("brake_pedal", 0.3, True),
        ("speed", 15.0, True),
        ("state", LaneMode.OFF, True),
        ("state", LaneMode.INCAPABLE, True),
        ("state", LaneMode.SUPPRESSED, False),
    ],
)
def test_a_missing_warning_is_excused_only_by_a_true_cause(field, value, excused):
    trace = trace_of(there_and_back(), NEVER)
    results = judge_lane_drive(replace(trace, **{field: np.full(len(trace.t), value)}), CAR)
    assert verdict(results) is (Outcome.NOT_JUDGED if excused else Outcome.FAILED)


def test_a_spike_in_the_recorded_distance_is_no_departure():
    place = np.zeros(200)
    place[98:103] = [0.5, 0.9, 1.4, 0.9, 0.5]
    assert find_departures(trace_of(place, NEVER), CAR) == []


@pytest.mark.parametrize("place", [np.zeros(0), np.zeros(1), np.full(300, np.nan)], ids=len)
def test_too_little_data_is_never_passed(place):
    trace = trace_of(place)
    assert verdict(judge_lane_drive(trace, CAR)) is Outcome.NOT_JUDGED
    assert judge_regulation("warning test", [trace], 0.15).outcome is Outcome.NOT_JUDGED
    for clause in LANE_PROCEDURES:
        assert verdict(judge_lane_procedure(clause, [trace], CAR)) is Outcome.NOT_JUDGED


def warning_runs(radius=250.0, origin=0.0, **system):
    return [
        trace_of(there_and_back(side, rate, origin=origin), curvature=bend / radius, **system)
        for bend, side, rate in product((1, -1), (1, -1), (0.3, 0.6))
    ]


def repeatability_runs(warn_at=(0.1, 0.1, 0.1, 0.1), rates=(0.2, 0.7)):
    return [
        trace_of(there_and_back(side, rate), distance)
        for side, rate, distance in product((1, -1), rates, warn_at)
    ]


def straight_run(seconds=60.0, reach=0.2, **system):
    return trace_of(reach * np.sin(np.arange(0, seconds, 0.02)), **system)


@pytest.mark.parametrize(
    ("clause", "traces"),
    [
        ("4.5.2.2", warning_runs()),
        ("4.5.2.3", repeatability_runs()),
        ("4.5.2.3", repeatability_runs((0.1, 0.1, 0.2, 0.35, 0.7))),  # a fifth run does not count
        ("4.5.2.4", [straight_run()]),
        ("4.5.2.4", [straight_run(30.0), straight_run(30.0)]),
    ],
)
def test_a_procedure_passes_a_right_system(clause, traces):
    assert {result.passed for result in judge_lane_procedure(clause, traces, CAR)} == {True}


def test_the_runs_of_a_procedure_may_lie_in_one_recording():
    legs = [there_and_back(side, rate, 1.1) for side, rate in product((1, -1), (0.2, 0.7))]
    results = judge_lane_procedure("4.5.2.3", [trace_of(np.concatenate(legs * 4))], CAR)
    assert {result.passed for result in results} == {True}


@pytest.mark.parametrize(
    ("clause", "traces", "words"),
    [
        ("4.5.2.2", warning_runs(warn_at=-0.4), "too late"),
        ("4.5.2.2", warning_runs(warn_at=0.8), "too early"),
        ("4.5.2.2", warning_runs(warn_at=NEVER, state=LaneMode.INCAPABLE), "too late"),
        ("4.5.2.2", warning_runs()[1:], "Set-up"),
        ("4.5.2.2", warning_runs(radius=300.0), "Set-up"),
        ("4.5.2.2", warning_runs(speed=21.0), "Set-up"),
        ("4.5.2.2", warning_runs(origin=0.4), "Set-up"),
        ("4.5.2.3", repeatability_runs((0.0, 0.1, 0.1, 0.35)), "Spread"),
        ("4.5.2.3", repeatability_runs((-0.4,) * 4), "too late"),
        ("4.5.2.3", repeatability_runs((0.1,) * 3), "Set-up"),
        ("4.5.2.3", repeatability_runs(rates=(0.2, 0.5)), "Set-up"),
        ("4.5.2.4", [straight_run(warn_at=0.85)], "Warnings in the no-warning zone"),
        ("4.5.2.4", [straight_run(50.0)], "Set-up"),
        ("4.5.2.4", [straight_run(reach=0.3)], "Set-up"),
        ("4.5.2.4", [straight_run(curvature=1 / 500)], "Set-up"),
        ("4.5.2.4", [straight_run(state=LaneMode.OFF)], "Set-up"),
    ],
)
def test_a_procedure_fails_a_wrong_system_or_a_wrong_set_up(clause, traces, words):
    assert_fails_only(judge_lane_procedure(clause, traces, CAR), clause, words)


@pytest.mark.parametrize(("warn_at", "passed"), [(-0.2, True), (-0.25, False), (NEVER, False)])
def test_the_regulation_measures_from_the_inner_edge(warn_at, passed):
    result = judge_regulation("warning test", [trace_of(there_and_back(), warn_at)], 0.15)
    assert (result.standard, result.passed) == ("EU 2021/646", passed)
