"""Objects that are too near to have a range (ISO 22178 6.2.3)."""

from __future__ import annotations

import math

from lsf_control.inputs import PASSABLE, Detection
from lsf_control.sensing.track import CONFIRMING_SCANS

PRESENCE_SECONDS = 0.3  # that one outlasts its last scan
PRESENCE_REACH = 0.5  # m beside our body, for an object of unknown width
PASSING_RANGE = 3.5  # m within which a passable return is about to lose its range


class Presence:
    """Any such return forbids drive; a lasting one calls for the brake."""

    def __init__(self, half_width: float) -> None:
        self.squarely = False  # the last one was within our width, however narrow it may be
        self._half_width = half_width
        self._until = -math.inf
        self._scans = 0
        self._passing_until = -math.inf  # distance driven, by which a passable return is behind us

    def update(
        self, until: float, travelled: float, detections: list[Detection], passable: list[float]
    ) -> None:
        """Take a scan that is current `until` then, and the distances to passable tracks."""
        for distance in passable:
            if distance < PASSING_RANGE:
                passed = travelled + distance + PRESENCE_REACH
                self._passing_until = max(self._passing_until, passed)
        near = [seen for seen in detections if seen.range_unknown]
        if any(self._is_in_front(seen, PRESENCE_REACH) for seen in near):
            self.squarely = any(self._is_in_front(seen, 0.0) for seen in near)
            lasting = self._scans > 0 and travelled > self._passing_until
            self._scans = self._scans + 1 if lasting else 1
            self._until = until + PRESENCE_SECONDS

    def at(self, now: float) -> tuple[bool, bool]:
        """Whether something is suspected, and whether it is confirmed."""
        if now > self._until:
            self._scans = 0
        return self._scans > 0, self._scans >= CONFIRMING_SCANS

    def _is_in_front(self, seen: Detection, assumed: float) -> bool:
        reach = self._half_width + (seen.width / 2 if seen.width > 0 else assumed)
        # Written so that an unknown (NaN) side counts as in front of us.
        return seen.classification not in PASSABLE and not reach < abs(seen.y) < math.inf
