"""The follower on a desk: every input is set by hand, and nothing moves."""

import math

from lsf_control import Detection, LowSpeedFollower, LsfConfig

PERIOD = 0.02
INPUTS = ("objects", "odometry", "pedals", "switches", "vehicle")


class Desk:
    """Sends the same inputs every cycle. `tamper[name](stamp, fields)` may change or drop one."""

    def __init__(self, speed=8.0, gap=14.0, closing=0.0, start=100.0, **config):
        self.follower = LowSpeedFollower(LsfConfig(**config))
        self.now = start
        self.speed, self.gap, self.closing = speed, gap, closing
        self.pedals, self.switches, self.vehicle = {}, {"lsf_on": True}, {}
        self.tamper = {}
        self.out = None

    def run(self, seconds):
        """Returns every cycle's output."""
        outputs = []
        for _ in range(max(1, round(seconds / PERIOD))):
            self.now += PERIOD
            if self.gap is not None:
                self.gap -= self.closing * PERIOD
            self.send()
            self.out = self.follower.step(self.now)
            outputs.append(self.out)
        return outputs

    def send(self):
        follower = self.follower
        seen = [] if self.gap is None else [Detection(1, self.gap, 0.0, -self.closing)]
        inputs = (
            (follower.update_objects, {"detections": seen}),
            (follower.update_ego, {"speed": self.speed}),
            (follower.update_pedals, self.pedals),
            (follower.update_switches, self.switches),
            (follower.update_vehicle, self.vehicle),
        )
        for name, (update, fields) in zip(INPUTS, inputs, strict=True):
            sample = self.tamper.get(name, lambda *same: same)(self.now, dict(fields))
            if sample is not None:
                update(sample[0], **sample[1])

    def press(self, button):
        self.switches[button] = True
        outputs = self.run(0.06)
        self.switches[button] = False
        return outputs + self.run(0.04)

    def engage(self):
        self.run(0.5)
        self.press("engage")
        assert self.out.state.engaged, self.out
        return self

    def switch_off_and_on(self):
        for on in (False, True):
            self.switches["lsf_on"] = on
            self.run(0.5)


def following(**config):
    """Engaged, and accelerating after a distant leader."""
    desk = Desk(gap=25.0, **config).engage()
    assert desk.run(0.5)[-1].acceleration > 0.1
    return desk


def braking(**config):
    """Engaged, and braking for a slower leader."""
    desk = Desk(speed=10.0, gap=22.0, closing=4.0, **config).engage()
    assert desk.run(0.8)[-1].acceleration < -1.0
    return desk


def holding(**config):
    """In HOLD, behind a still car that has left room to go."""
    desk = Desk(speed=0.0, gap=8.0, **config).engage()
    assert desk.out.hold
    return desk


def is_finite(out):
    numbers = (out.acceleration, out.throttle, out.brake, out.target_speed, out.set_clearance)
    return all(map(math.isfinite, numbers))
