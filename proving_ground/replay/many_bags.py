"""Replay several bags on all cores, each into a folder of its own, with one summary."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import as_completed
from pathlib import Path

from tqdm import tqdm

from lsf_ldws_common.parameters import ParameterError
from proving_ground.bags.choosing import ChoiceError, Named, Question, with_answer
from proving_ground.errors import InputError
from proving_ground.replay.one_bag import Summary, replay_bag
from proving_ground.replay.pages import REPORT, write_page
from proving_ground.replay.settings import Settings
from proving_ground.replay.tables import csv_table, number_cell, text_cell
from proving_ground.workers import worker_pool

FILES = (REPORT, "summary.csv")


def replay_bags(
    paths: Sequence[Path], folder: Path, settings: Settings, named: Named
) -> list[Summary]:
    """Write `FILES`. A bad bag gets its row and stops no other; a choice is asked once for all."""
    folders = dict(zip(paths, folder_names(paths), strict=True))
    summaries: dict[Path, Summary] = {}
    answers: dict[Question, str | None] = {}
    waiting = dict.fromkeys(paths, named)
    while waiting:
        jobs, waiting = waiting, {}
        questions = _run(jobs, {path: folder / folders[path] for path in jobs}, settings, summaries)
        for path, question in sorted(questions.items()):
            if question not in answers:
                answers[question] = question.ask()
            if answer := answers[question]:
                waiting[path] = with_answer(jobs[path], question, answer)
    ordered = [summaries[path] for path in paths]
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
    jobs: dict[Path, Named],
    folders: dict[Path, Path],
    settings: Settings,
    summaries: dict[Path, Summary],
) -> dict[Path, Question]:
    """Fill `summaries`, and return the choices that are still open."""
    questions = {}
    with worker_pool() as pool:
        futures = {
            pool.submit(replay_bag, path, folders[path], settings, named): path
            for path, named in jobs.items()
        }
        finished = tqdm(
            as_completed(futures), total=len(jobs), unit="bag", leave=False, disable=None
        )
        for number, future in enumerate(finished, start=1):
            path = futures[future]
            try:
                summary = future.result()
            except (InputError, ParameterError, OSError) as error:
                summary = Summary(path, error=str(error))
                if isinstance(error, ChoiceError):
                    questions[path] = error.question
            summaries[path] = summary
            tqdm.write(f"[{number}/{len(jobs)}] {_told(summary)}")
    return questions


def _told(summary: Summary) -> str:
    lines = [f"{summary.bag}: {summary.headline if summary.folder else 'not replayed'}"]
    lines += [*summary.choices, *summary.notes, *(f"Warning: {each}" for each in summary.warnings)]
    return "\n    ".join([*lines, *summary.error.splitlines()])


def _write_summary(folder: Path, summaries: list[Summary], settings: Settings) -> None:
    names = list(dict.fromkeys(name for summary in summaries for name in summary.figures))
    columns = ["bag", "folder", "seconds", *(re.sub(r"\W", "_", name.lower()) for name in names)]
    with csv_table(folder / "summary.csv", [*columns, "warnings", "error"]) as table:
        for summary in summaries:
            texts = (str(summary.bag), summary.folder.name if summary.folder else "")
            figures = (summary.figures.get(name, "").partition(" ")[0] for name in names)
            problems = ("; ".join(summary.warnings), summary.error)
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
