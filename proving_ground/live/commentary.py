"""Tell a person at the terminal what happens in the demo's drive."""

from __future__ import annotations

import math

from lsf_control.outputs import State
from proving_ground.live.drive import Drive

HEADING = " time  LSF          speed  clearance     command"
DRIVE_OVER = "the drive is over"
_QUIET_TIME = 2.0  # s between lines while nothing changes


class Commentary:
    """A line for each change, and one now and then between them."""

    def __init__(self, drive: Drive) -> None:
        self._drive = drive
        self._chapters = [
            (0.0, "a jam: the driver engages LSF"),
            (drive.take_over, "the jam clears: the driver takes over"),
            (drive.highway, "a highway: the driver lets the car drift"),
        ]
        self._shown = (State.STANDBY, "")
        self._last_line = -math.inf

    def line(self, state: State, command: float | None, warned_side: str) -> str:
        """What to print in this period; mostly nothing."""
        world = self._drive.world
        if not 0 <= world.time <= self._drive.duration:
            return ""
        news = self._news(state, warned_side)
        if not news and world.time < self._last_line + _QUIET_TIME:
            return ""
        self._last_line = world.time
        leader, own = world.leader, world.vehicle
        clearance = f"{leader.position - own.position:.1f} m" if leader else "-"
        asked = "-" if command is None else f"{command:+.1f} m/s2"
        figures = f"{own.speed:4.1f} m/s {clearance:>9} {asked:>11}"
        return f"{world.time:5.1f}  {state.name:<10}{figures}  {'; '.join(news)}".rstrip()

    def _news(self, state: State, warned_side: str) -> list[str]:
        news = []
        if self._chapters and self._drive.world.time >= self._chapters[0][0]:
            news.append(self._chapters.pop(0)[1])
        (earlier_state, earlier_side), self._shown = self._shown, (state, warned_side)
        if state is not earlier_state:
            went = earlier_state is State.HOLD and state is State.FOLLOWING
            news.append("the driver presses go" if went else f"LSF enters {state.name}")
        if warned_side and warned_side != earlier_side:
            news.append(f"LANE WARNING, {warned_side}")
        return news
