"""Where each sensor frame sits on the vehicle: built in, from /tf_static or from parameters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from transforms3d.affines import compose
from transforms3d.euler import euler2mat
from transforms3d.quaternions import quat2mat

from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.parameters import Config, ParameterError, parameter

BASE_LINK = "base_link"
FRONT_AXLE = "front_axle"
FRONT_BUMPER = "front_bumper"

Matrix = NDArray[np.float64]
Vector = tuple[float, float, float]
Links = dict[str, tuple[str, Matrix]]  # by child frame: its parent, and its pose in that

_MOUNT_FORM = "FRAME X Y Z ROLL PITCH YAW"
_LEVEL = (0.0, 0.0, 0.0)


class UnknownFrameError(ValueError):
    """Nothing says where a frame is on the vehicle."""


@dataclass(frozen=True, kw_only=True)
class MountConfig(Config):
    """Sensor mounts, for vehicles and recordings without /tf_static."""

    sensor_mounts: tuple[str, ...] = parameter(
        (),
        f"One text per sensor frame, '{_MOUNT_FORM}', in m and rad from base_link. "
        "Takes precedence over /tf_static.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        _parse_mounts(self.sensor_mounts)


@dataclass(frozen=True, slots=True)
class Mount:
    """A frame's pose in `base_link`, in plain floats, which beat NumPy on single points."""

    origin: Vector
    rotation: tuple[Vector, Vector, Vector]  # rows

    def rotate(self, x: float, y: float, z: float = 0.0) -> Vector:
        """A direction or velocity of this frame, in the vehicle's axes."""
        forward, left, up = self.rotation
        return (
            forward[0] * x + forward[1] * y + forward[2] * z,
            left[0] * x + left[1] * y + left[2] * z,
            up[0] * x + up[1] * y + up[2] * z,
        )

    def point(self, x: float, y: float, z: float = 0.0) -> Vector:
        """A point of this frame, in `base_link`."""
        forward, left, up = self.rotate(x, y, z)
        return forward + self.origin[0], left + self.origin[1], up + self.origin[2]


class Frames:
    """The frames fixed to the vehicle. Parameters win over /tf_static, and that over built-ins."""

    def __init__(self, dimensions: VehicleDimensions, mounts: MountConfig | None = None) -> None:
        self._static: Links = {}
        self.reconfigure(dimensions, mounts or MountConfig())

    def reconfigure(self, dimensions: VehicleDimensions, mounts: MountConfig) -> None:
        """Take new parameters, keeping what /tf_static has said."""
        self._configured = _parse_mounts(mounts.sensor_mounts)
        self._built_in = {
            FRONT_AXLE: _pose((dimensions.wheel_base, 0.0, 0.0), euler2mat(*_LEVEL)),
            FRONT_BUMPER: _pose((dimensions.front_bumper, 0.0, 0.0), euler2mat(*_LEVEL)),
        }
        self._resolve()

    def add_static(self, message: Any) -> None:
        """Learn the links of a `tf2_msgs/TFMessage`. One that is not finite is left out."""
        for link in message.transforms:
            shift, turn = link.transform.translation, link.transform.rotation
            origin, quaternion = (shift.x, shift.y, shift.z), (turn.w, turn.x, turn.y, turn.z)
            if all(map(math.isfinite, origin + quaternion)):
                pose = _pose(origin, quat2mat(quaternion))
                self._static[_bare(link.child_frame_id)] = (_bare(link.header.frame_id), pose)
        self._resolve()

    def __contains__(self, frame: str) -> bool:
        return _bare(frame) in self._mounts

    def mount(self, frame: str) -> Mount:
        """Where `frame` is on the vehicle, or an `UnknownFrameError` that names it."""
        if found := self._mounts.get(_bare(frame)):
            return found
        if not frame:
            raise UnknownFrameError(f"header.frame_id is empty: name a frame, such as {BASE_LINK}")
        raise UnknownFrameError(
            f"unknown frame '{frame}': link it to {BASE_LINK} on /tf_static or in sensor_mounts"
        )

    def _resolve(self) -> None:
        poses = _reach({BASE_LINK: np.eye(4), **self._configured}, self._static)
        poses = _reach({**self._built_in, **poses}, self._static)
        self._mounts = {frame: _as_mount(pose) for frame, pose in poses.items()}


def _reach(known: dict[str, Matrix], links: Links) -> dict[str, Matrix]:
    """Add every frame that a chain of links, followed either way, ties to a known one."""
    poses = dict(known)
    count = 0
    while count < len(poses):
        count = len(poses)
        for child, (parent, pose) in links.items():
            if parent in poses and child not in poses:
                poses[child] = poses[parent] @ pose
            elif child in poses and parent not in poses:
                poses[parent] = poses[child] @ np.linalg.inv(pose)
    return poses


def _parse_mounts(texts: Sequence[str]) -> dict[str, Matrix]:
    poses: dict[str, Matrix] = {}
    for text in texts:
        try:
            frame, *numbers = text.split()
            x, y, z, roll, pitch, yaw = map(_finite, numbers)
        except ValueError:
            raise ParameterError(
                f"sensor_mounts has '{text}', but each entry must be '{_MOUNT_FORM}'"
            ) from None
        if max(abs(roll), abs(pitch), abs(yaw)) > math.tau:
            raise ParameterError(f"sensor_mounts has '{text}', but angles must be in radians")
        if _bare(frame) in (BASE_LINK, *poses):
            raise ParameterError(f"sensor_mounts has '{text}', but {frame} is already placed")
        poses[_bare(frame)] = _pose((x, y, z), euler2mat(roll, pitch, yaw))
    return poses


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def _pose(origin: Vector, rotation: Matrix) -> Matrix:
    return np.asarray(compose(origin, rotation, np.ones(3)), dtype=np.float64)


def _as_mount(pose: Matrix) -> Mount:
    forward, left, up = ((row[0], row[1], row[2]) for row in pose[:3].tolist())
    x, y, z = pose[:3, 3].tolist()
    return Mount((x, y, z), (forward, left, up))


def _bare(frame: str) -> str:
    """Drivers ported from ROS 1 still write a leading slash."""
    return frame.lstrip("/")
