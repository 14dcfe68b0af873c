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
from vehicle_bridge.incoming.converters import autoware_objects, autoware_vehicle, joystick, motion
from vehicle_bridge.incoming.converters.controls import Report
from vehicle_bridge.incoming.converters.dataspeed import Dataspeed
from vehicle_bridge.incoming.converters.derived_objects import ObjectArray
from vehicle_bridge.incoming.converters.joystick import Joystick
from vehicle_bridge.incoming.converters.lanes import LaneModels, Mobileye
from vehicle_bridge.incoming.converters.pacmod import Pacmod
from vehicle_bridge.incoming.converters.radar import RadarTracks
from vehicle_bridge.incoming.converters.vision import Detections


class Role(Enum):
    """What a converter returns."""

    OBJECTS = auto()  # a Scan
    MOTION = auto()  # an Odometry
    LANES = auto()  # LaneMarkings, or None while it waits for the other side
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

    _motion("odometry", "nav_msgs/msg/Odometry", motion.odometry),
    _motion("velocity_report", _VEHICLE + "VelocityReport", motion.velocity_report),
    # A TwistStamped is as often a command as a measurement.
    _motion("twist", "geometry_msgs/msg/TwistStamped", motion.twist, hint="^(?!.*(cmd|command))"),
    _motion("twist_with_covariance", "geometry_msgs/msg/TwistWithCovarianceStamped",
            motion.twist_with_covariance),

    _lanes("lane_models", "derived_object_msgs/msg/LaneModels", LaneModels.__call__,
           owner=LaneModels),
    _lanes("mobileye_left", _LKA, Mobileye.left, owner=Mobileye, hint="^(?!.*next).*left"),
    _lanes("mobileye_right", _LKA, Mobileye.right, owner=Mobileye, hint="^(?!.*next).*right"),

    _report("gear_report", _VEHICLE + "GearReport", autoware_vehicle.gear, "vehicle",
            before_first={"gear": Gear.UNKNOWN}),
    _report("turn_indicators", _VEHICLE + "TurnIndicatorsReport", autoware_vehicle.turn_indicators,
            "switches", before_first={}),
    _report("control_mode", _VEHICLE + "ControlModeReport", autoware_vehicle.control_mode,
            "switches", before_first={"cancel": True}, hint=None),

    _report("pacmod_brake", _PACMOD + "Float", Pacmod.brake, "pedals", "vehicle",
            owner=Pacmod, hint=r"\bbrake_rpt"),
    _report("pacmod_accelerator", _PACMOD + "Float", Pacmod.accelerator, "", "pedals vehicle",
            owner=Pacmod, hint=r"\baccel_rpt"),
    _report("pacmod_shift", _PACMOD + "Int", Pacmod.shift, "vehicle",
            owner=Pacmod, hint=r"\bshift_rpt"),
    _report("pacmod_parking_brake", _PACMOD + "Bool", Pacmod.parking_brake, "", "vehicle",
            owner=Pacmod, hint=r"\bparking_brake_rpt"),
    _report("pacmod_turn", _PACMOD + "Int", Pacmod.turn, "switches",
            owner=Pacmod, hint=r"\bturn_rpt"),
    _report("pacmod_buttons", _PACMOD + "Int", Pacmod.buttons, "switches",
            owner=Pacmod, hint="cruise_control"),

    _report("dataspeed_brake", _DATASPEED + "BrakeReport", Dataspeed.brake, "pedals", "vehicle",
            owner=Dataspeed),
    _report("dataspeed_throttle", _DATASPEED + "ThrottleReport", Dataspeed.throttle,
            "", "pedals vehicle", owner=Dataspeed),
    _report("dataspeed_gear", _DATASPEED + "GearReport", Dataspeed.gear, "vehicle",
            owner=Dataspeed),
    _report("dataspeed_brake_info", _DATASPEED + "BrakeInfo", Dataspeed.brake_info, "", "vehicle",
            owner=Dataspeed),
    _report("dataspeed_turn_signal", _DATASPEED + "TurnSignalReport", Dataspeed.turn_signal,
            "switches", owner=Dataspeed),
    _report("dataspeed_misc", _DATASPEED + "MiscReport", Dataspeed.misc, "switches", "vehicle",
            owner=Dataspeed),

    _report("joy_buttons", _JOY, Joystick.buttons, "switches", owner=Joystick, hint=None),
    _report("joy_pedals", _JOY, Joystick.pedals, "pedals vehicle", owner=Joystick, hint=None),
    _report("switches", "lsf_ldws/msg/SwitchState", joystick.switches, "switches", hint=None),
)
# fmt: on
KINDS_BY_NAME = {kind.name: kind for kind in KINDS}
TRANSFORMS = Kind(
    "transforms", "tf2_msgs/msg/TFMessage", Role.TRANSFORMS, lambda message: message, hint="static"
)


def kinds_of(type_name: str, topic: str) -> list[Kind]:
    """The converters for a topic that nobody has named, such as one found in a bag."""
    return [
        kind
        for kind in (*KINDS, TRANSFORMS)
        if kind.type_name == type_name and kind.hint is not None and re.search(kind.hint, topic)
    ]


def configured_sources(config: BridgeConfig) -> list[Source]:
    """The topics that the parameters name."""
    return [
        Source(topic, kind)
        for kind in KINDS
        for topic in dict.fromkeys(getattr(config, kind.parameter).replace(",", " ").split())
    ]


def object_topics(sources: Iterable[Source]) -> dict[Source, str]:
    """Our topic for each source of objects: objects, objects_2 and so on."""
    scanners = [source for source in sources if source.kind.role is Role.OBJECTS]
    return {
        source: f"objects_{number}" if number > 1 else "objects"
        for number, source in enumerate(scanners, start=1)
    }


def check_sources(sources: Iterable[Source]) -> None:
    """Refuse a choice of topics that would send one of ours two streams, or half of one."""
    kinds = [source.kind for source in sources]
    speed = [kind.parameter for kind in kinds if kind.role is Role.MOTION]
    if len(speed) > 1:
        raise ParameterError(f"{' and '.join(speed)} each give our own motion; keep one")
    lanes = sorted(kind.name for kind in kinds if kind.role is Role.LANES)
    if lanes not in ([], ["lane_models"], ["mobileye_left", "mobileye_right"]):
        raise ParameterError(
            "lanes need either one lane_models_topic, "
            "or one mobileye_left_topic and one mobileye_right_topic"
        )
