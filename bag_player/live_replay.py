"""What the arguments of replay.launch.py mean: which processes start, and with what."""

from __future__ import annotations

import importlib.util
import json
from collections.abc import Mapping
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path

from bag_player import rosbag2, routing
from bag_player.config import PlayerConfig
from ldws_monitor import LdwsConfig
from lsf_control import LsfConfig
from lsf_ldws_common.dimensions import VehicleDimensions
from lsf_ldws_common.frames import MountConfig
from lsf_ldws_common.parameters import ParameterError
from proving_ground.bags.choosing import ChoiceError
from proving_ground.bags.layout import find_bags
from proving_ground.bags.reader import Bag
from proving_ground.replay.feed import bridge_sources, object_names
from proving_ground.replay.plan import STAND_IN_SWITCHES, Plan, make_plan
from proving_ground.replay.selection import OWN_TYPES
from proving_ground.replay.settings import Settings, autoware_timeout
from proving_ground.replay.transforms import recorded_frames
from vehicle_bridge.incoming.config import BridgeConfig
from vehicle_bridge.incoming.registry import object_topics
from vehicle_bridge.launching import stack as vehicle

_AS_ON_A_VEHICLE = (
    "namespace",
    "params",
    "bridge",
    "display",
    "display_host",
    "display_port",
    "lanelet_map",
)
ARGUMENTS = {
    "bag": ("", "The recording: a folder or a bare file."),
    "rate": ("1.0", "Speed, in times real time."),
    "loop": ("false", "Start again at the end."),
    "start_offset": ("0.0", "Seconds to skip at the start."),
    "stand_in": ("false", "Stand in for the driver even if one was recorded."),
    "own_player": ("false", "Use our player even where `ros2 bag play` would do."),
    **{name: vehicle.ARGUMENTS[name] for name in _AS_ON_A_VEHICLE},
    **{
        f"{name}_topic": ("", f"Recorded topics for {name}, separated by commas; else by type.")
        for name in OWN_TYPES
    },
}
PLAYER, STAND_IN = "bag_player", "stand_in_driver"
# The player cannot see whether the bridge and the functions have discovered each other. A DDS
# announcement that was missed comes again after 3 s.
BRIDGE_DISCOVERY = 4.0  # s


class LiveReplay:
    """Checks all that can be checked before a process starts."""

    def __init__(self, given: Mapping[str, str]) -> None:
        """`given` has a value for each of `ARGUMENTS`."""
        if not given["bag"]:
            raise ParameterError("name the recording to replay: bag:=PATH")
        defaults = {name: default for name, (default, _) in vehicle.ARGUMENTS.items()}
        shared = {name: given[name] for name in _AS_ON_A_VEHICLE}
        self._stack = vehicle.Stack({**defaults, **shared, "use_sim_time": "true"}, {})
        self.namespace = self._stack.namespace
        self._has_tf2 = importlib.util.find_spec("tf2_msgs") is not None
        path = Path(given["bag"]).expanduser().absolute()
        found = find_bags(path)
        with Bag(found[0] if len(found) == 1 else path) as bag:
            plan = self._plan(bag, given)
            played = routing.played_topics(bag, plan, self.namespace, self._has_tf2)
            self.types = {topic: routing.played_type(bag, topic) for topic in played}
            self.nodes = self._nodes(bag, plan, played)  # the ROS arguments of each executable
            options = _player_options(given, bag, plan, played)
            asked = "own_player is true" if vehicle.is_true(given, "own_player") else ""
            objection = asked or rosbag2.objection(bag, options)
        self.notes = [*plan.notes, *(f"Warning: {warning}" for warning in bag.warnings)]
        remaps = {old: new for old, new in played.items() if old != new}
        self.play_command = [] if objection else rosbag2.play_command(options, remaps)
        self.resume_after = rosbag2.start_delay(options)  # s, for `play_command`
        if objection:
            self.nodes[PLAYER] = _ros_arguments(asdict(options), remaps | _stand_in_remaps(plan))
            self.notes.append(f"Our player stands in for `ros2 bag play`, since {objection}.")

    def _plan(self, bag: Bag, given: Mapping[str, str]) -> Plan:
        config = self._stack.config
        words = self._stack.ros_arguments("lsf_node")
        files = [Path(name) for option, name in pairwise(words) if option == "--params-file"]
        settings = Settings(
            autoware_timeout=autoware_timeout(files),
            lsf=config("lsf_node", LsfConfig),
            ldws=config("ldws_node", LdwsConfig),
            bridge=config("bridge_node", BridgeConfig),
            stand_in=vehicle.is_true(given, "stand_in"),
        )
        named = {name: given[f"{name}_topic"].replace(",", " ").split() for name in OWN_TYPES}
        try:
            return make_plan(bag, settings, named)
        except ChoiceError as error:
            raise ParameterError(error.advice(f"{error.question.purpose}_topic:=")) from None

    def _nodes(self, bag: Bag, plan: Plan, played: dict[str, str]) -> dict[str, list[str]]:
        values: dict[str, dict[str, object]] = {f"{name}_node": {} for name in plan.functions}
        if "lsf_node" in values:
            values["lsf_node"]["object_topics"] = object_names(plan.inputs)
            if plan.objects_timeout:
                values["lsf_node"]["objects_timeout"] = plan.objects_timeout
        if topics := routing.bridge_topics(plan, played):
            values["bridge_node"] = dict(topics)
        for node in values if not self._has_tf2 else ():
            mounts = self._stack.config(node, MountConfig)
            frames = recorded_frames(bag, self._stack.config(node, VehicleDimensions), mounts)
            values[node]["sensor_mounts"] = routing.mounts_as_parameter(
                bag, frames, mounts.sensor_mounts
            )
        if self._stack.is_on("display"):
            values["display_node"] = {}
        nodes = {
            node: [*self._stack.ros_arguments(node), *_ros_arguments(parameters, {})]
            for node, parameters in values.items()
        }
        if plan.stood_in:
            functions = [f"{name}_node" for name in plan.functions]
            parameters = {"use_sim_time": True, "supplies": plan.stood_in, "waits_for": functions}
            nodes[STAND_IN] = _ros_arguments(parameters, _stand_in_remaps(plan))
        return nodes


def _stand_in_remaps(plan: Plan) -> dict[str, str]:
    return {"switches": STAND_IN_SWITCHES.topic} if plan.merges_switches else {}


def _player_options(
    given: Mapping[str, str], bag: Bag, plan: Plan, played: dict[str, str]
) -> PlayerConfig:
    options = PlayerConfig(
        bag=str(bag.path),
        topics=tuple(played),
        latched=tuple(routing.latched_topics(bag, plan, played)),
        clock_topic=plan.clock_topic,
        paced_by=(*(f"{name}/status" for name in plan.functions), *plan.stood_in[:1]),
        bridged_scans=next((s.topic for s in object_topics(bridge_sources(plan.inputs))), ""),
        delay=BRIDGE_DISCOVERY if plan.needs_bridge else 0.0,
        rate=_number(given, "rate"),
        loop=vehicle.is_true(given, "loop"),
        start_offset=_number(given, "start_offset"),
    )
    if options.start_offset >= bag.duration:
        raise ParameterError(
            f"start_offset is {options.start_offset:g} s, but the bag lasts {bag.duration:.1f} s"
        )
    return options


def _number(given: Mapping[str, str], name: str) -> float:
    try:
        return float(given[name])
    except ValueError:
        raise ParameterError(f"{name} is {given[name]!r}, but must be a number") from None


def _ros_arguments(parameters: Mapping[str, object], remaps: Mapping[str, str]) -> list[str]:
    options = [
        ("-p", f"{name}:={json.dumps(value, ensure_ascii=False)}")
        for name, value in parameters.items()
    ]
    options += [("-r", f"{old}:={new}") for old, new in remaps.items()]
    return [word for option in options for word in option]
