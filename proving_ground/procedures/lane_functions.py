"""A case for each state of PNST 386-2019 3.3 and each optional function of 3.4."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ldws_monitor import LdwsConfig, Reason, State
from ldws_monitor.config import EARLIEST_THRESHOLD
from proving_ground.judges.lane_events import find_warnings
from proving_ground.judges.lane_warnings import between_the_lines, find_drifts
from proving_ground.procedures.bench import Bench, Findings
from proving_ground.procedures.lane_runs import Track
from proving_ground.results import PNST_386, Check, Result, in_case
from proving_ground.simulation.lane_paint import missing
from proving_ground.simulation.lane_paths import LEFT, RIGHT, Move, moves
from proving_ground.simulation.lane_world import LaneEvent
from proving_ground.simulation.road import Road

SPEED = 21.0  # m/s, at which both classes work
RATE = 0.5  # m/s
SWERVE_RATE = 4.0  # m/s, reached in 0.6 s: sharp enough to turn a long bus
DRIFT_START = 5.0  # s
COMPARED_RUNS = 6  # averaged, to see a shift of the threshold through the noise
COMPARED_RATE = 0.3  # m/s
LEAST_SHIFT = 0.05  # m
CURVE_ALLOWANCE = 0.2  # m
CURVE_RADIUS = 250.0  # m

# Whatever the user chose, a function is tried switched on and with its usual values.
_USUAL = LdwsConfig()
_FUNCTIONS_ON = {
    name: getattr(_USUAL, name)
    for name in (
        "min_speed",
        "suppress_repeats",
        "warning_duration",
        "suppress_on_turn_signal",
        "turn_signal_hold",
        "suppress_on_brake",
        "brake_threshold",
        "suppress_on_evasion",
        "evasion_acceleration",
        "use_default_lane_width",
        "failure_time",
    )
}


@dataclass(frozen=True)
class Case:
    """A drift to the left from 5 s on, unless `scenario` says otherwise, and what must follow."""

    clause: str
    check: str
    warns: tuple[str, ...]  # the sides warned of, in order
    shows: tuple[float, State, Reason]  # what is shown at this time
    scenario: Mapping[str, Any] = field(default_factory=dict)
    parameters: Mapping[str, Any] = field(default_factory=dict)


def _during(at: float, duration: float, **controls: Any) -> dict[str, Any]:
    return {"events": [LaneEvent(at, duration, **controls)]}


def _cases(track: Track) -> list[Case]:
    # fmt: off
    left, right, silent = ("left",), ("right",), ()
    active = (4.5, State.ACTIVE, Reason.NONE)
    signalled = (6.0, State.SUPPRESSED, Reason.TURN_SIGNAL)
    lane_change = {"path": moves(Move(DRIFT_START, track.lane_width, 0.8)), "duration": 12.0}
    sharply = Move(DRIFT_START, track.lane_width, SWERVE_RATE)
    swerve = {"path": moves(sharply, origin=-0.4), "duration": 7.0}
    past_threshold = track.room - track.config.latest_threshold + 0.2
    wobbles = [Move(10.0 + turn, 0.1 * (-1) ** turn, 0.2) for turn in range(6)]
    riding = {"path": moves(Move(2.0, past_threshold, RATE), *wobbles), "duration": 17.0}
    return [
        Case("3.3.1", "Shows that it is on, and warns", left, active),
        Case("3.3.1", "Shows incapable without markings", silent,
             (4.5, State.INCAPABLE, Reason.NO_MARKINGS), {"paint": missing(LEFT, RIGHT, start=2)}),
        Case("3.3.1", "Warns again once the markings are back", left, active,
             {"paint": missing(LEFT, RIGHT, start=1, end=4)}),
        Case("3.3.3", "Shows a failure at the start", silent,
             (4.5, State.FAILED, Reason.INPUT), _during(0, 99, silent="lanes")),
        Case("3.3.3", "Shows a camera fault in use", silent,
             (2.5, State.FAILED, Reason.SENSOR), _during(2, 99, sensor_fault=True)),
        Case("3.3.3", "Shows a lost input in use", silent,
             (4.5, State.FAILED, Reason.INPUT), _during(1, 99, silent="odometry")),
        Case("3.4", "Switched off, it is silent", silent,
             (2.1, State.OFF, Reason.SWITCHED_OFF), _during(2, 99, ldws_on=False)),
        Case("3.4", "Warns of the side of the departure", right, active,
             {"path": moves(Move(DRIFT_START, -track.lane_width, RATE))}),
        Case("3.4", "A turn signal suppresses, and that is shown", silent, signalled,
             {**lane_change, **_during(4, 5, turn_left=True)}),
        Case("3.4", "A tap of the turn signal covers the lane change", silent, signalled,
             {**lane_change, **_during(3, 1, turn_left=True)}),
        Case("3.4", "A signal to the other side does not suppress", left, signalled,
             _during(4, 99, turn_right=True)),
        Case("3.4", "Braking suppresses, and that is shown", silent,
             (6.0, State.SUPPRESSED, Reason.BRAKING), _during(4, 99, brake=0.3)),
        Case("3.4", "A swerve suppresses, and that is shown", silent,
             (6.0, State.SUPPRESSED, Reason.EVASION), swerve,
             {"warning_threshold": _USUAL.warning_threshold}),
        Case("3.4", "Low speed suppresses, and that is shown", silent,
             (4.5, State.SUPPRESSED, Reason.LOW_SPEED), {"speed": 12.0}),
        Case("3.4", "With one marking, the default lane width places the other", left, active,
             {"paint": missing(LEFT)}, {"default_lane_width": min(track.lane_width, 5.0)}),
        Case("3.4", "With one marking and no default width, it is incapable", silent,
             (4.5, State.INCAPABLE, Reason.ONE_MARKING), {"paint": missing(RIGHT)},
             {"use_default_lane_width": False}),
        Case("3.4", "Riding the marking gives one warning, not repeats", left,
             (16.0, State.SUPPRESSED, Reason.REPEAT), riding),
    ]
    # fmt: on


def _try(bench: Bench, config: LdwsConfig, case: Case, number: int) -> list[Result]:
    track = Track(bench, replace(config, **case.parameters), first_run=700 + number)
    run = track.drive(track.drift(LEFT, RATE, DRIFT_START, **{"speed": SPEED, **case.scenario}))
    warned = tuple(warning.side for warning in find_warnings(run.trace))
    time, state, reason = case.shows
    shown = run.at(time)
    as_expected = (warned, shown.state, shown.reason) == (case.warns, state, reason)
    words = f"{shown.state.name} {shown.reason.value}".strip()
    detail = f"warnings: {', '.join(warned) or 'none'}; at {time:g} s it shows {words}"
    results = [Check(PNST_386, case.clause, case.check).holds(as_expected, detail)]
    if case.warns:
        drifts = find_drifts(run.trace, track.declared, must_work=True)
        results += between_the_lines("3.3.2", drifts, track.declared)
    return in_case(f"{config.vehicle_kind}: {case.check}", results)


def _mean_warning_distance(track: Track, road: Road) -> float:
    """NaN, which fails any check, if a run goes without a warning."""
    scenario = track.drift(LEFT, COMPARED_RATE, speed=SPEED, road=road)
    found = [find_warnings(track.drive(scenario).trace) for _ in range(COMPARED_RUNS)]
    return sum(run[0].distance if run else float("nan") for run in found) / COMPARED_RUNS


def _threshold_cases(bench: Bench, config: LdwsConfig) -> list[Result]:
    early = replace(config, warning_threshold=EARLIEST_THRESHOLD, curve_allowance=CURVE_ALLOWANCE)
    late = replace(early, warning_threshold=config.latest_threshold)
    straight, at_latest, inside = (
        _mean_warning_distance(Track(bench, setting, first_run), road)
        for setting, road, first_run in (
            (early, Road(), 800),
            (late, Road(), 820),
            (early, Road.circle(CURVE_RADIUS), 840),
        )
    )
    adjusts = Check(PNST_386, "3.4", "The latest setting warns later than the earliest, by", "m")
    cuts = Check(PNST_386, "3.4", "The inside of a curve is warned of later, by", "m")
    results = [
        adjusts.at_least(straight - at_latest, LEAST_SHIFT),
        cuts.at_least(straight - inside, LEAST_SHIFT),
    ]
    return in_case(f"{config.vehicle_kind}, mean of {COMPARED_RUNS} runs", results)


def function_cases(bench: Bench) -> Findings:
    """Every case, on the user's vehicle."""
    config = replace(bench.ldws, **_FUNCTIONS_ON)
    cases = _cases(Track(bench, config))
    results = [found for row in enumerate(cases) for found in _try(bench, config, row[1], row[0])]
    return Findings(results + _threshold_cases(bench, config))
