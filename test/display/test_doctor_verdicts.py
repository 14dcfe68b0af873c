"""What the doctor makes of a survey, in the cases that take long to stage live."""

from types import SimpleNamespace

import pytest

from ldws_monitor import LdwsOutput, Reason, State
from ldws_monitor.messages import status_fields
from vehicle_doctor.survey import (
    ERROR,
    LDWS,
    WARN,
    FunctionNode,
    Input,
    Remark,
    Sample,
    Survey,
)
from vehicle_doctor.text import findings

WATCHING = LdwsOutput(state=State.ACTIVE)
STEADY = [100.0 + 0.05 * count for count in range(61)]


def examine(heard=STEADY, stamp=lambda now: now - 0.1, output=WATCHING, remarks=(), **fields):
    samples = [Sample(now, now, stamp(now), "base_link") for now in heard]
    fields = {"publishers": ["driver"], "samples": samples, **fields}
    odometry = Input("odometry", "/odometry", "nav_msgs/msg/Odometry", **fields)
    status = output and SimpleNamespace(**status_fields(output))
    node = FunctionNode(LDWS, "/ldws_node", "/ldws/status", status)
    return findings(Survey("/", [node], [odometry], "", ended=103.0, remarks=list(remarks)))


def test_rate_and_delay_are_those_of_the_samples():
    text, failed = examine()
    assert "20.0 Hz  100 ms" in text
    assert not failed


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"heard": []}, "nothing received from driver"),
        ({"heard": STEADY[:20]}, "/odometry: silent"),
        ({"heard": STEADY[::20]}, "pauses for longer than odometry_timeout"),
        ({"stamp": lambda _: 0.0}, "stamped zero"),
        ({"stamp": lambda _: 100.0}, "frozen"),
        ({"stamp": lambda now: now + 2.0}, "2.0 s in the future"),
        ({"output": None}, "sends nothing on /ldws/status"),
        ({"output": LdwsOutput(State.INCAPABLE, Reason.SLOW_DETECTIONS)}, "slow detections"),
        ({"remarks": [Remark("relay_node: state", ERROR, "LSF is lost", "")]}, "LSF is lost"),
    ],
)
def test_a_defect_fails_and_is_named(change, words):
    text, failed = examine(**change)
    assert failed
    assert words in text


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"output": LdwsOutput(State.INCAPABLE, Reason.NO_MARKINGS)}, "cannot warn: no markings"),
        ({"output": LdwsOutput(State.OFF, Reason.SWITCHED_OFF)}, "cannot warn: switched off"),
        ({"remarks": [Remark("relay_node: advice", 0, "needs a route", "")]}, "needs a route"),
        ({"publishers": ["one", "two"]}, "2 publishers: one, two"),
        ({"heard": [], "publishers": [], "optional": True}, "absent"),
        ({"optional": True, "remarks": [Remark("bridge_node: odometry out", ERROR, "", "")]}, "ok"),
        (
            {"heard": STEADY[::20], "remarks": [Remark("n: odometry", WARN, "slow", "/odometry")]},
            "note: /odometry: slow",
        ),
    ],
)
def test_what_needs_no_repair_is_told_but_passes(change, words):
    text, failed = examine(**change)
    assert not failed
    assert words in text
