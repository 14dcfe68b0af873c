"""Compare ROS time with the steady clock, to tell a step, a stop and a stalled loop apart."""

from __future__ import annotations

import math

# Longer than the tick of a 10 Hz /clock, the coarsest in common use.
STOPPED_AFTER = 0.25  # s
STALL = 0.1  # s between two cycles: five periods
STEP = 0.1  # s by which the system clock and the steady clock part in one cycle
REMEMBERED_FOR = 5.0  # s, so that a brief event reaches whoever reads diagnostics


class ClockWatch:
    """Told both clocks at each cycle."""

    def __init__(self, *, simulated: bool) -> None:
        self._simulated = simulated
        self._now = self._steady = math.nan
        self._last_moved = self._event_time = -math.inf
        self._event = ""
        self.begun = not simulated
        self.rewound = False  # in this cycle, as when a bag loops
        self.stopped = ""  # why time stands still; empty while it runs

    def observe(self, now: float, steady: float) -> None:
        """Note this cycle's ROS time and steady time, in seconds."""
        advance, interval = now - self._now, steady - self._steady
        self._now, self._steady = now, steady
        if interval > STALL:
            self._note(f"the loop stalled for {interval:.2f} s")
        if self._simulated:
            self._observe_simulated(advance, interval)
        elif abs(step := advance - interval) > STEP:
            self._note(f"the clock stepped {'forward' if step > 0 else 'back'} {abs(step):.2f} s")

    @property
    def recent_event(self) -> str:
        """The last step or stall, for a few seconds after it; otherwise empty."""
        return self._event if self._steady - self._event_time < REMEMBERED_FOR else ""

    def _observe_simulated(self, advance: float, interval: float) -> None:
        self.rewound = advance < 0
        if self.rewound:
            self._note(f"/clock went back {-advance:.2f} s: started afresh")
        # After a stall of our own, the newest /clock may still be waiting to be read.
        if advance != 0 or (interval > STALL and not self.stopped):
            self._last_moved = self._steady
        self.begun = self.begun or self._now != 0
        if not self.begun:
            self.stopped = "/clock: nothing received, and use_sim_time is true"
        elif self._steady - self._last_moved > STOPPED_AFTER:
            self.stopped = "/clock: stopped"
        else:
            self.stopped = ""

    def _note(self, event: str) -> None:
        self._event, self._event_time = event, self._steady
