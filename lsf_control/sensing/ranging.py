"""One ranging sensor's stream of scans: which are good, and whether the sensor is healthy."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from lsf_control.inputs import MAX_OBJECTS, MAX_RANGE, MAX_RELATIVE_SPEED, MAX_WIDTH, Detection
from lsf_ldws_common.channel import InputChannel, InputHealth

BACKLOG = 16  # scans
SCANS_PER_STEP = 2  # of a flood, only the newest are worth the time
BEHIND_US = -0.5  # m


class Scan(NamedTuple):
    """The plausible detections of one list."""

    detections: list[Detection]
    flaw: str  # what was wrong with those left out; empty if none was
    sensor_fault: bool


class RangingSensor:
    """A scan with a bad object is used without it, but counts as bad: that object may be real."""

    def __init__(self, name: str, timeout: float) -> None:
        self.channel: InputChannel[Scan] = InputChannel(
            name, timeout, backlog=BACKLOG, parameter="objects_timeout"
        )
        self._flawed_since = math.inf
        self._flaw = ""
        self._behind: int | None = None  # the id that jumped there, also once it is no target

    def put(self, stamp: float, detections: Iterable[Detection], sensor_fault: bool) -> None:
        """Queue a scan, or refuse it unread if it is too long."""
        listed = list(islice(detections, MAX_OBJECTS + 1))
        if len(listed) > MAX_OBJECTS:
            self.channel.drop(f"more than {MAX_OBJECTS} objects in one list")
            return
        good = [seen for seen in listed if _plausible(seen)]
        flaw = ""
        if len(good) < len(listed):
            bad = next(seen for seen in listed if not _plausible(seen))
            flaw = f"implausible object: x {bad.x}, y {bad.y}, vx {bad.vx}, vy {bad.vy}"
            flaw += f", width {bad.width}"
        self.channel.put(stamp, Scan(good, flaw, sensor_fault))

    def drain(self, now: float, target_id: int | None) -> list[tuple[float, Scan]]:
        """The scans to use in this step, oldest first."""
        scans = self.channel.drain(now)[-SCANS_PER_STEP:]
        for index, (stamp, scan) in enumerate(scans):
            suspect = target_id if self._behind is None else self._behind
            jumped = _jumped_behind(scan.detections, suspect)
            self._behind = suspect if jumped else None
            flaw = scan.flaw or jumped
            if flaw:
                scans[index] = stamp, scan._replace(flaw=flaw)
                self.channel.drop(flaw)
            self._flaw = flaw
            self._flawed_since = min(self._flawed_since, stamp) if flaw else math.inf
        return scans

    def problem(self, now: float) -> str:
        """Why this sensor cannot be relied on; empty if it can."""
        channel = self.channel
        if channel.latest is not None and channel.latest.sensor_fault:
            return f"{channel.name}: the sensor reports a fault"
        if now - self._flawed_since > channel.timeout and channel.stamp > self._flawed_since:
            return f"{channel.name}: {self._flaw}"
        return channel.problem(now)

    def health(self, now: float) -> InputHealth:
        """This sensor's state, for diagnostics."""
        return dataclasses.replace(self.channel.health(now), problem=self.problem(now))

    def forget(self) -> None:
        """Start afresh after the clock has stepped back."""
        self.channel.forget()
        self._flawed_since, self._behind = math.inf, None


def _plausible(seen: Detection) -> bool:
    return seen.range_unknown or (
        -MAX_RANGE < seen.x < MAX_RANGE
        and -MAX_RANGE < seen.y < MAX_RANGE
        and -MAX_RELATIVE_SPEED < seen.vx < MAX_RELATIVE_SPEED
        and -MAX_RELATIVE_SPEED < seen.vy < MAX_RELATIVE_SPEED
        and 0.0 <= seen.width < MAX_WIDTH
    )


def _jumped_behind(detections: list[Detection], target_id: int | None) -> str:
    """A sensor that sees all round reports objects behind us, but never the target there."""
    ranges = [seen.x for seen in detections if seen.id == target_id and not seen.range_unknown]
    if ranges and max(ranges) < BEHIND_US:
        return f"negative range: the target is at x {max(ranges):g}"
    return ""
