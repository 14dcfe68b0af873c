"""Tells whether a sensor's velocities are relative or over ground, from how its ranges change."""

from __future__ import annotations

from vehicle_bridge.incoming.ego_history import Moment
from vehicle_bridge.incoming.objects.faces import Face

ENOUGH_TRAVEL = 5.0  # m driven, summed over the objects in view
MIN_SPEED = 1.0  # m/s; slower, a bias in the velocities would outweigh our travel
MAX_SCAN_GAP = 0.5  # s
MAX_RANGE_JUMP = 2.0  # m; more, and the sensor has given the id to another object


class VelocityEvidence:
    """A relative velocity explains the change of range; one over ground misses our own travel."""

    def __init__(self) -> None:
        self._time = 0.0
        self._last: dict[int | None, tuple[float, float]] = {}
        self._travel = 0.0
        self._unexplained = 0.0

    @property
    def settled(self) -> bool:
        """We have driven far enough, with objects in view, to tell."""
        return self._travel >= ENOUGH_TRAVEL

    @property
    def over_ground(self) -> bool:
        """The velocities have shown themselves to be over ground."""
        return self.settled and self._unexplained > self._travel / 2

    def update(self, ego: Moment, faces: list[Face]) -> None:
        """Compare a scan with the one before."""
        elapsed = ego.time - self._time
        now = {face.id: (face.x, face.velocity[0]) for face in faces if face.velocity}
        travel = ego.speed * elapsed
        if 0 < elapsed <= MAX_SCAN_GAP and ego.speed > MIN_SPEED:
            for identity in now.keys() & self._last.keys():
                (x, speed), (last_x, last_speed) = now[identity], self._last[identity]
                unexplained = (speed + last_speed) / 2 * elapsed - (x - last_x)
                if abs(unexplained - travel / 2) <= travel / 2 + MAX_RANGE_JUMP:
                    self._travel += travel
                    self._unexplained += unexplained
        self._time, self._last = ego.time, now
