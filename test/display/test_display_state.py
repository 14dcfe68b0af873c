"""What the page is told to show, and for how long."""

import json
import math
from types import SimpleNamespace

import pytest

from driver_display import wording
from driver_display.dashboard import LDWS_STATUS, LDWS_WARNING, LSF_STATUS, Dashboard
from ldws_monitor import LdwsOutput
from ldws_monitor import Reason as LaneReason
from ldws_monitor import State as LaneState
from ldws_monitor import messages as lane_messages
from lsf_control.outputs import Fault, LsfOutput, Reason, State
from lsf_control.ros.messages import status_fields


class Bench:
    """A dashboard whose clock the test moves."""

    def __init__(self):
        self.now = 100.0
        self.dashboard = Dashboard(clock=lambda: self.now)

    def following(self, **fields):
        self.send(LSF_STATUS, status_fields(LsfOutput(**fields)))
        return self.shown("following")

    def lane(self, **fields):
        output = LdwsOutput(**{"state": LaneState.ACTIVE, **fields})
        self.send(LDWS_WARNING, lane_messages.warning_fields(output))
        self.send(LDWS_STATUS, lane_messages.status_fields(output))
        return self.shown("lane")

    def send(self, topic, fields):
        self.dashboard.receive(topic, SimpleNamespace(**fields))

    def shown(self, card):
        return json.loads(json.dumps(self.dashboard.state(), allow_nan=False))[card]


@pytest.fixture
def bench():
    return Bench()


def test_every_reason_and_fault_has_its_wording():
    assert set(wording.FOLLOWING_EVENTS) == {reason.value for reason in Reason}
    assert set(wording.LANE_REASONS) == {reason.value for reason in LaneReason}
    assert set(wording.FAULTS) == {fault.value for fault in Fault if fault is not Fault.NONE}


def test_every_state_has_a_word_and_a_symbol_of_its_own(bench):
    following = [bench.following(state=state) for state in State]
    following.append(bench.following(state=State.STANDBY, ready=True))
    following.append(bench.following(state=State.FOLLOWING, driver_override=True))
    lane = [bench.lane(state=state) for state in LaneState]
    for sides in ({"warn_left": True}, {"warn_right": True}):
        bench.now += 2.0
        lane.append(bench.lane(**sides))
    for views in (following, lane):
        assert len({view["headline"] for view in views}) == len(views)
        assert len({view["symbol"] for view in views}) == len(views)


def test_reasons_are_shown_in_the_drivers_language(bench):
    view = bench.following(
        state=State.STANDBY, blocked_by=Reason.TOO_FAST.words, reason=Reason.DRIVER_BRAKE
    )
    assert (view["message"], view["detail"]) == ("Speed too high", "Last event: You braked")
    view = bench.following(blocked_by="pedals: nothing received")
    assert (view["message"], view["detail"]) == ("Waiting for signals", "pedals: nothing received")


def test_a_fault_that_leaves_the_state_unchanged_is_not_shown_as_following(bench):
    view = bench.following(state=State.FOLLOWING, fault=Fault.TIMING, fault_detail="/clock")
    assert (view["headline"], view["detail"], view["engaged"]) == ("FAULT", "/clock", False)


def test_words_and_states_of_a_newer_node_are_not_passed_off_as_known(bench):
    bench.lane()
    fields = lane_messages.status_fields(LdwsOutput(state=LaneState.INCAPABLE))
    bench.send(LDWS_STATUS, {**fields, "reason": "low_sun"})
    assert bench.shown("lane")["message"] == "Low sun"
    bench.send(LDWS_STATUS, {**fields, "state": 9})
    bench.send(LSF_STATUS, {**status_fields(LsfOutput()), "state": 9})
    assert bench.shown("lane")["tone"] == bench.shown("following")["tone"] == "fault"


def test_only_the_suppressed_side_is_muted(bench):
    view = bench.lane(state=LaneState.SUPPRESSED, left_available=True)
    assert (view["left"]["line"], view["right"]["line"]) == ("watched", "muted")


@pytest.mark.parametrize(
    ("left", "right", "position"),
    [(0.0, 1.8, 1.0), (2.0, -0.2, -1.0), (0.9, 0.9, 0.0), (math.inf, 1.0, 0.0), (0.0, 0.0, 0.0)],
)
def test_the_vehicle_is_drawn_where_it_is_in_the_lane(bench, left, right, position):
    assert bench.lane(left_distance=left, right_distance=right)["position"] == position


def test_a_state_is_withdrawn_half_a_second_after_its_message(bench):
    bench.following(state=State.FOLLOWING)
    bench.now += 0.49
    assert bench.shown("following")["valid_for"] == pytest.approx(0.01)
    bench.now += 0.02
    assert bench.shown("following") == {"topic": LSF_STATUS, "valid_for": 0}


def test_the_lane_is_not_shown_as_watched_while_no_warning_can_arrive(bench):
    bench.lane()
    bench.now += 0.6
    bench.send(LDWS_STATUS, lane_messages.status_fields(LdwsOutput(state=LaneState.ACTIVE)))
    assert bench.shown("lane") == {"topic": LDWS_WARNING, "valid_for": 0}


def test_a_warning_is_shown_even_without_a_status(bench):
    bench.send(LDWS_WARNING, lane_messages.warning_fields(LdwsOutput(warn_right=True)))
    assert bench.shown("lane")["headline"] == "RIGHT"


@pytest.mark.parametrize(("later", "shown"), [(0.02, True), (0.98, True), (1.02, False)])
def test_an_alert_of_one_cycle_lasts_a_second(bench, later, shown):
    bench.lane(warn_left=True)
    bench.following(take_over_request=True)
    bench.now += later
    assert (bench.lane()["headline"] == "LEFT") is shown
    assert bench.following()["take_over"] is shown


def test_the_relays_fault_outranks_a_restarted_lsf_for_as_long_as_it_is_reported(bench):
    bench.dashboard.receive_relay_fault("braking to a stop")
    view = bench.following(state=State.STANDBY, ready=True)
    assert (view["headline"], view["take_over"]) == ("FAULT", True)
    bench.now += 3.0
    assert bench.following(state=State.STANDBY, ready=True)["headline"] == "READY"


def test_a_healthy_link_does_not_hide_the_fault_of_another(bench):
    bench.dashboard.receive_relay_fault("the kit is silent", "actuator_node: state")
    bench.dashboard.receive_relay_fault("", "actuator_standby: state")
    assert bench.following(state=State.FOLLOWING)["detail"] == "the kit is silent"


def test_another_command_in_force_is_shown_without_an_alarm(bench):
    bench.dashboard.receive_note("Autoware's command is in force", "relay_node: in force")
    view = bench.following(state=State.FOLLOWING)
    assert (view["headline"], view["take_over"]) == ("FOLLOWING", False)
    assert view["detail"] == "Autoware's command is in force"
    bench.dashboard.receive_note("", "relay_node: in force")
    assert bench.following(state=State.FOLLOWING)["detail"] == ""
