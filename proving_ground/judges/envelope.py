"""The limits of ISO 22178 6.5 on deceleration, its growth, and acceleration."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from proving_ground.judges.motion import ROLLING, Motion
from proving_ground.judges.signals import Windows
from proving_ground.judges.trace import Flags, Floats
from proving_ground.plots import Panel, Plot, Series
from proving_ground.results import ISO_22178, Check, Result

KNEES = (5.0, 20.0)  # m/s; a limit is constant outside these speeds and linear between them
_PLOT_CELL = (0.2, 0.1)  # one plotted point stands for a cell this wide and high


@dataclass(frozen=True)
class Limit:
    """One row of the table in 6.5."""

    quantity: str
    unit: str
    seconds: float  # it is averaged over this long
    at_knees: tuple[float, float]

    def at(self, speed: Floats) -> Floats:
        """The limit at these speeds."""
        return np.interp(speed, KNEES, self.at_knees)


DECELERATION = Limit("Deceleration", "m/s²", 2.0, (5.0, 3.5))
JERK = Limit("Growth of deceleration", "m/s³", 1.0, (5.0, 2.5))
ACCELERATION = Limit("Acceleration", "m/s²", 2.0, (4.0, 2.0))


@dataclass(frozen=True)
class Usage:
    """A limited quantity in each window that counts."""

    limit: Limit
    source: str
    t: Floats
    speed: Floats
    value: Floats

    def result(self) -> Result:
        """The window that came nearest to the limit."""
        limit = self.limit
        name = f"{limit.quantity} over {limit.seconds:g} s, {self.source}"
        check = Check(ISO_22178, "6.5", name, limit.unit)
        if not self.t.size:
            return check.not_judged(f"LSF never drove for {limit.seconds:g} s on end")
        allowed = limit.at(self.speed)
        index = np.argmin(allowed - self.value)
        where = f"from {self.t[index]:.2f} s, at {self.speed[index]:.1f} m/s"
        return check.at_most(self.value[index], allowed[index], where)


def _usage(motion: Motion, limit: Limit, source: str, counts: Flags, value: Floats) -> Usage:
    windows = Windows(motion.t, limit.seconds)
    keep = windows.throughout(counts)
    # The standard does not say which speed of a window sets its limit; the faster end is stricter.
    speed = np.maximum(motion.speed, windows.at_end(motion.speed))
    return Usage(limit, source, motion.t[keep], speed[keep], value[keep])


def measured_usage(motion: Motion) -> list[Usage]:
    """What the vehicle did while LSF alone controlled it."""
    mean = Windows(motion.t, DECELERATION.seconds).rate(motion.speed)
    jerk = Windows(motion.t, JERK.seconds).rate(motion.acceleration)
    rows = ((DECELERATION, -mean), (JERK, -jerk), (ACCELERATION, mean))
    return [_usage(motion, limit, "measured", motion.measurable, value) for limit, value in rows]


def commanded_usage(motion: Motion) -> list[Usage]:
    """What LSF asked for. Near a standstill a command is a brake force, not a deceleration."""
    asked = motion.command - motion.slope
    counts = motion.automatic & (motion.speed > ROLLING)
    mean = Windows(motion.t, DECELERATION.seconds).mean(asked)
    jerk = Windows(motion.t, JERK.seconds).rate(asked)
    rows = ((DECELERATION, -mean), (JERK, -jerk), (ACCELERATION, mean))
    return [_usage(motion, limit, "commanded", counts, value) for limit, value in rows]


def judge_envelope(motion: Motion) -> list[Result]:
    """All three limits, on the motion and on the commands."""
    return [usage.result() for usage in measured_usage(motion) + commanded_usage(motion)]


def envelope_plot(motion: Motion) -> Plot:
    """Each limited quantity against speed, under its limit."""
    speeds = np.array([0.0, KNEES[0], 15.0])
    panels = []
    for usage in measured_usage(motion):
        points = np.column_stack((usage.speed, usage.value))[usage.value > 0]
        _, one_each = np.unique(np.floor(points / _PLOT_CELL), axis=0, return_index=True)
        limit = usage.limit
        series = [
            Series("measured", points[one_each, 0], points[one_each, 1], "points"),
            Series("limit", speeds, limit.at(speeds), "limit"),
        ]
        panels.append(Panel(f"{limit.quantity}\n({limit.unit}, over {limit.seconds:g} s)", series))
    return Plot(
        "ISO 22178 6.5: motion against its limits",
        "Speed (m/s)",
        panels,
        "Every window in which LSF alone controlled the vehicle, at the speed of its faster end.",
    )
