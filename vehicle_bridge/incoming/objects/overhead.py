"""Tells which objects we will pass under. Where in doubt, an object is in our way."""

from __future__ import annotations

import math

from lsf_control.inputs import Classification
from vehicle_bridge.incoming.objects.faces import Face

HEADROOM = 0.3  # m, for the sensor's error and our own bounce
# Heights count from the plane that we stand on, and the road ahead may climb out of it. The bound
# ends at the clearance of a motorway bridge, 45 m out, from where we can still stop: a thing that
# is wrongly passed beyond that is judged anew with every scan.
STEEPEST_RISE = 0.1
HIGHEST_RISE = 4.5  # m
HIGHEST_BELIEVED = 10.0  # m; more is likelier a map's altitude against a pose that has none
STILL_SPEED = 2.0  # m/s, above the noise of a tracked structure

_UNCLASSED = (Classification.UNKNOWN, Classification.HAZARD)
_ROAD_USERS = range(Classification.CAR, Classification.ANIMAL + 1)


class Overhead:
    """Judges the heights of one source."""

    def __init__(self, vehicle_height: float) -> None:
        self._clearance = vehicle_height + HEADROOM if vehicle_height else math.inf
        self._believed = True

    def clear_above(self, faces: list[Face]) -> list[Face]:
        """Those that are no road user and hang clear above us."""
        # Road users stand on a road. If all of them seem to float, the source's heights are off.
        if undersides := [face.underside for face in faces if face.classification in _ROAD_USERS]:
            self._believed = min(undersides) < self._clearance / 2
        return [
            face
            for face in faces
            if self._believed
            and face.classification in _UNCLASSED
            and self._clearance < face.underside < HIGHEST_BELIEVED
            and face.underside > min(STEEPEST_RISE * math.hypot(face.x, face.y), HIGHEST_RISE)
        ]


def is_still(face: Face, own_speed: float) -> bool:
    """It stands still over the ground; its velocity must be relative to ours."""
    if face.velocity is None:
        return False
    return math.hypot(face.velocity[0] + own_speed, face.velocity[1]) < STILL_SPEED
