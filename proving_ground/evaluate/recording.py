"""Read all that the judges need from a bag."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lsf_ldws_common.frames import UnknownFrameError
from lsf_ldws_common.messages import seconds
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS, Record
from proving_ground.bags.timeline import pacemaker, timed_records
from proving_ground.errors import InputError
from proving_ground.evaluate.samples import Samples
from proving_ground.evaluate.surroundings import Surroundings
from proving_ground.evaluate.topics import Topics
from proving_ground.replay.feed import Feed
from proving_ground.replay.plan import SENSORS
from proving_ground.replay.selection import Input
from proving_ground.replay.settings import Settings
from vehicle_bridge.incoming.plain import Converted

FIELDS = {
    "command": ("active", "acceleration", "brake", "hold"),
    "lsf_status": ("state", "clearance", "leader_speed", "time_gap"),
    "brake_light": ("data",),
    "warning": ("left", "right", "left_distance", "right_distance"),
    "ldws_status": ("state",),
    "pedals": ("accelerator", "brake"),
    "switches": ("go", "turn_left", "turn_right"),
    "vehicle": ("abs_active", "acc_active", "emergency_braking_active"),
}
LONGEST_DELAY = 1.0  # s; a stamp further from the time of recording is not believed
LAP_GAP = 10 * NANOSECONDS  # put in where time goes back, so that every lap is judged


class Recording:
    """The signals of one drive: `signals` by topic, and two views of the surroundings."""

    def __init__(self, bag: Bag, topics: Topics, settings: Settings, keep_others: bool) -> None:
        self.signals = {name: Samples(*fields) for name, fields in FIELDS.items()}
        self._bag = bag
        # Ground truth may cover only a part, such as the position of the vehicle ahead.
        covered = {each.purpose for each in topics.truth}
        self.has_true_objects = "objects" in covered
        rest = [each for each in topics.inputs if each.purpose in SENSORS]
        true_inputs = [*topics.truth, *(each for each in rest if each.purpose not in covered)]
        self._views: list[tuple[Feed, Surroundings]] = []
        self.sensed = self._view(topics.inputs, settings, keep_others)
        self.truth = self._view(true_inputs if topics.truth else [], settings, keep_others)
        self._read(topics)

    def _view(self, inputs: list[Input], settings: Settings, keep_others: bool) -> Surroundings:
        feed = Feed(self._bag, inputs, settings.bridge)
        self._views.append((feed, Surroundings(self._bag, settings, keep_others)))
        return self._views[-1][1]

    def _read(self, topics: Topics) -> None:
        purposes = {topic: purpose for purpose, topic in topics.outputs.items()}
        stamped = [topic for topic, purpose in purposes.items() if purpose != "brake_light"]
        wanted = {*purposes, *(topic for feed, _ in self._views for topic in feed.topics)}
        for record, shift in _laps(timed_records(self._bag, wanted, pacemaker(self._bag, stamped))):
            if record.topic in purposes and (message := self._bag.decode(record)) is not None:
                self._keep(purposes[record.topic], _time_of(message, record) + shift, message)
            for feed, view in self._views:
                for output in feed.convert(record) if record.topic in feed.topics else ():
                    if isinstance(output, Converted):
                        self._take(view, output, _time_of(output.message, record) + shift)
                    elif output.topic in SENSORS:
                        self._bag.warn(f"samples are left out: {output.cause}")

    def _take(self, view: Surroundings, output: Converted, time: float) -> None:
        if output.topic in FIELDS:
            self._keep(output.topic, time, output.message)
        elif output.topic in SENSORS:
            try:
                getattr(view, output.topic)(time, output.message)
            except UnknownFrameError as error:
                raise InputError(f"{output.topic}: {error}") from error

    def _keep(self, name: str, time: float, message: Any) -> None:
        self.signals[name].add(time, *(getattr(message, field) for field in FIELDS[name]))


def _laps(records: Iterator[Record]) -> Iterator[tuple[Record, float]]:
    """Each record, with the seconds that put its lap after the earlier ones."""
    shift, last = 0, None
    for record in records:
        if last is not None and record.time < last:
            shift += last - record.time + LAP_GAP
        last = record.time
        yield record, shift / NANOSECONDS


def _time_of(message: Any, record: Record) -> float:
    """When it was measured, or else when it was recorded."""
    recorded = record.time / NANOSECONDS
    stamp = seconds(message.header.stamp) if hasattr(message, "header") else recorded
    return stamp if abs(stamp - recorded) <= LONGEST_DELAY else recorded
