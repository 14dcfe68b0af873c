"""One object's speed, where several sensors measure it.

Each has a filter of its own, in its own time, and the one that shows it slowest counts. Averaged,
a sensor whose speeds lag would cancel what another shows of braking.
"""

from __future__ import annotations

from lsf_control.sensing.filters import AlongFilter

CURRENT = 0.6  # s for which a sensor's word counts
AHEAD = 0.5  # s from now at which the speeds are compared, so that braking counts


class Speeds:
    """Only the speeds and accelerations of these filters mean anything."""

    def __init__(self) -> None:
        self._filters: dict[str, tuple[AlongFilter, float]] = {}  # and the time it is for

    def take(
        self, source: str, measured: float, speed: float, missed: bool, expected: AlongFilter
    ) -> None:
        """Take a measurement. If all sensors had `missed` it, a fall from `expected` is braking."""
        own, stamp = self._filters.get(source, (None, measured))
        if own is None or measured - stamp > CURRENT:
            own = _moved_on(expected, 0.0)
            own.speed = max(speed, own.speed) if missed else speed
        else:
            own.predict(max(measured - stamp, 0.0))
        own.correct_speed(speed, missed)
        self._filters[source] = own, measured

    def add(self, speed: float) -> None:
        """The object has turned, and so has this much more speed along our axis."""
        for own, _ in self._filters.values():
            own.speed += speed

    def at(self, time: float) -> list[AlongFilter]:
        """What each sensor whose word still counts makes of it then."""
        return [
            _moved_on(own, time - stamp)
            for own, stamp in self._filters.values()
            if time - stamp < CURRENT
        ]

    def slowest(self, source: str, now: float) -> AlongFilter:
        """As of now. `source` has just reported, and counts however late it is."""
        own, stamp = self._filters[source]
        views = [_moved_on(own, now - stamp), *self.at(now)]
        return min(views, key=lambda view: view.speed + view.acceleration * AHEAD)


def _moved_on(along: AlongFilter, seconds: float) -> AlongFilter:
    view = AlongFilter(0.0, along.speed)
    view.acceleration, view.jolted = along.acceleration, along.jolted
    view.predict(seconds)
    return view
