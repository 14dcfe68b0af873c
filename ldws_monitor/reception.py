"""The inputs of lane departure warning, and what is wrong with them."""

from __future__ import annotations

import math
from collections import deque
from typing import Any

from ldws_monitor.config import LdwsConfig
from ldws_monitor.inputs import Absence, Ego, LaneFrame, Marking, MarkingKind, Mount, Switches
from ldws_monitor.line import SLOWEST_FRAME_PERIOD
from lsf_ldws_common.channel import InputChannel, InputHealth

FRAMES_FOR_RATE = 6  # so many gaps in a row are no longer lost frames
_ABSENCES: dict[int, Absence] = {absence.value: absence for absence in Absence}


def _absence(marking: Marking | None) -> Absence | None:
    return _ABSENCES.get(marking.kind) if marking and marking.confidence == 0 else None


class Reception:
    """One channel an input. Pedals are optional: without them, braking suppresses nothing."""

    def __init__(self, config: LdwsConfig) -> None:
        self.lanes: InputChannel[LaneFrame] = InputChannel("lanes", 0.0)
        self.odometry: InputChannel[Ego] = InputChannel("odometry", 0.0)
        self.switches: InputChannel[Switches] = InputChannel("switches", 0.0, allow_repeats=True)
        self.pedals: InputChannel[float] = InputChannel("pedals", 0.0, allow_repeats=True)
        self._required: tuple[InputChannel[Any], ...] = (self.lanes, self.odometry, self.switches)
        self.channels = {channel.name: channel for channel in (*self._required, self.pedals)}
        self.slow_period = 0.0  # s between frames if they come too seldom, else 0
        self._frame_gaps: deque[float] = deque(maxlen=FRAMES_FOR_RATE)
        self.configure(config)

    def configure(self, config: LdwsConfig) -> None:
        """Take over the timeouts."""
        self._config = config
        for name, channel in self.channels.items():
            channel.timeout = getattr(config, f"{name}_timeout")

    def put_frame(
        self, stamp: float, markings: tuple[Marking | None, ...], mount: Mount, sensor_fault: bool
    ) -> None:
        """Queue a frame of a left and a right marking. One bad marking does not spoil the other."""
        causes = ["" if marking is None else marking.implausible() for marking in markings]
        left, right = (
            marking if not cause and self._is_seen(marking) else None
            for marking, cause in zip(markings, causes, strict=True)
        )
        for side, cause in zip(("left", "right"), causes, strict=True):
            if cause:
                self.lanes.drop(f"{side} {cause}")
        if cause := mount.implausible():
            self.lanes.drop(f"the frame's {cause}")
        elif left and right and left.offset < right.offset:
            self.lanes.drop("the left marking lies right of the right one (left is positive)")
        elif left or right or sensor_fault or not any(causes):
            absences = _absence(markings[0]), _absence(markings[1])
            self.lanes.put(stamp, LaneFrame(left, right, mount, sensor_fault, absences))

    @property
    def absences(self) -> tuple[Absence | None, Absence | None]:
        """Why the newest frame has no left and no right marking, if it says."""
        return self.lanes.latest.absences if self.lanes.latest else (None, None)

    def frames(self, now: float) -> list[tuple[float, LaneFrame]]:
        """The new good frames, oldest first."""
        previous = self.lanes.stamp
        frames = self.lanes.drain(now)
        for stamp, _ in frames:
            if math.isfinite(previous):
                self._frame_gaps.append(stamp - previous)
                shortest = min(self._frame_gaps)
                self.slow_period = shortest if shortest > SLOWEST_FRAME_PERIOD else 0.0
            previous = stamp
        return frames

    def stalest(self, now: float, started: float) -> tuple[str, float]:
        """The problem of the needed input that has been bad for longest, and for how long."""
        problem, lasted = "", -math.inf
        for channel in self._required:
            if now - channel.stamp > channel.timeout:
                age = now - max(channel.stamp, started)
                if age > lasted:
                    problem, lasted = channel.problem(now), age
        return problem, lasted

    def health(self, now: float) -> list[InputHealth]:
        """Each needed input, and the pedals once any sample of them has come."""
        pedals = self.pedals.health(now)
        optional = [pedals] if self.pedals.latest is not None or pedals.dropped else []
        return [channel.health(now) for channel in self._required] + optional

    def forget(self) -> None:
        """Start afresh after the clock has stepped back."""
        self._frame_gaps.clear()
        self.slow_period = 0.0
        for channel in self.channels.values():
            channel.forget()

    def _is_seen(self, marking: Marking | None) -> bool:
        return (
            marking is not None
            and marking.confidence >= self._config.min_confidence
            and marking.kind != MarkingKind.VIRTUAL
        )
