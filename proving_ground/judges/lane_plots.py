"""Warning points between the two warning lines, as a plot."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from proving_ground.judges import lane_limits as limits
from proving_ground.judges.lane_events import SIDES, LanePoint
from proving_ground.plots import Panel, Plot, Series

SHOWN_RATE = 1.1  # m/s, at least; past both bends of the earliest line


def warning_plot(warnings: Sequence[LanePoint], vehicle_kind: str) -> Plot:
    """The warnings of one drive, by side."""
    by_side = {side: [point for point in warnings if point.side == side] for side in SIDES}
    return grouped_warning_plot(by_side, vehicle_kind)


def grouped_warning_plot(groups: Mapping[str, Sequence[LanePoint]], vehicle_kind: str) -> Plot:
    """One cloud of points for each label."""
    seen = [point.rate for group in groups.values() for point in group if math.isfinite(point.rate)]
    lines = (limits.NEAREST_EARLIEST_LINE, limits.FURTHEST_EARLIEST_LINE)
    bends = [line / limits.EARLIEST_TIME_TO_CROSSING for line in lines]
    rates = [0.0, *bends, max([SHOWN_RATE, *seen])]
    series = [
        Series(
            label, [point.rate for point in group], [point.distance for point in group], "points"
        )
        for label, group in groups.items()
    ]
    series += [
        Series("earliest line", rates, [limits.earliest_line(rate) for rate in rates], "limit"),
        Series("latest line", rates, [limits.LATEST_LINE[vehicle_kind]] * len(rates), "limit"),
    ]
    return Plot(
        f"Lane warnings between the two lines: {vehicle_kind}",
        "rate of departure (m/s)",
        [Panel("wheel to boundary (m)", series)],
        "PNST 386-2019 3.3.2. Each point is where a warning began; 0 is the marking's centre.",
    )
