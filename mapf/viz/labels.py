"""Finds free paper for each label. All lengths are in points."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mapf.viz.layout import Floats

# What it costs to cover one square point of each thing.
INK, LABEL = 4.0, 12.0
DIRECTIONS = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, 1), (1, 1), (-1, -1)])
FURTHER = (0.0, 10.0, 22.0, 36.0)
COST_OF_A_POINT_FURTHER = 8.0
MOST_SAMPLES = 2_000_000


class Paper:
    """A raster of what is drawn already, one cell for each square point."""

    def __init__(self, size: Floats) -> None:
        self._cost = np.zeros(np.ceil(size).astype(int) + 1, dtype=np.float32)

    def add_lines(self, tails: Floats, heads: Floats) -> None:
        samples = np.ceil(np.linalg.norm(heads - tails, axis=1)).astype(int) + 1
        samples = samples.clip(max=1 + MOST_SAMPLES // max(len(samples), 1))
        line = np.repeat(np.arange(len(samples)), samples)
        along = (np.arange(len(line)) - (samples.cumsum() - samples)[line]) / samples[line]
        x, y = (tails[line] + (heads - tails)[line] * along[:, None]).astype(int).T
        self._cost[x, y] = INK

    def add_marks(self, centres: Floats, radius: float) -> None:
        for centre in centres:
            self._cells(centre, np.full(2, radius))[:] = INK

    def place(self, anchor: Floats, size: Floats, clearance: float) -> tuple[Floats, bool]:
        """Reserve a box near `anchor`. Returns its centre, and whether it needs a leader line."""
        half = size / 2
        best, lowest = (anchor, False), np.inf
        for further in FURTHER:
            if lowest <= further * COST_OF_A_POINT_FURTHER:
                break
            for centre in anchor + DIRECTIONS * (clearance + further + half):
                if (centre < half).any() or (centre + half >= self._cost.shape).any():
                    continue
                cost = float(self._cells(centre, half).sum()) + further * COST_OF_A_POINT_FURTHER
                if cost < lowest:
                    best, lowest = (centre, further > 0), cost
        self._cells(best[0], half)[:] = LABEL
        return best

    def _cells(self, centre: Floats, half: Floats) -> NDArray[np.float32]:
        left, top = np.maximum(centre - half, 0).round().astype(int)
        right, bottom = (centre + half).round().astype(int)
        return self._cost[left:right, top:bottom]
