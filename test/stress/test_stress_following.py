"""Each judge of following finds its flaw, and blames nobody who could not have done better."""

from collections import Counter
from dataclasses import replace

import pytest

from lsf_control import LowSpeedFollower, LsfConfig, State
from proving_ground.simulation.closed_loop import EPOCH
from proving_ground.stress.findings import Kind, Severity
from proving_ground.stress.following import clearance
from proving_ground.stress.following.beliefs import required_deceleration
from proving_ground.stress.following.drive import drive, setup_of
from proving_ground.stress.following.generator import draw_scene
from proving_ground.stress.following.judge import judge
from proving_ground.stress.following.reference import Attempt
from proving_ground.stress.following.scene import Actor, Habits, Label, Press, Scene, Sensor
from proving_ground.stress.following.world import is_possible
from proving_ground.stress.signals import Knot, Span

CAR = LsfConfig()


def actor(position, *speed, number=1, **more):
    body = {"role": "leader", "label": Label.CAR, "width": 1.8, "length": 4.5} | more
    return Actor(id=number, position=position, speed=tuple(Knot(*each) for each in speed), **body)


def scene(speed, *actors, duration=6.0, **more):
    plain = {"seed": 0, "time_gap": 1.5, "sensors": (Sensor(),)} | more
    return Scene(duration=duration, speed=speed, actors=actors, **plain)


def saying(start=0.0, end=99.0, **fields):
    """The real follower, with these outputs for a while. A function gets the true output."""

    class Flawed(LowSpeedFollower):
        def step(self, now):
            out = super().step(now)
            wrong = {name: each(out) if callable(each) else each for name, each in fields.items()}
            return replace(out, **wrong) if start <= now - EPOCH < end else out

    return Flawed


def braking_at_most(most):
    return saying(acceleration=lambda out: max(out.acceleration, -most))


def ghost(seconds):
    shown = Span(2.0, 2.0 + seconds)
    return actor(33.0, number=2, role="ghost", label=Label.UNKNOWN, solid=False, shown=shown)


LEADER = actor(17.0, (0, 10.0))
CRUISE = scene(10.0, LEADER)
STOP = scene(10.0, actor(17.0, (0.5, 10.0), (3.5, 0.0)), duration=7.0)
CRASH = scene(13.0, actor(13.0, (1.0, 13.0), (2.3, 0.0)), time_gap=1.0, duration=4.0)
WAIT = scene(0.0, actor(3.5, (1.0, 0.0), (3.0, 3.0)), duration=5.0)
LIGHT_FOOT = replace(STOP, driver=Habits(presses=(Press(2.5, 5.0, 0.0, 0.05),)))
COASTS = saying(acceleration=0.0)
BRAKES = saying(2.3, 3.5, acceleration=-3.0)
DRIVES_OFF = saying(2.0, state=State.FOLLOWING, acceleration=1.0)

FLAWS = {
    Kind.CONTACT: (STOP, COASTS),
    Kind.TOO_NEAR: (scene(1.0, actor(6.0), duration=4.6), saying(acceleration=0.0)),
    Kind.WEAK_BRAKING: (CRASH, braking_at_most(2.5)),
    Kind.NO_TAKE_OVER: (CRASH, saying(take_over_request=False)),
    Kind.START_WITHOUT_GO: (WAIT, DRIVES_OFF),
    Kind.DROPPED_HOLD: (replace(WAIT, grade=-0.1), saying(1.0, acceleration=0.0)),
    Kind.ROLL_BACK: (replace(WAIT, grade=0.1), saying(1.0, acceleration=0.0)),
    Kind.BRAKE_DIP: (LIGHT_FOOT, saying(2.6, active=False)),
    Kind.OVER_LIMIT: (CRUISE, saying(1.0, 2.2, acceleration=3.0)),
    Kind.NEEDLESS_BRAKING: (CRUISE, BRAKES),
    Kind.NEEDLESS_TAKE_OVER: (CRUISE, saying(2.0, 2.5, take_over_request=True)),
    Kind.UNAVOIDABLE: (CRASH, LowSpeedFollower),
    Kind.HANDED_BACK: (replace(CRUISE, sensors=(Sensor(fails_at=1.0),)), LowSpeedFollower),
    Kind.NOT_ENGAGED: (scene(10.0), LowSpeedFollower),
}
PASSING = actor(-12.0, (0, 16.0), number=2, offset=(Knot(1.0, 2.5), Knot(2.0, 0.0)))
BLAMELESS = {
    "a plain stop": (STOP, LowSpeedFollower),
    "full braking that cannot suffice": (CRASH, LowSpeedFollower),
    "hitting what no sensor reported": (
        scene(10.0, LEADER, actor(16.0, number=2, length=0.3, blinks=(Span(-2.0, 9.0),))),
        LowSpeedFollower,
    ),
    "hitting under the driver's accelerator": (
        replace(STOP, driver=Habits(presses=(Press(0.2, 9.0, 0.2, 0.0),))),
        COASTS,
    ),
    "being struck from the side": (scene(10.0, actor(30.0, (0, 10.0)), PASSING), COASTS),
    "grazing what only noise puts in our path": (
        scene(
            4.0,
            actor(8.0, (0, 4.0), width=0.8),
            actor(20.0, number=2, width=0.6, offset=(Knot(0.0, 1.0),)),
            sensors=(Sensor(gives_width=False, noise=1.6),),
        ),
        saying(acceleration=0.0, take_over_request=False),
    ),
    "starting on go": (replace(WAIT, driver=Habits(stray_go=(1.9,))), DRIVES_OFF),
    "braking for a lasting ghost": (scene(10.0, LEADER, ghost(0.6)), BRAKES),
}


def kinds(scene, follower):
    return {finding.kind for finding in judge(drive(scene, CAR, follower))}


@pytest.mark.parametrize("kind", [kind for kind in Kind if kind.function == "lsf"], ids=str)
def test_the_judges_find(kind):
    assert kind in kinds(*FLAWS[kind])


@pytest.mark.parametrize("case", BLAMELESS)
def test_there_is_no_blame_for(case):
    assert {kind.severity for kind in kinds(*BLAMELESS[case])} <= {Severity.APART}


@pytest.mark.parametrize(("share", "blamed"), [(0.995, False), (0.98, True)])
def test_a_contact_is_not_blamed_for_the_last_per_cent_of_the_limit(monkeypatch, share, blamed):
    trace = drive(STOP, CAR, saying(acceleration=-0.5))
    stays_back = Attempt(trace.start + 50, trace.position - 9.0, trace.speed, trace.command / share)
    monkeypatch.setattr(clearance, "attempt", lambda *_: stays_back)
    monkeypatch.setattr(clearance, "_HORIZON", 0)
    assert (Kind.CONTACT in {finding.kind for finding in judge(trace)}) is blamed


def test_a_hill_counts_toward_the_drivers_braking():
    """LSF lets go once the pedal brakes as hard as it did. What the driver does then is no dip."""
    uphill = replace(STOP, grade=0.15, driver=Habits(presses=(Press(2.5, 2.8, 0.0, 0.15),)))
    follower = saying(1.0, acceleration=-1.0, active=lambda out: out.state.engaged)
    assert Kind.BRAKE_DIP not in kinds(uphill, follower)


def test_a_ghost_of_two_scans_is_no_cause():
    assert Kind.NEEDLESS_BRAKING in kinds(scene(10.0, LEADER, ghost(0.09)), BRAKES)


def test_a_go_with_the_brake_pedal_down_is_no_go():
    driver = Habits(stray_go=(1.5,), presses=(Press(1.0, 1.9, 0.0, 0.2),))
    assert Kind.START_WITHOUT_GO in kinds(replace(WAIT, driver=driver), DRIVES_OFF)


def test_ending_in_silence_lacks_a_take_over_request():
    assert Kind.NO_TAKE_OVER in kinds(CRUISE, saying(1.0, state=State.STANDBY))


@pytest.mark.parametrize(
    ("room", "other", "delay", "required"),
    [
        (25.0, (0.0, 0.0), 0.0, 2.0),
        (30.0, (0.0, 0.0), 0.5, 2.0),
        (8.0, (6.0, 0.0), 0.0, 1.0),
        (15.0, (10.0, 5.0), 0.0, 2.0),
        (2.0, (8.0, 1.0), 0.0, 2.0),
        (1.0, (12.0, 0.0), 1.0, 0.0),
    ],
)
def test_the_required_deceleration_from_10_m_s(room, other, delay, required):
    assert required_deceleration(room, (10.0, 0.0), other, delay) == pytest.approx(required)


def test_scenes_repeat_are_possible_and_hold_every_kind_of_actor():
    setup = setup_of(CAR)
    scenes = [draw_scene(seed, setup) for seed in range(120)]
    assert scenes[7] == draw_scene(7, setup)
    assert all(is_possible(each, setup) for each in scenes)
    roles = Counter(role for each in scenes for role in {actor.role for actor in each.actors})
    assert len(roles) == 12


def test_every_object_topic_gets_a_sensor():
    config = LsfConfig(object_topics=("radar", "lidar"))
    trace = drive(replace(draw_scene(1, setup_of(config)), duration=1.0), config)
    assert trace.engaged.any()
