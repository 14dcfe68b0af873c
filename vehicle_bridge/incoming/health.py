"""What the bridge's diagnostics say of each topic that it reads."""

from __future__ import annotations

import math
from dataclasses import dataclass

from vehicle_bridge.incoming.plain import Converted, Refused

SILENCE = 1.0  # s


@dataclass(slots=True)
class SourceHealth:
    """When a topic was last heard, converted and refused."""

    topic: str  # as the parameter names it
    on_change: bool
    optional: bool = False  # no problem until it has been heard
    heard: float = -math.inf
    converted: float = -math.inf
    refused: float = -math.inf
    last_refusal: str = ""

    @property
    def state(self) -> str:
        """What there is to say while nothing is wrong."""
        return "ok" if self.heard > -math.inf else "nothing received; not every vehicle sends it"

    def note(self, outputs: list[Converted | Refused], now: float) -> None:
        """Record what came of one message."""
        self.heard = now
        refusals = (output.cause for output in outputs if isinstance(output, Refused))
        # A merged message that waits for another topic is no fault of this one.
        causes = [cause for cause in refusals if cause.startswith(f"{self.topic}: ")]
        if causes:
            self.refused, self.last_refusal = now, causes[0]
        else:
            self.converted = now

    def problem(self, now: float) -> str:
        """Why nothing comes of a periodic topic; empty if something does."""
        if self.optional and self.heard == -math.inf:
            return ""
        if self.on_change or now - self.converted <= SILENCE:
            return ""
        return self.warning(now) or f"{self.topic}: silent"

    def warning(self, now: float) -> str:
        """Why a message was refused just now, or that none has ever come; otherwise empty."""
        if self.heard == -math.inf:
            return "" if self.optional else f"{self.topic}: nothing received"
        return self.last_refusal if now - self.refused <= SILENCE else ""
