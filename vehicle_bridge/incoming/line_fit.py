"""From lines as points to `LaneMarkings` at the front axle."""

from __future__ import annotations

import dataclasses
import math
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from lsf_ldws_common.frames import FRONT_AXLE
from lsf_ldws_common.messages import seconds
from vehicle_bridge.incoming.converters.lanes import SAME_PICTURE, checked
from vehicle_bridge.incoming.converters.lines import Line
from vehicle_bridge.incoming.locator import Locator
from vehicle_bridge.incoming.plain import ConversionError, Header, LaneMarking, LaneMarkings, Time

Points = NDArray[np.float64]  # a row for each: x and y from the front axle

FIT_LENGTH = 25.0  # m either way from a line's nearest point; a parabola fits a road that far
HALF_WEIGHT = 10.0  # m from the nearest point, since a camera's error grows with range
MIN_LENGTH = 2.0  # m
CURVE_LENGTH = 10.0  # m; over less, a fitted curvature is mostly noise
MAX_REACH = 15.0  # m that a line is extended to the axle, and never more than its own length
MAX_SCATTER = 0.25  # m RMS about the fit
MAX_SLOPE = 1.0  # steeper, it is a stop line or a side road's
MAX_OFFSET = 6.0  # m, for a line that has no side: further out it bounds another lane
MIN_LANE_WIDTH = 2.0  # m
_PARABOLA = 3  # points that fix one


class LineFitter:
    """Places and fits the lines of one source, and pairs the two sides."""

    def __init__(self, locator: Locator) -> None:
        self._locator = locator
        self._waiting: tuple[Line, LaneMarking] | None = None

    def convert(self, lines: list[Line], received: float) -> LaneMarkings | None:
        """The lane; None while one side waits for the other."""
        if lines and lines[0].side:
            return self._pair(lines[0])
        # To RViz a stamp of zero means now, and so it does to many who write markers.
        time = max((seconds(line.stamp) for line in lines), default=0.0) or received
        # A line kept from an earlier picture would seem to move along with us.
        fresh = [line for line in lines if time - (seconds(line.stamp) or time) <= SAME_PICTURE]
        seen = [self._fit(line, time) for line in fresh]
        seen = [each for each in seen if each.confidence and abs(each.offset) < MAX_OFFSET]
        seen.sort(key=lambda each: abs(each.offset))
        left = next((each for each in seen if each.offset >= 0), LaneMarking())
        right = next((each for each in seen if each.offset < 0), LaneMarking())
        if left.confidence and right.confidence and left.offset - right.offset < MIN_LANE_WIDTH:
            raise ConversionError(
                f"the nearest lines are {left.offset - right.offset:.1f} m apart: "
                "if one is a centre line or a path, name the markings' in line_namespaces"
            )
        return LaneMarkings(Header(Time.at(time), FRONT_AXLE), left, right)

    def _pair(self, line: Line) -> LaneMarkings | None:
        """A side that gets no partner goes out alone, once the next line shows that."""
        time = seconds(line.stamp)
        marking = self._fit(line, time)
        waiting, self._waiting = self._waiting, (line, marking)
        if waiting is None:
            return None
        first = waiting[0]
        sides = {"left": LaneMarking(), "right": LaneMarking(), first.side: waiting[1]}
        if first.side != line.side and abs(time - seconds(first.stamp)) <= SAME_PICTURE:
            sides[line.side], self._waiting = marking, None
        lane = LaneMarkings(Header(first.stamp, FRONT_AXLE), sides["left"], sides["right"])
        return checked(lane, "left_line_topic and right_line_topic")

    def _fit(self, line: Line, time: float) -> LaneMarking:
        if not line.points:
            return LaneMarking()
        axle = self._locator.frames.mount(FRONT_AXLE)
        pose = axle.inverse() @ self._locator.locate(line.frame, time)
        points = np.array(line.points) @ np.array(pose.rotation[:2]).T + pose.origin[:2]
        return fit_marking(points[np.isfinite(points).all(axis=1)])

    def moved(self, lane: Any) -> LaneMarkings:
        """A camera's `LaneMarkings` from a frame that only /tf places, which the nodes lack."""

        def move(marking: LaneMarking) -> LaneMarking:
            if not marking.confidence:
                return marking
            slope, curvature = math.tan(marking.heading), marking.curvature
            slope, curvature = (slope, curvature) if marking.has_heading else (0.0, 0.0)
            points = [
                (x, marking.offset + slope * x + curvature * x * x / 2, 0.0)
                for x in (-CURVE_LENGTH, 0.0, CURVE_LENGTH)
            ]
            stamp = lane.header.stamp
            fit = self._fit(Line(stamp, lane.header.frame_id, points), seconds(stamp))
            placed = {name: getattr(fit, name) for name in ("offset", "heading", "curvature")}
            return dataclasses.replace(marking, **placed) if fit.confidence else fit

        return LaneMarkings(
            Header(lane.header.stamp, FRONT_AXLE), move(lane.left), move(lane.right)
        )


def fit_marking(points: Points) -> LaneMarking:
    """The marking at x = 0 that the points give; not seen, if they say too little of it."""
    if len(points) <= 1:
        return LaneMarking()
    x, y = _nearest_stretch(points).T
    length, reach = x.max() - x.min(), max(x.min(), -x.max())
    if length < MIN_LENGTH or reach > min(MAX_REACH, length):
        return LaneMarking()
    weights = 1 / (1 + (abs(x) - abs(x).min()) / HALF_WEIGHT)
    curved = length >= CURVE_LENGTH and len(np.unique(x.round(1))) >= _PARABOLA
    terms = polynomial.polyfit(x, y, 2 if curved else 1, w=weights)
    scatter = math.sqrt(np.average((polynomial.polyval(x, terms) - y) ** 2, weights=weights**2))
    offset, slope, bend = [*terms.tolist(), 0.0][:3]
    if scatter > MAX_SCATTER or abs(slope) > MAX_SLOPE:
        return LaneMarking()
    return LaneMarking(offset, 1.0, True, math.atan(slope), 2 * bend)


def _nearest_stretch(points: Points) -> Points:
    """The unbroken run about the nearest point, so that a road which doubles back is left out."""
    nearest = int(np.argmin(np.hypot(*points.T)))
    far = np.flatnonzero(np.hypot(*(points - points[nearest]).T) > FIT_LENGTH)
    start = far[far < nearest].max(initial=-1) + 1
    end = far[far > nearest].min(initial=len(points))
    if end - start < _PARABOLA:
        start, end = max(start - 1, 0), end + 1
    return points[start:end]
