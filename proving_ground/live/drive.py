"""The demo's drive, without ROS: a jam behind a leader, then a drift to each side on a highway."""

from __future__ import annotations

from lsf_ldws_common.dimensions import VehicleDimensions
from proving_ground.simulation.driver import DriverScript, Event, press
from proving_ground.simulation.lane_camera import Frame
from proving_ground.simulation.lane_paths import Move, moves
from proving_ground.simulation.lane_world import LaneScenario, LaneWorld
from proving_ground.simulation.leader_file import TOP_SPEED, Leader
from proving_ground.simulation.traffic import Actor
from proving_ground.simulation.world import Readings, Scenario, World

# The first stop is that of ISO 22178 7.5: near the top speed, at the shortest gap, at 2.4 m/s².
JAM = Leader(
    speeds=[(0, 13), (3, 13), (8.4, 0), (14, 0), (18, 5), (20, 5), (24, 0), (30, 0), (35, 7)],
    start_speed=13.0,
    start_gap=14.0,
)
DRIFT_SIDES = ("left", "right")
WARM_UP = 2.0  # s before the driver engages

_SHORTEST_GAP = (press("gap_shorter", -0.8), press("gap_shorter", -0.4))
_HIGHWAY_SPEED = 20.0  # m/s
_LEADER_LEAVES = (2.5, 30.0)  # m/s², up to m/s: always ahead of the driver
_TAKE_OVER_DELAY = 2.0  # s from the leader's leaving to the driver's cancel
_DRIVER_ACCELERATION = 2.4  # m/s²
_DRIVER_GAIN = 1.0  # 1/s
_SETTLING = 2.0  # s on the highway before the first drift
# Start in s, metres to the left, and m/s. Each drift goes past the latest warning line.
_DRIFTS = ((0.0, 1.45, 0.6), (3.0, -1.45, 0.7), (6.2, -1.45, 0.6), (9.2, 1.45, 0.7))
_HIGHWAY_TIME = 13.0  # s
_ENGAGING_MARGIN = 0.3  # m/s under the top speed, so that noise cannot refuse the engagement


class Drive:
    """One vehicle in both simulators: `world` moves it along the road, and `lanes` across."""

    def __init__(self, leader: Leader) -> None:
        last_speed = leader.speeds[-1][1]
        self.jam_end = leader.duration
        self.take_over = self.jam_end + _TAKE_OVER_DELAY
        speeding_up = (_HIGHWAY_SPEED - last_speed) / _DRIVER_ACCELERATION
        self.highway = self.take_over + speeding_up + _SETTLING
        self.duration = self.highway + _HIGHWAY_TIME
        self._accelerator = Event(self.take_over, accelerator=0.0)
        self.world = World(self._along(leader))
        self.size = VehicleDimensions()
        self.lanes = LaneWorld(self._across(), self.size)

    def sense(self, *, engaged: bool, holding: bool) -> tuple[Readings, list[Frame]]:
        """This period's inputs. All times are the world's, on which the jam starts at zero."""
        vehicle = self.world.vehicle
        wanted = min(_DRIVER_GAIN * (_HIGHWAY_SPEED - vehicle.speed), _DRIVER_ACCELERATION)
        self._accelerator.values["accelerator"] = max(wanted, 0.0) / vehicle.model.full_throttle
        readings = self.world.sense(engaged=engaged, holding=holding)
        speed, yaw_rate, grade = readings.odometry
        readings.odometry = speed, yaw_rate + self.lanes.yaw_rate, grade
        frames = self.lanes.sense().frames
        return readings, [frame._replace(stamp=frame.stamp - WARM_UP) for frame in frames]

    def advance(self, command: float | None) -> None:
        """Move on by one period. `command` is LSF's acceleration, or None while it is inactive."""
        self.world.advance(command)
        self.lanes.advance()

    def _along(self, leader: Leader) -> Scenario:
        rate, top = _LEADER_LEAVES
        leaving = (leader.duration + (top - leader.speeds[-1][1]) / rate, top)
        # Gone before the drifts, since the radar knows nothing of our moves across the lane.
        ahead = Actor(gap=leader.start_gap, speed=[*leader.speeds, leaving], vanishes=self.highway)
        events = [press("cancel", self.take_over), self._accelerator]
        return Scenario(
            duration=self.duration,
            speed=min(leader.start_speed, TOP_SPEED - _ENGAGING_MARGIN),
            actors=[ahead],
            driver=DriverScript(events=[*events, *(_SHORTEST_GAP if leader is JAM else ())]),
            warm_up=WARM_UP,
        )

    def _across(self) -> LaneScenario:
        start = WARM_UP + self.highway
        path = moves(*(Move(start + delay, distance, rate) for delay, distance, rate in _DRIFTS))
        return LaneScenario(duration=WARM_UP + self.duration, speed=_HIGHWAY_SPEED, path=path)
