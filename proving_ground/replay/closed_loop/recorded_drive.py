"""Where the recorded vehicle went, by dead reckoning, which never jumps as a pose can."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from lsf_control.inputs import Ego
from lsf_ldws_common.channel import FUTURE_TOLERANCE
from lsf_ldws_common.frames import UnknownFrameError
from lsf_ldws_common.messages import ego_motion, seconds
from proving_ground.bags.records import NANOSECONDS, Record
from proving_ground.evaluate.samples import LONGEST_GAP
from proving_ground.judges.motion import STILL
from proving_ground.replay.feed import Feed
from proving_ground.simulation.road import Road, Segment
from vehicle_bridge.incoming.plain import Converted

LONGEST_DELAY = 2.0  # s from a stamp to its recording; the longest odometry_timeout
SEGMENT_LENGTH = 2.0  # m; short against any bend, and long enough to average the gyro's noise


class EgoSample(NamedTuple):
    """One good sample of recorded odometry."""

    time: float
    speed: float
    yaw_rate: float
    grade: float


def ego_samples(feed: Feed, records: Iterable[Record]) -> Iterator[EgoSample]:
    """The odometry among the records, less what LSF would drop."""
    for record in records:
        for output in feed.convert(record) if record.topic in feed.topics else ():
            if isinstance(output, Converted) and output.topic == "odometry":
                stamp = seconds(output.message.header.stamp)
                in_time = -FUTURE_TOLERANCE <= record.time / NANOSECONDS - stamp <= LONGEST_DELAY
                with suppress(UnknownFrameError):
                    motion = ego_motion(output.message, feed.bridge.frames)
                    if in_time and not Ego(*motion).implausible():
                        yield EgoSample(stamp, *motion)


class RecordedDrive:
    """The path of the rear axle as a `Road`, and the distance along it over time."""

    def __init__(self, samples: Iterable[EgoSample]) -> None:
        """A sample that does not advance the time is passed over."""
        self._times, self._distances, self._speeds = array("d"), array("d"), array("d")
        self._places, self._grades = array("d"), array("d")
        segments = []
        distance = turn = 0.0
        last = None
        for sample in samples:
            if last and sample.time <= last.time:
                continue
            if last:
                elapsed, speed = sample.time - last.time, (sample.speed + last.speed) / 2
                distance += speed * elapsed
                # At rest a gyro's bias would put a kink in the path.
                turn += (sample.yaw_rate + last.yaw_rate) / 2 * elapsed * (abs(speed) > STILL)
            if not last or (length := distance - self._places[-1]) >= SEGMENT_LENGTH:
                if last:
                    segments.append(Segment(length, turn / length))
                self._places.append(distance)
                self._grades.append(sample.grade)
                turn = 0.0
            self._times.append(sample.time)
            self._distances.append(distance)
            self._speeds.append(sample.speed)
            last = sample
        self.road = Road(segments or [Segment(SEGMENT_LENGTH)], self._grade)

    def covers(self, time: float) -> bool:
        """Whether odometry was recorded around this time."""
        times = self._times
        if not (times and times[0] <= time <= times[-1] + LONGEST_GAP):
            return False
        after = bisect_right(times, time)
        return after == len(times) or times[after] - times[after - 1] <= LONGEST_GAP

    def speed(self, time: float) -> float:
        """Metres a second; NaN if there is no odometry at all."""
        return interpolate(self._times, self._speeds, time) if self._times else math.nan

    def distance(self, time: float) -> float:
        """Metres along the road. Beyond the samples the speed is kept."""
        if not self._times:
            return 0.0
        inside = min(max(time, self._times[0]), self._times[-1])
        return interpolate(self._times, self._distances, time) + self.speed(time) * (time - inside)

    def _grade(self, distance: float) -> float:
        return interpolate(self._places, self._grades, distance) if self._places else 0.0


def interpolate(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """As `numpy.interp`, at a tenth of its cost for one point."""
    after = bisect_right(xs, x)
    if after in (0, len(xs)):
        return ys[max(after - 1, 0)]
    share = (x - xs[after - 1]) / (xs[after] - xs[after - 1])
    return ys[after - 1] + share * (ys[after] - ys[after - 1])
