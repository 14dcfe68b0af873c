"""The doctor's findings for a terminal."""

from __future__ import annotations

import math
import statistics

from vehicle_doctor.survey import Input, Survey
from vehicle_doctor.verdicts import Verdict, judge_function, judge_input, other_remarks

_COLUMNS = ("input", "topic", "rate", "delay", "frame", "QoS", "verdict")
_UNKNOWN = "-"
_LONGEST_IN_MILLISECONDS = 10.0  # s


def findings(survey: Survey) -> tuple[str, bool]:
    """The text, and whether anything needs repair."""
    inputs = [(found, judge_input(found, survey)) for found in survey.inputs]
    notes = [(found.topic, verdict) for found, verdict in inputs if verdict.words]
    notes += other_remarks(survey)
    functions = [
        (node.function.name.upper(), judge_function(node, survey.namespace))
        for node in survey.nodes
    ]
    failed = any(verdict.failed for _, verdict in notes + functions)
    clock = f"simulated time from {survey.clock_topic}" if survey.clock_topic else "system time"
    paragraphs = [
        [f"Domain {survey.domain}, namespace {survey.namespace}, {clock}"],
        _table([_COLUMNS, *(_row(found, verdict) for found, verdict in inputs)]),
        [f"{'problem' if note.failed else 'note'}: {name}: {note.words}" for name, note in notes],
        [f"{name}: {verdict.words}" for name, verdict in functions],
        [_conclusion(survey, failed)],
    ]
    return "\n\n".join("\n".join(map(_printable, lines)) for lines in paragraphs if lines), failed


def _row(found: Input, verdict: Verdict) -> tuple[str, ...]:
    frames = dict.fromkeys(sample.frame or "(empty)" for sample in found.samples)
    qos = f"{'MISMATCH' if found.mismatch else 'matches'} ({found.offered})"
    present = "ok" if found.publishers else "absent"
    return (
        found.name,
        found.topic,
        _rate(found),
        _delay(found),
        ", ".join(frames) or _UNKNOWN,
        qos if found.publishers else _UNKNOWN,
        ("PROBLEM" if found.publishers or found.wrong_types else "MISSING")
        if verdict.failed
        else present,
    )


def _rate(found: Input) -> str:
    samples = found.samples
    span = samples[-1].heard - samples[0].heard if samples else 0.0
    if span > 0:
        return f"{(len(samples) - 1) / span:.1f} Hz"
    return "once" if samples else _UNKNOWN


def _delay(found: Input) -> str:
    ages = [age for sample in found.samples if math.isfinite(age := sample.now - sample.stamp)]
    if not ages:
        return _UNKNOWN
    age = statistics.median(ages)
    return f"{round(age * 1000)} ms" if abs(age) < _LONGEST_IN_MILLISECONDS else f"{age:.0f} s"


def _table(rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _conclusion(survey: Survey, failed: bool) -> str:
    if not failed:
        return "Nothing needs repair."
    running = [node.function.name for node in survey.nodes if node.name]
    if running and len(running) < len(survey.nodes):
        return f"Something needs repair, unless one node is meant to run alone: --only {running[0]}"
    ours = any(node.name or node.elsewhere for node in survey.nodes)
    if ours or any(found.publishers or found.wrong_types for found in survey.inputs):
        return "Something needs repair: see above."
    return "No node and no input was found. Is ROS_DOMAIN_ID the vehicle's, and the namespace?"


def _printable(line: str) -> str:
    """Frame names and messages come from the network, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in line)
