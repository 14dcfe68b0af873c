"""Take from a scene all that a finding does not need, and put what is left into words."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import MISSING, fields, is_dataclass, replace
from enum import Enum
from typing import Any, TypeVar

from proving_ground.stress.signals import Knot, Span

Scene = TypeVar("Scene")
_MOST_RUNS = 150


def shrink(scene: Scene, still_fails: Callable[[Scene], bool]) -> Scene:
    """Drop list items and reset fields to their defaults, while the finding stays."""
    runs, progress = 0, True
    while progress:
        index, progress = 0, False
        while index < len(candidates := list(_simpler(scene))):
            if (runs := runs + 1) > _MOST_RUNS:
                return scene
            if still_fails(candidates[index]):
                scene, progress = candidates[index], True
            else:
                index += 1
    return scene


def _simpler(value: Any) -> Iterator[Any]:
    """Each value that is one step plainer, the largest steps first."""
    if is_dataclass(value) and not isinstance(value, type):
        for field in fields(value):
            own = getattr(value, field.name)
            if field.default is not MISSING and own != field.default:
                yield replace(value, **{field.name: field.default})
            for plainer in _simpler(own):
                if plainer != field.default:
                    yield replace(value, **{field.name: plainer})
    elif type(value) is tuple:
        for index in reversed(range(len(value))):
            yield value[:index] + value[index + 1 :]
        for index, item in enumerate(value):
            for plainer in _simpler(item):
                yield (*value[:index], plainer, *value[index + 1 :])


def describe(scene: Any) -> list[str]:
    """A line for the scene's numbers and one for each of its parts. Defaults are left out."""
    numbers, lines = [], []
    for name, value in _chosen(scene):
        parts = value if type(value) is tuple else (value,)
        if parts and is_dataclass(parts[0]):
            lines += [f"{name.removesuffix('s')}: {_words(part) or 'plain'}" for part in parts]
        else:
            numbers.append(f"{name} {_words(value)}")
    return [", ".join(numbers), *lines]


def _chosen(value: Any) -> list[tuple[str, Any]]:
    own = [(field, getattr(value, field.name)) for field in fields(value)]
    return [(field.name, item) for field, item in own if item != field.default]


def _words(value: Any) -> str:
    if is_dataclass(value):
        return ", ".join(f"{name} {_words(item)}" for name, item in _chosen(value))
    if type(value) is tuple:
        return f"[{'; '.join(map(_words, value))}]"
    if isinstance(value, Knot):
        return f"{value.value:.4g} at {value.time:g} s"
    if isinstance(value, Span):
        return f"{value.start:g} to {value.end:g} s"
    if isinstance(value, Enum):
        return value.name.lower()
    return f"{value:g}" if isinstance(value, float) else str(value)
