"""Finds foreign message classes, and tells whether a definition is the one read raw."""

from __future__ import annotations

import hashlib
import importlib
import re
from typing import Any

from lsf_ldws_common.parameters import ParameterError

_TRACKED = "autoware_perception_msgs/msg/TrackedObjects"
_PREDICTED = "autoware_perception_msgs/msg/PredictedObjects"

# Both are of autoware_msgs 1.12.0. Bags carry ROS's type hash; Humble's classes have none, so a
# class is known by `layout_digest`.
RAW_TYPE_HASHES = {
    _TRACKED: "RIHS01_3559bd4e62ce8a4d96e32720c02bbe656cc090bb2b3f3f91f52a7c3ab095417a",
    _PREDICTED: "RIHS01_b63151309c3323bb6e3f09c54b3358aa53a8e66937a1cde15c5d5ede1ef80a08",
}
RAW_LAYOUTS = {_TRACKED: "29e9f8752d2a146f", _PREDICTED: "d140d7c545766660"}


def message_class(type_name: str, needed_by: str) -> Any:
    """The class of `package/msg/Name`, or a `ParameterError` that names the missing package."""
    package, name = type_name.split("/")[0], type_name.split("/")[-1]
    try:
        module = importlib.import_module(f"{package}.msg")
    except ImportError:
        raise ParameterError(
            f"{needed_by} needs {name} of the ROS package {package}, "
            "which is not installed or not sourced"
        ) from None
    if not hasattr(module, name):
        raise ParameterError(f"{needed_by} needs {name}, which this version of {package} lacks")
    return getattr(module, name)


def can_read_raw(type_name: str, kind: Any) -> bool:
    """The raw reader knows this class: every field, at every depth, is as it expects."""
    return type_name in RAW_LAYOUTS and RAW_LAYOUTS[type_name] == layout_digest(kind)


def layout_digest(kind: Any) -> str:
    """A digest of the names, types and order of a message class's fields, nested ones too."""
    fields = []
    for name, field_type in kind.get_fields_and_field_types().items():
        nested = re.search(r"\w+/\w+", field_type)
        inner = layout_digest(message_class(nested[0], name)) if nested else ""
        fields.append(f"{field_type} {name} {inner}")
    return hashlib.sha256("\n".join(fields).encode()).hexdigest()[:16]
