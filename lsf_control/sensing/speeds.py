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
        self, source: str, measured: float, speed: float, missed: bool, acceleration: float
    ) -> None:
        """Take a measurement. A sensor that is new to the object starts from `acceleration`."""
        own, stamp = self._filters.get(source, (None, measured))
        if own is None or (missed and measured - stamp > CURRENT):
            own = AlongFilter(0.0, speed)
            own.acceleration = acceleration
        else:
            own.predict(max(measured - stamp, 0.0))
            own.correct_speed(speed, missed)
        self._filters[source] = own, measured

    def add(self, speed: float) -> None:
        """The object has turned, and so has this much more speed along our axis."""
        for own, _ in self._filters.values():
            own.speed += speed

    def slowest(self, source: str, now: float) -> AlongFilter:
        """As of now. `source` has just reported, and counts however late it is."""
        views = []
        for name, (own, stamp) in self._filters.items():
            if name == source or now - stamp < CURRENT:
                view = AlongFilter(0.0, own.speed)
                view.acceleration, view.jolted = own.acceleration, own.jolted
                view.predict(now - stamp)
                views.append(view)
        return min(views, key=lambda view: view.speed + view.acceleration * AHEAD)
