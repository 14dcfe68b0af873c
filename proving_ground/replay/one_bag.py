"""Replay one bag into one folder."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from tqdm import tqdm

from proving_ground.bags.choosing import Named
from proving_ground.bags.layout import folder_beside
from proving_ground.bags.reader import Bag
from proving_ground.bags.records import NANOSECONDS
from proving_ground.replay.digests import LdwsDigest, LsfDigest
from proving_ground.replay.engine import PERIOD, Engine
from proving_ground.replay.pages import REPORT, PageWriter, write_page
from proving_ground.replay.plan import make_plan
from proving_ground.replay.session import Cycle
from proving_ground.replay.settings import Settings
from proving_ground.replay.tables import LDWS_COLUMNS, LSF_COLUMNS, csv_table, ldws_row, lsf_row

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

    @property
    def headline(self) -> str:
        """The figures on one line."""
        figures = (f"{name.lower()} {value}" for name, value in self.figures.items() if value)
        return ", ".join((f"{self.seconds:.1f} s replayed", *figures))


def replay_bag(
    path: Path,
    out: Path | None,
    settings: Settings,
    named: Named,
    announce: Callable[[str], None] | None = None,
    write: PageWriter = write_page,
) -> Summary:
    """Write `FILES`. With `announce`, tell it the plan first and show progress on a terminal."""
    with Bag(path, settings.msg_paths) as bag:
        plan = make_plan(bag, settings, named)
        engine = Engine(bag, plan, settings)
        folder = folder_beside(path, out, "replay", FILES)
        cycles: Iterable[Cycle] = engine.cycles()
        if announce:
            announce("\n".join(plan.notes))
            total = bag.duration * NANOSECONDS // PERIOD + 1
            cycles = tqdm(cycles, total=total, bar_format=_PROGRESS, leave=False, disable=None)
        lsf, ldws = _write_tables(folder, cycles)
    digests = [digest for digest in (lsf, ldws) if digest.cycles]
    idle = lsf.cycles and not lsf.engaged and "switches" not in plan.stood_in
    summary = Summary(
        bag=path,
        folder=folder,
        seconds=max(lsf.elapsed, ldws.elapsed),
        figures={name: value for digest in digests for name, value in digest.figures.items()},
        choices=plan.notes,
        notes=(*engine.notes, *([_NEVER_ENGAGED] if idle else [])),
        warnings=tuple(bag.warnings),
        error="; ".join(engine.errors),
    )
    context = {"summary": summary, "digests": digests, "settings": settings}
    write(folder, "replay.html", {"title": f"Replay of {path.absolute().name}", **context})
    return summary


def _write_tables(folder: Path, cycles: Iterable[Cycle]) -> tuple[LsfDigest, LdwsDigest]:
    # An interrupted run must not leave an earlier report beside its tables.
    (folder / REPORT).unlink(missing_ok=True)
    lsf_digest, ldws_digest = LsfDigest(), LdwsDigest()
    with (
        csv_table(folder / "lsf.csv", LSF_COLUMNS) as lsf_table,
        csv_table(folder / "ldws.csv", LDWS_COLUMNS) as ldws_table,
    ):
        for time, speed, lsf, ldws in cycles:
            if lsf:
                lsf_table.writerow(lsf_row(time, speed, lsf))
                lsf_digest.add(time, speed, lsf)
            if ldws:
                ldws_table.writerow(ldws_row(time, speed, ldws))
                ldws_digest.add(time, speed, ldws)
    return lsf_digest, ldws_digest
