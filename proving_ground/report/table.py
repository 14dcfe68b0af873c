"""Arrange results by standard and clause."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from proving_ground.results import Outcome, Result, worst


@dataclass(frozen=True)
class Row:
    """Every run of one check, and the run that speaks for them."""

    worst: Result
    runs: int
    passed: int


def rows_by_standard(results: Iterable[Result]) -> dict[str, list[Row]]:
    """One row for each check, in the order of the clauses."""
    checks: dict[str, dict[tuple[str, str], list[Result]]] = {}
    for result in results:
        of_standard = checks.setdefault(result.standard, {})
        of_standard.setdefault((result.clause, result.check), []).append(result)
    return {
        standard: sorted(map(_row, of_standard.values()), key=_clause_order)
        for standard, of_standard in checks.items()
    }


def _row(results: list[Result]) -> Row:
    passed = sum(result.outcome is Outcome.PASSED for result in results)
    return Row(worst(results), len(results), passed)


def _clause_order(row: Row) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", row.worst.clause)]
