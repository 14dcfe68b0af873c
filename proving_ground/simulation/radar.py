"""A ranging sensor at the middle of our front bumper."""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from lsf_control.inputs import Classification, Detection
from proving_ground.simulation.traffic import Body, Traffic
from proving_ground.simulation.vehicle import Vehicle

POSITION_NOISE = 0.15  # m, one standard deviation of the reference radar
VX_NOISE = 0.1  # m/s
VY_NOISE = 0.3  # m/s
_ROUNDING = 1e-9  # s

# Given the time of a scan and its detections, returns what to deliver, or None to withhold it.
ScanHook = Callable[[float, list[Detection]], list[Detection] | None]


@dataclass(frozen=True, kw_only=True)
class RadarModel:
    """How the sensor is built. The defaults are the reference radar."""

    source: str = "objects"  # one of LSF's object_topics
    rate: float = 20.0  # Hz
    delay: float = 0.1  # s
    noise: float = 1.0  # times the reference sensor's
    field_of_view: float = math.radians(45.0)  # to each side
    max_range: float = 150.0  # m
    ranging_from: float = 2.0  # m; nearer, it reports presence without a range
    blind_range: float = 0.5  # m; nearer, it reports nothing
    occlusion: bool = True  # a body hides whatever has the middle of its rear behind it
    classifies: bool = True  # reports class, width and length
    rewrite: ScanHook | None = None


@dataclass(frozen=True, slots=True)
class Scan:
    """What one sensor saw at one time."""

    source: str
    time: float
    detections: list[Detection]


def true_detections(vehicle: Vehicle, traffic: Traffic) -> list[Detection]:
    """Every actor as a perfect sensor would report it."""
    return [detection for detection, _, _ in _sightings(vehicle, traffic)]


def _sightings(vehicle: Vehicle, traffic: Traffic) -> list[tuple[Detection, Body, float]]:
    """Each actor in our axes, with its heading relative to ours."""
    own_x, own_y, own_heading = vehicle.road.pose(vehicle.rear_axle)
    cosine, sine = math.cos(own_heading), math.sin(own_heading)
    sightings = []
    for body in traffic.bodies:
        if not body.present:
            continue
        x, y, heading = vehicle.road.pose(body.position, body.offset)
        turn, actor = heading - own_heading, body.actor
        detection = Detection(
            id=body.id,
            x=cosine * (x - own_x) + sine * (y - own_y) - vehicle.model.front_bumper,
            y=cosine * (y - own_y) - sine * (x - own_x),
            vx=body.speed * math.cos(turn) - body.offset_rate * math.sin(turn) - vehicle.speed,
            vy=body.speed * math.sin(turn) + body.offset_rate * math.cos(turn),
            width=actor.width,
            length=actor.length,
            classification=actor.classification,
        )
        sightings.append((detection, body, turn))
    return sightings


def _shadow(seen: Detection, turn: float) -> tuple[float, float]:
    """The bearings between which a body blocks the view."""
    cosine, sine = math.cos(turn), math.sin(turn)
    bearings = [
        math.atan2(seen.y + along * sine + across * cosine, seen.x + along * cosine - across * sine)
        for along in (0.0, seen.length)
        for across in (-seen.width / 2, seen.width / 2)
    ]
    return min(bearings), max(bearings)


class Radar:
    """Scans at its own rate and delivers each scan late."""

    def __init__(self, model: RadarModel, noise: random.Random, time: float = 0.0) -> None:
        self.model = model
        self._noise = noise
        self._start = time
        self._count = 0
        self._underway: deque[Scan] = deque()

    def poll(self, time: float, vehicle: Vehicle, traffic: Traffic) -> list[Scan]:
        """Scan if one is due, and return the scans that have arrived. Call it every period."""
        while (due := self._start + self._count / self.model.rate) <= time + _ROUNDING:
            self._count += 1
            seen = [
                self._measured(detection, time - due, vehicle.yaw_rate)
                for detection in self._visible(vehicle, traffic)
            ]
            delivered = self.model.rewrite(due, seen) if self.model.rewrite else seen
            if delivered is not None:
                self._underway.append(Scan(self.model.source, due, delivered))
        arrived = []
        while self._underway and self._underway[0].time + self.model.delay <= time + _ROUNDING:
            arrived.append(self._underway.popleft())
        return arrived

    def _visible(self, vehicle: Vehicle, traffic: Traffic) -> list[Detection]:
        model = self.model
        ahead = [sighting for sighting in _sightings(vehicle, traffic) if sighting[0].x > 0]
        ahead.sort(key=lambda sighting: sighting[0].x)
        visible = []
        shadows: list[tuple[float, float]] = []
        for seen, body, turn in ahead:
            bearing = math.atan2(seen.y, seen.x)
            nearest_edge = math.atan2(max(abs(seen.y) - seen.width / 2, 0.0), seen.x)
            if (
                model.blind_range <= seen.x <= model.max_range
                and nearest_edge <= model.field_of_view
                and not any(right < bearing < left for right, left in shadows)
            ):
                visible.append(seen)
            if model.occlusion and body.actor.solid and seen is not ahead[-1][0]:
                shadows.append(_shadow(seen, turn))
        return visible

    def _measured(self, seen: Detection, overdue: float, yaw_rate: float) -> Detection:
        """Add noise, and wind back to the scan's own time, which falls between two periods."""
        gauss, scale = self._noise.gauss, self.model.noise
        x, y = seen.x, seen.y
        seen.x = gauss(x - (seen.vx + yaw_rate * y) * overdue, POSITION_NOISE * scale)
        seen.y = gauss(y - (seen.vy - yaw_rate * x) * overdue, POSITION_NOISE * scale)
        seen.vx = gauss(seen.vx, VX_NOISE * scale)
        seen.vy = gauss(seen.vy, VY_NOISE * scale)
        if x < self.model.ranging_from:
            seen.range_unknown = True
            seen.x = seen.vx = seen.vy = 0.0
        if not self.model.classifies:
            seen.width = seen.length = 0.0
            seen.classification = Classification.UNKNOWN
        return seen
