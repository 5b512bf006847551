"""The ways that one blank can go while an ear is being filled."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mapf.graphs.ears import EarDecomposition
from mapf.problem import Adjacency

Indices = NDArray[np.intp]


class Stage:
    """The ear Lk and the vertices before it, as the blank sees them.

    The blank travels against the edges, so it has a choice only where edges merge. Those vertices
    are *stops*, and a *hop* is its path from one stop to the next. The hop `through` crosses the
    ear, which takes in the agent on its entrance. The blank begins on the stop `start`.

    Stops and hops are known by their numbers. `after[hop, v]` is where a hop leaves whatever
    stood on `v`.
    """

    def __init__(self, predecessors: Adjacency, ears: EarDecomposition, k: int, start: int) -> None:
        self.ear = ear = ears.ear(k)
        level = ears.level
        back = {
            v: [u for u in predecessors[v] if level[u] < k] for v in ears.prefix(k - 1).vertices
        }
        back |= {v: [u] for u, v in pairwise(ear[:-1])}
        stops = [v for v in back if len(back[v]) > 1 or v in (ear[0], ear[-1], start)]
        number = {vertex: stop for stop, vertex in enumerate(stops)}
        self.start, self.entrance = number[start], number[ear[0]]

        self.paths: list[list[int]] = []
        for vertex in stops:
            if vertex == ear[-1]:
                self.through = len(self.paths)
                self.paths.append(list(reversed(ear)))
            for source in back[vertex]:
                path = [vertex, source]
                while path[-1] not in number:
                    path += back[path[-1]]
                self.paths.append(path)

        self.source = np.array([number[path[0]] for path in self.paths])
        self.target = np.array([number[path[-1]] for path in self.paths])
        self.moves = np.array([len(path) - 1 for path in self.paths])
        self._degree = np.bincount(self.source)
        self.first_hop = self._degree.cumsum() - self._degree
        self.after = np.tile(np.arange(ears.size), (len(self.paths), 1))
        for row, path in zip(self.after, self.paths, strict=True):
            row[path[1:]] = path[:-1]
            if path[0] == path[-1]:  # Once round a cycle, the first to move also moves last.
                row[path[1]] = path[-2]

    def hops_from(self, stops: Indices) -> tuple[Indices, Indices]:
        """For each hop that leaves one of `stops`: the index of its stop there, and the hop."""
        degree = self._degree.take(stops)
        index = np.arange(len(stops)).repeat(degree)
        first = self.first_hop.take(stops) + degree - degree.cumsum()
        return index, first.take(index) + np.arange(len(index))
