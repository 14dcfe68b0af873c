"""One stamped input: bad samples are dropped, and a lasting lack of good ones is a problem."""

from __future__ import annotations

import math
from collections import deque
from dataclasses import dataclass
from typing import Generic, TypeVar

Sample = TypeVar("Sample")

# Covers a coarse /clock and the skew between two synchronised hosts.
FUTURE_TOLERANCE = 0.1  # s
# No transport delays a message this long; its stamp comes from elsewhere.
OTHER_CLOCK_OFFSET = 60.0  # s


@dataclass(frozen=True, slots=True)
class InputHealth:
    """One input as diagnostics show it."""

    name: str
    problem: str  # empty while good samples keep coming
    age: float  # s since the newest good sample was measured; infinite if there is none
    dropped: int
    last_drop: str  # why the last bad sample was dropped


class InputChannel(Generic[Sample]):
    """Queues samples as they arrive and judges their stamps once the time is known."""

    def __init__(
        self, name: str, timeout: float, *, backlog: int = 256, allow_repeats: bool = False
    ) -> None:
        """With `allow_repeats`, a changed sample is taken although its stamp has not moved."""
        self.name = name
        self.timeout = timeout
        self.latest: Sample | None = None
        self.stamp = -math.inf
        self._allow_repeats = allow_repeats
        self._queue: deque[tuple[float, Sample]] = deque(maxlen=backlog)
        self._dropped = 0
        self._last_drop = ""
        self._dropping = False

    def put(self, stamp: float, sample: Sample) -> None:
        """Queue a sample whose values are plausible."""
        self._queue.append((float(stamp), sample))

    def drop(self, cause: str) -> None:
        """Note that a bad sample arrived."""
        self._dropped += 1
        self._last_drop = cause
        self._dropping = True

    def drain(self, now: float) -> list[tuple[float, Sample]]:
        """Return the queued samples that have good stamps, oldest first."""
        good = []
        while self._queue:
            stamp, sample = self._queue.popleft()
            if cause := self._stamp_problem(stamp, sample, now):
                self.drop(cause)
                continue
            if stamp > self.stamp:
                self._dropping = False
            self.stamp, self.latest = stamp, sample
            good.append((stamp, sample))
        return good

    def problem(self, now: float) -> str:
        """Why this input cannot be used, beginning with its name; empty if it can."""
        if now - self.stamp <= self.timeout:
            return ""
        if self._dropping:
            return f"{self.name}: {self._last_drop}"
        return f"{self.name}: {'nothing received' if self.latest is None else 'silent'}"

    def health(self, now: float) -> InputHealth:
        """This input's state, for diagnostics."""
        return InputHealth(
            self.name, self.problem(now), now - self.stamp, self._dropped, self._last_drop
        )

    def forget(self) -> None:
        """Start afresh after the clock has stepped back. Queued samples are still judged."""
        self.latest = None
        self.stamp = -math.inf
        self._dropping = False

    def _stamp_problem(self, stamp: float, sample: Sample, now: float) -> str:
        age = now - stamp
        if not math.isfinite(stamp):
            return "stamp is not a finite number"
        if stamp == self.stamp:
            changed = self._allow_repeats and sample != self.latest
            return "" if changed else "frozen: the same stamp repeats"
        if stamp == 0.0 and age > self.timeout:
            return "stamped zero"
        if abs(age) > OTHER_CLOCK_OFFSET:
            return "stamped by another clock (check use_sim_time)"
        if age < -FUTURE_TOLERANCE:
            return f"stamped {-age:.1f} s in the future"
        if age > self.timeout:
            return f"{age:.1f} s late"
        return "out of order" if stamp < self.stamp else ""
