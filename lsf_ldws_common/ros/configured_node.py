"""A node whose ROS parameters come from `Config` classes."""

from __future__ import annotations

import dataclasses
import sys
from collections.abc import Callable, Sequence
from typing import Any, cast

from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor, SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.parameter import Parameter

from lsf_ldws_common.frames import Frames
from lsf_ldws_common.parameter_file import NodeSettings, SomeConfig, build_config
from lsf_ldws_common.parameters import Config, Declaration, ParameterError
from lsf_ldws_common.ros import qos
from lsf_ldws_common.ros.arguments import parameter_sources

_SIMULATED_TIME = "use_sim_time"
_DELIVERY_TIMEOUT = 0.3  # s for each topic; a subscriber that has died never answers


class ConfiguredNode(Node):
    """Declares its parameters from `Config` classes, and never ignores a value it is given."""

    def __init__(self, name: str, *kinds: type[Config]) -> None:
        """Read the command line's parameters; a bad one raises `ParameterError`."""
        sources = parameter_sources(sys.argv[1:])
        super().__init__(name)
        self.exit_code: int | None = None
        settings = NodeSettings(name, kinds, self.get_fully_qualified_name()).collect(sources)
        self._configs = {kind: build_config(kind, settings) for kind in kinds}
        given = settings.get(_SIMULATED_TIME)
        self.simulated_time = bool(given and given.value(Declaration(False, "")))
        self.set_parameters([Parameter(_SIMULATED_TIME, value=self.simulated_time)])
        for config in self._configs.values():
            self._declare(config)
        self.add_on_set_parameters_callback(self._on_set_parameters)

    def config(self, kind: type[SomeConfig]) -> SomeConfig:
        """The values in force for one of the node's classes."""
        return cast(SomeConfig, self._configs[kind])

    def on_reconfigure(self) -> None:
        """Put the changed `config` into effect, or raise `ParameterError` to refuse it."""
        raise ParameterError("it is read at start: restart the node with the new value")

    def on_exception(self, error: Exception) -> None:
        """A callback has raised. Unless a node overrides this, that ends it."""
        raise error

    def on_stop(self) -> None:
        """The node is about to end, and can still publish."""

    def finish(self, exit_code: int = 0) -> None:
        """End the process from a callback."""
        self.exit_code = exit_code

    def every(self, period: float, callback: Callable[[], None]) -> None:
        """Call back on the steady clock, which neither steps back nor stops with /clock."""
        self.create_timer(period, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def await_delivery(self, *publishers: Any) -> None:
        """Wait a moment for subscribers to confirm what was last published."""
        for publisher in publishers:
            publisher.wait_for_all_acked(Duration(seconds=_DELIVERY_TIMEOUT))

    def follow_static_frames(self, frames: Frames) -> None:
        """Keep `frames` told of /tf_static, if tf2_msgs is installed."""
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:
            self.get_logger().info("no tf2_msgs: sensor frames come from sensor_mounts alone")
            return
        # A bag recorded without its QoS plays /tf_static as volatile.
        for profile in (qos.LATCHED, qos.INPUT):
            self.create_subscription(TFMessage, "/tf_static", frames.add_static, profile)

    def _declare(self, config: Config) -> None:
        for name, declaration in config.declarations().items():
            if not self.has_parameter(name):
                value = getattr(config, name)
                value = list(value) if isinstance(value, tuple) else value
                self.declare_parameter(name, value, _describe(declaration), ignore_override=True)

    def _on_set_parameters(self, parameters: Sequence[Parameter]) -> SetParametersResult:
        values = {parameter.name: parameter.value for parameter in parameters}
        before = self._configs
        try:
            if values.get(_SIMULATED_TIME, self.simulated_time) != self.simulated_time:
                raise ParameterError("the clock is chosen at start")
            self._configs = {kind: _with(config, values) for kind, config in before.items()}
            if self._configs != before:
                self.on_reconfigure()
        except ParameterError as error:
            self._configs = before
            reason = f"{', '.join(values)} not changed: {error}"
            self.get_logger().warning(reason)
            return SetParametersResult(successful=False, reason=reason)
        return SetParametersResult(successful=True)


def _with(config: Config, values: dict[str, Any]) -> Config:
    return dataclasses.replace(
        config, **{name: values[name] for name in config.declarations() if name in values}
    )


def _describe(declaration: Declaration) -> ParameterDescriptor:
    clause = f"({declaration.clause})" if declaration.clause else ""
    descriptor = ParameterDescriptor(
        description=declaration.description,
        additional_constraints=f"{declaration.allowed or declaration.unit} {clause}".strip(),
        # Lets 2 stand for 2.0; the `Config` checks the type.
        dynamic_typing=True,
    )
    low, high = declaration.minimum, declaration.maximum
    if isinstance(declaration.default, float) and low is not None and high is not None:
        span = FloatingPointRange(from_value=float(low), to_value=float(high))
        descriptor.floating_point_range = [span]
    return descriptor
