"""Draws the markings and the warning lines of PNST 386-2019 3.3.2, beside the front axle."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ldws_monitor.config import LdwsConfig
from ldws_monitor.outputs import LdwsOutput
from lsf_ldws_common.shapes import AMBER, BLUE, GREY, RED, WHITE, Line

_LATEST_LINE = {"car": -0.3, "truck": -1.0}  # m inside the marking
_EARLIEST_LINE = (0.75, 1.5)  # m inside the marking, for a slow and a fast departure
_EARLIEST_SECONDS = 1.5
# Distances are known at the axle only, so the lines are short and straight.
_REACH = 4.0  # m before and behind it
_THIN, _PAINT, _BOLD = 0.04, 0.12, 0.25  # m


def lane_shapes(output: LdwsOutput, config: LdwsConfig) -> Iterator[Line]:
    """The lines of each side whose marking is known."""
    sides = (
        (1, output.left_distance, output.left_threshold, output.warn_left, output.left_available),
        (
            -1,
            output.right_distance,
            output.right_threshold,
            output.warn_right,
            output.right_available,
        ),
    )
    for sign, distance, threshold, warned, available in sides:
        # The output has the rate of one side; the other is not being approached.
        rate = output.rate_of_departure if distance == output.distance else 0.0
        earliest = min(max(_EARLIEST_LINE[0], _EARLIEST_SECONDS * rate), _EARLIEST_LINE[1])
        for group, colour, inside, width in (
            ("markings", AMBER if warned else WHITE, 0.0, _BOLD if warned else _PAINT),
            ("threshold", AMBER if available else GREY, threshold, _THIN),
            ("earliest_line", BLUE, earliest, _THIN),
            ("latest_line", RED, _LATEST_LINE[config.vehicle_kind], _THIN),
        ):
            y = sign * (config.wheel_edge + distance - inside)
            if math.isfinite(y):
                ends = [(config.wheel_base - _REACH, y), (config.wheel_base + _REACH, y)]
                yield Line(group, colour, ends, width)
