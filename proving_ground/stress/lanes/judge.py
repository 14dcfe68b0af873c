"""Judge one run of lane warning, for being silent and for being nervous."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from proving_ground.judges.lane_limits import LATEST_LINE
from proving_ground.judges.trace import Flags, Floats
from proving_ground.stress.findings import Finding, Kind, earliest_of_each_kind
from proving_ground.stress.lanes.scene import PERIOD, SIDES, Flaw
from proving_ground.stress.lanes.trace import Trace
from proving_ground.stress.signals import lately, runs

_SECOND = round(1 / PERIOD)  # cycles
_OTHER = {"left": "right", "right": "left"}
_DISPLACING = (Flaw.JUMP, Flaw.SKIPPED, Flaw.FLARE, Flaw.TAPER)
_APPROACHING = 0.02  # m/s
_FRESH_START = 0.4  # m inside the latest line; a drift from there is a new departure
_CONFIRMING = 3  # frames
_REACTION = round(0.1 * _SECOND)
_LANE_CHANGE = 5.0  # s that a signalled move may take, beyond `turn_signal_hold`
_NEARLY = 0.25  # m inside the threshold
_FORESIGHT = 1.0  # s
_SEAM = round(0.6 * _SECOND)  # a line that stays displaced for longer may be the true one


def judge(trace: Trace) -> list[Finding]:
    """The first finding of each kind."""
    judges = (_departures, _warnings)
    return earliest_of_each_kind(
        [finding for side in SIDES for each in judges for finding in each(trace, side)]
    )


def _rate(distance: Floats) -> Floats:
    return np.asarray(-np.gradient(distance, PERIOD))


def _departures(trace: Trace, side: str) -> Iterator[Finding]:
    own, latest = trace.sides[side], LATEST_LINE[trace.setup.vehicle_kind]
    rate = _rate(own.distance)
    settled = (own.distance >= latest + _FRESH_START) & (rate <= _APPROACHING)
    meant = lately(own.signalled, round((trace.setup.turn_signal_hold + _LANE_CHANGE) * _SECOND))
    flawed = lately(trace.scene.flawed(side) | trace.scene.flawed(_OTHER[side]), 2 * _SECOND)
    judged = -1
    for crossed, _ in runs(own.distance < latest):
        began = int(np.flatnonzero(settled[:crossed]).max(initial=0))
        if began == judged:
            continue
        judged = began
        if own.warning[max(began - _SECOND, 0) : crossed + 1].any() or meant[crossed]:
            continue
        detail = f"{side}, at {rate[crossed]:.2f} m/s"
        owned_up = flawed[crossed] and not own.available[crossed - _REACTION]
        if owned_up or not _was_shown(trace, side, began, crossed):
            yield Finding(Kind.UNSEEN_DEPARTURE, trace.t[crossed], detail)
            continue
        later = np.flatnonzero(own.warning[crossed : crossed + 2 * _SECOND])
        when = f"warned at {own.distance[crossed + later[0]]:.2f} m" if later.size else "no warning"
        yield Finding(Kind.MISSED_DEPARTURE, trace.t[crossed], f"{detail}; {when}")


def _was_shown(trace: Trace, side: str, began: int, crossed: int) -> bool:
    """A plain threshold on the same frames would have warned in time.

    It uses this side's line if that is sound, or else the other line if this one is plainly absent.
    """
    scene, other = trace.scene, _OTHER[side]
    last_second = slice(max(crossed - _SECOND, 0), crossed)

    def is_sound(line: str) -> bool:
        return not lately(scene.flawed(line, Flaw.LOST, *_DISPLACING), _SECOND)[last_second].any()

    if is_sound(side):
        distance = trace.sides[side].reported
    elif is_sound(other) and scene.flawed(side, Flaw.LOST, Flaw.SKIPPED)[last_second].all():
        width = scene.lane_width + scene.camera.left_error + scene.camera.right_error
        distance = width - 2 * trace.setup.wheel_edge - trace.sides[other].reported
    else:
        return False
    in_time = distance[max(began, crossed - 2 * _SECOND) : crossed - _REACTION]
    return bool((in_time <= trace.setup.warning_threshold).sum() >= _CONFIRMING)


def _warnings(trace: Trace, side: str) -> Iterator[Finding]:
    own, scene = trace.sides[side], trace.scene
    rate = _rate(own.distance)
    misplaced = min(getattr(scene.camera, f"{side}_error"), 0.0)
    soon = own.distance + misplaced - _FORESIGHT * np.maximum(rate, 0.0)
    cause = lately(soon <= trace.setup.warning_threshold + _NEARLY, _SECOND)
    cause |= lately(_is_deceived(trace, side), 2 * _SECOND)
    for start, _ in runs(own.warning):
        if not cause[start]:
            detail = f"{side}, {own.distance[start]:.2f} m inside, at {rate[start]:.2f} m/s"
            yield Finding(Kind.NEEDLESS_WARNING, trace.t[start], detail)


def _is_deceived(trace: Trace, side: str) -> Flags:
    """The line stays inward for longer than a seam does, or no sound line can belie the other."""
    scene, other = trace.scene, _OTHER[side]
    inward = scene.displacement(side) < getattr(scene.camera, f"{side}_error")
    deceived = inward & ~lately(~inward, _SEAM)
    for one, two in ((side, other), (other, side)):
        deceived |= scene.flawed(one, *_DISPLACING) & lately(scene.flawed(two), _SECOND)
    return np.asarray(deceived)
