"""Autoware's two object lists for rosbags' full encoder and decoder, without Autoware.

A test holds the field order below to ROS's hash of the real definitions.
"""

# ruff: noqa: C408
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_typestore

PACKAGE = "autoware_perception_msgs/msg/"
TYPES = {
    "tracked_objects": PACKAGE + "TrackedObjects",
    "predicted_objects": PACKAGE + "PredictedObjects",
}


def _base(name):
    return Nodetype.BASE, (name, 0)


def _message(name):
    package, _, name = name.rpartition("/")
    return Nodetype.NAME, f"{package}/msg/{name}" if package else PACKAGE + name


def _list(name):
    return Nodetype.SEQUENCE, (_message(name), 0)


def _motion(prefix):
    parts = {"pose": "Pose", "twist": "Twist", "acceleration": "Accel"}
    return {
        f"{prefix}{field}_with_covariance": _message(f"geometry_msgs/{name}WithCovariance")
        for field, name in parts.items()
    }


def _family(family, **kinematics):
    return {
        f"{family}ObjectKinematics": kinematics,
        f"{family}Object": dict(
            object_id=_message("unique_identifier_msgs/UUID"),
            existence_probability=_base("float32"),
            classification=_list("ObjectClassification"),
            kinematics=_message(f"{family}ObjectKinematics"),
            shape=_message("Shape"),
        ),
        f"{family}Objects": dict(
            header=_message("std_msgs/Header"), objects=_list(f"{family}Object")
        ),
    }


_FIELDS = {
    "ObjectClassification": dict(label=_base("uint8"), probability=_base("float32")),
    "Shape": dict(
        type=_base("uint8"),
        footprint=_message("geometry_msgs/Polygon"),
        dimensions=_message("geometry_msgs/Vector3"),
    ),
    "PredictedPath": dict(
        path=_list("geometry_msgs/Pose"),
        time_step=_message("builtin_interfaces/Duration"),
        confidence=_base("float32"),
    ),
    **_family(
        "Tracked",
        **_motion(""),
        orientation_availability=_base("uint8"),
        is_stationary=_base("bool"),
    ),
    **_family("Predicted", **_motion("initial_"), predicted_paths=_list("PredictedPath")),
}
STORE = get_typestore(Stores.ROS2_JAZZY)
STORE.register({PACKAGE + name: ([], list(fields.items())) for name, fields in _FIELDS.items()})
