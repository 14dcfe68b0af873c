"""The `--params` option of every command that reads parameter files."""

from __future__ import annotations

import argparse
from pathlib import Path


def add_params_option(parser: argparse.ArgumentParser) -> None:
    """Add `--params`, which gives a list of paths."""
    parser.add_argument(
        "--params",
        type=Path,
        action="append",
        default=[],
        metavar="YAML",
        help="parameter file; may be repeated, and later ones win",
    )
