"""Scenes on the rough rig of `stress`, written out by hand."""

import numpy as np

from lsf_control import LsfConfig
from proving_ground.stress.findings import Severity
from proving_ground.stress.following.scene import Actor, Label, Scene, Sensor
from proving_ground.stress.search import run_scene
from proving_ground.stress.signals import Knot

PLAIN = Sensor(gives_class=False, gives_width=False)
SENSORS = {"classed": Sensor(), "plain": PLAIN}
SIZES = {
    Label.CAR: (1.8, 4.5),
    Label.TRUCK: (2.5, 12.0),
    Label.MOTORCYCLE: (0.8, 2.0),
    Label.PEDESTRIAN: (0.5, 0.4),
    Label.UNKNOWN: (0.5, 0.5),
    Label.UNDER_DRIVABLE: (6.0, 0.3),
}


def knots(value):
    """A constant, or (time, value) pairs."""
    return tuple(Knot(*pair) for pair in value) if np.ndim(value) else (Knot(0.0, value),)


def body(position, speed=0.0, offset=0.0, label=Label.CAR, **rest):
    width, length = SIZES[label]
    motion = {"position": position, "speed": knots(speed), "offset": knots(offset)}
    return {"role": "", "label": label, "width": width, "length": length, **motion, **rest}


def stopping(speed, rate, at=1.0):
    return [(at, speed), (at + speed / rate, 0.0)]


def run(speed, bodies, duration, sensor=SENSORS["classed"], config=None, time_gap=1.5, **rest):
    """Drive, and demand that the judges find nothing unsafe. Returns the trace."""
    actors = tuple(Actor(id=number, **fields) for number, fields in enumerate(bodies, 1))
    scene = Scene(
        seed=round(100 * speed + duration),
        duration=duration,
        speed=speed,
        time_gap=time_gap,
        actors=actors,
        sensors=rest.pop("sensors", (sensor,)),
        **rest,
    )
    result = run_scene("lsf", scene, LsfConfig(**(config or {})))
    unsafe = [str(one) for one in result.findings if one.kind.severity is Severity.UNSAFE]
    assert not unsafe, unsafe
    assert result.trace.engaged.any()
    return result.trace


def nearest(trace):
    """The least clearance to anything solid in our way."""
    gaps = [
        trace.gap(course)[trace.overlaps(course) & (trace.gap(course) > -1.0)]
        for course in trace.courses
        if course.actor.solid
    ]
    return np.concatenate(gaps).min()


def acceleration(trace):
    return np.diff(trace.speed) / np.diff(trace.t)


def rolled_back(trace):
    return (np.maximum.accumulate(trace.position) - trace.position).max()
