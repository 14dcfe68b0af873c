"""Small recordings for the tests of replay, and copies of a bag with something changed."""

import csv

import numpy as np
import yaml

from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.bags.writer import BagWriter
from proving_ground.cli import main
from proving_ground.replay.engine import Engine
from proving_ground.replay.plan import make_plan
from proving_ground.replay.selection import OWN_TYPES
from proving_ground.replay.settings import Settings

START = 1_700_000_000
STEP = NANOSECONDS // 25
TRANSFORMS = "tf2_msgs/msg/TFMessage"


def header(time, frame=""):
    return {
        "stamp": dict(zip(("sec", "nanosec"), divmod(time, NANOSECONDS), strict=True)),
        "frame_id": frame,
    }


def own(name, fields):
    """A stream is a type, and a function from seconds to its fields or to None for silence."""
    return OWN_TYPES.get(name, f"lsf_ldws/msg/{name}"), fields


def odometry(speed):
    twist = speed if callable(speed) else lambda _: speed
    return own("odometry", lambda t: {"twist": {"twist": {"linear": {"x": twist(t)}}}})


def leader(clearance=15.0, closing=0.0, frame="front_bumper", silent=lambda _: False):
    def fields(t):
        car = {"id": 1, "x": clearance - closing * t, "vx": -closing, "width": 1.8}
        return None if silent(t) else {"frame": frame, "objects": [car]}

    return own("objects", fields)


def drift_left(begins=2.0):
    def fields(t):
        moved = 0.5 * max(t - begins, 0.0)
        left, right = ({"offset": at - moved, "confidence": 1.0} for at in (1.8, -1.8))
        return {"frame": "front_axle", "left": left, "right": right}

    return own("lanes", fields)


def mount(frame, x):
    link = {"header": {"frame_id": "base_link"}, "child_frame_id": frame}
    return {**link, "transform": {"translation": {"x": x}, "rotation": {"w": 1.0}}}


FOLLOWING = {"/radar": leader(), "/odom": odometry(8.0)}
DRIFTING = {"/camera": drift_left(), "/odom": odometry(20.0)}


def write_drive(path, streams, seconds=4.0, *, recorded=None, mounts=(), best_effort=False, **more):
    """`recorded` gives the seconds at which the sample stamped `t` reaches the recorder."""
    with BagWriter(path, **more) as writer:
        if mounts:
            writer.add_topic("/tf_static", TRANSFORMS, latched=True)
            writer.write("/tf_static", TRANSFORMS, START * NANOSECONDS, transforms=mounts)
        for topic, (type_name, _) in streams.items():
            writer.add_topic(topic, type_name, best_effort=best_effort)
        for step in range(round(seconds * NANOSECONDS / STEP)):
            t = step * STEP / NANOSECONDS
            time = START * NANOSECONDS + round((recorded(t) if recorded else t) * NANOSECONDS)
            for topic, (type_name, fields_at) in streams.items():
                if (fields := fields_at(t)) is not None:
                    fields = dict(fields)
                    stamp = header(START * NANOSECONDS + step * STEP, fields.pop("frame", ""))
                    if "header" in dict(writer.types.store.fielddefs[type_name][1]):
                        fields["header"] = stamp
                    writer.write(topic, type_name, time, **fields)
    return path


def altered_copy(source, target, change, rename=lambda topic: topic):
    """`change(topic, seconds, message)` may alter the message, or return False to leave it out."""
    with Bag(source) as bag, BagWriter(target, types=bag.types) as writer:
        for time, topic, message in bag.messages(bag.topics):
            if change(topic, (time - bag.start) / NANOSECONDS, message) is not False:
                data = bag.types.encode(message)
                writer.write_serialized(rename(topic), bag.topics[topic].type, time, data)
    return target


def plan_of(path, settings=None, **named):
    with Bag(path) as bag:
        return make_plan(bag, settings or Settings(), named)


def cycles_of(path, settings=None, **named):
    """An offline replay, without its files."""
    settings = settings or Settings()
    with Bag(path) as bag:
        return list(Engine(bag, make_plan(bag, settings, named), settings).cycles())


def replay(out, *words):
    return main(["replay", *map(str, words), "--out", str(out)])


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return np.array([row[name] or "nan" for row in rows(path)], float)


def parameter_file(folder, **values):
    path = folder / "lsf.yaml"
    path.write_text(yaml.safe_dump({"lsf_node": {"ros__parameters": values}}))
    return path
