"""Our driver: engages, presses go and the pedals by habit, and brakes once LSF has ended."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from proving_ground.stress.following.scene import PERIOD, Scene, Setup
from proving_ground.stress.following.world import Course

TAKE_OVER_TIME = 1.0  # s from the end of LSF to the driver's braking
_PEDAL_RISE = 0.7  # of its travel a second
_FIRM_PEDAL = 0.7
_STANDING_PEDAL = 0.4
_BUTTON = 0.2  # s for which a button is down
_FIRST_ENGAGE = -0.4  # s
_FIRST_GAP_PRESS = 26  # cycle; a gap button is then down in every other one
_ALARMING = -2.0  # m/s² of LSF's command, which brings a nervous foot to the brake
_FOOT_DELAY, _FOOT_REST = 0.5, 2.5  # s
_MOVING_OFF = 0.5  # m/s
_ROOM = 3.0  # m beyond the standstill clearance, which invites a go


class Controls(NamedTuple):
    """The pedals and buttons in one cycle."""

    accelerator: float
    brake: float
    go: bool
    engage: bool = False
    gap_longer: bool = False
    gap_shorter: bool = False


class Driver:
    """Sees the true scene and LSF's state."""

    def __init__(self, scene: Scene, setup: Setup, courses: Sequence[Course]) -> None:
        self._habits, self._setup, self._at_rest = scene.driver, setup, scene.speed == 0
        self._solid = [course for course in courses if course.actor.solid]
        steps = (scene.time_gap - setup.time_gap) / setup.time_gap_step
        self._longer = steps > 0
        presses = math.ceil(abs(steps) - 1e-6)
        self._gap_presses = range(_FIRST_GAP_PRESS, _FIRST_GAP_PRESS + 2 * presses, 2)
        self.has_engaged = False
        self.brakes_at = math.inf  # s
        self._go_at = self._foot_at = math.inf

    def notice(self, time: float, engaged: bool, command: float, speed: float) -> None:
        """Take in what LSF did in this cycle."""
        if engaged:
            self.has_engaged = True
            if command < _ALARMING and speed > 1 and self._habits.nervous_foot:
                self._foot_at = min(self._foot_at, time + _FOOT_DELAY)
        elif self.has_engaged and self.brakes_at == math.inf:
            resting = time >= self._foot_at
            self.brakes_at = time + (_FOOT_REST if resting else TAKE_OVER_TIME)

    def controls(self, cycle: int, time: float, position: float, holding: bool) -> Controls:
        """What the driver does now."""
        if not self.has_engaged:
            pressing = time >= _FIRST_ENGAGE and (time - _FIRST_ENGAGE) % (2 * _BUTTON) < _BUTTON
            choosing = cycle in self._gap_presses
            gap = choosing and self._longer, choosing and not self._longer
            return Controls(0.0, _STANDING_PEDAL * self._at_rest, False, pressing, *gap)
        accelerator = brake = 0.0
        for press in self._habits.presses:
            if press.start <= time < press.end:
                accelerator, brake = press.accelerator, press.brake
        if self._foot_at <= time < self._foot_at + _FOOT_REST + PERIOD:
            accelerator, brake = 0.0, self._habits.nervous_foot
        if time >= self.brakes_at:
            rising = self._habits.nervous_foot + (time - self.brakes_at) * _PEDAL_RISE
            accelerator, brake = 0.0, max(brake, min(rising, _FIRM_PEDAL))
        return Controls(accelerator, brake, self._go(cycle, time, position, holding))

    def _go(self, cycle: int, time: float, position: float, holding: bool) -> bool:
        wait = self._habits.go_after
        if time >= self._go_at + 2 * _BUTTON:
            self._go_at = math.inf
        looks = holding and self._go_at == math.inf and not cycle % 10
        if looks and wait is not None and self._way_clears(cycle, position):
            self._go_at = time + wait
        for start in self._habits.stray_go:
            if start <= time < start + _BUTTON:
                return True
        return self._go_at <= time < self._go_at + _BUTTON

    def _way_clears(self, cycle: int, position: float) -> bool:
        near = self._setup.standstill_clearance + _ROOM
        return not any(
            0 < course.position[cycle] - position < near
            and abs(course.offset[cycle]) < (self._setup.width + course.actor.width) / 2
            and course.speed[cycle] < _MOVING_OFF
            for course in self._solid
        )
