"""The proof that half of the 15-puzzle's positions have no plan, for any bipartite graph."""

from __future__ import annotations

from mapf.anytime.parts import either_way
from mapf.graphs.distances import UNREACHABLE, distances_from
from mapf.problem import Problem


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
