"""Signals of any length in a fixed amount of memory, with every peak kept for the plots."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

MOST_ROWS = 4096  # several for each pixel of a plot
_BATCH = 1024


class Overview:
    """Keeps the lowest and highest value of each group of rows, and doubles the group when full."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._kept: NDArray[np.float64] = np.empty((0, len(names)))
        self._pending: list[Sequence[float]] = []
        self._group = 2

    @classmethod
    def of(cls, names: Sequence[str], rows: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
        """The `columns` of a table that is at hand whole."""
        group = 2 * -(-len(rows) // MOST_ROWS)
        return dict(zip(names, _extremes(rows, group).T, strict=True))

    def add(self, row: Sequence[float]) -> None:
        """One value for each name. NaN is unknown."""
        self._pending.append(row)
        if len(self._pending) >= max(_BATCH, self._group):
            self._absorb()

    def columns(self) -> dict[str, NDArray[np.float64]]:
        """What is kept of each signal."""
        self._absorb()
        return dict(zip(self._names, self._kept.T, strict=True))

    def _absorb(self) -> None:
        if self._pending:
            rows = _extremes(np.array(self._pending, dtype=float), self._group)
            self._kept, self._pending = np.concatenate((self._kept, rows)), []
        if len(self._kept) > MOST_ROWS:
            self._kept, self._group = _extremes(self._kept, 4), 2 * self._group


def _extremes(rows: NDArray[np.float64], group: int) -> NDArray[np.float64]:
    """Two rows for each group: its extremes, in the direction that each signal moves."""
    padded = np.pad(rows, ((0, -len(rows) % group), (0, 0)), mode="edge")
    groups = padded.reshape(-1, group, rows.shape[1])
    low, high = np.fmin.reduce(groups, axis=1), np.fmax.reduce(groups, axis=1)
    falling = groups[:, -1] < groups[:, 0]
    pairs = np.stack((np.where(falling, high, low), np.where(falling, low, high)), axis=1)
    return np.asarray(pairs, dtype=np.float64).reshape(-1, rows.shape[1])
