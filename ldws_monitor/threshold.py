"""Where the warning threshold lies (PNST 386-2019 3.3.2 and 3.4)."""

from __future__ import annotations

from ldws_monitor.config import LdwsConfig

# Looking further ahead would warn sooner, but multiplies the noise in the rate of departure.
LOOK_AHEAD = 0.2  # s
SLOW_DRIFT = 0.15  # m/s, which noise and lane keeping reach; only the rest is anticipated
FASTEST_ANTICIPATED_RATE = 1.5  # m/s
WANDER_ROOM = 0.4  # m to each side of the middle that a narrow lane leaves free of warnings
GENTLEST_CURVATURE = 1 / 1000  # 1/m, from which the curve allowance grows
FULL_CURVATURE = 1 / 400  # 1/m, from which it is given in full


def resting_threshold(config: LdwsConfig, room: float, inward_curvature: float) -> float:
    """The threshold for a slow drift.

    `room` is the wheel's distance from the marking in the lane's middle, and `inward_curvature`
    is positive where the road bends toward this side.
    """
    share = (inward_curvature - GENTLEST_CURVATURE) / (FULL_CURVATURE - GENTLEST_CURVATURE)
    allowance = config.curve_allowance * min(max(share, 0.0), 1.0)
    threshold = min(config.warning_threshold - allowance, room - WANDER_ROOM)
    return max(threshold, config.latest_threshold)


def anticipation(rate: float) -> float:
    """How much sooner, in metres, a departure at this rate is warned of."""
    return LOOK_AHEAD * min(max(rate - SLOW_DRIFT, 0.0), FASTEST_ANTICIPATED_RATE)
