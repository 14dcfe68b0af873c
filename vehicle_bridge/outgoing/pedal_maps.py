"""From an acceleration to pedal positions, by Autoware's speed-dependent maps."""

from __future__ import annotations

import csv
import io
import math
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from lsf_ldws_common.parameters import ParameterError
from lsf_ldws_common.text_file import read_text
from vehicle_bridge.outgoing.demand import Demand

_DELIMITERS = "\t;|, "  # a comma may be a decimal one, and a space mere padding
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@dataclass(frozen=True)
class PedalTable:
    """A row of accelerations for each pedal position, with a column for each speed."""

    speeds: list[float]
    pedals: list[float]
    rows: list[list[float]]

    def column(self, speed: float) -> list[float]:
        """The acceleration of each pedal position; beyond the table, that of its edge."""
        return [float(np.interp(speed, self.speeds, row)) for row in self.rows]


class PedalMaps:
    """Both maps of one vehicle. A file that cannot be trusted raises `ParameterError`."""

    def __init__(self, accel_map: str, brake_map: str) -> None:
        self._throttle = read_table("accel_map", accel_map, rising=True)
        self._brake = read_table("brake_map", brake_map, rising=False)

    def pedals(self, demand: Demand, speed: float | None) -> tuple[float, float]:
        """Throttle and brake. At an unknown speed: no throttle, and enough brake for any."""
        if speed is None:
            return 0.0, max(self._braking(demand, each) for each in self._brake.speeds)
        column = self._throttle.column(speed)
        if demand.acceleration <= column[0]:
            return 0.0, self._braking(demand, speed)
        throttle = _least_pedal(self._throttle.pedals, column, demand.acceleration)
        return throttle if demand.drive else 0.0, 0.0

    def _braking(self, demand: Demand, speed: float) -> float:
        column = self._brake.column(speed)
        # Measured maps disagree on coasting. Count on the lesser drag, so as not to under-brake.
        column[0] = max(column[0], self._throttle.column(speed)[0])
        return _least_pedal(self._brake.pedals, [-each for each in column], -demand.acceleration)


def _least_pedal(pedals: list[float], effects: list[float], wanted: float) -> float:
    """The first position that has the wanted effect; if none has, the strongest effect."""
    wanted = min(wanted, effects[-1])
    if wanted <= effects[0]:
        return pedals[0]
    above = next(index for index, effect in enumerate(effects) if effect >= wanted)
    span = slice(above - 1, above + 1)
    return float(np.interp(wanted, effects[span], pedals[span]))


def read_table(name: str, file: str, *, rising: bool) -> PedalTable:
    """Read one map, in which more pedal must give more acceleration (`rising`) or less."""
    try:
        table = _parse(read_text(Path(file).expanduser()))
        _check(table, rising)
    except OSError as error:
        raise ParameterError(f"{name} {file} cannot be read: {error.strerror}") from None
    except (ValueError, csv.Error) as error:
        raise ParameterError(f"{name} {file}: {error}") from None
    return table


def _parse(text: str) -> PedalTable:
    for delimiter in _DELIMITERS:
        lines = _cells(text, delimiter)
        # Titles may stand above the row of speeds, whose first cell is a label.
        for index, (number, cells) in enumerate(lines):
            if sum(_NUMBER.fullmatch(_plain(cell)) is not None for cell in cells[1:]) > 1:
                return _table(number, cells, lines[index + 1 :])
    raise ValueError("there is no row of speeds, such as default,0,1.39,2.78")


def _cells(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """Each line's number and cells, less comments, empty lines and empty columns at the sides."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = []
    for row in reader:
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("#"):
            lines.append((reader.line_num, cells))
    while lines and not any(cells[0] for _, cells in lines):
        lines = [(number, cells[1:]) for number, cells in lines]
    return lines


def _table(first: int, heading: list[str], lines: list[tuple[int, list[str]]]) -> PedalTable:
    rows = []
    for number, cells in lines:
        if len(cells) != len(heading):
            raise ValueError(
                f"line {number} has {len(cells)} cells, and line {first} {len(heading)}"
            )
        rows.append([_number(cell, number) for cell in cells])
    speeds = [_number(cell, first) for cell in heading[1:]]
    return PedalTable(speeds, [row[0] for row in rows], [row[1:] for row in rows])


def _plain(cell: str) -> str:
    return cell.replace("\N{MINUS SIGN}", "-").replace(",", ".")


def _number(cell: str, line: int) -> float:
    if not (_NUMBER.fullmatch(_plain(cell)) and math.isfinite(value := float(_plain(cell)))):
        raise ValueError(f"line {line} has {cell!r}, which is no number")
    return value


def _check(table: PedalTable, rising: bool) -> None:
    pedals, sign = table.pedals, 1.0 if rising else -1.0
    for what, values in (("speeds", table.speeds), ("pedal positions", pedals)):
        for low, high in pairwise(values):
            if high <= low:
                raise ValueError(f"not monotonic: {what} must rise, but {high:g} follows {low:g}")
    if len(pedals) <= 1 or pedals[0] != 0 or pedals[-1] > 1:
        raise ValueError(f"the pedal positions must rise from 0 to at most 1, but are {pedals}")
    for (less, before), (more, after) in pairwise(zip(pedals, table.rows, strict=True)):
        for speed, first, second in zip(table.speeds, before, after, strict=True):
            if sign * second < sign * first:
                raise ValueError(
                    f"not monotonic: at {speed:g} m/s, pedal {less:g} gives {first:g} m/s² and "
                    f"{more:g} gives {second:g}, which must not be {'less' if rising else 'more'}"
                )
    for speed, first, last in zip(table.speeds, table.rows[0], table.rows[-1], strict=True):
        if first == last:
            raise ValueError(f"the pedal has no effect at {speed:g} m/s")
