"""Take parameters off a node's command line: ROS's own reader drops bad ones without a word."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from lsf_ldws_common.parameter_yaml import Section, read_rule, read_sections
from lsf_ldws_common.parameters import ParameterError

USAGE = "[--ros-args [--params-file YAML]... [-p NAME:=VALUE]... [-r FROM:=TO]...]"
_FILE_OPTION = "--params-file"
_RULE_OPTIONS = ("-p", "--param")


def split_arguments(arguments: Sequence[str]) -> tuple[list[str], list[tuple[str, str]]]:
    """What is left for ROS, and each parameter option with its value, in order."""
    for_ros, options = [], []
    inside = False
    remaining = iter(arguments)
    for argument in remaining:
        if inside and argument in (_FILE_OPTION, *_RULE_OPTIONS):
            if (value := next(remaining, None)) is None:
                raise ParameterError(f"{argument} needs a value")
            options.append((argument, value))
            continue
        if not inside and argument != "--ros-args":
            raise ParameterError(f"unexpected argument {argument}; expected {USAGE}")
        inside = argument != "--"
        for_ros.append(argument)
    return for_ros, options


def parameter_sources(arguments: Sequence[str]) -> list[list[Section]]:
    """The sections of each parameter file and `-p` rule on a command line."""
    return [
        read_sections(Path(value)) if option == _FILE_OPTION else [read_rule(value)]
        for option, value in split_arguments(arguments)[1]
    ]
