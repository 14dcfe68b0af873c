"""What a judge can find in a scene."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum


class Severity(Enum):
    """How a kind counts toward the verdict."""

    UNSAFE = "unsafe"
    NERVOUS = "nervous"
    APART = "counted apart"


class Kind(Enum):
    """Each kind of finding: its function, its severity and its words."""

    CONTACT = "lsf", Severity.UNSAFE, "avoidable contact"
    TOO_NEAR = "lsf", Severity.UNSAFE, "avoidably under 2 m"
    WEAK_BRAKING = "lsf", Severity.UNSAFE, "no full braking before an unavoidable contact"
    NO_TAKE_OVER = "lsf", Severity.UNSAFE, "missing take-over request"
    START_WITHOUT_GO = "lsf", Severity.UNSAFE, "start without go"
    DROPPED_HOLD = "lsf", Severity.UNSAFE, "dropped hold"
    ROLL_BACK = "lsf", Severity.UNSAFE, "roll-back"
    BRAKE_DIP = "lsf", Severity.UNSAFE, "dip in braking at a hand-over"
    OVER_LIMIT = "lsf", Severity.UNSAFE, "acceleration or deceleration over its limit"
    NEEDLESS_BRAKING = "lsf", Severity.NERVOUS, "braking with no cause"
    NEEDLESS_TAKE_OVER = "lsf", Severity.NERVOUS, "take-over request with no cause"
    UNAVOIDABLE = "lsf", Severity.APART, "unavoidable contact"
    HANDED_BACK = "lsf", Severity.APART, "LSF ended by itself, and said so"
    NOT_ENGAGED = "lsf", Severity.APART, "LSF never engaged"
    MISSED_DEPARTURE = "ldws", Severity.UNSAFE, "departure not warned of in time"
    NEEDLESS_WARNING = "ldws", Severity.NERVOUS, "warning with no cause"
    UNSEEN_DEPARTURE = "ldws", Severity.APART, "departure that the camera did not show"

    def __init__(self, function: str, severity: Severity, words: str) -> None:
        self.function = function
        self.severity = severity
        self.words = words


@dataclass(frozen=True)
class Finding:
    """One kind, where it first showed in a scene."""

    kind: Kind
    time: float  # s
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.kind.words} at {self.time:.1f} s" + (self.detail and f": {self.detail}")


def earliest_of_each_kind(findings: list[Finding]) -> list[Finding]:
    """A scene counts once for each kind."""
    by_kind: dict[Kind, Finding] = {}
    for finding in sorted(findings, key=lambda finding: finding.time):
        by_kind.setdefault(finding.kind, finding)
    return list(by_kind.values())
