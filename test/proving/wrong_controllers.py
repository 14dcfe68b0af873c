"""The real logic with one deliberate flaw, to prove that a check can fail."""

from dataclasses import replace

from lsf_control import LowSpeedFollower
from proving_ground.simulation.closed_loop import EPOCH


def flawed(*, reads=None, sees=None, says=None, **parameters):
    """A controller factory.

    `reads` fixes driver or vehicle inputs at given values, or at functions of time;
    `sees(time, detections)` rewrites each scan; `says(time, output)` gives fields to replace in
    each output; and `parameters` are used in place of the configured ones.
    """

    def misread(stamp, fields, names):
        wrong = {name: value for name, value in (reads or {}).items() if name in names}
        return fields | {
            name: value(stamp - EPOCH) if callable(value) else value
            for name, value in wrong.items()
        }

    class Flawed(LowSpeedFollower):
        def __init__(self, config):
            super().__init__(replace(config, **parameters))

        def update_objects(self, stamp, detections, **more):
            seen = sees(stamp - EPOCH, detections) if sees else detections
            super().update_objects(stamp, seen, **more)

        def update_pedals(self, stamp, **fields):
            super().update_pedals(stamp, **misread(stamp, fields, fields))

        def update_switches(self, stamp, **fields):
            super().update_switches(stamp, **misread(stamp, fields, fields))

        def update_vehicle(self, stamp, **fields):
            super().update_vehicle(stamp, **misread(stamp, fields, fields))

        def step(self, now):
            output = super().step(now)
            return replace(output, **says(now - EPOCH, output)) if says else output

    return Flawed


def always(**fields):
    """A controller whose outputs always hold these values."""
    return flawed(says=lambda time, output: fields)


def in_state(shown, **fields):
    """A controller whose outputs hold these values while it is in one state."""
    return flawed(says=lambda time, output: fields if output.state is shown else {})


def after(start, **fields):
    """A controller whose outputs hold these values from some time on."""
    return flawed(says=lambda time, output: fields if time >= start else {})


def seeing(**fields):
    """A controller for which every detection holds these values."""
    return flawed(sees=lambda time, scan: [replace(seen, **fields) for seen in scan])


def seeing_only(wanted):
    """A controller that drops each detection for which `wanted(time, detection)` is false."""
    return flawed(sees=lambda time, scan: [seen for seen in scan if wanted(time, seen)])


def tapping(time):
    """A button that is pressed once a second."""
    return time % 1.0 < 0.1
