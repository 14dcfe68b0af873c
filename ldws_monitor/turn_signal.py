"""Whether the driver has announced a move to one side (PNST 386-2019 3.4)."""

from __future__ import annotations

import math

BLINK_GAP = 1.0  # s; a lamp signal that is dark for less is still the same signal
STEADY_MOVE = 0.12  # m/s toward the side: the announced lane change is still under way
MOVE_HOLD = 0.5  # s
LONGEST_APPROACH = 3.0  # s past the hold; a move that takes longer to the marking is a drift


class TurnSignal:
    """One side's signal. It covers one lane change, also if that begins after a short tap."""

    def __init__(self) -> None:
        self._lit = -math.inf
        self._until = self._due = -math.inf
        self._used = False

    def light(self, now: float, hold: float) -> None:
        """The signal is on."""
        if now - self._lit > BLINK_GAP:
            self._used = False
        self._lit = now
        if not self._used:
            self._until, self._due = now + hold, now + hold + LONGEST_APPROACH

    def withdraw(self) -> None:
        """The announcement is over: the lane change is done, or the other side is signalled."""
        self._used = True
        self._until = -math.inf

    def announces(self, now: float, rate: float, at_marking: bool = True) -> bool:
        """A move to this side is intended. `rate` is our speed toward it."""
        if now <= self._until and rate >= STEADY_MOVE and (at_marking or now <= self._due):
            self._until = max(self._until, now + MOVE_HOLD)
        return now <= self._until or now - self._lit <= BLINK_GAP
