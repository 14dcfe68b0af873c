"""Count findings over scenes, and bound their true rates."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from proving_ground.stress.findings import Finding, Kind, Severity

CONFIDENCE = 0.95
_LISTED = 1000  # findings of each kind; the rest are only counted


def upper_bound(count: int, scenes: int) -> float:
    """The one-sided Clopper-Pearson bound on a rate."""
    if count >= scenes:
        return 1.0
    ways = [
        math.lgamma(scenes + 1) - math.lgamma(hits + 1) - math.lgamma(scenes - hits + 1)
        for hits in range(count + 1)
    ]
    low, high = count / scenes, 1.0
    for _ in range(40):
        rate = (low + high) / 2
        hit, miss = math.log(rate), math.log1p(-rate)
        so_few = sum(math.exp(way + n * hit + (scenes - n) * miss) for n, way in enumerate(ways))
        low, high = (rate, high) if so_few > 1 - CONFIDENCE else (low, rate)
    return high


@dataclass(frozen=True)
class Rate:
    """How many scenes showed one kind, or any kind of one severity."""

    function: str
    severity: Severity
    kind: Kind | None
    count: int
    scenes: int

    @property
    def name(self) -> str:
        """In words."""
        return self.kind.words if self.kind else f"{self.severity.value}, of any kind"

    @property
    def share(self) -> float:
        """As measured."""
        return self.count / self.scenes if self.scenes else 0.0

    @property
    def bound(self) -> float:
        """The true share is no higher, with `CONFIDENCE`."""
        return upper_bound(self.count, self.scenes)


class Tally:
    """Its size does not grow with the number of scenes."""

    def __init__(self) -> None:
        self.scenes: Counter[str] = Counter()
        self.listed: dict[Kind, list[tuple[int, Finding]]] = {kind: [] for kind in Kind}
        self._counts: Counter[Kind | tuple[str, Severity]] = Counter()

    def add(self, function: str, seed: int, findings: Sequence[Finding]) -> None:
        """Count one scene."""
        self.scenes[function] += 1
        self._counts.update({(function, finding.kind.severity) for finding in findings})
        for finding in findings:
            self._counts[finding.kind] += 1
            if len(self.listed[finding.kind]) < _LISTED:
                self.listed[finding.kind].append((seed, finding))

    def judged(self, function: str) -> int:
        """A scene in which LSF never engaged shows nothing, and counts toward no rate."""
        idle = self._counts[Kind.NOT_ENGAGED] if function == Kind.NOT_ENGAGED.function else 0
        return self.scenes[function] - idle

    def rates(self) -> list[Rate]:
        """For each function and severity, the total and then each kind."""
        rates = []
        for function in self.scenes:
            for severity in Severity:
                judged = self.judged(function)
                if severity is not Severity.APART:
                    count = self._counts[function, severity]
                    rates.append(Rate(function, severity, None, count, judged))
                for kind in Kind:
                    if (kind.function, kind.severity) == (function, severity):
                        scenes = self.scenes[function] if kind is Kind.NOT_ENGAGED else judged
                        rates.append(Rate(function, severity, kind, self._counts[kind], scenes))
        return rates
