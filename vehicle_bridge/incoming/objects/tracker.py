"""Gives ids and velocities to detections that come without."""

from __future__ import annotations

import cmath
import itertools
import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from vehicle_bridge.incoming.ego_history import MEMORY, Moment
from vehicle_bridge.incoming.objects.faces import Face
from vehicle_bridge.incoming.plain import ConversionError

SCANS_FOR_VELOCITY = 3  # two would give a speed that is mostly noise
COAST_TIME = 0.5  # s that a track outlives its last detection
COAST_SCANS = 2  # or as many scans of a slow sensor, which would otherwise never be tracked
ACCELERATION_DENSITY = 1.5  # m²/s³: follows hard braking, yet holds a parked car still
FIRST_SPEED_SPREAD = 15.0  # m/s
GATE_SPREADS = 3.0
GATE_MARGIN = 1.0  # m, for boxes that change shape
MAX_SIDEWAYS_STEP = 2.0  # m, so that a new track cannot jump to the next lane


@dataclass(slots=True)
class Track:
    """A constant-velocity Kalman filter over the ground; x + iy, both axes with one covariance."""

    id: int
    time: float
    position: complex
    position_variance: float
    velocity: complex = 0j
    covariance: float = 0.0
    velocity_variance: float = FIRST_SPEED_SPREAD**2
    scans: int = 1

    def predicted(self, time: float) -> tuple[complex, float]:
        """Position and its variance at that time."""
        elapsed = time - self.time
        variance = (
            self.position_variance
            + elapsed * (2 * self.covariance + elapsed * self.velocity_variance)
            + ACCELERATION_DENSITY * elapsed**3 / 3
        )
        return self.position + self.velocity * elapsed, variance

    def correct(self, time: float, measured: complex, noise_variance: float) -> None:
        """Take in a detection."""
        elapsed = time - self.time
        position, variance = self.predicted(time)
        covariance = self.covariance + elapsed * (
            self.velocity_variance + ACCELERATION_DENSITY * elapsed / 2
        )
        total = variance + noise_variance
        self.position = position + variance / total * (measured - position)
        self.velocity += covariance / total * (measured - position)
        self.velocity_variance += ACCELERATION_DENSITY * elapsed - covariance**2 / total
        self.position_variance = variance * noise_variance / total
        self.covariance = covariance * noise_variance / total
        self.time = time
        self.scans += 1


class Tracker:
    """Tracks over the ground, so that our own braking and turning do not look like theirs."""

    def __init__(self, position_noise: float) -> None:
        self._noise_variance = position_noise**2
        self._tracks: list[Track] = []
        self._scan_times: deque[float] = deque(maxlen=COAST_SCANS)
        # Clear of the 32-bit ids that a sensor gives to those objects it does track.
        self._ids = itertools.count(2**32)

    def update(self, ego: Moment, faces: list[Face]) -> list[complex | None]:
        """Give each face an id. Returns their velocities over ground in our axes, once known."""
        if not all(math.isfinite(face.x + face.y) for face in faces):
            raise ConversionError("an object's position is not finite")
        oldest = max(min([ego.time - COAST_TIME, *self._scan_times]), ego.time - MEMORY)
        newest = ego.time + COAST_TIME
        self._tracks = [track for track in self._tracks if oldest <= track.time <= newest]
        if any(track.time >= ego.time for track in self._tracks):
            raise ConversionError("frozen or out of order: the stamp has not advanced")
        self._scan_times.append(ego.time)
        heading = cmath.rect(1.0, ego.yaw)
        places = [complex(ego.x, ego.y) + heading * complex(face.x, face.y) for face in faces]
        matches = self._associate(ego.time, places, heading)
        velocities = []
        for index, (face, place) in enumerate(zip(faces, places, strict=True)):
            if track := matches.get(index):
                track.correct(ego.time, place, self._noise_variance)
            else:
                track = Track(next(self._ids), ego.time, place, self._noise_variance)
                self._tracks.append(track)
            face.id = track.id
            known = track.scans >= SCANS_FOR_VELOCITY
            velocities.append(track.velocity / heading if known else None)
        return velocities

    def _associate(self, time: float, places: list[complex], heading: complex) -> dict[int, Track]:
        """Pair places with tracks, likeliest first, so a settled track wins over a new one."""
        if not places or not self._tracks:
            return {}
        positions, variances = zip(*(track.predicted(time) for track in self._tracks), strict=True)
        variance = np.array(variances) + self._noise_variance
        miss = (np.array(places)[:, None] - np.array(positions)) / heading
        gate = GATE_MARGIN + GATE_SPREADS * np.sqrt(variance)
        rows, columns = np.nonzero((abs(miss) <= gate) & (abs(miss.imag) <= MAX_SIDEWAYS_STEP))
        spread = variance[columns] + GATE_MARGIN**2 / GATE_SPREADS**2
        cost = abs(miss[rows, columns]) ** 2 / (2 * spread) + np.log(spread)
        matches: dict[int, Track] = {}
        taken = set()
        order = np.argsort(cost, kind="stable")
        for row, column in zip(rows[order].tolist(), columns[order].tolist(), strict=True):
            if row not in matches and column not in taken:
                matches[row] = self._tracks[column]
                taken.add(column)
        return matches
