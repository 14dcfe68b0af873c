"""What interrupts or delays the warning must not make it miss a departure unannounced."""

import random

import pytest
from lane_drives import LANE, Feeder

from ldws_monitor import LdwsConfig, Marking, Reason, State
from ldws_monitor.inputs import Absence

LATEST_LINE = -0.3
UNCERTAIN = Marking(0.0, confidence=0.0, kind=Absence.UNCERTAIN_POSE)


def during(is_due, **changes):
    return lambda stamp, sample: [(stamp, sample | changes if is_due(stamp - 1000) else sample)]


def first_warning(outputs):
    return next(output for output in outputs if output.warn_left)


@pytest.mark.parametrize(
    "spoil",
    [
        {"lanes": during(lambda t: t % 2.6 > 1.0, left=None, right=None)},
        {"lanes": during(lambda t: t % 2.0 > 1.4, left=UNCERTAIN, right=UNCERTAIN)},
        {"pedals": during(lambda t: t % 2.5 < 0.2, brake=0.3)},
    ],
    ids=["markings in bursts", "an uncertain pose", "taps on the brake"],
)
def test_a_slow_drift_adds_up_over_short_interruptions(spoil):
    assert first_warning(Feeder().run(12.0, rate=0.1, **spoil)).distance > -0.1


def test_a_wheel_that_reached_the_marking_during_long_braking_may_stay_there():
    feeder = Feeder()
    feeder.run(1.0)
    braked = feeder.run(4.0, rate=0.21, pedals=during(lambda _: True, brake=0.3))
    assert not any(output.warn_left for output in braked + feeder.run(5.0))


@pytest.mark.parametrize(("come_back", "goes_on"), [(-0.3, True), (0.4, False), (0.7, False)])
def test_a_warning_cut_off_as_it_begins_goes_on_unless_the_wheel_is_back(come_back, goes_on):
    feeder = Feeder()
    while not feeder.run(0.02, rate=0.3)[0].warn_left:
        assert feeder.place < 1.0
    cut = feeder.run(
        1.0, rate=-come_back, lanes=during(lambda _: True, left=UNCERTAIN, right=UNCERTAIN)
    )
    assert not any(output.warn_left for output in cut)
    warned = [output.warn_left for output in feeder.run(1.0)]
    assert all(warned[15:]) if goes_on else not any(warned)


def test_doubt_does_not_delay_a_late_threshold_past_the_latest_line():
    chance = random.Random(1)

    def scattered(stamp, sample):
        error = chance.gauss(0.0, 0.15)
        return [(stamp, {side: Marking(each.offset + error) for side, each in sample.items()})]

    feeder = Feeder(LdwsConfig(warning_threshold=-0.05))
    feeder.run(4.0, lanes=scattered)
    assert first_warning(feeder.run(14.0, rate=0.1, lanes=scattered)).distance > LATEST_LINE


def test_a_creep_that_outlasts_the_turn_signal_is_warned_of():
    feeder = Feeder()
    feeder.run(7.0, rate=0.08)
    signalled = feeder.run(3.0, rate=0.08, switches=during(lambda t: t < 7.5, turn_left=True))
    assert not any(output.warn_left for output in signalled)
    assert first_warning(feeder.run(8.0, rate=0.08)).distance > LATEST_LINE


def test_a_marking_that_gains_on_a_receding_wheel_is_warned_of():
    def closing(stamp, sample):
        return [(stamp, sample | {"left": Marking(sample["left"].offset - 0.6 * (stamp - 1003))})]

    feeder = Feeder()
    feeder.run(3.0)
    assert first_warning(feeder.run(2.5, rate=-0.15, lanes=closing)).distance > 0


@pytest.mark.parametrize(
    "markings",
    [
        {"left": Marking(1.5 * LANE), "right": Marking(LANE / 2)},
        {"left": None, "right": Marking(LANE / 2)},
        {"left": Marking(-LANE / 2), "right": None},
    ],
)
def test_the_markings_of_another_lane_leave_neither_side_available(markings):
    last = Feeder().run(2.0, lanes=during(lambda _: True, **markings))[-1]
    assert (last.state, last.reason) == (State.SUPPRESSED, Reason.DOUBTFUL_MARKING)
    assert not (last.left_available or last.right_available)


def test_a_marking_that_comes_back_from_a_flare_under_a_drifting_wheel_is_warned_of():
    def flaring(stamp, sample):
        shift = max(stamp - 1003, 0.0) * 0.35
        return [(stamp, {"left": Marking(sample["left"].offset + shift)})]

    feeder = Feeder()
    feeder.run(3.0)
    feeder.run(6.0, rate=0.15, lanes=flaring)
    outputs = feeder.run(3.0, rate=0.15)
    found = next(output for output in outputs if output.left_distance < 0)
    assert first_warning(outputs).distance == pytest.approx(found.left_distance - 0.2, abs=0.02)
