"""Which detections of a crowded scan are worth the time that tracking takes."""

from __future__ import annotations

import heapq
from collections.abc import Mapping

from lsf_control.inputs import PASSABLE, Detection
from lsf_control.scene.arc import Arc
from lsf_control.sensing.track import SLOW_SPEED, Track

ON_ARC = 64  # the most that are tracked on our arc, nearest first
BESIDE_ARC = 12  # the most that are tracked beside it
ON_ARC_MARGIN = 0.7  # m beside our body
NEXT_LANE = 4.5  # m beside our body
NEAR_ARC = 2.0  # m from our body to the middle of a still object
BEND = 1 / 500  # 1/m
SIDE_RESERVE = 5.0  # m beside the arc
SIDE_SPREAD = 0.15  # m more per metre ahead, where the road may bend
SIDE_COST = 8.0  # m ahead that are as relevant as 1 m beside our body, for a still object


def relevant(
    detections: list[Detection],
    arc: Arc,
    half_width: float,
    speed: float,
    farthest: float,
    guarded: Mapping[int, bool],
    in_doubt: bool,
) -> list[Detection]:
    """What is on the arc and what is beside it do not compete, and neither does the passable.

    `guarded` has the ids that are tracked. They keep their place, or noise would choose the rest.
    What is far to the side only shows the road, so it is left out unless that is `in_doubt`.
    """
    on_arc: list[tuple[float, int, Detection]] = []
    beside_arc: list[tuple[float, int, Detection]] = []
    curvature, bumper = arc.curvature / 2, arc.bumper
    for order, seen in enumerate(detections):
        x = seen.x
        if seen.range_unknown or not -1.0 < x < farthest:
            continue
        if guarded.get(seen.id):
            on_arc.append((x - farthest, order, seen))
        elif seen.classification not in PASSABLE:
            y = seen.y  # `Arc.offset`, written out for speed
            beside = abs(y - curvature * ((x + bumper) ** 2 + y * y)) - half_width - seen.width / 2
            if beside < ON_ARC_MARGIN * (2 if seen.id in guarded else 1):
                on_arc.append((x, order, seen))
            elif beside < (SIDE_RESERVE + SIDE_SPREAD * x if in_doubt else NEXT_LANE):
                moving = abs(seen.vx + speed) > SLOW_SPEED or abs(seen.vy) > SLOW_SPEED
                weight = (4 if moving else 1) * (1.5 if seen.id in guarded else 1)
                beside_arc.append(((x + beside * SIDE_COST) / weight, order, seen))
    chosen = heapq.nsmallest(ON_ARC, on_arc) + heapq.nsmallest(BESIDE_ARC, beside_arc)
    return [seen for _, _, seen in chosen]


def is_in_doubt(tracks: list[Track], target: Track | None, arc: Arc, half_width: float) -> bool:
    """Not on a straight behind a leader that keeps to our arc, with nothing still near that."""
    if target is None or abs(arc.curvature) > BEND:
        return True
    for track in tracks:
        beside = abs(arc.offset(track.along.position, track.across.position)) - half_width
        if beside > 0.0 if track is target else not track.has_driven and beside < NEAR_ARC:
            return True
    return False
