"""One stamped input: bad samples are dropped, and a lasting lack of good ones is a problem."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

Sample = TypeVar("Sample")

# Covers a coarse /clock and the skew between two synchronised hosts.
FUTURE_TOLERANCE = 0.1  # s
# No transport delays a message this long; its stamp comes from elsewhere.
OTHER_CLOCK_OFFSET = 60.0  # s
JITTER = 0.07  # s by which a sample may be overdue before the input counts as old
SILENT_PERIODS = 2.0  # without a sample, from which an input is silent and not late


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
        self,
        name: str,
        timeout: float,
        *,
        backlog: int = 256,
        allow_repeats: bool = False,
        parameter: str = "",
    ) -> None:
        """With `allow_repeats`, a changed sample is taken although its stamp has not moved.

        `parameter` names what sets the timeout, if that is not NAME_timeout.
        """
        self.name = name
        self.timeout = timeout
        self.latest: Sample | None = None
        self.stamp = -math.inf
        self.period = 0.0  # s between good samples, averaged; 0 until two have come
        self.arrived = -math.inf  # when the newest good sample was taken from the queue
        self._advice = f"{parameter or f'{name}_timeout'} is {timeout:g} s"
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

    def drain(
        self, now: float, check: Callable[[float, Sample], str] | None = None
    ) -> list[tuple[float, Sample]]:
        """Return the queued samples that have good stamps, oldest first.

        `check` may refuse one of them by naming its flaw.
        """
        good = []
        while self._queue:
            stamp, sample = self._queue.popleft()
            if cause := self._stamp_problem(stamp, sample, now) or (check and check(stamp, sample)):
                self.drop(cause)
                continue
            if stamp > self.stamp:
                self._dropping, self.arrived = False, now
                if self.latest is not None:
                    interval = min(stamp - self.stamp, 2 * self.timeout)
                    self.period += (interval - self.period) / (8 if self.period else 1)
            self.stamp, self.latest = stamp, sample
            good.append((stamp, sample))
        return good

    def is_current(self, now: float) -> bool:
        """No sample is overdue."""
        return now - self.arrived <= self.period + JITTER

    def problem(self, now: float) -> str:
        """Why this input cannot be used, beginning with its name; empty if it can."""
        if now - self.stamp <= self.timeout:
            return ""
        if self._dropping:
            return f"{self.name}: {self._last_drop}"
        if self.latest is None:
            return f"{self.name}: nothing received"
        delay = self.arrived - self.stamp
        if now - self.arrived > SILENT_PERIODS * (self.period or delay):
            return f"{self.name}: silent"
        spacing = f", every {self.period:.2f} s" if self.period else ""
        return f"{self.name}: {delay:.2f} s late{spacing}; {self._advice}"

    def health(self, now: float) -> InputHealth:
        """This input's state, for diagnostics."""
        return InputHealth(
            self.name, self.problem(now), now - self.stamp, self._dropped, self._last_drop
        )

    def forget(self) -> None:
        """Start afresh after the clock has stepped back. Queued samples are still judged."""
        self.latest = None
        self.stamp = self.arrived = -math.inf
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
            return f"{age:.1f} s late; {self._advice}"
        return "out of order" if stamp < self.stamp else ""
