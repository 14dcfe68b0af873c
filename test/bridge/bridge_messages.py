"""Foreign messages written as nested dicts, and a bridge to send them to."""

import importlib
import re
from types import SimpleNamespace
from typing import NamedTuple

import pytest
from transforms3d.euler import euler2quat

from vehicle_bridge.incoming.bridge import Bridge
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.plain import Converted, Refused, Time
from vehicle_bridge.incoming.registry import KINDS_BY_NAME

START = 1_700_000_000.0


class Constant(NamedTuple):
    """A value that the real class must define under this name."""

    name: str
    value: int


def plain_message(type_name, fields):
    if isinstance(fields, dict):
        return SimpleNamespace(**{key: plain_message("", value) for key, value in fields.items()})
    if isinstance(fields, list):
        return [plain_message("", item) for item in fields]
    return fields.value if isinstance(fields, Constant) else fields


def real_message(type_name, fields):
    """The real class's message, as it arrives after crossing the wire."""
    package, _, name = type_name.split("/")
    kind = getattr(pytest.importorskip(f"{package}.msg"), name)
    wire = importlib.import_module("rclpy.serialization")
    return wire.deserialize_message(wire.serialize_message(_filled(kind, fields)), kind)


def _filled(kind, fields):
    message = kind()
    for name, value in fields.items():
        field_type = kind.get_fields_and_field_types()[name]
        if isinstance(value, Constant):
            assert getattr(kind, value.name) == value.value
            value = value.value
        if nested := re.search(r"(\w+)/(\w+)", field_type):
            inner = getattr(importlib.import_module(f"{nested[1]}.msg"), nested[2])
            many = isinstance(value, list)
            value = [_filled(inner, item) for item in value] if many else _filled(inner, value)
        elif field_type in ("float", "double"):
            value = float(value)
        setattr(message, name, value)
    return message


class Bench:
    """A bridge whose topics are named after their converters. Times count from `START`."""

    def __init__(self, make, names, parameters):
        self._make = make
        topics = {f"{name}_topic": f"/{name}" for name in names}
        self.bridge = Bridge(BridgeConfig(**topics, **parameters))

    def send(self, name, fields, at=0.0):
        """What comes out, by our topic: a message, or the cause of a refusal."""
        message = self._make(KINDS_BY_NAME[name].type_name, fields)
        return _by_topic(self.bridge.convert(f"/{name}", message, START + at))

    def tf(self, *links, at=0.0):
        message = self._make("tf2_msgs/msg/TFMessage", transforms(*links, at=at))
        self.bridge.add_transforms(message, START + at)

    def tick(self, at):
        return _by_topic(self.bridge.tick(START + at))


def _by_topic(outputs):
    return {
        **{output.topic: output.cause for output in outputs if isinstance(output, Refused)},
        **{output.topic: output.message for output in outputs if isinstance(output, Converted)},
    }


def stamp(at=0.0):
    time = Time.at(START + at)
    return {"sec": time.sec, "nanosec": time.nanosec}


def header(at=0.0, frame="base_link"):
    return {"stamp": stamp(at), "frame_id": frame}


def xyz(x=0.0, y=0.0, z=0.0):
    return {"x": x, "y": y, "z": z}


def pose(x=0.0, y=0.0, yaw=0.0, z=0.0, pitch=0.0, sign=1):
    turn = dict(zip("wxyz", (sign * euler2quat(0.0, pitch, yaw)).tolist(), strict=True))
    return {"position": xyz(x, y, z), "orientation": turn}


def twist(vx=0.0, vy=0.0, yaw_rate=0.0):
    return {"linear": xyz(vx, vy), "angular": xyz(z=yaw_rate)}


def odometry(at=0.0, speed=0.0, yaw_rate=0.0, where=None, child="base_link"):
    return {
        "header": header(at, "map"),
        "child_frame_id": child,
        "pose": {"pose": where or pose()},
        "twist": {"twist": twist(speed, yaw_rate=yaw_rate)},
    }


def transforms(*links, at=0.0):
    """Each link is a parent, a child and a `pose`."""
    return {
        "transforms": [
            {
                "header": header(at, parent),
                "child_frame_id": child,
                "transform": {"translation": where["position"], "rotation": where["orientation"]},
            }
            for parent, child, where in links
        ]
    }


def uuid(number, place=0):
    return {"uuid": [number if index == place else 0 for index in range(16)]}


def autoware_object(kind, where, motion=None, number=1, size=(4.0, 2.0), **changes):
    """`kind` is tracked_objects, predicted_objects or detected_objects."""
    prefix = "initial_" if kind == "predicted_objects" else ""
    kinematics = {
        f"{prefix}pose_with_covariance": {"pose": where},
        f"{prefix}twist_with_covariance": {"twist": motion or twist()},
    }
    fields = {
        "existence_probability": 0.9,
        "classification": [{"label": Constant("CAR", 1), "probability": 1.0}],
        "kinematics": kinematics,
        "shape": {"type": Constant("BOUNDING_BOX", 0), "dimensions": xyz(*size)},
        **changes,
    }
    if kind == "detected_objects":
        kinematics["has_twist"] = motion is not None
        return fields
    return {**fields, "object_id": uuid(number)}


def objects(items, at=0.0, frame="base_link"):
    return {"header": header(at, frame), "objects": items}


def radar_track(x, y=0.0, vx=0.0, number=1, place=0, size=(0.0, 0.0), classification=0):
    return {
        "uuid": uuid(number, place),
        "position": xyz(x, y),
        "velocity": xyz(vx),
        "size": xyz(*size),
        "classification": classification,
    }


def radar_tracks(tracks, at=0.0, frame="base_link"):
    return {"header": header(at, frame), "tracks": tracks}


def detections(places, at=0.0, frame="base_link", label="car", score=0.9):
    results = [{"hypothesis": {"class_id": label, "score": score}}]
    boxes = [{"center": where, "size": xyz(4.0, 2.0, 1.5)} for where in places]
    return {
        "header": header(at, frame),
        "detections": [{"results": results, "bbox": box} for box in boxes],
    }


def joy(at=0.0, pressed=(), brake_axis=1.0, accelerator_axis=1.0, turn=0.0):
    return {
        "header": header(at, "joy"),
        "buttons": [int(index in pressed) for index in range(11)],
        "axes": [0.0, 0.0, brake_axis, 0.0, 0.0, accelerator_axis, turn, 0.0],
    }
