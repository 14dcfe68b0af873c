"""Which of a converter's message types this machine has."""

from __future__ import annotations

from typing import Any

from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.definitions import message_class
from vehicle_bridge.incoming.registry import Kind


def installed_classes(kind: Kind) -> dict[str, Any]:
    """By type name. Empty for an optional report whose type is not installed.

    Otherwise a `ParameterError` names what is missing.
    """
    classes, errors = {}, []
    for name in kind.type_names:
        try:
            classes[name] = message_class(name, kind.parameter)
        except ParameterError as error:
            errors.append(error)
    if not classes and not kind.optional:
        raise errors[0]
    return classes
