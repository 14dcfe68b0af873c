"""Where each sensor frame sits on the vehicle: built in, from /tf_static or from parameters."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.parameters import Config, ParameterError, parameter

BASE_LINK = "base_link"
FRONT_AXLE = "front_axle"
FRONT_BUMPER = "front_bumper"

Vector = tuple[float, float, float]
Quaternion = tuple[float, float, float, float]  # x, y, z, w, as ROS orders them

_MOUNT_FORM = "FRAME X Y Z ROLL PITCH YAW"
_LEVEL = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
_TINY = 1e-12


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
    """A frame's pose in another, as a rule `base_link`.

    Plain floats beat NumPy on single points, and transforms3d as Ubuntu 22.04 has it cannot be
    imported beside a newer NumPy.
    """

    origin: Vector = (0.0, 0.0, 0.0)
    rotation: tuple[Vector, Vector, Vector] = _LEVEL  # rows

    @classmethod
    def from_quaternion(cls, origin: Vector, quaternion: Quaternion) -> Mount:
        """The quaternion may have any length; one left at zero means no rotation."""
        x, y, z, w = quaternion
        norm = x * x + y * y + z * z + w * w
        s = 0.0 if norm < _TINY else 2 / norm
        forward = (1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y))
        left = (s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x))
        up = (s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y))
        return cls(origin, (forward, left, up))

    @classmethod
    def from_angles(cls, origin: Vector, roll: float, pitch: float, yaw: float) -> Mount:
        """Turned about the fixed x, y and z axes, in that order."""
        return cls.from_quaternion(origin, quaternion_of(roll, pitch, yaw))

    @property
    def angles(self) -> Vector:
        """Roll, pitch and yaw, as `from_angles` takes them."""
        forward, left, up = self.rotation
        level = math.hypot(forward[0], left[0])
        pitch = math.atan2(-up[0], level)
        if level < _TINY:
            return math.atan2(-left[2], left[1]), pitch, 0.0
        return math.atan2(up[1], up[2]), pitch, math.atan2(left[0], forward[0])

    def inverse(self) -> Mount:
        """The other frame's pose in this one."""
        forward, left, up = zip(*self.rotation, strict=True)
        x, y, z = Mount(rotation=(forward, left, up)).rotate(*self.origin)
        return Mount((-x, -y, -z), (forward, left, up))

    def __matmul__(self, inner: Mount) -> Mount:
        """Chain a pose that is given in this frame."""
        (a, b, c), (d, e, f), (g, h, i) = inner.rotation
        axes = self.rotate(a, d, g), self.rotate(b, e, h), self.rotate(c, f, i)
        forward, left, up = zip(*axes, strict=True)
        return Mount(self.point(*inner.origin), (forward, left, up))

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


Links = dict[str, tuple[str, Mount]]  # by child frame: its parent, and its pose in that


class Frames:
    """The frames fixed to the vehicle. Parameters win over /tf_static, and that over built-ins."""

    def __init__(self, dimensions: VehicleDimensions, mounts: MountConfig | None = None) -> None:
        self.static: Links = {}
        self.reconfigure(dimensions, mounts or MountConfig())

    def reconfigure(self, dimensions: VehicleDimensions, mounts: MountConfig) -> None:
        """Take new parameters, keeping what /tf_static has said."""
        self._configured = _parse_mounts(mounts.sensor_mounts)
        self._built_in = {
            FRONT_AXLE: Mount((dimensions.wheel_base, 0.0, 0.0)),
            FRONT_BUMPER: Mount((dimensions.front_bumper, 0.0, 0.0)),
        }
        self._resolve()

    def add_static(self, message: Any) -> None:
        """Learn the links of a `tf2_msgs/TFMessage`. One that is not finite is left out."""
        for link in message.transforms:
            shift, turn = link.transform.translation, link.transform.rotation
            origin, quaternion = (shift.x, shift.y, shift.z), (turn.x, turn.y, turn.z, turn.w)
            if all(map(math.isfinite, origin + quaternion)):
                pose = Mount.from_quaternion(origin, quaternion)
                self.static[_bare(link.child_frame_id)] = (_bare(link.header.frame_id), pose)
        self._resolve()

    def __contains__(self, frame: str) -> bool:
        return _bare(frame) in self._mounts

    def mount(self, frame: str) -> Mount:
        """Where `frame` is on the vehicle, or an `UnknownFrameError` that names it."""
        if found := self._mounts.get(_bare(frame)):
            return found
        raise unknown_frame(frame)

    def _resolve(self) -> None:
        poses = _reach({BASE_LINK: Mount(), **self._configured}, self.static)
        self._mounts = _reach({**self._built_in, **poses}, self.static)


def unknown_frame(frame: str) -> UnknownFrameError:
    """The error that names a frame, and says how to place it."""
    if not frame:
        return UnknownFrameError(f"header.frame_id is empty: name a frame, such as {BASE_LINK}")
    return UnknownFrameError(
        f"unknown frame '{frame}': link it to {BASE_LINK} on /tf_static or in sensor_mounts"
    )


def quaternion_of(roll: float, pitch: float, yaw: float) -> Quaternion:
    """The rotation about the fixed x, y and z axes, in that order."""
    (cr, sr), (cp, sp), (cy, sy) = ((math.cos(a / 2), math.sin(a / 2)) for a in (roll, pitch, yaw))
    return (
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
        cr * cp * cy + sr * sp * sy,
    )


def _reach(known: dict[str, Mount], links: Links) -> dict[str, Mount]:
    """Add every frame that a chain of links, followed either way, ties to a known one."""
    poses = dict(known)
    count = 0
    while count < len(poses):
        count = len(poses)
        for child, (parent, pose) in links.items():
            if parent in poses and child not in poses:
                poses[child] = poses[parent] @ pose
            elif child in poses and parent not in poses:
                poses[parent] = poses[child] @ pose.inverse()
    return poses


def _parse_mounts(texts: Sequence[str]) -> dict[str, Mount]:
    poses: dict[str, Mount] = {}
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
        poses[_bare(frame)] = Mount.from_angles((x, y, z), roll, pitch, yaw)
    return poses


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def _bare(frame: str) -> str:
    """Drivers ported from ROS 1 still write a leading slash."""
    return frame.lstrip("/")
