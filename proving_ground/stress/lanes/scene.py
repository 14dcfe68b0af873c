"""A scene for lane warning, as plain data. Each default is the plainest choice."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import numpy as np

from proving_ground.judges.trace import Flags, Floats
from proving_ground.stress.signals import Knot, Span, linear

PERIOD = 0.02  # s
SIDES = {"left": 1, "right": -1}
_STEERING = 40  # cycles over which the lateral speed changes


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What the scenes and judges take from the user's parameters, under the same names."""

    wheel_edge: float
    system_class: int
    vehicle_kind: str
    warning_threshold: float
    turn_signal_hold: float


class Flaw(Enum):
    """What a camera can get wrong about one line."""

    LOST = "not reported"
    FAINT = "reported in bursts"
    JUMP = "something else is taken for it, such as a tar seam"
    SKIPPED = "the next line out is taken for it"
    FLARE = "the paint runs outward, at an exit"
    TAPER = "the paint closes in from outside, at a slip road"


@dataclass(frozen=True, kw_only=True)
class LineFault:
    """One flaw, on one side, for a while."""

    flaw: Flaw
    side: str
    span: Span
    size: float = 0.0  # m outward, at its largest


@dataclass(frozen=True, kw_only=True)
class Signal:
    """The driver signals."""

    side: str
    span: Span


@dataclass(frozen=True, kw_only=True)
class Camera:
    """A lane camera at the front axle."""

    rate: float = 30.0  # Hz
    delay: float = 0.04  # s
    noise: float = 1.0  # times the reference camera's
    loss: float = 0.0  # share of the frames
    gives_heading: bool = False
    left_error: float = 0.0  # m outward by which it misplaces that line
    right_error: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Scene:
    """All that one run depends on, besides the parameters."""

    seed: int  # of the noise
    duration: float  # s
    speed: float  # m/s
    lane_width: float  # m
    curvature: tuple[Knot, ...] = ()  # 1/m, positive to the left
    path: tuple[Knot, ...] = ()  # m left of the lane's middle
    wander: float = 0.0  # m to each side
    yaw_rate_bias: float = 0.0  # degrees a second
    camera: Camera = Camera()
    faults: tuple[LineFault, ...] = ()
    signals: tuple[Signal, ...] = ()

    def times(self) -> Floats:
        """The time of each cycle."""
        return np.asarray(np.arange(round(self.duration / PERIOD)) * PERIOD)

    def lateral_position(self) -> Floats:
        """The path with its corners rounded, plus the wander."""
        t = self.times()
        padded = np.pad(linear(self.path, t), _STEERING // 2, mode="edge")
        steered = np.convolve(padded, np.full(_STEERING + 1, 1 / (_STEERING + 1)), mode="valid")
        return np.asarray(steered + self.wander * np.sin(t / 1.3 + self.seed))

    def flawed(self, side: str, *flaws: Flaw) -> Flags:
        """When that side has one of these flaws; any flaw, if none is named."""
        t = self.times()
        flags = np.zeros(len(t), dtype=bool)
        for fault in self.faults:
            if fault.side == side and (not flaws or fault.flaw in flaws):
                flags |= (t >= fault.span.start) & (t < fault.span.end)
        return flags

    def displacement(self, side: str) -> Floats:
        """Metres outward from the true boundary at which the camera puts that line."""
        t = self.times()
        shift = np.full(len(t), getattr(self.camera, f"{side}_error"))
        for fault in self.faults:
            share = (t - fault.span.start) / (fault.span.end - fault.span.start)
            shape = {Flaw.FLARE: share, Flaw.TAPER: 1 - share}.get(fault.flaw, 1.0)
            if fault.side == side:
                shift += np.where((share >= 0) & (share < 1), fault.size * shape, 0.0)
        return shift


def is_possible(scene: Scene, setup: Setup) -> bool:
    """It starts in the middle of the lane. Its own middle stays there, so no lines swap sides."""
    starts_plainly = not scene.path or scene.path[0].value == 0
    return starts_plainly and bool(abs(scene.lateral_position()).max() < scene.lane_width / 2)
