"""Each stage of a replay takes many items in turn, so its code stays in the processor's cache."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

BATCH = 500  # items


def read_ahead(items: Iterable[Item], size: int = BATCH) -> Iterator[Item]:
    """The same items, taken from their source `size` at a time."""
    source = iter(items)
    while batch := list(islice(source, size)):
        yield from batch
