"""Replay one bag into one folder."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from lsf_ldws_common.shapes import GREY, Box, Shape
from proving_ground.bags.choosing import Named
from proving_ground.bags.layout import folder_beside
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.replay.bag_out import BagOutput, bag_output, check_free
from proving_ground.replay.batches import read_ahead
from proving_ground.replay.cycle import PERIOD, Cycle
from proving_ground.replay.digests import LdwsDigest, LsfDigest
from proving_ground.replay.engine import Engine
from proving_ground.replay.moments import Moments
from proving_ground.replay.pages import REPORT, write_page
from proving_ground.replay.plan import make_plan
from proving_ground.replay.settings import Settings
from proving_ground.replay.tables import cycle_tables
from vehicle_bridge.incoming.lanelets.reader import configured_map

FILES = (REPORT, "lsf.csv", "ldws.csv")

_NEVER_ENGAGED = "The recorded driver never engaged LSF; --stand-in shows what it would command."
_PROGRESS = "{percentage:3.0f}%|{bar}| {remaining} left"


@dataclass(frozen=True)
class Summary:
    """How the replay of one bag ended."""

    bag: Path
    folder: Path | None = None  # None if nothing was written
    seconds: float = 0.0
    figures: dict[str, str] = field(default_factory=dict)
    choices: tuple[str, ...] = ()  # the plan, in words
    notes: tuple[str, ...] = ()  # what came to light on the way
    warnings: tuple[str, ...] = ()
    error: str = ""
    faults: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()  # the checks that a closed loop failed

    @property
    def headline(self) -> str:
        """The figures on one line."""
        figures = (f"{name.lower()} {value}" for name, value in self.figures.items() if value)
        return ", ".join((f"{self.seconds:.1f} s replayed", *figures))

    @property
    def findings(self) -> list[str]:
        """The faults and the failed checks, a line each."""
        return [*self.faults, *(f"Failed: {each}" for each in self.failures)]


def replay_bag(
    path: Path,
    out: Path | None,
    settings: Settings,
    named: Named,
    announce: Callable[[str], None] | None = None,
    bag_out: Path | None = None,
) -> Summary:
    """Write `FILES`. With `announce`, tell it the plan first and show progress on a terminal."""
    with ExitStack() as stack:
        bag = stack.enter_context(Bag(path, settings.msg_paths))
        plan = make_plan(bag, settings, named)
        settings = settings.with_objects_timeout(plan.objects_timeout)
        if bag_out:
            check_free(bag_out, path)
        configured_map(settings.bridge)  # a bad one is refused before anything is written
        folder = folder_beside(path, out, "replay", FILES)
        recorder = stack.enter_context(bag_output(bag_out, bag)) if bag_out else None
        engine = Engine(bag, plan, settings, recorder.add_input if recorder else None)
        cycles: Iterable[Cycle] = engine.cycles()
        if announce:
            announce("\n".join(plan.notes))
            cycles = _with_progress(cycles, round(bag.duration * NANOSECONDS / PERIOD) + 1)
        found = _Findings(engine, settings, recorder)
        # An interrupted run must not leave an earlier report beside its tables.
        (folder / REPORT).unlink(missing_ok=True)
        with cycle_tables(folder, settings.closed_loop) as write_rows:
            for cycle in read_ahead(found.watching(cycles)):
                write_rows(cycle)
                found.add(cycle)
    digests = [digest for digest in (found.lsf, found.ldws) if digest.cycles]
    ride = found.ride.compared() if found.ride else None
    idle = found.lsf.cycles and not found.lsf.engaged and "switches" not in plan.stood_in
    figures = {name: value for digest in digests for name, value in digest.figures.items()}
    summary = Summary(
        bag=path,
        folder=folder,
        seconds=found.elapsed,
        figures=figures | (ride.headline if ride else {}),
        choices=plan.notes,
        notes=(*engine.notes, *([_NEVER_ENGAGED] if idle else [])),
        warnings=tuple(bag.warnings),
        error="; ".join(engine.errors),
        faults=tuple(line for digest in digests for line in digest.faults.lines(digest.cycles)),
        failures=tuple(ride.failures if ride else ()),
    )
    context = {"summary": summary, "digests": digests, "ride": ride, "moments": found.moments}
    title = f"Replay of {path.absolute().name}"
    write_page(folder, "replay.html", {"title": title, "settings": settings, **context})
    return summary


class _Findings:
    """All that is gathered from the cycles, beside the tables."""

    def __init__(self, engine: Engine, settings: Settings, recorder: BagOutput | None) -> None:
        self.lsf, self.ldws = LsfDigest(settings.lsf), LdwsDigest(settings.ldws)
        self.ride = None
        if settings.closed_loop:
            from proving_ground.replay.closed_loop.ride import Ride

            self.ride = Ride(settings.lsf.slope_compensation)
        self.moments = Moments(partial(_scene, engine, settings))
        self._engine = engine
        self._recorder = recorder

    @property
    def elapsed(self) -> float:
        return max(self.lsf.elapsed, self.ldws.elapsed)

    def watching(self, cycles: Iterable[Cycle]) -> Iterator[Cycle]:
        """Take what can be seen only before the next cycle runs."""
        for cycle in cycles:
            self.moments.add(cycle)
            if self._recorder:
                self._recorder.add_cycle(cycle, self._engine.session)
            yield cycle

    def add(self, cycle: Cycle) -> None:
        if cycle.lsf:
            self.lsf.add(cycle.time, cycle.lsf_speed, cycle.lsf)
            if self.ride and cycle.simulated:
                self.ride.add(cycle.lsf, cycle.simulated)
        if cycle.ldws:
            self.ldws.add(cycle.time, cycle.speed, cycle.ldws)


def _scene(engine: Engine, settings: Settings, cycle: Cycle) -> list[Shape]:
    shapes = engine.session.shapes(cycle)
    size = settings.ldws
    body = Box("vehicle", GREY, (size.front_bumper / 2, 0, 0), (size.front_bumper, size.width, 0))
    return [*shapes.get("lsf", [body]), *shapes.get("ldws", ())]


def _with_progress(cycles: Iterable[Cycle], total: int) -> Iterable[Cycle]:
    if not sys.stderr.isatty():
        return cycles
    from tqdm import tqdm

    return tqdm(cycles, total=total, bar_format=_PROGRESS, leave=False)
