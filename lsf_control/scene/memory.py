"""What becomes of a track that no sensor sees. Vanishing is no evidence of having gone."""

from __future__ import annotations

from lsf_control.inputs import Classification
from lsf_control.sensing.track import STILL_SPEED, Track
from lsf_control.sensing.tracker import DOUBLE_SIDE, RANGE_GATE

MISSED_SCAN = 0.16  # s that any track outlives
COAST_SECONDS = 0.55  # a blink of 0.3 s, also at 10 Hz; a target stays one for this long
PROVEN_AGE = 1.5  # s; a younger track may be a ghost, and is kept for twice its age
MOVING_SECONDS = 5.0  # after which a vehicle that was moving on has moved on
HIDDEN_SECONDS = 3.0  # after which a still one beyond the leader may have driven off
DISENGAGED_SECONDS = 1.5  # the same once the driver has been asked to take over
BLIND_RANGE = 2.3  # m: d0 of 6.2.3, and the noise on it
HIDING_RANGE = 8.0  # m; nearer, a high tail can be above the sensor's view
HIDDEN_DECELERATION = 1.0  # m/s² that an object which hides there is assumed to brake with
# m between two parts of one vehicle. Further apart, they may be two that stand in a queue.
LONGEST, NEVER_DRIVEN = 6.5, 2.0
LENGTHS: dict[int, float] = {Classification.CAR: 4.5, Classification.MOTORCYCLE: 2.0}
EVEN_ODDS = 0.5
SURE = 0.95  # certainty that a road user is in our path
SURE_OVERLAP = 0.3  # m
PART_SIDE = 1.4  # m
PART_SPEED = 0.8  # m/s
PART_BRAKING = 1.0  # m/s²
DEPTH_FADE = 0.4  # m/s, well beyond where it hid: there a true tail would be seen again


def survivors(
    tracks: list[Track],
    leader: Track | None,
    half_width: float,
    stamp: float,
    interval: float,
    engaged: bool,
) -> list[Track]:
    """The tracks that still count. Those that are unseen get a cautious course."""
    kept = []
    for track in tracks:
        if track.depth and track.distance > max(HIDING_RANGE, track.hidden_at + BLIND_RANGE):
            track.depth = max(0.0, track.depth - DEPTH_FADE * interval)
        unseen = stamp - track.last_seen
        if track.seen_by or unseen <= MISSED_SCAN / 2:
            kept.append(track)
            continue
        if not (track.in_path or track.guarded):
            keep = unseen <= min(COAST_SECONDS, _ghost_seconds(track))
        elif any(_refutes(other, track) for other in tracks):
            keep = False
        elif leader is not None and _is_covered(track, leader):
            keep = _remember_beyond(track, leader, unseen)
        else:
            keep = not _hand_to_deeper_part(track, tracks) and _remember(track, unseen, engaged)
        if track.vanished_near and abs(track.across.position) < half_width + SURE_OVERLAP:
            track.across.speed = 0.0  # it may have stopped there, and we would never see that
        if keep:
            kept.append(track)
    return kept


def is_remembered(track: Track, stamp: float) -> bool:
    """It has been unseen for longer than a blink."""
    return not track.seen_by and stamp - track.last_seen > COAST_SECONDS


def may_be_deeper_part(part: Track, rear: Track) -> bool:
    """Both may be returns from one body."""
    length = LENGTHS.get(rear.detection.classification, LONGEST)
    reach = length if rear.has_driven else min(length, NEVER_DRIVEN)
    return (
        0.0 < part.along.position - rear.along.position < reach
        and abs(part.across.position - rear.across.position) < PART_SIDE
        and abs(part.along.speed - rear.along.speed) < PART_SPEED
        and part.detection.classification == rear.detection.classification
    )


def _ghost_seconds(track: Track) -> float:
    return MISSED_SCAN + 2 * (track.last_seen - track.first_seen) * track.confirmed


def _refutes(other: Track, track: Track) -> bool:
    """It drives on from the very place where the track ended on a jolt, so that was a fault."""
    return (
        track.jolted
        and track.has_driven
        and other.has_driven
        and bool(other.seen_by)
        and 0.0 < other.first_seen - track.last_seen < MISSED_SCAN
        and abs(other.along.position - track.along.position) < RANGE_GATE
        and abs(other.across.position - track.across.position) < DOUBLE_SIDE
        and other.along.speed > track.along.speed + PART_SPEED
    )


def _is_covered(track: Track, leader: Track) -> bool:
    """It lies beyond the leader. One that passes beside a road user says nothing of that one."""
    known = track.was_target or (track.is_road_user and track.certainty > SURE)
    return track.distance > leader.distance and (_is_in_line(track, leader) or not known)


def _is_in_line(track: Track, leader: Track) -> bool:
    """Driving on, the leader would clearly touch it, though the widths may be assumed ones."""
    apart = abs(track.across.position - leader.across.position)
    return apart < leader.half_width + min(track.half_width - SURE_OVERLAP, SURE_OVERLAP)


def _remember_beyond(track: Track, leader: Track, unseen: float) -> bool:
    """The leader may hide it. It has gone if the leader comes to be in its place."""
    age = track.last_seen - track.first_seen
    if _is_in_line(track, leader) and track.distance < leader.distance + BLIND_RANGE:
        return False
    if track.has_moved or (age < COAST_SECONDS and track.certainty < EVEN_ODDS):
        return unseen <= min(COAST_SECONDS, MISSED_SCAN + age / 2)
    return unseen < min(_ghost_seconds(track), HIDDEN_SECONDS)


def _remember(track: Track, unseen: float, engaged: bool) -> bool:
    """Assume that it does not speed up, and stays unless it was clearly moving."""
    along, across = track.along, track.across
    along.acceleration = min(along.acceleration, 0.0)
    track.vanished_near |= unseen < COAST_SECONDS and track.distance < BLIND_RANGE
    proven_age = 2 * MISSED_SCAN if track.vanished_near else PROVEN_AGE
    if track.last_seen - track.first_seen < proven_age and unseen > _ghost_seconds(track):
        return False
    if abs(across.speed) < 2 * STILL_SPEED:
        across.speed = 0.0
    if unseen > COAST_SECONDS and track.distance < HIDING_RANGE:
        along.acceleration = min(along.acceleration, -HIDDEN_DECELERATION)
    if abs(along.speed) < STILL_SPEED or not track.has_moved:
        along.speed = along.acceleration = 0.0
    if track.vanished_near or along.speed == across.speed == 0.0:
        return True
    return unseen < (MOVING_SECONDS if engaged else DISENGAGED_SECONDS) or (
        track.distance < HIDING_RANGE and along.speed > 0.0
    )


def _hand_to_deeper_part(track: Track, tracks: list[Track]) -> bool:
    """If a part further in is still seen, that one now stands for this rear as well."""
    if track.vanished_near or track.distance < BLIND_RANGE:
        return False
    parts = [
        part
        for part in tracks
        if part.seen_by
        and part.guarded
        and may_be_deeper_part(part, track)
        and track.along.acceleration > part.along.acceleration - PART_BRAKING
        and part.has_moved >= track.has_moved
        and not part.driven_over
    ]
    if not parts:
        return False
    part = min(parts, key=lambda part: part.along.position)
    part.depth = max(part.depth, part.along.position - track.along.position + track.depth)
    part.hidden_at = track.distance
    part.distance = min(part.distance, track.distance)
    part.has_driven |= track.has_driven
    part.in_path = True
    return True
