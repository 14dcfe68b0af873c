"""Write a replay as a bag: the inputs as the functions got them, their outputs and markers."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ldws_monitor import messages as ldws_messages
from lsf_control.ros import messages as lsf_messages
from lsf_ldws_common.frames import BASE_LINK
from lsf_ldws_common.shapes import Box, Label, Shape
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.bags.writer import BagWriter
from proving_ground.errors import InputError
from proving_ground.replay.cycle import PERIOD, Cycle
from proving_ground.replay.selection import OWN_TYPES
from proving_ground.replay.session import RECORDED_MOTION, Session
from proving_ground.replay.transforms import static_topics

MARKER_PERIOD = 5 * PERIOD

_TRANSFORMS = "tf2_msgs/msg/TFMessage"
_CUBE, _LINE_STRIP, _TEXT, _DELETE_ALL = 1, 4, 9, 3  # as in visualization_msgs/Marker
_TEXT_HEIGHT = 0.9  # m


def check_free(path: Path, source: Path) -> None:
    """Refuse a place that holds anything, or that lies inside the recording."""
    if os.path.lexists(path):
        raise InputError(
            f"{path} exists, and a recording is never overwritten; name another with --bag-out"
        )
    if (source / "metadata.yaml").is_file() and path.resolve().is_relative_to(source.resolve()):
        raise InputError(f"{path} is inside the recording; name another place with --bag-out")


@contextmanager
def bag_output(path: Path, source: Bag) -> Iterator[BagOutput]:
    """A folder, or one file if the name ends in .mcap. It appears only once it is complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".unfinished-", dir=path.parent) as scratch:
        folder = Path(scratch, path.name.removesuffix(".mcap") or "bag")
        with BagWriter(folder) as writer:
            yield BagOutput(writer, source)
        check_free(path, source.path)
        shutil.move(next(folder.glob("*.mcap")) if path.suffix == ".mcap" else folder, path)


class BagOutput:
    """Under the topic names of the nodes, so that the RViz layout and `evaluate` find them."""

    def __init__(self, writer: BagWriter, source: Bag) -> None:
        self._writer = writer
        self._mounts = [message for *_, message in source.messages(static_topics(source))]

    def add_input(self, time: int, topic: str, message: Any) -> None:
        """Take one of our input messages, at the time that it arrived."""
        if self._mounts:
            links = [link for each in self._mounts for link in each.transforms]
            self._writer.add_topic("/tf_static", _TRANSFORMS, latched=True)
            self._writer.write("/tf_static", _TRANSFORMS, time, transforms=links)
            self._mounts = []
        purpose = "odometry" if topic == RECORDED_MOTION else topic.partition("_")[0]
        self._writer.write_like(f"/{topic}", OWN_TYPES[purpose], time, message)

    def add_cycle(self, cycle: Cycle, session: Session) -> None:
        """Take the outputs of the cycle that has just run."""
        time, write = cycle.time, self._writer.write
        stamp = dict(zip(("sec", "nanosec"), divmod(time, NANOSECONDS), strict=True))
        header = {"stamp": stamp, "frame_id": BASE_LINK}
        outputs = {}
        if lsf := cycle.lsf:
            outputs["/lsf/command", "LongitudinalCommand"] = lsf_messages.command_fields(lsf)
            outputs["/lsf/status", "LsfStatus"] = lsf_messages.status_fields(lsf)
            write("/lsf/brake_light", "std_msgs/msg/Bool", time, data=lsf.brake_light)
        if ldws := cycle.ldws:
            outputs["/ldws/warning", "LaneDepartureWarning"] = ldws_messages.warning_fields(ldws)
            outputs["/ldws/status", "LdwsStatus"] = ldws_messages.status_fields(ldws)
        for (topic, name), fields in outputs.items():
            write(topic, f"lsf_ldws/msg/{name}", time, header=header, **fields)
        if time % MARKER_PERIOD == 0:
            for function, shapes in session.shapes(cycle).items():
                markers = list(_markers(header, shapes))
                topic = f"/{function}/markers"
                write(topic, "visualization_msgs/msg/MarkerArray", time, markers=markers)


def _markers(header: dict[str, Any], shapes: Iterable[Shape]) -> Iterator[dict[str, Any]]:
    yield {"header": header, "action": _DELETE_ALL}
    for number, shape in enumerate(shapes):
        pose: dict[str, Any] = {"orientation": {"w": 1.0}}
        colour = dict(zip("rgba", shape.colour, strict=True))
        marker = {"header": header, "ns": shape.group, "id": number, "color": colour, "pose": pose}
        if isinstance(shape, Box):
            pose["position"] = _point(shape.centre)
            yield {**marker, "type": _CUBE, "scale": _point(shape.size)}
        elif isinstance(shape, Label):
            pose["position"] = _point(shape.centre)
            yield {**marker, "type": _TEXT, "text": shape.text, "scale": {"z": _TEXT_HEIGHT}}
        else:
            points = [_point(point) for point in shape.points]
            yield {**marker, "type": _LINE_STRIP, "points": points, "scale": {"x": shape.width}}


def _point(values: Iterable[float]) -> dict[str, float]:
    return dict(zip("xyz", values, strict=False))
