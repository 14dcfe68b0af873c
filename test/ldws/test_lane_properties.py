"""What holds for any input: symmetry, consistent outputs, and bounded memory."""

import math
import pickle
import random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lane_drives import CAR, LANE, Feeder, mirrored, one_after_another

from ldws_monitor import LaneDepartureMonitor, Marking, Mount, Reason, State
from proving_ground.simulation.lane_camera import CameraModel
from proving_ground.simulation.lane_paint import missing
from proving_ground.simulation.lane_paths import LEFT, moves
from proving_ground.simulation.lane_world import LaneEvent, LaneScenario, LaneWorld
from proving_ground.simulation.road import Road


def seen_from(output, side, other):
    """The state, then each field of one side and of the other."""
    fields = ("warn_{}", "{}_available", "{}_distance", "{}_threshold")
    values = [getattr(output, field.format(name)) for name in (side, other) for field in fields]
    return repr((output.state, output.reason, values))


@pytest.mark.parametrize("seed", range(4))
def test_mirrored_input_gives_exactly_mirrored_output(seed):
    mount = Mount(x=1.0, y=0.3, yaw=0.02)
    steps = one_after_another(1.0, (1.3, 0.5, 0), (-2.6, 0.8, 0), (1.3 + LANE, 1.0, 1))
    scenario = LaneScenario(
        duration=steps[-1].end,
        path=moves(*steps),
        lane_width=LANE,
        road=Road.circle(300),
        paint=missing(LEFT, start=5.0, end=7.0),
        events=[LaneEvent(9.0, 1.0, turn_left=True)],
        camera=CameraModel(mount=mount, has_heading=seed % 2 == 1),
    )
    world, warned = LaneWorld(scenario, CAR, seed), set()
    monitor, mirror = LaneDepartureMonitor(), LaneDepartureMonitor()
    while (now := world.time) < scenario.duration:
        frames, speed, yaw_rate, controls = world.sense()
        for stamp, left, right in frames:
            monitor.update_lanes(stamp, left, right, mount=mount)
            mirror.update_lanes(stamp, mirrored(right), mirrored(left), mount=Mount(1, -0.3, -0.02))
        monitor.update_ego(now, speed, yaw_rate)
        mirror.update_ego(now, speed, -yaw_rate)
        monitor.update_switches(now, turn_left=controls.turn_left)
        mirror.update_switches(now, turn_right=controls.turn_left)
        output = monitor.step(now)
        assert seen_from(output, "left", "right") == seen_from(mirror.step(now), "right", "left")
        warned.add((output.warn_left, output.warn_right))
        world.advance()
    assert warned == {(False, False), (True, False), (False, True)}


ANY_FLOAT = st.floats() | st.floats(-4, 4)
ANY_MARKING = st.none() | st.builds(
    Marking, ANY_FLOAT, st.just(1.0) | ANY_FLOAT, st.booleans(), ANY_FLOAT, ANY_FLOAT
)
ANY_VALUES = {
    "lanes": {"left": ANY_MARKING, "right": ANY_MARKING, "sensor_fault": st.booleans()},
    "odometry": {"speed": ANY_FLOAT, "yaw_rate": ANY_FLOAT},
    "switches": {name: st.booleans() for name in ("ldws_on", "turn_left", "turn_right")},
    "pedals": {"brake": ANY_FLOAT},
}
# For a while, at some rate of drift and after a step of the clock, one input is spoilt.
EPISODE = st.tuples(
    st.floats(0.02, 1.0),
    st.floats(-2.0, 2.0),
    st.just(0.0) | st.floats(-5, 5),
    st.just(0.0) | ANY_FLOAT,
    st.one_of(
        *(
            st.tuples(st.just(name), st.fixed_dictionaries({}, optional=values))
            for name, values in ANY_VALUES.items()
        )
    ),
)


def assert_consistent(output):
    working = output.state in (State.ACTIVE, State.SUPPRESSED)
    both_available = output.left_available and output.right_available
    assert (output.state is State.ACTIVE) == (output.reason is Reason.NONE) == both_available
    assert working == math.isfinite(output.left_distance + output.right_distance + output.distance)
    assert working == math.isfinite(output.rate_of_departure) == (output.time_to_crossing >= 0)
    assert output.left_available or not output.warn_left
    assert output.right_available or not output.warn_right
    assert working or not (output.left_available or output.right_available)


# Shrinking a failure would take minutes.
@settings(derandomize=True, max_examples=120, deadline=None, phases=[Phase.generate])
@given(st.lists(EPISODE, max_size=8))
def test_any_input_gives_a_consistent_output_and_is_recovered_from(episodes):
    feeder = Feeder()
    feeder.run(0.3)
    for seconds, rate, clock_step, stamp_error, (name, values) in episodes:
        feeder.now += clock_step

        def spoil(stamp, sample, error=stamp_error, values=values):
            return [(stamp + error, {**sample, **values})]

        for output in feeder.run(seconds, rate, **{name: spoil}):
            assert_consistent(output)
    feeder.place = 0.0
    assert feeder.run(6.0)[-1].left_distance == pytest.approx(0.85, abs=0.06)
    assert feeder.warns_in_time()


def test_nothing_accumulates_over_a_long_drive_or_without_steps():
    feeder, chance = Feeder(), random.Random(0)

    def size_after(seconds):
        for _ in range(seconds):
            feeder.run(1.0, rate=chance.uniform(-1, 1) - feeder.place / 2)
        for count in range(100 * seconds):
            feeder.monitor.update_ego(feeder.now + count, 20.0)
        return len(pickle.dumps(feeder.monitor))

    assert size_after(10) == pytest.approx(size_after(100), rel=0.03)
