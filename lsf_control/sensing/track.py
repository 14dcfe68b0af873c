"""One tracked object and what is known of its past."""

from __future__ import annotations

import math
from typing import NamedTuple

from lsf_control.inputs import Classification, Detection
from lsf_control.sensing.ego import Pose
from lsf_control.sensing.filters import AcrossFilter, AlongFilter
from lsf_control.sensing.speeds import Speeds

CONFIRMING_SCANS = 3  # a ghost lasts two
SLOW_SPEED = 1.0  # m/s; with SLOW_SHARE, the standard's slow-moving object
SLOW_SHARE = 0.1
STILL_SPEED = 0.4  # m/s; more than noise makes of a still object
SPEED_ERROR = 0.06  # share of our speed that wheels and mounting may add to that
HEADING_SPEED = 1.5  # m/s; below it, the direction of travel is noise
SIDE_NOISE = 0.15  # m
BEARING_NOISE = 0.003  # rad
VEHICLE_WIDTH = 1.8  # m, assumed for anything that has driven or is classed as a vehicle
RETURN_WIDTH = 1.2  # m, assumed for what has no class: it may be a post or a car
NARROW_WIDTH = 0.8  # m, assumed for any other class
OTHER_PART = 0.9  # m; a return with a new id this far off comes from another part of the object
OUTDATED = 0.15  # s by which a measurement may be older than one that was used already
RESTART_SECONDS = 0.6  # unseen, after which the filters start again
_VEHICLES = range(Classification.CAR, Classification.TRAILER + 1)
_PEOPLE = (Classification.BICYCLE, Classification.PEDESTRIAN)
_ROAD_USERS = range(Classification.CAR, Classification.HAZARD + 1)


class Measurement(NamedTuple):
    """A detection in the tracker's frame and time, with its speeds over ground."""

    x: float
    y: float
    speed: float
    side_speed: float | None
    detection: Detection


class FrameShift:
    """Carries points fixed to the ground from our bumper's frame at one time to that at another."""

    def __init__(self, before: Pose, after: Pose, bumper: float) -> None:
        self.interval = after.stamp - before.stamp
        turn = after.yaw - before.yaw
        self._cos, self._sin = math.cos(turn), math.sin(turn)
        distance = after.travelled - before.travelled
        self._forward = bumper - distance * math.cos(turn / 2)
        self._left = -distance * math.sin(turn / 2)
        self._bumper = bumper

    def __call__(self, x: float, y: float) -> tuple[float, float]:
        """The same point in the later frame."""
        x += self._forward
        y += self._left
        return x * self._cos + y * self._sin - self._bumper, y * self._cos - x * self._sin


class Track:
    """An object in our bumper's frame at the time of the newest scan."""

    def __init__(self, number: int, stamp: float, first: Measurement, fused: bool = False) -> None:
        """It is `fused` if there are several sensors."""
        self.number = number
        self.along, self.across = _filters(first)
        self.detection = first.detection
        self.first_seen = self.last_seen = stamp
        self.seen_by: dict[str, Detection] = {}  # the sensors whose latest scan held it
        self.scans = 1
        self.has_moved = False  # in any direction
        self.has_driven = False  # faster than the standard's slow-moving object
        self.is_road_user = first.detection.classification in _ROAD_USERS
        self.jolted = False  # its last speed was a sudden fall, which may be a fault
        self._measured, self._speed_seen = stamp, first.speed
        self._speeds = Speeds() if fused else None
        # What the scene has made of it:
        self.depth = 0.0  # m from its rear, which has gone out of sight, to the part that is seen
        self.hidden_at = 0.0  # m, the distance at which it did
        self.distance = math.inf  # m along our path to that rear
        self.certainty = 0.0  # 0 to 1, that it is in our path
        self.in_path = False
        self.guarded = False
        self.may_pass = False  # it crosses, and will be gone unless it stops
        self.was_target = False
        self.driven_over = False
        self.vanished_near = False

    @property
    def confirmed(self) -> bool:
        """It has lasted longer than a ghost."""
        return self.scans >= CONFIRMING_SCANS

    @property
    def is_fixed(self) -> bool:
        """It can serve as a landmark. People set off too slowly for that to be noticed in time."""
        return not self.has_moved and self.detection.classification not in _PEOPLE

    @property
    def half_width(self) -> float:
        """Half its width, measured or assumed."""
        if self.detection.width > 0:
            return self.detection.width / 2
        kind = self.detection.classification
        if kind in _VEHICLES or (self.has_driven and not self.is_road_user):
            return VEHICLE_WIDTH / 2
        return (NARROW_WIDTH if self.is_road_user else RETURN_WIDTH) / 2

    @property
    def speed(self) -> float:
        """Over ground, and positive away from us. Turning away is not slowing down."""
        along, across = self.along.speed, self.across.speed
        return math.hypot(along, across) if along > HEADING_SPEED + abs(across) else along

    def speed_error(self, speed: float, measured: float, now: float) -> float:
        """By how much a measured speed misses ours, or that of the sensor which it is nearest."""
        error = abs(speed - self.along.speed + self.along.acceleration * (now - measured))
        if self._speeds is None:
            return error
        return min([error, *(abs(speed - view.speed) for view in self._speeds.at(measured))])

    def predict(self, shift: FrameShift) -> None:
        """Move to a later scan. Its velocity is taken to turn with us, as it does on one road."""
        along, across = self.along, self.across
        along.predict(shift.interval)
        across.predict(shift.interval)
        if not (self.has_moved or self.seen_by):
            along.speed = along.acceleration = across.speed = 0.0
        along.position, across.position = shift(along.position, across.position)

    def correct(self, seen: Measurement, measured: float, pose: Pose, source: str) -> None:
        """Take a measurement that was made at `measured` and has been carried on to `pose`."""
        if pose.stamp - self.last_seen > RESTART_SECONDS and not self.seen_by:
            self.along, self.across = _filters(seen)
            gained = seen.speed - self._speed_seen  # braking in the meantime is taken to go on
            self.along.acceleration = min(gained / (pose.stamp - self.last_seen), 0.0)
            self.jolted, self._speeds = False, self._speeds and Speeds()
        else:
            self._filter(seen, measured, pose.stamp, source)
        self._measured, self._speed_seen = max(self._measured, measured), self.along.speed
        self.detection, self.last_seen, self.vanished_near = seen.detection, pose.stamp, False
        self.is_road_user |= seen.detection.classification in _ROAD_USERS
        self.scans += 1
        if self.confirmed and not self.has_driven:
            speed, error = abs(self.along.speed), STILL_SPEED + SPEED_ERROR * pose.speed
            side_error = error / 2 + 3.0 * math.sqrt(self.across.speed_variance)
            self.has_moved |= speed > error or abs(self.across.speed) > side_error
            self.has_driven = speed > max(error, SLOW_SPEED, SLOW_SHARE * pose.speed)

    def _filter(self, seen: Measurement, measured: float, now: float, source: str) -> None:
        along, speeds, missed = self.along, self._speeds, not self.seen_by
        current = measured > self._measured - OUTDATED
        turned = self._place(seen) if current else 0.0
        if speeds is not None:
            speeds.add(turned)
            speeds.take(source, measured, seen.speed, missed, along)
            slowest = speeds.slowest(source, now)
            along.speed, along.acceleration = slowest.speed, slowest.acceleration
            self.jolted = slowest.jolted
            if current:
                along.correct(seen.x, along.speed)
        elif current:
            along.speed += turned
            along.correct(seen.x, seen.speed, missed)
            self.jolted = along.jolted

    def _place(self, seen: Measurement) -> float:
        """Which part of it is seen, and where to the side. Returns the speed gained by turning."""
        along, across = self.along, self.across
        step = seen.x - along.position
        if seen.detection.id != self.detection.id and abs(step) > OTHER_PART and self.confirmed:
            along.position, self.hidden_at = seen.x, self.distance
            self.depth = max(self.depth + step, 0.0)
        sideways = across.speed
        across.correct(seen.y, _side_variance(seen.x), seen.side_speed)
        if along.speed <= HEADING_SPEED + abs(sideways):
            return 0.0
        return (sideways**2 - across.speed**2) / (2 * along.speed)


def _filters(seen: Measurement) -> tuple[AlongFilter, AcrossFilter]:
    across = AcrossFilter(seen.y, _side_variance(seen.x), seen.side_speed)
    return AlongFilter(seen.x, seen.speed), across


def _side_variance(x: float) -> float:
    return SIDE_NOISE**2 + (BEARING_NOISE * x) ** 2
