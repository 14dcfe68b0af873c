"""Write what a function is told in one scene as a bag, which `replay` reads."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ldws_monitor import LaneDepartureMonitor, Marking
from lsf_control import Detection, LowSpeedFollower
from lsf_ldws_common.frames import BASE_LINK, FRONT_AXLE, FRONT_BUMPER
from proving_ground.bags.writer import BagWriter
from proving_ground.stress.search import FUNCTIONS

_LOGIC = {"lsf": LowSpeedFollower, "ldws": LaneDepartureMonitor}
_NANOSECONDS = 10**9


def record(function: str, seed: int, config: Any, path: Path) -> None:
    """Drive the seed's scene once more, into a new bag."""
    steps = FUNCTIONS[function]
    with BagWriter(path) as bag:
        scene = steps.draw(seed, steps.setup(config))
        steps.drive(scene, config, lambda config: _Tap(_LOGIC[function](config), bag))


class _Tap:
    """Stands before a function's logic, and records each input at the time of its arrival."""

    def __init__(self, logic: Any, bag: BagWriter) -> None:
        self._logic, self._bag = logic, bag
        self._arrived: list[tuple[str, str, dict[str, Any]]] = []

    def update_objects(self, stamp: float, detections: Sequence[Detection], source: str) -> None:
        self._logic.update_objects(stamp, detections, source=source)
        objects = [asdict(detection) for detection in detections]
        self._note(source, "lsf_ldws/msg/ObjectList", stamp, FRONT_BUMPER, objects=objects)

    def update_lanes(self, stamp: float, **sides: Marking | None) -> None:
        self._logic.update_lanes(stamp, **sides)
        seen = {side: asdict(marking) for side, marking in sides.items() if marking}
        self._note("lanes", "lsf_ldws/msg/LaneMarkings", stamp, FRONT_AXLE, **seen)

    def update_ego(self, stamp: float, speed: float, yaw_rate: float, **grade: float) -> None:
        self._logic.update_ego(stamp, speed=speed, yaw_rate=yaw_rate, **grade)
        half_pitch = -math.atan(grade.get("grade", 0.0)) / 2
        pose = {"orientation": {"y": math.sin(half_pitch), "w": math.cos(half_pitch)}}
        twist = {"linear": {"x": speed}, "angular": {"z": yaw_rate}}
        motion = {"child_frame_id": BASE_LINK, "pose": {"pose": pose}, "twist": {"twist": twist}}
        self._note("odometry", "nav_msgs/msg/Odometry", stamp, "odom", **motion)

    def update_pedals(self, stamp: float, **fields: float) -> None:
        self._logic.update_pedals(stamp, **fields)
        self._note("pedals", "lsf_ldws/msg/PedalState", stamp, BASE_LINK, **fields)

    def update_switches(self, stamp: float, **fields: bool) -> None:
        self._logic.update_switches(stamp, **fields)
        self._note("switches", "lsf_ldws/msg/SwitchState", stamp, BASE_LINK, **fields)

    def update_vehicle(self, stamp: float, **fields: bool) -> None:
        self._logic.update_vehicle(stamp, **fields)
        self._note("vehicle", "lsf_ldws/msg/VehicleState", stamp, BASE_LINK, **fields)

    def step(self, now: float) -> Any:
        for topic, kind, fields in self._arrived:
            self._bag.write("/" + topic.lstrip("/"), kind, round(now * _NANOSECONDS), **fields)
        self._arrived.clear()
        return self._logic.step(now)

    def _note(self, topic: str, kind: str, stamp: float, frame: str, **fields: Any) -> None:
        seconds, rest = divmod(round(stamp * _NANOSECONDS), _NANOSECONDS)
        header = {"stamp": {"sec": seconds, "nanosec": rest}, "frame_id": frame}
        self._arrived.append((topic, kind, {"header": header, **fields}))
