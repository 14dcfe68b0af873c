"""The result record, and the three files that a verdict is written to."""

import json
import math
from xml.etree import ElementTree

import pytest

from proving_ground.plots import Panel, Plot, Series, merged
from proving_ground.report.files import Report, summary, write_report
from proving_ground.report.table import rows_by_standard
from proving_ground.results import ISO_22178, Check, Outcome, in_case, verdict

GAP = Check(ISO_22178, "6.3.2.1", "Clearance", "m")
SYMBOLS = Check(ISO_22178, "6.4.4", "Symbols").needs_vehicle("no display is simulated")
UNSEEN = Check(ISO_22178, "6.6", "Brake light").not_judged("never braked")


def written(folder, **fields):
    write_report(folder, Report(title="Title", **fields))
    document = json.loads((folder / "results.json").read_text())
    page = (folder / "report.html").read_text(encoding="utf-8")
    return page, ElementTree.parse(folder / "junit.xml").getroot(), document


def test_the_margin_is_the_distance_to_the_nearer_limit_and_negative_beyond_it():
    results = [GAP.at_least(3, 2), GAP.at_most(3, 2), GAP.between(4.5, 2, 5), GAP.between(1, 2, 5)]
    assert [(each.passed, each.limit, each.margin) for each in results] == [
        (True, 2, 1),
        (False, 2, -1),
        (True, 5, 0.5),
        (False, 2, -1),
    ]


@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_a_value_that_is_not_finite_fails_and_still_gives_valid_json(tmp_path, value):
    results = [GAP.at_most(value, 2.0), GAP.between(value, 1.0, 2.0)]
    _, _, document = written(tmp_path, results=results)
    assert [(each["passed"], each["measured"]) for each in document["results"]] == [
        (False, None)
    ] * 2


def test_what_was_not_judged_is_never_shown_as_passed(tmp_path):
    page, junit, document = written(tmp_path, results=[SYMBOLS, UNSEEN])
    assert verdict([SYMBOLS, UNSEEN]) is Outcome.NOT_JUDGED
    assert 'badge passed"' not in page and 'banner not_judged"' in page
    assert (junit.get("skipped"), len(junit.findall(".//skipped"))) == ("2", 2)
    assert document["results"] == []
    assert [each["outcome"] for each in document["unjudged"]] == ["needs the vehicle", "not judged"]


def test_one_failed_run_among_many_is_the_verdict_and_the_row(tmp_path):
    results = [GAP.at_least(3.0, 2.0), *in_case("bad", [GAP.at_least(1.5, 2.0)]), SYMBOLS]
    page, junit, document = written(tmp_path, results=results)
    row = rows_by_standard(results)[ISO_22178][0]
    assert (row.worst.case, row.passed, row.runs) == ("bad", 1, 2)
    assert page.index('banner failed"') < page.index("<table") and "−0.50" in page
    assert (junit.get("failures"), document["verdict"]) == ("1", "failed")
    assert summary(Report(title="", results=results)).startswith(
        "FAILED ISO 22178 6.3.2.1 Clearance [bad]: 1.50 against a limit of 2.00 m"
    )


def test_rows_are_in_the_order_of_their_clauses():
    clauses = ["6.10", "7.3", "6.3.2.1", "6.3.2", "6.9"]
    results = [Check(ISO_22178, clause, "check").holds(True) for clause in clauses]
    ordered = [row.worst.clause for row in rows_by_standard(results)[ISO_22178]]
    assert ordered == ["6.3.2", "6.3.2.1", "6.9", "6.10", "7.3"]


def test_text_stays_text_and_the_page_needs_no_other_file(tmp_path):
    text = "<script>&$\\x{$\x01"
    plot = Plot(text, text[:-1], [Panel(text[:-1], [Series("a", [0, 1], [0, 1])])])
    results = in_case(text, [GAP.holds(False, text)])
    page, junit, _ = written(tmp_path, results=results, plots=[plot], facts={text: text})
    assert "<script" not in page and "<link" not in page and "url(" not in page
    assert page.count("src=") == page.count('src="data:image/png') == 1
    assert junit.find(".//failure").get("message") == text[:-1] + "?"


def test_plots_of_one_title_pool_their_points_and_keep_one_limit():
    def plot(x):
        series = [Series("seen", [x], [1.0], "points"), Series("limit", [0, 9], [5, 5], "limit")]
        return Plot("title", "x", [Panel("y", series)])

    (pooled,) = merged([plot(1.0), plot(2.0)])
    points, limit = pooled.panels[0].series
    assert (list(points.x), limit.x) == ([1.0, 2.0], [0, 9])


def test_repeating_a_check_does_not_raise_the_count():
    gap, light = Check(ISO_22178, "6.3.2.1", "Gap"), Check(ISO_22178, "6.6", "Light")
    results = [gap.holds(True)] * 50 + [light.holds(True)] * 50 + [light.holds(False)]
    assert Report(title="", results=results).tally == "passed: 1, failed: 1; clauses judged: 2"
