"""Replay several bags in worker processes, each into a folder of its own, with one summary."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor, Future, as_completed
from dataclasses import dataclass, replace
from pathlib import Path

from tqdm import tqdm

from lsf_ldws_common.parameters import ParameterError
from proving_ground.bags.choosing import ChoiceError, Named, Question, with_answer
from proving_ground.bags.layout import MissingBagError
from proving_ground.errors import InputError
from proving_ground.replay.one_bag import Summary, replay_bag
from proving_ground.replay.pages import REPORT, write_page
from proving_ground.replay.settings import Settings
from proving_ground.replay.tables import csv_table, number_cell, text_cell

FILES = (REPORT, "summary.csv")

_SHARE = "workers must share the bags and the output folder, under the same paths"


@dataclass(frozen=True)
class Job:
    """One bag, and where its results go."""

    bag: Path
    folder: Path
    bag_out: Path | None
    named: Named

    def submit(self, pool: Executor, settings: Settings) -> Future[Summary]:
        """Start it with absolute paths, since a worker may have another working folder."""
        settings = replace(settings, msg_paths=[path.absolute() for path in settings.msg_paths])
        bag_out = self.bag_out.absolute() if self.bag_out else None
        paths = self.bag.absolute(), self.folder.absolute()
        return pool.submit(replay_bag, *paths, settings, self.named, bag_out=bag_out)

    def summary(self, future: Future[Summary]) -> Summary:
        """Wait for the result, and raise an error if the worker has other files than we do."""
        try:
            summary = future.result()
        except MissingBagError as error:
            if self.bag.exists():
                raise InputError(
                    f"a worker does not see {self.bag.absolute()}; {_SHARE}"
                ) from error
            raise
        if not (self.folder / REPORT).is_file():
            raise InputError(f"a worker wrote {summary.folder} on a disk of its own; {_SHARE}")
        return replace(summary, bag=self.bag, folder=self.folder)


def replay_bags(
    jobs: Sequence[Job], folder: Path, settings: Settings, pool: Executor
) -> list[Summary]:
    """Write `FILES`. A bad bag gets its row and stops no other; a choice is asked once for all."""
    summaries: dict[Path, Summary] = {}
    answers: dict[Question, str | None] = {}
    waiting = list(jobs)
    while waiting:
        questions = _run(waiting, settings, pool, summaries)
        asking, waiting = [job for job in waiting if job.bag in questions], []
        for job in asking:
            question = questions[job.bag]
            if question not in answers:
                answers[question] = question.ask()
            if answer := answers[question]:
                waiting.append(replace(job, named=with_answer(job.named, question, answer)))
    ordered = [summaries[job.bag] for job in jobs]
    _write_summary(folder, ordered, settings)
    return ordered


def folder_names(paths: Sequence[Path]) -> list[str]:
    """A different name for each bag, also where letter case does not count."""
    short = [_safe(path.absolute().name if path.is_dir() else path.stem) for path in paths]
    counts = Counter(name.lower() for name in short)
    names: dict[str, str] = {}
    for path, name in zip(paths, short, strict=True):
        stem = name if counts[name.lower()] == 1 else f"{_safe(path.absolute().parent.name)}-{name}"
        numbered = (f"{stem}-{number}" for number in range(2, len(paths) + 1))
        free = next(each for each in (stem, *numbered) if each.lower() not in names)
        names[free.lower()] = free
    return list(names.values())


def _safe(name: str) -> str:
    return re.sub(r"[^\w-]", "_", name) or "bag"


def _run(
    jobs: Sequence[Job], settings: Settings, pool: Executor, summaries: dict[Path, Summary]
) -> dict[Path, Question]:
    """Fill `summaries`, and return the choices that are still open."""
    questions = {}
    futures = {job.submit(pool, settings): job for job in jobs}
    finished = tqdm(as_completed(futures), total=len(jobs), unit="bag", leave=False, disable=None)
    for number, future in enumerate(finished, start=1):
        job = futures[future]
        try:
            summary = job.summary(future)
        except (InputError, ParameterError, OSError) as error:
            summary = Summary(job.bag, error=str(error))
            if isinstance(error, ChoiceError):
                questions[job.bag] = error.question
        summaries[job.bag] = summary
        tqdm.write(f"[{number}/{len(jobs)}] {_told(summary)}")
    return questions


def _told(summary: Summary) -> str:
    lines = [f"{summary.bag}: {summary.headline if summary.folder else 'not replayed'}"]
    lines += [*summary.findings, *summary.choices, *summary.notes]
    lines += [*(f"Warning: {each}" for each in summary.warnings)]
    return "\n    ".join([*lines, *summary.error.splitlines()])


def _write_summary(folder: Path, summaries: list[Summary], settings: Settings) -> None:
    names = list(dict.fromkeys(name for summary in summaries for name in summary.figures))
    columns = ["bag", "folder", "seconds", *(re.sub(r"\W", "_", name.lower()) for name in names)]
    with csv_table(folder / "summary.csv", [*columns, "warnings", "error", "faults"]) as table:
        for summary in summaries:
            texts = (str(summary.bag), summary.folder.name if summary.folder else "")
            figures = (summary.figures.get(name, "").partition(" ")[0] for name in names)
            problems = ("; ".join(summary.warnings), summary.error, " ".join(summary.findings))
            table.writerow(
                [
                    *map(text_cell, texts),
                    number_cell(summary.seconds),
                    *figures,
                    *map(text_cell, problems),
                ]
            )
    context = {"summaries": summaries, "names": names, "settings": settings}
    write_page(
        folder, "replay_summary.html", {"title": f"Replay of {len(summaries)} bags", **context}
    )
