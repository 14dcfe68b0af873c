"""Short ways to drive a monitor."""

from dataclasses import replace

from ldws_monitor import LaneDepartureMonitor, LdwsConfig, Marking
from proving_ground.judges.lane_events import find_warnings
from proving_ground.simulation.lane_camera import CameraModel
from proving_ground.simulation.lane_drive import drive
from proving_ground.simulation.lane_paths import LEFT, RIGHT, Move, moves
from proving_ground.simulation.lane_world import LaneScenario

CAR = LdwsConfig()
TRUCK = LdwsConfig(vehicle_kind="truck", wheel_base=4.5, wheel_tread=2.1, wheel_width=0.35)
NAME = {LEFT: "left", RIGHT: "right"}
LANE = 3.5
CAMERAS = {
    "reference": CameraModel(),
    "one error for both markings": CameraModel(shared_noise=True, lost_as="none"),
    "20 Hz, late": CameraModel(rate=20, delay=0.15, lost_as="zero_confidence"),
    "10 Hz, late": CameraModel(rate=10, delay=0.1),
}


def run(seed=0, config=CAR, **scenario):
    scenario.setdefault("lane_width", LANE)
    return drive(LaneScenario(**scenario), LaneDepartureMonitor(config), seed)


def run_moves(*steps, origin=0.0, after=0.5, **scenario):
    return run(duration=steps[-1].end + after, path=moves(*steps, origin=origin), **scenario)


def one_after_another(start, *legs):
    """Moves of (distance, rate, pause afterwards)."""
    steps = []
    for distance, rate, pause in legs:
        steps.append(Move(start, distance, rate))
        start = steps[-1].end + pause
    return steps


def warnings_of(drive_run):
    return find_warnings(drive_run.trace)


def sides_warned(drive_run):
    return [warning.side for warning in warnings_of(drive_run)]


def mirrored(marking):
    if marking is None:
        return None
    return replace(
        marking, offset=-marking.offset, heading=-marking.heading, curvature=-marking.curvature
    )


class Feeder:
    """Noise-free inputs at 50 Hz, any of which a test can spoil."""

    def __init__(self, config=CAR, start=1000.0):
        self.monitor = LaneDepartureMonitor(config)
        self.now = start
        self.place = 0.0
        self.ldws_on = True
        self.senders = {
            "lanes": self.monitor.update_lanes,
            "odometry": self.monitor.update_ego,
            "switches": self.monitor.update_switches,
            "pedals": self.monitor.update_pedals,
        }

    def samples(self):
        left, right = Marking(LANE / 2 - self.place), Marking(-LANE / 2 - self.place)
        return {
            "lanes": {"left": left, "right": right},
            "odometry": {"speed": 20.0, "yaw_rate": 0.0},
            "switches": {"ldws_on": self.ldws_on},
            "pedals": {"brake": 0.0},
        }

    def run(self, seconds, rate=0.0, **spoil):
        """`spoil[name](stamp, sample)` gives the (stamp, sample) pairs to send instead."""
        outputs = []
        for _ in range(round(seconds / 0.02)):
            self.now += 0.02
            self.place += rate * 0.02
            for name, sample in self.samples().items():
                sent = spoil[name](self.now, sample) if name in spoil else [(self.now, sample)]
                for stamp, values in sent:
                    self.senders[name](stamp, **values)
            outputs.append(self.monitor.step(self.now))
        return outputs

    def warns_in_time(self, **spoil):
        """Drift left from the middle to the latest line."""
        return any(output.warn_left for output in self.run(2.3, rate=0.5, **spoil))
