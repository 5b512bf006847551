"""Agents as pebbles that may also cross an edge backward, if the edge lies on a cycle.

A backward move stands for turning that cycle: its other agents go round once, and the mover stops
one short. So a strongly connected digraph has the same solvable instances as its undirected graph
(Ardizzoni, Saccani, Consolini and Locatelli, 2022).
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice, pairwise

from mapf.effort import watched
from mapf.graphs.distances import UNREACHABLE, distances_from
from mapf.graphs.paths import trace_back
from mapf.planners.guide import Guide
from mapf.planners.idle_trips import without_idle_trips
from mapf.problem import IntMove, Problem
from mapf.run import Run

BLANK = -1

LONG_CYCLE = 50
"""A longer cycle serves all of its edges, as a search for each would take quadratic time."""


class Pebbles:
    """Who stands where, and the moves so far."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem = problem
        self.run = run
        self.position = list(problem.starts)
        self.occupant = [BLANK] * len(problem.successors)
        for agent, vertex in enumerate(problem.starts):
            self.occupant[vertex] = agent
        self.moves: list[IntMove] = []
        self._links: dict[int, dict[int, int]] = {}
        self._cycles: dict[tuple[int, int], list[int]] = {}

    def move(self, source: int, target: int) -> None:
        agent = self.occupant[source]
        self.occupant[source], self.occupant[target] = BLANK, agent
        self.position[agent] = target
        self.moves.append((agent, source, target))

    def slide(self, path: Sequence[int]) -> None:
        """Move one agent along a path that is otherwise empty."""
        for source, target in pairwise(path):
            self.move(source, target)

    def rewind(self, length: int) -> None:
        """Take back all but the first `length` moves."""
        for _, source, target in self.moves[length:][::-1]:
            self.move(target, source)
        del self.moves[length:]

    def links(self, vertex: int) -> dict[int, int]:
        """The neighbours that an agent can go to and come back from, with the cost of going."""
        if vertex not in self._links:
            forward, backward = self.problem.successors[vertex], self.problem.predecessors[vertex]
            links = {other: 1 for other in forward if self._cycle(vertex, other)}
            for other in backward:
                if other not in links and (cycle := self._cycle(other, vertex)):
                    links[other] = 2 * len(cycle)
            self._links[vertex] = links
        return self._links[vertex]

    def vacate(
        self,
        vertex: int,
        fixed: Container[int],
        keep_blank: Container[int] = (),
        guide: Guide | None = None,
    ) -> bool:
        """Empty `vertex` by pushing agents toward the nearest blank outside `keep_blank`.

        Nobody crosses a `fixed` vertex. With a `guide`, an agent may also be pushed over an edge
        with no way back, as long as it can still reach its goal.
        """
        if self.occupant[vertex] == BLANK:
            return True
        self.run.check()
        came_from: dict[int, int] = {}
        queue = [(0, vertex, vertex, BLANK)]
        while queue:
            cost, here, before, pushed = heappop(queue)
            if here in came_from:
                continue
            came_from[here] = before
            if self.occupant[here] != BLANK:
                pushed = self.occupant[here]
            elif here not in keep_blank:
                self._shift(trace_back(came_from, here))
                return True
            links = self.links(here)
            if guide is not None:
                exits = [v for v in self.problem.successors[here] if v not in links]
                links = links | {v: 1 for v in exits if guide[pushed][v] != UNREACHABLE}
            for other, price in links.items():
                if other not in came_from and other not in fixed:
                    heappush(queue, (cost + price, other, here, pushed))
        return False

    def plan(self, most_moves: int) -> list[IntMove] | None:
        """The moves so far along the graph's own edges, unless that takes over `most_moves`."""
        moves = self._forward_only(without_idle_trips(self.problem, self.moves, self.run))
        plan = list(islice(watched(moves, self.run), most_moves + 1))
        return plan if len(plan) <= most_moves else None

    def _forward_only(self, moves: Sequence[IntMove]) -> Iterator[IntMove]:
        """Replace each backward move of a plan by the turn of a cycle."""
        occupant = {vertex: agent for agent, vertex in enumerate(self.problem.starts)}
        for move in watched(moves, self.run):
            _, source, target = move
            if target in self.problem.successors[source]:
                yield move
            else:
                cycle = self._cycle(target, source)
                first = cycle.index(source)
                yield from _turn([*cycle[first:], *cycle[:first]], occupant)
            occupant[target] = occupant.pop(source)

    def _shift(self, path: Sequence[int]) -> None:
        """Move each agent on `path` to where the next one stood, and the last to its end."""
        end = len(path) - 1
        for index in reversed(range(end)):
            if self.occupant[path[index]] != BLANK:
                self.slide(path[index : end + 1])
                end = index

    def _cycle(self, tail: int, head: int) -> Sequence[int]:
        """A short cycle through the edge from `tail` to `head`; empty if there is none."""
        successors = self.problem.successors
        if tail in successors[head]:
            return head, tail
        if (tail, head) not in self._cycles:
            self.run.check()
            distance = distances_from(self.problem.predecessors, tail, until=head)
            cycle = [] if distance[head] == UNREACHABLE else [head]
            for left in reversed(range(distance[head])):
                cycle.append(next(v for v in successors[cycle[-1]] if distance[v] == left))
            self._cycles[tail, head] = cycle
            if len(cycle) > LONG_CYCLE:
                self._cycles.update(
                    (edge, cycle) for edge in pairwise(cycle) if edge not in self._cycles
                )
        return self._cycles[tail, head]


def _turn(cycle: Sequence[int], occupant: dict[int, int]) -> Iterator[IntMove]:
    """Take the agent on the first vertex to the last, which is blank. The others do one lap."""
    size = len(cycle)
    places = [place for place in reversed(range(size)) if cycle[place] in occupant]
    agents = [occupant[cycle[place]] for place in places]
    ends = [place + size for place in places[:-1]] + [size - 1]
    while places != ends:
        ahead = places[-1] + size
        for rank, agent in enumerate(agents):
            stop = min(ends[rank], ahead - 1)
            for place in range(places[rank], stop):
                yield agent, cycle[place % size], cycle[(place + 1) % size]
            ahead = places[rank] = stop
