"""Write a verdict as report.html, junit.xml and results.json, and sum it up for the terminal."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from lsf_ldws_common.package_data import version
from proving_ground.plots import Plot, merged
from proving_ground.report.page import render
from proving_ground.report.table import rows_by_standard
from proving_ground.results import Outcome, Result, verdict

FILES = ("report.html", "junit.xml", "results.json")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True, kw_only=True)
class Report:
    """All that a verdict rests on."""

    title: str
    results: Sequence[Result]
    plots: Sequence[Plot] = ()
    facts: Mapping[str, object] = field(default_factory=dict)  # such as files and seeds
    parameters: Mapping[str, Mapping[str, object]] = field(default_factory=dict)  # by node
    records: Mapping[str, object] = field(default_factory=dict)  # further keys of results.json

    @property
    def tally(self) -> str:
        """How many distinct checks ended each way, in words. Repeating one adds nothing."""
        worst = [row.worst for rows in rows_by_standard(self.results).values() for row in rows]
        counts = Counter(result.outcome for result in worst)
        shown = [each for each in Outcome if counts[each] or each is Outcome.FAILED]
        judged = {(each.standard, each.clause) for each in worst if each.passed is not None}
        outcomes = ", ".join(f"{outcome.value}: {counts[outcome]}" for outcome in shown)
        return f"{outcomes}; clauses judged: {len(judged)}"


def write_report(folder: Path, report: Report, template: str = "verdict.html", **more: Any) -> None:
    """Write `FILES`. Another template extends verdict.html, and is given `more` as well."""
    page = render(
        template,
        title=report.title,
        report=report,
        verdict=verdict(report.results),
        standards=rows_by_standard(report.results),
        plots=sorted(merged(report.plots), key=_shows_one_run),
        **more,
    )
    for name, text in zip(FILES, (page, _junit(report), _json(report)), strict=True):
        (folder / name).write_text(text, encoding="utf-8", errors="backslashreplace")


def summary(report: Report) -> str:
    """A line for the worst run of each failed check, and then the verdict."""
    lines = [
        f"FAILED {row.worst.standard} {row.worst.clause} {_name(row.worst)}: {_finding(row.worst)}"
        for rows in rows_by_standard(report.results).values()
        for row in rows
        if row.worst.outcome is Outcome.FAILED
    ]
    return "\n".join(
        [*lines, f"{verdict(report.results).value.upper()} (distinct checks {report.tally})"]
    )


def _shows_one_run(plot: Plot) -> bool:
    """Clouds of points, which sum up many runs, come before the histories."""
    return not any(series.style == "points" for panel in plot.panels for series in panel.series)


def _name(result: Result) -> str:
    seed = "" if result.seed is None else f"seed {result.seed}"
    run = "; ".join(filter(None, (result.case, seed)))
    return f"{result.check} [{run}]" if run else result.check


def _finding(result: Result) -> str:
    if result.measured is None or result.limit is None:
        return result.detail or result.outcome.value
    value = f"{result.measured:.2f} against a limit of {result.limit:.2f} {result.unit}".strip()
    return f"{value}, {result.detail}" if result.detail else value


def _json(report: Report) -> str:
    """`results` holds the judged checks, so that each `passed` there is true or false."""
    records = [
        {**asdict(result), "outcome": result.outcome.value, "passed": result.passed}
        for result in report.results
    ]
    document = {
        "verdict": verdict(report.results).value,
        "version": version(),
        "facts": report.facts,
        "parameters": report.parameters,
        **report.records,
        "results": [record for record in records if record["passed"] is not None],
        "unjudged": [record for record in records if record["passed"] is None],
    }
    return json.dumps(document, indent=1, default=str, allow_nan=False) + "\n"


def _junit(report: Report) -> str:
    root = ElementTree.Element("testsuites", _totals(report.title, report.results))
    for standard in dict.fromkeys(result.standard for result in report.results):
        results = [result for result in report.results if result.standard == standard]
        suite = ElementTree.SubElement(root, "testsuite", _totals(standard, results))
        for result in results:
            clause = f"{standard} {result.clause}"
            case = ElementTree.SubElement(suite, "testcase", classname=clause, name=_name(result))
            if result.passed is None:
                why = f"{result.outcome.value}: {result.detail}"
                ElementTree.SubElement(case, "skipped", message=why)
            elif not result.passed:
                ElementTree.SubElement(case, "failure", message=_finding(result))
    ElementTree.indent(root)
    text = _NOT_XML.sub("?", ElementTree.tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'


def _totals(name: str, results: Sequence[Result]) -> dict[str, str]:
    counts = Counter(result.passed for result in results)
    totals = {"tests": len(results), "failures": counts[False], "skipped": counts[None]}
    return {"name": name, "errors": "0", **{key: str(count) for key, count in totals.items()}}
