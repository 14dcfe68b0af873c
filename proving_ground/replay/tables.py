"""The rows of lsf.csv and ldws.csv."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any, TextIO

from ldws_monitor import LdwsOutput
from lsf_control import Fault, LsfOutput, Reason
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
_LSF_NUMBERS = ",%.3f,%.3f,%.3f,%s,%.3f,%.3f,%d,%d,%.3f,%.3f,%d,%d,%d,"
_TARGET_NUMBERS = "%.3f,%d,%.3f"
_plain_numbers = attrgetter(
    *LSF_COLUMNS[LSF_COLUMNS.index("set_clearance") : LSF_COLUMNS.index("reason")]
)
_MILLISECOND = NANOSECONDS // 1000
_FORMULA_STARTS = ("=", "+", "-", "@")


@contextmanager
def csv_table(path: Path, columns: Iterable[str]) -> Iterator[Any]:
    """A `csv.writer` that has written the header."""
    with _opened(path) as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(columns)
        yield table


def _opened(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", errors="backslashreplace", newline="")


@contextmanager
def cycle_tables(folder: Path, closed_loop: bool) -> Iterator[Callable[[Cycle], None]]:
    """A function that adds a cycle to lsf.csv and ldws.csv."""
    columns = (*LSF_COLUMNS, *(CLOSED_LOOP_COLUMNS if closed_loop else ()))
    with (
        _opened(folder / "lsf.csv") as lsf_file,
        csv_table(folder / "ldws.csv", LDWS_COLUMNS) as ldws_table,
    ):
        lsf_file.write(",".join(columns) + "\n")

        def write(cycle: Cycle) -> None:
            if cycle.lsf:
                row = lsf_row(cycle.time, cycle.lsf_speed, cycle.lsf)
                if simulated := cycle.simulated:
                    place, clearance = simulated.place, simulated.recorded_clearance(cycle.lsf)
                    row += _tidied(f",{place.recorded_speed:.3f},{clearance:.3f},{place.lead:.3f}")
                lsf_file.write(row + "\n")
            if cycle.ldws:
                ldws_table.writerow(ldws_row(cycle.time, cycle.speed, cycle.ldws))

        yield write


def lsf_row(time: int, speed: float, output: LsfOutput) -> str:
    """The cells under `LSF_COLUMNS`. One format string takes half the time of `csv.writer`."""
    target = output.target
    numbers = _LSF_NUMBERS % (
        target.clearance if target else math.nan,
        output.acceleration,
        speed,
        _TARGET_NUMBERS % (target.speed, target.id, target.y) if target else ",,",
        *_plain_numbers(output),
    )
    words = _words(output.reason, output.fault, output.fault_detail or output.blocked_by)
    return f"{time_cell(time)},{output.state.name}{_tidied(numbers)}{words}"


@lru_cache(maxsize=64)
def _words(reason: Reason, fault: Fault, detail: str) -> str:
    line = io.StringIO()
    cells = (reason.value, "" if fault is Fault.NONE else fault.name.lower(), text_cell(detail))
    csv.writer(line, lineterminator="").writerow(cells)
    return line.getvalue()


def _tidied(numbers: str) -> str:
    """As `number_cell` would have written each."""
    return (
        numbers.replace("-0.000", "0.000").replace("nan", "").replace("-inf", "").replace("inf", "")
    )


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
    text = f"{value:.3f}" if value is not None and math.isfinite(value) else ""
    return "0.000" if text == "-0.000" else text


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
