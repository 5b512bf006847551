"""The `search` solver: A* over whole configurations. It shares nothing with the SAT solvers.

The heuristic is the sum of shortest distances. A move's *detour* is what it adds to moves made
plus distance left, so A* is a search by rising total detour, with one stack for each total.
Stubborn sets (`_moves_to_try`) spare it most reorderings of independent moves.
"""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Iterable
from numbers import Real

from mapf.graphs.distances import UNREACHABLE, distances_from
from mapf.model import Status
from mapf.problem import IntMove, Problem
from mapf.run import Outcome, OutOfTime, Run

DEFAULT_MEMORY_MB = 1024

# Besides the configuration itself: its share of a dict while that doubles, and of a stack.
_BYTES_PER_STATE = 110
# What freeing the table, or doubling it, may take. Only tables of many gigabytes come near 0.5 s.
_SECONDS_PER_STATE = 1e-7


def solve_search(problem: Problem, run: Run, *, memory_mb: float = DEFAULT_MEMORY_MB) -> Outcome:
    """Find a plan with the fewest moves or prove that none exists, within `memory_mb`."""
    if not isinstance(memory_mb, Real) or math.isnan(memory_mb) or memory_mb <= 0:
        raise ValueError(f"memory_mb must be a positive number of megabytes, not {memory_mb!r}.")
    room = memory_mb * 2**20 - 8 * len(problem.starts) * len(problem.successors)
    outcome = _Search(problem, run).explore(room) if room > 0 else None
    if outcome is not None:
        return outcome
    run.stats["out_of_memory"] = 1
    reason = f"The search filled its {memory_mb:g} MB. Raise memory_mb, or use the solver 'sat'."
    return Outcome(Status.UNSUPPORTED, run.plan, reason)


class _Search:
    """A configuration is one integer, with `width` bits for each agent's vertex."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.width = len(problem.successors).bit_length()
        self.shifts = [agent * self.width for agent in range(len(problem.starts))]
        self.start, self.goal = self._pack(problem.starts), self._pack(problem.goals)
        self.distance = []
        for goal in problem.goals:
            run.check()
            self.distance.append(distances_from(problem.predecessors, goal))
        self.least_detour = {self.start: 0}

    def explore(self, room: float) -> Outcome | None:
        """Search to the end, or return None once the configurations take `room` bytes."""
        most_states = room / (_BYTES_PER_STATE + sys.getsizeof(1 << self.width * len(self.shifts)))
        shortest = sum(d[v] for d, v in zip(self.distance, self.problem.starts, strict=True))
        least_detour = self.least_detour
        stacks: defaultdict[int, list[int]] = defaultdict(list, {0: [self.start]})
        try:
            while stacks:
                detour = min(stacks)
                self.run.raise_bound(shortest + detour)
                if self.run.plan is not None and len(self.run.plan) <= shortest + detour:
                    return Outcome(Status.OPTIMAL, self.run.plan)
                stack = stacks[detour]
                while stack:
                    state = stack.pop()
                    if state == self.goal:
                        return Outcome(Status.OPTIMAL, self._trace_back())
                    if len(least_detour) > most_states:
                        return None
                    if least_detour[state] == detour:
                        self._check_time()
                        self._expand(state, detour, stacks)
                del stacks[detour]
            reason = "No plan exists: an exhaustive search never reached the goal configuration."
            return Outcome(Status.UNSOLVABLE, reason=reason)
        finally:
            self.run.stats["states"] = len(least_detour)
            # A traceback would keep these alive, and their freeing would go untimed.
            stacks.clear()
            least_detour.clear()

    def _check_time(self) -> None:
        self.run.check()
        if self.run.remaining() + 0.5 < len(self.least_detour) * _SECONDS_PER_STATE:
            raise OutOfTime

    def _expand(self, state: int, detour: int, stacks: defaultdict[int, list[int]]) -> None:
        occupant = self._unpack(state)
        least_detour = self.least_detour
        for source, target in _moves_to_try(self.problem, occupant):
            agent = occupant[source]
            distance = self.distance[agent]
            if distance[target] != UNREACHABLE:
                total = detour + 1 + distance[target] - distance[source]
                following = state + (target - source << self.shifts[agent])
                if total < least_detour.get(following, total + 1):
                    least_detour[following] = total
                    stacks[total].append(following)

    def _trace_back(self) -> list[IntMove]:
        """Recover the plan from the detours alone, which saves storing a parent for each state."""
        plan = []
        state = self.goal
        while state != self.start:
            state, move = self._step_back(state)
            plan.append(move)
        return plan[::-1]

    def _step_back(self, state: int) -> tuple[int, IntMove]:
        occupant = self._unpack(state)
        for target, agent in occupant.items():
            distance = self.distance[agent]
            for source in self.problem.predecessors[target]:
                earlier = state + (source - target << self.shifts[agent])
                detour = self.least_detour[state] - (1 + distance[target] - distance[source])
                if self.least_detour.get(earlier) == detour:
                    return earlier, (agent, source, target)
        raise AssertionError("Every stored configuration but the start has a stored parent.")

    def _pack(self, vertices: Iterable[int]) -> int:
        return sum(vertex << shift for vertex, shift in zip(vertices, self.shifts, strict=True))

    def _unpack(self, state: int) -> dict[int, int]:
        """The agent on each occupied vertex."""
        mask = (1 << self.width) - 1
        return {state >> shift & mask: agent for agent, shift in enumerate(self.shifts)}


def _moves_to_try(problem: Problem, occupant: dict[int, int]) -> list[tuple[int, int]]:
    """Edges of which one starts an optimal plan, if any plan exists: a strong stubborn set.

    Take the vertex of an agent that is off its goal. Add the successors of every occupied vertex
    taken and the predecessors of every blank taken, until nothing is new. Every plan touches this
    set. The first move to do so leaves one of its occupied vertices or enters one of its blanks,
    so it has both ends in the set. No earlier move touched those, so it can be made first.

    Any such agent will do; the one whose set allows the fewest moves is used.
    """
    successors, predecessors, goals = problem.successors, problem.predecessors, problem.goals
    best: list[tuple[int, int]] = []
    fewest = sys.maxsize
    tried: set[int] = set()
    for seed, agent in occupant.items():
        if seed == goals[agent]:
            continue
        moves = []
        taken = {seed}
        queue = [seed]
        for vertex in queue:
            if vertex in occupant:
                neighbours = successors[vertex]
                for target in neighbours:
                    if target not in occupant:
                        moves.append((vertex, target))
            else:
                neighbours = predecessors[vertex]
            # A set that holds an earlier seed holds all of that seed's set, so it is no better.
            if len(moves) >= fewest or vertex in tried:
                break
            for neighbour in neighbours:
                if neighbour not in taken:
                    taken.add(neighbour)
                    queue.append(neighbour)
        else:
            best, fewest = moves, len(moves)
            if fewest <= 1:
                break
        tried.add(seed)
    return best
