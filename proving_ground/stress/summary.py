"""Turn a tally into a verdict, for the terminal and the report's files."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from proving_ground.results import ISO_22178, PNST_386, Check, Result
from proving_ground.stress.findings import Severity
from proving_ground.stress.rates import CONFIDENCE, Rate, Tally
from proving_ground.stress.search import Case

TITLES = {"lsf": "Low speed following", "ldws": "Lane departure warning"}
_STANDARDS = {"lsf": ISO_22178, "ldws": PNST_386}
_SEEDS_SHOWN = 8


def seeds_of(tally: Tally, rate: Rate) -> str:
    """The first seeds that show a kind."""
    listed = tally.listed[rate.kind][:_SEEDS_SHOWN] if rate.kind else []
    more = " …" if listed and rate.count > len(listed) else ""
    return " ".join(str(seed) for seed, _ in listed) + more


def results_of(tally: Tally, most_nervous: float) -> list[Result]:
    """No scene may be unsafe, and no more than `most_nervous` per cent nervous."""
    results = []
    for rate in tally.rates():
        standard = _STANDARDS[rate.function]
        if rate.severity is Severity.UNSAFE and rate.kind:
            check = Check(standard, "stress", f"No scene with: {rate.name}", "scenes")
            seeds = seeds_of(tally, rate)
            result = check.at_most(rate.count, 0, seeds and f"seeds {seeds}")
        elif rate.severity is Severity.NERVOUS and not rate.kind:
            check = Check(standard, "stress", "Share of nervous scenes", "%")
            result = check.at_most(100 * rate.count / max(rate.scenes, 1), most_nervous)
        else:
            continue
        results.append(result if rate.scenes else check.holds(False, "LSF engaged in no scene"))
    return results


def records_of(tally: Tally, cases: Sequence[Case]) -> dict[str, Any]:
    """What results.json holds besides the verdict."""
    shrunk = {(case.seed, case.finding.kind): case.scene for case in cases}
    rates = [
        {
            "function": rate.function,
            "severity": rate.severity.value,
            "kind": rate.kind.name.lower() if rate.kind else "any",
            "count": rate.count,
            "scenes": rate.scenes,
            "upper_bound": rate.bound,
        }
        for rate in tally.rates()
    ]
    findings = [
        {
            "function": kind.function,
            "severity": kind.severity.value,
            "kind": kind.name.lower(),
            "seed": seed,
            "time": round(float(finding.time), 2),
            "detail": finding.detail,
            "simplest_scene": shrunk.get((seed, kind)),
        }
        for kind, listed in tally.listed.items()
        for seed, finding in listed
    ]
    return {"confidence": CONFIDENCE, "rates": rates, "findings": findings}


def table(tally: Tally) -> str:
    """The totals, and each kind that occurred."""
    lines = []
    for function in tally.scenes:
        title = f"{TITLES[function]}, {tally.judged(function)} scenes"
        lines.append(f"{title:<52}{'count':>6}{'rate':>9}{'at most':>9}  seeds")
        for rate in tally.rates():
            if rate.function == function and (rate.count or not rate.kind):
                apart = rate.severity is Severity.APART
                name = f"({rate.name})" if apart else "  " * bool(rate.kind) + rate.name
                figures = f"{rate.count:>6}{rate.share:>9.2%}{rate.bound:>9.2%}"
                lines.append(f"  {name:<50}{figures}  {seeds_of(tally, rate)}".rstrip())
    return "\n".join(lines)
