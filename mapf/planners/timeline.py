"""A plan as timed walks, from which one agent can be taken out and put back.

Times only order the moves. They lie so far apart that a new walk fits between any two.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mapf.effort import watched
from mapf.problem import IntMove, Problem
from mapf.run import Run

END = 1 << 59
"""Every move happens strictly between time 0 and this."""


class Walk(NamedTuple):
    """An agent is on `vertices[i]` from `times[i]` to `times[i + 1]`."""

    vertices: list[int]
    times: list[int]

    @property
    def moves(self) -> int:
        return len(self.vertices) - 1

    def visits(self) -> Iterator[tuple[int, int, int]]:
        """(vertex, time of arrival, time of leaving)."""
        return zip(self.vertices, self.times, self.times[1:], strict=False)


class Timeline:
    """Walks that never meet, and the gaps that they leave on each vertex.

    Gap `i` of vertex `v` lasts from `opens[v][i]` to `closes[v][i]`, when `visitors[v][i]`
    arrives. Agents without a walk are not there at all.
    """

    def __init__(
        self, problem: Problem, agents: Iterable[int], plan: Sequence[IntMove], run: Run
    ) -> None:
        """Hold `plan`, which moves none but `agents`."""
        self.moves = len(plan)
        self.opens = opens = [[0] for _ in problem.successors]
        self.closes: list[list[int]] = [[] for _ in problem.successors]
        self.visitors: list[list[int]] = [[] for _ in problem.successors]
        self.walks = {agent: Walk([problem.starts[agent]], [0]) for agent in agents}
        for agent in self.walks:
            self.closes[problem.starts[agent]].append(0)
            self.visitors[problem.starts[agent]].append(agent)
        time, tick = 0, END // (len(plan) + 1)
        for agent, source, target in watched(plan, run):
            time += tick
            opens[source].append(time)
            self.closes[target].append(time)
            self.visitors[target].append(agent)
            vertices, times = self.walks[agent]
            vertices.append(target)
            times.append(time)
        for vertices, times in self.walks.values():
            times.append(END)
            opens[vertices[-1]].append(END)
        for closes in self.closes:
            closes.append(END)

    def add(self, agent: int, walk: Walk) -> None:
        """Add a walk that keeps to the gaps."""
        self.walks[agent] = walk
        self.moves += walk.moves
        for vertex, arrives, leaves in walk.visits():
            gap = bisect_left(self.closes[vertex], arrives)
            self.closes[vertex].insert(gap, arrives)
            self.visitors[vertex].insert(gap, agent)
            self.opens[vertex].insert(gap + 1, leaves)

    def remove(self, agent: int) -> Walk:
        walk = self.walks.pop(agent)
        self.moves -= walk.moves
        for vertex, arrives, _ in walk.visits():
            gap = bisect_left(self.closes[vertex], arrives)
            del self.closes[vertex][gap], self.visitors[vertex][gap], self.opens[vertex][gap + 1]
        return walk

    def restore(self, walks: Mapping[int, Walk]) -> None:
        """Put back walks that were removed, in place of any that their agents have now."""
        for agent in walks:
            if agent in self.walks:
                self.remove(agent)
        for agent, walk in walks.items():
            self.add(agent, walk)

    def plan(self, run: Run) -> list[IntMove]:
        """The moves in order of time. Moves at the same time share no vertex."""
        times: list[int] = []
        moves: list[IntMove] = []
        for agent, walk in self.walks.items():
            run.check()
            times += walk.times[1:-1]
            moves += [(agent, source, target) for source, target in pairwise(walk.vertices)]
        return _in_order(moves, times, run)


def shuffled(problem: Problem, plan: Sequence[IntMove], rng: Random, run: Run) -> list[IntMove]:
    """The same walks, and the same order on each vertex, interleaved in another way.

    Each move is placed by the longest chains of moves that must come before and after it, with a
    random pace for each agent. So starts are left early and goals are taken late, which leaves
    the most room for another walk.
    """
    pace = [1 + 30 * rng.random() ** 3 for _ in problem.starts]

    def chains(moves: Iterable[IntMove]) -> list[float]:
        longest = [0.0] * len(problem.successors)
        for vertex in problem.starts + problem.goals:
            longest[vertex] = 300 * rng.random() ** 4
        lengths = []
        for agent, source, target in watched(moves, run):
            length = max(longest[source], longest[target]) + pace[agent]
            longest[source] = longest[target] = length
            lengths.append(length)
        return lengths

    before, after = chains(plan), chains(reversed(plan))[::-1]
    return _in_order(plan, np.divide(before, after), run)


def _in_order(moves: Sequence[IntMove], keys: ArrayLike, run: Run) -> list[IntMove]:
    return [moves[index] for index in watched(np.argsort(keys, kind="stable").tolist(), run)]
