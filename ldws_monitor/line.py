"""One side's marking: the track that is trusted, and a candidate to replace it."""

from __future__ import annotations

import math

from ldws_monitor.geometry import Sighting
from ldws_monitor.marking_filter import MarkingFilter

SLOWEST_FRAME_PERIOD = 0.26  # s; at 0.8 m/s the wheel then moves 0.2 m from frame to frame
MEMORY = 1.5  # s after which a sighting says nothing of the present


class Line:
    """Sightings that do not continue the track feed a candidate. The lane decides on its trust."""

    def __init__(self, sign: float, noise: float) -> None:
        self.sign = sign  # 1 for the left, -1 for the right
        self.track: MarkingFilter | None = None
        self.candidate: MarkingFilter | None = None
        self.parted = False  # its track was given up as the markings ran apart
        self._noise = noise
        self._last_seen = -math.inf
        self._last_quick_pair = -math.inf

    @property
    def stamp(self) -> float:
        """When the trusted track was last seen."""
        return self.track.stamp if self.track else -math.inf

    def update(self, sighting: Sighting, drift: float, shared: float) -> None:
        """Take a sighting. `drift` is the rate at which a newly seen marking probably moves."""
        stamp = sighting.stamp
        if stamp - self._last_seen <= SLOWEST_FRAME_PERIOD:
            self._last_quick_pair = stamp
        if stamp - self._last_seen > MEMORY:
            self.candidate = None
        self._last_seen = stamp
        if stamp - self.stamp > MEMORY:
            self.track = None
        track, candidate = self.track, self.candidate
        if track and candidate:
            # A track's gate widens while it is unseen, and must not swallow what it once refused.
            nearer = abs(candidate.innovation(sighting)) < abs(track.innovation(sighting))
            if nearer and candidate.absorb(sighting):
                return
        if track and track.absorb(sighting, 0.0 if candidate else shared):
            self.candidate = None
        elif not (candidate and candidate.absorb(sighting)):
            self.candidate = MarkingFilter(sighting, drift, self._noise)

    def trust_candidate(self) -> None:
        """The candidate becomes the track."""
        self.track, self.candidate, self.parted = self.candidate, None, False

    def usable(self, now: float, timeout: float) -> MarkingFilter | None:
        """The track, if it has been seen often enough and lately enough to time a warning."""
        seen = self.stamp
        return (
            self.track if now - seen <= timeout and seen - self._last_quick_pair <= MEMORY else None
        )
