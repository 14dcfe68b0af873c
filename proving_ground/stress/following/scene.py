"""A scene for following, as plain data. Each default is the plainest choice, to shrink toward."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from proving_ground.stress.signals import Knot, Span

PERIOD = 0.02  # s
WARM_UP = 1.5  # s before time zero, at a steady speed


class Label(IntEnum):
    """The classes that the scenes use, numbered as in `TrackedObject`."""

    UNKNOWN = 0
    CAR = 1
    TRUCK = 2
    MOTORCYCLE = 5
    BICYCLE = 6
    PEDESTRIAN = 7
    UNDER_DRIVABLE = 11


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What the scenes and judges take from the user's parameters, under the same names."""

    width: float
    front_bumper: float
    front_overhang: float
    vmax: float
    vmin: float
    time_gap: float
    time_gap_step: float
    time_gap_min: float
    time_gap_max: float
    standstill_clearance: float
    max_acceleration: float
    actuator_delay: float
    full_throttle_acceleration: float
    full_brake_deceleration: float
    objects_timeout: float
    object_topics: tuple[str, ...]
    system_type: int
    hold_enabled: bool
    follow_stationary: bool
    slope_compensation: bool


class Return(NamedTuple):
    """A further detection on one body, measured from the middle of its near face."""

    depth: float
    aside: float


@dataclass(frozen=True, kw_only=True)
class Actor:
    """Anything that a sensor may report. It follows its script whatever we do."""

    id: int
    role: str
    label: Label
    width: float  # m across the road
    length: float  # m along it, from the near face on
    position: float  # m of the near face from our front bumper, at time zero
    speed: tuple[Knot, ...] = ()  # m/s along the road
    offset: tuple[Knot, ...] = ()  # m left of our line
    solid: bool = True
    shown: Span | None = None  # a ghost exists only then
    blinks: tuple[Span, ...] = ()  # its near face goes unreported
    returns: tuple[Return, ...] = ()


class Bend(NamedTuple):
    """Part of the road, with its transitions."""

    start: float  # m
    length: float  # m
    radius: float  # m, positive to the left


@dataclass(frozen=True, kw_only=True)
class Sensor:
    """A ranging sensor at the middle of our front bumper."""

    rate: float = 20.0  # Hz
    delay: float = 0.1  # s
    noise: float = 1.0  # times the reference radar's
    gives_class: bool = True
    gives_width: bool = True
    gives_vy: bool = True
    keeps_ids: bool = True
    occlusion: bool = False
    loss: float = 0.0  # share of the detections
    misalignment: float = 0.0  # degrees
    field_of_view: float = 60.0  # degrees to each side
    blind_range: float = 0.5  # m; nearer, it reports nothing
    ranging_from: float = 0.0  # m; nearer, it reports presence without a range
    fails_at: float | None = None  # s; silent from then on


@dataclass(frozen=True, kw_only=True)
class Vices:
    """How our vehicle differs from what the parameters say."""

    delay_factor: float = 1.0  # times `actuator_delay`
    creep: float = 0.0  # m/s² of idle drive at rest
    dead_band: float = 0.0  # m/s² of brake demand that does nothing
    brake_gain: float = 1.0
    drag: float = 0.0  # m/s²
    speed_floor: float = 0.0  # m/s, under which the wheels read zero
    speed_offset: float = 0.0  # m/s
    speed_scale: float = 1.0
    unsigned_speed: bool = False
    yaw_rate_bias: float = 0.0  # degrees a second
    speed_dropout: Span | None = None  # the wheels read zero
    traction_control: Span | None = None
    wheel_spin: float = 0.0  # s for which traction control acts at the first start from rest


class Press(NamedTuple):
    """A pedal goes down, as a share of its travel."""

    start: float
    end: float
    accelerator: float
    brake: float


@dataclass(frozen=True, kw_only=True)
class Habits:
    """What our driver does, besides engaging at the start and braking once LSF has ended."""

    go_after: float | None = None  # s after the way clears in HOLD; None is never
    stray_go: tuple[float, ...] = ()  # s
    presses: tuple[Press, ...] = ()
    nervous_foot: float = 0.0  # brake travel, applied a moment after LSF brakes hard


@dataclass(frozen=True, kw_only=True)
class Scene:
    """All that one run depends on, besides the parameters."""

    seed: int  # of the noise
    duration: float  # s
    speed: float  # m/s, ours at the start
    time_gap: float  # s, the driver's choice
    grade: float = 0.0  # rise over run at the start
    grade_change: float = 0.0  # over the first 100 m
    bends: tuple[Bend, ...] = ()
    actors: tuple[Actor, ...]
    sensors: tuple[Sensor, ...]  # one for each object topic
    vehicle: Vices = Vices()
    driver: Habits = Habits()
    lane_camera: bool = False  # LSF gets its optional input
