"""What we may drive over or under. It takes proof, and a road user never has any."""

from __future__ import annotations

from lsf_control.inputs import PASSABLE
from lsf_control.scene.arc import Arc
from lsf_control.sensing.track import STILL_SPEED, Track

TAIL_WINDOW = 0.7  # m either side of the leader's tail, plus what it drives between two scans
INSIDE = 0.1  # m from the leader's side
INSIDE_UNKNOWN = 0.45  # m from the middle of a leader of unknown width, which may be a motorcycle
COURSE_ERROR = 0.05  # m by which it may yet move aside, for each m that it has to go
BRUSHING = 0.45  # m, at the most


def is_passable(track: Track) -> bool:
    """Marked so in the latest scan, or driven over."""
    marked = track.detection.classification in PASSABLE
    return (marked or track.driven_over) and _may_be_passable(track)


def note_driven_over(tracks: list[Track], leader: Track, arc: Arc, interval: float) -> None:
    """Mark what lies still at the tail of the moving leader, well inside its width."""
    if leader.speed < STILL_SPEED or not leader.has_moved:  # noise alone proves nothing
        return
    window = TAIL_WINDOW + leader.speed * interval
    inside = _surely_covered(leader)
    seen_at = _seen_tail(leader, tracks)
    for track in tracks:
        if abs(track.distance - seen_at) < window and _may_be_passable(track):
            track.driven_over |= abs(_offset(track, arc) - _offset(leader, arc)) < inside


def is_screened(track: Track, leader: Track, arc: Arc, course: float = 0.0) -> bool:
    """The moving leader has it in front, and must drive over it, stop, or turn away."""
    ahead = track.distance - leader.distance
    miss = _offset(track, arc) - _offset(leader, arc) - course * ahead
    reach = _surely_covered(leader) + min(COURSE_ERROR * ahead, BRUSHING)
    return ahead > 0.0 and leader.speed > STILL_SPEED and abs(miss) < reach


def awaits_proof(track: Track, leader: Track, arc: Arc) -> bool:
    """It may be passable, and the leader is on course to show that."""
    if not _may_be_passable(track) or leader.speed <= STILL_SPEED:
        return False
    heading = arc.heading(leader.along.position, leader.across.position)
    return is_screened(track, leader, arc, leader.across.speed / leader.speed - heading)


def _seen_tail(leader: Track, tracks: list[Track]) -> float:
    """The distance to its hindmost part in sight: a tail that is only inferred proves nothing."""
    if leader.depth and any(
        rear.seen_by
        and rear.has_driven
        and abs(rear.distance + rear.depth - leader.distance) < TAIL_WINDOW
        and abs(rear.across.position - leader.across.position) < leader.half_width
        for rear in tracks
    ):
        return leader.distance
    return leader.distance + leader.depth


def _surely_covered(leader: Track) -> float:
    """Metres to each side of its middle."""
    return leader.half_width - INSIDE if leader.detection.width else INSIDE_UNKNOWN


def _may_be_passable(track: Track) -> bool:
    """Nothing has shown it to be a road user."""
    return not (track.is_road_user or track.has_moved or track.was_target)


def _offset(track: Track, arc: Arc) -> float:
    return arc.offset(track.along.position, track.across.position)
