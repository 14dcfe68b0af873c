"""The rows of lsf.csv and ldws.csv."""

from __future__ import annotations

import csv
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ldws_monitor import LdwsOutput
from lsf_control import Fault, LsfOutput
from proving_ground.bags.records import NANOSECONDS
from proving_ground.replay.cycle import Cycle

LSF_COLUMNS = (
    *("t", "state", "clearance", "acceleration", "speed", "leader_speed", "target_id", "target_y"),
    *("set_clearance", "time_gap", "active", "hold", "throttle", "brake", "brake_light", "ready"),
    *("take_over_request", "reason", "fault", "detail"),
)
LDWS_COLUMNS = (
    *("t", "state", "warn_left", "warn_right", "speed", "distance", "rate_of_departure"),
    *("time_to_crossing", "left_distance", "right_distance", "left_threshold", "right_threshold"),
    *("reason", "detail"),
)
CLOSED_LOOP_COLUMNS = ("recorded_speed", "recorded_clearance", "lead")
_MILLISECOND = NANOSECONDS // 1000
_ROUNDED_AWAY = 0.0005
_FORMULA_STARTS = ("=", "+", "-", "@")


@contextmanager
def csv_table(path: Path, columns: Iterable[str]) -> Iterator[Any]:
    """A `csv.writer` that has written the header."""
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(columns)
        yield table


@contextmanager
def cycle_tables(folder: Path, closed_loop: bool) -> Iterator[Callable[[Cycle], None]]:
    """A function that adds a cycle to lsf.csv and ldws.csv."""
    columns = (*LSF_COLUMNS, *(CLOSED_LOOP_COLUMNS if closed_loop else ()))
    with (
        csv_table(folder / "lsf.csv", columns) as lsf_table,
        csv_table(folder / "ldws.csv", LDWS_COLUMNS) as ldws_table,
    ):

        def write(cycle: Cycle) -> None:
            if cycle.lsf:
                row = lsf_row(cycle.time, cycle.lsf_speed, cycle.lsf)
                if simulated := cycle.simulated:
                    place, clearance = simulated.place, simulated.recorded_clearance(cycle.lsf)
                    row += map(number_cell, (place.recorded_speed, clearance, place.lead))
                lsf_table.writerow(row)
            if cycle.ldws:
                ldws_table.writerow(ldws_row(cycle.time, cycle.speed, cycle.ldws))

        yield write


def lsf_row(time: int, speed: float, output: LsfOutput) -> list[object]:
    """The cells under `LSF_COLUMNS`."""
    target = output.target
    return [
        time_cell(time),
        output.state.name,
        *map(number_cell, (output.clearance, output.acceleration, speed)),
        *(
            (number_cell(target.speed), target.id, number_cell(target.y))
            if target
            else ("", "", "")
        ),
        *map(number_cell, (output.set_clearance, output.time_gap)),
        *map(int, (output.active, output.hold)),
        *map(number_cell, (output.throttle, output.brake)),
        *map(int, (output.brake_light, output.ready, output.take_over_request)),
        output.reason.value,
        "" if output.fault is Fault.NONE else output.fault.name.lower(),
        text_cell(output.fault_detail or output.blocked_by),
    ]


def ldws_row(time: int, speed: float, output: LdwsOutput) -> list[object]:
    """The cells under `LDWS_COLUMNS`."""
    approach = (output.distance, output.rate_of_departure, output.time_to_crossing)
    sides = (output.left_distance, output.right_distance)
    thresholds = (output.left_threshold, output.right_threshold)
    return [
        time_cell(time),
        output.state.name,
        *map(int, (output.warn_left, output.warn_right)),
        *map(number_cell, (speed, *approach, *sides, *thresholds)),
        output.reason.value,
        text_cell(output.detail),
    ]


def time_cell(nanoseconds: int) -> str:
    """Seconds to the millisecond."""
    return f"{nanoseconds // _MILLISECOND / 1000:.3f}"


def number_cell(value: float | None) -> str:
    """Empty for what is unknown."""
    if value is None or not math.isfinite(value):
        return ""
    return f"{value:.3f}" if abs(value) >= _ROUNDED_AWAY else "0.000"  # never -0.000


def text_cell(text: str) -> str:
    """One line that no spreadsheet takes for a formula, whichever separator it splits at."""
    if not text:
        return text
    if not text.isprintable():
        text = "".join(character if character.isprintable() else " " for character in text)
    if ";" in text or text.lstrip(' "').startswith(_FORMULA_STARTS):
        return ";".join(
            f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part
            for part in text.split(";")
        )
    return text
