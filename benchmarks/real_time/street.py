"""The input messages of a steady drive behind a leader, past traffic and roadside clutter."""

from __future__ import annotations

import math
import random
from typing import Any

from lsf_ldws import msg
from nav_msgs.msg import Odometry

SPEED = 9.0  # m/s
CLEARANCE = 18.0  # m; more than the set one, so that LSF drives
VIEW = 120.0  # m ahead, past which each object comes again under a new id
LANE = 3.5  # m
TRAFFIC = 6  # cars in the next lanes; the rest of a list stands by the road


class Street:
    """Makes each input for a given time, with the reference sensors' noise."""

    def __init__(self, objects: int = 64) -> None:
        self.pedals, self.vehicle = msg.PedalState(), msg.VehicleState()
        self.switches = msg.SwitchState(lsf_on=True, ldws_on=True)
        self._odometry = Odometry()
        self._random = chance = random.Random(0)
        self._others = [
            (chance.uniform(0, VIEW), side * LANE, chance.uniform(-3, 3))
            if index < TRAFFIC
            else (chance.uniform(0, VIEW), side * chance.uniform(6, 25), -SPEED)
            for index in range(objects - 1)
            for side in [(-1) ** index]
        ]

    def objects(self, now: float) -> Any:
        """One radar scan."""
        scan = _stamped(msg.ObjectList(), now)
        scan.objects.append(self._object(0, CLEARANCE, 0.0, 0.0))
        for index, (start, y, vx) in enumerate(self._others, 1):
            lap, x = divmod(start + vx * now, VIEW)
            scan.objects.append(self._object(abs(int(lap)) * 10_000 + index, x, y, vx))
        return scan

    def lanes(self, now: float) -> Any:
        """One camera frame, wandering gently in the lane."""
        frame = _stamped(msg.LaneMarkings(), now)
        for marking, offset in ((frame.left, LANE / 2), (frame.right, -LANE / 2)):
            marking.offset = self._random.gauss(offset + 0.1 * math.sin(now / 2), 0.03)
            marking.confidence = 1.0
        return frame

    def controls(self, now: float) -> dict[str, Any]:
        """The inputs that come at 50 Hz, by topic."""
        odometry = self._odometry
        odometry.twist.twist.linear.x = self._random.gauss(SPEED, 0.02)
        odometry.twist.twist.angular.z = self._random.gauss(0.0, 0.003)
        messages = {"pedals": self.pedals, "switches": self.switches, "vehicle": self.vehicle}
        return {
            topic: _stamped(message, now)
            for topic, message in {"odometry": odometry, **messages}.items()
        }

    def _object(self, number: int, x: float, y: float, vx: float) -> Any:
        noisy = self._random.gauss
        return msg.TrackedObject(
            id=number, x=noisy(x, 0.15), y=noisy(y, 0.15), vx=noisy(vx, 0.1), vy=noisy(0.0, 0.3)
        )


def _stamped(message: Any, now: float) -> Any:
    message.header.stamp.sec, message.header.stamp.nanosec = divmod(round(now * 1e9), 10**9)
    message.header.frame_id = "front_bumper"
    return message
