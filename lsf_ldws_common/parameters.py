"""Declare a parameter once, with its unit, range and description, and check values against that."""

from __future__ import annotations

import dataclasses
import difflib
import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

Value = TypeVar("Value")


class ParameterError(ValueError):
    """A parameter is unknown, of the wrong type or outside its range."""


@dataclass(frozen=True)
class Declaration:
    """All that is known of one parameter. Its type is that of its default."""

    default: Any
    description: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[Any, ...] = ()
    clause: str = ""

    @property
    def allowed(self) -> str:
        """The range in words; empty if any value of the type will do."""
        if self.choices:
            return " or ".join(str(choice) for choice in self.choices)
        if self.minimum is None or self.maximum is None:
            return ""
        return f"{self.minimum:g} to {self.maximum:g} {self.unit}".strip()

    def checked(self, name: str, value: object) -> Any:
        """Return the value in the declared type, or raise an error that names the parameter."""
        typed = self._typed(name, value)
        if (
            (self.choices and typed not in self.choices)
            or (self.minimum is not None and typed < self.minimum)
            or (self.maximum is not None and typed > self.maximum)
        ):
            source = f" ({self.clause})" if self.clause else ""
            raise ParameterError(f"{name} is {typed!r}, but must be {self.allowed}{source}")
        return typed

    def _typed(self, name: str, value: Any) -> Any:
        is_number = (
            isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
        )
        kind = type(self.default)
        if kind is float and is_number:
            return float(value)
        if kind is int and is_number and value == int(value):
            return int(value)
        if kind in (bool, str) and isinstance(value, kind):
            return value
        is_list = isinstance(value, (list, tuple))
        if kind is tuple and is_list and all(isinstance(item, str) for item in value):
            return tuple(value)
        raise ParameterError(f"{name} is {value!r}, but must be {_TYPE_WORDS[kind]}")


_TYPE_WORDS = {
    float: "a finite number",
    int: "a whole number",
    bool: "true or false",
    str: "text",
    tuple: "a list of texts",
}


def parameter(
    default: Value,
    description: str,
    *,
    unit: str = "",
    within: tuple[float, float] | None = None,
    choices: tuple[Value, ...] = (),
    clause: str = "",
) -> Value:
    """Declare a field of a `Config`: a float, int, bool, str or tuple of str."""
    minimum, maximum = within or (None, None)
    declaration = Declaration(default, description, unit, minimum, maximum, choices, clause)
    return dataclasses.field(default=default, metadata={"declaration": declaration})


@dataclass(frozen=True, kw_only=True)
class Config:
    """A set of parameters that cannot be made with a bad value."""

    def __post_init__(self) -> None:
        for name, declaration in self.declarations().items():
            object.__setattr__(self, name, declaration.checked(name, getattr(self, name)))

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        """Every parameter by name, in the order declared."""
        return {field.name: field.metadata["declaration"] for field in dataclasses.fields(cls)}


def unknown_parameter(name: str, known: Iterable[str]) -> ParameterError:
    """The error for a misspelt name, suggesting the nearest known one."""
    nearest = difflib.get_close_matches(name.lower(), list(known), n=1)
    suggestion = f"; did you mean {nearest[0]}?" if nearest else ""
    return ParameterError(f"unknown parameter {name}{suggestion}")
