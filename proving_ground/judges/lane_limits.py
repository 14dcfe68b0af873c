"""The judges' own copy of the limits of PNST 386-2019 and EU 2021/646."""

from __future__ import annotations

# 3.2 and 4: each class's radius in m, and its test speeds in m/s.
CLASS_RADIUS = {1: 500.0, 2: 250.0}
CLASS_SPEEDS = {1: (20.0, 22.0), 2: (17.0, 19.0)}

# 3.3.2, in m from the wheel to the boundary, positive inside the lane.
LATEST_LINE = {"car": -0.3, "truck": -1.0}
NEAREST_EARLIEST_LINE = 0.75
FURTHEST_EARLIEST_LINE = 1.5
EARLIEST_TIME_TO_CROSSING = 1.5  # s

# 4.5.2.2
RADIUS_TOLERANCE = 0.1
WARNING_TEST_RATES = ((0.0, 0.4), (0.4, 0.8))  # m/s

# 4.5.2.3
REPEATABILITY_RATES = ((0.1, 0.3), (0.6, 0.8))  # m/s
RATE_TOLERANCE = 0.05  # m/s
RUNS_IN_GROUP = 4
REPEATABILITY_BAND = 0.3  # m

# 4.5.2.4
FALSE_ALARM_DISTANCE = 1000.0  # m, at once or in two halves

# EU 2021/646, which measures from the marking's inner edge.
EU_LATEST_PAST_EDGE = 0.3  # m
EU_TEST_SPEEDS = (67 / 3.6, 73 / 3.6)  # m/s
EU_ACTIVE_SPEEDS = (65 / 3.6, 130 / 3.6)  # m/s
EU_RATES = (0.1, 0.5)  # m/s


def earliest_line(rate: float) -> float:
    """Metres inside the boundary before which no warning may come, at this rate of departure."""
    return min(max(NEAREST_EARLIEST_LINE, EARLIEST_TIME_TO_CROSSING * rate), FURTHEST_EARLIEST_LINE)
