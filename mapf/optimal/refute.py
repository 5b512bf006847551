"""Proofs that no plan exists, for instances with too many configurations to list."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from mapf.graphs.distances import UNREACHABLE, distances_from
from mapf.model import Status
from mapf.optimal.search import solve_search
from mapf.parts import either_way
from mapf.problem import Problem
from mapf.run import Outcome, Run

PAIR_MEGABYTES = 16


def refuting(problem: Problem, run: Run) -> Iterator[Outcome | None]:
    """Check the parity, then one pair of agents a turn: taking agents away never spoils a plan."""
    if wrong_parity(problem):
        reason = (
            "With one blank on a bipartite graph, moves preserve a parity, as in the 15-puzzle, "
            "and the starts and the goals differ in it."
        )
        yield Outcome(Status.UNSOLVABLE, reason=reason)
    agents = zip(problem.agent_labels, problem.starts, problem.goals, strict=True)
    for two in combinations(agents, 2):
        names, starts, goals = zip(*two, strict=True)
        pair = replace(problem, starts=starts, goals=goals, agent_labels=names)
        outcome = solve_search(pair, Run(run.remaining()), memory_mb=PAIR_MEGABYTES)
        if outcome.status is Status.UNSOLVABLE:
            reason = f"Agents {names[0]} and {names[1]} block each other, even with nobody else."
            yield Outcome(Status.UNSOLVABLE, reason=reason)
        yield None


def wrong_parity(problem: Problem) -> bool:
    """True only if there is no plan.

    With one blank, each move is a transposition, and takes the blank to the graph's other side.
    So the permutation from the starts to the goals is odd just if the blank changes sides.

    >>> square = ((1, 3), (0, 2), (1, 3), (0, 2))
    >>> wrong_parity(Problem.unlabelled(square, [0, 1, 2], [1, 0, 2]))
    True
    """
    if problem.blanks != 1:
        return False
    vertices = set(range(len(problem.successors)))
    (first,), (last,) = vertices.difference(problem.starts), vertices.difference(problem.goals)
    depth = distances_from(either_way(problem), first)
    for source, targets in enumerate(problem.successors):
        if depth[source] != UNREACHABLE and any(depth[v] == depth[source] for v in targets):
            return False
    destination = dict(zip((first, *problem.starts), (last, *problem.goals), strict=True))
    transpositions = 0
    while destination:
        _, vertex = destination.popitem()
        while vertex in destination:
            vertex = destination.pop(vertex)
            transpositions += 1
    return transpositions % 2 != depth[last] % 2
