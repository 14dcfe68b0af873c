"""Write a report. Matplotlib is slow to load, so another core can do that during the replay."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from proving_ground.workers import worker_pool

REPORT = "report.html"

PageWriter = Callable[[Path, str, dict[str, Any]], None]


def write_page(folder: Path, template: str, context: dict[str, Any]) -> None:
    """Fill a template, and save it as `REPORT`."""
    page = _renderer()(template, **context)
    (folder / REPORT).write_text(page, encoding="utf-8", errors="backslashreplace")


@contextmanager
def background_writer() -> Iterator[PageWriter]:
    """A `write_page` whose process starts loading at once."""
    with worker_pool(1) as pool:
        pool.submit(_renderer)
        yield lambda *arguments: pool.submit(write_page, *arguments).result()


def _renderer() -> Any:
    return importlib.import_module("proving_ground.report.page").render
