"""The moments that a report shows from above: hard braking, take-over requests, lane warnings."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lsf_ldws_common.shapes import Shape
from proving_ground.judges.motion import ROLLING
from proving_ground.replay.cycle import PERIOD_SECONDS, Cycle
from proving_ground.replay.tables import time_cell

HARD_BRAKING = 2.5  # m/s² commanded
EASED = 1.5  # m/s², under which that braking has ended
MOST_MOMENTS = 200  # of each kind


@dataclass
class Moment:
    """What the functions saw as an event began."""

    what: str
    elapsed: float  # s, as in the plots
    t: str  # as in the CSV files
    caption: str
    shapes: list[Shape]
    peak: float = 0.0  # m/s², the most that a hard braking went on to ask


class Moments:
    """Watches the cycles. `shapes` draws the cycle that has just run."""

    def __init__(self, shapes: Callable[[Cycle], Iterable[Shape]]) -> None:
        self.kept: list[Moment] = []
        self.left_out = 0
        self._shapes = shapes
        self._cycles = 0
        self._braking: Moment | None = None
        self._requested = False
        self._warned = (False, False)

    def add(self, cycle: Cycle) -> None:
        """Take one cycle."""
        if lsf := cycle.lsf:
            # Near rest a command is a brake force, not a deceleration.
            moving = lsf.active and not lsf.hold and cycle.lsf_speed > ROLLING
            braking = -lsf.acceleration if moving else 0.0
            if braking < EASED:
                self._braking = None
            elif self._braking is None and braking >= HARD_BRAKING:
                self._braking = self._keep("Hard braking", cycle, _following(cycle))
            if self._braking:
                self._braking.peak = max(self._braking.peak, braking)
            if lsf.take_over_request and not self._requested:
                self._keep("Take-over request", cycle, _following(cycle))
            self._requested = lsf.take_over_request
        if ldws := cycle.ldws:
            warned = (ldws.warn_left, ldws.warn_right)
            for side, now, before in zip(("left", "right"), warned, self._warned, strict=True):
                if now and not before:
                    self._keep(f"Lane warning {side}", cycle, _departing(cycle))
            self._warned = warned
        self._cycles += 1

    def _keep(self, what: str, cycle: Cycle, caption: str) -> Moment:
        moment = Moment(what, self._cycles * PERIOD_SECONDS, time_cell(cycle.time), caption, [])
        if sum(each.what == what for each in self.kept) < MOST_MOMENTS:
            moment.shapes += self._shapes(cycle)
            self.kept.append(moment)
        else:
            self.left_out += 1
        return moment


def _following(cycle: Cycle) -> str:
    assert cycle.lsf
    output, target = cycle.lsf, cycle.lsf.target
    ahead = "There is no target."
    if target:
        ahead = (
            f"The target is {target.clearance:.1f} m ahead (set: {output.set_clearance:.1f} m), "
            f"at {target.speed:.1f} m/s and {round(target.acceleration, 1) + 0.0:+.1f} m/s²."
        )
    why = "" if output.state.engaged else output.fault_detail or output.reason.words
    left = f" LSF has left: {why}." if why else ""
    return f"We drive at {cycle.lsf_speed:.1f} m/s. {ahead}{left}"


def _departing(cycle: Cycle) -> str:
    assert cycle.ldws
    return (
        f"We drive at {cycle.speed:.1f} m/s. The wheel is {cycle.ldws.distance:.2f} m from the "
        f"marking, and nears it at {cycle.ldws.rate_of_departure:.2f} m/s."
    )
