"""Fill the HTML templates. Every value is escaped, so text from a bag stays text."""

from __future__ import annotations

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from lsf_ldws_common.package_data import version
from proving_ground.plots import Plot


def render(template: str, **context: Any) -> str:
    """A page from a file in templates/, which extends base.html and is given a `title`."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["image"] = _image
    environment.filters["number"] = _number
    return environment.get_template(template).render(version=version(), **context)


def _image(plot: Plot) -> str:
    # Matplotlib takes a second to load, and not every page needs it.
    from proving_ground.report.figures import draw, inline

    return inline(draw(plot))


def _number(value: float | None) -> str:
    return "" if value is None else f"{value + 0.0:.2f}".replace("-", "−")
