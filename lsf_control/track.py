"""One tracked object and what is known of its past."""

from __future__ import annotations

import math
from typing import NamedTuple

from lsf_control.filters import AcrossFilter, AlongFilter
from lsf_control.inputs import Classification, Detection
from lsf_control.motion import Pose

CONFIRMING_SCANS = 3  # a ghost lasts two
SLOW_SPEED = 1.0  # m/s; with SLOW_SHARE, the standard's slow-moving object
SLOW_SHARE = 0.1
CREEPING_SPEED = 0.4  # m/s; more than noise makes of a still object
ONCOMING_SPEED = -2.0  # m/s
HEADING_SPEED = 1.5  # m/s; below it, the direction of travel is noise
SIDE_NOISE = 0.15  # m
BEARING_NOISE = 0.003  # rad
VEHICLE_WIDTH = 1.8  # m, assumed for anything that has moved or is classed as a vehicle
RETURN_WIDTH = 0.8  # m, assumed for any other object
_VEHICLES = range(Classification.CAR, Classification.TRAILER + 1)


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

    def __init__(self, number: int, stamp: float, source: str, first: Measurement) -> None:
        self.number = number
        self.along = AlongFilter(first.x, first.speed)
        self.across = AcrossFilter(first.y, _side_variance(first.x), first.side_speed)
        self.detection = first.detection
        self.first_seen = self.last_seen = stamp
        self.seen_by = {source}  # the sensors whose latest scan held it
        self.scans = 1
        self.heading: float | None = None  # rad from our axis, when it last moved
        self.has_moved = False  # faster than the standard's slow-moving object
        self.has_crept = False
        self.in_path_since = math.inf
        self.driven_through: bool | None = None  # decided once, when the target has passed it

    @property
    def confirmed(self) -> bool:
        """It has lasted longer than a ghost."""
        return self.scans >= CONFIRMING_SCANS

    @property
    def half_width(self) -> float:
        """Half its width, measured or assumed."""
        if self.detection.width > 0:
            return self.detection.width / 2
        is_vehicle = self.has_crept or self.detection.classification in _VEHICLES
        return (VEHICLE_WIDTH if is_vehicle else RETURN_WIDTH) / 2

    def predict(self, shift: FrameShift) -> None:
        """Move to a later scan. Its velocity is taken to turn with us, as it does on one road."""
        along, across = self.along, self.across
        along.predict(shift.interval)
        across.predict(shift.interval)
        along.position, across.position = shift(along.position, across.position)

    def correct(self, stamp: float, source: str, seen: Measurement, own_speed: float) -> None:
        """Take a measurement. `stamp` is the scan's own, which may be older than the track."""
        along, across = self.along, self.across
        late = max(0.0, self.last_seen - stamp)
        sideways = across.speed
        across.correct(seen.y, _side_variance(seen.x), seen.side_speed)
        if along.speed > HEADING_SPEED + abs(sideways):  # turning away is not slowing down
            along.speed -= (across.speed**2 - sideways**2) / (2 * along.speed)
        along.correct(seen.x, seen.speed + along.acceleration * late)
        self.detection = seen.detection
        self.last_seen = stamp + late
        self.seen_by.add(source)
        self.scans += 1
        speed = abs(along.speed)
        if speed > CREEPING_SPEED and self.scans >= CONFIRMING_SCANS:
            # An error of our own speed, or a bearing off our axis, shows as the object's speed.
            self.has_crept |= speed > CREEPING_SPEED + own_speed * SLOW_SHARE / 4
            self.has_moved |= speed >= max(SLOW_SPEED, SLOW_SHARE * own_speed)
            if along.speed > HEADING_SPEED:
                self.heading = math.atan2(across.speed, along.speed)


def _side_variance(x: float) -> float:
    return SIDE_NOISE**2 + (BEARING_NOISE * x) ** 2
