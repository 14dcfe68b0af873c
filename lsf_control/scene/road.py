"""How surely each track is in our path: Bayes' rule over a grid of candidate roads.

Each candidate follows the arc that we steer, and changes curvature once, somewhere ahead. It gains
weight if traffic drives along it, if still objects line it as they lined the road behind us, and
if the lane markings agree. A track's certainty is the weight of the candidates on which our body
would touch it. A leader that changes lane soon fits no candidate, as we do not steer after it.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from lsf_control.inputs import LaneShape
from lsf_control.numeric import blend, clamp
from lsf_control.scene.arc import STRAIGHT, Arc
from lsf_control.scene.memory import may_be_deeper_part
from lsf_control.sensing.track import HEADING_SPEED, Track

Grid = NDArray[np.float32]
Points = NDArray[np.complex64]  # x + iy

# The candidates: where the curvature changes, in m from the rear axle, and by how much, in 1/m.
STARTS = np.array([0.0, 3.0, 7.0, 11.0, 15.0, 20.0, 26.0, 33.0, 42.0], np.float32)
_STRETCHES = np.gradient(STARTS) * np.where(STARTS, 1.0, 0.5).astype(
    np.float32
)  # m that each stands for
_SIZES = np.geomspace(0.0006, 0.1, 14)
CHANGES = np.array([0.0, 0.0, *_SIZES, *-_SIZES], np.float32)  # the second: the bend ends
GRID_ERROR = 0.13  # share of a candidate's shift by which the nearest one may miss the true road

# The prior.
UNCHANGED = 0.7  # the arc goes on, while it is straight and steady
TIGHT_BEND, BRISK_STEERING = 0.03, 0.006  # 1/m, and 1/m of recent change, that cut this by e
STEERS_ON = 0.8  # share by which a change the way that the driver is steering is likelier
LANE_PRIOR = 0.2
BEND_ANGLE = 0.6  # rad that a bend goes on for, on average
SIDE_ACCELERATION = 2.0  # m/s², the deviation with which drivers take bends

# The evidence: densities in 1/m of an object's offset from the road, and their deviations in m.
ANYWHERE = 0.015
MOVING_IN_LANE, IN_LANE_ERROR = 0.2, 0.6
TARGET_IN_LANE, TARGET_ERROR = 0.9, 0.35  # about the offset that it has kept
HABIT_METRES = 40.0  # driven, over which that offset is averaged
STILL_ON_ARC = 0.12  # what we steer at may be a queue's end; a road seldom bends toward a still one
STILL_IN_LANE, STILL_ERROR = -0.01, 0.55
IN_ROW, ROW_ERROR = 0.3, 0.4  # in line with the last still object that we passed on that side
IN_NEXT_LANE, NEXT_LANE_ERROR, LANE_WIDTH = 0.08, 0.8, 3.5
ROW_RANGE = 12.0  # m, within which a still object shows where its row is
ROW_MEMORY = 50.0  # m driven
CHANGING_LANE = 0.05  # likelihood of a lane change's side speed, where none has 1
LANE_CHANGE_SPEED = 2.0  # m/s; few are faster
TURNING_ERROR = 0.2  # share of a bend's side speed that the grid and the filter's lag may miss
HEADING_ERROR = 0.012  # rad
LANE_RANGES = (15.0, 30.0)  # m at which the markings are compared with a candidate
ON_MARKINGS = 1.0

# Touching.
MARGIN = 0.1  # m beside our body
GRAZING = 0.01  # m less per m of range: the least steering will miss that much
TARGET_MARGIN = 0.4  # m, so that a target does not come and go
SOFTNESS = (0.1, 0.006)  # m, and m per m of range, over which touching turns into missing
SIDE_SPEED_NOISE = 0.35  # m/s
PREVIEW = 1.0  # s for which an object's move toward our path is anticipated
MAX_PREVIEW = 1.2  # m

# Weighing is most of a scan's cost, so it rests while nothing is in doubt.
QUIET_SCANS = 4
NO_HURRY = 6.0  # s until we could meet
SETTLED = 0.1  # of certainty

_LEAST_IN_LANE = np.array([STILL_ON_ARC, *[STILL_IN_LANE] * (len(CHANGES) - 1)], np.float32)


class Road:
    """The weights of the candidates, as of the last scan."""

    def __init__(self, half_width: float, front_axle: float) -> None:
        """`front_axle` is from the rear one."""
        self._half_width = half_width
        self._front_axle = front_axle
        self._rows: dict[bool, tuple[float, float]] = {}  # by being left: offset, distance driven
        self._skipped = QUIET_SCANS
        self._bend = (0.0, 0.0)  # start and change of the likeliest candidate
        self._habit = (0, 0.0, 0.0)  # the target's number and usual offset, at a distance driven

    def certainties(
        self,
        tracks: list[Track],
        target: Track | None,
        arc: Arc,
        lane: LaneShape | None,
        speed: float,
        travelled: float,
    ) -> list[float]:
        """The probability of each track that it is in our path, or about to enter it."""
        self._skipped += 1
        if self._skipped < QUIET_SCANS and all(
            self._is_plain(one, target, arc, speed) for one in tracks
        ):
            return [track.certainty for track in tracks]
        self._skipped = 0
        rows = {left: row for left, (row, at) in self._rows.items() if travelled - at < ROW_MEMORY}
        table = [self._row(track, arc, rows) for track in tracks]
        table += self._lane_rows(lane) if lane else ()
        if not table:
            self._bend = (0.0, 0.0)
            return []
        columns = np.array(table, np.float32).T[:, :, None, None]
        changes = CHANGES.copy()
        changes[1] = -arc.curvature
        states = columns[:4, :, 0]
        placed = _place(
            states[0] + 1j * states[1], states[2] + 1j * states[3], arc.curvature, changes
        )
        offset, side_speed = placed[:2]
        witnesses = _witnesses(tracks) + list(range(len(tracks), len(table)))
        evidence = np.log(_likelihood(*placed, columns[4:14])[witnesses]).sum(axis=0)
        prior = _prior(arc, changes, speed)
        if lane:  # a camera gives one curvature, from about the front axle on
            prior[1, np.abs(arc.curvature + changes - lane.curvature).argmin()] += LANE_PRIOR
        weights = (np.exp(evidence - evidence.max()) * prior).ravel()
        start, change = divmod(int(weights.argmax()), len(changes))
        self._bend = float(STARTS[start]), float(changes[change])
        offsets = dict(zip(tracks, offset[:, start, change].tolist(), strict=False))
        self._note_rows(offsets, travelled)
        if target in offsets:
            self._note_habit(target.number, offsets[target], travelled)
        touching = _touching(offset, side_speed, arc.swing / 2, columns[14:])
        shares = touching.reshape(len(table), -1) @ weights / weights.sum()
        return list(shares[: len(tracks)].tolist())

    def shift(self, distance: float) -> float:
        """How far the likeliest road has left the arc, this far from the rear axle."""
        start, change = self._bend
        return change * max(0.0, distance - start) ** 2 / 2

    def _is_plain(self, track: Track, target: Track | None, arc: Arc, speed: float) -> bool:
        """The arc alone bears out the certainty that it has, or that cannot matter yet."""
        x, y = track.along.position, track.across.position
        if track is target:
            return abs(arc.offset(x, y)) < self._half_width and track.certainty > 1.0 - SETTLED
        if (
            target
            and track.has_driven
            and x > max(target.distance, abs(speed - track.along.speed) * NO_HURRY)
        ):
            return True
        beside = abs(arc.offset(x, y)) - self._half_width - track.half_width - abs(arc.swing)
        preview = min(abs(track.across.speed) * PREVIEW, MAX_PREVIEW) * track.has_moved
        return track.certainty < SETTLED and beside > TARGET_MARGIN + preview

    def _row(self, track: Track, arc: Arc, rows: dict[bool, float]) -> tuple[float, ...]:
        """Place and velocity, then the columns of `_likelihood`, then those of `_touching`."""
        x, along, across = track.along.position, track.along.speed, track.across
        lane = (LANE_WIDTH, IN_NEXT_LANE, NEXT_LANE_ERROR)
        left = right = lane
        if not track.has_driven:
            left = (rows[True], IN_ROW, ROW_ERROR) if True in rows else lane
            right = (rows[False], IN_ROW, ROW_ERROR) if False in rows else lane
        moving = along > HEADING_SPEED
        doubt = 0.0 if track.has_driven else arc.angle_error
        still_error = math.hypot(STILL_ERROR, doubt * x)
        centre = (
            (0.0, MOVING_IN_LANE, IN_LANE_ERROR) if moving else (0.0, STILL_IN_LANE, still_error)
        )
        if track.number == self._habit[0] and track.has_driven:
            centre = (self._habit[1], TARGET_IN_LANE, TARGET_ERROR)
        variance = across.speed_variance + (HEADING_ERROR * along) ** 2
        reach = self._half_width + abs(arc.swing) / 2 + _half_extent(track, arc)
        return (
            *(x + arc.bumper, across.position, along, across.speed),
            *(*centre, variance if abs(along) > HEADING_SPEED else math.inf, *left, *right),
            reach
            + (
                TARGET_MARGIN
                if track.in_path and track.has_moved
                else MARGIN + (doubt - GRAZING) * x
            ),
            1 / (SOFTNESS[0] + SOFTNESS[1] * abs(x)),
            PREVIEW * (track.has_moved and along > -HEADING_SPEED),
        )

    def _lane_rows(self, lane: LaneShape) -> list[tuple[float, ...]]:
        """Points on a line from our axle parallel to the markings, as objects on the road."""
        rest = (
            0.0,
            0.0,
            0.0,
            ON_MARKINGS,
            IN_LANE_ERROR,
            math.inf,
            *(0.0, 0.0, 1.0) * 2,
            0.0,
            0.0,
            0.0,
        )
        return [
            (self._front_axle + x, math.tan(lane.heading) * x + lane.curvature * x * x / 2, *rest)
            for x in LANE_RANGES
        ]

    def _note_habit(self, number: int, offset: float, travelled: float) -> None:
        before, habit, at = self._habit
        share = blend(abs(travelled - at), HABIT_METRES) if number == before else 1.0
        habit = clamp(habit + (offset - habit) * share, -self._half_width, self._half_width)
        self._habit = number, habit, travelled

    def _note_rows(self, offsets: dict[Track, float], travelled: float) -> None:
        beside = [
            (track.along.position, abs(offset), offset > 0.0)
            for track, offset in offsets.items()
            if track.along.position < ROW_RANGE
            and not track.has_driven
            and self._half_width + track.half_width < abs(offset) < 2 * LANE_WIDTH
        ]
        for _, offset, left in sorted(beside, reverse=True):
            self._rows[left] = offset, travelled


def _witnesses(tracks: list[Track]) -> list[int]:
    """The tracks that are evidence of the road. A vehicle's further returns only repeat it."""
    moving = [track for track in tracks if track.has_driven]
    return [
        index
        for index, track in enumerate(tracks)
        if not (track.has_driven and any(may_be_deeper_part(track, rear) for rear in moving))
    ]


def _half_extent(track: Track, arc: Arc) -> float:
    """Far round a bend, what lies across our axis is the side of a vehicle along the road."""
    half_length = track.detection.length / 2
    if not 0.0 < half_length < track.half_width:
        return track.half_width
    turned = math.cos(arc.heading(track.along.position, track.across.position))
    return max(half_length, track.half_width * turned * turned)


def _prior(arc: Arc, changes: Grid, speed: float) -> Grid:
    """In a tight bend, or while the driver steers, the arc tells little of the road."""
    tightness = abs(arc.curvature) / TIGHT_BEND + abs(arc.steering) / BRISK_STEERING
    unchanged = UNCHANGED * math.exp(-tightness)
    side_acceleration = (arc.curvature + changes) * (speed * speed / SIDE_ACCELERATION)
    sizes = 1 / (1 + np.square(np.square(side_acceleration)))
    sizes[1] = sizes.sum() / 2  # a third of all changes end the bend
    sizes *= 1 + STEERS_ON * math.tanh(2 * arc.steering / BRISK_STEERING) * np.sign(changes)
    soon = _STRETCHES * np.exp(STARTS * (-tightness * TIGHT_BEND / BEND_ANGLE))
    prior: Grid = soon[:, None] * (sizes * ((1 - unchanged) / (sizes.sum() * soon.sum())))
    prior[:, 0] = unchanged / len(STARTS)
    return prior


def _place(
    place: Points, velocity: Points, curvature: float, changes: Grid
) -> tuple[Grid, Grid, Grid, Grid]:
    """By object, start and change: its offset from the road, its side speed, the road's shift."""
    # Beside a circle through the origin along x, offset = y - curvature (x² + y²) / 2.
    half_turn = np.exp(STARTS * (-0.5j * curvature))
    chords = half_turn.imag * (-2 / curvature) if abs(curvature) > STRAIGHT else STARTS
    place = (place * half_turn - chords) * half_turn
    velocity = velocity * (half_turn * half_turn)
    lever, rate = np.square(np.abs(place)) / 2, (place * velocity.conj()).real
    past_start = place.real > 0.0
    shift = (lever * past_start)[..., None] * changes
    turning = (rate * past_start)[..., None] * changes
    offset = (place.imag - curvature * lever)[..., None] - shift
    return offset, (velocity.imag - curvature * rate)[..., None] - turning, shift, turning


def _likelihood(offset: Grid, side_speed: Grid, shift: Grid, turning: Grid, row: Grid) -> Grid:
    centre, peak, error, variance = row[:4]
    side, side_peak, side_error = np.where(offset > 0.0, row[4:7], row[7:10])
    spread = np.square(GRID_ERROR * shift)
    density = _peak(offset - centre, np.maximum(peak, _LEAST_IN_LANE), error, spread)
    density += _peak(np.abs(offset) - side, side_peak, side_error, spread)
    squared = np.square(side_speed)
    widened = 1 + np.square(TURNING_ERROR * turning) / variance
    along_road = np.exp(np.maximum(squared / widened * (-0.5 / variance), -30.0)) / np.sqrt(widened)
    changing_lane = CHANGING_LANE / (1 + np.minimum(squared * squared / LANE_CHANGE_SPEED**4, 20))
    likelihood: Grid = (density + ANYWHERE) * (along_road + changing_lane)
    return likelihood


def _peak(error: Grid, height: Grid, deviation: Grid, spread: Grid) -> Grid:
    """A bell of this height and deviation, which the variance `spread` widens and lowers."""
    inverse = 1 / (spread + deviation * deviation)
    bell: Grid = np.exp(np.maximum(np.square(error) * inverse * -0.5, -30.0))
    return bell * np.sqrt(inverse) * (deviation * height)


def _touching(offset: Grid, side_speed: Grid, middle: float, columns: Grid) -> Grid:
    reach, sharpness, preview = columns
    offset = offset - middle
    inward = np.maximum(-np.sign(offset) * side_speed - SIDE_SPEED_NOISE, 0.0)
    overlap = reach - np.abs(offset) + np.minimum(inward * preview, MAX_PREVIEW)
    touching: Grid = 0.5 + 0.5 * np.tanh(overlap * sharpness)
    return touching
