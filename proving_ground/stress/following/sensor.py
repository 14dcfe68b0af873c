"""A ranging sensor with its vices, and a lane camera."""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Sequence

from ldws_monitor import Marking
from lsf_control import Detection
from proving_ground.simulation.radar import POSITION_NOISE, VX_NOISE, VY_NOISE
from proving_ground.simulation.road import Pose, Road
from proving_ground.stress.following.scene import PERIOD, WARM_UP, Label, Sensor
from proving_ground.stress.following.trace import Sighting
from proving_ground.stress.following.world import Course

_RANGE = 100.0  # m
_IDS_AN_ACTOR = 10
_ID_LIFE = 0.4  # s, where ids are not kept
_IDS_A_GENERATION = 1000
_LANE_SIGHT = 30.0  # m over which the camera fits its parabola
_HEADING_NOISE, _CURVATURE_NOISE = 0.003, 0.0002  # rad and 1/m
_HALF_LANE = 1.75  # m


class _Body:
    """An actor's course as plain lists, which are quicker to index, and noise of its own."""

    def __init__(self, course: Course, road: Road, seed: str) -> None:
        self.actor = actor = course.actor
        self.noise = random.Random(f"{seed} {actor.id}")
        self.position: list[float] = course.position.tolist()
        self.fixed: Pose | None = None
        if not actor.speed and len(actor.offset) <= 1:
            self.fixed = road.pose(actor.position, float(course.offset[0]))
        else:
            motion = (course.speed, course.offset, course.offset_rate)
            self.motion = list(zip(*(signal.tolist() for signal in motion), strict=True))


# x, y, speed along its heading, speed to its left, heading relative to the sensor's, body
_Placed = tuple[float, float, float, float, float, _Body]


class RangingSensor:
    """Scans at its own rate, delivers late, and notes each detection for the judges."""

    def __init__(
        self,
        model: Sensor,
        road: Road,
        courses: Sequence[Course],
        sightings: dict[tuple[int, int], list[Sighting]],
        seed: str,
    ) -> None:
        self._model, self._road, self._sightings = model, road, sightings
        self._bodies = [_Body(course, road, seed) for course in courses]
        self._misalignment = math.radians(model.misalignment)
        self._field = math.radians(model.field_of_view)
        self._late = math.ceil(model.delay / PERIOD - 1e-9)
        self._due = -WARM_UP
        self._underway: deque[tuple[int, float, list[Detection]]] = deque()

    def poll(
        self, cycle: int, time: float, position: float, speed: float, front_bumper: float
    ) -> tuple[float, list[Detection]] | None:
        """Scan if one is due. Returns the time and detections of a scan that arrives now."""
        model = self._model
        if time >= self._due and (model.fails_at is None or time < model.fails_at):
            self._due += 1 / model.rate
            found: list[Detection] = []
            for placed in self._visible(self._placed(cycle, time, position, front_bumper)):
                self._report(cycle, time, speed, placed, found)
            self._underway.append((cycle + self._late, time, found))
        if self._underway and self._underway[0][0] <= cycle:
            return self._underway.popleft()[1:]
        return None

    def _placed(self, cycle: int, time: float, position: float, bumper: float) -> list[_Placed]:
        """Every body ahead in the sensor's axes, nearest first."""
        own_x, own_y, heading = self._road.pose(position - bumper)
        own_x, own_y = own_x + bumper * math.cos(heading), own_y + bumper * math.sin(heading)
        heading += self._misalignment
        cosine, sine = math.cos(heading), math.sin(heading)
        ahead = []
        for body in self._bodies:
            place, shown = body.position[cycle], body.actor.shown
            if not -body.actor.length < place - position < _RANGE:
                continue
            if shown and not shown.covers(time):
                continue
            speed, offset, rate = (0.0, 0.0, 0.0) if body.fixed else body.motion[cycle]
            x, y, course = body.fixed or self._road.pose(place, offset)
            x, y = x - own_x, y - own_y
            x, y = cosine * x + sine * y, cosine * y - sine * x
            ahead.append((x, y, speed, rate, course - heading, body))
        ahead.sort(key=lambda placed: placed[0])
        return ahead

    def _visible(self, ahead: list[_Placed]) -> list[_Placed]:
        """A solid body hides whatever has the middle of its near face behind it."""
        if not self._model.occlusion or len(ahead) <= 1:
            return ahead
        visible, shadows = [], list[tuple[float, float]]()
        for placed in ahead:
            x, y, _, _, turn, body = placed
            bearing, actor = math.atan2(y, x), body.actor
            for right, left in shadows:
                if right < bearing < left and actor.label is not Label.UNDER_DRIVABLE:
                    break
            else:
                visible.append(placed)
            if actor.solid and x > 0:
                half = actor.width / 2
                far_x, far_y = x + actor.length * math.cos(turn), y + actor.length * math.sin(turn)
                right = min(math.atan2(y - half, x), math.atan2(far_y - half, far_x))
                left = max(math.atan2(y + half, x), math.atan2(far_y + half, far_x))
                shadows.append((right, left))
        return visible

    def _report(
        self, cycle: int, time: float, own_speed: float, placed: _Placed, found: list[Detection]
    ) -> None:
        """Add a detection for the near face and for each further return."""
        near_x, near_y, speed, rate, turn, body = placed
        model, actor, gauss = self._model, body.actor, body.noise.gauss
        cosine, sine = math.cos(turn), math.sin(turn)
        true_vx = speed * cosine - rate * sine - own_speed * math.cos(self._misalignment)
        true_vy = speed * sine + rate * cosine + own_speed * math.sin(self._misalignment)
        label = actor.label if model.gives_class else Label.UNKNOWN
        if actor.label is Label.UNDER_DRIVABLE and not model.gives_class:
            return  # such a sensor's beam is too flat to reach it
        for part, (depth, aside) in enumerate(((0.0, 0.0), *actor.returns)):
            x, y = near_x + depth * cosine - aside * sine, near_y + depth * sine + aside * cosine
            half = 0.0 if part else actor.width / 2
            if (
                x < model.blind_range
                or math.atan2(abs(y) - half, x) > self._field
                or (model.loss and body.noise.random() < model.loss)
                or (not part and actor.blinks and any(span.covers(time) for span in actor.blinks))
            ):
                continue
            generation = 0 if model.keeps_ids else int((time + WARM_UP) / _ID_LIFE)
            seen = Detection(
                id=actor.id * _IDS_AN_ACTOR + part + generation * _IDS_A_GENERATION,
                x=max(gauss(x, POSITION_NOISE * model.noise), 0.05),
                y=gauss(y, POSITION_NOISE * model.noise),
                vx=gauss(true_vx, VX_NOISE * model.noise),
                vy=gauss(true_vy, VY_NOISE * model.noise) if model.gives_vy else 0.0,
                width=2 * half if model.gives_width else 0.0,
                classification=label,
            )
            noted_x, noted_vx = seen.x, seen.vx
            if x < model.ranging_from:
                seen.range_unknown, seen.x, seen.vx, seen.vy = True, 0.0, 0.0, 0.0
                noted_x, noted_vx = model.ranging_from / 2, -own_speed
            found.append(seen)
            self._sightings.setdefault((actor.id, part), []).append(
                Sighting(cycle + self._late, cycle, noted_x, seen.y, noted_vx, seen.width, label)
            )


class LaneCamera:
    """Gives the road as a parabola from the front axle, which is only roughly true at a bend."""

    def __init__(self, road: Road, wheel_base: float, seed: int) -> None:
        self._road, self._wheel_base = road, wheel_base
        self._noise = random.Random(f"{seed} camera")

    def markings(self, front_axle: float) -> dict[str, Marking]:
        """Both lines, with the front axle at this place along the road."""
        own = self._road.pose(front_axle - self._wheel_base)[2]
        near, far = (self._road.pose(front_axle + ahead)[2] for ahead in (0.0, _LANE_SIGHT))
        return {
            side: Marking(
                offset=offset,
                has_heading=True,
                heading=self._noise.gauss(near - own, _HEADING_NOISE),
                curvature=self._noise.gauss((far - near) / _LANE_SIGHT, _CURVATURE_NOISE),
            )
            for side, offset in (("left", _HALF_LANE), ("right", -_HALF_LANE))
        }
