"""Find the package's data in a checkout, a colcon install or a pip install."""

from __future__ import annotations

import re
from pathlib import Path


def data_path(*parts: str) -> Path:
    """The path of `config`, `launch`, `msg` or `resource`, or of a file in one of them."""
    here = Path(__file__).resolve()
    installed = (prefix / "share" / "lsf_ldws" for prefix in here.parents)
    for folder in (here.parents[1], *installed):
        if (folder / "package.xml").is_file() and (folder / "msg").is_dir():
            return folder.joinpath(*parts)
    raise FileNotFoundError(f"no share/lsf_ldws above {here}; install the package again")


def version() -> str:
    """The package's version."""
    manifest = data_path("package.xml").read_text(encoding="utf-8")
    return "".join(re.findall(r"<version>(.*)</version>", manifest))
