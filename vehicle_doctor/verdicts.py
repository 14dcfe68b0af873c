"""Judges a survey. A running node's own word counts most, since it knows its parameters."""

from __future__ import annotations

from typing import Any, NamedTuple

from ldws_monitor import LdwsConfig
from ldws_monitor import Reason as LaneReason
from ldws_monitor import State as LaneState
from lsf_control import LsfConfig, State
from lsf_ldws_common.channel import InputChannel
from vehicle_bridge.incoming.registry import kinds_of
from vehicle_doctor.survey import (
    BRIDGED,
    ERROR,
    LSF,
    WARN,
    FunctionNode,
    Input,
    Remark,
    Survey,
)

# The other reasons come with the road and the driver, and are nothing to repair.
_LANE_DEFECTS = (LaneReason.SLOW_DETECTIONS.value, LaneReason.TIMING.value, LaneReason.INPUT.value)
_MOST_SUGGESTIONS = 3
_ADVICE = ": advice"  # a row worth telling although nothing is wrong


class Verdict(NamedTuple):
    """Whether something needs repair, and what there is to say of it."""

    failed: bool
    words: str = ""


def judge_input(found: Input, survey: Survey) -> Verdict:
    """Whether this input reaches its node and can be used."""
    remarks = [remark for remark in survey.remarks if remark.topic == found.topic]
    worst = max(remarks, key=lambda remark: remark.level, default=None)
    if worst and worst.level < ERROR:
        return Verdict(False, _cause(worst) if worst.level == WARN else _note(found))
    if found.optional and not (found.publishers or found.wrong_types):
        return Verdict(False, "no publisher; LDWS warns without it, but also while braking")
    problem = _wiring_problem(found, survey) or (
        _cause(worst) if worst else _sample_problem(found, survey.ended)
    )
    return Verdict(bool(problem), problem or _note(found))


def judge_function(node: FunctionNode, namespace: str) -> Verdict:
    """What now keeps LSF from engaging or LDWS from warning."""
    if not node.name:
        hint = (
            f"; it runs in {', '.join(node.elsewhere)} (see --namespace)" if node.elsewhere else ""
        )
        return Verdict(True, f"{node.function.name}_node is not running in {namespace}{hint}")
    if node.status is None:
        return Verdict(True, f"{node.name} sends nothing on {node.status_topic}: it hangs or died")
    return _judge_following(node.status) if node.function is LSF else _judge_lane(node.status)


def other_remarks(survey: Survey) -> list[tuple[str, Verdict]]:
    """The nodes' rows worth telling that neither an input nor a function's state covers."""
    topics = {found.topic for found in survey.inputs}
    covered = tuple(f"{node.name.lstrip('/')}: state" for node in survey.nodes if node.name)
    # The bridge complains of missing pedals even where only LDWS, which needs none, is checked.
    covered += tuple(f": {found.name} out" for found in survey.inputs if found.optional)
    return [
        (remark.name, Verdict(remark.level >= ERROR, remark.message))
        for remark in survey.remarks
        if remark.level >= WARN or remark.name.endswith(_ADVICE)
        if remark.topic not in topics and not remark.name.endswith(covered)
    ]


def _judge_following(status: Any) -> Verdict:
    state = State(status.state)
    if state is State.FAULT:
        return Verdict(True, f"FAULT: {status.fault_detail}; once repaired, switch LSF off and on")
    if status.fault:
        effect = "engaged with a fault" if state.engaged else "cannot engage"
        return Verdict(True, f"{state.name}, {effect}: {status.fault_detail}")
    if state.engaged:
        return Verdict(False, f"{state.name}, engaged")
    if status.ready:
        return Verdict(False, f"{state.name}, ready to engage")
    return Verdict(False, f"{state.name}, cannot engage: {status.blocked_by}")


def _judge_lane(status: Any) -> Verdict:
    state = LaneState(status.state)
    if state is LaneState.ACTIVE:
        return Verdict(False, "ACTIVE, can warn on both sides")
    side = " on the right" if status.left_available else " on the left" * status.right_available
    why = status.detail or status.reason.replace("_", " ")
    failed = state is LaneState.FAILED or status.reason in _LANE_DEFECTS
    return Verdict(failed, f"{state.name}, cannot warn{side}: {why}")


def _cause(remark: Remark) -> str:
    """The message, less the input's name that it begins with."""
    return remark.message.removeprefix(f"{remark.name.partition(': ')[2]}: ")


def _wiring_problem(found: Input, survey: Survey) -> str:
    if found.mismatch:
        return f"QoS does not match: {found.mismatch}"
    if found.publishers:
        return ""
    problem = "no publisher"
    if found.wrong_types:
        problem = f"published as {found.wrong_types[0]}, but must be {found.type_name}"
    return "; ".join([problem, *_suggestions(found, survey)[:_MOST_SUGGESTIONS]])


def _suggestions(found: Input, survey: Survey) -> list[str]:
    """Topics that nothing of ours reads, and that could be this input."""
    read = {other.topic for other in survey.inputs if other.publishers or not other.wrong_types}
    same_type, convertible = [], []
    for topic, type_names in survey.published.items():
        if topic in read:
            continue
        if found.type_name in type_names:
            same_type.append(f"{topic} has this type")
            continue
        convertible += [
            f"bridge_node can convert {topic} ({kind.parameter})"
            for type_name in sorted(type_names)
            for kind in kinds_of(type_name, topic)
            if found.name in kind.feeds
        ]
    return same_type + convertible


def _sample_problem(found: Input, ended: float) -> str:
    """What a node with the default timeouts would make of the stamps."""
    if found.unreadable:
        return found.unreadable
    if not found.samples:
        return f"nothing received from {', '.join(found.publishers)}"
    if found.name == BRIDGED:
        return ""
    parameter = f"{found.name}_timeout"
    timeout = getattr(LsfConfig if hasattr(LsfConfig, parameter) else LdwsConfig, parameter)
    channel: InputChannel[str] = InputChannel(found.name, timeout)
    problem = ""
    for sample in found.samples:
        if channel.latest is not None and channel.problem(sample.now):
            problem = f"pauses for longer than {parameter}, by default {timeout:g} s"
        channel.put(sample.stamp, sample.frame)
        channel.drain(sample.now)
    lasting = channel.problem(ended).removeprefix(f"{found.name}: ")
    return problem if problem and lasting in ("", "silent") else lasting


def _note(found: Input) -> str:
    if len(found.publishers) > 1:
        return f"{len(found.publishers)} publishers: {', '.join(sorted(found.publishers))}"
    return f"also published as {found.wrong_types[0]}" if found.wrong_types else found.unreadable
