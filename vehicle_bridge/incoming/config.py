"""The parameters of the bridge: which topics it reads, and what their senders mean."""

from __future__ import annotations

from dataclasses import dataclass

from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.frames import MountConfig
from lsf_ldws_common.parameters import parameter

_SIGNS = ("left_positive", "right_positive")


def _topic(what: str) -> str:
    return parameter("", f"Topic of {what}; empty for none.")


def _topics(what: str) -> str:
    return parameter("", f"Topics of {what}, separated by commas; empty for none.")


def _output(what: str) -> str:
    return parameter("", f"Topic that tells a radar's driver our {what}; empty for none.")


def _index(default: int, what: str) -> int:
    return parameter(default, f"Joystick {what}; -1 for none.", within=(-1, 63))


def _rest(pedal: str) -> float:
    return parameter(
        0.0, f"What drive-by-wire reports for a released {pedal}, of 1.", within=(0.0, 0.5)
    )


@dataclass(frozen=True, kw_only=True)
class BridgeConfig(MountConfig, VehicleDimensions):
    """Every parameter of `Bridge`. Each converter has a parameter `<its name>_topic`."""

    tracked_objects_topic: str = _topics("Autoware's TrackedObjects")
    predicted_objects_topic: str = _topics("Autoware's PredictedObjects")
    radar_tracks_topic: str = _topics("RadarTracks")
    derived_objects_topic: str = _topics("derived_object_msgs' ObjectArray")
    detected_objects_topic: str = _topics("Autoware's DetectedObjects")
    detections_topic: str = _topics("Detection3DArray")
    autoware_ai_objects_topic: str = _topics("ROS 1 Autoware's DetectedObjectArray")
    odometry_topic: str = _topic("Odometry")
    velocity_report_topic: str = _topic("Autoware's VelocityReport")
    twist_topic: str = _topic("TwistStamped")
    twist_with_covariance_topic: str = _topic("TwistWithCovarianceStamped")
    pacmod_speed_topic: str = _topic("PACMod's vehicle speed report")
    pacmod_yaw_rate_topic: str = _topic("PACMod's yaw rate report")
    pacmod_steering_topic: str = _topic("PACMod's steering report")
    dataspeed_velocity_topic: str = _topic("Dataspeed's VehicleVelocity")
    dataspeed_imu_topic: str = _topic("Dataspeed's Imu")
    tf_motion_topic: str = _topic("a TFMessage whose pose of base_link gives our own motion")
    lane_models_topic: str = _topic("LaneModels")
    mobileye_left_topic: str = _topic("the left LkaLane")
    mobileye_right_topic: str = _topic("the right LkaLane")
    left_line_topic: str = _topic("the left lane line as a Path")
    right_line_topic: str = _topic("the right lane line as a Path")
    line_markers_topic: str = _topic("lane lines as line strips in a MarkerArray")
    gear_report_topic: str = _topic("Autoware's GearReport")
    turn_indicators_topic: str = _topic("Autoware's TurnIndicatorsReport")
    control_mode_topic: str = _topic("Autoware's ControlModeReport")
    operation_mode_topic: str = _topic("Autoware's OperationModeState")
    pacmod_brake_topic: str = _topic("PACMod's brake report")
    pacmod_accelerator_topic: str = _topic("PACMod's accelerator report")
    pacmod_shift_topic: str = _topic("PACMod's shift report")
    pacmod_parking_brake_topic: str = _topic("PACMod's parking brake report")
    pacmod_turn_topic: str = _topic("PACMod's turn signal report")
    pacmod_buttons_topic: str = _topic("PACMod's cruise control button report")
    dataspeed_brake_topic: str = _topic("Dataspeed's BrakeReport")
    dataspeed_throttle_topic: str = _topic("Dataspeed's ThrottleReport")
    dataspeed_gear_topic: str = _topic("Dataspeed's GearReport")
    dataspeed_brake_info_topic: str = _topic("Dataspeed's BrakeInfo")
    dataspeed_turn_signal_topic: str = _topic("Dataspeed's TurnSignalReport")
    dataspeed_misc_topic: str = _topic("Dataspeed's MiscReport")
    dataspeed_driver_assist_topic: str = _topic("Dataspeed's DriverAssist")
    joy_buttons_topic: str = _topic("a Joy whose buttons are the switches")
    joy_pedals_topic: str = _topic("a Joy that stands in for pedals and vehicle on a bench")
    switches_topic: str = _topic("a SwitchState of your own, to merge with the reports")

    radar_velocity: str = parameter(
        "auto",
        "Whether RadarTracks' velocities are relative to ours or over ground. "
        "auto assumes relative until the first metres driven show otherwise.",
        choices=("auto", "relative", "absolute"),
    )
    radar_position: str = parameter(
        "centre", "What a radar track's position marks.", choices=("centre", "face")
    )
    radar_twist_output: str = _output("speed and yaw rate, as TwistWithCovarianceStamped")
    radar_acceleration_output: str = _output("acceleration, as AccelWithCovarianceStamped")
    radar_steering_output: str = _output("front wheels' angle, as Float32")
    derived_objects_velocity: str = parameter(
        "auto",
        "As radar_velocity, for ObjectArray; auto is absolute in a map frame. "
        "object_axes is over ground in each object's own axes.",
        choices=("auto", "relative", "absolute", "object_axes"),
    )
    detection_classes: str = parameter(
        "", "Names of the class ids 0, 1, 2 and so on of Detection3DArray, separated by commas."
    )
    min_detection_score: float = parameter(
        0.0,
        "Objects with a lower score or existence probability are left out, "
        "unless it is 0, which means unset.",
        within=(0.0, 1.0),
    )
    detection_noise: float = parameter(
        0.15, "Standard deviation of a detector's positions.", unit="m", within=(0.01, 1.0)
    )
    lane_models_sign: str = parameter("left_positive", "Sign of LaneModels.", choices=_SIGNS)
    mobileye_sign: str = parameter("right_positive", "Sign of LkaLane.", choices=_SIGNS)
    lanes_frame: str = parameter(
        "", "Frame of the lane offsets, with x forward; empty for the one in the message."
    )
    line_namespaces: str = parameter(
        "", "Namespaces of the markers that are lane lines, separated by commas; empty for all."
    )
    lanelet_map: str = parameter(
        "", "Lanelet2 map (.osm) that gives the lanes from our pose; empty for none."
    )
    lanelet_map_frame: str = parameter("map", "Frame of that map's coordinates.")
    max_pose_error: float = parameter(
        0.2,
        "Standard deviation of our lateral place on that map above which lane warning is "
        "incapable.",
        unit="m",
        within=(0.01, 1.0),
    )
    tf_fixed_frame: str = parameter(
        "", "A frame on /tf that is fixed to the ground, if not named odom, map, world or the like."
    )
    steering_ratio: float = parameter(
        0.0,
        "Steering wheel angle over front wheel angle, for a PACMod that reports no yaw rate; "
        "0 if unknown.",
        within=(0.0, 50.0),
    )
    pacmod_speed_flag: bool = parameter(
        True, "Use PACMod's speed only if marked valid. Newer firmware has no such mark."
    )
    report_timeout: float = parameter(
        0.0,
        "Silence after which Autoware's gear, indicator and mode reports count as dead. "
        "0 is never, since they may be sent only on change.",
        unit="s",
        within=(0.0, 10.0),
    )
    accelerator_rest: float = _rest("accelerator")
    brake_rest: float = _rest("brake pedal")
    joy_engage: int = _index(0, "button that engages")
    joy_cancel: int = _index(1, "button that cancels")
    joy_go: int = _index(3, "button for go")
    joy_gap_longer: int = _index(5, "button for a longer gap")
    joy_gap_shorter: int = _index(4, "button for a shorter gap")
    joy_lsf_on: int = _index(7, "button that turns LSF off and on")
    joy_ldws_on: int = _index(6, "button that turns LDWS off and on")
    joy_turn_axis: int = _index(6, "axis for the indicators, left positive")
    joy_brake_axis: int = parameter(2, "Joystick trigger for the brake pedal.", within=(0, 63))
    joy_accelerator_axis: int = _index(5, "trigger for the accelerator")
    raw_decoding: bool = parameter(
        True, "Read only the needed fields of TrackedObjects and PredictedObjects."
    )
