"""What the page's two cards show for a status (ISO 22178 6.4.3, PNST 386-2019 3.3.3)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from driver_display.wording import FAULTS, FOLLOWING_EVENTS, LANE_REASONS, OBSTACLES, in_words
from ldws_monitor.outputs import State as LaneState
from lsf_control.outputs import Fault, State

View = dict[str, Any]


class Card(NamedTuple):
    """`tone` picks the page's colours and frame, and `symbol` its tell-tale."""

    tone: str
    symbol: str
    headline: str
    message: str = ""
    detail: str = ""


_ENGAGED = {
    State.FOLLOWING.value: Card("active", "following", "FOLLOWING", "Keeping the distance"),
    State.RETARGETING.value: Card("caution", "searching", "SEARCHING", "Vehicle ahead lost"),
    State.HOLD.value: Card("active", "hold", "HOLD", "Press go to drive on"),
}
_LANE = {
    LaneState.OFF.value: Card("idle", "off", "OFF"),
    LaneState.ACTIVE.value: Card("active", "watching", "ACTIVE", "Watching the lane"),
    LaneState.SUPPRESSED.value: Card("idle", "suppressed", "SUPPRESSED"),
    LaneState.INCAPABLE.value: Card("caution", "incapable", "INCAPABLE"),
    LaneState.FAILED.value: Card("fault", "fault", "FAILED"),
}


def following_view(status: Any, take_over: bool, note: str = "") -> View:
    """The following card and the road ahead, from an `LsfStatus` and the link's `note`."""
    card = _following_card(status)
    if note and card.tone != "fault":
        card = card._replace(detail=note)
    return {
        **card._asdict(),
        "take_over": take_over,
        "engaged": status.state in _ENGAGED and card.tone != "fault",
        "target": bool(status.target_detected),
        "clearance": _number(status.clearance),
        "time_gap": _number(status.time_gap) or None,
    }


def relay_view(fault: str) -> View:
    """The following card while the relay or an actuator node has a fault."""
    card = Card("fault", "fault", "FAULT", "Link to the vehicle failed", fault)
    return {**card._asdict(), "take_over": True}


def lane_view(status: Any, warning: Any, warned: Sequence[str]) -> View:
    """The lane card and both lines. `status` is not needed while a side is warned."""
    left, right = _number(warning.left_distance), _number(warning.right_distance)
    return {
        **(_warning_card(warned) if warned else _lane_card(status))._asdict(),
        "left": {"line": _line("left", status, warned), "distance": left},
        "right": {"line": _line("right", status, warned), "distance": right},
        "position": _position(left, right),
    }


def _following_card(status: Any) -> Card:
    # A stopped clock is a fault that leaves the state as it was.
    if status.state == State.FAULT.value or status.fault != Fault.NONE.value:
        message = FAULTS.get(status.fault, "Do not rely on it")
        return Card("fault", "fault", "FAULT", message, status.fault_detail)
    if status.state in _ENGAGED:
        return _engaged_card(status)
    if status.state == State.OFF.value:
        return _waiting_card(Card("idle", "off", "OFF"), status.blocked_by)
    if status.state != State.STANDBY.value:
        return _unknown_card(status.state)
    if status.ready:
        return Card("ready", "ready", "READY", "Press engage to follow", _last_event(status))
    card = Card("idle", "standby", "STANDBY", detail=_last_event(status))
    return _waiting_card(card, status.blocked_by)


def _engaged_card(status: Any) -> Card:
    if status.driver_override:
        return Card("caution", "override", "OVERRIDE", "You are accelerating", "It will not brake")
    card = _ENGAGED[status.state]
    if status.state != State.HOLD.value:
        return card
    message = card.message if status.target_detected else "No vehicle to follow"
    return card._replace(message=message, detail=_last_event(status))


def _waiting_card(card: Card, blocked_by: str) -> Card:
    # A problem with an input reads "topic: cause", and there may be one for each input.
    if ": " in blocked_by:
        return card._replace(message="Waiting for signals", detail=blocked_by)
    return card._replace(message=in_words(OBSTACLES, blocked_by))


def _last_event(status: Any) -> str:
    words = in_words(FOLLOWING_EVENTS, status.reason)
    return f"Last event: {words}" if words else ""


def _lane_card(status: Any) -> Card:
    if status.state not in _LANE:
        return _unknown_card(status.state)
    card = _LANE[status.state]
    # The detail of a suppression only repeats its reason.
    detail = "" if status.state == LaneState.SUPPRESSED.value else status.detail
    message = in_words(LANE_REASONS, status.reason) or card.message
    return card._replace(message=message, detail=detail)


def _warning_card(warned: Sequence[str]) -> Card:
    if len(warned) > 1:
        return Card("warning", "both", "BOTH SIDES", "Leaving the lane")
    return Card("warning", warned[0], warned[0].upper(), "Leaving the lane")


def _unknown_card(state: int) -> Card:
    return Card("fault", "fault", "UNKNOWN", "Do not rely on it", f"The status has state {state}")


def _line(side: str, status: Any, warned: Sequence[str]) -> str:
    if side in warned:
        return "warning"
    if status is None or status.state not in (LaneState.ACTIVE.value, LaneState.SUPPRESSED.value):
        return "unknown"
    watched = status.state == LaneState.ACTIVE.value or getattr(status, f"{side}_available")
    return "watched" if watched else "muted"


def _position(left: float | None, right: float | None) -> float:
    """1 with a wheel on the left line, -1 on the right one, 0 in the middle or if unknown."""
    if left is None or right is None or left + right <= 0:
        return 0.0
    return max(-1.0, min((right - left) / (left + right), 1.0))


def _number(value: float) -> float | None:
    """JSON has no NaN."""
    return float(value) if math.isfinite(value) else None
