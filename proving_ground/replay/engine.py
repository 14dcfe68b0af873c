"""Step the functions at 50 Hz of the bag's time, as fast as the processor allows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import repeat

from lsf_ldws_common.channel import InputHealth
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS, Record
from proving_ground.bags.timeline import stretches, timed_records
from proving_ground.replay.batches import BATCH, read_ahead
from proving_ground.replay.closed_loop.recorded_drive import RecordedDrive, ego_samples
from proving_ground.replay.cycle import PERIOD, Cycle
from proving_ground.replay.feed import Feed
from proving_ground.replay.plan import SENSORS, STAND_IN_SWITCHES, Plan
from proving_ground.replay.session import Session, Tap
from proving_ground.replay.settings import Settings
from vehicle_bridge.incoming.bridge import Outputs


class Engine:
    """Streams a bag through the functions. The findings are complete once `cycles` has ended."""

    session: Session  # of the cycle that has just run

    def __init__(self, bag: Bag, plan: Plan, settings: Settings, tap: Tap | None = None) -> None:
        """`tap` is shown each input message that the functions get."""
        self._bag = bag
        self._plan = plan
        self._settings = settings
        self._tap = tap
        more = [STAND_IN_SWITCHES] if plan.merges_switches else []
        # Raw decoding leaves out the fields that the functions do not use.
        bridge = replace(settings.bridge, raw_decoding=False) if tap else settings.bridge
        self._feed = Feed(bag, plan.inputs, bridge, more, bool(plan.lanelet_map))
        self._breaks = 0
        self._used: set[str] = set()  # the inputs that have had a good sample
        self._dropped: dict[str, tuple[int, str]] = {}  # how many samples, and the last cause

    def cycles(self) -> Iterator[Cycle]:
        """Every cycle from the first sensor message to the last message.

        A message counts from when it was recorded, so it is as late as it was on the vehicle.
        """
        drives = self._drives() if self._settings.closed_loop else repeat(None)
        # The bridge must not run ahead if the stand-in's answers go through it.
        batch = 1 if self._plan.merges_switches else BATCH
        for (breaks, records), drive in zip(self._stretches(), drives, strict=False):
            session = Session(self._plan, self._settings, self._feed, drive, self._tap)
            self.session, self._breaks = session, breaks
            for time, outputs, is_cycle in read_ahead(self._arrivals(records), batch):
                session.deliver(time, outputs)
                if is_cycle:
                    yield session.step(time)
            self._close(session, time)

    @property
    def notes(self) -> list[str]:
        """What the bridge has found out, and what had to be left out."""
        notes = [f"{topic}: {note}." for topic, note in self._feed.bridge.notes().items()]
        if self._breaks:
            notes.append(f"Jumps in time: {self._breaks}. The functions start afresh after each.")
        return notes + [
            f"{name}: samples dropped: {count}; the last because: {cause}"
            for name, (count, cause) in self._dropped.items()
            if name in self._used
        ]

    @property
    def errors(self) -> list[str]:
        """The inputs of which not one sample could be used."""
        unused = {
            name: cause for name, (_, cause) in self._dropped.items() if name not in self._used
        }
        return [f"no sample of {name} could be used: {cause}" for name, cause in unused.items()]

    def _arrivals(self, records: Iterable[Record]) -> Iterator[tuple[int, Outputs, bool]]:
        """What the bridge gives at each time, and whether a cycle is due then."""
        sensors = {each.topic for each in self._plan.inputs if each.purpose in SENSORS}
        tick, due = self._feed.bridge.tick, None
        for record in read_ahead(records):
            if due is None and record.topic in sensors:
                due = -(-record.time // PERIOD) * PERIOD
            while due is not None and due < record.time:
                yield due, tick(due / NANOSECONDS), True
                due += PERIOD
            yield record.time, self._feed.convert(record), False
        if due is not None:
            yield due, tick(due / NANOSECONDS), True

    def _stretches(self) -> Iterator[tuple[int, Iterator[Record]]]:
        return stretches(timed_records(self._bag, self._feed.topics, self._plan.clock_topic))

    def _drives(self) -> Iterator[RecordedDrive]:
        """Read ahead, since the simulated vehicle may come to a place before the recorded one."""
        feed = Feed(self._bag, self._plan.of("odometry"), self._settings.bridge)
        for _, records in self._stretches():
            yield RecordedDrive(ego_samples(feed, records))

    def _close(self, session: Session, time: int) -> None:
        # Where both functions read an input, the first speaks for it.
        healths: dict[str, InputHealth] = {
            each.name: each for group in session.health(time / NANOSECONDS)[::-1] for each in group
        }
        for name, health in healths.items():
            if math.isfinite(health.age):
                self._used.add(name)
            if health.dropped:
                before, _ = self._dropped.get(name, (0, ""))
                self._dropped[name] = (before + health.dropped, health.last_drop)
