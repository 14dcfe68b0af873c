"""Draws what low speed following sees: tracked objects, the target and the predicted path."""

from __future__ import annotations

from collections.abc import Iterator

from lsf_control.follower import LowSpeedFollower
from lsf_control.outputs import LsfOutput
from lsf_ldws_common.shapes import BLUE, GREEN, GREY, RED, WHITE, Box, Label, Line, Shape

# A track is a face with a width. Its depth and height are only for the eye.
_DEPTH = 0.6  # m
_HEIGHT = 1.4  # m
_NARROWEST = 0.3  # m
_TARGET_PLATE = (0.15, 2.2, 1.8)  # m; larger than the object behind it
_LABEL_HEIGHT = 2.8  # m
_LINE_WIDTH = 0.15  # m


def following_shapes(follower: LowSpeedFollower, output: LsfOutput) -> Iterator[Shape]:
    """The shapes of one cycle."""
    scene, config = follower.scene(), follower.config
    bumper = config.front_bumper
    yield Box("vehicle", GREY, (bumper / 2, 0.0, _HEIGHT / 2), (bumper, config.width, _HEIGHT))
    for _, x, y, width in scene.objects:
        size = (_DEPTH, max(width, _NARROWEST), _HEIGHT)
        yield Box("objects", BLUE, (bumper + x + _DEPTH / 2, y, _HEIGHT / 2), size)
    if len(scene.path) > 1:
        colour = GREEN if output.state.engaged else GREY
        yield Line("path", colour, [(bumper + x, y) for x, y in scene.path], _LINE_WIDTH)
    yield from _target_shapes(output, bumper)


def _target_shapes(output: LsfOutput, bumper: float) -> Iterator[Shape]:
    colour = RED if output.take_over_request else GREEN if output.state.engaged else WHITE
    if target := output.target:
        x = bumper + target.clearance
        yield Box("target", colour, (x, target.y, _TARGET_PLATE[2] / 2), _TARGET_PLATE)
        words = f"{target.clearance:.1f} m\n{target.speed:.1f} m/s"
        yield Label("target", colour, (x, target.y, _LABEL_HEIGHT), words)
    elif output.target_detected:
        yield Label("target", colour, (bumper, 0.0, _LABEL_HEIGHT), "close")
