"""The test track: drives cases with the user's parameters, and keeps what was found."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lsf_control import LowSpeedFollower, LsfConfig
from proving_ground.judges.envelope import DECELERATION, envelope_plot
from proving_ground.judges.following import CLEARANCE, MIN_CLEARANCE, REACTION, judge_drive
from proving_ground.judges.history import history_plot
from proving_ground.judges.motion import Motion
from proving_ground.plots import Plot
from proving_ground.procedures.bench import Bench, Findings
from proving_ground.results import ISO_22178, Check, Result, in_case
from proving_ground.simulation.closed_loop import Run, simulate
from proving_ground.simulation.radar import RadarModel
from proving_ground.simulation.vehicle import VehicleModel
from proving_ground.simulation.world import Scenario

ControllerFactory = Callable[[LsfConfig], LowSpeedFollower]

ACTIVATES = Check(ISO_22178, "6.3.1", "Activates on request when every condition is met")
FULL_BRAKING = Check(ISO_22178, "6.5", "Braking where the limits cannot keep 2 m", "m/s²")
ASKS_FOR_HELP = Check(ISO_22178, "6.5", "Take-over request where the limits cannot keep 2 m")

FULL_SHARE = 0.9  # of the deceleration limit, which counts as full braking (assumed)


class Track:
    """One procedure's runs. Each run is watched for the rules that hold in every drive."""

    def __init__(self, bench: Bench, controller: ControllerFactory = LowSpeedFollower) -> None:
        self.config = bench.lsf
        self.sensing = bench.radar_delay + REACTION  # s for "at once" through the radar
        self._bench = bench
        self._controller = controller
        self._results: list[Result] = []
        self._plots: list[Plot] = []
        self._case = ""
        self._motion: Motion | None = None
        self._failure: Plot | None = None

    def drive(
        self,
        case: str,
        scenario: Scenario,
        *,
        engages: bool = True,
        beyond_limits: bool = False,
        **parameters: Any,
    ) -> Run:
        """Run a scenario on the user's vehicle. `parameters` replace those of the user's file.

        `beyond_limits` marks a scenario made so that the limits of 6.5 cannot keep the clearance.
        """
        config = replace(self.config, **parameters)
        scenario = replace(
            scenario, vehicle=self._vehicle(), sensors=self._sensors(scenario.sensors[0])
        )
        run = simulate(scenario, self._controller(config), self._bench.seed)
        self._case, self._motion = case, Motion(run)
        self._plots.append(envelope_plot(self._motion))
        for result in judge_drive(run):
            if beyond_limits and result.check == CLEARANCE.name and result.passed is False:
                self.note(*self._last_resort(run))
            elif result.passed is not None:
                self.note(result)
        if engages:
            self.note(ACTIVATES.holds(bool(run.engaged.any())))
        return run

    def note(self, *results: Result) -> None:
        """Keep results of the last run."""
        self._results += in_case(self._case, results)
        if self._motion and not self._failure and any(each.passed is False for each in results):
            caption = f"Case: {self._case}; seed {self._bench.seed}."
            self._failure = history_plot(self._motion, "", caption)

    def skip(self, check: Check, why: str) -> None:
        """List a check that does not apply to these parameters."""
        self._results.append(check.not_judged(why))

    def plot(self, title: str, remark: str = "") -> None:
        """Show the last run in the report."""
        if self._motion:
            self._plots.append(history_plot(self._motion, title, f"Case: {self._case}. {remark}"))

    def findings(self, subject: str) -> Findings:
        """All results and plots, with the first failed run drawn under this subject."""
        failure = [replace(self._failure, title=f"Failed: {subject}")] if self._failure else []
        return Findings(self._results, self._plots + failure)

    def _last_resort(self, run: Run) -> list[Result]:
        """Both are due as soon as the sensor can show that 2 m is lost."""
        due = run.t <= run.t[np.argmax(run.clearance < MIN_CLEARANCE)] + self.sensing
        limit = float(DECELERATION.at(run.speed[due].max(keepdims=True))[0])
        # Braking may ease once what is already under way will take off the closing speed.
        under_way = limit * (self._bench.dead_time + self._bench.lag)
        closing = (run.clearance > 0) & (run.speed - run.leader_speed > under_way)
        braking = (-run.command[closing & ~due]).min(initial=-run.command[due].min())
        nearest = f"the clearance fell to {np.nanmin(run.clearance):.1f} m"
        return [
            FULL_BRAKING.at_least(braking, FULL_SHARE * limit, nearest),
            ASKS_FOR_HELP.holds(bool(run.shown("take_over_request")[due].any()), nearest),
        ]

    def _vehicle(self) -> VehicleModel:
        bench, config = self._bench, self.config
        return VehicleModel(
            dead_time=bench.dead_time,
            lag=bench.lag,
            odometry_noise=bench.odometry_noise,
            front_bumper=config.front_bumper,
            width=config.width,
            full_throttle=config.full_throttle_acceleration,
            full_brake=config.full_brake_deceleration,
            compensates_slope=not config.slope_compensation,
        )

    def _sensors(self, model: RadarModel) -> Sequence[RadarModel]:
        bench = self._bench
        return [
            replace(model, source=topic, delay=bench.radar_delay, noise=bench.radar_noise)
            for topic in self.config.object_topics
        ]
