"""Every message the bridge reads: its type, its converter, and which of our topics it feeds."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from lsf_control.inputs import Gear
from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.converters import (
    autoware_objects,
    autoware_vehicle,
    joystick,
    lines,
    motion,
)
from vehicle_bridge.incoming.converters.controls import Report
from vehicle_bridge.incoming.converters.dataspeed import Dataspeed
from vehicle_bridge.incoming.converters.derived_objects import ObjectArray
from vehicle_bridge.incoming.converters.joystick import Joystick
from vehicle_bridge.incoming.converters.kit_motion import KitMotion
from vehicle_bridge.incoming.converters.lanes import LaneModels, Mobileye
from vehicle_bridge.incoming.converters.pacmod import Pacmod
from vehicle_bridge.incoming.converters.radar import RadarTracks
from vehicle_bridge.incoming.converters.vision import Detections, autoware_ai_objects

_OLDER_NAMES = {
    "autoware_perception_msgs/": "autoware_auto_perception_msgs/",
    "autoware_vehicle_msgs/": "autoware_auto_vehicle_msgs/",
    "pacmod3_msgs/": "pacmod_msgs/",
    "tf2_msgs/msg/TFMessage": "tf/msg/tfMessage",
}


class Role(Enum):
    """What a converter returns."""

    OBJECTS = auto()  # a Scan
    MOTION = auto()  # an Odometry
    MOTION_PART = auto()  # an Odometry for a kit's speed; None for its yaw rate
    LANES = auto()  # LaneMarkings, lines as points, or None while it waits for the other side
    REPORT = auto()  # some fields of pedals, switches and vehicle
    TRANSFORMS = auto()


@dataclass(frozen=True, eq=False)
class Kind:
    """One converter."""

    name: str  # its parameter is `<name>_topic`
    type_name: str
    role: Role
    read: Callable[..., Any]  # of the message; a method of `owner` if there is one
    feeds: tuple[str, ...] = ()  # our topics that it is enough for
    adds_to: tuple[str, ...] = ()  # our topics that it only adds fields to
    owner: Callable[[BridgeConfig], Any] | None = None
    hint: str | None = ""  # pattern that finds it in a topic's name; None: used only when named
    before_first: Report | None = field(default=None, repr=False)  # set if sent only on change
    optional: bool = False  # some platforms or versions lack it, so nothing waits for the first

    @property
    def type_names(self) -> tuple[str, ...]:
        """Its message, and the same under its older names."""
        renamed = (self.type_name.replace(new, old) for new, old in _OLDER_NAMES.items())
        return tuple(dict.fromkeys((self.type_name, *renamed)))

    @property
    def on_change(self) -> bool:
        """Its sender may publish it only when it changes, latched."""
        return self.before_first is not None

    @property
    def package(self) -> str:
        """The ROS package that defines its message."""
        return self.type_name.partition("/")[0]

    @property
    def parameter(self) -> str:
        """The parameter that names its topic."""
        return f"{self.name}_topic"


@dataclass(frozen=True)
class Source:
    """A topic and how it is read."""

    topic: str
    kind: Kind


def _single(role: Role, topic: str) -> Callable[..., Kind]:
    def kind(name: str, type_name: str, read: Callable[..., Any], **rest: Any) -> Kind:
        return Kind(name, type_name, role, read, (topic,), **rest)

    return kind


_objects = _single(Role.OBJECTS, "objects")
_motion = _single(Role.MOTION, "odometry")
_lanes = _single(Role.LANES, "lanes")


def _speed(name: str, type_name: str, read: Callable[..., Any], **rest: Any) -> Kind:
    return Kind(name, type_name, Role.MOTION_PART, read, ("odometry",), owner=KitMotion, **rest)


def _turning(name: str, type_name: str, read: Callable[..., Any], **rest: Any) -> Kind:
    return Kind(name, type_name, Role.MOTION_PART, read, (), ("odometry",), KitMotion, **rest)


def _as_it_is(message: Any) -> Any:
    return message


def _report(
    name: str, type_name: str, read: Callable[..., Any], feeds: str, adds_to: str = "", **rest: Any
) -> Kind:
    topics = tuple(feeds.split()), tuple(adds_to.split())
    return Kind(name, type_name, Role.REPORT, read, *topics, **rest)


_PERCEPTION = "autoware_perception_msgs/msg/"
_VEHICLE = "autoware_vehicle_msgs/msg/"
_LKA = "mobileye_560_660_msgs/msg/LkaLane"
_PACMOD = "pacmod3_msgs/msg/SystemRpt"
_DATASPEED = "ds_dbw_msgs/msg/"
_JOY = "sensor_msgs/msg/Joy"
_TF = "tf2_msgs/msg/TFMessage"
_PATH = "nav_msgs/msg/Path"
# Planners and maps draw paths and markers too.
_LINE = r"^(?!.*(lanelet|map|plan|debug|next|ldws|lsf))(?=.*(lane|line|marking))"

# In order of preference. fmt is off so that each converter stays a row.
# fmt: off
KINDS = (
    _objects("tracked_objects", _PERCEPTION + "TrackedObjects", autoware_objects.tracked_objects),
    _objects("predicted_objects", _PERCEPTION + "PredictedObjects",
             autoware_objects.predicted_objects),
    _objects("radar_tracks", "radar_msgs/msg/RadarTracks", RadarTracks.__call__, owner=RadarTracks),
    _objects("derived_objects", "derived_object_msgs/msg/ObjectArray", ObjectArray.__call__,
             owner=ObjectArray),
    _objects("detected_objects", _PERCEPTION + "DetectedObjects",
             autoware_objects.detected_objects),
    _objects("detections", "vision_msgs/msg/Detection3DArray", Detections.__call__,
             owner=Detections),
    _objects("autoware_ai_objects", "autoware_msgs/msg/DetectedObjectArray", autoware_ai_objects),

    _motion("odometry", "nav_msgs/msg/Odometry", motion.odometry),
    _motion("velocity_report", _VEHICLE + "VelocityReport", motion.velocity_report),
    # A TwistStamped is as often a command as a measurement.
    _motion("twist", "geometry_msgs/msg/TwistStamped", motion.twist, hint="^(?!.*(cmd|command))"),
    _motion("twist_with_covariance", "geometry_msgs/msg/TwistWithCovarianceStamped",
            motion.twist_with_covariance),
    _speed("pacmod_speed", "pacmod3_msgs/msg/VehicleSpeedRpt", KitMotion.pacmod_speed),
    _turning("pacmod_yaw_rate", "pacmod3_msgs/msg/YawRateRpt", KitMotion.pacmod_yaw_rate,
             optional=True),
    _turning("pacmod_steering", _PACMOD + "Float", KitMotion.pacmod_steering,
             hint=r"\bsteer(ing)?_rpt", optional=True),
    _speed("dataspeed_velocity", _DATASPEED + "VehicleVelocity", KitMotion.dataspeed_velocity),
    _turning("dataspeed_imu", "sensor_msgs/msg/Imu", KitMotion.dataspeed_imu,
             hint="vehicle/imu/data_raw"),
    _motion("tf_motion", _TF, _as_it_is, hint=None),

    _lanes("lane_models", "derived_object_msgs/msg/LaneModels", LaneModels.__call__,
           owner=LaneModels),
    _lanes("mobileye_left", _LKA, Mobileye.left, owner=Mobileye, hint="^(?!.*next).*left"),
    _lanes("mobileye_right", _LKA, Mobileye.right, owner=Mobileye, hint="^(?!.*next).*right"),
    _lanes("left_line", _PATH, lines.left_path, hint=_LINE + ".*left"),
    _lanes("right_line", _PATH, lines.right_path, hint=_LINE + ".*right"),
    _lanes("line_markers", "visualization_msgs/msg/MarkerArray", lines.LineMarkers.__call__,
           owner=lines.LineMarkers, hint=_LINE),

    _report("gear_report", _VEHICLE + "GearReport", autoware_vehicle.gear, "vehicle",
            before_first={"gear": Gear.UNKNOWN}),
    _report("turn_indicators", _VEHICLE + "TurnIndicatorsReport", autoware_vehicle.turn_indicators,
            "switches", before_first={}),
    _report("control_mode", _VEHICLE + "ControlModeReport", autoware_vehicle.control_mode,
            "switches", before_first={"cancel": True}, hint=None),
    _report("operation_mode", "autoware_adapi_v1_msgs/msg/OperationModeState",
            autoware_vehicle.operation_mode, "", "switches", before_first={}, hint=None,
            optional=True),

    _report("pacmod_brake", _PACMOD + "Float", Pacmod.brake, "pedals", "vehicle",
            owner=Pacmod, hint=r"\bbrake_rpt"),
    _report("pacmod_accelerator", _PACMOD + "Float", Pacmod.accelerator, "", "pedals vehicle",
            owner=Pacmod, hint=r"\baccel_rpt"),
    _report("pacmod_shift", _PACMOD + "Int", Pacmod.shift, "vehicle",
            owner=Pacmod, hint=r"\bshift_rpt"),
    _report("pacmod_parking_brake", _PACMOD + "Bool", Pacmod.parking_brake, "", "vehicle",
            owner=Pacmod, hint=r"\bparking_brake_rpt", optional=True),
    _report("pacmod_turn", _PACMOD + "Int", Pacmod.turn, "switches",
            owner=Pacmod, hint=r"\bturn_rpt"),
    _report("pacmod_buttons", _PACMOD + "Int", Pacmod.buttons, "switches",
            owner=Pacmod, hint="cruise_control", optional=True),

    _report("dataspeed_brake", _DATASPEED + "BrakeReport", Dataspeed.brake, "pedals", "vehicle",
            owner=Dataspeed),
    _report("dataspeed_throttle", _DATASPEED + "ThrottleReport", Dataspeed.throttle,
            "", "pedals vehicle", owner=Dataspeed),
    _report("dataspeed_gear", _DATASPEED + "GearReport", Dataspeed.gear, "vehicle",
            owner=Dataspeed),
    _report("dataspeed_brake_info", _DATASPEED + "BrakeInfo", Dataspeed.brake_info, "", "vehicle",
            owner=Dataspeed),
    _report("dataspeed_turn_signal", _DATASPEED + "TurnSignalReport", Dataspeed.turn_signal,
            "switches", owner=Dataspeed, optional=True),
    _report("dataspeed_misc", _DATASPEED + "MiscReport", Dataspeed.misc, "switches", "vehicle",
            owner=Dataspeed),
    _report("dataspeed_driver_assist", _DATASPEED + "DriverAssist", Dataspeed.driver_assist,
            "", "vehicle", owner=Dataspeed, optional=True),

    _report("joy_buttons", _JOY, Joystick.buttons, "switches", owner=Joystick, hint=None),
    _report("joy_pedals", _JOY, Joystick.pedals, "pedals vehicle", owner=Joystick, hint=None),
    _report("switches", "lsf_ldws/msg/SwitchState", joystick.switches, "switches", hint=None),
)
# fmt: on
KINDS_BY_NAME = {kind.name: kind for kind in KINDS}
TRANSFORMS = Kind("transforms", _TF, Role.TRANSFORMS, _as_it_is, hint="static")
MOVING_TRANSFORMS = Kind("moving_transforms", _TF, Role.TRANSFORMS, _as_it_is, hint=None)
_LANE_SOURCES = (
    ["lane_models"],
    ["mobileye_left", "mobileye_right"],
    ["left_line", "right_line"],
    ["line_markers"],
)


def is_moving_transforms(type_name: str, topic: str) -> bool:
    """It is /tf, in whatever namespace."""
    return type_name in MOVING_TRANSFORMS.type_names and "static" not in topic


def kinds_of(type_name: str, topic: str) -> list[Kind]:
    """The converters for a topic that nobody has named, such as one found in a bag."""
    return [
        kind
        for kind in (*KINDS, TRANSFORMS)
        if type_name in kind.type_names and kind.hint is not None and re.search(kind.hint, topic)
    ]


def configured_sources(config: BridgeConfig) -> list[Source]:
    """The topics that the parameters name. A kit's motion gives way to any other."""
    sources = [
        Source(topic, kind)
        for kind in KINDS
        for topic in dict.fromkeys(getattr(config, kind.parameter).replace(",", " ").split())
    ]
    if any(source.kind.role is Role.MOTION for source in sources):
        return without_kit_motion(sources)
    return sources


def without_kit_motion(sources: Iterable[Source]) -> list[Source]:
    """All but the speed and yaw rate of a drive-by-wire kit."""
    return [source for source in sources if source.kind.role is not Role.MOTION_PART]


def object_topics(sources: Iterable[Source]) -> dict[Source, str]:
    """Our topic for each source of objects: objects, objects_2 and so on."""
    scanners = [source for source in sources if source.kind.role is Role.OBJECTS]
    return {
        source: f"objects_{number}" if number > 1 else "objects"
        for number, source in enumerate(scanners, start=1)
    }


def check_sources(sources: Iterable[Source], has_map: bool = False) -> None:
    """Refuse a choice of topics that would send one of ours two streams, or half of one."""
    kinds = [source.kind for source in sources]
    speed = [kind.parameter for kind in kinds if "odometry" in kind.feeds]
    if len(speed) > 1:
        raise ParameterError(f"{' and '.join(speed)} each give our own motion; keep one")
    lanes = sorted(kind.name for kind in kinds if kind.role is Role.LANES)
    if lanes and has_map:
        raise ParameterError(f"lanelet_map and {lanes[0]}_topic each give the lanes; keep one")
    if lanes and lanes not in _LANE_SOURCES:
        choices = (" and ".join(f"one {name}_topic" for name in each) for each in _LANE_SOURCES)
        raise ParameterError(f"lanes need either {', or '.join(choices)}")
