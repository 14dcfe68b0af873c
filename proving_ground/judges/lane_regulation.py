"""The lane departure warning test of EU 2021/646."""

from __future__ import annotations

from collections.abc import Sequence

from proving_ground.judges.lane_limits import EU_LATEST_PAST_EDGE
from proving_ground.judges.lane_trace import LaneDeclared, LaneTrace
from proving_ground.judges.lane_warnings import find_drifts
from proving_ground.results import EU_2021_646, Check, Result, worst


def judge_regulation(clause: str, traces: Sequence[LaneTrace], marking_width: float) -> Result:
    """The worst of these runs, measured from the inner edge of a marking this wide."""
    check = Check(EU_2021_646, clause, "Wheel to the marking's inner edge at the warning", "m")
    results = [
        check.at_least(drift.distance - marking_width / 2, -EU_LATEST_PAST_EDGE, drift.words)
        for trace in traces
        for drift in find_drifts(trace, LaneDeclared(), must_work=True)
    ]
    return worst(results or [check.not_judged("no departure that called for a warning")])
