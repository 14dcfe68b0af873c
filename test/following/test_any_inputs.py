"""What must hold whatever the inputs do, tried on seeded random sequences."""

import math

from desk import INPUTS, Desk, is_finite
from hypothesis import given, settings
from hypothesis import strategies as st

from lsf_control import Detection, State

any_float = st.floats() | st.sampled_from([math.nan, math.inf, -1.0, 0.0, 500.0])
detections = st.builds(
    Detection,
    id=st.integers(0, 3),
    x=st.floats(0, 60) | any_float,
    y=st.floats(-2, 2) | any_float,
    vx=st.floats(-14, 5) | any_float,
    vy=st.floats(-2, 2),
    width=st.floats(0, 3),
    range_unknown=st.booleans(),
)
FLAGS = ("parking_brake", "engine_fault", "brake_fault", "abs_active", "acc_active")
changes = st.one_of(
    st.tuples(st.just("press"), st.sampled_from(["engage", "engage", "go", "cancel"])),
    st.tuples(st.just("speed"), st.just(0.0) | st.floats(-1, 15) | any_float),
    st.tuples(st.just("gap"), st.none() | st.floats(0.2, 45)),
    st.tuples(st.just("closing"), st.floats(-4, 8)),
    st.tuples(st.just("now"), st.floats(-2, 2)),
    st.tuples(st.just("silence"), st.sampled_from(INPUTS)),
    st.tuples(st.just("heal"), st.none()),
    st.tuples(st.just("objects"), st.fixed_dictionaries({"detections": st.lists(detections)})),
    st.tuples(
        st.just("odometry"),
        st.fixed_dictionaries({"grade": st.floats(-0.3, 0.3), "yaw_rate": st.floats(-3, 3)}),
    ),
    st.tuples(
        st.just("pedals"),
        st.dictionaries(st.sampled_from(["accelerator", "brake"]), st.floats(0, 1) | any_float),
    ),
    st.tuples(st.just("vehicle"), st.dictionaries(st.sampled_from(FLAGS), st.booleans())),
    st.tuples(st.just("switches"), st.fixed_dictionaries({"lsf_on": st.booleans()})),
)
configs = st.fixed_dictionaries(
    {
        "system_type": st.sampled_from([1, 2]),
        "hold_enabled": st.sampled_from([True, True, False]),
        "slope_compensation": st.booleans(),
        "follow_stationary": st.booleans(),
    }
)


def apply(desk, what, value):
    """Make one change; returns the outputs of the cycles that it took."""
    if what == "press":
        return desk.press(value)
    if what == "now":
        desk.now += value
    elif what == "silence":
        desk.tamper[value] = lambda *_: None
    elif what == "heal":
        desk.tamper.clear()
    elif what in INPUTS:
        desk.tamper[what] = lambda stamp, fields: (stamp, fields | value)
    else:
        setattr(desk, what, value)
    return []


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    configs,
    st.sampled_from([0.0, 0.0, 1.5, 12.0]),
    st.lists(st.tuples(changes, st.floats(0.02, 0.8)), min_size=4, max_size=14),
)
def test_it_accelerates_only_in_following_starts_only_on_go_and_stays_finite(config, speed, steps):
    desk = Desk(speed=speed, gap=20.0, closing=-2.0, **config).engage()
    before, accelerator = desk.out, False
    for (what, value), seconds in steps:
        if what == "pedals":
            accelerator |= value.get("accelerator", 0.0) > 0.0
        for out in apply(desk, what, value) + desk.run(seconds):
            assert is_finite(out)
            assert out.active or (out.acceleration, out.throttle, out.brake) == (0, 0, 0)
            assert 0 <= out.throttle <= 1 and 0 <= out.brake <= 1
            if out.state is not State.FOLLOWING:
                assert out.acceleration <= 0 and out.throttle == 0
            if before.state is State.HOLD and out.state is State.FOLLOWING:
                assert value == "go" or accelerator
            if out.state.engaged and not before.state.engaged:
                assert value == "engage"
            before = out
