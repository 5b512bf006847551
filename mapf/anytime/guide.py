"""Distances to the agents' goals, which guide every search in this package."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, chain

import numpy as np

from mapf.graphs.distances import UNREACHABLE, distances_from
from mapf.problem import Adjacency, Problem
from mapf.run import Run

MOST_ENTRIES = 60_000_000
"""Of four bytes each. Tables beyond these are computed again whenever they are needed."""

WORTH_SCIPY = 1_000_000
"""The entries in all from which scipy's faster search makes up for the time of importing it."""


class Guide:
    """`guide[agent][vertex]` is the distance to the agent's goal, or `UNREACHABLE`."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem = problem
        self.run = run
        self._tables: dict[int, Sequence[int]] = {}
        self._shortest: dict[int, int] = {}
        large = len(problem.starts) * len(problem.successors) >= WORTH_SCIPY
        self._measure = (_by_scipy if large else _by_python)(problem.predecessors)

    def __getitem__(self, agent: int) -> Sequence[int]:
        table = self._tables.get(agent)
        if table is None:
            self.run.check()
            table = self._measure(self.problem.goals[agent])
            if self._tables and len(self._tables) * len(table) > MOST_ENTRIES:
                self._tables.popitem()
            self._tables[agent] = table
            self._shortest[agent] = table[self.problem.starts[agent]]
        return table

    def cut_off(self, agent: int) -> int:
        """The vertices with no path to the agent's goal. Goals downstream have fewer."""
        return int(np.count_nonzero(np.asarray(self[agent]) == UNREACHABLE))

    def shortest(self, agent: int) -> int:
        """The moves that the agent would need if it were alone."""
        if agent in self._shortest:
            return self._shortest[agent]
        return self[agent][self.problem.starts[agent]]


def _by_python(neighbours: Adjacency) -> Callable[[int], Sequence[int]]:
    return partial(distances_from, neighbours)


def _by_scipy(neighbours: Adjacency) -> Callable[[int], Sequence[int]]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    size = len(neighbours)
    columns = np.fromiter(chain.from_iterable(neighbours), np.int32)
    rows = np.array([0, *accumulate(map(len, neighbours))], np.int32)
    matrix = csr_array((np.ones(len(columns)), columns, rows), shape=(size, size))

    def measure(source: int) -> Sequence[int]:
        order, parent = breadth_first_order(matrix, source)
        # In breadth-first order, the children of the first i vertices end at position ends[i - 1].
        ends = 1 + np.bincount(parent[order[1:]], minlength=size)[order].cumsum()
        levels = [0, 1]
        while levels[-1] < len(order):
            levels.append(ends.item(levels[-1] - 1))
        distance = np.full(size, UNREACHABLE, np.intc)
        distance[order] = np.arange(len(levels) - 1).repeat(np.diff(levels))
        return array("i", distance.tobytes())

    return measure
