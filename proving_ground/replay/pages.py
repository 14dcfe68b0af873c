"""Write a report."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from proving_ground.replay.drawing import chart, view_from_above
from proving_ground.report.page import render

REPORT = "report.html"


def write_page(folder: Path, template: str, context: dict[str, Any]) -> None:
    """Fill a template, and save it as `REPORT`."""
    page = render(template, chart=chart, view_from_above=view_from_above, **context)
    (folder / REPORT).write_text(page, encoding="utf-8", errors="backslashreplace")
