"""Breadth-first distances on integer vertices."""

from __future__ import annotations

from mapf.problem import Adjacency

UNREACHABLE = -1


def distances_from(neighbours: Adjacency, source: int, until: int | None = None) -> list[int]:
    """Edges from `source` to each vertex; pass predecessors for the distances *to* it.

    With `until`, the search stops at that vertex's depth, and what lies further stays
    `UNREACHABLE`.

    >>> distances_from(((1,), (2,), (), (0,)), 0)
    [0, 1, 2, -1]
    """
    distance = [UNREACHABLE] * len(neighbours)
    distance[source] = depth = 0
    frontier = [source]
    while frontier and (until is None or distance[until] == UNREACHABLE):
        depth += 1
        reached = []
        for vertex in frontier:
            for neighbour in neighbours[vertex]:
                if distance[neighbour] == UNREACHABLE:
                    distance[neighbour] = depth
                    reached.append(neighbour)
        frontier = reached
    return distance


def girth(successors: Adjacency, vertex: int) -> int:
    """The length of a shortest cycle through the vertex; 0 if there is none."""
    ways = (distances_from(successors, first, until=vertex)[vertex] for first in successors[vertex])
    return min((1 + way for way in ways if way != UNREACHABLE), default=0)
