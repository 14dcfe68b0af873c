"""One try at a procedure of ISO 22178 clause 7, and the set-up rules that they share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from proving_ground.judges.manoeuvres import followed_vehicle
from proving_ground.judges.motion import Motion
from proving_ground.judges.signals import first
from proving_ground.judges.trace import Floats
from proving_ground.results import ISO_22178, Check, Result

SPEED_SHARE = (0.9, 1.0)  # of vmax
GAP_TOLERANCE = 0.25  # of the time gap; 7.7 gives it, and it is assumed for the others
WIDTHS = (1.4, 2.0)  # m
LARGEST_OFFSET = 0.5  # m between our centre line and the target's
LOOK_BACK = 1.0  # s before the manoeuvre, over which a set-up value is averaged
# What a measurement may be off by, so that a run at the edge of a tolerance is accepted.
MEASURING_ERROR = {"m/s": 0.1, "m/s²": 0.1, "m": 0.1, "s": 0.05}


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What the maker declares of the system, and the procedures are scaled to."""

    vmax: float = 13.9
    vmin: float = 0.0
    time_gap_min: float = 1.0
    time_gap_max: float = 2.0
    standstill_clearance: float = 3.0


class Attempt:
    """The manoeuvre that begins at index `start`, with the set-up results collected so far."""

    def __init__(self, clause: str, motion: Motion, declared: Declared, start: int) -> None:
        self.clause = clause
        self.motion = motion
        self.trace = motion.trace
        self.declared = declared
        self.start = start
        self.setup: list[Result] = []
        left = first(~self.trace.engaged, start)
        self.dropped_out = left is not None
        self.end = len(motion.t) if left is None else left  # one past the last engaged sample

    @property
    def seconds_engaged(self) -> float:
        """How long LSF stayed engaged after the manoeuvre began."""
        return float(self.motion.t[self.end - 1] - self.motion.t[self.start])

    def before(self, values: Floats | None, seconds: float = LOOK_BACK) -> Floats:
        """The known values in the last seconds before the manoeuvre; a NaN if there are none."""
        t = self.motion.t
        since = np.searchsorted(t, t[self.start] - seconds)
        chosen = np.array([]) if values is None else values[since : self.start + 1]
        return chosen[np.isfinite(chosen)] if np.isfinite(chosen).any() else np.array([np.nan])

    def require(
        self, what: str, value: float, within: tuple[float, float], unit: str, error: float = 0.0
    ) -> None:
        """Add a set-up rule. `error` widens it where the value is hard to measure."""
        check = Check(ISO_22178, self.clause, f"Set-up: {what}", unit)
        error = error or MEASURING_ERROR[unit]
        if np.isnan(value):
            self.setup.append(check.not_judged("it was not recorded"))
        else:
            self.setup.append(check.between(value, within[0] - error, within[1] + error))

    def require_top_speed(self, speed: float) -> None:
        """The target drives at 0.9 to 1.0 vmax."""
        low, high = (share * self.declared.vmax for share in SPEED_SHARE)
        self.require("speed of the target", speed, (low, high), "m/s")

    def require_following(self, time_gap: float) -> None:
        """We follow at this time gap, in line with a target of the right width."""
        speed = max(self.before(self.motion.speed).mean(), MEASURING_ERROR["m/s"])
        # At a low vmax the clearance kept at rest is a large part of the whole.
        allowance = max(GAP_TOLERANCE * time_gap, self.declared.standstill_clearance / speed)
        within = ((1 - GAP_TOLERANCE) * time_gap, time_gap + allowance)
        self.require("time gap", self.before(self.trace.clearance).mean() / speed, within, "s")
        if target := followed_vehicle(self.trace, self.start):
            offset = abs(self.before(target.offset).mean())
            self.require("offset from the target", offset, (-np.inf, LARGEST_OFFSET), "m")
            if target.width:
                self.require("width of the target", target.width, WIDTHS, "m")
