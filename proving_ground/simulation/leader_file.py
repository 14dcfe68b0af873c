"""Read a recorded leader from a CSV file, however a spreadsheet or a person saved it."""

from __future__ import annotations

import csv
import math
import re
from dataclasses import dataclass
from pathlib import Path

from lsf_ldws_common.text_file import read_text
from proving_ground.errors import InputError

TOP_SPEED = 13.9  # m/s, the most at which LSF may operate (ISO 22178 6.5)
_SPEED_NOISE = 0.5  # m/s by which a measured speed may stray past zero and past the top speed
_UNITS = {"t": "s", "lead_speed": "m/s", "follower_speed": "m/s", "gap": "m"}
_REQUIRED = ("t", "lead_speed")
_OTHER_NAMES = {"time": "t", "leader_speed": "lead_speed"}
_DELIMITERS = (",", ";", "\t", "|", " ")
_NAME_AND_UNIT = re.compile(r"[#'\s]*(?P<name>.*?)\s*(?:[(\[](?P<unit>.*)[)\]])?\s*", re.DOTALL)
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Leader:
    """The vehicle ahead, and how the drive behind it begins."""

    speeds: list[tuple[float, float]]  # s from the start, m/s
    start_speed: float  # m/s, ours
    start_gap: float  # m

    @property
    def duration(self) -> float:
        """Seconds."""
        return self.speeds[-1][0]


class _LineError(ValueError):
    """What is wrong in the line being read."""


def read_leader(path: Path) -> Leader:
    """Read the columns `t` and `lead_speed`, and the first `follower_speed` and `gap` if there."""
    try:
        lines = read_text(path).split("\n")
    except OSError as error:
        raise InputError(f"cannot read the leader file {path}: {error.strerror}") from error
    table = _Table()
    for number, line in enumerate(lines, 1):
        try:
            table.add(line)
        except (_LineError, csv.Error) as error:
            raise InputError(f"{path}, line {number}: {error}") from error
    if not table.names:
        raise InputError(f"{path}, line 1: no header follows that names t and lead_speed")
    if not table.rows[1:]:
        raise InputError(f"{path}, line {len(lines)}: a leader needs at least two rows of numbers")
    return _leader(table.rows)


def _leader(rows: list[dict[str, float]]) -> Leader:
    first = rows[0]
    speeds = [(row["t"] - first["t"], max(row["lead_speed"], 0.0)) for row in rows]
    speed = max(first.get("follower_speed", speeds[0][1]), 0.0)
    # A start from which following can take over: not under a 1 s gap, nor out of its reach.
    nearest, furthest = max(3.0, speed), max(30.0, 2.5 * speed)
    gap = first.get("gap", 3.0 + 1.5 * speed)
    return Leader(speeds, speed, min(max(gap, nearest), furthest))


class _Table:
    """Takes a file's lines in turn: any titles, the header, then rows."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.rows: list[dict[str, float]] = []
        self._header: list[str] = []  # as written; files joined end to end repeat it
        self._delimiter = ","

    def add(self, line: str) -> None:
        if not self.names:
            self._try_header(line)
            return
        cells = _cells(line, self._delimiter)
        if not cells or cells[0].startswith("# ") or cells == self._header:
            return
        if len(cells) > len(self.names):
            raise _LineError(
                f"{len(cells)} values under {len(self.names)} headings; "
                "with decimal commas, separate the values by semicolons"
            )
        self._add_row(dict(zip(self.names, cells, strict=False)))

    def _try_header(self, line: str) -> None:
        for delimiter in _DELIMITERS:
            cells = _cells(line, delimiter)
            names = [_heading(cell)[0] for cell in cells]
            if all(name in names for name in _REQUIRED):
                _check_header(cells, names)
                self.names, self._header, self._delimiter = names, cells, delimiter
                return

    def _add_row(self, cells: dict[str, str]) -> None:
        starting = [] if self.rows else [name for name in _UNITS if cells.get(name)]
        row = {name: _number(name, cells.get(name, "")) for name in (*_REQUIRED, *starting)}
        if self.rows and row["t"] <= self.rows[-1]["t"]:
            raise _LineError(f"t is {row['t']:g} after {self.rows[-1]['t']:g}, but must rise")
        for name in ("lead_speed", "follower_speed"):
            if not -_SPEED_NOISE <= row.get(name, 0.0) <= TOP_SPEED + _SPEED_NOISE:
                raise _LineError(
                    f"{name} is {row[name]:g}, but low speed following covers 0 to {TOP_SPEED} m/s"
                )
        self.rows.append(row)


def _cells(line: str, delimiter: str) -> list[str]:
    """The line's values, less the empty ones that a spreadsheet adds at its end."""
    line = line.strip(" \x1a")
    row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _heading(cell: str) -> tuple[str, str]:
    """The name and unit in a heading such as `Lead Speed (m/s)`."""
    parts = _NAME_AND_UNIT.fullmatch(cell.lower())
    name = re.sub(r"[\s-]+", "_", parts["name"]) if parts else cell
    return _OTHER_NAMES.get(name, name), ((parts and parts["unit"]) or "").strip()


def _check_header(cells: list[str], names: list[str]) -> None:
    for name, unit in map(_heading, cells):
        if name in _UNITS and names.count(name) > 1:
            raise _LineError(f"more than one column is {name}")
        if name in _UNITS and unit not in ("", _UNITS[name]):
            raise _LineError(f"{name} is in {unit}, but must be in {_UNITS[name]}")


def _number(name: str, cell: str) -> float:
    text = cell.replace("\N{MINUS SIGN}", "-")
    if _NUMBER.fullmatch(text) and math.isfinite(value := float(text.replace(",", "."))):
        return value
    raise _LineError(f"{name} is {repr(cell) if cell else 'empty'}, but must be a number")
