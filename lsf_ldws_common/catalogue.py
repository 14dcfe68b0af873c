"""Which node has which parameters, so that one file can serve them all."""

from __future__ import annotations

from pkgutil import resolve_name

from lsf_ldws_common.parameters import Config

_MOUNTS = "lsf_ldws_common.frames:MountConfig"

# Named rather than imported: a node loads another's class only to excuse a name it does not know.
NODES: dict[str, tuple[str, ...]] = {
    "lsf_node": ("lsf_control.config:LsfConfig", _MOUNTS),
    "ldws_node": ("ldws_monitor.config:LdwsConfig", _MOUNTS),
    "bridge_node": ("vehicle_bridge.incoming.config:BridgeConfig",),
    "relay_node": ("vehicle_bridge.outgoing.config:RelayConfig",),
    "actuator_node": ("vehicle_bridge.outgoing.config:ActuatorConfig",),
    "display_node": ("driver_display.config:DisplayConfig",),
}


def config_classes(node: str) -> list[type[Config]]:
    """The classes that declare a node's parameters; none for a node that is not ours."""
    return [resolve_name(name) for name in NODES.get(node, ())]


def parameter_names(node: str) -> set[str]:
    """The names of a node's parameters."""
    return {name for kind in config_classes(node) for name in kind.declarations()}
