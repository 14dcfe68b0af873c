"""What a vehicle's launch arguments mean: which nodes start, with which files and topics."""

from __future__ import annotations

import json
import os
import time
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import cast

from lsf_control.config import LsfConfig
from lsf_ldws_common import catalogue
from lsf_ldws_common.package_data import data_path
from lsf_ldws_common.parameter_file import NodeSettings, SomeConfig, build_config
from lsf_ldws_common.parameter_yaml import read_rule, read_sections
from lsf_ldws_common.parameters import ParameterError
from vehicle_bridge.incoming.bridge import Bridge
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.registry import without_kit_motion
from vehicle_bridge.outgoing.config import WatchdogConfig

INPUTS = ("objects", "odometry", "pedals", "switches", "vehicle", "lanes")
ALSO_RECORDED = (
    "lsf/status",
    "ldws/warning",
    "ldws/status",
    "ground_truth/objects",
    "ground_truth/odometry",
    "ground_truth/lanes",
    "/tf_static",
    "/diagnostics",
)

# Name: default and description. Those that default to true or false take nothing else.
ARGUMENTS = {
    "actuate": ("false", "Send commands to the vehicle. Without it, nothing reaches it."),
    "namespace": ("", "Namespace of our nodes and of every relative topic."),
    "params": ("", "Parameter files, separated by commas; later ones win."),
    "bridge": ("", "Bridge profiles, separated by commas: names in config/profiles, or files."),
    "lanelet_map": ("", "A Lanelet2 map, from which the bridge takes the lane markings."),
    "driver": ("", "A launch file to include: its path, or PACKAGE/FILE."),
    "driver_arguments": ("", "Its arguments, as 'NAME:=VALUE NAME:=VALUE'."),
    **{f"{name}_topic": (name, f"Where {name} comes from, if not bridged.") for name in INPUTS},
    "lsf": ("true", "Start low speed following."),
    "ldws": ("true", "Start the lane departure warning."),
    "display": ("false", "Start the driver's display."),
    "display_host": ("", "Address of the display, if not its default."),
    "display_port": ("", "Port of the display, if not its default."),
    "record": ("false", "Record what replay and evaluate need."),
    "record_folder": ("", "The new bag; by default out/drive-DATE-TIME."),
    "use_sim_time": ("false", "Take the time from /clock."),
}


class Stack:
    """Checks all that can be checked before a process starts, and raises `ParameterError`."""

    def __init__(self, settings: Mapping[str, str], outputs: Mapping[str, str]) -> None:
        """`settings` has a value for each of `ARGUMENTS`; `outputs` remaps what LSF sends."""
        self.settings = settings
        self.namespace = "/".join(["", *filter(None, settings["namespace"].split("/"))])
        self._files = [*map(_profile, _items(settings["bridge"]))]
        self._files += [Path(name).expanduser().resolve() for name in _items(settings["params"])]
        self._sections = [read_sections(path) for path in self._files]
        self._rules: dict[str, list[str]] = defaultdict(list)
        self._own_remaps: dict[str, Mapping[str, str]] = defaultdict(dict)
        if lanelet_map := settings["lanelet_map"]:
            self.adjust("bridge_node", {"lanelet_map": existing_file("lanelet_map", lanelet_map)})
        self.bridge = Bridge(self.config("bridge_node", BridgeConfig))
        sources = self.bridge.sources
        self._replaces_kit_motion = without_kit_motion(sources) != sources and (
            settings["odometry_topic"] not in ("", "odometry")
        )
        self._remaps = {**self._input_remaps(), **outputs}
        self._object_topics = self._all_object_topics()
        for node in self.nodes:
            for kind in catalogue.config_classes(node):
                self.config(node, kind)

    @property
    def nodes(self) -> list[str]:
        """The executables to start."""
        wanted = [f"{name}_node" for name in ("lsf", "ldws", "display") if self.is_on(name)]
        return ["bridge_node", *wanted] if self.bridge.feeds or self.bridge.sources else wanted

    def is_on(self, name: str) -> bool:
        """The value of a true or false argument."""
        return is_true(self.settings, name)

    def adjust(self, node: str, values: Mapping[str, object], **remaps: str) -> None:
        """Give one node parameters that win over the files, and topics of its own."""
        self._rules[node] += parameter_rules(values)
        self._own_remaps[node] = {**self._own_remaps[node], **remaps}

    def add_watchdog(self, node: str) -> None:
        """Pedal travel that LSF takes for rest must not be a take-over to this node."""
        (kind,) = catalogue.config_classes(node)
        travel = cast(WatchdogConfig, self.config(node, kind)).take_over_travel
        threshold = self.config("lsf_node", LsfConfig).pedal_threshold
        self.adjust(node, {"take_over_travel": max(travel, threshold)})

    def config(self, node: str, kind: type[SomeConfig]) -> SomeConfig:
        """What the files and the launch arguments set for a node."""
        sources = [*self._sections, [read_rule(rule) for rule in self._rules[node]]]
        settings = NodeSettings(node, [kind], f"{self.namespace}/{node}").collect(sources)
        return build_config(kind, settings)

    def ros_arguments(self, node: str) -> list[str]:
        """What follows --ros-args. The nodes read the files, since launch_ros skips bad ones."""
        values = {"use_sim_time": str(self.is_on("use_sim_time")).lower()}
        if node == "lsf_node":
            values["object_topics"] = str(self._object_topics)
        if node == "bridge_node" and self._replaces_kit_motion:
            values["odometry_topic"] = "odometry"
        if node == "display_node":
            given = {name: self.settings[f"display_{name}"] for name in ("host", "port")}
            values.update({name: value for name, value in given.items() if value})
        options = [("--params-file", str(path)) for path in self._files if node in catalogue.NODES]
        options += [("-p", f"{name}:={value}") for name, value in values.items()]
        options += [("-p", rule) for rule in self._rules[node]]
        remaps = {**self._remaps, **self._own_remaps[node]}
        options += [("-r", f"{name}:={to}") for name, to in remaps.items() if name != to]
        return [word for option in options for word in option]

    def resolved(self, topic: str) -> str:
        """The full name that one of our topics has in this launch."""
        return full_name(self._remaps.get(topic, topic), self.namespace)

    @property
    def recorded_topics(self) -> list[str]:
        """Our inputs, as bridged, and our outputs."""
        topics = (*self._object_topics, *INPUTS, "lsf/command", "lsf/brake_light", *ALSO_RECORDED)
        return list(dict.fromkeys(map(self.resolved, topics)))

    def record_folder(self) -> Path:
        """Where to record; never onto something that exists."""
        name = self.settings["record_folder"] or time.strftime("out/drive-%Y%m%d-%H%M%S")
        folder = Path(name).expanduser().absolute()
        if os.path.lexists(folder):
            raise ParameterError(f"record_folder {folder} exists already; name a new one")
        return folder

    def _input_remaps(self) -> dict[str, str]:
        remaps = {name: self.settings[f"{name}_topic"] or name for name in INPUTS}
        for name, topic in remaps.items():
            replaces = name == "odometry" and self._replaces_kit_motion
            if topic != name and name in self.bridge.feeds and not replaces:
                raise ParameterError(
                    f"{name}_topic:={topic} is given, but {name} comes from the bridge; "
                    "set the bridge's topics in a parameter file"
                )
        return remaps

    def _all_object_topics(self) -> list[str]:
        """No bridged sensor may go unheard, whatever the files say."""
        own = self.config("lsf_node", LsfConfig).object_topics
        return list(dict.fromkeys((*self.bridge.object_topics, *own)))


def is_true(settings: Mapping[str, str], name: str) -> bool:
    """Read a true or false argument, and never guess at another word."""
    value = settings[name].lower()
    if value not in ("true", "false"):
        raise ParameterError(f"{name} is {settings[name]!r}, but must be true or false")
    return value == "true"


def parameter_rules(values: Mapping[str, object]) -> list[str]:
    """What follows -p for each value."""
    return [f"{name}:={json.dumps(value, ensure_ascii=False)}" for name, value in values.items()]


def existing_file(argument: str, name: str) -> str:
    """The absolute path of a file that a launch argument names."""
    path = Path(name).expanduser().resolve()
    if not path.is_file():
        raise ParameterError(f"{argument} {name} is no file")
    return str(path)


def full_name(topic: str, namespace: str) -> str:
    """A topic's name from the root."""
    return topic if topic.startswith("/") else "/" + f"{namespace}/{topic}".lstrip("/")


def vehicle_outputs(settings: Mapping[str, str]) -> dict[str, str]:
    """Where LSF's commands go: to the vehicle's topics only with actuate:=true."""
    namespace = settings["namespace"].strip("/")
    outputs = {}
    for name in ("command", "brake_light"):
        ours, theirs = f"lsf/{name}", settings[f"{name}_topic"]
        if is_true(settings, "actuate"):
            outputs[ours] = theirs
        elif full_name(theirs, namespace) == full_name(ours, namespace):
            outputs[ours] = f"lsf/shadow/{name}"
    return outputs


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _profile(name: str) -> Path:
    ready = {path.stem: path for path in data_path("config", "profiles").glob("*.yaml")}
    path = ready.get(name) or Path(name).expanduser().resolve()
    if not path.is_file():
        raise ParameterError(
            f"bridge profile {name} is neither a file nor one of {', '.join(sorted(ready))}"
        )
    return path
