"""Hand a recorded drive to the judges, and gather what they say."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from pathlib import Path

from proving_ground.bags.choosing import Named
from proving_ground.bags.reader import Bag
from proving_ground.evaluate.recording import Recording
from proving_ground.evaluate.surroundings import Surroundings
from proving_ground.evaluate.topics import Topics, find_topics
from proving_ground.evaluate.traces import following_trace, lane_trace
from proving_ground.judges.attempt import Declared
from proving_ground.judges.envelope import envelope_plot
from proving_ground.judges.following import find_episodes, judge_drive
from proving_ground.judges.history import history_plot
from proving_ground.judges.lane_events import Departure, LanePoint, find_departures, find_warnings
from proving_ground.judges.lane_plots import warning_plot
from proving_ground.judges.lane_setups import LANE_PROCEDURES, judge_lane_procedure
from proving_ground.judges.lane_trace import LaneDeclared, LaneTrace
from proving_ground.judges.lane_warnings import judge_lane_drive
from proving_ground.judges.motion import Episode, Motion
from proving_ground.judges.setups import PROCEDURES, judge_procedure
from proving_ground.judges.trace import Trace
from proving_ground.plots import Plot
from proving_ground.replay.settings import Settings
from proving_ground.results import Result, in_case

TRUTH, SENSED = "ground truth", "own sensors"


@dataclass(frozen=True)
class Evaluation:
    """One drive, judged. The traces are those of the best source of measurements."""

    topics: Topics
    origin: float  # s on the bag's clock, from which the traces count
    trace: Trace
    lane_trace: LaneTrace
    lane_declared: LaneDeclared
    results: list[Result]  # of the rules that hold in every drive
    procedure_results: list[Result]
    warnings: list[str]

    @property
    def episodes(self) -> list[Episode]:
        """The stops, brake events and departures, in order of time."""
        departures = find_departures(self.lane_trace, self.lane_declared)
        past_the_line = {(each.side, each.warning.time) for each in departures if each.warning}
        turned_back = [
            Episode("departure", point.time, point.time, f"to the {point.side}; {_warned(point)}")
            for point in find_warnings(self.lane_trace)
            if (point.side, point.time) not in past_the_line
        ]
        episodes = [*find_episodes(self.trace), *map(_as_episode, departures), *turned_back]
        return sorted(episodes, key=lambda episode: episode.start)

    @property
    def plots(self) -> list[Plot]:
        """The drive against its limits, as far as it was recorded."""
        plots = []
        if len(self.trace.t) > 1:
            motion = Motion(self.trace)
            plots += [history_plot(motion, "The drive"), envelope_plot(motion)]
        if warnings := find_warnings(self.lane_trace):
            plots.append(warning_plot(warnings, self.lane_declared.vehicle_kind))
        return plots


def evaluate_bag(
    path: Path, settings: Settings | None = None, named: Named | None = None, procedure: str = ""
) -> Evaluation:
    """Judge by ground truth and by the vehicle's own sensors; by the first alone if it is named."""
    settings = settings or Settings()
    with Bag(path, settings.msg_paths) as bag:
        topics = find_topics(bag, settings, named or {})
        recording = Recording(bag, topics, settings, keep_others=procedure in PROCEDURES)
        if not {"command", "warning"} & topics.outputs.keys():
            bag.warn(f"the bag has neither commands nor lane warnings to judge. {bag.contents()}")
    firsts = [time for name in ("command", "warning") for time in recording.signals[name].times[:1]]
    origin, slope = min(firsts, default=0.0), settings.lsf.slope_compensation
    traces = {
        case: following_trace(recording, view, origin, slope)
        for case, view in _views(recording, topics, "objects").items()
    }
    lanes = {
        case: lane_trace(recording, view, origin)
        for case, view in _views(recording, topics, "lanes").items()
    }
    declared = LaneDeclared(
        vehicle_kind=settings.ldws.vehicle_kind, system_class=settings.ldws.system_class
    )
    results = []
    for case, trace in traces.items():
        results += in_case(case, judge_drive(trace))
    for case, lane in lanes.items():
        results += in_case(case, judge_lane_drive(lane, declared))
    best, best_lane = next(iter(traces)), next(iter(lanes))
    if procedure in LANE_PROCEDURES:
        judged = in_case(best_lane, judge_lane_procedure(procedure, [lanes[best_lane]], declared))
    else:
        judged = in_case(best, _judge_procedure(procedure, traces[best], settings))
    return Evaluation(
        topics=topics,
        origin=origin,
        trace=traces[best],
        lane_trace=lanes[best_lane],
        lane_declared=declared,
        results=results,
        procedure_results=judged,
        warnings=bag.warnings,
    )


def _views(recording: Recording, topics: Topics, sensor: str) -> dict[str, Surroundings]:
    """What one function is judged by, best first. No name claims more truth than was recorded."""
    own = {sensor, "odometry"} - {each.purpose for each in topics.truth}
    if len(own) > 1:
        return {SENSED: recording.sensed}
    views = {f"{TRUTH} with own {own.pop()}" if own else TRUTH: recording.truth}
    return views if topics.truth_named else {**views, SENSED: recording.sensed}


def _judge_procedure(clause: str, trace: Trace, settings: Settings) -> list[Result]:
    declared = Declared(
        **{each.name: getattr(settings.lsf, each.name) for each in fields(Declared)}
    )
    return judge_procedure(clause, trace, declared) if clause else []


def _as_episode(departure: Departure) -> Episode:
    warning = departure.warning
    why = departure.excuse or ("it showed that it could not" if departure.unavailable else "")
    how = _warned(warning) if warning else f"no warning: {why}" if why else "no warning"
    start = min(warning.time, departure.time) if warning else departure.time
    summary = f"to the {departure.side}, past the latest warning line; {how}"
    return Episode("departure", start, departure.time, summary)


def _warned(point: LanePoint) -> str:
    if math.isnan(point.distance):
        return "warned where no marking was measured"
    return f"warned {point.distance:.2f} m from the marking, at {point.rate:.2f} m/s"
