"""The record of one check, shared by every judge and report."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum

ISO_22178 = "ISO 22178"
PNST_386 = "PNST 386-2019"
EU_2021_646 = "EU 2021/646"


class Outcome(Enum):
    """How a check ended. Only `PASSED` is ever shown as passed."""

    PASSED = "passed"
    FAILED = "failed"
    NOT_JUDGED = "not judged"
    NEEDS_VEHICLE = "needs the vehicle"


@dataclass(frozen=True, slots=True)
class Result:
    """One check on one run. A negative margin is a broken limit."""

    standard: str
    clause: str
    check: str  # what is required; the report has one row for each clause and check
    outcome: Outcome
    case: str = ""  # which run
    measured: float | None = None
    limit: float | None = None
    margin: float | None = None
    unit: str = ""
    detail: str = ""
    seed: int | None = None

    @property
    def passed(self) -> bool | None:
        """True or False for a judged check, and None for any other."""
        return {Outcome.PASSED: True, Outcome.FAILED: False}.get(self.outcome)


@dataclass(frozen=True, slots=True)
class Check:
    """One requirement of a clause; its methods give the result of measuring it."""

    standard: str
    clause: str
    name: str
    unit: str = ""

    def at_most(self, measured: float, limit: float, detail: str = "") -> Result:
        """Pass if the value does not exceed the limit. NaN fails."""
        return self._compared(measured, limit, limit - measured, detail)

    def at_least(self, measured: float, limit: float, detail: str = "") -> Result:
        """Pass if the value reaches the limit. NaN fails."""
        return self._compared(measured, limit, measured - limit, detail)

    def between(self, measured: float, low: float, high: float, detail: str = "") -> Result:
        """Pass if the value lies between two limits; the nearer one is reported."""
        if measured - low <= high - measured:
            return self.at_least(measured, low, detail)
        return self.at_most(measured, high, detail)

    def holds(self, condition: bool, detail: str = "") -> Result:
        """Pass if the condition is true, for a requirement with no number to it."""
        return self._result(Outcome.PASSED if condition else Outcome.FAILED, detail)

    def not_judged(self, why: str) -> Result:
        """The run holds too little to tell."""
        return self._result(Outcome.NOT_JUDGED, why)

    def needs_vehicle(self, why: str) -> Result:
        """No software can show this."""
        return self._result(Outcome.NEEDS_VEHICLE, why)

    def _result(self, outcome: Outcome, detail: str) -> Result:
        return Result(self.standard, self.clause, self.name, outcome, unit=self.unit, detail=detail)

    def _compared(self, measured: float, limit: float, margin: float, detail: str) -> Result:
        return replace(
            self.holds(margin >= 0, detail),
            measured=_finite(measured),
            limit=_finite(limit),
            margin=_finite(margin),
        )


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def in_case(case: str, results: Iterable[Result]) -> list[Result]:
    """The same results, named after the run they came from."""
    return [replace(result, case=case) for result in results]


def worst(results: Iterable[Result]) -> Result:
    """The result that speaks for several: a failure first, then the smallest margin."""
    rank = [Outcome.FAILED, Outcome.PASSED, Outcome.NOT_JUDGED, Outcome.NEEDS_VEHICLE].index

    def badness(result: Result) -> tuple[int, float]:
        return rank(result.outcome), math.inf if result.margin is None else result.margin

    return min(results, key=badness)


def verdict(results: Iterable[Result]) -> Outcome:
    """Failed if anything failed, passed if anything else passed, and otherwise not judged."""
    outcomes = {result.outcome for result in results}
    if Outcome.FAILED in outcomes:
        return Outcome.FAILED
    return Outcome.PASSED if Outcome.PASSED in outcomes else Outcome.NOT_JUDGED
