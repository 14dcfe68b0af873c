"""The faults of a replay: how long each lasted, its cause, and the parameter that bears on it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lsf_ldws_common.parameters import Config
from proving_ground.replay.cycle import PERIOD_SECONDS

MOST_CAUSES = 10

_NUMBER = re.compile(r"\d+(\.\d+)?")
_NOT_IN_TIME = re.compile(r"(?P<input>[a-z]+)(_\d+)?: .*\b(late|silent|nothing received)\b")


@dataclass
class _Cause:
    detail: str  # as first shown
    first: float  # s replayed
    cycles: int = 0


class Faults:
    """Causes that differ only in their numbers count as one."""

    def __init__(self, function: str, config: Config) -> None:
        self.cycles = 0
        self._function = function
        self._config = config
        self._causes: dict[str, _Cause] = {}

    def add(self, elapsed: float, detail: str) -> None:
        """Take one cycle that was spent in a fault."""
        self.cycles += 1
        name, _, rest = detail.partition(":")
        key = name + _NUMBER.sub("", rest)
        if key not in self._causes and len(self._causes) >= MOST_CAUSES:
            key = detail = "other causes, given in the CSV file"
        self._causes.setdefault(key, _Cause(detail, elapsed)).cycles += 1

    def lines(self, all_cycles: int) -> list[str]:
        """One for each cause, the longest first."""
        return [
            f"{self._function} fault for {cause.cycles * PERIOD_SECONDS:.1f} s "
            f"({100 * cause.cycles / all_cycles:.0f} % of the time), first at {cause.first:.1f} s: "
            f"{cause.detail.rstrip('.')}.{self._advice(cause.detail)}"
            for cause in sorted(self._causes.values(), key=lambda each: -each.cycles)
        ]

    def _advice(self, detail: str) -> str:
        found = _NOT_IN_TIME.match(detail)
        name = f"{found['input']}_timeout" if found else ""
        if not hasattr(self._config, name):
            return ""
        return (
            f" If that is normal for this sender, raise {name} "
            f"(now {getattr(self._config, name):g} s) in a --params file."
        )
