"""Run one node as a process: a clear message for bad input, and an orderly end on a signal."""

from __future__ import annotations

import gc
import signal
import sys
import threading
import time
from collections.abc import Callable
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.ros.arguments import USAGE, split_arguments

if TYPE_CHECKING:
    from lsf_ldws_common.ros.configured_node import ConfiguredNode

BAD_INPUT = 2
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_STOP_CHECK_PERIOD = 0.1  # s
_CLOCK_CHECK_PERIOD = 0.04  # s
_CLOCK_SLIP = 0.005  # s; a smaller step back only delays one cycle by as much
_ROS_MODULES = ("rclpy", "lsf_ldws", "rcl_interfaces", "std_msgs", "nav_msgs", "diagnostic_msgs")


def run_node(node_class: Callable[[], ConfiguredNode] | str) -> int:
    """Spin the node until a signal or `node.finish()`, and return the exit code.

    Given as "module:Class", it is imported only once Ctrl-C and a missing ROS are provided for.
    """
    signals: list[int] = []
    # rclpy's own handlers shut the context down first, so that no last message could go out.
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda received, _frame: signals.append(received))
    if {"-h", "--help"} & set(sys.argv):
        print(f"Arguments: {USAGE}\nThe parameters are listed in docs/parameters.md.")
        return 0
    try:
        make = resolve_name(node_class) if isinstance(node_class, str) else node_class
        return _run(make, signals)
    except ParameterError as error:
        print(f"error: {error}", file=sys.stderr)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in _ROS_MODULES:
            raise
        print(f"error: {error}: source ROS and this package, or use ./run exec", file=sys.stderr)
    finally:
        # Launch repeats Ctrl-C, and Python drops its handlers as it exits.
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
    return BAD_INPUT


def make_executor() -> Any:
    """The events executor where rclpy has it: it spares building a wait set for every message."""
    try:
        from rclpy.experimental import EventsExecutor as Executor
    except ImportError:
        from rclpy.executors import SingleThreadedExecutor as Executor
    return Executor()


def _run(make: Callable[[], ConfiguredNode], signals: list[int]) -> int:
    import rclpy
    from rclpy.exceptions import NameValidationException
    from rclpy.signals import SignalHandlerOptions

    for_ros, _ = split_arguments(sys.argv[1:])
    try:
        rclpy.init(args=[sys.argv[0], *for_ros], signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise ParameterError(f"ROS refuses to start: {error}") from None
    try:
        node = make()
        _spin(node, signals)
        node.destroy_node()
    except NameValidationException as error:
        raise ParameterError(str(error)) from None
    finally:
        rclpy.try_shutdown()
    return node.exit_code or 0


def _spin(node: ConfiguredNode, signals: list[int]) -> None:
    from rclpy.task import Future

    executor = make_executor()
    executor.add_node(node)
    # A full collection would otherwise walk every imported module, which takes a whole cycle.
    gc.collect()
    gc.freeze()
    ended = threading.Event()
    waker = threading.Thread(target=_wake_after_clock_steps, args=(node, executor, ended))
    waker.start()
    try:
        while not signals and node.exit_code is None:
            try:
                executor.spin_until_future_complete(Future(), timeout_sec=_STOP_CHECK_PERIOD)
            except Exception as error:
                node.on_exception(error)
    finally:
        ended.set()
        waker.join()
        node.on_stop()
        executor.shutdown()


def _wake_after_clock_steps(node: ConfiguredNode, executor: Any, ended: threading.Event) -> None:
    """ROS built for an older glibc, as the wheels are, sleeps by the system clock.

    That holds even for a steady timer, which a step back would silence for the step's length.
    """
    lead = time.time() - time.monotonic()
    while not ended.is_set():
        time.sleep(_CLOCK_CHECK_PERIOD)
        before, lead = lead, time.time() - time.monotonic()
        if lead < before - _CLOCK_SLIP:
            for timer in node.timers:
                if not timer.is_canceled():
                    timer.reset()
            executor.wake()
